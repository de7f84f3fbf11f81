"""The python dialect, with `re` as its judge: on random patterns, and on real ones."""

import ast
import json
import pickle
import random
import re
import sysconfig
import warnings
from pathlib import Path

import pytest

import posixre
import vectors

# What the dialect lacks. Each is refused by name.
LACKS = re.compile(
    "look-ahead|look-behind|atomic group|possessive|condition|named character|flag L"
    "|past the ninth|may leave out|another branch|the same flags|word edges cannot"
)

LONG_PIECES = r"""
    \d \D \s \S \w \W \b \A \Z \n \x61 \141 \0 \1 \2 \. \- \\ \] \q \u00e9
    [ab] [^a] [^\W\d] [\s\S] [a-] []a] [\]-a] [[a] [^\n] {2} {1,2} {,1} {1,} *? +? ??
    (?: (?: (?P<x> (?P<y> (?P=x) (?i: (?-i: (?s: (?m: (?x: (?#a) (?= (?P
"""
PIECES = [*"aaabbA_1é -.^$|||(((())))***++??[]{}#\n", *LONG_PIECES.split()]


def in_python(source, flags=0):
    return posixre.compile(source, flags, dialect="python")


def compile_in_re(source, flags):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            warnings.simplefilter("error", DeprecationWarning)
            return re.compile(source, flags)
    except (re.error, DeprecationWarning):
        return None


def compile_beside(judge, flags):
    """None if the pattern has what the dialect lacks."""
    try:
        ours = in_python(judge.pattern, flags)
    except posixre.error as error:
        if LACKS.search(error.msg):
            return None
        raise
    assert (ours.groups, ours.groupindex) == (judge.groups, judge.groupindex), judge
    return ours


def check_search(ours, judge, subject):
    """Return whether there is a match. Its end is POSIX's choice among those that `re` allows."""
    found, expected = ours.search(subject), judge.search(subject)
    assert (found and found.start()) == (expected and expected.start()), (judge, subject)
    assert bool(ours.fullmatch(subject)) == bool(judge.fullmatch(subject)), (judge, subject)
    if found and "as little as" not in ours.explain():
        assert found.end() >= expected.end(), (judge, subject)
    return bool(found)


@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
def test_random_patterns_are_read_as_re_reads_them():
    rng = random.Random(1)
    matches = refusals = 0
    count = vectors.scaled(30_000)
    for _ in range(count):
        source = "".join(rng.choices(PIECES, k=rng.randint(1, 7)))
        flags = rng.choice([0, 0, re.I, re.M, re.S, re.X, re.A, re.I | re.A | re.M])
        if not (judge := compile_in_re(source, flags)):
            with pytest.raises(posixre.error):
                in_python(source, flags)
            refusals += 1
        elif ours := compile_beside(judge, flags):
            for _ in range(6):
                subject = "".join(rng.choices("aaabbA1É é-\n\n", k=rng.randint(0, 6)))
                matches += check_search(ours, judge, subject)
    assert min(matches, refusals) > count / 6


def library_patterns():
    """Each constant pattern that Python's library compiles, with the strings of its file."""
    for path in sorted(Path(sysconfig.get_path("stdlib")).rglob("*.py")):
        if {"test", "tests", "site-packages"} & set(
            path.parts
        ) or b"re.compile" not in path.read_bytes():
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            nodes = list(ast.walk(ast.parse(path.read_bytes())))
        texts = [it.value for it in nodes if isinstance(getattr(it, "value", None), str)]
        for call in nodes:
            compiles = isinstance(call, ast.Call) and getattr(call.func, "attr", "") == "compile"
            if compiles and ast.unparse(call.func) == "re.compile":
                try:
                    arguments = [eval(ast.unparse(it), {"re": re}) for it in call.args]
                except (NameError, AttributeError):
                    continue
                if isinstance(arguments[0], (str, bytes)):
                    yield arguments[0], sum(arguments[1:]), texts


