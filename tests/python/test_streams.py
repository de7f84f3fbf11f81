"""finditer, count, splititer and rewrite on files: each gives what the whole text would."""

import gc
import io
import itertools
import mmap
import os
import random
import subprocess
import tracemalloc
import weakref

import pytest

import posixre
import vectors

PATTERNS = vectors.scaled(400)
ATOMS = [*"aab.\n\ré€😀 ", "[^a]", "[a\n]", r"\w", r"\s"]
EDGES = ["^", "$", r"\b", r"\<", r"\>", r"\B", r"\`", r"\'"]
LETTERS = [*"aaabb \n\n\ré€😀", "\r\n"]
FLAGS = [0, 0, posixre.NEWLINE, posixre.CRLF, posixre.LINES, posixre.LINES | posixre.CRLF]


class Dripping:
    """A file that gives a few items at a time."""

    def __init__(self, text, sizes):
        self.text, self.sizes, self.position = text, itertools.cycle(sizes), 0

    def read(self, _size):
        start, self.position = self.position, self.position + next(self.sizes)
        return self.text[start : self.position]


def random_source(generator, dialect, depth=0):
    pieces = []
    for _ in range(generator.randint(1, 3)):
        if dialect == "gnu" and generator.random() < 0.2:
            pieces.append(generator.choice(EDGES))
            continue
        atom = generator.choice(ATOMS if dialect == "gnu" else ATOMS[:-2])
        if depth < 2 and generator.random() < 0.3:
            branches = (random_source(generator, dialect, depth + 1) for _ in range(2))
            atom = f"({'|'.join(branches)})"
        minimal = ["*?", "+?"] if dialect == "posix" else []
        pieces.append(atom + generator.choice(["", "", "", "*", "+", "?", "{2}", *minimal]))
    source = "".join(pieces)
    return source + r"\1" * (depth == 0 and "(" in source and generator.random() < 0.2)


def random_pattern(generator, encode):
    dialect = generator.choice(["gnu", "posix"])
    sources = [
        encode(random_source(generator, dialect)) for _ in range(generator.choice([1, 1, 3]))
    ]
    options = {"flags": generator.choice(FLAGS), "dialect": dialect, "locale": "unicode"}
    if len(sources) > 1:
        return posixre.compile_set(sources, **options)
    return posixre.compile(sources[0], **options)


def describe(match):
    return match.regs, match[0], match.groups(), getattr(match, "index", None)


@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
@pytest.mark.parametrize(("encode", "sink"), [(str, io.StringIO), (str.encode, io.BytesIO)])
def test_random_streams_give_what_their_whole_texts_give(encode, sink):
    generator = random.Random(f"streams{os.environ.get('POSIXRE_SEED', '')}")
    for _ in range(PATTERNS):
        pattern = random_pattern(generator, encode)
        for _ in range(5):
            text = encode("".join(generator.choices(LETTERS, k=generator.randint(0, 20))))
            sizes = generator.choices([1, 2, 3, 4], k=5)
            count, skip = generator.choice([0, 0, 1, 2]), generator.choice([0, 0, 1])
            expected = [describe(match) for match in pattern.finditer(text)]
            assert [describe(it) for it in pattern.finditer(Dripping(text, sizes))] == expected
            assert pattern.count(Dripping(text, sizes)) == pattern.count(text)
            for source in text, Dripping(text, sizes):
                assert list(pattern.splititer(source, count)) == pattern.split(text, count)
            replaced = []
            pattern.gsub(lambda it, seen=replaced: seen.append(it) or it[0], text, count, skip=skip)
            for repl in encode("<&€>"), lambda match: encode(str(describe(match))):
                for source in text, Dripping(text, sizes):
                    output = sink()
                    number = pattern.rewrite(repl, source, output, count, skip=skip)
                    assert output.getvalue() == pattern.gsub(repl, text, count, skip=skip), pattern
                    assert number == len(replaced)


@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
def test_random_paths_give_what_their_decoded_texts_give(tmp_path):
    generator = random.Random(f"paths{os.environ.get('POSIXRE_SEED', '')}")
    path, output = tmp_path / "source", tmp_path / "output"
    for _ in range(PATTERNS):
        atom = generator.choice([" ", " ", "\udcff", "[^\udc80]", "[à-\udcfe]"])
        pattern = random_pattern(generator, lambda source, it=atom: source.replace(" ", it))
        text = "".join(generator.choices("aab \né€😀\udcff\udc80", k=generator.randint(0, 30)))
        path.write_bytes(text.encode("utf-8", "surrogateescape"))
        assert list(map(describe, pattern.finditer(path))) == [
            *map(describe, pattern.finditer(text))
        ]
        assert pattern.count(path) == pattern.count(text)
        assert list(pattern.splititer(path)) == pattern.split(text)
        for repl in "", "é&\xe9\\xe9\udcfe", r"\u&😀\U&é", lambda match: f"{match.end()}€":
            pattern.rewrite(repl, path, output)
            expected = pattern.gsub(repl, text).encode("utf-8", "surrogateescape")
            assert output.read_bytes() == expected, (pattern, text)


def test_a_match_has_its_groups_and_offsets_but_no_string():
    file = io.StringIO("skipped key=été\nand k=v")
    file.read(8)
    pattern = posixre.compile(r"(?P<key>\w+)=(\w+)", dialect="python")
    first, second = pattern.finditer(file)
    assert (first.span(), first.span(2), second.start("key")) == ((0, 7), (4, 7), 12)
    assert (first["key"], first.expand(r"\2"), second.groups()) == ("key", "été", ("k", "v"))
    assert first.string is None
    assert first.re is pattern
    assert not file.closed


