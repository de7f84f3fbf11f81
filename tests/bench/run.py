"""Runs every case beside the peers, checks that the results agree, and prints the ratios."""

import argparse
import importlib.util
import re
import statistics
import sys
import warnings
from pathlib import Path

import c_runner
import cases
import functions
import guarantees
import large_file
import lua_runner
import one_shot
import python_runner
import report
import rule_files
import sets
import small_calls
import spellings
import wild
from measure import Ratio, time_in_turns

RUNNERS = {"C": c_runner, "Python": python_runner, "Lua": lua_runner}


def load_engines(runner, folder, wanted):
    engines = {}
    for name in runner.ENGINES:
        try:
            if name == "posixre" or re.search(wanted, name):
                engines[name] = runner.load(folder, name)
        except (ImportError, OSError):
            if name == "posixre":
                raise
            print(f"{name} is missing, and is skipped.", file=sys.stderr)
    return engines


def compare(case, engines):
    contenders = {name: each for name, prepare in engines.items() if (each := prepare(case))}
    results, times = time_in_turns(contenders)
    if len({*results.values(), case.expect} - {None}) != 1:
        sys.exit(f"{case.name}: the results differ: {results}, and {case.expect} is expected")
    ours = times.pop("posixre")
    print(
        f"{case.name} = {results['posixre']} in {statistics.median(ours) * 1e6:.1f} us",
        file=sys.stderr,
    )
    return {peer: Ratio.of(theirs, ours) for peer, theirs in times.items()}


def guarantee_sections(folder, searches):
    sizes = guarantees.memory(folder, searches)
    large = [f"{name} ({size / 1024:.0f} KiB)" for name, size in sizes.items() if size >= 32 << 10]
    yield "### Hostile input\n\n" + report.table(guarantees.growth())
    speedup = report.cell(guarantees.threads(searches[0].text))
    median = statistics.median(sizes.values()) / 1024
    yield (
        "### Threads and memory\n\n"
        f"- Two Python threads that share a pattern do {speedup} times the work of one.\n"
        f"- A pattern with its warm matcher holds {median:.1f} KiB in the median case.\n"
        f"  Over 32 KiB: {', '.join(large) or 'none'}."
    )


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the C engines, and gets the results")
    parser.add_argument("--languages", nargs="+", choices=RUNNERS, default=list(RUNNERS))
    parser.add_argument(
        "--cases",
        default="",
        help="only the cases whose names match this, or the sections: wild, small, functions, "
        "spellings, large, sets, one-shot",
    )
    parser.add_argument("--peers", default="", help="only the peers whose names match this")
    return parser.parse_args()


def main():
    warnings.filterwarnings("ignore", "at position")  # some real patterns are doubtful
    arguments = parse_arguments()
    suites = {"Public cases": cases.public(), "Second set": cases.own()}
    if not suites["Public cases"]:
        print("POSIXRE_DATA is not set, so the public cases are skipped.", file=sys.stderr)
    sections, charted = [], {}
    (arguments.folder / "wild.tsv").write_text("")
    for language in arguments.languages:
        engines = load_engines(RUNNERS[language], arguments.folder, arguments.peers)
        for title, suite in suites.items():
            chosen = [case for case in suite if re.search(arguments.cases, case.name)]
            if ratios := {(case.name, case.op): compare(case, engines) for case in chosen}:
                peers = [name for name in engines if any(name in each for each in ratios.values())]
                sections.append(
                    f"### {title}, from {language}\n\n{report.ratio_table(ratios, peers)}"
                )
                rival = wild.PLANS[language][1][0]
                charted[f"{language}, {title.lower()}: {rival}"] = report.searching(ratios, rival)
        if suites["Public cases"] and re.search(arguments.cases, "wild"):
            with open(arguments.folder / "wild.tsv", "a") as log:
                sections.append(wild.section(language, engines, log, charted))
        if language != "C" and re.search(arguments.cases, "small"):
            sections.append(small_calls.section(language))
        if language == "Python" and re.search(arguments.cases, "functions"):
            sections.append(functions.section())
        if (
            language == "Python"
            and suites["Public cases"]
            and re.search(arguments.cases, "spellings")
        ):
            sections.append(spellings.section())
    scripts = set(arguments.languages) - {"C"}
    if scripts and suites["Public cases"] and re.search(arguments.cases, "large"):
        sections.append(large_file.section(arguments.folder, scripts))
    if scripts and suites["Public cases"] and re.search(arguments.cases, "sets"):
        sections.append(sets.section(arguments.folder, scripts))
        if "Python" in scripts:
            sections.append(rule_files.section())
    if "C" in arguments.languages and re.search(arguments.cases, "one-shot"):
        sections.append(one_shot.section(arguments.folder))
    if not arguments.cases:
        searches = [case for suite in suites.values() for case in suite if case.op != "compile"]
        sections += guarantee_sections(arguments.folder, searches)
        if importlib.util.find_spec("matplotlib"):
            report.draw_chart(charted, arguments.folder / "performance.svg")
    (arguments.folder / "results.md").write_text("\n\n".join(sections) + "\n", "utf-8")
    print("\n\n".join(sections))


if __name__ == "__main__":
    main()
