"""The exceptions and the warning, and how they show a place in a pattern."""

import sys
from _warnings import warn as warn  # the same as that of `warnings`, which is slow to import
from unicodedata import category, east_asian_width

_CONTEXT = 36  # characters shown on each side of the place

# Printable to Python, but blank on a screen, or of a width on which terminals disagree.
_UNSEEN = (
    ("\u034f", "\u034f"),  # the grapheme joiner
    ("\u115f", "\u1160"),  # Hangul fillers
    ("\u3164", "\u3164"),
    ("\uffa0", "\uffa0"),
    ("\u17b4", "\u17b5"),  # Khmer's inherent vowels
    ("\u2800", "\u2800"),  # blank Braille
    ("\u180b", "\u180f"),  # variation selectors
    ("\ufe00", "\ufe0f"),
    ("\U000e0100", "\U000e01ef"),
    ("\U0001f3fb", "\U0001f3ff"),  # skin tones
)


def is_visible(letter: str) -> bool:
    """Say whether a character may be sent to a terminal as it is."""
    return letter.isprintable() and (
        letter.isascii() or not any(first <= letter <= last for first, last in _UNSEEN)
    )


def _width(letter: str) -> int:
    joins_a_syllable = "\u1160" <= letter <= "\u11ff" or "\ud7b0" <= letter <= "\ud7ff"
    if joins_a_syllable or category(letter) in ("Mn", "Me"):
        return 0
    return 2 if east_asian_width(letter) in ("W", "F") else 1


def columns(text: str) -> int:
    """Return how wide a text of visible characters is on a terminal."""
    return sum(map(_width, text))


def _printable(text: str | bytes) -> str:
    if isinstance(text, bytes):
        text = text.decode("utf-8", "backslashreplace")
    return "".join(letter if is_visible(letter) else ascii(letter)[1:-1] for letter in text)


def point_at(source: str | bytes, position: int) -> str:
    """Return two indented lines: the source around `position`, and a caret under it."""
    start, end = max(0, position - _CONTEXT), position + _CONTEXT
    before = "..." * (start > 0) + _printable(source[start:position])
    after = _printable(source[position:end]) + "..." * (end < len(source))
    return f"    {before}{after}\n    {' ' * columns(before)}^"


def describe_remark(source: str | bytes, message: str, position: int) -> str:
    """Return the text of a warning about a pattern."""
    return f"at position {position}: {message}\n{point_at(source, position)}"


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

    def __reduce__(self) -> tuple[object, ...]:
        # In a set's error, `args` also says which pattern it is.
        state = self.__dict__ | {"args": self.args}
        return type(self), (self.msg, self.pattern, self.pos, self.code), state


class LimitError(PatternError):
    """A search with back-references used up its step limit. There may or may not be a match."""

    __module__ = "posixre"


class PortabilityWarning(UserWarning):
    """A pattern or a call is valid, but almost surely means something else than was intended."""

    __module__ = "posixre"


def warn_if_flag(name: str, number: int) -> None:
    """Warn the caller of a method, or of its module function, that gave a flag for a count."""
    if any(kind.__name__ == "IntFlag" for kind in type(number).__mro__):  # enum's, or the stand-in
        caller = sys._getframe().f_back
        by_function = caller and caller.f_globals.get("__name__") == "posixre._functions"
        advice = "pass it as flags=" if by_function else "flags go to posixre.compile"
        text = f"the flag {number!r} is taken for {name}={int(number)}; {advice}"
        warn(text, PortabilityWarning, stacklevel=3 if by_function else 2)


def template_error(msg: str, template: str | bytes, pos: int, code: str) -> Exception:
    """Return what `re` raises for a bad template, which for a group's name is an IndexError."""
    rest = template[pos:]
    text = rest.decode("latin-1") if isinstance(rest, bytes) else rest
    name, closed, _ = text.removeprefix("\\g<").partition(">")
    if closed and name.isidentifier():
        return IndexError(f"unknown group name {name!r}: {msg.partition(': ')[2]}")
    return PatternError(msg, template, pos, code)
