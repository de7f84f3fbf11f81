"""Turns each shortcut off in turn, and prints how many times as fast it makes each workload: the
mean, and then the best case. shortcuts.tsv in the results folder names the best cases."""

import argparse
import dataclasses
import json
import os
import re
import statistics
import sys
import warnings
from pathlib import Path

import c_runner
import cases
import report
import rule_families
import wild
from cases import Case
from measure import time_in_turns

HERE = Path(__file__).parent
SWITCHES = HERE.parents[1] / "core" / "strategy" / "tuning.h", HERE / "c" / "engine_tuned.c"
TURN_SECONDS = 0.0002
PATTERNS_PER_FILE = 20
TEXT_LENGTH = 20_000
FOR_SETS = "dictionary", "line tails", "flanks", "lanes", "lone union"  # each must be warmed

# The other workloads have few of these, and seldom need dissection.
REFERENCES = [
    r"([a-z]+) \1",
    r"\<([a-z]+)\>.*\<\1\>",
    r"^(.*)(.+)\2(.*)$",
    r"(.{6,}).*\1",
    r"([\"'])[^\"']*\1",
    r"^( *)([a-z]+).*\1\2",
    r"(([a-z]+) )+\2",
    r"(.)(.).?\2\1",
]
MINIMAL = [r"\(.*?\)", r'"(.*?)"', "^(.*?)=(.*)$", "([a-z]+?)(ing|ed)", "self.*?,", "(.+?) +#"]
AMBIGUOUS = [
    r"(([a-z]+|[a-z_]+)[ .]?)+\(",
    "^( *|.)*(if|in|int)([a-z]*)",
    r"((self|se|lf)\.?)+(.*)",
    "([a-z]*)*=([^,]*,?)*",
]


def shortcuts():
    sources = "".join(it.read_text() for it in SWITCHES)
    found = re.findall(r"SHORTCUT_(\w+) = 1U?L* << (\d+)", sources)
    return {name.lower().replace("_", " "): 1 << int(bit) for name, bit in found}


def on_code(sources):
    text = cases.text_named("code", cases.UNICODE)[-TEXT_LENGTH:]
    return [
        Case("", op, source, text, newline=True, gnu=True)
        for source in sources
        for op in ("count", "line-captures")
    ]


def cliffs():
    """Work for which a shortcut was made that no mean shows."""
    prose = cases.text_named("prose", cases.UNICODE)[:TEXT_LENGTH]
    names = cases.text_named("UnicodeData.txt", cases.UNICODE)
    words = sorted(set(re.findall("[a-z]{4,}", names.lower())))
    line = prose.replace("\n", " ")[:2000]
    yield Case("", "first-pass", "|".join(words), prose, icase=True)
    yield Case("", "count", "[[:space:]]+$", prose)
    yield Case("", "captures", "^(.*).*\n\\1.*$", f"{line}a\n{line[:900]}b", gnu=True)
    yield Case("", "captures", "^(([a-z]* ?)*)(.+)-\\3$", f"{'ab ' * 99}-{'ab ' * 50}", gnu=True)
    yield Case("", "count", "(.*?) ", prose)
    yield Case("", "count", "GNU.*?terms", prose)
    paragraphs = re.sub("(?<!\n)\n", " ", prose)
    yield Case("", "lines", f"({'|'.join(words)})$", paragraphs)
    yield Case("", "first-pass", f"({'|'.join(words)})s? +[a-z]+", prose)
    yield Case("", "lines", "(.{148})..*", prose)
    yield Case("", "compile", "[[:alpha:][:punct:]]-" * 40, "a-" * 40, icase=True, unicode=True)


def used_once():
    """Each of the parsers, compiled for the first of its lines."""
    for case in wild.cases_for("more parsers", "first-pass", PATTERNS_PER_FILE):
        yield dataclasses.replace(case, text=case.text.partition("\n")[0][:200])


def workloads():
    if os.environ.get("POSIXRE_DATA"):
        for workload, op in wild.PLANS["C"][2].items():
            yield workload, wild.cases_for(workload, op, PATTERNS_PER_FILE)
        yield "used once", used_once()
        files = [*rule_families.shipped(), *rule_families.made_up()]
        for workload, by_line in ("sets, each line", True), ("sets, all that match", False):
            yield workload, [c_runner.RulesCase(it.name, it, by_line) for it in files]
    yield "chosen", cases.public() + cases.own()
    yield "back-references", on_code(REFERENCES)
    yield "minimal repeats", on_code(MINIMAL)
    yield "ambiguous groups", on_code(AMBIGUOUS)
    yield "cliffs", cliffs()


def weigh(case, prepare, switches):
    """By shortcut, the time without it over the time with it. Most leave any one case alone, so
    the median of all is a steadier measure of the second than one contender is."""
    bits = {**switches, **dict.fromkeys(range(3), 0)}
    contenders = {name: prepare(case, bit) for name, bit in bits.items()}
    results, times = time_in_turns(contenders, TURN_SECONDS)
    if len(set(results.values()) - {0}) > 1:  # back-references that meet their limit give 0
        sys.exit(f"{case.pattern}: the results differ: {results}")
    usual = statistics.median(min(each) for each in times.values())
    return {name: min(times[name]) / usual for name in switches}


def main():
    warnings.filterwarnings("ignore", "at position")  # some real patterns are doubtful
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the engine, and gets the results")
    parser.add_argument("--shortcuts", default="", help="only those whose names match this")
    arguments = parser.parse_args()
    prepare = c_runner.load(arguments.folder, "tuned")
    switches = {
        name: bit for name, bit in shortcuts().items() if re.search(arguments.shortcuts, name)
    }
    rows = {name: [name] for name in ["shortcut", *switches]}
    with open(arguments.folder / "shortcuts.tsv", "w", encoding="utf-8") as log:
        for workload, chosen in workloads():
            is_of_sets = workload.startswith("sets")
            weighed = {
                name: switches[name] for name in switches if name in FOR_SETS or not is_of_sets
            }
            weights = [(weigh(case, prepare, weighed), case.pattern) for case in chosen]
            rows["shortcut"].append(workload)
            for name in switches.keys() - weighed:
                rows[name].append("")
            for name in weighed:
                mean = statistics.geometric_mean(each[name] for each, _ in weights)
                best, source = max((each[name], source) for each, source in weights)
                rows[name].append(f"{report.number(mean)}; {report.number(best)}")
                print(name, workload, rows[name][-1], json.dumps(source[:200]), sep="\t", file=log)
    print(report.table(list(rows.values())))


if __name__ == "__main__":
    main()
