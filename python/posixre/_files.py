"""Reading files in blocks, for the core to search.

An open file is asked only what the `io` module documents: `read` gives an empty string at the end
and None at a pause, and `read1` gives what has arrived. A descriptor says nothing of either, since
a socket with a timeout has a non-blocking one.
"""

from __future__ import annotations

import io
import os
import sys
import time

from posixre import _native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

BLOCK = 1 << 17
_CACHE_LINE = 64  # a system copies into whole ones a fifth faster
_NAP = 0.005  # in seconds

_NON_BLOCKING_TEXT = "cannot search a non-blocking text file; use its buffer, or let it block"


def _descriptor_blocks(descriptor: int) -> Iterator[Any]:
    """Each block lasts until the next is asked for: one buffer stays in the processor's cache."""
    buffer = _native.aligned_view(bytearray(BLOCK + _CACHE_LINE), _CACHE_LINE)[:BLOCK]
    with io.FileIO(descriptor, closefd=False) as file:
        while length := file.readinto(buffer):
            yield buffer if length == BLOCK else buffer[:length]


def _unpacked(blocks: Iterator[bytes], name: str, packers: list[Any]) -> Iterator[bytes]:
    try:
        from posixre._packed import unpacked  # not every program opens a path
    except ImportError:  # Python is shutting down, so the core refuses what is compressed
        return blocks
    return unpacked(blocks, name, packers)


def _path_blocks(path: str | bytes, packers: list[Any]) -> Generator[bytes, None, None]:
    # A bare descriptor, since the collector may finalise a file object before this generator, and
    # that would warn.
    with io.FileIO(path) as file:
        descriptor = os.dup(file.fileno())
    try:
        yield b""
        yield from _unpacked(_descriptor_blocks(descriptor), os.fsdecode(path), packers)
    finally:
        os.close(descriptor)


def _may_stand_in(file: Any, method: str) -> bool:
    """Say whether a method gives what `read` would, since whoever made this `read` made it too.

    A subclass may override `read` alone, and a wrapper may pass on a method of what it decodes.
    """
    for owner in type(file).__mro__:
        names = vars(owner)
        if method in names or "read" in names:
            own_read = "read" in getattr(file, "__dict__", {})
            return method in names and not own_read and owner is not io.BufferedIOBase
    return hasattr(file, method)  # it passes on both


def _attempt(read: Callable[[int], Any], size: int) -> Any:
    """Return a block, or None for a pause, however the file tells of one."""
    try:
        return read(size)
    except OSError as error:
        ssl = sys.modules.get("ssl")
        if isinstance(error, BlockingIOError) or (ssl and isinstance(error, ssl.SSLWantReadError)):
            return None
        raise


def _wait_for(file: Any) -> None:
    import selectors  # seldom needed, and slow to import

    if isinstance(file, io.BufferedRWPair):  # which hides its descriptor
        time.sleep(_NAP)
        return
    with getattr(selectors, "PollSelector", selectors.SelectSelector)() as selector:
        try:
            selector.register(file, selectors.EVENT_READ)
        except ValueError:
            message = "the file has nothing to read yet, and no descriptor to wait on"
            raise BlockingIOError(message) from None
        selector.select()


def _is_blocking_descriptor(file: Any) -> bool | None:
    """Return None unless the file is a plain buffer over a descriptor."""
    raw = getattr(file, "raw", None)
    if not isinstance(raw, io.FileIO):
        return None
    try:
        return os.get_blocking(raw.fileno())
    except (AttributeError, OSError):
        return True  # Windows can tell only of a pipe


def _after_nothing(file: Any) -> Any:
    """Ask `read` whether an empty block was the end: to `read1`, a pause looks the same.

    A descriptor that blocks is believed, since a terminal tells of its end only once.
    """
    return b"" if _is_blocking_descriptor(file) else _attempt(file.read, 1)


def _file_blocks(file: Any, is_text: bool | None) -> Iterator[Any]:
    by_read1 = _may_stand_in(file, "read1") and not isinstance(getattr(file, "encoding", 0), str)
    read = file.read1 if by_read1 else file.read
    while True:
        block = _attempt(read, BLOCK)
        if by_read1 and not block:
            block = _after_nothing(file)
        if block is None:
            _wait_for(file)
            continue
        _check_kind(isinstance(block, str), is_text)
        if not block:
            return
        # The core keeps a block while the next is read, and the file may want its buffer back.
        yield bytes(block) if isinstance(block, (bytearray, memoryview)) else block


