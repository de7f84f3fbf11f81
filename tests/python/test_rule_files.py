"""load_set, on files as people save them and on logcheck's rules."""

import codecs
import os
import pickle
import subprocess
from pathlib import Path

import pytest

import posixre
import vectors
from posixre import compile_set, load_set

RULES = ["^café [0-9]+$", " spaced ", "#hash", "😀"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "my.rules"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\n\n", "\r\n \t\r\n"])
@pytest.mark.parametrize("encoding", ["8", "16-le", "16-be", "32-le", "32-be"])
def test_every_way_of_saving_gives_the_same_set(path, encoding, end):
    for mark in ["\ufeff", ""] if encoding == "8" else ["\ufeff"]:
        for last in (end, ""):
            path.write_bytes((mark + end.join(RULES) + last).encode(f"utf-{encoding}"))
            assert load_set(path) == load_set(str(path)) == compile_set(RULES)
            assert load_set(path, binary=True) == compile_set(map(str.encode, RULES))


def test_comments_and_options(path):
    path.write_text("# a note (\na\\{2\\}\n #b\n")
    rules = load_set(path, posixre.BRE | posixre.I, comments=True, dialect="grep")
    assert rules == compile_set([r"a\{2\}", " #b"], posixre.BRE | posixre.I, dialect="grep")


def test_an_empty_file_keeps_its_kind(path):
    path.write_bytes(b"\n")
    assert list(load_set(path).grep(path, invert=True)) == [(1, "")]
    rules = pickle.loads(pickle.dumps(load_set(path, binary=True)))
    assert list(rules.grep(path, invert=True)) == [(1, b"")]


def test_a_bad_rule_names_its_file_and_line(path):
    path.write_bytes(b"a\r\n\r\n# note\r\nb(c\r\n")
    with pytest.raises(posixre.error, match=r"my\.rules, line 4: EPAREN at position 1") as caught:
        load_set(path, comments=True)
    assert (caught.value.pattern, caught.value.code) == ("b(c", "EPAREN")


def test_a_doubtful_rule_names_its_file_and_line(path):
    path.write_bytes(b"\n[:alpha:]\n")
    with pytest.warns(posixre.PortabilityWarning, match=r"my\.rules, line 2: at position") as seen:
        load_set(path)
    assert [each.filename for each in seen] == [__file__]


def test_a_code_page_is_kept_with_a_warning(path):
    path.write_bytes("tea\ncafé\nthé\n".encode("cp1252"))
    with pytest.warns(posixre.PortabilityWarning, match="line 2: .* not valid UTF-8") as seen:
        rules = load_set(path)
    assert [each.filename for each in seen] == [__file__]
    assert [line for _, line in rules.grep(path)] == ["tea", "caf\udce9", "th\udce9"]
    assert load_set(path, binary=True).matching(b"caf\xe9") == [1]


def test_files_that_cannot_be_read(path):
    with pytest.raises(FileNotFoundError, match=r"my\.rules"):
        load_set(path)
    with pytest.raises(IsADirectoryError):
        load_set(path.parent)
    with pytest.raises(TypeError, match="PathLike"):
        load_set(0)
    path.write_bytes(codecs.BOM_UTF16_LE + "a\nbc".encode("utf-16-le")[:-1])
    with pytest.raises(ValueError, match=r"my\.rules, line 2: .*UTF-16"):
        load_set(path)
    path.write_bytes("no mark here\n".encode("utf-16-le"))
    with pytest.raises(ValueError, match=r"my\.rules, line 1: .*UTF-16"):
        load_set(path)
    with path.open() as file, pytest.raises(TypeError, match="bytes pattern on a text file"):
        compile_set([b"a"]).grep(file)


@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
@pytest.mark.skipif("POSIXRE_DATA" not in os.environ, reason="needs POSIXRE_DATA")
@pytest.mark.parametrize("name", ["syslog.log", "syslog-generated.log"])
def test_logchecks_rules(name, path):
    folder = Path(os.environ["POSIXRE_DATA"], "bench/wild")
    rule_file = folder / "logcheck-ignore.txt"
    rules = load_set(rule_file, binary=True, dialect="grep")
    stride = 1000 // vectors.scaled(100)  # grep is slow
    lines = (folder / name).read_bytes().splitlines()[::stride]
    path.write_bytes(b"\n".join(lines))
    printed = subprocess.run(
        ["grep", "-anEf", rule_file, path],
        capture_output=True,
        check=True,
        env={"PATH": os.environ["PATH"], "LC_ALL": "C"},  # without the sanitizer, which slows it
    ).stdout
    assert b"".join(b"%d:%s\n" % each for each in rules.grep(path)) == printed
    expected = [[] for _ in lines]
    for index, member in enumerate(rules.patterns):
        for number, _ in member.grep(path):
            expected[number - 1].append(index)
    assert list(map(rules.matching, lines)) == expected
    for line, indices in zip(lines, expected, strict=True):
        if indices:
            first, alone = rules.first(line), rules.patterns[indices[0]].search(line)
            assert (first.index, first.regs) == (indices[0], alone.regs)
