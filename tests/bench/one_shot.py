"""regcomp, one regexec and regfree in a system locale, against glibc: see c/one_shot.c."""

import itertools
import statistics
import subprocess
import sys

ICASE = 2
TURNS = 3
LOCALES = ["C.UTF-8", "en_US.UTF-8"]
DIALECTS = ["gnu", "posix"]
SOURCES = [
    "hello",
    "[0-9]+",
    "[a-z]+",
    "[[:alpha:]]+",
    "[^[:space:]]+$",
    "[[=e=]]l+",
    "[[:upper:]][[:lower:]]+ [[:digit:]]+",
    "^[[:space:]]*([A-Za-z_][A-Za-z0-9_]*)=",
    "(25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])\\.[0-9a-f]+",
]
SUBJECTS = [
    "  key=hello World 42.7 done",
    "déjà vu: hello Zoë 42.7 café",
    "Привет, hello Мир 42.7 конец",
    "你好世界 hello World 42.7 结束",
]


def measure(folder, locale, flags, source, subject):
    """By engine, the median time of a process's first round, and the best of a later one."""
    runs = {name: [] for name in ["glibc", *DIALECTS]}
    for _, name in itertools.product(range(TURNS), runs):
        command = [folder / f"one-shot-{name}", locale, str(flags), source, subject.encode()]
        runs[name].append(subprocess.check_output(command).split())
    # The posix dialect's ranges are not glibc's.
    if runs["gnu"][0][:2] != runs["glibc"][0][:2]:
        sys.exit(f"{source} on {subject} in {locale}: the matches differ")
    return {
        name: (statistics.median(float(run[2]) for run in each), min(float(run[3]) for run in each))
        for name, each in runs.items()
    }


def section(folder):
    lines = [
        "### regcomp, one regexec and regfree\n",
        "| locale | dialect | case | time over glibc's: mean | worst | slowest first call |",
        "| --- | --- | --- | --- | --- | --- |",
    ]
    for locale, flags in itertools.product(LOCALES, [0, ICASE]):
        cases = list(itertools.product(SOURCES, SUBJECTS))
        times = [measure(folder, locale, flags, *case) for case in cases]
        for dialect in DIALECTS:
            ratios = [each[dialect][1] / each["glibc"][1] for each in times]
            worst, (source, _) = max(zip(ratios, cases, strict=True))
            shown = source.replace("|", "\\|")
            lines.append(
                f"| {locale} | {dialect} | {'ignored' if flags else 'kept'} "
                f"| {statistics.geometric_mean(ratios):.2f} | {worst:.2f}, `{shown}` "
                f"| {max(each[dialect][0] for each in times):.0f} µs |"
            )
    return "\n".join(lines)
