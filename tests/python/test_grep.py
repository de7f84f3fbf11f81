"""grep over texts, files and pipes."""

import codecs
import gc
import gzip
import io
import mmap
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import pytest

import posixre

LOG = "ok\nerror: café\n\nerror: 😀\nok"
ERRORS = [(2, "error: café"), (4, "error: 😀")]
BYTE_ERRORS = [(number, line.encode()) for number, line in ERRORS]
ERROR, BYTE_ERROR = posixre.compile("^error.*[^:]$"), posixre.compile(b"^error.*[^:]$")

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, FIFOs or GNU grep")


class Trickle:
    """A file that has only read, and gives a little at a time."""

    def __init__(self, data, size):
        self.blocks = (data[start : start + size] for start in range(0, len(data), size))
        self.end = data[:0]

    def read(self, _size):
        return next(self.blocks, self.end)


@pytest.fixture
def log(tmp_path):
    (tmp_path / "log").write_bytes(LOG.encode())
    return tmp_path / "log"


def test_texts_and_buffers(log):
    assert list(ERROR.grep(LOG)) == ERRORS
    assert list(ERROR.grep(LOG, invert=True)) == [(1, "ok"), (3, ""), (5, "ok")]
    assert list(ERROR.grep("", invert=True)) == []
    for kind in (bytes, bytearray, memoryview):
        assert list(BYTE_ERROR.grep(kind(LOG.encode()))) == BYTE_ERRORS
    with log.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        assert list(BYTE_ERROR.grep(mapped)) == BYTE_ERRORS


def test_only_crlf_makes_cr_end_a_line_of_a_text():
    assert list(posixre.compile("a").grep("a\r\nb\ra")) == [(1, "a\r"), (2, "b\ra")]
    assert list(posixre.compile("a", posixre.CRLF).grep("a\r\nb\ra")) == [(1, "a"), (3, "a")]


def test_open_files(log):
    packed = log.with_suffix(".gz")
    packed.write_bytes(gzip.compress(LOG.encode()))
    with tempfile.NamedTemporaryFile("w+", encoding="utf-8") as wrapped:
        wrapped.write(LOG)
        wrapped.seek(0)
        assert list(ERROR.grep(wrapped)) == ERRORS
    for pattern, expected, opener in [
        (ERROR, ERRORS, lambda: log.open(encoding="utf-8")),
        (ERROR, ERRORS, lambda: io.StringIO(LOG)),
        (ERROR, ERRORS, lambda: gzip.open(packed, "rt", encoding="utf-8")),  # noqa: SIM115
        (ERROR, ERRORS, lambda: codecs.getreader("utf-8")(log.open("rb"))),
        (BYTE_ERROR, BYTE_ERRORS, lambda: log.open("rb")),
        (BYTE_ERROR, BYTE_ERRORS, lambda: log.open("rb", buffering=0)),
        (BYTE_ERROR, BYTE_ERRORS, lambda: gzip.GzipFile(packed)),
    ]:
        with opener() as file:
            assert list(pattern.grep(file)) == expected
            assert not file.closed
        with opener() as file:
            next(file)
            assert list(pattern.grep(file)) == [(number - 1, line) for number, line in expected]


@pytest.mark.parametrize("size", range(1, 8))
def test_blocks_may_end_anywhere(size):
    assert list(ERROR.grep(Trickle(LOG, size))) == ERRORS
    assert list(BYTE_ERROR.grep(Trickle(LOG.encode(), size))) == BYTE_ERRORS


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_path_reads_the_same_however_it_was_saved(log, encoding, end):
    log.write_bytes(("\ufeff" + ((LOG + "\n") * 9000).replace("\n", end)).encode(encoding))
    expected = [(5 * copy + number, line) for copy in range(9000) for number, line in ERRORS]
    assert list(ERROR.grep(log)) == expected
    assert list(BYTE_ERROR.grep(log)) == [(number, line.encode()) for number, line in expected]
    assert next(posixre.compile("^ok$").grep(log)) == (1, "ok")


