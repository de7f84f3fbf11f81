"""For the command line: the parts of its report on a pattern, each as lines to print."""

import difflib
import itertools
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from posixre._errors import LimitError, PatternError, columns
from posixre._native import Pattern
from posixre._screen import BOLD, CYAN, GREEN, RED, YELLOW, Screen, Span, marks

# What a dialect makes of the source.
Reading = Pattern[Any] | PatternError

_Key = TypeVar("_Key", bound=Hashable)

_MARGIN = 7  # the columns before an outline's words, which hold the offset
_OFFSET = re.compile(r"^(?: {0,4}\d+| {5})")
_INDENT = re.compile(r"(?: {0,4}\d+| +-)? *")
_MOST_DIFFERENCES = 6
_MOST_GROUPS = 20
_MOST_WARNINGS = 10


def _as_text(source: str | bytes) -> str:
    """One character for each position."""
    return source if isinstance(source, str) else source.decode("ascii", "surrogateescape")


def _grouped(
    readings: Mapping[str, Reading], key: Callable[[Reading], _Key]
) -> dict[_Key, list[str]]:
    groups: dict[_Key, list[str]] = {}
    for dialect, reading in readings.items():
        groups.setdefault(key(reading), []).append(dialect)
    return groups


def _pointed(screen: Screen, source: str | bytes, places: Sequence[int]) -> Iterator[str]:
    text = _as_text(source)
    spans = [(place, place + 1) if place < len(text) else (place, place) for place in places]
    for row in screen.lay_out(text, places, screen.width - _MARGIN):
        yield " " * _MARGIN + "".join(cell.shown for cell in row)
        yield " " * _MARGIN + screen.paint(marks(row, spans), RED)


def _without_old_advice(message: str, earlier: Sequence[str]) -> str:
    """A message is a fault, a semicolon and advice, which is worth reading once."""
    fault, _, advice = message.partition("; ")
    return fault if advice and any(text.endswith(advice) for text in earlier) else message


def describe_error(screen: Screen, error: PatternError) -> Iterator[str]:
    place = "" if error.pos is None else f" at position {error.pos}"
    yield from screen.wrap(f"posixre: {error.code}{place}: ", error.msg, 2, RED)
    if error.pattern is not None and error.pos is not None:
        yield from _pointed(screen, error.pattern, [error.pos])


def describe_pattern(screen: Screen, pattern: Pattern[Any]) -> Iterator[str]:
    for line in pattern.explain().splitlines():
        indent = _INDENT.findall(line)[0]
        if indent:
            yield from screen.wrap(indent, line.removeprefix(indent), len(indent) + 2, CYAN)
        else:
            yield from (screen.paint(part, BOLD) for part in screen.wrap("", line, 2))


def describe_warnings(screen: Screen, pattern: Pattern[Any]) -> Iterator[str]:
    warnings = pattern.warnings
    shown = [text.removeprefix("at position ").split(": ", 1) for text in warnings[:_MOST_WARNINGS]]
    hidden = len(warnings) - len(shown)
    if shown:
        yield screen.paint("Warnings:", BOLD)
        yield from _pointed(screen, pattern.pattern, [int(place) for place, _ in shown])
    for index, (place, message) in enumerate(shown):
        message = _without_old_advice(message, warnings[:index])
        yield from screen.wrap(f"{place:>5}  ", message, _MARGIN, YELLOW)
    if hidden > 0:
        yield f"{'':{_MARGIN}}... and {hidden} more"


def _outline(reading: Reading) -> list[str]:
    """The lines of the explanation that say how the source was read; none, if it was refused."""
    lines = [] if isinstance(reading, PatternError) else reading.explain().splitlines()[1:]
    return list(itertools.takewhile(lambda line: not line.startswith("Searched"), lines))


def _differences(own: Sequence[str], other: Sequence[str]) -> tuple[str, ...]:
    """The other outline's lines where the two part, or what it lacks there."""
    if [_OFFSET.sub("", line) for line in own] == [_OFFSET.sub("", line) for line in other]:
        return ()
    found: list[str] = []
    edits = difflib.SequenceMatcher(None, own, other, autojunk=False).get_opcodes()
    for action, own_start, own_end, start, end in edits:
        if action == "delete":
            found += (f"{line} (left out)" for line in own[own_start:own_end])
        elif action != "equal":
            found += other[start:end]
    return tuple(found)


