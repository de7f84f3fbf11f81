"""From a list or a rule file to a PatternSet: checking, warning and pickling."""

from __future__ import annotations

import functools
import io
import os

from posixre import _hints as hints
from posixre import _native
from posixre._compiler import Recipe, checked_recipe, plain_source, resolve_locale
from posixre._errors import PatternError, PortabilityWarning, describe_remark, warn
from posixre._files import open_path
from posixre._hints import overload
from posixre._native import Pattern, PatternSet

PICKLE_FORMAT = 2  # format 1 lacks the last option, the timeout

_SHOWN = 5  # members in a repr


class SetRecipe:
    """All that a set is compiled from, and the sequence of its members as Patterns.

    The core keeps no Pattern, so each is compiled here when it is first asked for.
    """

    def __init__(
        self,
        is_text: bool | None,
        sources: tuple[str | bytes, ...],
        shared: Recipe,
        given: dict[int, Pattern[hints.Any]],
    ) -> None:
        self.is_text = is_text  # None if there is no member to tell by
        self.sources = sources
        self.shared = shared  # the options of each member that was given as a source
        self.given = given  # the other members
        self.compiled = dict(given)
        self.doubtful: list[int] = []  # the sources that have warnings, once the set is built

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, index: int) -> Pattern[hints.Any]:
        return self.compiled.get(index) or self.compiled.setdefault(
            index, self.of_source(index).compile()[0]
        )

    def of_source(self, index: int) -> Recipe:
        return self.shared._replace(source=self.sources[index])

    @functools.cached_property
    def patterns(self) -> tuple[Pattern[hints.Any], ...]:
        return tuple(self[index] for index in range(len(self)))

    @property
    def timeout(self) -> float | None:
        """The shortest of its own and its members'."""
        # No generator: CPython 3.12 crashes later if it fails to allocate one's function.
        timeouts = self.shared.timeout, *[_options(it)[-1] for it in self.given.values()]
        return min(filter(None, timeouts), default=None)

    @property
    def warnings(self) -> list[str]:
        indices = sorted([*self.doubtful, *self.given])
        return [f"{_by_index(index)}, {it}" for index in indices for it in self[index].warnings]

    @functools.cached_property
    def identity(self) -> tuple[object, ...]:
        """Sets are equal if their members are, however those were given."""
        options = [_options(self.shared)] * max(len(self), 1)  # an empty set still cuts lines
        for index, pattern in self.given.items():
            options[index] = _options(pattern)
        return self.is_text, self.sources, tuple(options)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SetRecipe) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    def describe(self) -> str:
        shown = [
            repr(self.given[index]) if index in self.given else repr(source)[:200]
            for index, source in enumerate(self.sources[:_SHOWN])
        ]
        shown += [f"... {len(self) - _SHOWN} more"] * (len(self) > _SHOWN)
        arguments = [f"[{', '.join(shown)}]", *self.shared.arguments()]
        return f"posixre.compile_set({', '.join(arguments)})"

    def reduce(self) -> tuple[hints.Any, ...]:
        own = tuple((index, _options(pattern)) for index, pattern in self.given.items())
        return restore, (PICKLE_FORMAT, self.is_text, self.sources, _options(self.shared), own)

    def build(self, place: hints.Callable[[int], str]) -> PatternSet[hints.Any]:
        capsule = _native.begin_set(*self.shared.core_options())
        for index, source in enumerate(self.sources):
            try:
                if _native.add_member(capsule, self.given.get(index, source)):
                    self.doubtful.append(index)
            except PatternError as error:
                error.args = (f"{place(index)}: {error}",)
                raise
        return _native.finish_set(capsule, self, self.is_text)


def _options(owner: Recipe | Pattern[hints.Any]) -> tuple[hints.Any, ...]:
    """Return the flags, dialect, locale and limits, as a pattern's pickle has them."""
    reduced = owner.reduce() if isinstance(owner, Recipe) else owner.__reduce__()
    return tuple(reduced[1][2:])


def _by_index(index: int) -> str:
    return f"the pattern at index {index}"


def restore(version: int, *arguments: hints.Any) -> PatternSet[hints.Any]:
    """Unpickle a set. Pickles name this function, so it must stay where it is."""
    if version > PICKLE_FORMAT:
        raise ValueError(f"the set was pickled by a newer posixre, in format {version}")
    return _load(*arguments)


@functools.lru_cache(maxsize=8)
def _load(
    is_text: bool | None,
    sources: tuple[str | bytes, ...],
    shared: tuple[hints.Any, ...],
    own: tuple[tuple[int, tuple[hints.Any, ...]], ...],
) -> PatternSet[hints.Any]:
    """Cached, since a worker is sent the same set with each of its tasks."""
    given = {index: checked_recipe(sources[index], *each).compile()[0] for index, each in own}
    options = checked_recipe(b"" if is_text is False else "", *shared)
    return SetRecipe(is_text, sources, options, given).build(_by_index)


def purge() -> None:
    _load.cache_clear()


def _build_and_warn(recipe: SetRecipe, place: hints.Callable[[int], str]) -> PatternSet[hints.Any]:
    """Return the set for a public function, at whose caller any warnings are aimed."""
    result = recipe.build(place)
    for index in recipe.doubtful:
        for remark in recipe.of_source(index).compile()[1]:
            text = f"{place(index)}: {describe_remark(recipe.sources[index], *remark)}"
            warn(text, PortabilityWarning, stacklevel=3)
    return result


