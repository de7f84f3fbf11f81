"""How much more two threads get done than one, searching short lines in a free-threaded Python.

Two processes, timed in the same rounds, show how much the machine has to give. A method of one
shared str, in a loop with no posixre, shows how much of that the interpreter leaves.
"""

import multiprocessing
import re
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import posixre

SOURCE = "([a-z]+)=([0-9]+)"
PATTERN, RE_PATTERN = posixre.compile(SOURCE), re.compile(SOURCE)
SHARED_TEXT = SOURCE.upper()  # no constant, whose references would not be counted
ROUNDS, PASSES = 40, 200


def own_lines():
    return [f"some text id{'= '[number % 2]}{number} and more" for number in range(1000)] * PASSES


def by_global():
    for line in own_lines():
        if match := PATTERN.search(line):
            match.group(2)


def by_local(pattern=PATTERN):
    for line in own_lines():
        if match := pattern.search(line):
            match.group(2)


def by_bound_method():
    search = PATTERN.search
    for line in own_lines():
        if match := search(line):
            match.group(2)


def by_module_function():
    for line in own_lines():
        if match := posixre.search(SOURCE, line):
            match.group(2)


def by_re():
    by_local(RE_PATTERN)


def by_shared_str(text=SHARED_TEXT):
    for line in own_lines():
        if text.find(line):
            line.split("=")


def seconds(workers, work):
    start = time.perf_counter()
    for future in [worker.submit(work) for worker in workers]:
        future.result()
    return time.perf_counter() - start


def main():
    threads = [ThreadPoolExecutor(1) for _ in range(2)]
    processes = [ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) for _ in range(2)]
    works = (by_global, by_local, by_bound_method, by_module_function, by_re, by_shared_str)
    contenders = {"two processes": (processes, by_local)}
    contenders |= {work.__name__.replace("_", " "): (threads, work) for work in works}
    gains = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, (workers, work) in contenders.items():
            gains[name].append(2 * seconds(workers[:1], work) / seconds(workers, work))
    figures = (f"{name} {statistics.median(each):.2f}" for name, each in gains.items())
    print(f"Python {sys.version.split()[0]}: {'; '.join(figures)}")
    for worker in threads + processes:
        worker.shutdown()


if __name__ == "__main__":
    main()
