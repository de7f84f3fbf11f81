"""Unpacking a compressed file as its blocks arrive, and packing it again. Its first bytes tell."""

from __future__ import annotations

import functools
import itertools

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

_PIECE = 1 << 17
_ANY = ord("?")


class _Format:
    def __init__(
        self, name: str, magic: bytes, module: str, unpacker: str, packer: str, error: str = ""
    ) -> None:
        self.name = name
        self.magic = magic  # a ? stands for any byte
        self.module, self.unpacker, self.packer = module, unpacker, packer
        self.error = error  # if it is not OSError


_FORMATS = [
    _Format("gzip", b"\x1f\x8b\x08", "zlib", "decompressobj", "compressobj", "error"),
    _Format("bzip2", b"BZh?1AY&SY", "bz2", "BZ2Decompressor", "BZ2Compressor"),
    _Format("bzip2", b"BZh?\x17rE8P\x90", "bz2", "BZ2Decompressor", "BZ2Compressor"),
    _Format("xz", b"\xfd7zXZ\0", "lzma", "LZMADecompressor", "LZMACompressor", "LZMAError"),
    _Format(
        "zstd", b"(\xb5/\xfd", "compression.zstd", "ZstdDecompressor", "ZstdCompressor", "ZstdError"
    ),
    _Format(
        "zstd", b"P*M\x18", "compression.zstd", "ZstdDecompressor", "ZstdCompressor", "ZstdError"
    ),
]

_WITH_GZIP_HEADER = 31  # as zlib's wbits


def _format_so_far(head: bytes) -> _Format | None:
    for candidate in _FORMATS:
        if all(wanted in (byte, _ANY) for wanted, byte in zip(candidate.magic, head, strict=False)):
            return candidate
    return None


def _unpack_block(unpacker: Any, block: bytes) -> Iterator[bytes]:
    """A block may stand for gigabytes, so it comes out in pieces."""
    while not unpacker.eof and (piece := unpacker.decompress(block, _PIECE)):
        yield piece
        block = getattr(unpacker, "unconsumed_tail", b"")  # the others keep it themselves


def _unpack(blocks: Iterator[bytes], form: _Format, module: Any, name: str) -> Iterator[bytes]:
    """Streams may follow one another, with NULs between them."""
    make, unpacker = getattr(module, form.unpacker), None
    for block in map(bytes, blocks):
        while block := block if unpacker else block.lstrip(b"\0"):
            unpacker = unpacker or (make(_WITH_GZIP_HEADER) if form.name == "gzip" else make())
            try:
                yield from _unpack_block(unpacker, block)
            except getattr(module, form.error, OSError) as error:
                raise ValueError(f"{name}: the {form.name} data is damaged: {error}") from error
            if not unpacker.eof:
                break
            block, unpacker = unpacker.unused_data, None
    if unpacker:
        raise ValueError(f"{name}: the {form.name} data is truncated")


def _recognise(blocks: Iterator[bytes]) -> tuple[_Format | None, Iterator[bytes]]:
    """Return the file's format, and all its blocks again."""
    head = b""
    while (form := _format_so_far(head)) and len(head) < len(form.magic):
        if not (block := next(blocks, b"")):
            return None, iter([head])
        head += block
    return form, itertools.chain([head], blocks)


def unpacked(blocks: Iterator[bytes], name: str, packers: list[Any]) -> Iterator[bytes]:
    """Return a file's blocks, unpacked. What this Python has no module for, the core refuses.

    `packers` gets a function that makes a compressor of the same kind, if the file has one.
    """
    form, blocks = _recognise(blocks)
    try:
        module = form and __import__(form.module, fromlist=[form.unpacker])
    except ImportError:
        return blocks
    if not form:
        return blocks
    options = {"wbits": _WITH_GZIP_HEADER} if form.name == "gzip" else {}
    packers.append(functools.partial(getattr(module, form.packer), **options))
    return _unpack(blocks, form, module, name)
