"""The patterns that real projects ship, from wild/ in POSIXRE_DATA. They are many, so each gets
short turns, and only the means are reported. wild.tsv in the results folder has every ratio."""

import dataclasses
import json
import os
import statistics
import sys
from pathlib import Path

import report
from cases import Case
from measure import Ratio, time_in_turns

TEXTS = {
    "logcheck": "syslog.log",
    "git-funcname": "source.txt",
    "git-word": "source.txt",
    "magic": "source.txt",
    "ctags": "ctags-inputs.txt",
    "openconfig": "openconfig-values.txt",
    "sed": "shell.txt",
}
RULE_TEXTS = {
    **{
        f"../rules/{name}": "../rules/user-agents.txt"
        for name in ("uap-browsers", "uap-systems", "uap-devices", "crawlers")
    },
    "../rules/gitleaks": "source.txt",
}
TEXT_BYTES = 120_000
TURN_SECONDS = 0.0005
CLIFF = 0.4
# The workloads in which cliffs are counted.
WARM = {
    "the warm cases": ("lines", "line groups", "whole text"),
    "those from rule files": ("rule files, lines", "rule files, whole"),
}

# For each language: how many patterns of each file, the peers with the chief rival first, and the
# workloads' operations.
PLANS = {
    "C": (
        80,
        ["PCRE2", "Rust", "Hyperscan"],
        {
            "lines": "lines",
            "line groups": "line-captures",
            "matching lines": "line-captures",
            "public parsers": "line-captures",
            "own parsers": "line-captures",
            "more parsers": "line-captures",
            "whole text": "count",
            "first pass": "first-pass",
            "rule files, lines": "line-captures",
            "rule files, whole": "count",
        },
    ),
    "Python": (
        20,
        ["re"],
        {"lines": "lines", "matching lines": "line-groups", "matching lines, tested": "lines"},
    ),
    "Lua": (20, ["rex_pcre2"], {"lines": "lines", "matching lines": "line-captures"}),
}


def folder():
    return Path(os.environ["POSIXRE_DATA"], "bench", "wild")


def evenly(items, count):
    count = min(count, len(items))
    return [items[index * len(items) // count] for index in range(count)]


def lines_of(name):
    """Anything but ASCII becomes a question mark, so that bytes and characters are the same."""
    text = (folder() / name).read_bytes().decode("latin-1").encode("ascii", "replace").decode()
    return [line + "\n" for line in text.split("\n")[:-1]]


def sample(lines):
    return "".join(evenly(lines, TEXT_BYTES * len(lines) // sum(map(len, lines))))


def patterns_of(name):
    for line in (folder() / f"{name}.jsonl").read_bytes().splitlines():
        entry = json.loads(line)
        if not (perl := entry.get("pcre")):
            continue
        yield Case(
            name,
            "",
            entry["pattern"],
            "",
            perl,
            perl,
            basic=entry.get("syntax") == "BRE",
            icase=entry["icase"],
            gnu=True,
        )


def sampled_cases(texts, count, whole):
    for name, text_name in texts.items():
        text = sample(lines_of(text_name))
        for case in evenly(list(patterns_of(name)), count):
            yield dataclasses.replace(case, text=text, newline=whole)


def matching_cases():
    """Each of logcheck's rules that matches some line, with just those lines."""
    import posixre

    text = "".join(lines_of(TEXTS["logcheck"]))
    for case in patterns_of("logcheck"):
        flags = posixre.LINES | posixre.I * case.icase
        pattern = posixre.compile(case.pattern, flags, dialect="gnu")
        starts = {text.rfind("\n", 0, found.start()) + 1 for found in pattern.finditer(text)}
        if starts:
            lines = (text[start : text.index("\n", start) + 1] for start in sorted(starts))
            yield dataclasses.replace(case, text="".join(lines))


def parser_cases(path):
    """Patterns that people write to take lines apart, each with the lines that it matches."""
    import posixre

    for entry in json.loads(path.read_text("utf-8")):
        source = entry["pattern"]
        lines = [it for it in lines_of(f"../{entry['text']}") if posixre.search(source, it[:-1])]
        yield Case(entry.get("name", "parser"), "", source, sample(lines), source, source, gnu=True)


def cases_for(workload, op, count):
    if workload.startswith("matching"):
        found = matching_cases()
    elif workload.startswith("rule files"):
        found = sampled_cases(RULE_TEXTS, count // 2, op == "count")
    elif workload.endswith("parsers"):
        home = folder() if workload.startswith("public") else Path(__file__).parent
        found = parser_cases(home / ("more_parsers.json" if "more" in workload else "parsers.json"))
    else:
        found = sampled_cases(TEXTS, count, op in ("count", "first-pass"))
    return (dataclasses.replace(case, op=op) for case in found)


def measure(case, engines):
    contenders = {name: each for name, prepare in engines.items() if (each := prepare(case))}
    results, times = time_in_turns(contenders, TURN_SECONDS)
    # The peers choose other matches and groups than POSIX does, but agree on whether there is one.
    if case.op == "lines" and len(set(results.values())) != 1:
        sys.exit(f"{case.pattern}: the results differ: {results}")
    ours = times.pop("posixre")
    return {peer: Ratio.of(theirs, ours).median for peer, theirs in times.items()}, min(ours)


def summary(measured, peer):
    """The mean, the worst, the mean of the files' means, and each file's."""
    by_name = {}
    for case, ratios in measured:
        if peer in ratios:
            by_name.setdefault(case.name, []).append(ratios[peer])
    every = [ratio for ratios in by_name.values() for ratio in ratios]
    means = {name: statistics.geometric_mean(ratios) for name, ratios in by_name.items()}
    figures = (
        statistics.geometric_mean(every),
        min(every),
        statistics.geometric_mean(means.values()),
    )
    return [it and report.number(it) for it in (*figures, *map(means.get, TEXTS))]


def section(language, engines, log, charted):
    count, peers, workloads = PLANS[language]
    rival = peers[0]
    peers = [peer for peer in peers if peer in engines]
    engines = {name: engines[name] for name in ["posixre", *peers]}
    rows, worst = [["workload", "peer", "all", "worst", "files alike", *TEXTS]], {}
    for workload, op in workloads.items():
        measured = []
        for case in cases_for(workload, op, count):
            ratios, seconds = measure(case, engines)
            measured.append((case, ratios))
            shown = " ".join(f"{peer}={ratio:.2f}" for peer, ratio in ratios.items())
            print(
                language,
                workload,
                case.name,
                f"{seconds * 1e6:.1f} us",
                shown,
                json.dumps(case.pattern),
                sep="\t",
                file=log,
            )
        for peer in peers:
            if any(peer in ratios for _, ratios in measured):
                rows.append([workload, peer, *summary(measured, peer)])
        charted[f"{language}, {workload}: {rival}"] = [
            ratios[rival] for _, ratios in measured if rival in ratios
        ]
        worst[workload] = [min(each.get("PCRE2", 9), each.get("Rust", 9)) for _, each in measured]
    text = f"### Real patterns, from {language}\n\n{report.table(rows)}"
    for title, names in WARM.items() if {"PCRE2", "Rust"} <= set(peers) else ():
        share = statistics.mean(ratio < CLIFF for name in names for ratio in worst[name])
        text += f"\n\n{share:.1%} of {title} are below {CLIFF} of the better of PCRE2 and Rust."
    return text
