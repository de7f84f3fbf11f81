"""The dialects sed, grep and awk against the programs themselves, on seeded random patterns.

Each run of a tool tries one pattern on many lines. POSIXRE_EFFORT is the percentage of the usual
number of patterns, and POSIXRE_SEED picks other ones.
"""

# ruff: noqa: SIM905 (the tokens are easier to read without quotes)

import os
import random
import re
import subprocess
import warnings

import pytest

import posixre
import vectors

PATTERNS = vectors.scaled(200)
SEED = os.environ.get("POSIXRE_SEED", "")

LETTERS = [*"aaabbbAB1_ -,:/]}", "é", "É"]
ESCAPES = r"""
    \. \* \[ \] \\ \^ \$ \/ \" \- \, \w \W \s \S \t \n \r \a \f \v \d \x \o \q \e \8 \0 \é
    \x61 \x41 \x2e \x2a \x5c \x5b \x5d \x5e \x24 \x28 \x29 \x7c \x2d \x9 \x7b \xc3\xa9
    \141 \056 \11 \303\251 \o141 \o056 \d097 \d9 \d353 \cI \ci \c\\
""".split()
ANCHORS = r"^ ^ $ $ \< \> \b \B \y \` \'".split()
MEMBERS = r"""
    a b A B 1 _ é - --- ^ ] [ : . * \ \\ / \/ \] \- \^ \t \n \b \y \w \d \x61 \x5d \x2d \x5e \141
    \xc3\xa9 a-b A-B 0-9 A-z _-~ @-_ 0-b b-a +-/ \x00-\x1f \t-\r
    [:alpha:] [:upper:] [:space:] [:punct:] [:word:] [:<:] [.-.] [.a.] [.hyphen.] [=,=]
""".split()
BOUNDS = "{2} {1,} {0,1} {,2} {1,2} {0} {,}".split()
ODD_BOUNDS = r"{ {} {1 {1, {a} {2,1} {1,2,3} {1\,2} {99999}".split()
SUBJECT_LETTERS = [*'aaaabbbAB1_  -,:/[]{}()*+?|.^$\\"\t\r\b2tnwdxy', "é", "É"]


def random_list(generator):
    members = "".join(generator.choices(MEMBERS, k=generator.randint(1, 3)))
    if generator.random() < 0.1:
        members = f":{members}:"
    return "[" + generator.choice(["", "", "^"]) + members + "]"


def random_pattern(generator, basic, depth=0):
    def operator(spelling):
        return re.sub("[(){}|+?]", r"\\\g<0>", spelling) if basic else spelling

    def group():
        inside = random_pattern(generator, basic, depth + 1) if depth < 2 else ""
        return operator("(") + inside + operator(")") + generator.choice(["", "", "", "", r"\1"])

    def one_of(choices):
        return lambda: generator.choice(choices)

    makers = {
        one_of(LETTERS): 12,
        one_of("."): 2,
        one_of(ESCAPES): 4,
        one_of(ANCHORS): 3,
        one_of([*"(){|+?[\n", r"\(", r"\)", r"\{", r"\|", r"\+", r"\2"]): 1.5,
        one_of([operator(repeat) for repeat in [*"***++??", *BOUNDS]]): 6,
        one_of([operator(bound) for bound in ODD_BOUNDS]): 1,
        one_of([operator("|")]): 2,
        lambda: random_list(generator): 4,
        group: 3,
    }
    chosen = generator.choices([*makers], [*makers.values()], k=generator.randint(1, 4))
    return "".join(make() for make in chosen)


def random_lines(generator, pattern):
    """Some are made of the pattern's own characters, so that a reading as plain text matches."""
    own = pattern.replace("\n", "")
    alphabets = [SUBJECT_LETTERS, "aab ", own + "a"]
    lines = [own, own.replace("\\", "")] + [
        "".join(generator.choices(alphabet, k=generator.randint(0, 7)))
        for alphabet in alphabets * 8
    ]
    return [line.encode() for line in lines]


