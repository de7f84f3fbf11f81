"""PatternSet's interface, its pickle, and its safety."""

import copy
import gc
import os
import pickle
import random
import re
import sys
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from test_faults import alarm_soon, check_each_allocation_may_fail, check_nothing_leaks

import posixre
from posixre import compile_set

# In format 1. It must load for good.
STORED = bytes.fromhex(
    "800263706f73697872652e5f736574730a726573746f72650a7100284b018858060000005b302d395d2b71015808"
    "0000005c28c3a95c295c317102867103284a000002005803000000676e7571045807000000756e69636f64657105"
    "4d88134e7471064b01284d0210580400000067726570710768054e4d282374710886710985710a74710b52710c2e"
)


def count_patterns():
    return sum(type(each) is posixre.Pattern for each in gc.get_objects())


def test_the_three_questions():
    rules = compile_set(["^sshd.*Accepted", "[0-9]+", r"[0-9]+\.[0-9]+"], dialect="grep")
    assert rules.matching("took 1.5 s") == [1, 2]
    assert (rules.first("took 1.5 s").index, rules.first("took 1.5 s")[0]) == (1, "1")
    assert (rules.search("took 1.5 s").index, rules.search("took 1.5 s")[0]) == (2, "1.5")
    assert (rules.matching("none"), rules.first("none"), rules.search("none")) == ([], None, None)
    assert posixre.search("a", "a").index is None


def test_a_match_is_its_members():
    own = posixre.compile(r"\(x\)\1", posixre.BRE | posixre.I)
    rules = compile_set(["(a)(b)?(c)", own, "z"])
    three, one, none = rules.finditer("ac Xx z")
    assert (three.groups(), three.lastindex, three.expand(r"\3\1")) == (("a", None, "c"), 3, "ca")
    assert (one.regs, none.groups(), none.lastindex) == (((3, 5), (3, 4)), (), None)
    assert one.re is own
    assert three.re is rules.patterns[0]
    assert none.re == posixre.compile("z")
    with pytest.raises(IndexError):
        one.group(2)
    with pytest.raises(posixre.error):
        one.expand(r"\2")


def test_replacing_and_splitting():
    rules = compile_set(["([a-z])([a-z])", "([0-9])", "-"])
    assert rules.gsub(r"<\2\1>", "ab 1 -") == "<ba> <1> <>"
    assert rules.gsub([r"\2\1", r"\1\1", "&&&"], "ab 1 -") == "ba 11 ---"
    assert rules.gsub(("x", "y", "z"), "ab 1 - 2", 2, skip=1) == "ab y z 2"
    assert rules.gsub(lambda match: f"{match.index}{len(match.groups())}", "ab 1 -") == "02 11 20"
    assert rules.split("Xab.1,-") == ["X", ".", ",", ""]
    assert rules.split("Xab.1,-", maxsplit=1) == ["X", ".1,-"]
    assert compile_set(["a", "b"], posixre.LINES).gsub(["1", "2"], "ab\nba\n", 1) == "1b\n2a\n"


def test_a_list_of_templates_may_change_between_calls():
    rules, templates = compile_set([b"a", b"(b)"]), [b"1", b"2"]
    assert rules.gsub(templates, b"ab") == b"12"
    templates[1] = bytearray(b"3")
    assert rules.gsub(templates, b"ab") == b"13"
    templates[1][:] = rb"\1\1"
    assert rules.gsub(templates, b"ab") == b"1bb"
    assert rules.gsub(b"-", b"ab") == b"--"


@pytest.mark.parametrize(
    ("repl", "kind", "words"),
    [
        (r"\2", posixre.error, "ESUBREG"),
        ([r"\1", ""], posixre.error, "ESUBREG.* in the template at index 0, "),
        (["", "\\"], posixre.error, "EESCAPE"),
        ([""], ValueError, "each of the set's 2 patterns, got 1"),
        ([], ValueError, "got 0"),
        (["", b""], TypeError, "string pattern on a bytes"),
        (["", None], TypeError, "NoneType"),
    ],
)
def test_a_bad_replacement_is_refused_even_with_no_match(repl, kind, words):
    rules = compile_set(["a", "(b)"])
    for _ in range(2):
        with pytest.raises(kind, match=words):
            rules.gsub(repl, "none")
    assert rules.gsub(["1", "2"], "ab") == "12"


