"""The compile flags."""

from __future__ import annotations

import functools
import operator
import sys

from posixre import _native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# Pickles hold these values. Apart from IGNORECASE they avoid those of `re`, so that one of its
# flags is never taken for one of these.
_OWN_FLAGS = {
    "BRE": 1 << 12,
    "IGNORECASE": 2,
    "NEWLINE": 1 << 13,
    "CRLF": 1 << 14,
    "LITERAL": 1 << 15,
    "LINES": 1 << 16,
    "WORD": 1 << 17,
    "WHOLE_LINE": 1 << 18,
    "MINIMAL": 1 << 19,
}
VALUES = (
    _OWN_FLAGS | {"ERE": 0, "NOFLAG": 0} | dict.fromkeys(("ICASE", "I"), _OWN_FLAGS["IGNORECASE"])
)
_CORE_FLAGS: dict[int, int] = {flag: getattr(_native, name) for name, flag in _OWN_FLAGS.items()}
_ALL = sum(_CORE_FLAGS)

# The flags of `re`, which is slow to import.
_NAMES_IN_RE = {
    4: ("L", "LOCALE"),
    8: ("M", "MULTILINE"),
    16: ("S", "DOTALL"),
    32: ("U", "UNICODE"),
    64: ("X", "VERBOSE"),
    128: ("DEBUG",),
    256: ("A", "ASCII"),
}
_UNICODE, _ASCII = 32, 256

# The python dialect takes these of them as well.
_PYTHON_FLAGS = {
    8: _native.MULTILINE,
    16: _native.DOTALL,
    _UNICODE: 0,
    64: _native.VERBOSE,
    _ASCII: _native.ASCII,
}
_ALL_OF_PYTHON = sum(_PYTHON_FLAGS)

_FLAGS_OF_RE = {
    4: 're.LOCALE is not supported: pass locale="" for the environment\'s locale',
    8: "re.MULTILINE is not supported: use posixre.NEWLINE",
    16: "re.DOTALL is not supported: a dot matches a newline unless posixre.NEWLINE is given",
    32: 're.UNICODE is not supported: locale="unicode" is already the default for a str',
    64: "re.VERBOSE is not supported: join the pattern from string literals, with comments between",
    128: "re.DEBUG is not supported: leave it out",
    256: 're.ASCII is not supported: pass locale="C"',
}


def _advise(flag: int) -> str:
    """Say what to do for one of `re`'s flags."""
    other_way = f', or give re.{_NAMES_IN_RE[flag][-1]} with dialect="python"'
    return _FLAGS_OF_RE[flag] + other_way * bool(flag & _ALL_OF_PYTHON)


@functools.lru_cache(maxsize=64, typed=True)
def core_flags(flags: int, dialect: str) -> int:
    """Check the flags, and return them as the core numbers them."""
    flags = int(operator.index(flags))
    if unknown := flags & ~(_ALL | _ALL_OF_PYTHON * (dialect == "python")):
        advice = [_advise(value) for value in _FLAGS_OF_RE if value & unknown and flags > 0]
        raise ValueError("; ".join(advice) or f"unknown flags: {flags:#x}")
    if flags & _ASCII and flags & _UNICODE:
        raise ValueError("re.ASCII and re.UNICODE exclude each other")
    known = *_CORE_FLAGS.items(), *_PYTHON_FLAGS.items()
    return sum(core for flag, core in known if flag & flags)


def describe_flags(flags: int) -> str:
    names = [f"posixre.{name}" for name, flag in _OWN_FLAGS.items() if flag & flags]
    names += [f"re.{_NAMES_IN_RE[flag][-1]}" for flag in _PYTHON_FLAGS if flag & flags]
    unknown = flags & ~_ALL & ~_ALL_OF_PYTHON
    return "|".join(names + [hex(unknown)] * bool(unknown)) or "posixre.ERE"


class IntFlag(int):
    """Stands in for RegexFlag where that cannot be imported, so that a finaliser can use flags.

    It uses no globals, which at shutdown may be blank. `warn_if_flag` knows it by its name.
    """

    _values = VALUES
    _made: dict[int, IntFlag] = {}  # noqa: RUF012
    value = property(int)

    def __new__(cls, value: int) -> IntFlag:
        return cls._made.setdefault(value, int.__new__(cls, value))

    @property
    def name(self) -> str:
        names = (name for name, flag in self._values.items() if flag & self)
        return "|".join(name for name in names if name not in ("ICASE", "I")) or "ERE"

    def __or__(self, other: int) -> IntFlag:
        return type(self)(int(self) | int(other))

    def __and__(self, other: int) -> IntFlag:
        return type(self)(int(self) & int(other))

    def __xor__(self, other: int) -> IntFlag:
        return type(self)(int(self) ^ int(other))

    __ror__, __rand__, __rxor__ = __or__, __and__, __xor__

    def __contains__(self, other: int) -> bool:
        return self & other == other


for _name, _value in VALUES.items():
    setattr(IntFlag, _name, IntFlag(_value))


@functools.cache
def _real_flags(bits: int) -> int:
    from posixre._flag_type import RegexFlag

    return RegexFlag(bits)


def as_flags(
    bits: int,
    make: Callable[[int], int] = _real_flags,
    stand_in: type[int] = IntFlag,
    is_finalizing: Callable[[], bool] = sys.is_finalizing,
) -> int:
    """Return a RegexFlag, or else its stand-in. The defaults outlast this module's globals."""
    try:
        return make(bits)
    except Exception as error:
        # The first two come of a finaliser that has broken into the same import.
        if isinstance(error, (ImportError, AttributeError)) or is_finalizing():
            return stand_in(bits)
        raise


def missing_attribute(name: str) -> AttributeError:
    """Return the error for a name that the package lacks, with advice if it is a flag of `re`."""
    advice = "".join(f"; {_advise(flag)}" for flag, names in _NAMES_IN_RE.items() if name in names)
    return AttributeError(f"module 'posixre' has no attribute {name!r}{advice}")
