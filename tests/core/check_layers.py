"""Checks that the files of the core, and of each binding, depend on one another in one direction.

The argument is a folder of the core's objects, whose symbols show who calls whom. In a binding, a
file stands together with its header, and its includes show that.
"""

import graphlib
import re
import subprocess
import sys
from pathlib import Path

CORE = Path(__file__).parents[2] / "core"
BINDINGS = CORE.parent / "bindings"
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


def symbols(paths, kind):
    """Maps each object to its symbols."""
    command = ["nm", "--extern-only", "--print-file-name", kind, *paths]
    found = {path: set() for path in paths}
    for line in subprocess.check_output(command, text=True).splitlines():
        found[Path(line.rpartition(":")[0])].add(line.split()[-1])
    return found


def dependencies(objects):
    """Maps each file to those that it includes or calls."""
    files = [
        path.relative_to(CORE)
        for path in CORE.glob("*/**/*")
        if path.suffix in (".c", ".h", ".inc")
    ]
    compiled = {name: objects / name.with_suffix(".o") for name in files if name.suffix == ".c"}
    defined, undefined = (
        symbols(compiled.values(), kind) for kind in ("--defined-only", "--undefined-only")
    )
    homes = {symbol: name for name, path in compiled.items() for symbol in defined[path]}
    graph = {}
    for name in files:
        included = map(Path, re.findall('#include "(.+)"', (CORE / name).read_text("utf-8")))
        used = undefined[compiled[name]] if name in compiled else ()
        graph[name] = {each for each in included if each in files}
        graph[name] |= {homes[symbol] for symbol in used if symbol in homes}
    return graph


def circles(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "a circle: " + " <- ".join(map(str, error.args[1]))


def binding_faults(folder):
    graph = {}
    for path in folder.glob("*.[ch]"):
        text = path.read_text("utf-8")
        included = set(re.findall('#include "(.+).h"', text)) - {"posixre", path.stem}
        graph.setdefault(path.stem, set()).update(included)
        if any(not (folder / f"{name}.h").exists() for name in included):
            yield f"{path} includes a private header of the core"
        declared = re.findall(r"(?m)^INTERNAL [^(]*?(\w+)\(", text)
        source = path.with_suffix(".c").read_text("utf-8") if declared else ""
        for name in declared:
            if not re.search(rf"(?m)^\w.*\b{name}\(", source):
                yield f"{path} declares {name}, which is another file's"
    yield from circles(graph)


def faults(graph):
    for name, needs in graph.items():
        for other in needs:
            if LAYERS.index(other.parts[0]) > LAYERS.index(name.parts[0]):
                yield f"{name} depends on {other}, which is in a higher layer"
    yield from circles(graph)
    whole = (CORE / "posixre.c").read_text("utf-8")
    for name in graph:
        if name.suffix == ".c" and f'"{name}"' not in whole:
            yield f"posixre.c does not include {name}"


if __name__ == "__main__":
    found = list(faults(dependencies(Path(sys.argv[1]))))
    found += [it for folder in BINDINGS.iterdir() for it in binding_faults(folder)]
    print(*found, f"layers: {int(not found)} passed, {len(found)} failed", sep="\n")
    sys.exit(bool(found))
