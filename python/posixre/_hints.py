"""Stands for `_types` until an annotation is evaluated, since `typing` takes as long to import as
all the rest."""

import sys

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import overload as overload

    from posixre._types import *  # noqa: F403
else:

    def overload(function: object) -> object:
        return sys.modules["typing"].overload(function) if "typing" in sys.modules else function

    def __getattr__(name: str) -> object:
        if name.startswith("_"):  # the import system asks for some of these
            raise AttributeError(name)
        from posixre import _types

        return getattr(_types, name)
