"""The names that public annotations use, in a form that `get_type_hints` can evaluate."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, AnyStr, Literal, TypedDict

__all__ = [
    "Any",
    "AnyStr",
    "BytesSource",
    "Callable",
    "Iterable",
    "Iterator",
    "Literal",
    "Options",
    "Path",
    "ReadableBuffer",
    "TextSource",
    "Unpack",
]

Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class Options(TypedDict, total=False):
    """The keywords of `compile`, which the other functions take too."""

    dialect: str
    locale: str | None
    size_limit: int | None
    step_limit: int | None
    timeout: float | None


if TYPE_CHECKING:
    from _typeshed import ReadableBuffer
elif sys.version_info >= (3, 12):
    from collections.abc import Buffer as ReadableBuffer
else:
    ReadableBuffer = Any  # no type names every buffer

if TYPE_CHECKING:
    from posixre._native import _BytesSource as BytesSource
    from posixre._native import _TextSource as TextSource
else:
    BytesSource = TextSource = Any  # a text, a path, or anything with `read`

if TYPE_CHECKING:
    from typing_extensions import Unpack
elif sys.version_info >= (3, 11):
    from typing import Unpack
else:

    class Unpack:
        def __class_getitem__(cls, options: type) -> object:
            return Any