@pytest.mark.parametrize(
    ("members", "kind", "words"),
    [
        ("abc", TypeError, "put it in a list"),
        (b"abc", TypeError, "put it in a list"),
        (posixre.compile("a"), TypeError, "put it in a list"),
        (sys.__stdin__, TypeError, "load_set"),
        (None, TypeError, "not iterable"),
        (["a", b"b"], TypeError, "index 1 is bytes and the first is str"),
        ([b"a", posixre.compile("b")], TypeError, "index 1 is str and the first is bytes"),
        (["a", 1], TypeError, "index 1 must be .* not int"),
        ([compile_set(["a"])], TypeError, "index 0 must be .* not posixre.PatternSet"),
        ([re.compile("a")], TypeError, "or posixre.Pattern, not re.Pattern"),
        (["a", "b", "c("], posixre.error, "^the pattern at index 2: EPAREN at position 1"),
        ([posixre.compile("a"), posixre.compile("a", locale="C")], ValueError, "index 1.*locale"),
    ],
)
def test_bad_members(members, kind, words):
    with pytest.raises(kind, match=words) as caught:
        compile_set(members)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_split_follows_the_dialect_of_the_member_that_matched():
    awk, plain = posixre.compile(" *", dialect="awk"), posixre.compile(" *")
    assert compile_set([awk]).split("ab c") == ["ab", "c"]
    assert compile_set([plain], dialect="awk").split("ab c") == plain.split("ab c")


def test_only_members_decide_what_ends_a_line():
    assert list(compile_set([posixre.compile("^b")], posixre.CRLF).grep("a\rb\n")) == []
    assert list(compile_set([], posixre.CRLF).grep("a\rb", invert=True)) == [(1, "a"), (2, "b")]
    assert compile_set([], posixre.CRLF) != compile_set([])


def test_options():
    assert compile_set(word for word in ("a", "b")).matching("b") == [1]
    assert compile_set(["a", posixre.compile("b")], posixre.I).matching("AB") == [0]
    ascii_only = compile_set(["[[:alpha:]]", posixre.compile("x", locale="C")])
    assert (ascii_only.search("é"), ascii_only.patterns[0].locale) == (None, "C")
    with pytest.raises(ValueError, match="unknown dialect"):
        compile_set([], dialect="perl")
    with pytest.raises(posixre.error, match="index 1: ESPACE"):
        compile_set(["a", "a{200}"], size_limit=100)
    with pytest.raises(posixre.LimitError):
        compile_set([r"(a*)*(a*)*\1\2b"], dialect="gnu", step_limit=50).search("a" * 40 + "b")
    with pytest.raises(TypeError, match="string pattern on a bytes"):
        compile_set(["a"]).matching(b"a")


@pytest.mark.parametrize("text", ["a\nb", b"a\nb"])
def test_an_empty_set_matches_nothing_of_either_kind(text, tmp_path):
    empty = pickle.loads(pickle.dumps(compile_set([])))
    assert (len(empty), empty.patterns, empty.matching(text), empty.count(text)) == (0, (), [], 0)
    assert empty.search(text) is empty.first(text) is empty.fullmatch(text[:0]) is None
    assert empty.gsub([], text) == empty.gsub(text, text) == empty.split(text)[0] == text
    (tmp_path / "log").write_bytes(b"a\nb")
    with open(tmp_path / "log", "r" if isinstance(text, str) else "rb") as file:
        assert list(empty.grep(file, invert=True)) == [(1, text[:1]), (2, text[2:])]


def test_a_warning_names_the_index_and_comes_once():
    with pytest.warns(posixre.PortabilityWarning, match="^the pattern at index 1: at pos") as seen:
        rules = compile_set(["a", "[:alpha:]"])
    assert [each.filename for each in seen] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        (own,) = rules.search(":").re.warnings
        assert rules.warnings == [f"the pattern at index 1, {own}"]
        assert pickle.loads(pickle.dumps(rules)).warnings == rules.warnings
        assert compile_set(rules.patterns).warnings == rules.warnings
        assert pickle.loads(pickle.dumps(rules)) == compile_set(rules.patterns)


