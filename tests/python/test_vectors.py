"""The vectors of tests/vectors/, on str and on bytes."""

import warnings

import pytest

import posixre
import vectors

FLAGS = {"icase": posixre.I, "newline": posixre.NEWLINE, "crlf": posixre.CRLF}
FLAGS |= {"literal": posixre.LITERAL, "BRE": posixre.BRE, "minimal": posixre.MINIMAL}
FLAGS |= {"lines": posixre.LINES, "word": posixre.WORD, "whole_line": posixre.WHOLE_LINE}


def conversions(vector):
    if vector["text"] == "utf8":
        return [str]
    as_bytes = [lambda text: text.encode("latin-1")]
    return [*as_bytes, str] if vector["locale"] == "C" else as_bytes


def compile_vector(vector, convert):
    flags = sum(FLAGS.get(name, 0) for name in [vector["syntax"], *vector["flags"]])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pattern = posixre.compile(
            convert(vector["pattern"]), flags, dialect=vector["dialect"], locale=vector["locale"]
        )
    if vector.get("warning"):
        assert vector["warning"] in str(caught[0].message)
    elif "warning" in vector:
        assert not caught
    return pattern


def check_search(vector, pattern, subject):
    found = pattern.search(
        subject, notbol="notbol" in vector["flags"], noteol="noteol" in vector["flags"]
    )
    expect = vector["expect"]
    if isinstance(expect, str):
        assert bool(found) == (expect == "match")
    else:
        spans = found.regs[: len(expect)] if vector.get("partial") else found.regs
        assert list(spans) == [tuple(span or (-1, -1)) for span in expect]


def check(vector, convert):
    if code := vectors.error_code(vector):
        with pytest.raises(posixre.error) as caught:
            compile_vector(vector, convert)
        assert caught.value.code == code
        assert caught.value.pos == vector.get("position", caught.value.pos)
        assert vector.get("message", "") in caught.value.msg
        return
    pattern, subject = compile_vector(vector, convert), convert(vector["subject"])
    if vector["op"] == "gsub":
        result = pattern.gsub(
            convert(vector["repl"]), subject, vector["count"], skip=vector["skip"]
        )
        assert result == convert(vector["expect"])
    elif vector["op"] == "findall":
        found = [match[0] for match in pattern.finditer(subject)]
        assert found == list(map(convert, vector["expect"]))
    elif vector["op"] == "split":
        assert pattern.split(subject, groups=False) == list(map(convert, vector["expect"]))
    else:
        check_search(vector, pattern, subject)


@pytest.mark.parametrize("vector", vectors.own(), ids=lambda vector: vector["id"])
def test_own(vector):
    for convert in conversions(vector):
        check(vector, convert)


@pytest.mark.skipif(not vectors.DATA, reason="POSIXRE_DATA is not set")
@pytest.mark.parametrize("vector", vectors.public(), ids=lambda vector: vector["id"])
def test_public(vector):
    for convert in conversions(vector):
        check(vector, convert)
