"""Sets of patterns: a rule file over a log, a list of words, and a lexer.

Each turn is a new process, so that nothing is cached, and compiling is included. grep is timed as a
whole, in the C locale and printing into a pipe; a script times itself once its imports are done.
MiB is how far its peak memory grows meanwhile, with the results that it gathers.
"""

import importlib.util
import os
import random
import statistics
import string
import subprocess
import sys
import time
import zlib
from pathlib import Path

import report
from measure import Ratio

ROUNDS = 3
WORDS = 100_000

WORKER = [sys.executable, Path(__file__).with_name("set_worker.py")]
LUA = """
local posixre = require "posixre"
local function peak() return io.open("/proc/self/status"):read("a"):match("VmHWM:%s*(%d+)") end
local before, start = peak(), os.clock()
local rules = posixre.load_set(arg[1], { dialect = "grep" })
for line, number in rules:grep(assert(io.open(arg[2], "rb"))) do
    io.write(number, ":", line, "\\n")
end
io.stderr:write(os.clock() - start, " ", peak() - before)
"""
LOG_FILTERS = {
    "Python": [*WORKER, "filter_log"],
    "Lua": ["lua5.4", "-"],
    "GNU grep": ["grep", "-anEf"],
    "RE2::Set": [*WORKER, "filter_log_by_re2"],
}


def run(command):
    """Returns the seconds, how far the peak memory grew in MiB, and a digest of the output."""
    start = time.perf_counter()
    done = subprocess.run(
        command,
        input=LUA.encode() if command[0] == "lua5.4" else b"",
        capture_output=True,
        check=True,
        env=os.environ | {"LC_ALL": "C"},
    )
    whole = time.perf_counter() - start
    seconds, kibibytes = (whole, 0) if command[0] == "grep" else map(float, done.stderr.split())
    return seconds, kibibytes / 1024, zlib.crc32(done.stdout)


def compare(case, commands, *files):
    """Returns the case's rows, and the median seconds of each of ours."""
    times, sizes, digests = {name: [] for name in commands}, {}, {}
    for _ in range(ROUNDS):
        for name, command in commands.items():
            seconds, sizes[name], digests[name] = run([*command, *files])
            times[name].append(seconds)
    if len(set(digests.values())) != 1:
        sys.exit(f"{case}: the results differ: {digests}")
    ours = {name: statistics.median(times[name]) for name in ("Python", "Lua") if name in times}
    rows = [
        [case, name, f"{seconds:.2g}", f"{sizes[name]:.0f}"]
        + [
            Ratio.of(times[peer], times[name]) if peer in times else None
            for peer in ("GNU grep", "RE2::Set", "re")
        ]
        for name, seconds in ours.items()
    ]
    return rows, ours


def vary_rules(rules):
    """Ten distinct rules for each: nine of them want another first word after the host's name."""
    yield from rules
    for letter in b"abcdefghi":
        for rule in rules:
            head, host, tail = rule.partition(b"[._[:alnum:]-]+ ")
            yield head + host + b"%cq" % letter + tail if host else b"(%cq)" % letter + rule[1:]


def log_cases(folder, wild, languages):
    rules, log = wild / "logcheck-ignore.txt", wild / "syslog.log"
    ours = {name: LOG_FILTERS[name] for name in ("Python", "Lua") if name in languages}
    peers = ["GNU grep"] + ["RE2::Set"] * bool(importlib.util.find_spec("re2"))
    everyone = ours | {name: LOG_FILTERS[name] for name in peers}
    (folder / "rules.txt").write_bytes(b"\n".join(vary_rules(rules.read_bytes().splitlines())))
    (folder / "text.txt").write_bytes(log.read_bytes() * 10)
    rows, base = compare("logcheck, syslog.log", everyone, rules, log)
    growth = [["case", *(f"times as long as syslog.log, from {name}" for name in ours)]]
    for case, commands, *files in [
        ("logcheck, syslog-generated.log", ours, rules, wild / "syslog-generated.log"),
        ("ten times the rules", ours, folder / "rules.txt", log),
        ("ten times the text", ours, rules, folder / "text.txt"),
    ]:
        more, seconds = compare(case, commands, *files)
        rows += more
        growth.append([case, *(report.number(seconds[name] / base[name]) for name in ours)])
    return rows, growth


def word_cases(folder):
    rng, words = random.Random(1), {}
    while len(words) < WORDS:
        words["".join(rng.choices(string.ascii_lowercase, k=rng.randint(4, 12)))] = None
    words = list(words)
    files = folder / "rules.txt", folder / "text.txt"
    files[0].write_text("\n".join(words))
    files[1].write_text("".join(" ".join(rng.choices(words, k=10)) + "\n" for _ in range(WORDS)))
    filters = {name: LOG_FILTERS[name] for name in ("Python", "GNU grep")}
    finders = {"Python": [*WORKER, "find_words"], "GNU grep": ["grep", "-oFf"]}
    return (
        compare("100,000 words, grep", filters, *files)[0]
        + compare("100,000 words, finditer", finders, *files)[0]
    )


def section(folder, languages):
    wild = Path(os.environ["POSIXRE_DATA"], "bench/wild")
    rows, growth = log_cases(folder, wild, languages)
    if "Python" in languages:
        rows += word_cases(folder)
        lexers = {"Python": [*WORKER, "lex"], "re": [*WORKER, "lex_by_re"]}
        (folder / "text.txt").write_bytes((wild / "source.txt").read_bytes() * 8)
        rows += compare("a lexer, 1 MB", lexers, folder / "text.txt")[0]
    head = ["case", "from", "seconds", "MiB", "GNU grep", "RE2::Set", "re"]
    return f"### Sets, from cold\n\n{report.table([head, *rows])}\n\n{report.table(growth)}"