class Trial:
    """A pattern with its options, and lines to try it on."""

    def __init__(self, generator, dialect, basic, locale):
        self.dialect, self.basic, self.locale = dialect, basic, locale
        self.source = random_pattern(generator, basic)
        self.icase = generator.random() < 0.25
        self.word = dialect == "grep" and generator.random() < 0.25
        self.warnings = []
        self.lines = random_lines(generator, self.source)
        self.text = b"".join(line + b"\n" for line in self.lines)

    def __repr__(self):
        return f"{self.source!r}{' icase' * self.icase}{' word' * self.word}"

    def compile(self, word):
        flags = posixre.BRE * self.basic | posixre.ICASE * self.icase | posixre.WORD * word
        posixre.purge()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            pattern = posixre.compile(
                self.source.encode(),
                flags | posixre.LINES,
                dialect=self.dialect,
                locale=self.locale,
            )
        self.warnings = [str(warning.message) for warning in caught]
        return pattern

    def run(self, *command, **variables):
        """What the tool prints, or None if it refuses the pattern."""
        environment = {"PATH": os.environ["PATH"], "LC_ALL": self.locale, **variables}
        done = subprocess.run(
            command, input=self.text, capture_output=True, env=environment, timeout=60
        )
        found_nothing = self.dialect == "grep" and done.returncode == 1
        return done.stdout if done.returncode == 0 or found_nothing else None


def mend_characters(trial, output):
    """After an empty match the tools step by a byte, and may find another inside a character."""
    in_utf8 = output and trial.locale != "C"
    return re.sub(rb"<>(?=[\x80-\xbf])", b"", output) if in_utf8 else output


def ask_sed(trial):
    quoted = re.sub(
        r"\\.|\n", lambda it: it[0].replace("\n", "\\\n")[-2:], trial.source, flags=re.S
    )
    command = f"s\1{quoted}\1<&>\1g" + "I" * trial.icase
    return mend_characters(trial, trial.run("sed", *["-E"] * (not trial.basic), "-e", command))


def ask_awk(trial):
    program = f'BEGIN {{ IGNORECASE = {trial.icase:d} }} {{ gsub(ENVIRON["P"], "<&>"); print }}'
    return mend_characters(trial, trial.run("gawk", program, P=trial.source))


def ask_grep(trial):
    """The lines that grep selects, and the matches that -o prints, each with its line's index."""

    def ask(options):
        options += "EG"[trial.basic] + "i" * trial.icase + "w" * trial.word
        output = trial.run("grep", options, "-e", trial.source)
        return output and re.findall(rb"([0-9]+):(.*)\n", output)

    lines = ask("-an")
    if lines is None:
        return None
    matches = [(int(number) - 1, text) for number, text in ask("-ano")]
    return grep_answer(trial, {int(number) - 1 for number, _ in lines}, matches)


def grep_answer(trial, lines, matches):
    """What is left to compare, where grep's selection and its -o disagree with each other."""
    if not trial.basic and re.search(r"(^|[(|^$\n]|\\[<>bB`'])[*+?]*\{", trial.source):
        matches = []  # -o drops a { that has nothing before it
        lines = (
            lines
            if trial.locale == "C" and not re.search(r"\\[1-9]|\[[.=]", trial.source)
            else set()
        )
    if trial.icase and any("one case" in it for it in trial.warnings):
        lines = set()  # only -o turns a range's ends into one case
    if trial.word:
        matches = sorted(
            dict(reversed(matches)).items()
        )  # -ow miscounts after a line's first match
    return lines, matches


def act_as_editor(pattern, trial):
    return pattern.gsub(b"<&>", trial.text)


def act_as_grep(pattern, trial):
    found = [(trial.text.count(b"\n", 0, it.start()), it[0]) for it in pattern.finditer(trial.text)]
    return grep_answer(trial, {index for index, _ in found}, [it for it in found if it[1]])


TOOLS = {
    "sed": (ask_sed, act_as_editor),
    "grep": (ask_grep, act_as_grep),
    "awk": (ask_awk, act_as_editor),
}


def departs(trial, pattern):
    """Whether docs/dialects.md lists a pattern like this one among the departures."""
    if "\\x5c[" in trial.source and trial.dialect == "sed":
        return True
    if "[=,=]" in trial.source and trial.locale == "en_US.UTF-8":
        return True
    if "\\-[." in trial.source and (trial.locale == "en_US.UTF-8" or trial.icase):
        return True
    if "[\n]" in trial.source and trial.dialect == "grep":
        return True
    if trial.word:  # grep -w finds some empty matches only, and puts a ( before any spare )
        plain = trial.compile(word=False)
        spare = not trial.basic and trial.source.count(")") > pattern.groups
        return spare or any(not it[0] for it in plain.finditer(trial.text + b"\n"))
    return False