def test_a_path_of_one_character(log):
    log.write_bytes(b"a")
    assert list(posixre.compile("a").grep(log)) == [(1, "a")]


@pytest.mark.parametrize(
    "source", ["\udce9", "f[\udc80-\udcff]$", "^[^\udce9]*$", "caf.$", "[^a-z]", r"(.)\1", "é"]
)
def test_invalid_bytes_are_read_as_surrogateescape_does(log, source):
    data = b"caf\xe9\ncaf\xc3\xa9\n\xff\xff\nplain\n\xed\xb3\xa9\n\xf0\x9f\n" * 500
    log.write_bytes(data)
    pattern = posixre.compile(source, dialect="gnu")
    lines = data.decode("utf-8", "surrogateescape").split("\n")[:-1]
    expected = [pair for pair in enumerate(lines, 1) if pattern.search(pair[1])]
    assert expected
    assert list(pattern.grep(log)) == expected


def test_errors_name_the_cause(log):
    with pytest.raises(FileNotFoundError, match="missing"):
        ERROR.grep(log.with_name("missing"))
    with pytest.raises((IsADirectoryError, PermissionError), match=log.parent.name):
        ERROR.grep(log.parent)
    with pytest.raises(TypeError, match="bytes pattern on a text file"):
        BYTE_ERROR.grep(io.StringIO())
    with pytest.raises(TypeError, match="string pattern on a binary file"):
        ERROR.grep(io.BytesIO())
    with pytest.raises(TypeError, match="string pattern on a binary file"):
        next(ERROR.grep(Trickle(b"", 1)))
    with pytest.raises(TypeError, match="string pattern on a bytes-like"):
        ERROR.grep(b"")
    with pytest.raises(TypeError, match="an open file or an os.PathLike, got 'list'"):
        ERROR.grep(["a line"])
    log.write_bytes(LOG.encode("utf-16")[:-1])
    lines = ERROR.grep(log)
    assert [next(lines), next(lines)] == ERRORS
    with pytest.raises(ValueError, match="log, line 5: the UTF-16 is truncated"):
        next(lines)
    log.write_bytes(LOG.encode("utf-16-le"))
    with pytest.raises(ValueError, match="line 1: this is UTF-16 with no byte-order mark"):
        next(ERROR.grep(log))
    hostile = posixre.compile(r"(a*)(a*)b\1\2c", dialect="gnu", step_limit=100)
    with pytest.raises(posixre.LimitError):
        next(hostile.grep("a" * 50 + "b" + "a" * 60 + "c"))


@on_linux
@pytest.mark.unsanitized
def test_an_endless_line_is_refused():
    with pytest.raises(ValueError, match="line 1: the line is longer than the limit of 1 GiB"):
        next(ERROR.grep(Path("/dev/zero")))


@on_linux
@pytest.mark.parametrize("steps", range(4))
@pytest.mark.parametrize("in_a_cycle", [False, True])
def test_a_dropped_iterator_closes_its_file(log, steps, in_a_cycle):
    gc.collect()
    before = os.listdir("/proc/self/fd")
    holder = [ERROR.grep(log)]
    assert os.listdir("/proc/self/fd") != before
    for _ in range(steps):
        next(holder[0], None)
    if in_a_cycle:
        holder.append(holder)
    del holder
    if in_a_cycle:
        gc.collect()
    assert os.listdir("/proc/self/fd") == before


@pytest.mark.parametrize(("mode", "buffering"), [("r", -1), ("rb", -1), ("rb", 0)])
def test_the_lines_of_a_pipe_come_as_they_arrive(mode, buffering):
    reading, writing = os.pipe()
    with open(reading, mode, buffering) as source, open(writing, "wb", 0) as sink:
        lines = (ERROR if mode == "r" else BYTE_ERROR).grep(source)
        for number in (2, 4):
            sink.write(b"ok\nerror 1\n")
            assert next(lines)[0] == number


