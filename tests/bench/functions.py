"""The module functions on short strings, where the call costs more than the search."""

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


def section():
    rows, medians = [["call", "re"]], []
    for call in CALLS:
        results, times = time_in_turns({name: Contender(name, call) for name in ("posixre", "re")})
        if results["posixre"] != results["re"]:
            sys.exit(f"{call}: the results differ: {results}")
        ratio = Ratio.of(times["re"], times["posixre"])
        medians.append(ratio.median)
        rows.append(["`" + call.replace("|", r"\|") + "`", report.cell(ratio)])
    rows.append(["geometric mean", report.number(statistics.geometric_mean(medians))])
    return f"### Module functions on short strings, from Python\n\n{report.table(rows)}"
