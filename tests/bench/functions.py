"""The module functions on short strings, where the call costs more than the search."""

import ast
import importlib
import statistics
import sys
import timeit

import report
from measure import Ratio, time_in_turns

# Each means the same to posixre and to re.
CALLS = [
    'search("[0-9]+", "order 66 is late")[0]',
    'search("warning|error", "all is well here")',
    'search("late$", "Order 66 is LATE", I).span()',
    'match("([a-z]+)=([0-9]+)", "width=80").groups()',
    'fullmatch("[a-z_][a-z0-9_]*", "line_count") is None',
    'findall("[a-z]+", "one, two, three")',
    'split(", *", "one, two,three")',
    'sub(" +", " ", "too   many  spaces")',
    'sub("([0-9]+)-([0-9]+)", r"\\2/\\1", "due 2026-12")',
    'sub("[aeiou]", "*", "a dense run of vowels, again and again")',
]


class Contender:
    def __init__(self, name, call):
        names = dict(vars(importlib.import_module(name)))
        self.result = eval(call, names)
        self.timer = timeit.Timer(call, globals=names)

    def run(self, repeats):
        return self.result, self.timer.timeit(repeats)


def with_dialect(call):
    tree = ast.parse(call)
    inner = next(it for it in ast.walk(tree) if isinstance(getattr(it, "func", None), ast.Name))
    inner.keywords.append(ast.keyword("dialect", ast.Constant("python")))
    return ast.unparse(tree)


def section():
    rows = []
    for call in CALLS:
        calls = {"posixre": call, "with a dialect": with_dialect(call), "re": call}
        results, times = time_in_turns(
            {name: Contender("re" if name == "re" else "posixre", it) for name, it in calls.items()}
        )
        if any(it != results["re"] for it in results.values()):
            sys.exit(f"{call}: the results differ: {results}")
        rows.append([f"`{call}`", *(Ratio.of(times["re"], times[it]) for it in list(calls)[:2])])
    means = (statistics.geometric_mean(row[column].median for row in rows) for column in (1, 2))
    rows = [
        ["call", "re", 'with dialect="python"'],
        *rows,
        ["geometric mean", *map(report.number, means)],
    ]
    return f"### Module functions on short strings, from Python\n\n{report.table(rows)}"
