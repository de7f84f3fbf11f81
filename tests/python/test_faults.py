"""Callbacks that misbehave, objects that outlive each other, threads, signals and memory."""

import collections
import contextlib
import gc
import itertools
import signal
import sys
import threading
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import posixre

# Its DFA has millions of states, so a search of varied text is slow however often it is made.
SLOW = "[ab]*a[ab]{22}[cd]"
VARIED = "".join(f"{number * 2654435761 % 2**32:b}" for number in range(30000))
VARIED = VARIED.translate(str.maketrans("01", "ab")) + "b" * 30 + "c"


def test_a_callback_may_raise():
    pattern = posixre.compile("[0-9]")
    with pytest.raises(ZeroDivisionError):
        pattern.gsub(lambda match: str(1 // int(match[0])), "1 0 1")
    assert pattern.gsub("x", "1 0") == "x x"


def test_a_callback_may_use_the_pattern_and_drop_it():
    def unwrap(match):
        posixre.purge()
        gc.collect(0)
        return f"[{match.re.gsub(unwrap, match[1])}{match.re.sub('-', match[0])}]"

    assert posixre.gsub("<(.*)>", unwrap, "<" * 20 + "a" + ">" * 20) == "[" * 20 + "a" + "-]" * 20


def test_endless_recursion_through_a_callback_raises():
    def again(match):
        return match.re.gsub(again, "a")

    with pytest.raises(RecursionError):
        posixre.gsub("a", again, "a")


def test_a_subject_cannot_be_resized_while_it_is_searched():
    subject = bytearray(b"aaa")
    with pytest.raises(BufferError):
        posixre.gsub(b"a", lambda match: subject.clear(), subject)
    iterator = posixre.finditer(b"a", subject)
    next(iterator)
    with pytest.raises(BufferError):
        subject.clear()
    del iterator
    subject.append(0)
    finished = posixre.finditer(b"a", subject)
    assert len(list(finished)) == 3
    subject.clear()
    assert list(finished) == []


@pytest.mark.parametrize(
    "source", ["(.)(.*[^A-Z]|[A-Z])", "[[:alpha:]]{1,3}", "(A|é)+(A*)", "(.)A"]
)
def test_a_subject_that_changes_gives_spans_within_it(source):
    subject = bytearray(b"A" * 6000)
    fillings = itertools.cycle([b"A", "é".encode(), "€".encode(), b"\x80", "😀A".encode()])
    for match in posixre.finditer(source.encode(), subject, locale="unicode"):
        assert all(-1 <= start <= end <= 6000 for start, end in match.regs)
        if match.start() % 97 > 90:
            subject[:] = (next(fillings) * 6000)[:6000]


def test_a_callback_may_overwrite_a_line_end():
    subject = bytearray(b"a a\naa\na")

    def overwrite(match):
        subject[3:4] = b"a"
        return b"<" + match[0] + b">"

    result = posixre.gsub(b"a+", overwrite, subject, count=2, flags=posixre.LINES)
    assert result.translate(None, b"<>") == subject


def test_a_match_outlives_its_pattern_and_its_text():
    subject = bytearray(b"key=value")
    match = posixre.match(b"(.*)=(.*)", subject)
    posixre.purge()
    del subject[6:]
    assert (match.groups(), match.expand(rb"\2\1")) == ((b"key", b"va"), b"vakey")
    view = memoryview(b"a")
    match = posixre.match(b"a", view)
    view.release()
    with pytest.raises(ValueError, match="released"):
        match.group()


@pytest.mark.parametrize("method", ["match", "finditer"])
def test_a_cycle_through_the_subject_is_collected(method):
    subject = type("Text", (str,), {})("a")
    subject.result = getattr(posixre, method)("a", subject)
    reference = weakref.ref(subject)
    del subject
    gc.collect()
    assert reference() is None


def exercise(pattern, subject):
    match = pattern.search(subject)
    match.group(0, 1), match.groups(), match.regs, match.expand(r"\1"), repr(match), match.lastindex
    (
        pattern.findall(subject),
        pattern.split(subject),
        pattern.count(subject),
        posixre.escape(subject),
    )
    next(pattern.finditer(subject)), list(pattern.finditer(subject))
    # No lambda here: CPython 3.12.1 crashes if it runs out of memory while making one.
    return pattern.gsub(posixre.Match.group, subject), pattern.subn(r"€\1", subject)


def check_nothing_leaks(work, *watched):
    def rounds():
        for _ in range(300):
            work()
        gc.collect()
        getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
        return list(map(sys.getrefcount, watched)), tracemalloc.get_traced_memory()[0]

    for _ in range(1100):  # Python 3.10 allocates a cache for a function at its 1,024th call
        work()
    tracemalloc.start()
    before, after = rounds(), rounds()
    tracemalloc.stop()
    assert after[0] == before[0]
    assert after[1] - before[1] < 300 * 16


def test_nothing_leaks():
    pattern, subject = posixre.compile("(a+)(b)?"), "xaab aa" * 3

    def work():
        exercise(pattern, subject)
        for call in (lambda: pattern.sub(r"\9", subject), lambda: pattern.finditer(1)):
            with pytest.raises((posixre.error, TypeError)):
                call()

    check_nothing_leaks(work, pattern, subject, posixre.Match)


def check_each_allocation_may_fail(allocations, work, pattern, subject):
    testcapi = pytest.importorskip("_testcapi")
    expected, failures = work(pattern, subject), 0
    for allocation in range(allocations):
        try:
            testcapi.set_nomemory(allocation, allocation + 1)
            result = work(pattern, subject)
        except MemoryError:
            result, failures = expected, failures + 1
        finally:
            testcapi.remove_mem_hooks()
        assert result == expected
    assert failures > 20


def test_each_of_pythons_allocations_may_fail():
    check_each_allocation_may_fail(150, exercise, posixre.compile("(a+)(b)?"), "xaab aa")


@pytest.mark.unsanitized
@pytest.mark.skipif("t" in sys.abiflags, reason="its allocator reserves more than the limit")
def test_the_cores_allocations_may_fail(run_python):
    program = """
        import resource, posixre
        pattern, subject = posixre.compile("a"), "a" * 1000000
        resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))
        for source in ("((a{255}){255}){255}", "a*" * 3000000, "()" * 3000000, "a|" * 3000000):
            try:
                posixre.compile(source)
            except posixre.error as error:
                print(error.code)
        try:
            pattern.gsub("x" * 1000, subject)
        except MemoryError:
            print("MemoryError", pattern.gsub("x", "ab"))
    """
    assert run_python(program).split() == ["ESPACE"] * 4 + ["MemoryError", "xb"]


@pytest.mark.parametrize("filler", ["a", "é", "€", "😀"])
def test_a_search_copies_nothing(filler):
    pattern, subject = posixre.compile("([0-9]+)x"), filler * 1000000 + "12x"
    size = sys.getsizeof(subject)
    tracemalloc.start()
    assert pattern.search(subject).span(1) == (1000000, 1000002)
    assert tracemalloc.get_traced_memory()[1] < 4096
    tracemalloc.stop()
    assert sys.getsizeof(subject) == size  # no UTF-8 form has been cached in it


def test_threads_share_a_pattern():
    pattern = posixre.compile("([a-z]+|[a-z]+[0-9])=([0-9]*)")

    def work(number):
        subject = f"key{number % 10}={number} " * (5000 + number)
        assert set(pattern.findall(subject)) == {(f"key{number % 10}", str(number))}
        assert pattern.gsub(r"\2", subject) == pattern.gsub(lambda match: match[2], subject)
        return pattern.count(subject)

    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(work, range(24))) == list(range(5000, 5024))


def test_a_long_search_lets_other_threads_run_and_keeps_its_iterator():
    iterator = posixre.finditer(SLOW, VARIED)
    outcomes, started = [], threading.Event()

    def search():
        started.set()
        outcomes.append(len(list(iterator)))

    # With no switch of threads forced, this one runs again only when the search lets go of the GIL.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    thread = threading.Thread(target=search)
    try:
        thread.start()
        started.wait()
        with pytest.raises(ValueError, match="already executing"):
            next(iterator)
    finally:
        sys.setswitchinterval(interval)
        thread.join()
    assert outcomes == [0]


@contextlib.contextmanager
def alarm_soon():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize("name", ["search", "findall", "count", "split", "gsub", "finditer"])
def test_a_signal_interrupts_a_long_call(name):
    """The call would take minutes, and the handler's exception must end it."""
    pattern = posixre.compile("[ab]*a([ab]{250}){20}[[:<:]][ab]")
    arguments = ("", VARIED * 20) if name == "gsub" else (VARIED * 20,)
    with pytest.raises(KeyboardInterrupt), alarm_soon():
        list(getattr(pattern, name)(*arguments))
    assert pattern.search("abc") is None


def test_a_signal_interrupts_many_short_steps():
    iterator = posixre.finditer(".", "a" * 50_000_000)
    with pytest.raises(KeyboardInterrupt), alarm_soon():
        collections.deque(iterator, 0)
    assert next(iterator)
