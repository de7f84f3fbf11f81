"""What posixre has beyond `re`, or does in its own way."""

import array
import copy
import inspect
import mmap
import os
import pickle
import pydoc
import re
import subprocess
import sys
import typing
import weakref
from concurrent.futures import ProcessPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import posixre

DIALECTS = ["posix", "gnu", "illumos", "strict"]


def test_gsub_and_count_follow_sed_and_the_rest_follow_re():
    pattern = posixre.compile("a*")
    assert (pattern.gsub("x", "baaac"), pattern.count("baaac")) == ("xbxcx", 3)
    assert pattern.subn("x", "baaac") == ("xbxxcx", 4)
    assert pattern.gsub(lambda match: f"[{match.group()}]", "baaac", count=2) == "[]b[aaa]c"


@pytest.mark.parametrize(
    ("template", "code"), [(r"x\2", "ESUBREG"), (r"x\q", "EESCAPE"), ("x\\", "EESCAPE")]
)
def test_a_bad_template_fails_even_without_a_match(template, code):
    with pytest.raises(posixre.error) as caught:
        posixre.gsub("(a)", template, "b")
    assert (caught.value.code, caught.value.pattern, caught.value.pos) == (code, template, 1)


def test_one_template_in_both_syntaxes():
    pattern, template = posixre.compile("a"), "&"
    assert [pattern.gsub(template, "a"), pattern.sub(template, "a")] == ["a", "&"]


def test_a_mutable_template_is_read_each_time():
    pattern, template = posixre.compile(b"a"), bytearray(b"x")
    assert pattern.sub(template, b"a") == b"x"
    template[0] = ord("y")
    assert pattern.sub(template, b"a") == b"y"


def test_without_a_match_the_subject_is_not_copied():
    text, data = "no digit " * 9, b"no digit " * 9
    assert posixre.gsub("[0-9]", "#", text) is text
    assert posixre.sub(b"[0-9]", b"#", data) is data


def test_a_result_is_as_narrow_as_its_characters():
    assert posixre.gsub("€", "e", "a€").isascii()
    assert posixre.gsub(".", "", "€") == ""


def test_notbol_noteol_and_an_empty_window():
    pattern = posixre.compile("^a*$")
    for method in (pattern.search, pattern.match, pattern.fullmatch):
        assert method("a")
        assert not method("a", notbol=True)
        assert not method("a", noteol=True)
    assert posixre.compile("a*").search("aaa", 2, 1) is None


@pytest.mark.parametrize(
    ("source", "last"), [("(a)()", 2), ("(a())", 1), ("((a)|b)(c)?", 1), ("a", None)]
)
def test_lastindex(source, last):
    assert posixre.match(source, "a").lastindex == re.match(source, "a").lastindex == last


def test_any_contiguous_buffer(tmp_path):
    path = tmp_path / "log"
    path.write_bytes(b"id=42\0id=7")
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        assert posixre.findall(b"[0-9]+", mapped) == [b"42", b"7"]
    assert posixre.search(b"b", array.array("B", b"ab")).span() == (1, 2)


def test_lone_surrogates_are_characters():
    assert posixre.gsub("[^a]", "<&>", "a\ud83d\ude00") == "a<\ud83d><\ude00>"
    assert posixre.split("\udc80", "a\udc80😀") == ["a", "😀"]
    with pytest.raises(posixre.error, match=r"\\udc80"):
        posixre.compile("\udc80(")


def test_default_locales():
    assert (posixre.compile("a").locale, posixre.compile(b"a").locale) == ("unicode", "C")
    assert posixre.match(b".", "é".encode()).end() == 1
    assert posixre.match(b".", "é".encode(), locale="unicode").end() == 2


def test_a_single_byte_locale_takes_a_str_as_code_points():
    assert posixre.findall("[r-t]", "řšž", locale="cs_CZ") == ["ř", "š"]


@pytest.mark.parametrize("name", ["xx_XX.UTF-8", "ja_JP.EUC-JP"])
def test_a_locale_that_cannot_be_used_is_named(name):
    with pytest.raises(posixre.error, match=name) as caught:
        posixre.compile("a", locale=name)
    assert caught.value.code == "ELOCALE"


