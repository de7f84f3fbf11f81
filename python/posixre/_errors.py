"""The exceptions and the warning, and how they show a place in a pattern."""

from typing import Any
from unicodedata import combining, east_asian_width

_CONTEXT = 36  # characters shown on each side of the place


def _printable(text: str | bytes) -> str:
    if isinstance(text, bytes):
        text = text.decode("utf-8", "backslashreplace")
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _columns(text: str) -> int:
    return sum(
        2 if east_asian_width(letter) in "WF" else 1 for letter in text if not combining(letter)
    )


def point_at(source: str | bytes, position: int) -> str:
    """Return two indented lines: the source around `position`, and a caret under it."""
    start, end = max(0, position - _CONTEXT), position + _CONTEXT
    before = "..." * (start > 0) + _printable(source[start:position])
    after = _printable(source[position:end]) + "..." * (end < len(source))
    return f"    {before}{after}\n    {' ' * _columns(before)}^"


class PatternError(ValueError):
    """A pattern, replacement or locale cannot be used.

    `code` is the POSIX name of the fault, such as "EPAREN", and `msg` says what to do about it.
    `pattern` is the faulty source and `pos` the index in it; either may be None.
    """

    __module__ = "posixre"

    def __init__(
        self,
        msg: str,
        pattern: str | bytes | None = None,
        pos: int | None = None,
        code: str = "BADPAT",
    ) -> None:
        self.msg = msg
        self.pattern = pattern
        self.pos = pos
        self.code = code
        self.lineno: int | None = None
        self.colno: int | None = None
        if pattern is None or pos is None:
            super().__init__(f"{code}: {msg}")
            return
        before = pattern[:pos]
        lines = (before.decode("latin-1") if isinstance(before, bytes) else before).split("\n")
        self.lineno, self.colno = len(lines), len(lines[-1]) + 1
        super().__init__(f"{code} at position {pos}: {msg}\n{point_at(pattern, pos)}")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.msg, self.pattern, self.pos, self.code), self.__dict__


class LimitError(PatternError):
    """A search with back-references used up its step limit. There may or may not be a match."""

    __module__ = "posixre"


class PortabilityWarning(UserWarning):
    """A pattern is valid, but almost surely means something else than was intended."""

    __module__ = "posixre"


def template_error(msg: str, template: str | bytes, pos: int, code: str) -> Exception:
    """Return what `re` raises for a bad template, which for a group's name is an IndexError."""
    rest = template[pos:]
    text = rest.decode("latin-1") if isinstance(rest, bytes) else rest
    name, closed, _ = text.removeprefix("\\g<").partition(">")
    if closed and name.isidentifier():
        return IndexError(f"unknown group name {name!r}; POSIX groups have only numbers")
    return PatternError(msg, template, pos, code)