def test_protocols():
    rules = compile_set(["a", "b"], posixre.I)
    same = compile_set([posixre.compile("a", posixre.I), posixre.compile("b", posixre.I)])
    assert (len(rules), rules, hash(rules)) == (2, same, hash(same))
    others = [["a", "b"], ["b", "a"], [b"a", b"b"], ["a"], []]
    assert len({rules, rules.patterns[0], *map(compile_set, others)}) == 7
    assert copy.copy(rules) is copy.deepcopy(rules) is weakref.ref(rules)() is rules
    assert repr(rules) == "posixre.compile_set(['a', 'b'], posixre.IGNORECASE)"
    assert eval(repr(same)) == same
    assert repr(compile_set(list("abcdefg"))).endswith("'e', ... 2 more])")
    assert posixre.PatternSet[str].__origin__ is type(rules)
    assert "2 patterns" in rules.explain()
    assert "300 plain words" in compile_set([f"w{number}" for number in range(300)]).explain()
    with pytest.raises(TypeError):
        posixre.PatternSet()


def test_the_stored_pickle():
    own = posixre.compile(r"\(é\)\1", posixre.BRE | posixre.I, dialect="grep", step_limit=9000)
    rules = compile_set(["[0-9]+", own], posixre.WORD, dialect="gnu", size_limit=5000)
    loaded = pickle.loads(STORED)
    assert (loaded, loaded.patterns, repr(loaded)) == (rules, rules.patterns, repr(rules))
    assert loaded.gsub(["n", r"\1"], "x1 22 éÉ") == "x1 n é"
    restore, (version, *arguments) = rules.__reduce__()
    with pytest.raises(ValueError, match="newer posixre, in format 3"):
        restore(version + 1, *arguments)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_unpickling_compiles_once(protocol):
    rules = compile_set([b"a", b"\xff"])
    stored = pickle.dumps(rules, protocol)
    loaded = pickle.loads(stored)
    assert loaded == rules
    assert pickle.loads(stored) is loaded
    posixre.purge()
    assert pickle.loads(stored) is not loaded


def test_many_words_need_no_patterns():
    words = [f"w{number}x" for number in range(100_000)]
    gc.collect()
    before, rules, text = count_patterns(), compile_set(words), " ".join(words)
    found = [(match.index, match.groups(), match.lastindex) for match in rules.finditer(text)]
    assert found == [(index, (), None) for index in range(len(words))]
    assert rules.gsub([word.upper() for word in words], text) == text.upper()
    assert count_patterns() <= before
    assert rules.search("w77x").re.pattern == "w77x"


@pytest.mark.parametrize("flags", [0, posixre.ICASE, posixre.WORD, posixre.WORD | posixre.ICASE])
@pytest.mark.parametrize("letters", ["abK\u212a", "дДя", "孔明曰"])
def test_a_long_bar_of_words_finds_what_a_set_and_a_dfa_do(letters, flags):
    generator = random.Random(letters)
    words = ["".join(generator.choices(letters, k=generator.randint(3, 9))) for _ in range(900)]
    text = "".join(generator.choices(letters * 2 + " ", k=5000))
    bar = posixre.compile("|".join(words), flags)
    dfa = posixre.compile("|".join(words) + "|!+", flags)
    assert ("dictionary" in bar.explain(), "dictionary" in dfa.explain()) == (True, False)
    expected = [match.span() for match in dfa.finditer(text)]
    assert len(expected) > 20
    for searcher in (bar, compile_set(words, flags)):
        assert [match.span() for match in searcher.finditer(text)] == expected


def test_explain_names_the_members_that_cost_most():
    sources = ["^Subject:.*viagra", "[A-Z]{3}-[0-9]{4}", ".{0,200}[0-9]", r"(.)\1"]
    lines = compile_set(sources, dialect="gnu").explain().splitlines()[-5:]
    assert "1 with some rare text" in lines[0]
    for number, reason in [(2, "no rare text"), (3, "counted gap"), (4, "back-reference")]:
        assert reason in lines[number - 1]
        assert lines[number - 1].endswith(f"pattern {number}")


@pytest.mark.skipif(sys.platform != "linux", reason="needs glibc's locales")
def test_two_spellings_of_a_locale_mix():
    members = [posixre.compile("a", locale=name) for name in ("en_US.utf8", "en_US.UTF-8")]
    assert compile_set(members).matching("a") == [0, 1]
    with pytest.raises(ValueError, match="one locale"):
        compile_set([members[0], posixre.compile("a", locale="en_GB.UTF-8")])