def compare(trial):
    """Asserts that the answers agree, and returns whether there were any to compare."""
    ask, act = TOOLS[trial.dialect]
    try:
        pattern = trial.compile(trial.word)
    except posixre.error as error:
        disputed = re.search("in two ways|crashes", error.msg) or (
            error.code == "BADBR" and "\\," in trial.source
        )
        if disputed or ask(trial) is None:
            return False
        raise AssertionError(f"{trial}: {error.msg}") from error
    if departs(trial, pattern):
        return False
    expected = ask(trial)
    assert expected is not None, f"{trial}: the tool refuses it"
    assert act(pattern, trial) == expected, trial
    return True


@pytest.mark.unsanitized
@pytest.mark.parametrize("locale", ["C", "C.UTF-8", "en_US.UTF-8"])
@pytest.mark.parametrize("tool", ["sed", "sed -E", "grep", "grep -E", "awk"])
def test_a_dialect_answers_as_its_tool_does(tool, locale):
    generator = random.Random(f"{tool} {locale} {SEED}")
    dialect, basic = tool.split()[0], tool in ("sed", "grep")
    compared = sum(compare(Trial(generator, dialect, basic, locale)) for _ in range(PATTERNS))
    # About 6 in 10 are valid, give or take 7 of 200 from seed to seed.
    assert compared > PATTERNS / 3


@pytest.mark.parametrize(
    ("source", "options", "line"),
    [
        ("^*a", "E", "ba"),
        ("a$?b", "E", "ab"),
        ("{1}a", "E", "a"),
        (r"a\b*-", "G", "a-"),
        (r"x\d", "Gi", "xd"),
    ],
)
def test_grep_contradicts_itself_on_what_is_refused(source, options, line):
    """One parser selects the line, and the other finds nothing in it for -o to print."""

    def prints(*arguments):
        command = ["grep", f"-{options}", "-e", source, *arguments]
        environment = {"PATH": os.environ["PATH"], "LC_ALL": "C"}
        return bool(
            subprocess.run(
                command, input=line.encode(), capture_output=True, env=environment
            ).stdout
        )

    flags = posixre.BRE * ("G" in options) | posixre.ICASE * ("i" in options)
    with pytest.raises(posixre.error, match="in two ways"):
        posixre.compile(source, flags, dialect="grep")
    assert prints() != prints("-o")


def test_glibc_misses_an_empty_reference_to_a_repeat_of_a_repeat():
    def selects(source):
        return subprocess.run(["grep", "-q", source], input=b"b").returncode == 0

    assert (selects(r"\(a*\)\1"), selects(r"\(a**\)\1")) == (True, False)
    assert posixre.search(r"\(a**\)\1", "b", posixre.BRE, dialect="grep").span() == (0, 0)


def test_grep_reads_a_leading_brace_by_the_locale():
    """One parser repeats the brace. The other drops it, and decides where the first cannot."""

    def selects(locale):
        command, environment = ["grep", "-Ew", r"{{,2}\w\b"], os.environ | {"LC_ALL": locale}
        return subprocess.run(
            command, input=b"{a\n,2}a", capture_output=True, env=environment
        ).stdout

    assert (selects("C"), selects("C.UTF-8")) == (b"{a\n,2}a\n", b",2}a\n")
    assert posixre.search(r"{{,2}\w\b", "{a", posixre.WORD, dialect="grep")[0] == "{a"


@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
@pytest.mark.parametrize("dialect", TOOLS)
def test_a_str_pattern_reads_as_its_utf8_does(dialect):
    def read(source, text, replacement, icase):
        try:
            pattern = posixre.compile(source, icase, dialect=dialect, locale="unicode")
        except posixre.error as error:
            return error.code, source[: error.pos]
        assert pattern.explain()
        return "OK", pattern.gsub(replacement, text)

    generator = random.Random(SEED)
    for _ in range(PATTERNS * 5):
        trial = Trial(generator, dialect, False, "unicode")
        icase = posixre.ICASE * trial.icase
        code, text = read(trial.source, trial.text.decode(), "<&>", icase)
        assert (code, text.encode()) == read(trial.source.encode(), trial.text, b"<&>", icase), (
            trial
        )


@pytest.mark.parametrize("dialect", TOOLS)
def test_an_escaped_text_matches_itself_alone(dialect):
    generator = random.Random(SEED)
    for _ in range(PATTERNS * 5):
        flags = generator.choice([0, posixre.BRE * (dialect != "awk"), posixre.LITERAL])
        text = random_pattern(generator, basic=False)[: generator.randrange(12)]
        pattern = posixre.compile(posixre.escape(text, flags), flags, dialect=dialect)
        haystack = f"{text[1:]}#{text}"
        assert pattern.search(haystack).span() == re.search(re.escape(text), haystack).span()