def test_the_environment_counts_only_when_asked_for(monkeypatch, run_python):
    monkeypatch.setenv("LC_ALL", "tr_TR.UTF-8")
    turkish = posixre.compile("i", posixre.I, locale="")
    assert (turkish.locale, turkish.findall("Iİ")) == ("tr_TR.UTF-8", ["İ"])
    program = """
        import locale, posixre
        locale.setlocale(locale.LC_ALL, "")
        print(posixre.findall("[a-z]", "aB"), posixre.findall(b"i", b"I", posixre.I))
    """
    assert run_python(program, env=os.environ) == "['a'] [b'I']"

    monkeypatch.setenv("LC_ALL", "")
    monkeypatch.setenv("LC_CTYPE", "tr_TR.UTF-8")
    monkeypatch.setenv("LC_COLLATE", "cs_CZ.UTF-8")
    mixed = pickle.dumps(posixre.compile("i|[[.ch.]]", posixre.I, locale=""))
    monkeypatch.setenv("LC_ALL", "C")
    posixre.purge()
    assert pickle.loads(mixed).findall("IİCh") == ["İ", "Ch"]


def test_an_error_points_at_its_place():
    with pytest.raises(posixre.PatternError) as caught:
        posixre.compile("中\tcolo(u|)r")
    error = caught.value
    assert isinstance(error, ValueError)
    assert (error.code, error.pos, error.lineno, error.colno) == ("EMPTY", 9, 1, 10)
    assert str(error).splitlines()[1:] == ["    中\\tcolo(u|)r", "               ^"]
    again = pickle.loads(pickle.dumps(error))
    assert (str(again), again.code, again.pattern) == (str(error), "EMPTY", error.pattern)


def test_an_error_in_a_long_pattern_shows_a_part():
    with pytest.raises(posixre.error) as caught:
        posixre.compile("a" * 1000 + "[z-a]" + "b" * 1000)
    _, text, caret = str(caught.value).splitlines()
    assert text[len(caret) - 1 :].startswith("z-a]b")
    assert len(text) < 100


@pytest.mark.parametrize("call", [posixre.compile, lambda source: posixre.search(source, "")] * 2)
def test_a_warning_names_the_callers_line_each_time(call):
    with pytest.warns(posixre.PortabilityWarning, match=r"\[\[:digit:]]") as caught:
        call(r"\d+")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("flag", "advice"),
    [
        (re.M, "NEWLINE"),
        (re.S, "NEWLINE"),
        (re.A, '"C"'),
        (re.L, "locale"),
        (re.U, "unicode"),
        (re.X, "literals"),
        (1 << 20, "unknown"),
        (-1, "unknown"),
    ],
)
def test_flags_of_re_name_their_alternative(flag, advice):
    with pytest.raises(ValueError, match=advice):
        posixre.compile("a", flag)


def test_missing_names_and_keywords_are_explained():
    with pytest.raises(AttributeError, match=r"use posixre\.NEWLINE"):
        _ = posixre.MULTILINE
    with pytest.raises(TypeError, match=r"^unexpected keyword argument 'dialekt'.* dialect"):
        posixre.search("a", "a", dialekt="gnu")


@pytest.mark.parametrize(
    "options", [{"dialect": "perl"}, {"size_limit": 0}, {"step_limit": -1}, {"locale": "C\0"}]
)
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        posixre.compile("a", **options)


def test_limits():
    with pytest.raises(posixre.error, match="size_limit") as caught:
        posixre.compile("a{200}", size_limit=100)
    assert caught.value.code == "ESPACE"
    pattern = posixre.compile(r"\(.*\)\(.*\)\2\1x", posixre.BRE, step_limit=1000)
    with pytest.raises(posixre.LimitError, match="step_limit"):
        pattern.search("abcdefghijklmnopqrstuvwx")
    assert pattern.search("aax").span() == (0, 3)


def test_patterns_compare_hash_copy_and_print():
    pattern = posixre.compile("a", re.I | posixre.BRE, dialect="gnu", locale="C", step_limit=9)
    assert posixre.compile(pattern) is copy.copy(pattern) is copy.deepcopy(pattern) is pattern
    assert weakref.ref(pattern)() is pattern
    posixre.purge()
    again = eval(repr(pattern))
    assert again is not pattern
    assert (again, hash(again)) == (pattern, hash(pattern))
    options = [{}, {"flags": posixre.I}, {"dialect": "gnu"}, {"locale": "C"}]
    assert len({posixre.compile(b"a"), *(posixre.compile("a", **each) for each in options)}) == 5
    assert repr(posixre.compile("a", posixre.I)) == "posixre.compile('a', posixre.IGNORECASE)"
    assert posixre.Pattern[str].__origin__ is posixre.Pattern
    with pytest.raises(ValueError, match="compiled pattern"):
        posixre.search(pattern, "a", posixre.I)


def test_the_cache_is_bounded():
    first = weakref.ref(posixre.compile("first"))
    assert posixre.compile("first") is first()
    for number in range(600):
        posixre.compile(str(number))
    assert first() is None


