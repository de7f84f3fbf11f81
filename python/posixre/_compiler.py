"""From arguments to a Pattern: checking, caching, warning and pickling."""

from __future__ import annotations

import collections
import functools
import itertools
import operator
import sys

from posixre import _native
from posixre._errors import PortabilityWarning, describe_remark, warn
from posixre._flags import as_flags, core_flags, describe_flags

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, AnyStr, NamedTuple

    from posixre._types import Options

    _Compiled = tuple[_native.Pattern[Any], list[tuple[str, int]]]
    _Shelf = dict[type, dict[object, tuple[tuple[int, object, object], ...]]]

PICKLE_FORMAT = 2  # format 1 lacks the last option, the timeout

DIALECTS = list(itertools.takewhile(bool, map(_native.dialect_name, itertools.count())))

_SHORTCUTS_PER_SOURCE = 4

_OPTIONS = "dialect", "locale", "size_limit", "step_limit", "timeout"

if TYPE_CHECKING:

    class _Fields(NamedTuple):
        is_text: bool  # first, so that a str is never compared with bytes
        source: str | bytes
        bits: int  # of the flags
        dialect: str
        locale: str
        size_limit: int | None
        step_limit: int | None
        timeout: float | None

else:
    _Fields = collections.namedtuple("_Fields", ("is_text", "source", "bits", *_OPTIONS))


class Recipe(_Fields):
    """All that a pattern is compiled from. Patterns compare, hash, print and pickle by it."""

    __slots__ = ()
    _as_flags = staticmethod(as_flags)  # at shutdown, a recipe may outlast this module's globals

    @property
    def flags(self) -> int:
        return self._as_flags(self.bits)

    def arguments(self) -> list[str]:
        """Return those of a call that follow the source, without the defaults."""
        parts = [describe_flags(self.bits)] * bool(self.bits)
        defaults = {"dialect": "posix", "locale": _default_locale(self.source)}
        for name in _OPTIONS:
            if getattr(self, name) != defaults.get(name):
                parts.append(f"{name}={getattr(self, name)!r}")
        return parts

    def describe(self) -> str:
        return f"posixre.compile({', '.join([repr(self.source)[:200], *self.arguments()])})"

    def core_options(self) -> tuple[int, int, object, int, int]:
        return (
            core_flags(self.bits, self.dialect),
            DIALECTS.index(self.dialect),
            _open_locale(self.locale),
            self.size_limit or 0,
            self.step_limit or 0,
        )

    def compile(self) -> _Compiled:
        return _native.compile(self.source, self, *self.core_options())

    def unescaped(self) -> str | bytes | None:
        """Return the source without its backslashes, unless options bear on what a text matches."""
        if self.bits or self.locale != ("unicode" if self.is_text else "C"):
            return None
        if isinstance(self.source, str):
            return self.source.replace("\\", "")
        return self.source.replace(b"\\", b"")

    def reduce(self) -> tuple[Any, ...]:
        return restore, (PICKLE_FORMAT, self.source, self.bits, *self[3:])


def restore(version: int, *arguments: Any) -> _native.Pattern[Any]:
    """Unpickle a pattern. Pickles name this function, so it must stay where it is."""
    if version > PICKLE_FORMAT:
        raise ValueError(f"the pattern was pickled by a newer posixre, in format {version}")
    return _compile(*arguments)[0]


def _default_locale(source: str | bytes) -> str:
    return "unicode" if isinstance(source, str) else "C"


def _checked_limit(name: str, limit: int) -> int:
    if operator.index(limit) <= 0:
        raise ValueError(f"{name} must be positive, or None for the default")
    return min(operator.index(limit), sys.maxsize)


def _checked_timeout(timeout: object) -> float | None:
    if isinstance(timeout, bool) or not hasattr(timeout, "__float__"):
        raise TypeError(f"timeout must be a number of seconds, not {type(timeout).__name__}")
    if not (seconds := float(timeout)) > 0:
        raise ValueError("timeout must be positive, or None for no limit")
    return None if seconds > sys.float_info.max else seconds


def _checked_name(kind: str, name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"{kind} must be a str, not {type(name).__name__}")
    if not name.isprintable():
        raise ValueError(f"{name!r} cannot be the name of a {kind}")
    return str.__str__(name)


