"""POSIX basic and extended regular expressions: exact, and in linear time.

The interface is that of `re`. The pattern language is POSIX's, and so is the choice of match: the
leftmost, then the longest.

    >>> import posixre
    >>> posixre.search("in|int|into", "into").group()
    'into'
    >>> posixre.gsub("([0-9]+)-([0-9]+)", r"\\2/\\1", "due 2026-12")
    'due 12/2026'
    >>> posixre.split(" *[,;] *", "a, b;c")
    ['a', 'b', 'c']

The functions take the pattern first, and keep the latest 512 compiled. See `compile` for options.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from posixre import _compiler, _flags, _native
from posixre._compiler import purge
from posixre._errors import LimitError, PatternError, PortabilityWarning
from posixre._flags import RegexFlag
from posixre._native import Match, Pattern

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any, AnyStr

    from _typeshed import ReadableBuffer
    from typing_extensions import Unpack

    from posixre._compiler import Options

__all__ = [
    "BRE",
    "CRLF",
    "ERE",
    "I",
    "ICASE",
    "IGNORECASE",
    "LITERAL",
    "NEWLINE",
    "NOFLAG",
    "LimitError",
    "Match",
    "Pattern",
    "PatternError",
    "PortabilityWarning",
    "RegexFlag",
    "compile",
    "count",
    "error",
    "escape",
    "findall",
    "finditer",
    "fullmatch",
    "gsub",
    "match",
    "purge",
    "search",
    "split",
    "sub",
    "subn",
]

__version__ = _native.VERSION

error = PatternError

ERE = NOFLAG = RegexFlag.ERE
BRE = RegexFlag.BRE
I = ICASE = IGNORECASE = RegexFlag.IGNORECASE  # noqa: E741
NEWLINE = RegexFlag.NEWLINE
CRLF = RegexFlag.CRLF
LITERAL = RegexFlag.LITERAL


def compile(
    pattern: AnyStr | Pattern[AnyStr],
    flags: int = 0,
    *,
    dialect: str = "posix",
    locale: str | None = None,
    size_limit: int | None = None,
    step_limit: int | None = None,
) -> Pattern[AnyStr]:
    """Compile a pattern, or raise `error`.

    flags: ERE (the default) or BRE, with any of IGNORECASE, NEWLINE, CRLF and LITERAL.
    dialect: "posix", "gnu", "illumos" or "strict".
    locale: "unicode" (the default for a str), "C" (for bytes), a system locale's name, or "" for
        the environment's.
    size_limit: the most instructions that the pattern may have once its bounds are expanded.
    step_limit: the most work that back-references may take in one call, before LimitError.
    """
    return _compiler.obtain(pattern, flags, dialect, locale, size_limit, step_limit)


def escape(pattern: AnyStr, flags: int = 0) -> AnyStr:
    """Return a pattern that matches exactly this text, in every dialect, under these flags."""
    return _native.escape(pattern, _flags.core_flags(flags))


def search(
    pattern: AnyStr | Pattern[AnyStr],
    string: AnyStr | ReadableBuffer,
    flags: int = 0,
    **options: Unpack[Options],
) -> Match[AnyStr] | None:
    """Return the leftmost-longest match anywhere in the string, or None."""
    return _compiler.obtain(pattern, flags, **options).search(string)


def match(
    pattern: AnyStr | Pattern[AnyStr],
    string: AnyStr | ReadableBuffer,
    flags: int = 0,
    **options: Unpack[Options],
) -> Match[AnyStr] | None:
    """Return the longest match at the start of the string, or None."""
    return _compiler.obtain(pattern, flags, **options).match(string)


def fullmatch(
    pattern: AnyStr | Pattern[AnyStr],
    string: AnyStr | ReadableBuffer,
    flags: int = 0,
    **options: Unpack[Options],
) -> Match[AnyStr] | None:
    """Return a match of the whole string, or None."""
    return _compiler.obtain(pattern, flags, **options).fullmatch(string)


def findall(
    pattern: AnyStr | Pattern[AnyStr],
    string: AnyStr | ReadableBuffer,
    flags: int = 0,
    **options: Unpack[Options],
) -> list[Any]:
    """List the matches: as text if there is no group, else as the group or a tuple of them."""
    return _compiler.obtain(pattern, flags, **options).findall(string)


def finditer(
    pattern: AnyStr | Pattern[AnyStr],
    string: AnyStr | ReadableBuffer,
    flags: int = 0,
    **options: Unpack[Options],
) -> Iterator[Match[AnyStr]]:
    """Iterate over the matches."""
    return _compiler.obtain(pattern, flags, **options).finditer(string)


def count(
    pattern: AnyStr | Pattern[AnyStr],
    string: AnyStr | ReadableBuffer,
    flags: int = 0,
    **options: Unpack[Options],
) -> int:
    """Count the matches that `gsub` would replace."""
    return _compiler.obtain(pattern, flags, **options).count(string)


def gsub(
    pattern: AnyStr | Pattern[AnyStr],
    repl: AnyStr | Callable[[Match[AnyStr]], AnyStr],
    string: AnyStr | ReadableBuffer,
    count: int = 0,
    flags: int = 0,
    **options: Unpack[Options],
) -> AnyStr:
    """Replace the matches as sed does: in a template, & is the match. See `Pattern.gsub`."""
    return _compiler.obtain(pattern, flags, **options).gsub(repl, string, count)


def sub(
    pattern: AnyStr | Pattern[AnyStr],
    repl: AnyStr | Callable[[Match[AnyStr]], AnyStr],
    string: AnyStr | ReadableBuffer,
    count: int = 0,
    flags: int = 0,
    **options: Unpack[Options],
) -> AnyStr:
    """Replace the matches as `re.sub` does."""
    return _compiler.obtain(pattern, flags, **options).sub(repl, string, count)


def subn(
    pattern: AnyStr | Pattern[AnyStr],
    repl: AnyStr | Callable[[Match[AnyStr]], AnyStr],
    string: AnyStr | ReadableBuffer,
    count: int = 0,
    flags: int = 0,
    **options: Unpack[Options],
) -> tuple[AnyStr, int]:
    """As `sub`, but return the new string and the number of replacements."""
    return _compiler.obtain(pattern, flags, **options).subn(repl, string, count)


def split(
    pattern: AnyStr | Pattern[AnyStr],
    string: AnyStr | ReadableBuffer,
    maxsplit: int = 0,
    flags: int = 0,
    *,
    groups: bool = True,
    **options: Unpack[Options],
) -> list[AnyStr | Any]:
    """Split the string at the matches, listing each one's groups too unless `groups` is false."""
    return _compiler.obtain(pattern, flags, **options).split(string, maxsplit, groups=groups)
