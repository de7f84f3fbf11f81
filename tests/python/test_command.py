"""`python -m posixre`, run as a user would; and the explanation and warnings that it prints."""

import contextlib
import os
import pickle
import pty
import subprocess
import sys

import pytest

import posixre

COMMAND = [sys.executable, "-m", "posixre"]
UNWANTED = ("NO_COLOR", "COLUMNS", "PYTHONUNBUFFERED")
PLAIN = {name: value for name, value in os.environ.items() if name not in UNWANTED}
PLAIN |= {"PYTHONUTF8": "1", "TERM": "xterm"}


def run(*arguments, **variables):
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, env=PLAIN | variables)
    assert b"Traceback" not in done.stderr
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def marked(*arguments, **variables):
    return run(*arguments, **variables)[1].split("Text 1: ")[1].splitlines()[1:]


def on_a_terminal(**variables):
    ours, theirs = pty.openpty()
    subprocess.run([*COMMAND, "a", "a"], stdout=theirs, env=PLAIN | variables, check=True)
    os.close(theirs)
    output = b""
    with contextlib.suppress(OSError), open(ours, "rb", 0) as terminal:
        while block := terminal.read(4096):
            output += block
    assert b"Text 1" in output
    return output


def test_explain_and_warnings():
    with pytest.warns(posixre.PortabilityWarning) as caught:
        pattern = posixre.compile(r"(é)\d", posixre.LINES | posixre.WORD)
    assert pattern.warnings == [str(caught[0].message).splitlines()[0]]
    assert pattern.warnings[0].startswith(r"at position 3: \d")
    assert 'group 1:\n    1    the text "é"' in pattern.explain()
    copy = pickle.loads(pickle.dumps(pattern))
    assert (copy.explain(), copy.warnings) == (pattern.explain(), pattern.warnings)
    assert repr(copy) == r"posixre.compile('(é)\\d', posixre.LINES|posixre.WORD)"
    assert (int(posixre.LINES), int(posixre.WORD)) == (1 << 16, 1 << 17)
    assert posixre.compile(b"\xff").warnings == []
    assert r'"\xFF"' in posixre.compile(b"\xff").explain()


def test_both_traps_are_plain():
    status, output, errors = run(r"\<(if|else)\>[ \t]", "if x")
    assert (status, errors) == (1, "")
    assert 'the text "<"' in output
    assert 'one of: space backslash "t"' in output
    assert "gnu, grep: different:\n    0  the start of a word\n   11  the end of a word\n" in output
    assert "sed, awk: different, as in gnu and also:\n   13  one of: tab space\n" in output
    assert "strict: refused at position 0" in output
    assert len(output.splitlines()) <= 42


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["a"], 0),
        (["a", "b", "a", "b"], 0),
        (["a", "b", ""], 1),
        (["a(", "a"], 2),
        ([], 2),
        (["--help"], 0),
        (["a", "A", "-i"], 0),
        (["-G", r"a\{2\}", "aa"], 0),
        (["-EG", "a"], 2),
        (["-F", "a(", "a("], 0),
        (["-w", "a", "ab"], 1),
        (["-x", "a", "ab"], 1),
        (["--lines", "^b", "a\nb"], 0),
        (["--newline", "a.b", "a\nb"], 1),
        (["--crlf", "a$", "a\rb"], 0),
        (["-d", "sed", r"\t", "\t"], 0),
        (["-d", "perl", "a"], 2),
        (["--bytes", "^..$", "é"], 0),
        (["--locale", "C", "[[:alpha:]]", "é"], 1),
        (["--locale", "nowhere", "a"], 2),
        (["--size-limit", "0", "a"], 2),
        (["--size-limit", "5", "(ab){99}"], 2),
        (["-G", "--step-limit", "9", r"\(a*\)*\1b", "a" * 99 + "b"], 2),
        (["-i", "--", "-[0-9]|--", "-i", "--"], 0),
    ],
)
def test_exit_status(arguments, status):
    found, _, errors = run(*arguments)
    assert (found, bool(errors)) == (status, status == 2)


def test_the_other_syntax_is_shown():
    _, output, _ = run("-d", "sed", r"\([0-9]*\)", "12")
    assert "looks like a BRE" in output
    assert "In the other syntax:\n  a BRE (-G): different:\n    0  group 1:" in output
    assert "no match; in a BRE (-G), a match at 0-2" in output
    assert "an ERE (-E): the same" in run("-G", "a*")[1]


def test_a_pattern_with_a_dash_gets_advice():
    assert "goes after --" in run("-[0-9]", "-7")[2]


def test_a_refused_pattern_shows_who_accepts_it():
    _, output, errors = run("-d", "gnu", "a{")
    assert errors.startswith("posixre: EBRACE at position 1")
    assert errors.endswith("  a{\n        ^\n")
    assert 'grep, awk, python: accepted:\n    0  the text "a{"' in output


def test_marks_line_up():
    assert marked("(本+)(x)?(e.)()", "日\t本本e\u0301z") == [
        "  text     日\\t本本e\u0301z",
        "  match        ^^^^^   2-6",
        "  group 1      ^^^^    2-4",
        "  group 2  took no part",
        "  group 3          ^   4-6",
        "  group 4           |  empty, at 6",
    ]
    assert marked("\u0301", "e\u0301") == [r"  text   e\u0301", "  match   ^^^^^^  1-2"]


def test_a_backslash_in_a_text_is_told_from_an_escape():
    assert marked("t", "\t\\t") == [r"  text   \t\\t", "  match      ^  2-3"]


def test_an_ascii_stream():
    lines = marked("b", "é日b", PYTHONIOENCODING="ascii")
    assert lines == [r"  text   \xe9\u65e5b", "  match            ^  2-3"]


NASTY = "\x1b[2J\r\x07\x7f\x9b\u202e\u200b\u2028\u3164\ufe0f".encode() + b"\xff"


@pytest.mark.parametrize(
    "arguments",
    [
        [NASTY.replace(b"[", b"") + rb"\d", NASTY],
        [NASTY],
        [b"[[:" + NASTY + b":]]"],
        ["--bytes", "-F", NASTY, NASTY],
        [b"--" + NASTY],
        ["--dialect", NASTY, "a"],
        ["--locale", NASTY, "a"],
        ["--locale", "\u3164", "a"],
        ["--size-limit", NASTY, "a"],
    ],
)
def test_nothing_unseen_is_printed(arguments):
    printed = "".join(run(*arguments)[1:])
    assert "\\" in printed or "ELOCALE" in printed
    assert printed.isascii()
    assert printed.replace("\n", "").isprintable()


def test_huge_input_is_shortened():
    status, output, _ = run(r"(needle)|" + r"(a\d)" * 9000, "x" * 50000 + "needle" + "y" * 50000)
    lines = output.splitlines()
    assert status == 0
    assert len(lines) < 330
    assert max(map(len, lines)) <= 80
    assert "the same, as far as is shown" in output
    [text], [carets] = ([x for x in lines if x.startswith(name)] for name in ("  text", "  match"))
    assert text.index("needle") == carets.index("^" * 6)


def test_colour_only_on_a_terminal():
    assert b"\x1b[1mRead as" in on_a_terminal()
    assert b"\x1b" not in on_a_terminal(NO_COLOR="1")
    assert "\x1b" not in run("a", "a")[1]


@pytest.mark.parametrize("arguments", [["a", "a"], ["--help"]])
def test_a_closed_pipe(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE, env=PLAIN)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