@functools.lru_cache(maxsize=16)
def _open_locale(name: str) -> object:
    return _native.open_locale(name)[0]


@functools.lru_cache(maxsize=16)
def _environments_locale(_variables: object) -> str:
    """Cached by the variables' values, since with LOCPATH set glibc leaks at each opening."""
    return _native.open_locale("")[1]


def resolve_locale(name: str | None) -> str | None:
    return _environments_locale(_native.locale_variables()) if name == "" else name


def plain_source(source: str | bytes) -> str | bytes:
    """A subclass could refer back to the pattern, in a cycle that no collector would see."""
    return str.__str__(source) if isinstance(source, str) else bytes(memoryview(source))


def checked_recipe(
    source: str | bytes,
    flags: int,
    dialect: str,
    locale: str | None,
    size_limit: int | None,
    step_limit: int | None,
    timeout: float | None = None,
) -> Recipe:
    if _checked_name("dialect", dialect) not in DIALECTS:
        raise ValueError(f"unknown dialect {dialect!r}; choose from {', '.join(DIALECTS)}")
    core_flags(flags, dialect)
    return Recipe(
        isinstance(source, str),
        plain_source(source),
        int(operator.index(flags)),
        str.__str__(dialect),
        _default_locale(source) if locale is None else _checked_name("locale", locale),
        None if size_limit is None else _checked_limit("size_limit", size_limit),
        None if step_limit is None else _checked_limit("step_limit", step_limit),
        None if timeout is None else _checked_timeout(timeout),
    )


@functools.lru_cache(maxsize=512, typed=True)
def _compile(*arguments: Any) -> _Compiled:
    _clear_shelves()
    return checked_recipe(*arguments).compile()


def _look_up(
    pattern: AnyStr | _native.Pattern[AnyStr],
    flags: int,
    dialect: str = "posix",
    locale: str | None = None,
    size_limit: int | None = None,
    step_limit: int | None = None,
    timeout: float | None = None,
    **unknown: object,
) -> _Compiled:
    if unknown:
        known = ", ".join(_OPTIONS)
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}; the options are {known}")
    limits: tuple[float | None, ...] = size_limit, step_limit, timeout
    if isinstance(pattern, _native.Pattern):
        if flags or (dialect, locale, *limits) != ("posix", None, None, None, None):
            raise ValueError("cannot process flags or options with a compiled pattern")
        return pattern, []
    if not isinstance(pattern, (str, bytes)):
        raise TypeError("first argument must be string or compiled pattern")
    return _compile(pattern, flags, dialect, resolve_locale(locale), *limits)


def _are_settled(options: Options) -> bool:
    """Whether equal options always mean the same, as a limit of 1.0 and the locale "" do not."""
    return all(value is None or (type(value) is str and value) for value in options.values())


def _remember(
    shelf: _Shelf, pattern: object, flags: int, options: Options, compiled: object
) -> None:
    """After a compilation there are no shortcuts, so a pattern that is used once never gets one."""
    if (known := shelf.get(type(pattern))) is not None and _are_settled(options):
        known[pattern] = ((flags, options, compiled), *known.get(pattern, ()))[
            :_SHORTCUTS_PER_SOURCE
        ]


def _obtain_anew(
    shelf: _Shelf, pattern: AnyStr | _native.Pattern[AnyStr], flags: int, options: Options
) -> _native.Pattern[AnyStr]:
    """Return the pattern for a public function, at whose caller any warnings are aimed."""
    if type(pattern) in (str, bytes):
        shelf.setdefault(type(pattern), {})
    compiled, remarks = _look_up(pattern, flags, **options)
    for message, position in remarks:
        text = describe_remark(compiled.pattern, message, position)
        warn(text, PortabilityWarning, stacklevel=3)
    if not remarks:
        _remember(shelf, pattern, flags, options, compiled)
    return compiled


# A quicker way to some of _compile's patterns: by the source's type and the source, the latest few
# flags and options. They are emptied at each compilation, so that they keep no pattern alive, and
# that cache soon sees each one in use.
_shelves = _native.begin_recall(_obtain_anew)
obtain = _native.recall


def _clear_shelves() -> None:
    for shelf in _shelves:
        shelf.clear()


def purge() -> None:
    _compile.cache_clear()
    _clear_shelves()
    _open_locale.cache_clear()
    _environments_locale.cache_clear()
