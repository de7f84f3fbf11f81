"""Whatever has a name in `re` behaves as it does there, on patterns where the two rules agree."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import posixre

LETTERS = "abcdé€😀"
REPEATS = ["", "", "*", "+", "?", "{2}", "{1,2}"]


@st.composite
def sources(draw):
    """No letter is used twice and no repeated group can be empty, so no match is ambiguous."""
    letters = draw(st.permutations(LETTERS))

    def branch(solid):
        repeat = draw(st.sampled_from(["", "+"] if solid else REPEATS))
        text = letters.pop() + repeat
        while len(letters) > 2 and draw(st.booleans()):
            if draw(st.booleans()):
                text += letters.pop() + draw(st.sampled_from(REPEATS))
                continue
            inside = branch(solid=True)
            if letters and draw(st.booleans()):
                inside += "|" + letters.pop()
            # `re` keeps a group from an earlier iteration, and POSIX does not.
            text += f"({inside})" + draw(
                st.sampled_from(["", "?"] if "(" in inside else REPEATS[:5])
            )
        return text

    source = branch(solid=False)
    source = f"({source})" if draw(st.booleans()) else source
    return (
        "^" * draw(st.sampled_from([0, 0, 0, 1])) + source + "$" * draw(st.sampled_from([0, 0, 1]))
    )


subjects = st.text(LETTERS + " ", max_size=12)
positions = st.integers(-2, 14)
templates = st.lists(
    st.sampled_from([*"x&€0178<>g-\\\\\\", r"\n", r"\1", r"\2", r"\g<0>", r"\g<1>", r"\g<x>"]),
    max_size=5,
).map("".join)


def describe(match):
    return match and (
        match.regs,
        match.group(),
        match.groups(),
        match.groups("?"),
        match.groupdict(),
        [(match[n], match.start(n), match.end(n), match.span(n)) for n in range(len(match.regs))],
        (match.pos, match.endpos, match.string, match.lastindex, match.lastgroup),
        repr(match).partition(" ")[2],
    )


def outcome(function, *arguments, **keywords):
    try:
        return function(*arguments, **keywords)
    except (re.error, posixre.error):
        return "error"
    except (TypeError, IndexError, OverflowError) as problem:
        return type(problem)


@given(sources(), subjects, positions, positions)
def test_searching(source, subject, pos, endpos):
    ours, theirs = posixre.compile(source), re.compile(source)
    pos, endpos = sorted((pos, endpos))
    assert (ours.groups, ours.groupindex) == (theirs.groups, theirs.groupindex)
    for name in ("search", "match", "fullmatch"):
        for window in ((), (pos,), (pos, endpos)):
            expected = describe(getattr(theirs, name)(subject, *window))
            assert describe(getattr(ours, name)(subject, *window)) == expected
    assert ours.findall(subject, pos, endpos) == theirs.findall(subject, pos, endpos)
    expected = list(map(describe, theirs.finditer(string=subject, pos=pos, endpos=endpos)))
    assert list(map(describe, ours.finditer(string=subject, pos=pos, endpos=endpos))) == expected


@given(sources(), subjects, st.integers(-1, 3))
def test_splitting_and_replacing_by_function(source, subject, count):
    def upper(match):
        return f"<{describe(match)}>" if match.group() else None

    assert posixre.split(source, subject, count) == re.split(source, subject, maxsplit=count)
    assert posixre.subn(source, upper, subject, count) == re.subn(
        source, upper, subject, count=count
    )


@given(sources(), subjects, templates)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_templates(source, subject, template):
    if re.search(r"\\g<-", template):
        return  # some versions of `re` read a signed number there
    expected = outcome(re.subn, source, template, subject)
    assert outcome(posixre.subn, source, template, subject) == expected
    if found := re.search(source, subject):
        expected = outcome(found.expand, template)
        assert outcome(posixre.search(source, subject).expand, template) == expected


@given(sources(), subjects, st.sampled_from([bytes, bytearray, memoryview]))
def test_buffers(source, subject, kind):
    narrow = str.maketrans("€😀", "\x80\0")
    source, subject = (text.translate(narrow).encode("latin-1") for text in (source, subject))
    for name, extra in (("findall", ()), ("split", ()), ("sub", (rb"<\g<0>>",))):
        result = getattr(posixre, name)(source, *extra, kind(subject))
        assert repr(result) == repr(getattr(re, name)(source, *extra, subject))


@pytest.mark.parametrize(
    "call",
    [
        "module.compile(None)",
        "module.compile(bytearray(b'a'))",
        "module.compile('a', 'i')",
        "module.compile('a', 2.0)",
        "module.search('a', b'a')",
        "module.search(b'a', 'a')",
        "module.search(b'a', memoryview(b'abcd')[::2])",
        "module.escape(1)",
        "module.Pattern()",
        "module.Match()",
        "module.Pattern.search('a', 'a')",
        "module.Match.group(pattern)",
        "type('Mine', (module.Pattern,), {})",
        "object.__new__(module.Match)",
        "pattern.search()",
        "pattern.search(None)",
        "pattern.search('a', '1')",
        "pattern.search('a', 1.0)",
        "pattern.search('a', None)",
        "pattern.search('a', 2**70)",
        "pattern.search('a', 0, 1, True)",
        "pattern.search('a', string='a')",
        "pattern.search('a', start=1)",
        "pattern.finditer(1)",
        "pattern.split('a', 1, False)",
        "pattern.split('a', '1')",
        "pattern.sub('x')",
        "pattern.sub(1, 'a')",
        "pattern.sub(b'x', 'a')",
        "pattern.sub(lambda match: 1, 'a')",
        "pattern.sub(lambda match: b'x', 'a')",
        "pattern.sub(r'\\g<name>', 'a')",
        "pattern < pattern",
        "pattern.__copy__(1)",
        "pattern.__reduce__(1)",
        "match.__deepcopy__()",
        "match.group(2)",
        "match.group(-1)",
        "match.group('name')",
        "match.group(0, 2**70)",
        "match.group(group=0)",
        "match[1.0]",
        "match.span(2)",
        "match.expand(1)",
        "len(match)",
        "__import__('pickle').dumps(match)",
    ],
)
def test_wrong_arguments_raise_what_re_raises(call):
    raised = []
    for module in (re, posixre):
        pattern = module.compile("(a)")
        with pytest.raises((TypeError, IndexError, OverflowError)) as caught:
            eval(call, {"module": module, "pattern": pattern, "match": pattern.match("a")})
        raised.append(caught.type)
    assert raised[0] is raised[1]
    assert not re.search("(?i)swig|Pattern_|Match_", str(caught.value))


@pytest.mark.parametrize("kind", [str, str.encode])
@pytest.mark.parametrize(
    "source", [",", ", ", "aa", r"\|", r"\.a", r"\\", r"\d", "é", "a|", "(,)", ""]
)
@pytest.mark.parametrize("flags", [0, re.IGNORECASE])
def test_splitting_at_a_literal_or_what_looks_like_one(kind, source, flags):
    ours = posixre.compile(kind(source), flags, dialect="python")
    theirs = re.compile(kind(source), flags)
    for subject in "", ",", "aaAAa, d|1,,.a\\é,", "x" * 2000 + ", aa":
        for most in -1, 0, 1, 2:
            assert ours.split(kind(subject), most) == theirs.split(kind(subject), most)
