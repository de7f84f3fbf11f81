"""The output of `rewrite`: an open file, or a path that is replaced in one step."""

import codecs
import contextlib
import errno
import io
import os
import stat
from collections.abc import Callable, Iterator
from typing import Any

from posixre import _native
from posixre._files import is_path, open_blocks, open_path

_Write = Callable[[Any], object]

# Names for a descriptor that the program has open. What they lead to is not to be replaced.
_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")

_LONGEST_NAME = 4096


def _status_of(file: Any) -> os.stat_result | None:
    if not is_path(file) and getattr(file, "name", None) is None:
        return None  # to be asked for a descriptor would force a SpooledTemporaryFile to disk
    try:
        return os.stat(file if is_path(file) else file.fileno())
    except (AttributeError, OSError, ValueError):
        return None


def _check_apart(source: Any, output: Any) -> None:
    """Writing into the very file that is read would destroy it, or never end."""
    ours, theirs = _status_of(source), _status_of(output)
    if ours and theirs:
        is_same = stat.S_ISREG(ours.st_mode) and os.path.samestat(ours, theirs)
    else:
        is_same = source is output and isinstance(source, io.IOBase) and source.seekable()
    if is_same:
        raise ValueError("the output is the file that is being read; give its path as the output")


def _check_is_no_name(text: Any, output: Any) -> None:
    """A file's name, given by mistake as a text, would become all that the file holds."""
    is_name = False
    if isinstance(text, (str, bytes)) and len(text) < _LONGEST_NAME:
        with contextlib.suppress(OSError, ValueError):
            is_name = os.path.samefile(text, output)
    if is_name:
        raise ValueError(f"the source {text!r} is a text and not a file; wrap it in pathlib.Path")


def _check_open_output(output: Any, is_text: bool | None) -> None:
    if not hasattr(output, "write"):
        kind = type(output).__name__
        raise TypeError(f"the output must be an open file or an os.PathLike, not {kind!r}")
    if isinstance(output, io.IOBase) and not output.writable():
        raise io.UnsupportedOperation("the output is not open for writing")
    if is_text and isinstance(output, (io.BufferedIOBase, io.RawIOBase)):
        raise TypeError("cannot write a string pattern's text to a binary file; open it as text")
    if is_text is False and isinstance(output, io.TextIOBase):
        raise TypeError("cannot write a bytes pattern's text to a text file; open it as binary")


def _write_all(write: Callable[[Any], int | None], data: bytes) -> None:
    """An unbuffered file may take only a part."""
    rest = memoryview(data)
    while rest:
        if (taken := write(rest)) is None:
            raise BlockingIOError(errno.EAGAIN, "the output is non-blocking, and is full")
        rest = rest[taken:]


@contextlib.contextmanager
def _writing_to_file(output: Any) -> Iterator[_Write]:
    flush = getattr(output, "flush", lambda: None)
    is_pipe = isinstance(output, io.IOBase) and (output.isatty() or not output.seekable())

    def write(block: Any) -> None:
        if isinstance(output, io.RawIOBase):
            _write_all(output.write, block)
        else:
            output.write(block)
        if is_pipe:
            flush()

    yield write
    flush()  # so that a full disk is noticed


def _open_nameless(folder: str) -> int | None:
    """Such a file leaves nothing behind, even if the process is killed."""
    if not hasattr(os, "O_TMPFILE") or not os.path.isdir("/proc/self/fd"):
        return None
    try:
        return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    except OSError:
        return None


def _give_name(descriptor: int, name: str) -> None:
    own = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(descriptor), name, src_dir_fd=own)
    finally:
        os.close(own)


def _copy_access(descriptor: int, old: os.stat_result) -> None:
    if hasattr(os, "fchown"):
        for owner in old.st_uid, -1:  # or at least the group
            with contextlib.suppress(OSError):
                os.fchown(descriptor, owner, old.st_gid)
                break
    if hasattr(os, "fchmod"):
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))


@contextlib.contextmanager
def _replacing(path: str, old: os.stat_result | None) -> Iterator[_Write]:
    folder = os.path.dirname(path)
    name = os.path.join(folder, f".posixre-{os.urandom(8).hex()}")
    nameless = _open_nameless(folder)

    def opener(_name: str, how: int) -> int:
        return os.open(name, how, 0o600 if old else 0o666) if nameless is None else nameless

    try:
        with open(name, "xb", 0, opener=opener) as file:
            yield lambda block: _write_all(file.write, block)
            if old:
                _copy_access(file.fileno(), old)
            if nameless is not None:
                _give_name(nameless, name)
        os.replace(name, path)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(name)
        if isinstance(error, OSError) and error.filename == name:
            raise type(error)(error.errno, error.strerror, path) from None
        raise


@contextlib.contextmanager
def _writing_to_path(source: Any, output: Any) -> Iterator[_Write]:
    path = os.fsdecode(output)
    try:
        old = os.stat(path)
    except FileNotFoundError:
        old = None
    if old and (not stat.S_ISREG(old.st_mode) or os.path.abspath(path).startswith(_DESCRIPTORS)):
        _check_apart(source, output)
        with open(path, "ab", 0) as file:  # which refuses a folder
            yield lambda block: _write_all(file.write, block)
        return
    if old and not (old.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(errno.EACCES, "the output is read-only", path)
    with _replacing(os.path.realpath(path), old) as write:
        yield write


@contextlib.contextmanager
def _packing(write: _Write, packers: list[Any]) -> Iterator[_Write]:
    """Whether the source is compressed is known only once it has been read from."""
    made: list[Any] = []

    def pack(block: bytes) -> None:
        if packers and not made:
            made.append(packers[0]())
        write(made[0].compress(block) if made else block)

    yield pack
    pack(b"")
    if made:
        write(made[0].flush())


@contextlib.contextmanager
def _encoding(write: _Write, source: Any) -> Iterator[_Write]:
    """A str goes to a path in the encoding of the open file that it came from, or else in UTF-8."""
    name = getattr(source, "encoding", None) or "utf-8"
    errors = getattr(source, "errors", None) if hasattr(source, "read") else "surrogateescape"
    keeps_all = errors in ("surrogateescape", "surrogatepass")
    encode = codecs.getincrementalencoder(name)(str(errors) if keeps_all else "strict").encode
    yield lambda block: write(encode(block) if isinstance(block, str) else block)
    if isinstance(source, io.TextIOBase):
        write(encode("", final=True))


def rewrite(
    pattern: object,
    is_text: bool | None,
    repl: object,
    source: Any,
    is_file: bool,
    output: Any,
    skip: int,
    limit: int,
) -> int:
    """Do the work of the method. The source is opened first, so that a bad one changes nothing."""
    packers: list[Any] = []
    from_path, to_path = is_file and is_path(source), is_path(output)
    if to_path:
        _check_is_no_name(source, output)
    else:
        _check_open_output(output, is_text)
        _check_apart(source, output)
    if from_path:
        opened: object = open_path(os.fspath(source), packers)
    else:
        opened = open_blocks(source, is_text, False) if is_file else source
    with contextlib.ExitStack() as stack:
        if to_path:
            write = stack.enter_context(_writing_to_path(source, output))
            converting = _packing(write, packers) if from_path else _encoding(write, source)
            write = stack.enter_context(converting)
        else:
            write = stack.enter_context(_writing_to_file(output))
        return _native.rewrite(pattern, repl, opened, write, from_path and to_path, skip, limit)
