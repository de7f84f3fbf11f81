"""Write posixre.c to standard output, with each private file in the place that includes it."""

import re
from collections.abc import Iterator
from pathlib import Path

CORE = Path(__file__).parent
INCLUDE = re.compile(r'#include "(.+)"')


def expand(path: Path, seen: set[Path]) -> Iterator[str]:
    for line in path.read_text(encoding="utf-8").splitlines():
        named = INCLUDE.fullmatch(line)
        if not named or not (target := CORE / named[1]).exists():
            yield line  # the public headers, which are in include/, stay files of their own
        elif target not in seen or target.suffix == ".inc":
            seen.add(target)
            yield f"\n/* ==== {named[1]} ==== */\n"
            yield from expand(target, seen)


def main() -> None:
    licence = (CORE.parent / "LICENSE").read_text(encoding="utf-8")
    print("/* Generated from posixre's sources. Do not edit.\n *")
    print(*(f" * {line}".rstrip() for line in licence.splitlines()), " */", sep="\n")
    print(*expand(CORE / "posixre.c", set()), sep="\n")


if __name__ == "__main__":
    main()
