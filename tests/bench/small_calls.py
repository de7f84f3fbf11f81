"""Calls that cost more than their searches, beside each language's own library."""

import importlib
import itertools
import subprocess
import sys
import timeit
from pathlib import Path

import report
from measure import Ratio, time_in_turns

# A pattern, and a call on it that means the same to posixre and to re.
PYTHON_CALLS = [
    (",", 'pattern.split("one,two,three,four")'),
    (",", 'pattern.split("no separator in this line")'),
    (" *; *", 'pattern.split("no separator in this line")'),
    ("[ \t]+", 'pattern.split("a few short words")'),
    ("[0-9]+", 'pattern.findall("10 and 20")'),
    ("[0-9]+", 'pattern.sub(f"<{next(numbers)}>", "order 66 is late")'),
    ("([0-9]+)", 'pattern.sub(rf"\\g<1>.{next(numbers)}", "order 66 is late")'),
]

# By their names in small_calls.lua.
LUA_CALLS = {
    "indent": ("`gsub` of an indent, on each line", "string"),
    "each": ('`gsub(".", f)`', "string"),
    "gmatch": ("`gmatch` on a short string", "string"),
    "match": ("`match` with two groups", "string"),
    "template": ("`gsub` with two groups", "string"),
    "once": ("many patterns, each used once by `match`", "rex_pcre2"),
    "once_on_a_line": ("the same, by `find` with groups in a log's line", "rex_pcre2"),
    "once_by_a_rule": ("the same, by `test` with a rule of 200 characters", "rex_pcre2"),
    "once_in_russian": ("the same, by `match` in Russian", "rex_pcre2"),
    "once_on_a_page": ("the same, by `match` in 1 KB", "rex_pcre2"),
    "once_by_gsub": ("the same, by `gsub`", "rex_pcre2"),
    "once_with_replacements": ("the same, with three replacements", "rex_pcre2"),
    "once_by_gmatch": ("the same, by `gmatch`", "rex_pcre2"),
    "once_compiled": ("the same, by `compile`", "rex_pcre2"),
}


class PythonCall:
    def __init__(self, name, source, call):
        pattern = importlib.import_module(name).compile(source)
        names = {"pattern": pattern, "numbers": itertools.count()}
        self.result = eval(call, names)
        self.timer = timeit.Timer(call, globals=names)

    def run(self, repeats):
        return self.result, self.timer.timeit(repeats)


class Import:
    """In a new interpreter, whose own start is not timed."""

    def __init__(self, name):
        code = f"from time import perf_counter as now; a = now(); import {name}; print(now() - a)"
        self.command = [sys.executable, "-I", "-c", code]

    def run(self, repeats):
        return None, sum(float(subprocess.check_output(self.command)) for _ in range(repeats))


class LuaCall:
    def __init__(self, process, name, side):
        self.process, self.words = process, f"{name} {side}"

    def run(self, repeats):
        print(self.words, repeats, file=self.process.stdin, flush=True)
        result, seconds = self.process.stdout.readline().split()
        return int(result), float(seconds)


def ratio(title, ours, theirs):
    results, times = time_in_turns({"ours": ours, "theirs": theirs})
    if results["ours"] != results["theirs"]:
        sys.exit(f"{title}: the results differ: {results}")
    return Ratio.of(times["theirs"], times["ours"])


def python_rows():
    for source, call in PYTHON_CALLS:
        contenders = (PythonCall(name, source, call) for name in ("posixre", "re"))
        yield [f"`{call}` for `{source!r}`", "re", ratio(call, *contenders)]
    yield ["`import`", "re", ratio("import", Import("posixre"), Import("re"))]


def start_lua():
    command = ["lua5.4", Path(__file__).with_suffix(".lua")]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def lua_rows():
    """Each side has a process of its own, since one's use of the heap can slow the other down."""
    for name, (title, peer) in LUA_CALLS.items():
        with start_lua() as first, start_lua() as second:
            ours, theirs = LuaCall(first, name, 1), LuaCall(second, name, 2)
            if theirs.run(1)[0] >= 0:  # or else the peer is missing
                yield [title, peer, ratio(name, ours, theirs)]


def section(language):
    rows = python_rows() if language == "Python" else lua_rows()
    return f"### Small calls, from {language}\n\n{report.table([['call', 'peer', 'speed'], *rows])}"