def _is_text_stream(file: Any) -> bool:
    """Say whether it decodes a pipe or a socket, so that `read` would wait for a whole block."""
    buffer = getattr(file, "buffer", None)
    if not isinstance(buffer, io.IOBase) or not _may_stand_in(file, "readline"):
        return False
    # A GzipFile claims to be seekable whatever it reads.
    seekable = getattr(getattr(buffer, "fileobj", None) or buffer, "seekable", None)
    return not (seekable and seekable())


def _waiting_counter(file: Any) -> Callable[[], int] | None:
    """Return a function for how many characters a text pipe surely has, if that can be told."""
    is_plain = type(file) is io.TextIOWrapper and _is_blocking_descriptor(file.buffer)
    # A terminal counts what was typed after its end too.
    if not is_plain or os.name != "posix" or file.errors == "ignore" or file.isatty():
        return None
    import codecs
    import fcntl
    import termios

    if codecs.lookup(file.encoding).name not in ("utf-8", "ascii", "iso8859-1"):
        return None

    def count() -> int:
        try:
            answer = fcntl.ioctl(file, termios.FIONREAD, bytes(4))
        except OSError:
            return 0
        # A character takes up to four bytes, and the last may be cut off or be half of a CRLF.
        return int.from_bytes(answer, sys.byteorder) // 4 - 2

    return count


def _arriving_text(file: Any, by_lines: bool) -> Iterator[str]:
    """Give what has arrived. With nothing known to be there, wait for a line or a character."""
    count_waiting = _waiting_counter(file)
    while True:
        count = count_waiting() if count_waiting else 0
        if count > 0 or (count_waiting and not by_lines):
            block = file.read(max(count, 1))
        else:
            block = file.readline(BLOCK)
        if not block:
            break
        yield block
    # The text layer takes a pause for the end, even inside a character, so it cannot go on.
    if _after_nothing(file.buffer) != b"":
        raise ValueError(_NON_BLOCKING_TEXT)


def _check_kind(file_is_text: bool, is_text: bool | None) -> None:
    if file_is_text and is_text is False:
        raise TypeError("cannot use a bytes pattern on a text file; open it in binary mode")
    if is_text and not file_is_text:
        raise TypeError("cannot use a string pattern on a binary file; open it in text mode")


def is_path(source: Any) -> bool:
    """An open file may tell its path too, and some paths have a `read` beside their `open`."""
    if not isinstance(source, os.PathLike):
        return False
    is_file = isinstance(source, io.IOBase) or (
        hasattr(source, "read") and not hasattr(source, "open")
    )
    return not is_file or getattr(source, "closed", False)


def open_path(path: str | bytes, packers: list[Any] | None = None) -> tuple[Iterator[bytes], str]:
    """Return a file's blocks and its name. Dropping the iterator closes the file.

    By its first block, `packers` has a maker of compressors if the file is compressed.
    """
    blocks = _path_blocks(path, [] if packers is None else packers)
    next(blocks)  # opens the file, or raises
    return blocks, os.fsdecode(path)


def open_blocks(
    source: Any, is_text: bool | None, by_lines: bool
) -> tuple[Iterator[Any], str | None]:
    """Return the blocks of a path or an open file, and the name if it is a path.

    `is_text` is the kind that an open file must be, or None if either will do.
    """
    if is_path(source):
        return open_path(os.fspath(source))
    if not hasattr(source, "read"):
        raise TypeError(
            f"expected a text, an open file or an os.PathLike, got {type(source).__name__!r}"
        )
    if isinstance(source, (io.TextIOBase, io.BufferedIOBase, io.RawIOBase)):
        _check_kind(isinstance(source, io.TextIOBase), is_text)
    if not _is_text_stream(source):
        return _file_blocks(source, is_text), None
    _check_kind(True, is_text)
    if _is_blocking_descriptor(source.buffer) is False:
        raise ValueError(_NON_BLOCKING_TEXT)
    return _arriving_text(source, by_lines), None
