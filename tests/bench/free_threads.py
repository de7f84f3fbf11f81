"""How much more two threads get done than one, searching short lines in a free-threaded Python."""

import re
import statistics
import threading
import time

import posixre

SOURCE = "([a-z]+)=([0-9]+)"
ROUNDS, PASSES = 25, 300


def search_lines(pattern):
    lines = [f"some text id{'= '[number % 2]}{number} and more" for number in range(1000)]
    for _ in range(PASSES):
        for line in lines:
            if match := pattern.search(line):
                match.group(2)


def search_lines_by_method(pattern):
    """The interpreter then counts no references to the pattern."""
    lines = [f"some text id{'= '[number % 2]}{number} and more" for number in range(1000)]
    search = pattern.search
    for _ in range(PASSES):
        for line in lines:
            if match := search(line):
                match.group(2)


def seconds(work, patterns):
    threads = [threading.Thread(target=work, args=[pattern]) for pattern in patterns]
    start = time.perf_counter()
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return time.perf_counter() - start


def main():
    ours = posixre.compile(SOURCE)
    contenders = {
        "one pattern": [ours, ours],
        "a pattern each": [ours, posixre.compile(SOURCE, step_limit=1)],
        "re, one pattern": [re.compile(SOURCE)] * 2,
    }
    for work in (search_lines, search_lines_by_method):
        gains = {name: [] for name in contenders}
        for _ in range(ROUNDS):
            for name, pair in contenders.items():
                gains[name].append(2 * seconds(work, pair[:1]) / seconds(work, pair))
        figures = (f"{name} {statistics.median(each):.2f}" for name, each in gains.items())
        print(f"{work.__name__}: {'; '.join(figures)}")


if __name__ == "__main__":
    main()
