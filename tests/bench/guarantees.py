"""What the benchmark shows besides speed: growth on hostile input, threads, and memory."""

import ctypes
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import c_runner
import posixre
from measure import Ratio, time_in_turns
from report import number

# Each pattern, with what its subject repeats and ends in. None is random a's and b's.
HOSTILE = [
    ("(x+x+)+y", "x", ""),
    ("(x+x+)+y", "x", "y"),
    (".*[^A-Z]|[A-Z]", "A", ""),
    ("a(a*b)?", "a", ""),
    ("(a|a*b)*", "a", ""),
    ("[ab]*a[ab]{20}c", None, "b" * 21 + "c"),
    ("[[:space:]]+$", " ", "x"),
    ("aaaaaaaaaaaaaaaaaaaab", "a", ""),
    ("abababababc|bababababac", "ab", ""),
    ("a[a-z]*[0-9]", "a", ""),
    ("[a-z]+ing[0-9]", "ing", ""),
]


def timed(operation):
    def run(repeats):
        start = time.perf_counter()
        for _ in range(repeats):
            operation()
        return None, time.perf_counter() - start

    return SimpleNamespace(run=run)


def growth():
    rows = [["pattern", "subject", "time for 10 times the text", "seconds for a million"]]
    noise = "".join(random.Random(1).choices("ab", k=10**6))
    for source, body, tail in HOSTILE:
        pattern = posixre.compile(source)
        template = r"\1" if pattern.groups else "&"
        contenders = {}
        for length in (10**6, 10**5):
            text = (body * (length // len(body)) if body else noise[:length]) + tail
            contenders[length] = timed(lambda text=text, p=pattern, t=template: p.gsub(t, text))
        times = time_in_turns(contenders)[1]
        subject = (f"`{body}`..." if body else "random a, b") + f" `{tail}`" * bool(tail)
        ratio, seconds = Ratio.of(*times.values()), statistics.median(times[10**6])
        rows.append([f"`{source}`", subject, number(ratio.median), f"{seconds:.2g}"])
    return rows


def threads(text):
    """How many times the work two threads do, sharing a pattern, as one does in the same time."""
    pattern, subject = posixre.compile("[a-z]+([0-9]|[A-Z][a-z]*)"), text * 10
    with ThreadPoolExecutor(2) as pool:
        contenders = {
            "one": timed(lambda: [pattern.count(subject) for _ in range(8)]),
            "two": timed(lambda: list(pool.map(pattern.count, [subject] * 8))),
        }
        return Ratio.of(*time_in_turns(contenders)[1].values())


def memory(folder, cases):
    """The bytes that each pattern and its matcher hold, once its case has run."""
    prepare = c_runner.load(folder, "posixre")
    sizes = {}
    for case in cases:
        contender = prepare(case)
        contender.run(1)
        contender.library.bench_memory.restype = ctypes.c_size_t
        sizes[case.name] = contender.library.bench_memory(contender.work)
    return sizes