@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
def test_the_patterns_in_pythons_library_match_as_in_re():
    read = matches = 0
    for source, flags, texts in library_patterns():
        judge = compile_in_re(source, flags)
        if ours := judge and compile_beside(judge, flags):
            read += 1
            for text in texts[:: len(texts) // 60 + 1]:
                # Here `re` has more in \s, and knows more of Unicode in \d and \w.
                if text.isascii() and not re.search("[\x1c-\x1f]", text):
                    subject = text if isinstance(source, str) else text.encode()
                    matches += check_search(ours, judge, subject[:200])
    assert read > 100
    assert matches > 1000


def shipped_rules(name):
    if not vectors.DATA:
        pytest.skip("POSIXRE_DATA is not set")
    lines = Path(vectors.DATA, "bench/rules", f"{name}.jsonl").read_text("utf-8").splitlines()
    return [(it["source"], re.I * it["source_icase"]) for it in map(json.loads, lines)]


@pytest.mark.parametrize("name", ["crawlers", "gitleaks"])
def test_shipped_rules_load_unchanged(name):
    rules = [it for it in shipped_rules(name) if not re.search(r"\(\?<?[=!]", it[0])]
    assert len(posixre.compile_set([in_python(*rule) for rule in rules])) > 100


@pytest.mark.parametrize("name", ["uap-browsers", "uap-systems", "uap-devices"])
def test_first_picks_the_rule_that_a_loop_over_re_does(name):
    rules = shipped_rules(name)
    ours = posixre.compile_set([in_python(*rule) for rule in rules])
    judges = [re.compile(*rule) for rule in rules]
    lines = Path(vectors.DATA, "bench/rules/user-agents.txt").read_text("utf-8").splitlines()
    for line in lines[:: max(1, 100 // vectors.scaled(100))]:
        expected = next((index for index, it in enumerate(judges) if it.search(line)), None)
        found = ours.first(line)
        assert (found and found.index) == expected, line


DATE = r"(?P<year>\d{4})-(\d\d)(?:-(?P<day>\d\d))?"


def describe(match):
    return (
        (match["year"], match.group("year", 2, "day"), match.span("day"), match.end("year")),
        (match.groupdict(), match.groupdict("?"), match.lastgroup, match.re.groupindex),
        match.expand(r"\g<day>/\g<year>" if isinstance(match.string, str) else rb"\g<year>"),
    )


@pytest.mark.parametrize("subject", ["on 2026-12-24", "in 2026-12", b"2026-12-24"])
def test_names_work_as_in_re(subject):
    source = DATE if isinstance(subject, str) else DATE.encode()
    other = "never" if isinstance(subject, str) else b"never"
    expected = describe(re.search(source, subject))
    assert describe(in_python(source).search(subject)) == expected
    assert (
        describe(posixre.compile_set([other, source], dialect="python").search(subject)) == expected
    )


def test_an_unknown_name_is_an_error():
    pattern = in_python(DATE)
    with pytest.raises(IndexError, match="no such group"):
        pattern.search("2026-12")["month"]
    with pytest.raises(IndexError, match="unknown group name 'yea'"):
        pattern.sub(r"\g<yea>", "")
    with pytest.raises(posixre.error, match="unknown group name"):
        pattern.gsub(r"\g<years>", "")
    with pytest.raises(TypeError):
        pattern.groupindex["month"] = 2


def test_a_set_takes_names_in_the_templates_of_its_members():
    rules = posixre.compile_set([DATE, "(?P<year>now)"], dialect="python")
    assert rules.gsub([r"\g<day>", r"<\g<year>>"], "now 2026-12-24") == "<now> 24"
    with pytest.raises(posixre.error, match="a template for each member"):
        rules.gsub(r"\g<year>", "now")


def test_the_flags_of_re_are_for_this_dialect_alone():
    flags = re.I | re.M | re.S | re.X | re.U
    assert posixre.findall("^a . b$", "x\nA\nB\n", flags, dialect="python") == ["A\nB"]
    assert posixre.findall(r"\w", "éa", re.A, dialect="python") == ["a"]
    with pytest.raises(ValueError, match='re.DOTALL with dialect="python"'):
        posixre.compile("a", re.S)
    with pytest.raises(ValueError, match="re.LOCALE"):
        in_python(b"a", re.L)
    with pytest.raises(ValueError, match="exclude each other"):
        in_python("a", re.A | re.U)


def test_a_cached_pattern_keeps_to_its_dialect():
    for _ in range(2):
        assert posixre.search("a.", "a\n")
        assert not posixre.search("a.", "a\n", dialect="python")
        assert posixre.search("a.", "a\n", dialect="gnu")


def test_pickles_and_reprs_carry_the_dialect_and_its_flags():
    pattern = in_python("(?P<x> a.+ ) b", posixre.MINIMAL | re.S | re.X)
    rules = posixre.compile_set([pattern, "c.d"], re.S, dialect="python")
    for copy in pickle.loads(pickle.dumps(pattern)), eval(repr(pattern)):
        assert copy == pattern
        assert copy.search("a\nbb")["x"] == "a\n"
    copy = pickle.loads(pickle.dumps(rules))
    assert [it.group() for it in copy.finditer("a\nbb c\nd")] == ["a\nb", "c\nd"]


def test_escape_allows_for_verbose():
    text = "a #\t\n\r(?x)\\Q"
    assert in_python(posixre.escape(text, re.X), re.X).fullmatch(text)
    assert in_python(posixre.escape(text)).fullmatch(text)


def test_explain_shows_the_new_constructs():
    text = in_python("(?P<tag>(?:ab)+?)$").explain()
    assert "group 1, named tag:" in text
    assert "1 or more times, taking as little as it can:" in text
    assert "together, but not as a group:" in text
    assert "just before an LF that ends it" in text
