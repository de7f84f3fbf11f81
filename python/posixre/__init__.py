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

from posixre import _compiler, _flags, _hints, _native, _sets
from posixre._errors import LimitError, PatternError, PortabilityWarning
from posixre._functions import (
    count,
    findall,
    finditer,
    fullmatch,
    gsub,
    match,
    prefixmatch,
    search,
    split,
    sub,
    subn,
)
from posixre._native import Match, Pattern, PatternSet
from posixre._sets import compile_set, load_set

__all__ = [
    "BRE",
    "CRLF",
    "ERE",
    "I",
    "ICASE",
    "IGNORECASE",
    "LINES",
    "LITERAL",
    "MINIMAL",
    "NEWLINE",
    "NOFLAG",
    "WHOLE_LINE",
    "WORD",
    "LimitError",
    "Match",
    "Pattern",
    "PatternError",
    "PatternSet",
    "PortabilityWarning",
    "RegexFlag",
    "compile",
    "compile_set",
    "count",
    "error",
    "escape",
    "escape_replacement",
    "findall",
    "finditer",
    "fullmatch",
    "gsub",
    "load_set",
    "match",
    "prefixmatch",
    "purge",
    "search",
    "split",
    "sub",
    "subn",
]

__version__ = _native.VERSION

error = PatternError

# At shutdown, Python blanks the globals of each module that something still holds. With no hold on
# this one, a late finaliser's call can still have its error made.
globals().pop("_errors", None)

if _hints.TYPE_CHECKING:  # at run time, __getattr__ makes them
    from posixre._flag_type import RegexFlag

    ERE = NOFLAG = RegexFlag.ERE
    BRE = RegexFlag.BRE
    I = ICASE = IGNORECASE = RegexFlag.IGNORECASE  # noqa: E741
    NEWLINE = RegexFlag.NEWLINE
    CRLF = RegexFlag.CRLF
    LITERAL = RegexFlag.LITERAL
    LINES = RegexFlag.LINES
    WORD = RegexFlag.WORD
    WHOLE_LINE = RegexFlag.WHOLE_LINE
    MINIMAL = RegexFlag.MINIMAL


def compile(
    pattern: _hints.AnyStr | Pattern[_hints.AnyStr],
    flags: int = 0,
    *,
    dialect: str = "posix",
    locale: str | None = None,
    size_limit: int | None = None,
    step_limit: int | None = None,
    timeout: float | None = None,
) -> Pattern[_hints.AnyStr]:
    """Compile a pattern, or raise `error`.

    flags: ERE (the default) or BRE, with any of IGNORECASE, NEWLINE, CRLF, LITERAL, LINES
        (each line is a subject of its own), WORD (as grep -w), WHOLE_LINE (as grep -x) and
        MINIMAL (a repeat is minimal unless a ? follows it).
    dialect: "posix", "gnu", "illumos" or "strict"; or, for a pattern from that tool, "sed", "grep"
        or "awk". Add BRE for sed or grep without -E. "python" reads a pattern as `re` does, and
        takes its flags A, M, S, U and X, but still finds the longest match.
    locale: "unicode" (the default for a str), "C" (for bytes), a system locale's name, or "" for
        the environment's.
    size_limit: the most instructions that the pattern may have once its bounds are expanded.
    step_limit: the most work that back-references may take in one call, before LimitError.
    timeout: the seconds that one call, or one step of an iterator, may search before TimeoutError.
    """
    if locale is size_limit is step_limit is timeout is None:
        return _compiler.obtain(pattern, flags, {} if dialect == "posix" else {"dialect": dialect})
    return _compiler.obtain(
        pattern,
        flags,
        {
            "dialect": dialect,
            "locale": locale,
            "size_limit": size_limit,
            "step_limit": step_limit,
            "timeout": timeout,
        },
    )


def purge() -> None:
    """Empty the caches of compiled patterns and of unpickled sets."""
    _compiler.purge()
    _sets.purge()


def escape(pattern: _hints.AnyStr, flags: int = 0) -> _hints.AnyStr:
    """Return a pattern that matches exactly this text, in every dialect, under these flags."""
    return _native.escape(pattern, _flags.core_flags(flags, "python"))


def escape_replacement(text: _hints.AnyStr) -> _hints.AnyStr:
    """Return a template for `gsub` that stands for exactly this text. It is not one for `sub`."""
    return _native.escape_replacement(text)


# Hidden from type checkers, which would otherwise accept any name.
if not _hints.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name != "RegexFlag" and name not in _flags.VALUES:
            raise _flags.missing_attribute(name)
        flags = _flags.as_flags(_flags.VALUES.get(name, 0))
        value = type(flags) if name == "RegexFlag" else flags
        return value if type(flags) is _flags.IntFlag else globals().setdefault(name, value)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
