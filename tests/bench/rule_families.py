"""Rule files to benchmark: those that real projects ship, and made-up ones of many shapes."""

import json
import os
import random
import re
from dataclasses import dataclass
from itertools import product
from pathlib import Path

TEXT_LENGTH = 200_000


@dataclass
class Rules:
    name: str
    sources: list[str]  # in the gnu dialect
    perl: list[str]
    icase: list[bool]
    text: str
    whole_words: bool = False
    words: list[str] | None = None  # if it is a list of them


def read(name):
    return Path(os.environ["POSIXRE_DATA"], "bench", name).read_text("utf-8", "replace")


def sample(text):
    """Lines from all through the text, with no CR."""
    lines = text.replace("\r", "").split("\n")
    return "\n".join(lines[:: max(1, len(text) // TEXT_LENGTH)]).strip("\n") + "\n"


def shipped():
    for name in ("uap-browsers", "uap-systems", "uap-devices", "crawlers", "gitleaks"):
        rules = [json.loads(line) for line in read(f"rules/{name}.jsonl").splitlines()]
        text = read("wild/source.txt" if name == "gitleaks" else "rules/user-agents.txt")
        fields = ([rule[key] for rule in rules] for key in ("pattern", "pcre", "icase"))
        yield Rules(name, *fields, sample(text))
    # The peers have no back-references.
    lines = [it for it in read("wild/logcheck-ignore.txt").splitlines() if "\\1" not in it]
    yield Rules("logcheck", lines, lines, [False] * len(lines), sample(read("wild/syslog.log")))


def words_of(text, count, rng, length=5):
    """Half from the text, as far as it has them, and the rest spelt with its letters."""
    pattern = "[\u4e00-\u9fff]{3}" if "\u4e00" in text else rf"[^\W\d_]{{{length},}}"
    known = sorted(set(re.findall(pattern, text)))
    words = dict.fromkeys(rng.sample(known, min(len(known), count // 2)))
    while len(words) < count:
        first, second = rng.sample(known, 2)
        words[first[: rng.randint(2, 5)] + second[-rng.randint(2, 5) :]] = None
    return rng.sample(list(words), count)


def disguise(word):
    return "".join(
        {"a": "[a4@]", "i": "[i1!]", "e": "[e3]", "o": "[o0]"}.get(it, it) for it in word
    )


def shapeless(rng):
    runs = (
        f"{rng.choice(['[A-Z]', '[0-9]', '[a-f]', '[A-Z0-9]'])}{{{rng.randint(2, 5)}}}"
        for _ in range(3)
    )
    return rng.choice("-:/_").join(runs)


def of_other_fields(rng, words, prose, log):
    """Families whose literals are commoner in their texts than their letters suggest."""
    words = [it.lower() for it in words]
    source = sample(read("wild/source.txt"))
    names = sorted(set(re.findall("[a-z_]{5,}", source)))
    bases = [*"ACGTACGT", "[AG]", "[CT]", "[ACGT]"]
    acids = "ACDEFGHIKLMNPQRSTVWY"

    def residue():
        some = "".join(rng.sample(acids, 3))
        return rng.choice([some[0], some[0], f"[{some}]", ".", ".{2,4}"])

    def each(make):
        return [make() for _ in words]

    def lines(make, count):
        return "".join(f"{make()}\n" for _ in range(count))

    def any_of(count):
        return "|".join(rng.sample(words, count))

    def host():
        name = rng.choice(["", "www.", "a1.img."]) + any_of(1)
        return name + rng.choice([".com", "s.com", ".de"])

    return {
        "domains": (each(lambda: rf"(^|\.){any_of(1)}\.com$"), lines(host, 8000)),
        "phrases": (each(lambda: rf"\b({any_of(3)})\s+(the|a)?\s*({any_of(2)})s?\b"), prose),
        "assignments": (
            each(lambda: f"{rng.choice(names)}[_a-z0-9]{{0,20}} *[=:] *[A-Za-z0-9]{{20}}"),
            source,
        ),
        "hexadecimal": (each(lambda: f"{rng.randrange(4096):03x}[0-9a-f]{{5}}-[0-9a-f]{{4}}"), log),
        "DNA motifs": (
            each(lambda: "".join(rng.choices(bases, k=12))),
            lines(lambda: "".join(rng.choices("ACGT", k=100)), 2000),
        ),
        "protein motifs": (
            each(lambda: "".join(residue() for _ in range(12))),
            lines(lambda: "".join(rng.choices(acids, k=300)), 600),
        ),
    }


def made_up(count=500):
    rng = random.Random(1)
    prose = sample(read("haystacks/en-sherlock.txt"))
    mail = "".join(
        f"{rng.choice(['Subject', 'From', 'X-Note'])}: {line}\n" for line in prose.splitlines()
    )
    log = sample(read("haystacks/openstack.log"))
    words = words_of(prose, count, rng, 7)
    few = words[:25]
    families = {
        "^Subject:.*word": ([f"^Subject:.*{it}" for it in words], mail),
        "v[i1!][a4@]gr[a4@]": ([disguise(it.lower()) for it in words], prose),
        "no literal": ([shapeless(rng) for _ in range(200)], log),
        "shared pairs": ([f"{left}.*{right}" for left in few for right in few], prose),
        "counted gaps": ([f"{it[:4]}.{{0,60}}{rng.choice(words)}" for it in words], prose),
        "words and a number": ([*words, "[0-9]{3}-[0-9]{4}"], prose),
        "24 words": (words[:24], prose),
        "5 rules": (["Holmes [a-z]+ed", "[0-9]+th", "Mr\\. [A-Z]", "^The", "[a-z]+ness"], prose),
    } | of_other_fields(rng, words, prose, log)
    for name, (sources, text) in families.items():
        yield Rules(name, sources, sources, ["[i1!]" in name] * len(sources), text)


def word_lists():
    rng = random.Random(2)
    novels = {"English": "en-sherlock", "Russian": "ru-turgenev", "Chinese": "zh-three-kingdoms"}
    for script, name in novels.items():
        text = read(f"haystacks/{name}.txt").replace("\r", "")
        for count in (10, 30, 100, 1000, 100_000):
            words = words_of(text, count, rng)
            kinds = {"plain": words, "whole": words, "edged": [rf"\<{it}\>" for it in words]}
            for (kind, sources), icase in product(kinds.items(), {False, script != "Chinese"}):
                label = f"{count:,} {script} words, {kind}{', icase' * icase}"
                yield Rules(label, sources, sources, [icase] * count, text, kind == "whole", words)
