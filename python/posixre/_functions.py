"""The methods of a Pattern as functions, each with a signature for str and one for bytes."""

from __future__ import annotations

from posixre import _hints as hints
from posixre._compiler import obtain
from posixre._hints import overload
from posixre._native import Match, Pattern


@overload
def search(
    pattern: str | Pattern[str], string: str, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> Match[str] | None: ...
@overload
def search(
    pattern: bytes | Pattern[bytes],
    string: hints.ReadableBuffer,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> Match[bytes] | None: ...
def search(
    pattern: hints.Any, string: hints.Any, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> hints.Any:
    """Return the leftmost-longest match anywhere in the string, or None."""
    return obtain(pattern, flags, options).search(string)


@overload
def match(
    pattern: str | Pattern[str], string: str, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> Match[str] | None: ...
@overload
def match(
    pattern: bytes | Pattern[bytes],
    string: hints.ReadableBuffer,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> Match[bytes] | None: ...
def match(
    pattern: hints.Any, string: hints.Any, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> hints.Any:
    """Return the longest match at the start of the string, or None."""
    return obtain(pattern, flags, options).match(string)


prefixmatch = match


@overload
def fullmatch(
    pattern: str | Pattern[str], string: str, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> Match[str] | None: ...
@overload
def fullmatch(
    pattern: bytes | Pattern[bytes],
    string: hints.ReadableBuffer,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> Match[bytes] | None: ...
def fullmatch(
    pattern: hints.Any, string: hints.Any, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> hints.Any:
    """Return a match of the whole string, or None."""
    return obtain(pattern, flags, options).fullmatch(string)


@overload
def findall(
    pattern: str | Pattern[str], string: str, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> list[hints.Any]: ...
@overload
def findall(
    pattern: bytes | Pattern[bytes],
    string: hints.ReadableBuffer,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> list[hints.Any]: ...
def findall(
    pattern: hints.Any, string: hints.Any, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> hints.Any:
    """List the matches: as text if there is no group, else as the group or a tuple of them."""
    return obtain(pattern, flags, options).findall(string)


@overload
def finditer(
    pattern: str | Pattern[str],
    string: hints.TextSource,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> hints.Iterator[Match[str]]: ...
@overload
def finditer(
    pattern: bytes | Pattern[bytes],
    string: hints.BytesSource,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> hints.Iterator[Match[bytes]]: ...
def finditer(
    pattern: hints.Any, string: hints.Any, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> hints.Any:
    """Iterate over the matches."""
    return obtain(pattern, flags, options).finditer(string)


@overload
def count(
    pattern: str | Pattern[str],
    string: hints.TextSource,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> int: ...
@overload
def count(
    pattern: bytes | Pattern[bytes],
    string: hints.BytesSource,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> int: ...
def count(
    pattern: hints.Any, string: hints.Any, flags: int = 0, **options: hints.Unpack[hints.Options]
) -> hints.Any:
    """Count the matches that `gsub` would replace."""
    return obtain(pattern, flags, options).count(string)


@overload
def gsub(
    pattern: str | Pattern[str],
    repl: str | hints.Callable[[Match[str]], str],
    string: str,
    count: int = 0,
    flags: int = 0,
    *,
    skip: int = 0,
    **options: hints.Unpack[hints.Options],
) -> str: ...
@overload
def gsub(
    pattern: bytes | Pattern[bytes],
    repl: hints.ReadableBuffer | hints.Callable[[Match[bytes]], hints.ReadableBuffer],
    string: hints.ReadableBuffer,
    count: int = 0,
    flags: int = 0,
    *,
    skip: int = 0,
    **options: hints.Unpack[hints.Options],
) -> bytes: ...
def gsub(
    pattern: hints.Any,
    repl: hints.Any,
    string: hints.Any,
    count: int = 0,
    flags: int = 0,
    *,
    skip: int = 0,
    **options: hints.Unpack[hints.Options],
) -> hints.Any:
    """Replace the matches as sed does: in a template, & is the match. See `Pattern.gsub`."""
    if skip == 0:  # a call without keywords is quicker
        return obtain(pattern, flags, options).gsub(repl, string, count)
    return obtain(pattern, flags, options).gsub(repl, string, count, skip=skip)


@overload
def sub(
    pattern: str | Pattern[str],
    repl: str | hints.Callable[[Match[str]], str],
    string: str,
    count: int = 0,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> str: ...
@overload
def sub(
    pattern: bytes | Pattern[bytes],
    repl: hints.ReadableBuffer | hints.Callable[[Match[bytes]], hints.ReadableBuffer],
    string: hints.ReadableBuffer,
    count: int = 0,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> bytes: ...
def sub(
    pattern: hints.Any,
    repl: hints.Any,
    string: hints.Any,
    count: int = 0,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> hints.Any:
    """Replace the matches as `re.sub` does."""
    return obtain(pattern, flags, options).sub(repl, string, count)


@overload
def subn(
    pattern: str | Pattern[str],
    repl: str | hints.Callable[[Match[str]], str],
    string: str,
    count: int = 0,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> tuple[str, int]: ...
@overload
def subn(
    pattern: bytes | Pattern[bytes],
    repl: hints.ReadableBuffer | hints.Callable[[Match[bytes]], hints.ReadableBuffer],
    string: hints.ReadableBuffer,
    count: int = 0,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> tuple[bytes, int]: ...
def subn(
    pattern: hints.Any,
    repl: hints.Any,
    string: hints.Any,
    count: int = 0,
    flags: int = 0,
    **options: hints.Unpack[hints.Options],
) -> hints.Any:
    """As `sub`, but return the new string and the number of replacements."""
    return obtain(pattern, flags, options).subn(repl, string, count)


@overload
def split(
    pattern: str | Pattern[str],
    string: str,
    maxsplit: int = 0,
    flags: int = 0,
    *,
    groups: bool = True,
    **options: hints.Unpack[hints.Options],
) -> list[str | hints.Any]: ...
@overload
def split(
    pattern: bytes | Pattern[bytes],
    string: hints.ReadableBuffer,
    maxsplit: int = 0,
    flags: int = 0,
    *,
    groups: bool = True,
    **options: hints.Unpack[hints.Options],
) -> list[bytes | hints.Any]: ...
def split(
    pattern: hints.Any,
    string: hints.Any,
    maxsplit: int = 0,
    flags: int = 0,
    *,
    groups: bool = True,
    **options: hints.Unpack[hints.Options],
) -> hints.Any:
    """Split the string at the matches, listing each one's groups too unless `groups` is false."""
    if groups is True:  # a call without keywords is quicker
        return obtain(pattern, flags, options).split(string, maxsplit)
    return obtain(pattern, flags, options).split(string, maxsplit, groups=groups)