def test_offsets_in_a_path_count_characters_and_one_for_a_line_end(tmp_path):
    path = tmp_path / "text"
    for encoding in "utf-8-sig", "utf-16":
        path.write_bytes(("é€\r\n" * 50_000 + "😀 BEGIN\rx\r\nEND").encode(encoding))
        (match,) = posixre.compile("BEGIN(.*)END").finditer(path)
        assert (match.start(), match.span(1), match[1]) == (150_002, (150_007, 150_010), "\nx\n")


def test_a_buffer_that_is_also_a_file_stays_a_buffer():
    with mmap.mmap(-1, 4) as memory:
        memory.write(b"a,bc")
        assert list(posixre.compile(b",").splititer(memory)) == [b"a", b"bc"]
        assert posixre.compile(b"[a-c]").count(memory, 1) == 2


def test_wrong_sources_are_refused_at_once(tmp_path):
    pattern = posixre.compile("a")
    for method in pattern.finditer, pattern.count, pattern.splititer:
        with pytest.raises(TypeError, match="binary file"):
            method(io.BytesIO())
        with pytest.raises(TypeError, match="int"):
            method(5)
        with pytest.raises(FileNotFoundError):
            method(tmp_path / "missing")
    with pytest.raises(ValueError, match="from where it stands"):
        pattern.finditer(io.StringIO("a"), 1)


def test_a_malformed_file_is_named(tmp_path):
    path = tmp_path / "cut"
    path.write_bytes("a\nb\nc".encode("utf-16")[:-1])
    with pytest.raises(ValueError, match="cut: the UTF-16 is truncated"):
        posixre.compile("a").count(path)


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_a_result_comes_as_soon_as_it_is_settled(mode):
    encode = str if mode == "r" else str.encode
    reading, writing = os.pipe()
    with open(reading, mode) as source, open(writing, "wb", 0) as pipe:
        matches = posixre.compile_set([encode("BEGIN.*?END"), encode("[0-9]+")]).finditer(source)
        pipe.write(b"BEGIN\nEND")
        assert next(matches)[0] == encode("BEGIN\nEND")
        pipe.write(b"12 ")
        assert next(matches)[0] == encode("12")
        fields = posixre.compile(encode("\0")).splititer(source)
        pipe.write(b"name\0")
        assert next(fields).strip() == encode("name")


def test_memory_does_not_grow_with_the_file(run_python):
    program = """
        import resource, posixre
        class Endless:
            left = 4000
            def read(self, size):
                self.left -= 1
                return b"no line end, 12 " * 4096 * (self.left > 0)
            def write(self, block): pass
        def peak(): return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        pattern = posixre.compile(b"1[0-9]+ x")
        pattern.rewrite(b"", b"", Endless())
        before = peak()
        print(pattern.count(Endless()), pattern.rewrite(b"", Endless(), Endless()))
        print(peak() - before < 50_000)
    """
    assert run_python(program).split() == ["0", "0", "True"]


def test_an_iterator_ends_at_an_exception_and_cannot_be_entered_again():
    class Reentering:
        def read(self, _size):
            return next(matches)

    matches = posixre.compile("a").finditer(Reentering())
    with pytest.raises(ValueError, match="already executing"):
        next(matches)
    assert list(matches) == []


def test_a_cycle_through_an_iterator_is_collected():
    file = Dripping("aaa", [1])
    file.matches = posixre.compile("a").finditer(file)
    next(file.matches)
    watched = weakref.ref(file)
    del file
    gc.collect()
    assert watched() is None


def test_no_object_is_leaked():
    pattern = posixre.compile("(,)(x)?")

    def use():
        for _ in range(2000):
            list(pattern.splititer(io.StringIO("one,two")))
            next(pattern.splititer(io.StringIO("one,two")))
            list(pattern.finditer(io.StringIO("one,two")))
            pattern.rewrite(lambda match: match[0] * 9, io.StringIO("one,two"), io.StringIO())
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        before = use()
        assert use() - before < 2000 * 16
    finally:
        tracemalloc.stop()


def run_tool(*command, text):
    environment = {"PATH": os.environ["PATH"], "LC_ALL": "C"}
    return subprocess.run(command, input=text, capture_output=True, check=True, env=environment)


def random_file(seed):
    return bytes(random.Random(seed).choices(b"aab,;  \n\n", k=200_000)) + b"z"


@pytest.mark.parametrize("separator", ["\n\n+", "[,;] *", "ab|abb", "(a\n)+b", " +\n +", "b{3,}"])
def test_records_are_those_of_gawk(separator):
    text = random_file(separator)
    program = 'BEGIN { RS = ARGV[1]; ARGC = 1; ORS = "|" } 1'
    expected = run_tool("gawk", program, separator, text=text).stdout.split(b"|")[:-1]
    records = posixre.compile(separator.encode()).splititer(io.BytesIO(text), groups=False)
    assert list(records) == expected


@pytest.mark.parametrize(
    "source", [r"\n\n+", r"(a+)\n(b*)", r"^.|.$", r"\<", "a*", r"(.)\n\1", r",[^;]*;"]
)
def test_rewriting_is_that_of_sed(source):
    text, template = random_file(source), r"<\U&\1>" if "(" in source else "<&>"
    expected = run_tool("sed", "-zE", f"s/{source}/{template}/g", text=text).stdout
    output = io.BytesIO()
    pattern = posixre.compile(source.encode(), dialect="sed")
    pattern.rewrite(template.encode(), io.BytesIO(text), output)
    assert output.getvalue() == expected