def describe_others(
    screen: Screen, own: Reading, dialects: Mapping[str, Reading], syntax: Mapping[str, Reading]
) -> Iterator[str]:
    yield screen.paint("In the other dialects:", BOLD)
    yield from _compared(screen, own, dialects, "--dialect {}")
    if syntax:
        yield screen.paint("In the other syntax:", BOLD)
        yield from _compared(screen, own, syntax, "it as {}")


def _compared(
    screen: Screen, own: Reading, others: Mapping[str, Reading], way_to_see: str
) -> Iterator[str]:
    outline = _outline(own)
    said = [own.msg] if isinstance(own, PatternError) else own.warnings[:_MOST_WARNINGS]
    is_cut = bool(outline) and outline[-1].endswith("not shown")

    def verdict(reading: Reading) -> str | tuple[str, ...]:
        if not isinstance(reading, PatternError):
            return _differences(outline, _outline(reading))
        if str(reading) == str(own):
            return "refused for the same reason"
        message = _without_old_advice(reading.msg, said)
        return f"refused at position {reading.pos} ({reading.code}): {message}"

    groups = _grouped(others, verdict)
    told: list[tuple[str, tuple[str, ...]]] = []
    for found in sorted(groups, key=lambda found: (isinstance(found, str), len(found))):
        lead = f"  {', '.join(groups[found])}: "
        if isinstance(found, str):
            yield from screen.wrap(lead, found, _MARGIN, RED)
            continue
        if not found:
            yield from screen.wrap(lead, "the same" + ", as far as is shown" * is_cut, 4, GREEN)
            continue
        words, lines = "different" if outline else "accepted", found
        for dialect, earlier in told:
            if set(earlier) < set(found):
                words = f"different, as in {dialect} and also"
                lines = tuple(line for line in found if line not in earlier)
        told.append((groups[found][0], found))
        yield from screen.wrap(lead, words + ":", 4, YELLOW)
        for line in lines[:_MOST_DIFFERENCES]:
            yield from screen.wrap(line[:_MARGIN], line[_MARGIN:], _MARGIN + 2, CYAN)
        if len(lines) > _MOST_DIFFERENCES:
            yield f"{'':{_MARGIN}}... and more; see {way_to_see.format(groups[found][0])}"


def _marked(screen: Screen, text: str, spans: Sequence[Span]) -> Iterator[str]:
    """The text, and under it a line for the match and for each group."""
    names = ["match", *(f"group {number}" for number in range(1, len(spans)))]
    margin = len(names[-1]) + 4
    notes = [f"{start}-{end}" if start < end else f"empty, at {end}" for start, end in spans]
    room = screen.width - margin - max(map(len, notes), default=0) - 2
    edges = [edge for span in spans for edge in span if edge >= 0]
    rows = screen.lay_out(text, edges, max(room, 12), doubles_backslashes=True)
    for row in rows:
        shown = "".join(cell.shown for cell in row)
        yield f"{'  text':{margin}}{shown}".rstrip()
        for number, span in enumerate(spans):
            name = f"  {names[number]}".ljust(margin)
            if carets := marks(row, [span]):
                padding = " " * (columns(shown) + 2 - len(carets))
                yield (
                    name + screen.paint(carets, CYAN if number else GREEN) + padding + notes[number]
                )
            elif span[0] < 0 and row is rows[-1]:
                yield name + "took no part"


def _outcome(reading: Reading, subject: Any) -> str | None:
    if isinstance(reading, PatternError):
        return None
    try:
        found = reading.search(subject)
    except LimitError:
        return "out of steps"
    return f"a match at {found.start()}-{found.end()}" if found else "no match"


def describe_text(
    screen: Screen,
    number: int,
    subject: str | bytes,
    spans: Sequence[Span],
    others: Mapping[str, Reading],
) -> Iterator[str]:
    own = "a match at {}-{}".format(*spans[0]) if spans else "no match"
    elsewhere = "".join(
        f"; in {', '.join(dialects)}, {outcome}"
        for outcome, dialects in _grouped(others, lambda other: _outcome(other, subject)).items()
        if outcome not in (own, None)
    )
    yield from screen.wrap(
        f"Text {number}: {own}", elsewhere, 2, f"{BOLD};{GREEN if spans else RED}"
    )
    yield from _marked(screen, _as_text(subject), spans[: _MOST_GROUPS + 1])
    if len(spans) > _MOST_GROUPS + 1:
        yield f"  ... and {len(spans) - _MOST_GROUPS - 1} more groups"
