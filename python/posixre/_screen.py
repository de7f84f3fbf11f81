"""For the command line: text that is safe on a terminal, and marks that line up under it."""

import os
import shutil
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TextIO

from posixre._errors import columns, is_visible

Span = tuple[int, int]

BOLD, RED, GREEN, YELLOW, CYAN = "1", "31", "32", "33", "36"

_PLAIN_WIDTH = 80  # off a terminal
_LEAST_WIDTH = 40
_GAP = "..."


class Cell(NamedTuple):
    """A character as it is shown, or the gap that stands for several."""

    position: int
    shown: str


class Screen:
    """What one stream can show."""

    def __init__(self, stream: TextIO) -> None:
        terminal = stream.isatty()
        self.encoding = stream.encoding or "utf-8"
        self.width = shutil.get_terminal_size().columns if terminal else _PLAIN_WIDTH
        self.width = max(self.width, _LEAST_WIDTH)
        refused = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        self.has_colour = terminal and not refused

    def paint(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self.has_colour and text else text

    def escape(self, text: str) -> str:
        """Spell out each character that is invisible, or that the stream cannot encode."""
        return "".join(
            letter
            if is_visible(letter) and letter.encode(self.encoding, "ignore")
            else _spelled(letter)
            for letter in text
        )

    def wrap(self, lead: str, text: str, indent: int, colour: str = BOLD) -> list[str]:
        """Lay out a paragraph, whose first words are in colour."""
        lines = textwrap.wrap(
            lead + self.escape(text),
            self.width,
            subsequent_indent=" " * indent,
            break_on_hyphens=False,
        )
        return [self.paint(lines[0][: len(lead)], colour) + lines[0][len(lead) :], *lines[1:]]

    def lay_out(
        self, text: str, edges: Sequence[int], room: int, doubles_backslashes: bool = False
    ) -> list[list[Cell]]:
        """Return the text as rows of `room` columns: one, if it can be shortened to that.

        What lies farthest from the `edges` of marks is left out. The last cell is the text's end.
        """
        context = room
        while True:
            cells = list(self._cells(text, sorted(edges) or [0], context))
            if doubles_backslashes:
                cells = [Cell(place, r"\\" if shown == "\\" else shown) for place, shown in cells]
            if context == 1 or sum(columns(cell.shown) for cell in cells) < room:
                break
            context = context * 3 // 4
        rows: list[list[Cell]] = [[]]
        used = 0
        for cell in cells:
            used += columns(cell.shown)
            if used >= room:
                rows.append([])
                used = columns(cell.shown)
            rows[-1].append(cell)
        rows[-1].append(Cell(len(text), ""))
        return rows

    def _cells(self, text: str, edges: Sequence[int], context: int) -> Iterator[Cell]:
        done = 0
        for edge in edges:
            start = edge - context
            if start > done + len(_GAP):
                yield Cell(done, _GAP)
            else:
                start = done
            done = min(edge + context, len(text))
            for position in range(start, done):
                shown = self.escape(text[position])
                # A combining mark that is parted from its letter needs columns of its own.
                if not columns(shown) and (position in edges or position == start):
                    shown = _spelled(shown)
                yield Cell(position, shown)
        if done < len(text):
            yield Cell(done, _GAP)


def _spelled(letter: str) -> str:
    """Python's escape for a character; for a byte that is not valid text, that byte's."""
    return f"\\x{ord(letter) & 0xFF:02x}" if "\udc80" <= letter <= "\udcff" else ascii(letter)[1:-1]


def marks(row: Sequence[Cell], spans: Sequence[Span]) -> str:
    """Return carets under the spans. An empty one has a bar, under the character after it."""
    parts = []
    for position, shown in row:
        inside = any(start <= position < end for start, end in spans)
        bar = "|" * ((position, position) in spans)
        parts.append(bar.ljust(columns(shown), "^" if inside else " "))
    return "".join(parts).rstrip()