def test_a_signal_interrupts_a_large_sets_first_iteration():
    rules = compile_set(
        [f"[0-9]{{{n % 200 + 1}}}[a-z]{{{n // 200 + 1}}}" for n in range(30_000)],
        size_limit=1 << 30,
    )
    with pytest.raises(KeyboardInterrupt), alarm_soon():
        list(rules.finditer("some text " + "1" * 2000))
    assert rules.count("some text 1a") == 1


def test_a_signal_interrupts_building():
    members = ["(a|b){0}" * 1000] * 100_000  # which would take minutes
    with pytest.raises(KeyboardInterrupt), alarm_soon():
        compile_set(members, size_limit=1 << 30)


def test_a_callback_may_use_the_set_and_drop_it():
    holder = [compile_set(["<(.*)>", "(a)(b)"])]

    def unwrap(match):
        if match.index == 1:
            holder.clear()
            gc.collect(0)
            return match[2]
        return holder[0].gsub(["[&]", "-"], "ab") + holder[0].gsub(unwrap, match[1]) + match[0][0]

    assert holder[0].gsub(unwrap, "<<ab>>") == "--b<<"


def test_threads_share_a_set():
    rules = compile_set([f"key{digit}=([0-9]*)" for digit in range(40)])

    def work(number):
        subject = f"key{number}={number} " * 3000
        found = {(match.index, match[1], match.re) for match in rules.finditer(subject)}
        assert found == {(number, str(number), rules.patterns[number])}
        assert rules.gsub([r"\1"] * 40, subject) == f"{number} " * 3000
        return rules.matching(subject)

    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(work, range(24))) == [[number] for number in range(24)]


def exercise(own, subject):
    rules = compile_set(["(a+)(b)?", own])
    match = rules.first(subject)
    return (
        (match.groups(), match.lastindex, match.expand(r"\1"), match.re.pattern, match.index),
        (rules.matching(subject), rules.split(subject), list(rules.grep(subject)), len(rules)),
        (rules.gsub([r"\2", "&&"], subject), rules.gsub(posixre.Match.group, subject)),
    )


def test_nothing_leaks(tmp_path):
    own, subject, path = posixre.compile("x"), "xaab aa", tmp_path / "rules"
    path.write_text("a\n(\n")

    def work():
        exercise(own, subject)
        with pytest.raises(posixre.error):
            posixre.load_set(path)
        with pytest.raises(posixre.error):
            compile_set([own]).gsub([r"\1"], subject)

    descriptors = len(os.listdir("/dev/fd"))
    check_nothing_leaks(work, own, subject, posixre.PatternSet, posixre.Pattern)
    assert len(os.listdir("/dev/fd")) <= descriptors


def test_each_of_pythons_allocations_may_fail():
    check_each_allocation_may_fail(300, exercise, posixre.compile("x"), "xaab aa")


@pytest.mark.unsanitized
@pytest.mark.skipif("t" in sys.abiflags, reason="its allocator reserves more than the limit")
def test_the_cores_memory_is_freed_and_may_run_out(run_python):
    program = """
        import resource, posixre
        resource.setrlimit(resource.RLIMIT_AS, (128 << 20, 128 << 20))
        long = "a(?#" + "a" * 100_000 + ")"
        for _ in range(150):
            assert posixre.compile_set([long] * 10, dialect="python").search("b") is None
        try:
            posixre.compile_set([long] * 2000, dialect="python")
        except MemoryError:
            print("MemoryError", posixre.compile_set(["b", long], dialect="python").matching("a"))
    """
    assert run_python(program) == "MemoryError [1]"


def test_a_count_for_each_line_passes_over_matches_that_were_found_ahead():
    digits = posixre.compile_set(["[0-4]", "[5-9]"], posixre.LINES)
    assert digits.gsub("#", "1 2 3 7\n" * 4, 2) == "# # 3 7\n" * 4
    members = [
        posixre.compile("a(\ra)?", posixre.LINES),
        posixre.compile("never", posixre.LINES | posixre.CRLF),
    ]
    assert posixre.compile_set(members).gsub("#", "a a\ra a\n" * 4, 1) == "# a\r# a\n" * 4
