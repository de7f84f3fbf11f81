"""What makes a short call cheap must not show: late groups, vector calls and cached lookups."""

import os
import sys
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import posixre

READERS = {
    "group": lambda match: match.group(1),
    "several": lambda match: match.group(0, 2),
    "item": lambda match: match[2],
    "groups": lambda match: match.groups(),
    "start": lambda match: match.start(2),
    "end": lambda match: match.end(1),
    "span": lambda match: match.span(2),
    "regs": lambda match: match.regs,
    "lastindex": lambda match: match.lastindex,
    "expand": lambda match: match.expand(rb"\2\1"),
}


def fresh(*arguments, **options):
    """A pattern whose groups have never been read, so that its matches put them off."""
    posixre.purge()
    return posixre.compile(*arguments, **options)


def matches(pattern, method, subject, *arguments, **options):
    found = getattr(pattern, method)(subject, *arguments, **options)
    return list(found) if method == "finditer" else [found] * bool(found)


@pytest.mark.parametrize("reader", READERS.values(), ids=READERS)
@pytest.mark.parametrize("kind", [bytes, type("Data", (bytes,), {})])
@pytest.mark.parametrize("method", ["search", "match", "fullmatch", "finditer"])
def test_any_use_of_a_group_may_be_the_first(method, kind, reader):
    late, early = (
        matches(fresh(b"(a|ab)(c|bcd)(d*)"), method, each(b"xabcd"), 1)[0]
        for each in (kind, bytearray)
    )
    assert reader(late) == reader(early)
    assert late.regs == ((1, 5), (1, 3), (3, 4), (4, 5))


@given(
    st.lists(
        st.sampled_from(
            ["(a*)", "(a|ab)", "(^)?", "($)?", r"(\<)?", r"(b\>|b)", "(.)", "(é|\n)*", "(^a|(a))"]
        ),
        min_size=1,
        max_size=4,
    ),
    st.lists(st.sampled_from([b"a", b"b", b" ", b"\n", b"\r", "é".encode(), b"\xc3"]), max_size=8),
    st.sampled_from([0, posixre.NEWLINE, posixre.CRLF, posixre.LINES, posixre.WORD]),
    st.sampled_from(["search", "match", "fullmatch", "finditer"]),
    st.tuples(st.integers(0, 3), st.integers(0, 12)),
    st.fixed_dictionaries({"notbol": st.booleans(), "noteol": st.booleans()}),
)
@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
def test_late_groups_are_those_found_at_once(parts, pieces, flags, method, window, options):
    pattern = fresh("".join(parts).encode(), flags, dialect="gnu", locale="unicode")
    subject = b"".join(pieces)
    late = matches(pattern, method, subject, *window, **options)
    early = matches(pattern, method, bytearray(subject), *window, **options)
    assert [match.regs for match in late] == [match.regs for match in early]


@pytest.mark.parametrize("method", ["search", "finditer"])
@pytest.mark.parametrize("wrap", [lambda data: data, lambda data: memoryview(data).toreadonly()])
def test_a_buffer_that_can_change_gets_its_groups_at_once(method, wrap):
    data = bytearray(b"aab")
    (match,) = matches(fresh(b"(a+)(b+)"), method, wrap(data))
    data[:] = b"abb"
    assert match.regs == ((0, 3), (0, 2), (2, 3))


def test_a_callback_may_keep_its_matches():
    kept = []
    assert fresh("([a-z])([0-9])").sub(kept.append, "a1 b2") == " "
    assert [match.groups() for match in kept] == [("a", "1"), ("b", "2")]


def test_threads_may_all_be_first_to_read_a_group():
    """The second search is long enough to let the GIL go."""
    subject = type("Text", (str,), {})("ab€" * 100_000 + "=1")
    found = [fresh("((a|ab|€)*)=([0-9])").search(subject) for _ in range(3)]
    with ThreadPoolExecutor(6) as pool:
        spans = set(pool.map(lambda match: match.regs[1:], sorted(found * 6, key=id)))
    assert spans == {((0, 300_000), (299_999, 300_000), (300_001, 300_002))}


def searches_again(match):
    """While a callback has the pattern's only workspace, a search must allocate another."""
    testcapi = pytest.importorskip("_testcapi")
    failed = []

    def read(_):
        try:
            testcapi.set_nomemory(0, 1)
            match.start(1)
        except MemoryError:
            failed.append(True)
        finally:
            testcapi.remove_mem_hooks()

    match.re.sub(read, match.string, 1)
    return bool(failed)


def test_groups_wait_only_while_nobody_reads_them():
    pattern = fresh("(a)(b)")
    match = pattern.search("xab")
    assert (match[0], match.span()) == ("ab", (1, 3))
    assert searches_again(match)
    assert match.groups() == ("a", "b")  # the failure has done no harm
    assert not any(searches_again(pattern.search("xab")) for _ in range(20))
    assert all(pattern.search("xab") for _ in range(300))
    assert searches_again(pattern.search("xab"))
    assert searches_again(next(fresh("(a)(b)").finditer("xab")))


