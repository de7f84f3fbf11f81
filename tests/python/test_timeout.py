"""The timeout. Without it, each slow call here would take from seconds to hours."""

import io
import pickle
import random
import time

import pytest

import posixre

NOISE = "".join(random.Random(1).choices("ab", k=100_000))
NESTED = "((a|b|ab){1,200}){1,200}"
SLOW_CALLS = {
    "search": (f"a{NESTED}c", lambda pattern: pattern.search(NOISE * 10 + "c")),
    "back-references": (r"(.*)(.*)(.*)\3\2\1$", lambda pattern: pattern.search(NOISE + "c")),
    "late groups": (NESTED, lambda pattern: pattern.search(NOISE).groups()),
    "many matches": ("a", lambda pattern: pattern.count(NOISE * 3000)),
    "replacing": (".+", lambda pattern: pattern.gsub(r"\U&&&&&&&&", NOISE * 1000)),
    "split": (f"a{NESTED}", lambda pattern: pattern.split(NOISE * 10)),
    "grep": (f"a{NESTED}c", lambda pattern: next(pattern.grep(NOISE * 10 + "c"))),
    "a stream": (f"a{NESTED}", lambda pattern: list(pattern.finditer(io.StringIO(NOISE * 10)))),
    "an endless stream": ("c", lambda pattern: pattern.count(Endless())),
    "a step of one": ("c", lambda pattern: next(pattern.finditer(Endless()))),
    "a step of grep": ("c", lambda pattern: next(pattern.grep(Endless()))),
    "rewrite": ("c", lambda pattern: pattern.rewrite("", Endless(), Endless())),
}


class Endless:
    def read(self, _size):
        return "a line\n" * 100

    def write(self, _text):
        pass


@pytest.mark.parametrize("name", SLOW_CALLS)
@pytest.mark.parametrize("as_set", [False, True])
def test_a_slow_call_raises_and_the_pattern_stays_usable(name, as_set):
    source, call = SLOW_CALLS[name]
    sources = [source, "x+"] if as_set else f"{source}|x+"
    make = posixre.compile_set if as_set else posixre.compile
    pattern = make(sources, dialect="gnu", timeout=0.02, step_limit=10**15)
    with pytest.raises(TimeoutError, match="0.02 seconds"):
        call(pattern)
    for attempt in range(20):  # a busy machine can make any one call late
        try:
            assert pattern.fullmatch("xx").span() == (0, 2)
            break
        except TimeoutError:
            assert attempt < 19


def test_callbacks_waiting_and_earlier_steps_do_not_count():
    def slowly(result):
        time.sleep(0.11)
        return result

    class Slow(io.StringIO):
        def read(self, _size):
            return slowly(super().read(200_000))

        def write(self, _text):
            slowly(None)

    pattern, text = posixre.compile("c+", timeout=0.2), (NOISE * 2 + "c") * 2 + NOISE * 2
    assert len(pattern.gsub(lambda _: slowly(""), text)) == len(text) - 2
    assert len([slowly(match) for match in pattern.finditer(text)]) == 2
    assert pattern.count(Slow(text)) == 2
    assert pattern.rewrite(lambda _: slowly(""), Slow(text), Slow()) == 2
    assert len(list(pattern.grep(Slow(text)))) == 1


def test_a_set_has_the_shortest_timeout_of_its_members():
    hasty = posixre.compile("c", timeout=0.01)
    with pytest.raises(TimeoutError, match="0.01 seconds"):
        posixre.compile_set(["d", hasty], timeout=100).count(Endless())


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), "1", True])
def test_a_bad_timeout_is_refused(timeout):
    with pytest.raises((TypeError, ValueError), match="timeout must be"):
        posixre.compile("a", timeout=timeout)


def test_it_is_part_of_a_patterns_value():
    pattern = posixre.compile("c", timeout=0.01)
    assert pattern != posixre.compile("c")
    assert repr(pattern) == "posixre.compile('c', timeout=0.01)"
    sets = posixre.compile_set(["c"], timeout=0.01), posixre.compile_set([pattern])
    for original in pattern, *sets:
        copy = pickle.loads(pickle.dumps(original))
        assert copy == original
        with pytest.raises(TimeoutError):
            copy.count(Endless())


def test_pickles_of_format_2_keep_opening():
    pattern = posixre.compile("a", timeout=1.5)
    stored = b"cposixre._compiler\nrestore\n(I2\nVa\nI0\nVposix\nVunicode\nNNF1.5\ntR."
    assert pickle.loads(stored) == pattern
    stored = (
        b"cposixre._sets\nrestore\n(I2\nI01\n(Vb\nVa\nt(I0\nVposix\nVunicode\nNNF2.0\nt"
        b"((I1\n(I0\nVposix\nVunicode\nNNF1.5\nttttR."
    )
    assert pickle.loads(stored) == posixre.compile_set(["b", pattern], timeout=2)
