"""Threads that share everything. With no GIL they really run at once."""

import gc
import sysconfig
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import posixre

THREADS = 12


def at_once(work):
    barrier = threading.Barrier(THREADS)

    def run(number):
        barrier.wait()
        return work(number)

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(run, range(THREADS)))


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="it has a GIL")
def test_the_gil_stays_off(run_python):
    assert run_python("import sys, posixre; print(sys._is_gil_enabled())") == "False"


def test_short_calls_on_one_pattern_and_one_set():
    pattern, rules = posixre.compile("([a-z]+)=([0-9]+)"), posixre.compile_set(["(x)=", "([0-9]+)"])
    templates = ["X", r"<\1>"]

    def work(number):
        for count in range(2000):
            line = f"id={number}{count}"
            assert pattern.search(line).groups() == ("id", line[3:])
            assert posixre.gsub(f"i(d)=|x{count % 600}", r"\1", "id=") == "d"
            assert rules.first(line).re.groups == 1
            assert rules.gsub(templates, line) == f"id=<{line[3:]}>"
            templates[:] = templates.copy()

    at_once(work)


def test_a_pattern_that_other_threads_have_used_is_freed():
    patterns = [posixre.compile("a(b)?")]
    reference, matches = weakref.ref(patterns[0]), at_once(lambda _: patterns[0].search("ab"))
    patterns.clear()
    posixre.purge()
    gc.collect()
    assert matches[-1].re is reference()
    matches.clear()
    gc.collect()
    assert reference() is None


def test_purging_reaches_what_each_thread_has_recalled():
    at_once(lambda _: [posixre.search("c(d)?", "cd") for _ in range(3)])
    reference = weakref.ref(posixre.compile("c(d)?"))
    posixre.purge()
    gc.collect()
    assert reference() is None


def test_matches_whose_groups_are_yet_to_be_found():
    pattern = posixre.compile("(a|ab)(c|bcd)(d*)")
    matches = [pattern.search("abcd") for _ in range(5000)]
    assert (
        at_once(lambda _: {match.groups() for match in matches}) == [{("ab", "c", "d")}] * THREADS
    )


@pytest.mark.parametrize("method", ["finditer", "grep"])
def test_an_iterator_gives_each_item_once(method):
    iterator = getattr(posixre.compile("[0-9]+"), method)("\n".join(map(str, range(20000))))

    def work(_):
        items = []
        while True:
            try:
                item = next(iterator)
            except StopIteration:
                return items
            except ValueError as error:
                if "already executing" not in str(error):
                    raise
            else:
                items.append(int(item[method == "grep"]))

    assert sorted(sum(at_once(work), [])) == list(range(20000))