@on_linux
def test_the_lines_of_a_wrapped_pipe_come_as_they_arrive(tmp_path):
    gate, late = tmp_path / "gate", tmp_path / "late"
    wait = f"for i in $(seq 500); do [ -e {gate} ] && exit; sleep 0.01; done; touch {late}"
    with os.popen(f"echo error 1; {wait}") as source:
        assert next(ERROR.grep(source)) == (1, "error 1")
        gate.touch()
    assert not late.exists()


@pytest.mark.parametrize("size", [0, 1])
def test_a_text_file_whose_class_has_read1(size):
    with tempfile.SpooledTemporaryFile(size, mode="w+") as source:
        source.write("ok\nerror 1\n")
        source.seek(0)
        assert list(ERROR.grep(source)) == [(2, "error 1")]


@on_linux
@pytest.mark.parametrize("buffering", [-1, 0])
def test_a_non_blocking_file_is_waited_for(buffering):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    os.write(writing, b"err")
    rest = threading.Timer(0.05, lambda: (os.write(writing, b"or 1"), os.close(writing)))
    rest.start()
    with open(reading, closefd=False) as text, pytest.raises(ValueError, match="non-blocking"):
        ERROR.grep(text)
    with open(reading, "rb", buffering) as source:
        assert list(BYTE_ERROR.grep(source)) == [(1, b"error 1")]
    rest.join()


def test_read_may_raise_or_re_enter():
    file = Trickle("error 1\nerror", 13)
    lines = ERROR.grep(file)
    assert next(lines) == (1, "error 1")
    file.blocks = (1 / 0 for _ in "x")
    with pytest.raises(ZeroDivisionError):
        next(lines)
    assert list(lines) == []  # and not half a line

    file.blocks = (next(lines) for _ in "x")
    lines = ERROR.grep(file)
    with pytest.raises(ValueError, match="already executing"):
        next(lines)

    file.blocks = (line + "\n" for _, line in ERROR.grep(LOG))
    assert [line for _, line in ERROR.grep(file)] == [line for _, line in ERRORS]


def test_a_buffer_may_change_but_not_be_resized():
    subject = bytearray(b"a\nb\na\n" * 500)
    lines = posixre.compile(b"a").grep(subject, invert=True)
    next(lines)
    with pytest.raises(BufferError):
        subject.clear()
    subject[:] = b"b" * len(subject)
    assert all(set(line) <= set(b"b") for _, line in lines)
    subject.clear()


@on_linux
def test_ctrl_c_interrupts_an_endless_file():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            next(posixre.compile("x{40}").grep(Path("/dev/urandom")))
    finally:
        signal.signal(signal.SIGALRM, previous)


@on_linux
@pytest.mark.parametrize("seed", range(150))
def test_against_gnu_grep(log, seed):
    rng = random.Random(seed)
    atoms = ["a", "b", "é", ".", "[^a]", "(a|b )", "[[:space:]]", r"\w", "(ab)"]
    parts = [rng.choice(atoms) + rng.choice(["", "", "*", "+", "?", "{2}"]) for _ in range(4)]
    source = rng.choice(["", "^", r"\<"]) + "".join(parts[: rng.randint(1, 4)])
    source += rng.choice(["", "$", "|^$", r"|(.)b"])
    text = "".join(rng.choices("aabAé \n", k=rng.choice([30, 20000])))
    log.write_bytes(text.encode())
    option, flags = rng.choice([("", 0), ("i", posixre.I), ("v", 0)])
    command = ["grep", "-nE" + option, "-e", source, log]
    environment = {"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, capture_output=True, env=environment)
    assert done.returncode in (0, 1)
    pattern = posixre.compile(source, flags, dialect="grep")
    for each in (log, text, Trickle(text, rng.randint(1, 9))):
        lines = pattern.grep(each, invert=option == "v")
        assert "".join(f"{number}:{line}\n" for number, line in lines) == done.stdout.decode()
