"""Seeded random sets, whose every answer must be what their members give one by one."""

import pickle
import random

import pytest

import posixre
import vectors

pytestmark = pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")

ATOMS = ["a", "b", "ab", "abc", "A", "é", ".", "[ab]", "[^a]", " ", "^", "$", r"\<", r"\b", "c"]
FLAGS = ["IGNORECASE", "NEWLINE", "CRLF", "LINES", "WORD", "LITERAL", "BRE"]


def random_source(rng, depth=2):
    pieces = []
    for _ in range(rng.randint(1, 3)):
        if depth and rng.random() < 0.3:
            branches = [random_source(rng, depth - 1) for _ in range(rng.randint(1, 2))]
            atom = f"({'|'.join(branches)})"
        else:
            atom = rng.choice(ATOMS)
        pieces.append(atom + rng.choice(["", "", "", "", "*", "+", "?", "{2}"]))
    source = "".join(pieces)
    return source + r"\1" * (depth == 2 and "(" in source and rng.random() < 0.15)


def random_options(rng):
    flags = sum(getattr(posixre, name) for name in FLAGS if rng.random() < 0.12)
    return {"flags": flags, "dialect": rng.choice(["gnu", "grep", "sed", "posix"])}


def random_set(rng, convert):
    """Returns a set of sources and compiled patterns, and each of them compiled alone."""
    shared, given, members = random_options(rng), [], []
    size, mixed = rng.choice([1, 2, 3, 6, 40]), rng.choice([0, 0.5, 1])
    while len(members) < size:
        options = random_options(rng) if rng.random() < mixed else shared
        try:
            members.append(posixre.compile(convert(random_source(rng)), **options))
        except posixre.error:
            continue
        given.append(members[-1].pattern if options is shared else members[-1])
    return posixre.compile_set(given, **shared), members


def summary(match, index=None):
    return match and (
        match.index if index is None else index,
        match.regs,
        match.lastindex,
        match.re,
    )


def each_alone(members, method, *arguments, **options):
    matches = (getattr(member, method)(*arguments, **options) for member in members)
    return [summary(match, index) for index, match in enumerate(matches) if match]


def best(summaries):
    return min(summaries, key=lambda each: (each[1][0][0], -each[1][0][1]), default=None)


def successive(members, text, pos, endpos, **options):
    while pos <= endpos and (
        found := best(each_alone(members, "search", text, pos, endpos, **options))
    ):
        yield found
        start, end = found[1][0]
        pos = end + (start == end)


def check_searches(rules, members, *window, **options):
    alone = each_alone(members, "search", *window, **options)
    assert rules.matching(*window, **options) == [each[0] for each in alone]
    assert summary(rules.first(*window, **options)) == next(iter(alone), None)
    for method in ("search", "match", "fullmatch"):
        expected = best(each_alone(members, method, *window, **options))
        assert summary(getattr(rules, method)(*window, **options)) == expected
    matches = list(rules.finditer(*window, **options))  # whose groups may still be waiting
    assert list(map(summary, matches)) == list(successive(members, *window, **options))


def check_whole_text(rules, members, text, convert):
    fields, replaced, count, split_at, copied = [], text[:0], 0, 0, None
    for index, regs, *_ in successive(members, text, 0, len(text)):
        start, end = regs[0]
        fields.append(text[split_at:start])
        split_at = end
        if not start == end == copied:
            replaced += text[copied:start] + convert(f"<{index}>") + text[slice(*regs[-1])]
            copied, count = end, count + 1
    assert rules.split(text) == [*fields, text[split_at:]]
    assert rules.count(text) == count
    templates = [convert(rf"<{index}>\{each.groups}") for index, each in enumerate(members)]

    def function(match):
        return convert(f"<{match.index}>") + (match[match.re.groups] or text[:0])

    assert rules.gsub(function, text) == replaced + text[copied:]
    if all(each.groups <= 9 for each in members):
        assert rules.gsub(templates, text) == replaced + text[copied:]


@pytest.mark.parametrize("seed", range(20))
def test_a_set_answers_as_its_members_do(seed):
    rng = random.Random(seed)
    convert = str if seed % 2 else str.encode
    for _ in range(vectors.scaled(40)):
        rules, members = random_set(rng, convert)
        rules = pickle.loads(pickle.dumps(rules)) if rng.random() < 0.3 else rules
        for _ in range(5):
            text = convert("".join(rng.choices("aaabbcAé  \n\r", k=rng.randint(0, 14))))
            pos, endpos = sorted(rng.choices(range(len(text) + 1), k=2))
            edges = {"notbol": rng.random() < 0.2, "noteol": rng.random() < 0.2}
            check_searches(rules, members, text, 0, len(text))
            check_searches(rules, members, text, pos, endpos, **edges)
            check_whole_text(rules, members, text, convert)
            # Members that differ in CRLF would not agree on what the lines are.
            if len({each.flags & posixre.CRLF for each in members}) > 1:
                text = text.replace(convert("\r"), convert("\n"))
            lines = {line for member in members for line in member.grep(text)}
            assert list(rules.grep(text)) == sorted(lines)
        assert rules.patterns == tuple(members)


@pytest.mark.parametrize("others", [[], ["(a|b)c+ ", "bab", "^ab", r"(é.)\1", "c*$"]])
@pytest.mark.parametrize("flags", ["ERE", "I", "WORD", "I WORD LINES", "CRLF LITERAL"])
@pytest.mark.parametrize(
    ("convert", "locale"), [(str, None), (str.encode, "C"), (str.encode, "unicode")]
)
def test_a_long_list_of_words_answers_as_its_members_do(convert, locale, flags, others):
    """So many are searched without a DFA. Some are there twice, and some begin others."""
    rng = random.Random(flags)
    options = {"flags": sum(getattr(posixre, name) for name in flags.split()), "locale": locale}
    given = [convert("".join(rng.choices("abcAé€ ", k=rng.randint(2, 6)))) for _ in range(400)]
    members = [posixre.compile(word, **options) for word in given]
    for source in others:
        other = posixre.compile(
            convert(source), options["flags"] & ~posixre.LITERAL, dialect="gnu", locale=locale
        )
        place = rng.randrange(len(given))
        given.insert(place, other)
        members.insert(place, other)
    rules = posixre.compile_set(given, **options)
    for _ in range(vectors.scaled(12)):
        text = convert("".join(rng.choices("aabbcAéÉ€x   \n", k=rng.choice([2, 3, 20]))))
        pos, endpos = sorted(rng.choices(range(len(text) + 1), k=2))
        check_searches(rules, members, text, 0, len(text))
        if locale != "unicode":  # in which `successive` could not step over a character
            check_searches(rules, members, text, pos, endpos)
            check_whole_text(rules, members, text, convert)
        assert list(rules.grep(text)) == sorted(
            {line for each in members for line in each.grep(text)}
        )
