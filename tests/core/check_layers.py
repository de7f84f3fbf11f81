"""Checks that the core's files depend on one another in one direction only.

The argument is a folder of the core's objects, whose symbols show who calls whom.
"""

import graphlib
import re
import subprocess
import sys
from pathlib import Path

CORE = Path(__file__).parents[2] / "core"
LAYERS = [
    "include",
    "base",
    "text",
    "syntax",
    "analysis",
    "vector",
    "engines",
    "strategy",
    "api",
    "lines",
    "streams",
    "sets",
    "explain",
]


def symbols(path, kind):
    listing = subprocess.check_output(["nm", "--extern-only", kind, path], text=True)
    return {line.split()[-1] for line in listing.splitlines()}


def dependencies(objects):
    """Maps each file to those that it includes or calls."""
    files = [
        path.relative_to(CORE)
        for path in CORE.glob("*/**/*")
        if path.suffix in (".c", ".h", ".inc")
    ]
    compiled = {name: objects / name.with_suffix(".o") for name in files if name.suffix == ".c"}
    homes = {
        symbol: name
        for name, path in compiled.items()
        for symbol in symbols(path, "--defined-only")
    }
    graph = {}
    for name in files:
        included = map(Path, re.findall('#include "(.+)"', (CORE / name).read_text("utf-8")))
        used = symbols(compiled[name], "--undefined-only") if name in compiled else ()
        graph[name] = {each for each in included if each in files}
        graph[name] |= {homes[symbol] for symbol in used if symbol in homes}
    return graph


def faults(graph):
    for name, needs in graph.items():
        for other in needs:
            if LAYERS.index(other.parts[0]) > LAYERS.index(name.parts[0]):
                yield f"{name} depends on {other}, which is in a higher layer"
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "a circle: " + " <- ".join(map(str, error.args[1]))
    whole = (CORE / "posixre.c").read_text("utf-8")
    for name in graph:
        if name.suffix == ".c" and f'"{name}"' not in whole:
            yield f"posixre.c does not include {name}"


if __name__ == "__main__":
    found = list(faults(dependencies(Path(sys.argv[1]))))
    print(*found, f"layers: {int(not found)} passed, {len(found)} failed", sep="\n")
    sys.exit(bool(found))