def test_pickles_of_format_1_keep_opening():
    stored = (
        b"cposixre._compiler\nrestore\n(I1\nV\\u005c([[.ch.]]\\u005c)\nI12290\nVgnu\n"
        b"Vcs_CZ.UTF-8\nNI5000\ntR."
    )
    flags = posixre.BRE | posixre.NEWLINE | posixre.I
    assert pickle.loads(stored) == posixre.compile(
        r"\([[.ch.]]\)", flags, dialect="gnu", locale="cs_CZ.UTF-8", step_limit=5000
    )
    with pytest.raises(ValueError, match="newer"):
        pickle.loads(stored.replace(b"I1\n", b"I3\n"))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_patterns_go_to_a_process_pool():
    pattern = posixre.compile(r"\<[[.ch.]]\w*", posixre.I, dialect="gnu", locale="cs_CZ.UTF-8")
    with ProcessPoolExecutor(2) as pool:
        assert list(pool.map(pattern.findall, ["Chata a chléb", "cesta"])) == [
            ["Chata", "chléb"],
            [],
        ]


def test_nothing_of_swig_shows():
    pattern = posixre.compile("a")
    for value in (pattern, pattern.match("a"), pattern.finditer("a")):
        assert type(value).__mro__[1:] == (object,)
        assert type(type(value)) is type
        assert not {"this", "thisown", "own", "append", "__dict__"} & set(dir(value))
        with pytest.raises(AttributeError):
            value.pos = 1
    assert "swig" not in pydoc.render_doc(posixre).lower()
    assert "leftmost-longest" in pattern.search.__doc__
    assert str(inspect.signature(pattern.split)) == "(string, maxsplit=0, *, groups=True)"


@pytest.mark.parametrize(
    "name", [name for name in posixre.__all__ if callable(getattr(posixre, name))]
)
def test_annotations_can_be_evaluated(name):
    value = getattr(posixre, name)
    if isinstance(value, type):
        functions = [value, *filter(inspect.isfunction, vars(value).values())]
    else:
        functions = [value, *getattr(typing, "get_overloads", lambda value: [])(value)]
        assert set(typing.get_type_hints(value)) == {*inspect.signature(value).parameters, "return"}
    for function in functions:
        assert not any(isinstance(hint, str) for hint in typing.get_type_hints(function).values())


def test_importing_needs_no_slow_module_and_hints_still_resolve():
    program = """if True:
        import sys
        before = set(sys.modules)
        import posixre
        assert posixre.sub("a", "b", "a", dialect="python") == "b" and posixre.compile_set(["a"])
        assert not {"typing", "re", "enum"} & (set(sys.modules) - before)
        assert set(posixre.__all__) <= set(dir(posixre))
        assert posixre.compile("a", 2).flags is posixre.I is posixre.RegexFlag.ICASE
        import typing
        assert typing.get_type_hints(posixre.escape)["return"] is typing.AnyStr
        assert "options" in typing.get_type_hints(posixre.search)
        assert "path" in typing.get_type_hints(posixre.load_set)
    """
    subprocess.run([sys.executable, "-c", program], check=True)


def test_prefixmatch_is_match():
    pattern = posixre.compile("^b|bc")
    assert pattern.prefixmatch("abc") is posixre.prefixmatch("b", "abc") is None
    assert pattern.prefixmatch("abcd", 1, endpos=3).span() == (1, 3)
    assert pattern.prefixmatch("b", notbol=True) is None
    assert posixre.prefixmatch("a+", "AAb", posixre.I, dialect="gnu")[0] == "AA"
    with pytest.raises(TypeError, match=r"prefixmatch\(\) takes at most 3 positional"):
        pattern.prefixmatch("b", 0, 1, True)


awkward_text = st.text("\\^$.[]|()*+?{}<>&%-:=,1ab\n\0é😀", max_size=10)


@given(awkward_text, st.sampled_from(DIALECTS), st.sampled_from([posixre.ERE, posixre.BRE]))
def test_escape_matches_exactly_the_text(text, dialect, syntax):
    for subject in (text, text.encode()):
        pattern = posixre.compile(posixre.escape(subject, syntax), syntax, dialect=dialect)
        assert pattern.fullmatch(subject)
    pattern = posixre.compile(posixre.escape(text, syntax), syntax, dialect=dialect)
    haystack = "x".join(text[:cut] + text[cut + 1 :] for cut in range(len(text))) + "x" + text
    assert pattern.search(haystack).span() == re.search(re.escape(text), haystack).span()


@given(awkward_text.filter(bool))
def test_matched_text_is_never_read_as_a_template(text):
    pattern = posixre.compile("(.+)")
    assert pattern.gsub(r"&\1", text) == pattern.sub(r"\g<0>\1", text) == text * 2
    assert pattern.gsub(lambda match: match[1], text) == pattern.match(text).expand(r"\1") == text
