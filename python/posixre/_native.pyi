import sys
from collections.abc import Callable, Iterator, Mapping
from os import PathLike
from types import GenericAlias
from typing import Any, AnyStr, Generic, Literal, TypeAlias, TypeVar, final, overload

from _typeshed import ReadableBuffer, SupportsRead, SupportsWrite
from typing_extensions import Self

from posixre._flag_type import RegexFlag

_Default = TypeVar("_Default")
_Path: TypeAlias = PathLike[str] | PathLike[bytes]
_TextSource: TypeAlias = str | SupportsRead[str] | _Path
_BytesSource: TypeAlias = ReadableBuffer | SupportsRead[bytes | None] | _Path

VERSION: str
BRE: int
IGNORECASE: int
NEWLINE: int
CRLF: int
LITERAL: int
LINES: int
WORD: int
WHOLE_LINE: int
MINIMAL: int
MULTILINE: int
DOTALL: int
VERBOSE: int
ASCII: int

def compile(
    source: str | bytes,
    recipe: object,
    flags: int,
    dialect: int,
    locale: object,
    size_limit: int,
    step_limit: int,
) -> tuple[Pattern[Any], list[tuple[str, int]]]: ...
def begin_recall(otherwise: object) -> tuple[dict[Any, Any], ...]: ...
def recall(source: AnyStr | Pattern[AnyStr], flags: int, options: object) -> Pattern[AnyStr]: ...
def begin_set(
    flags: int, dialect: int, locale: object, size_limit: int, step_limit: int
) -> object: ...
def add_member(capsule: object, member: str | bytes | Pattern[Any]) -> bool: ...
def finish_set(capsule: object, recipe: object, is_text: bool | None) -> PatternSet[Any]: ...
def saved_lines(opened: tuple[Iterator[bytes], str], is_text: bool) -> LineIterator[Any]: ...
def rewrite(
    pattern: object,
    repl: object,
    source: object,
    write: Callable[[Any], object],
    keeps_form: bool,
    skip: int,
    limit: int,
) -> int: ...
def open_locale(name: str) -> tuple[object, str]: ...
def locale_variables() -> tuple[bytes | None, ...]: ...
def aligned_view(buffer: bytearray, alignment: int) -> memoryview: ...
def escape(text: AnyStr, flags: int) -> AnyStr: ...
def escape_replacement(text: AnyStr) -> AnyStr: ...
def dialect_name(dialect: int) -> str: ...

