"""The file objects that programs really have, and compressed paths."""

import bz2
import contextlib
import gzip
import http.client
import io
import lzma
import os
import pty
import socket
import tempfile
import threading

import pytest

import posixre

WHOLE, BYTE_WHOLE = posixre.compile("^err"), posixre.compile(b"^err")
PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}
with contextlib.suppress(ImportError):
    from compression import zstd

    PACKERS["zstd"] = zstd.compress


@pytest.fixture
def sockets():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        yield ours, theirs


@contextlib.contextmanager
def soon(action):
    timer = threading.Timer(0.05, action)
    timer.start()
    yield
    timer.join()


def test_a_response_ends_though_its_socket_has_a_timeout(sockets):
    ours, theirs = sockets
    ours.settimeout(30)
    theirs.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\nok\nerror")
    with http.client.HTTPResponse(ours) as response:
        response.begin()
        assert list(BYTE_WHOLE.grep(response)) == [(2, b"error")]


@pytest.mark.parametrize("mode", ["rb", "rwb", "r"])
@pytest.mark.parametrize("timeout", [0, 30, None])
def test_a_pause_on_a_socket_is_not_its_end(sockets, mode, timeout):
    ours, theirs = sockets
    ours.settimeout(timeout)
    theirs.sendall(b"err")

    def finish():
        theirs.sendall(b"or\nerr")
        theirs.shutdown(socket.SHUT_WR)

    with ours.makefile(mode) as file:
        if mode != "r":
            with soon(finish):
                assert list(posixre.compile(b"^err$").grep(file)) == [(2, b"err")]
        elif timeout != 0:
            with soon(finish):
                assert list(posixre.compile("^err$").grep(file)) == [(2, "err")]
        else:
            with pytest.raises((ValueError, BlockingIOError), match="non-blocking|None"):
                next(posixre.compile("^err$").grep(file))


@pytest.mark.parametrize(("mode", "pattern"), [("r", WHOLE), ("rb", BYTE_WHOLE)])
def test_a_terminal_ends_at_the_first_ctrl_d(mode, pattern):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"error\n\x04error, too late\n\x04\x04")
    with open(terminal, mode) as file, open(keyboard, "wb"):
        assert [number for number, _ in pattern.grep(file)] == [1]


def test_a_spooled_file_stays_in_memory():
    with tempfile.SpooledTemporaryFile(1000) as file:
        file.write(b"error")
        file.seek(0)
        assert list(BYTE_WHOLE.grep(file)) == [(1, b"error")]
        assert file.name is None


@pytest.mark.parametrize("base", [io.BytesIO, io.BufferedReader])
def test_a_subclass_is_read_by_its_own_read(base):
    class Lowering(base):
        def read(self, size=-1):
            return super().read(size).lower()

    source = b"ERROR" if base is io.BytesIO else io.BytesIO(b"ERROR")
    assert list(BYTE_WHOLE.grep(Lowering(source))) == [(1, b"error")]


def test_a_file_with_a_path_is_a_file_and_a_path_with_read_is_a_path(tmp_path):
    (tmp_path / "log").write_bytes(b"error 1\nerror 2\n")

    class Named(io.FileIO):
        def __fspath__(self):
            return str(self.name)

    class OldPath:
        read = open = None

        def __fspath__(self):
            return str(tmp_path / "log")

    with Named(tmp_path / "log") as file:
        file.readline()
        assert list(BYTE_WHOLE.grep(file)) == [(1, b"error 2")]
    assert len(list(BYTE_WHOLE.grep(OldPath()))) == 2


def test_read_may_refill_one_bytearray():
    class Refilling:
        block, rest = bytearray(), [b"", b"or 2", b"error 1\nerr"]

        def read(self, _size):
            self.block[:] = self.rest.pop()
            return self.block

    assert list(BYTE_WHOLE.grep(Refilling())) == [(1, b"error 1"), (2, b"error 2")]


def test_a_pause_that_cannot_be_waited_for_is_an_error():
    class Idle:
        def read(self, _size):
            return None

    with pytest.raises(BlockingIOError, match="no descriptor"):
        next(BYTE_WHOLE.grep(Idle()))


def test_the_lines_of_a_gzipped_pipe_come_as_they_arrive():
    reading, writing = os.pipe()
    with (
        open(reading, "rb", 0) as source,
        open(writing, "wb", 0) as sink,
        gzip.open(sink, "wb") as packer,
    ):
        packer.write(b"error 1\n")
        packer.flush()
        with gzip.open(source, "rt") as text:
            assert next(WHOLE.grep(text)) == (1, "error 1")


@pytest.mark.parametrize("name", PACKERS)
def test_a_compressed_path_is_unpacked(tmp_path, name):
    pack, path = PACKERS[name], tmp_path / "syslog.2"
    path.write_bytes(pack(b"ok\r\n" * 99999 + b"err") + b"\0" * 4 + pack(b"or\n") + pack(b""))
    assert list(WHOLE.grep(path)) == [(100000, "error")]
    path.write_bytes(pack("a+\n".encode("utf-16")))
    assert posixre.load_set(path).search("baa").span() == (1, 3)
    path.write_bytes(pack(b""))
    assert list(WHOLE.grep(path, invert=True)) == []

    whole = pack(b"error\n" * 99)
    for data, fault in [
        (whole[:-3], "truncated"),
        (whole + b"trailing rubbish, and more", "damaged"),
    ]:
        path.write_bytes(data)
        with pytest.raises(ValueError, match=f"syslog.2: the {name} data is {fault}"):
            list(WHOLE.grep(path))


@pytest.mark.skipif("zstd" in PACKERS, reason="this Python unpacks it")
def test_what_cannot_be_unpacked_is_refused(tmp_path):
    (tmp_path / "log").write_bytes(b"(\xb5/\xfd\nerror\n")
    with pytest.raises(ValueError, match="compressed with zstd"):
        next(WHOLE.grep(tmp_path / "log"))


@pytest.mark.parametrize("text", ["B", "BZh9", "BZh9 is a word", "("])
def test_a_text_may_begin_as_a_magic_number_does(tmp_path, text):
    (tmp_path / "log").write_text(text)
    assert list(WHOLE.grep(tmp_path / "log", invert=True)) == [(1, text)]
