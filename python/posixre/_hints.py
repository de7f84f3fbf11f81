"""Names for annotations that not every Python has, in a form that `get_type_hints` can evaluate."""

import sys
from typing import TYPE_CHECKING, Any

__all__ = ["BytesSource", "ReadableBuffer", "TextSource", "Unpack"]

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