@final
class Pattern(Generic[AnyStr]):
    @property
    def pattern(self) -> AnyStr: ...
    @property
    def flags(self) -> RegexFlag: ...
    @property
    def dialect(self) -> str: ...
    @property
    def locale(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def groups(self) -> int: ...
    @property
    def groupindex(self) -> Mapping[str, int]: ...
    @overload
    def search(
        self: Pattern[str],
        string: str,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Match[str] | None: ...
    @overload
    def search(
        self: Pattern[bytes],
        string: ReadableBuffer,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Match[bytes] | None: ...
    @overload
    def match(
        self: Pattern[str],
        string: str,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Match[str] | None: ...
    @overload
    def match(
        self: Pattern[bytes],
        string: ReadableBuffer,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Match[bytes] | None: ...
    prefixmatch = match
    @overload
    def fullmatch(
        self: Pattern[str],
        string: str,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Match[str] | None: ...
    @overload
    def fullmatch(
        self: Pattern[bytes],
        string: ReadableBuffer,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Match[bytes] | None: ...
    @overload
    def findall(
        self: Pattern[str],
        string: str,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> list[Any]: ...
    @overload
    def findall(
        self: Pattern[bytes],
        string: ReadableBuffer,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> list[Any]: ...
    @overload
    def finditer(
        self: Pattern[str],
        string: _TextSource,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Iterator[Match[str]]: ...
    @overload
    def finditer(
        self: Pattern[bytes],
        string: _BytesSource,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Iterator[Match[bytes]]: ...
    @overload
    def count(
        self: Pattern[str],
        string: _TextSource,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> int: ...
    @overload
    def count(
        self: Pattern[bytes],
        string: _BytesSource,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> int: ...
    @overload
    def gsub(
        self: Pattern[str],
        repl: str | Callable[[Match[str]], str],
        string: str,
        count: int = 0,
        *,
        skip: int = 0,
    ) -> str: ...
    @overload
    def gsub(
        self: Pattern[bytes],
        repl: ReadableBuffer | Callable[[Match[bytes]], ReadableBuffer],
        string: ReadableBuffer,
        count: int = 0,
        *,
        skip: int = 0,
    ) -> bytes: ...
    @overload
    def sub(
        self: Pattern[str],
        repl: str | Callable[[Match[str]], str],
        string: str,
        count: int = 0,
    ) -> str: ...
    @overload
    def sub(
        self: Pattern[bytes],
        repl: ReadableBuffer | Callable[[Match[bytes]], ReadableBuffer],
        string: ReadableBuffer,
        count: int = 0,
    ) -> bytes: ...
    @overload
    def subn(
        self: Pattern[str],
        repl: str | Callable[[Match[str]], str],
        string: str,
        count: int = 0,
    ) -> tuple[str, int]: ...
    @overload
    def subn(
        self: Pattern[bytes],
        repl: ReadableBuffer | Callable[[Match[bytes]], ReadableBuffer],
        string: ReadableBuffer,
        count: int = 0,
    ) -> tuple[bytes, int]: ...
    @overload
    def split(
        self: Pattern[str], string: str, maxsplit: int = 0, *, groups: bool = True
    ) -> list[str | Any]: ...
    @overload
    def split(
        self: Pattern[bytes], string: ReadableBuffer, maxsplit: int = 0, *, groups: bool = True
    ) -> list[bytes | Any]: ...
    @overload
    def splititer(
        self: Pattern[str], source: _TextSource, maxsplit: int = 0, *, groups: bool = True
    ) -> Iterator[str | Any]: ...
    @overload
    def splititer(
        self: Pattern[bytes], source: _BytesSource, maxsplit: int = 0, *, groups: bool = True
    ) -> Iterator[bytes | Any]: ...
    @overload
    def rewrite(
        self: Pattern[str],
        repl: str | Callable[[Match[str]], str],
        source: _TextSource,
        output: SupportsWrite[str] | _Path,
        count: int = 0,
        *,
        skip: int = 0,
    ) -> int: ...
    @overload
    def rewrite(
        self: Pattern[bytes],
        repl: ReadableBuffer | Callable[[Match[bytes]], ReadableBuffer],
        source: _BytesSource,
        output: SupportsWrite[bytes] | _Path,
        count: int = 0,
        *,
        skip: int = 0,
    ) -> int: ...
    @overload
    def grep(
        self: Pattern[str], source: _TextSource, *, invert: bool = False
    ) -> Iterator[tuple[int, str]]: ...
    @overload
    def grep(
        self: Pattern[bytes],
        source: _BytesSource,
        *,
        invert: bool = False,
    ) -> Iterator[tuple[int, bytes]]: ...
    def explain(self) -> str: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def __copy__(self) -> Self: ...
    def __deepcopy__(self, memo: Any, /) -> Self: ...
    def __class_getitem__(cls, item: Any, /) -> GenericAlias: ...

@final
class PatternSet(Generic[AnyStr]):
    @property
    def patterns(self) -> tuple[Pattern[AnyStr], ...]: ...
    @property
    def warnings(self) -> list[str]: ...
    @overload
    def search(
        self: PatternSet[str],
        string: str,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Match[str] | None: ...
    @overload
    def search(
        self: PatternSet[bytes],
        string: ReadableBuffer,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Match[bytes] | None: ...
    match = search
    fullmatch = search
    first = search
    @overload
    def matching(
        self: PatternSet[str],
        string: str,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> list[int]: ...
    @overload
    def matching(
        self: PatternSet[bytes],
        string: ReadableBuffer,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> list[int]: ...
    @overload
    def finditer(
        self: PatternSet[str],
        string: _TextSource,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Iterator[Match[str]]: ...
    @overload
    def finditer(
        self: PatternSet[bytes],
        string: _BytesSource,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> Iterator[Match[bytes]]: ...
    @overload
    def count(
        self: PatternSet[str],
        string: _TextSource,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> int: ...
    @overload
    def count(
        self: PatternSet[bytes],
        string: _BytesSource,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        notbol: bool = False,
        noteol: bool = False,
    ) -> int: ...
    @overload
    def gsub(
        self: PatternSet[str],
        repl: str | list[str] | tuple[str, ...] | Callable[[Match[str]], str],
        string: str,
        count: int = 0,
        *,
        skip: int = 0,
    ) -> str: ...
    @overload
    def gsub(
        self: PatternSet[bytes],
        repl: ReadableBuffer
        | list[bytes]
        | tuple[ReadableBuffer, ...]
        | Callable[[Match[bytes]], ReadableBuffer],
        string: ReadableBuffer,
        count: int = 0,
        *,
        skip: int = 0,
    ) -> bytes: ...
    @overload
    def split(self: PatternSet[str], string: str, maxsplit: int = 0) -> list[str]: ...
    @overload
    def split(
        self: PatternSet[bytes], string: ReadableBuffer, maxsplit: int = 0
    ) -> list[bytes]: ...
    @overload
    def splititer(
        self: PatternSet[str], source: _TextSource, maxsplit: int = 0
    ) -> Iterator[str]: ...
    @overload
    def splititer(
        self: PatternSet[bytes], source: _BytesSource, maxsplit: int = 0
    ) -> Iterator[bytes]: ...
    @overload
    def rewrite(
        self: PatternSet[str],
        repl: str | list[str] | tuple[str, ...] | Callable[[Match[str]], str],
        source: _TextSource,
        output: SupportsWrite[str] | _Path,
        count: int = 0,
        *,
        skip: int = 0,
    ) -> int: ...
    @overload
    def rewrite(
        self: PatternSet[bytes],
        repl: ReadableBuffer
        | list[bytes]
        | tuple[ReadableBuffer, ...]
        | Callable[[Match[bytes]], ReadableBuffer],
        source: _BytesSource,
        output: SupportsWrite[bytes] | _Path,
        count: int = 0,
        *,
        skip: int = 0,
    ) -> int: ...
    @overload
    def grep(
        self: PatternSet[str], source: _TextSource, *, invert: bool = False
    ) -> Iterator[tuple[int, str]]: ...
    @overload
    def grep(
        self: PatternSet[bytes],
        source: _BytesSource,
        *,
        invert: bool = False,
    ) -> Iterator[tuple[int, bytes]]: ...
    def __len__(self) -> int: ...
    def explain(self) -> str: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def __copy__(self) -> Self: ...
    def __deepcopy__(self, memo: Any, /) -> Self: ...
    def __class_getitem__(cls, item: Any, /) -> GenericAlias: ...

@final
class Match(Generic[AnyStr]):
    @property
    def re(self) -> Pattern[AnyStr]: ...
    @property
    def index(self) -> int | None: ...
    @property
    def string(self) -> AnyStr | Any: ...  # None from a stream
    @property
    def pos(self) -> int: ...
    @property
    def endpos(self) -> int: ...
    @property
    def lastindex(self) -> int | None: ...
    @property
    def lastgroup(self) -> str | None: ...
    @property
    def regs(self) -> tuple[tuple[int, int], ...]: ...
    @overload
    def group(self, group: Literal[0] = 0, /) -> AnyStr: ...
    @overload
    def group(self, group: int | str, /) -> AnyStr | Any: ...
    @overload
    def group(
        self, first: int | str, second: int | str, /, *groups: int | str
    ) -> tuple[AnyStr | Any, ...]: ...
    @overload
    def groups(self) -> tuple[AnyStr | Any, ...]: ...
    @overload
    def groups(self, default: _Default) -> tuple[AnyStr | _Default, ...]: ...
    def groupdict(self, default: object = None) -> dict[str, AnyStr | Any]: ...
    def start(self, group: int | str = 0, /) -> int: ...
    def end(self, group: int | str = 0, /) -> int: ...
    def span(self, group: int | str = 0, /) -> tuple[int, int]: ...
    def expand(self, template: AnyStr) -> AnyStr: ...
    @overload
    def __getitem__(self, group: Literal[0], /) -> AnyStr: ...
    @overload
    def __getitem__(self, group: int | str, /) -> AnyStr | Any: ...
    def __copy__(self) -> Self: ...
    def __deepcopy__(self, memo: Any, /) -> Self: ...
    def __class_getitem__(cls, item: Any, /) -> GenericAlias: ...

@final
class MatchIterator(Generic[AnyStr]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> Match[AnyStr]: ...
    def __class_getitem__(cls, item: Any, /) -> GenericAlias: ...

@final
class LineIterator(Generic[AnyStr]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> tuple[int, AnyStr]: ...
    def __class_getitem__(cls, item: Any, /) -> GenericAlias: ...

@final
class StreamIterator(Generic[AnyStr]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> Any: ...
    def __class_getitem__(cls, item: Any, /) -> GenericAlias: ...