@pytest.mark.parametrize(
    ("source", "dialect"),
    [
        (r"(a)\1", "gnu"),
        (r"€?(a)\1", "gnu"),
        (r"(a)\x5c1", "sed"),
        (r"(a)\d0921", "sed"),
        (r"(a)\o1341", "sed"),
        (r"(a)\1341", "awk"),
    ],
)
@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
def test_groups_never_wait_beside_a_back_reference(source, dialect):
    assert not searches_again(fresh(source, dialect=dialect).search("aa"))


def test_reading_every_match_afterwards_stays_linear():
    """Each match needs a look at the whole rest. A search for each would take many minutes."""
    found = list(fresh("(a)|(aa|ab)*c").finditer("a" * 1_000_000))
    assert sum(match.end(1) - match.start(1) for match in found) == 1_000_000


@pytest.mark.parametrize("groups", [0, 1, 61, 62, 63, 64, 1100])
@pytest.mark.parametrize("length", [1, 200, 1200])
def test_lists_of_any_size_cross_their_batches(groups, length):
    pattern = posixre.compile("," + "(x?)" * groups)
    assert pattern.split("," * length) == [""] * (length * (groups + 1) + 1)
    assert len(pattern.findall("," * length)) == length


def test_arguments_are_checked_however_they_are_passed():
    pattern = posixre.compile("(a)")
    assert pattern.search("aaa", 1, 2).span() == (1, 2)
    assert pattern.search(endpos=2, pos=1, string="aaa").span() == (1, 2)
    for call in (
        lambda: pattern.search(),
        lambda: pattern.search("a", 0, 1, True),
        lambda: pattern.search("a", 0, 1, True, True, True),
        lambda: pattern.search("a", string="a"),
        lambda: pattern.search("a", keyword_notbol=True),
        lambda: pattern.sub("a"),
        lambda: pattern.gsub("a", "a", 0, 1),
        lambda: pattern.split("a", 0, False),
        lambda: pattern.match("a").group(group=1),
        lambda: pattern.match("a").groups(1, 2),
    ):
        with pytest.raises(TypeError):
            call()


def test_a_function_tells_apart_arguments_that_are_equal(run_python):
    program = """
        import posixre
        print(posixre.findall("a", "aA"), posixre.findall(b"a", b"aA"))
        print(posixre.findall("a", "aA", posixre.I), posixre.findall("a", "aA"))
        try:
            posixre.findall("a", "aA", 0.0)
        except TypeError:
            print("TypeError")
    """
    assert run_python(program).split("\n") == ["['a'] [b'a']", "['a', 'A'] ['a']", "TypeError"]


def test_a_function_warns_its_caller_each_time():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(3):
            posixre.search("[:digit:]", "1", dialect="posix")
            posixre.search("[:digit:]", "1")
    assert [warning.filename for warning in caught] == [__file__] * 6


def test_the_cache_keeps_what_a_function_uses_and_no_more():
    busy, idle = (weakref.ref(posixre.match(word, word).re) for word in ("busy", "idle"))
    for number in range(600):
        posixre.match("busy", "")
        posixre.match(str(number), "", dialect="gnu")
    assert (posixre.compile("busy"), idle()) == (busy(), None)
    posixre.match("busy", "")
    posixre.purge()
    assert busy() is None


@pytest.mark.unsanitized
@pytest.mark.skipif(sys.platform != "linux", reason="needs glibc's LOCPATH")
def test_the_environments_locale_is_not_opened_at_each_call(run_python):
    """glibc leaks a copy of LOCPATH at each opening: here 200 MB in all."""
    program = """
        import posixre

        def kilobytes():
            return int(open("/proc/self/status").read().split("VmRSS:")[1].split()[0])

        before = kilobytes()
        names = {posixre.compile("a", locale="").locale for _ in range(2000)}
        print(*names, kilobytes() - before < 20_000)
    """
    variables = {"LC_ALL": "en_US.UTF-8", "LOCPATH": "/usr/lib/locale:" + "x" * 100_000}
    assert run_python(program, env=os.environ | variables) == "en_US.UTF-8 True"


def test_the_environments_locale_follows_each_variable(monkeypatch):
    names = set()
    for variable in ("LC_ALL", "LC_CTYPE", "LC_COLLATE", "LANG"):
        monkeypatch.delenv(variable, raising=False)
    for variable, name in zip(
        ("LANG", "LC_COLLATE", "LC_CTYPE", "LC_ALL"),
        ("en_US.UTF-8", "cs_CZ.UTF-8", "tr_TR.UTF-8", "C"),
        strict=True,
    ):
        monkeypatch.setenv(variable, name)
        names.add(posixre.compile("a", locale="").locale)
    assert len(names) == 4
