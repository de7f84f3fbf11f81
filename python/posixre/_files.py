"""Reading files in blocks, for the core to cut into lines."""

import functools
import io
import os
from collections.abc import Generator, Iterator
from typing import Any

_BLOCK = 1 << 17


def _path_blocks(path: str | bytes) -> Generator[bytes, None, None]:
    # A bare descriptor, since the collector may finalise a file object before this generator, and
    # that would warn.
    with open(path, "rb", buffering=0) as file:
        descriptor = os.dup(file.fileno())
    try:
        yield b""
        while block := os.read(descriptor, _BLOCK):
            yield block
    finally:
        os.close(descriptor)


def _is_blocking(file: Any) -> bool:
    try:
        return os.get_blocking(file.fileno())
    except (AttributeError, OSError, TypeError, ValueError):
        return True  # it has no descriptor


def _wait_for(file: Any) -> None:
    import selectors  # seldom needed, and slow to import

    with getattr(selectors, "PollSelector", selectors.SelectSelector)() as selector:
        selector.register(file, selectors.EVENT_READ)
        selector.select()


def _is_text_pipe(file: Any) -> bool:
    """Also for a wrapper of one, such as `os.popen` gives."""
    buffer = getattr(file, "buffer", None)
    return isinstance(buffer, io.IOBase) and hasattr(file, "readline") and not buffer.seekable()


def _arriving_lines(file: Any) -> Iterator[str]:
    """Read a text pipe, whose `read` would wait for a whole block."""
    # If it did not block, it would take a pause for the end, even inside a character.
    if isinstance(getattr(file.buffer, "raw", None), io.FileIO) and not _is_blocking(file):
        raise ValueError("cannot grep a non-blocking text file; use its buffer, or let it block")
    return iter(functools.partial(file.readline, _BLOCK), "")


def _file_blocks(file: Any, is_text: bool | None) -> Iterator[Any]:
    # Only a class's own read1 will do: a wrapper may pass on that of the file that it decodes.
    has_read1 = getattr(type(file), "read1", None) not in (None, io.BufferedIOBase.read1)
    decodes = isinstance(getattr(file, "encoding", None), str)
    read = file.read1 if has_read1 and not decodes else file.read
    while True:
        block = read(_BLOCK)
        if not block and not isinstance(block, str) and not _is_blocking(file):
            _wait_for(file)
            if (block := read(_BLOCK)) is None:
                continue
        if block is None:
            raise BlockingIOError("the file has nothing to read yet, and cannot be waited for")
        _check_kind(isinstance(block, str), is_text)
        if not block:
            return
        yield block


def _check_kind(file_is_text: bool, is_text: bool | None) -> None:
    if file_is_text and is_text is False:
        raise TypeError("cannot use a bytes pattern on a text file; open it in binary mode")
    if is_text and not file_is_text:
        raise TypeError("cannot use a string pattern on a binary file; open it in text mode")


def open_path(path: str | bytes) -> tuple[Iterator[bytes], str]:
    """Return a file's blocks and its name. Dropping the iterator closes the file."""
    blocks = _path_blocks(path)
    next(blocks)  # opens the file, or raises
    return blocks, os.fsdecode(path)


def open_blocks(source: Any, is_text: bool | None) -> tuple[Iterator[Any], str | None]:
    """Return the blocks of a path or an open file, and the name if it is a path.

    `is_text` is the kind that an open file must be, or None if either will do.
    """
    if isinstance(source, os.PathLike):
        return open_path(os.fspath(source))
    if not hasattr(source, "read"):
        raise TypeError(
            f"expected a text, an open file or an os.PathLike, got {type(source).__name__!r}"
        )
    if isinstance(source, (io.TextIOBase, io.BufferedIOBase, io.RawIOBase)):
        _check_kind(isinstance(source, io.TextIOBase), is_text)
    if _is_text_pipe(source):
        _check_kind(True, is_text)
        return _arriving_lines(source), None
    return _file_blocks(source, is_text), None
