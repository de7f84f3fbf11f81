"""gsub's templates and skip, against GNU sed itself; and escape_replacement."""

import random
import re
import subprocess
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import posixre

PIECES = [
    *"aBx1 /&-éÉßǆ",
    *(rf"\{letter}" for letter in "0123ULEulULul" + "afnrtv" + "&\\/.-_ \n$[("),
    *(r"\x41", r"\x7", r"\x26", r"\x5c", r"\o142", r"\o46", r"\d066", r"\d9"),
    *(r"\cA", r"\cz", r"\c?", r"\c\\", r"\xc3\xa9", r"\xe2\x82\xac"),
]
PATTERNS = ["([ax]*)(x?)([^ ]+)", "(x*)(y*)([BÉ])", "([^ ])( *)(q)?", "( )|(a)|(B)"]
# After an empty match, sed cuts a character of several bytes in two.
PATTERNS_FOR_C = [*PATTERNS, "(x*)(a?)( ?)"]
WORDS = ["a", "B", "x", " ", " ", "\n", "ÿ", "É", "ǅ", "ı", "Σς", "𐐨"]


def sed(script, subject, locale):
    command = ["sed", "-E", script.encode()]
    env = {"LC_ALL": locale, "PATH": "/usr/bin:/bin"}
    done = subprocess.run(command, input=subject.encode(), capture_output=True, env=env)
    return done.stdout if done.returncode == 0 else None


@pytest.mark.parametrize(
    ("locale", "of_sed"), [("C", "C"), ("unicode", "C.UTF-8"), ("en_US.UTF-8", "en_US.UTF-8")]
)
def test_random_replacements_give_what_sed_gives(locale, of_sed):
    rng = random.Random(locale)
    for _ in range(400):
        source = rng.choice(PATTERNS_FOR_C if locale == "C" else PATTERNS)
        template = "".join(rng.choices(PIECES, k=rng.randint(0, 7)))
        subject = "".join(rng.choices(WORDS, k=12)) + "\n"
        if locale == "C" and re.search(r"\\[ULul]", template):
            # In the C locale, sed changes the case of a byte beyond ASCII to \xff.
            template = re.sub(r"[^\0-\x7f]|\\x[89a-f].|\\d9", "", template)
            subject = subject.encode("ascii", "ignore").decode()
        skip, count = rng.choice([0, 0, 1, 2]), rng.choice([0, 1])
        script = f"s;{source};{template};{skip + 1}{'' if count else 'g'}"
        expected = sed(script, subject, of_sed)
        options = {"flags": posixre.LINES, "skip": skip, "dialect": "sed", "locale": locale}
        encoded = (text.encode() for text in (source, template, subject))
        assert posixre.gsub(*encoded, count, **options) == expected, (script, subject)
        if locale != "C" and (text := expected.decode(errors="replace")).encode() == expected:
            assert posixre.gsub(source, template, subject, count, **options) == text, script


@pytest.mark.parametrize("template", [r"\q", r"\b", r"\d", r"\xg", r"\o8", r"\c", r"\c\n", r"\é"])
def test_an_escape_that_means_nothing_is_refused(template):
    with pytest.raises(posixre.error) as caught:
        posixre.gsub("a", "&" + template, "a")
    assert (caught.value.code, caught.value.pos) == ("EESCAPE", 1)


def test_in_a_str_a_code_that_spells_no_utf8_is_a_code_point():
    assert posixre.gsub("a", r"\xe9\xc3\x41\xc3", "a") == "éÃAÃ"
    assert posixre.gsub(b"a", rb"\xe9", b"a", locale="unicode") == b"\xe9"


@given(st.lists(st.sampled_from("\\&%019Uuxnc\n") | st.characters(exclude_categories=())))
def test_any_text_comes_through_escape_replacement(letters):
    text = "".join(letters)
    assert posixre.gsub("(-)", posixre.escape_replacement(text), "<->") == f"<{text}>"
    data = text.encode(errors="surrogatepass")
    assert posixre.gsub(b"(-)", posixre.escape_replacement(data), b"<->") == b"<%s>" % data


@given(
    st.text("ab\r\n日"),
    st.sampled_from(["a", "b*", "[ab]+", "$"]),
    st.integers(0, 2),
    st.integers(0, 2),
)
def test_with_lines_each_line_is_replaced_by_itself(subject, source, skip, count):
    expected = "".join(
        posixre.gsub(source, "<&>", text, count, skip=skip) + end
        for text, end in re.findall(r"(?!\Z)([^\r\n]*)(\r\n?|\n|)", subject)
    )
    pattern = posixre.compile(source, posixre.LINES | posixre.CRLF)
    assert pattern.gsub("<&>", subject, count, skip=skip) == expected
    assert pattern.gsub(lambda match: f"<{match[0]}>", subject, count, skip=skip) == expected


def test_skip_is_a_keyword_and_not_negative():
    with pytest.raises(ValueError, match="skip must not be negative"):
        posixre.gsub("a", "b", "a", skip=-1)
    with pytest.raises(TypeError):
        posixre.compile("a").gsub("b", "a", 0, 1)
    with pytest.raises(TypeError):
        posixre.gsub("a", "b", "a", skip=None)


@pytest.mark.parametrize("flag", [posixre.BRE, posixre.I | posixre.LINES, re.I])
@pytest.mark.parametrize("name", ["gsub", "sub", "subn", "split"])
def test_a_flag_in_place_of_a_count_warns_at_the_caller(name, flag):
    arguments = ["a"] if name == "split" else ["b", "a"]
    function, method = getattr(posixre, name), getattr(posixre.compile("a"), name)
    with pytest.warns(posixre.PortabilityWarning, match="is taken for (count|maxsplit)=") as caught:
        results = [function("a", *arguments, flag), method(*arguments, flag)]
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert results == [method(*arguments, True)] * 2
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(posixre.PortabilityWarning):
            method(*arguments, flag)