def _sort_members(
    members: hints.Any,
) -> tuple[tuple[str | bytes, ...], dict[int, Pattern[hints.Any]]]:
    """Return every member's source, and by their indices those that are compiled."""
    if isinstance(members, (str, bytes, bytearray, Pattern)):
        raise TypeError("expected a list of patterns, got a single one; put it in a list")
    if isinstance(members, (io.IOBase, os.PathLike)):
        raise TypeError("expected a list of patterns, got a file; pass its path to load_set")
    sources: list[str | bytes] = []
    given = {}
    for index, member in enumerate(members):
        if type(member) is str or type(member) is bytes:
            source = member
        elif isinstance(member, Pattern):
            given[index], source = member, member.pattern
        elif isinstance(member, (str, bytes)):
            source = plain_source(member)
        else:
            kind = f"{type(member).__module__}.{type(member).__name__}".removeprefix("builtins.")
            raise TypeError(
                f"{_by_index(index)} must be a str, bytes or posixre.Pattern, not {kind}"
            )
        sources.append(source)
        if type(source) is not type(sources[0]):
            raise TypeError(
                f"{_by_index(index)} is {type(source).__name__} and the first is "
                f"{type(sources[0]).__name__}; all of a set must have one kind"
            )
    return tuple(sources), given


def compile_set(
    patterns: hints.Iterable[hints.AnyStr | Pattern[hints.AnyStr]],
    flags: int = 0,
    *,
    dialect: str = "posix",
    locale: str | None = None,
    size_limit: int | None = None,
    step_limit: int | None = None,
    timeout: float | None = None,
) -> PatternSet[hints.AnyStr]:
    """Compile many patterns, to be searched at once. An error names the index of the one at fault.

    The flags and options are `compile`'s, and are for the members that are sources. A compiled
    Pattern keeps its own. All have one kind and one locale, by default that of the compiled ones.
    """
    sources, given = _sort_members(patterns)
    is_text = isinstance(sources[0], str) if sources else None
    if locale is None and given:
        locale = given[min(given)].locale
    empty = b"" if is_text is False else ""
    shared = checked_recipe(
        empty, flags, dialect, resolve_locale(locale), size_limit, step_limit, timeout
    )
    return _build_and_warn(SetRecipe(is_text, sources, shared, given), _by_index)


def _warn_if_not_utf8(sources: hints.Iterable[str], place: hints.Callable[[int], str]) -> None:
    """Such a rule matches only the same bytes, and not the letter that its author saw."""
    for index, source in enumerate(sources):
        if not source.isascii() and any("\udc80" <= letter <= "\udcff" for letter in source):
            advice = "save the file as UTF-8, or pass binary=True if its bytes are meant"
            text = f"{place(index)}: the rule is not valid UTF-8; {advice}"
            warn(text, PortabilityWarning, stacklevel=3)
            return


@overload
def load_set(
    path: hints.Path,
    flags: int = 0,
    *,
    comments: bool = False,
    binary: hints.Literal[False] = False,
    dialect: str = "posix",
    locale: str | None = None,
    size_limit: int | None = None,
    step_limit: int | None = None,
    timeout: float | None = None,
) -> PatternSet[str]: ...
@overload
def load_set(
    path: hints.Path,
    flags: int = 0,
    *,
    comments: bool = False,
    binary: hints.Literal[True],
    dialect: str = "posix",
    locale: str | None = None,
    size_limit: int | None = None,
    step_limit: int | None = None,
    timeout: float | None = None,
) -> PatternSet[bytes]: ...
@overload
def load_set(
    path: hints.Path,
    flags: int = 0,
    *,
    comments: bool = False,
    binary: bool,
    dialect: str = "posix",
    locale: str | None = None,
    size_limit: int | None = None,
    step_limit: int | None = None,
    timeout: float | None = None,
) -> PatternSet[hints.Any]: ...
def load_set(
    path: hints.Path,
    flags: int = 0,
    *,
    comments: bool = False,
    binary: bool = False,
    dialect: str = "posix",
    locale: str | None = None,
    size_limit: int | None = None,
    step_limit: int | None = None,
    timeout: float | None = None,
) -> PatternSet[hints.Any]:
    """Compile a set from a file with a pattern on each line. An error names the file and the line.

    Lines of only spaces and tabs are passed over and, with `comments`, those that start with #.
    With `binary` the patterns are bytes. The flags and other options are `compile`'s.
    """
    empty, spaces, comment = (b"", b" \t", b"#") if binary else ("", " \t", "#")
    shared = checked_recipe(
        empty, flags, dialect, resolve_locale(locale), size_limit, step_limit, timeout
    )
    numbers, sources = [], []
    for number, line in _native.saved_lines(open_path(os.fspath(path)), not binary):
        if line.strip(spaces) and not (comments and line.startswith(comment)):
            numbers.append(number)
            sources.append(line)

    def place(index: int) -> str:
        return f"{os.fsdecode(path)}, line {numbers[index]}"

    if not binary:
        _warn_if_not_utf8(sources, place)
    return _build_and_warn(SetRecipe(not binary, tuple(sources), shared, {}), place)
