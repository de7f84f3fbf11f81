"""Sets on many rule files, from Python, against the plain ways and against other libraries.

The plain ways are a loop over the members and the members joined by a bar. Every contender's answer
is checked against ours. Run this file by itself with a pattern for the names of the cases wanted.
"""

import contextlib
import importlib
import io
import re
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from functools import partial
from pathlib import Path
from timeit import timeit

import posixre
import report
import rule_families

WARMING_SECONDS = 0.25
SETTLING_SECONDS = 1  # for a set, which compiles the bar only once it has spent as much without it
SETTLING_RUNS = 3  # or a slow one would be timed only from cold
ROUNDS, ROUND_SECONDS = 3, 0.025
SLOW_SECONDS = 0.25  # a contender this slow is timed once
HOPELESS_SECONDS = 3  # and rg, which may take minutes, is left out
LOOPED_LINES = 100  # the slowest contenders get only so many lines, and their time is scaled
PLAIN, RE2 = ("loop", "bar"), ("RE2 Set", "RE2 Filter")
PEERS = (*PLAIN, *RE2, "Hyperscan")
OPERATIONS = ("search", "first", "matching", "finditer", "grep")


def optional(name):
    with contextlib.suppress(ImportError):
        return importlib.import_module(name)


re2, hyperscan, aho_corasick = map(optional, ("re2", "hyperscan", "ahocorasick_rs"))


def compile_rule(source, icase, flags=posixre.NEWLINE):
    return posixre.compile(source, flags | posixre.ICASE * icase, dialect="gnu")


def ours(rules):
    flags = posixre.NEWLINE | posixre.WORD * rules.whole_words
    if len(set(rules.icase)) == 1:
        flags |= posixre.ICASE * rules.icase[0]
        return posixre.compile_set(rules.sources, flags, dialect="gnu")
    pairs = zip(rules.sources, rules.icase, strict=True)
    return posixre.compile_set([compile_rule(*it, flags) for it in pairs])


def count_items(items):
    return sum(1 for _ in items)


def by_set(rules):
    own = ours(rules)
    return {
        "search": lambda text: own.search(text) is not None,
        "first": lambda text: (it := own.first(text)) and it.index,
        "matching": own.matching,
        "finditer": lambda text: count_items(own.finditer(text)),
        "grep": lambda text: count_items(own.grep(io.StringIO(text))),
    }


def first_of(indices, members, text):
    for index in indices:
        if members[index].search(text):
            return index
    return None


def by_loop(rules):
    """It is spared choosing the leftmost match, and merging the members' matches or lines."""
    members = list(map(compile_rule, rules.sources, rules.icase))
    return {
        "search": lambda text: bool([1 for it in members if it.search(text)]),
        "first": partial(first_of, range(len(members)), members),
        "matching": lambda text: [index for index, it in enumerate(members) if it.search(text)],
        "finditer": lambda text: (
            [count_items(it.finditer(text)) for it in members] and NotImplemented
        ),
        "grep": lambda text: len({n for it in members for n, _ in it.grep(io.StringIO(text))}),
    }


def by_bar(rules):
    """If the rules differ in case, it takes the commoner, and its answers are its own."""
    icase = statistics.mode(rules.icase)
    bar = compile_rule("|".join(rules.sources), icase)
    operations = {
        "search": lambda text: bar.search(text) is not None,
        "finditer": lambda text: count_items(bar.finditer(text)),
        "grep": lambda text: count_items(bar.grep(io.StringIO(text))),
    }
    if len(set(rules.icase)) == 1:
        return operations
    return {
        name: lambda text, it=it: (it(text), NotImplemented)[1] for name, it in operations.items()
    }


def by_lister(list_members, members):
    """For a peer that tells only which members match. `members` give `first` its groups."""

    def first(text):
        index = min(list_members(text), default=None)
        return first_of([index], members, text) if members and index is not None else index

    return {
        "search": lambda text: bool(list_members(text)),
        "first": first,
        "matching": lambda text: sorted(list_members(text)),
        "grep": lambda text: sum(1 for it in io.StringIO(text) if list_members(it[:-1])),
    }


def perl_sources(rules):
    return [f"(?m{'i' * icase}){it}" for it, icase in zip(rules.perl, rules.icase, strict=True)]


def re2_options():
    options = re2.Options()
    options.max_mem, options.log_errors = 1 << 30, False
    return options


class LazyMembers(dict):
    def __init__(self, sources):
        self.sources = sources

    def __bool__(self):
        return True

    def __missing__(self, index):
        return self.setdefault(index, re2.compile(self.sources[index], re2_options()))


def by_re2_set(rules):
    own, sources = re2.Set.SearchSet(re2_options()), perl_sources(rules)
    for source in sources:
        own.Add(source)
    own.Compile()
    return by_lister(lambda text: own.Match(text) or (), LazyMembers(sources))


def by_re2_filter(rules):
    own, sources = re2.Filter(), perl_sources(rules)
    for source in sources:
        own.Add(source, re2_options())
    own.Compile()
    members = [own.re(index) for index in range(len(sources))]

    def first(text):
        return first_of(sorted(own.Match(text, potential=True) or ()), members, text)

    return by_lister(lambda text: own.Match(text) or (), members) | {"first": first}


def by_hyperscan(rules):
    """It finds no groups, and reads bytes."""
    database = hyperscan.Database()
    flags = hyperscan.HS_FLAG_SINGLEMATCH | hyperscan.HS_FLAG_ALLOWEMPTY
    database.compile([it.encode() for it in perl_sources(rules)], flags=flags)

    def list_members(text):
        found = []
        database.scan(text.encode(), lambda index, *_: found.append(index))
        return found

    return by_lister(list_members, None)


MAKERS = {"ours": by_set, "loop": by_loop, "bar": by_bar}
MAKERS |= {"RE2 Set": by_re2_set, "RE2 Filter": by_re2_filter} if re2 else {}
MAKERS |= {"Hyperscan": by_hyperscan} if hyperscan else {}


def timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return result, time.perf_counter() - start


def race(case, works):
    """Each is warmed, and then they take turns. Returns the best seconds of each."""
    results, best, repeats = {}, {}, {}
    for name, work in works.items():
        results[name], spent = timed(work)
        best[name], runs = spent, 1
        is_ours = name.startswith("ours")
        while spent < (SETTLING_SECONDS if is_ours else WARMING_SECONDS) or (
            is_ours and runs < SETTLING_RUNS
        ):
            seconds = timed(work)[1]
            spent, runs, best[name] = spent + seconds, runs + 1, min(best[name], seconds)
        repeats[name] = max(1, int(runs * ROUND_SECONDS / spent))
    for number in range(ROUNDS):
        for name, work in works.items():
            if best[name] < (SLOW_SECONDS if number else 8 * SLOW_SECONDS):
                best[name] = min(best[name], timeit(work, number=repeats[name]) / repeats[name])
    for name, result in results.items():
        pairs = zip(result, results["ours"], strict=False)
        if any(theirs not in (own, NotImplemented) for theirs, own in pairs):
            print(f"{case}: {name} gives other answers", file=sys.stderr)
    return best


def works_for(operation, contenders, subjects):
    """Returns what each is to do, and its share of the whole."""
    works, shares = {}, {}
    for name, operations in contenders.items():
        if function := operations.get(operation):
            own = subjects
            if len(subjects) > LOOPED_LINES and name in PLAIN:
                seconds = min(timed(list, map(function, subjects[:20]))[1] for _ in range(2))
                own = subjects[:LOOPED_LINES] if seconds > 1e-3 else subjects
            works[name] = lambda function=function, own=own: list(map(function, own))
            shares[name] = sum(map(len, own)) / sum(map(len, subjects))
    return works, shares


def measure_rules(rules):
    """Yields each operation's name, and how many times as fast as each peer it is."""
    lines = rules.text.splitlines()
    contenders, cold = {}, {}
    for name, make in MAKERS.items():
        posixre.purge()
        try:
            contenders[name], seconds = timed(make, rules)
        except Exception as error:  # each peer has its own kind
            if name == "ours":
                raise
            print(f"{rules.name}: {name} refuses it: {error}"[:200], file=sys.stderr)
            continue
        if name not in PLAIN:
            cold[name] = seconds + timed(list, map(contenders[name]["first"], lines))[1]
    yield "compile, first", {name: it / cold["ours"] for name, it in cold.items()}
    for operation in OPERATIONS:
        for kind, subjects in [("lines", lines), ("file", [rules.text])][operation == "grep" :]:
            works, shares = works_for(operation, contenders, subjects)
            best = race(f"{rules.name}, {operation}, {kind}", works)
            ratios = {name: it / shares[name] / best["ours"] for name, it in best.items()}
            yield f"{operation}, {kind}", ratios


def against(ratios, peers):
    return min((ratios[it] for it in peers if it in ratios), default=None)


def summary(by_case):
    def figures(cases, peers):
        values = {it: against(by_case[it], peers) for it in cases}
        values = {it: value for it, value in values.items() if value}
        if not values:
            return None
        worst = min(values, key=values.get)
        mean = report.number(statistics.geometric_mean(values.values()))
        return f"{mean}; {report.number(values[worst])} ({worst[0]})"

    by_operation = defaultdict(list)
    for case in by_case:
        by_operation[case[1]].append(case)
    by_operation["all, warm"] = [it for it in by_case if not it[1].startswith("compile")]
    columns = {"the better plain way": PLAIN, "the better of RE2's": RE2, "Hyperscan": PEERS[-1:]}
    rows = [
        [operation, *(figures(cases, peers) for peers in columns.values())]
        for operation, cases in by_operation.items()
    ]
    return report.table([["mean; worst", *columns], *rows])


def measure_words(rules, folder):
    """Returns a row for the set, and for the bar. ahocorasick_rs is spared the words' edges."""
    icase, path, words = rules.icase[0], Path(folder, "text.txt"), Path(folder, "words.txt")
    path.write_text(rules.text * 20, "utf-8")
    words.write_text("\n".join(rules.words), "utf-8")
    has_edges = rules.whole_words or rules.sources != rules.words
    flags = posixre.WORD * rules.whole_words
    searchers = {"ours": ours(rules), "bar": compile_rule("|".join(rules.sources), icase, flags)}
    finders = {
        name: lambda it=it: [count_items(it.finditer(rules.text))] for name, it in searchers.items()
    }
    if aho_corasick:
        fold = str.lower if icase else str
        kind = aho_corasick.MatchKind.LeftmostLongest
        peer = aho_corasick.AhoCorasick(list(map(fold, rules.words)), matchkind=kind)

        def find_by_peer():
            count = len(peer.find_matches_as_indexes(fold(rules.text)))
            return [NotImplemented if has_edges else count]

        finders["peer"] = find_by_peer
    greps = {name: lambda it=it: [count_items(it.grep(path))] for name, it in searchers.items()}
    command = ["rg", "-nF" + "i" * icase + "w" * has_edges + "f", words, path]
    run = partial(subprocess.run, command, capture_output=True)
    try:
        run(timeout=HOPELESS_SECONDS)
        greps["peer"] = lambda: [run().stdout.count(b"\n")]
    except subprocess.TimeoutExpired:
        print(f"{rules.name}: rg takes over {HOPELESS_SECONDS} s", file=sys.stderr)
    times = [race(rules.name, works) for works in (finders, greps)]
    ratios = [it["peer"] / it[name] if "peer" in it else None for it in times for name in searchers]
    return [rules.name, *(it and report.number(it) for it in ratios)]


def measure_growth(few, many):
    """Returns a row of how many times as long the larger set takes. When warm, the smaller does its
    work ten times in each turn, since the best of short turns would escape more of the noise."""
    lines = few.text.splitlines()
    sets, cold = {}, []
    for name, rules in ("ours, fewer", few), ("ours", many):
        sets[name], seconds = timed(by_set, rules)
        cold.append(seconds + timed(list, map(sets[name]["first"], lines))[1])
    ratios = [cold[1] / cold[0]]
    for operation in OPERATIONS:
        subjects = [few.text] if operation in ("finditer", "grep") else lines
        works = {
            name: lambda it=own[operation], work=subjects * copies: list(map(it, work)) and ()
            for (name, own), copies in zip(sets.items(), (10, 1), strict=True)
        }
        best = race(few.name, works)
        ratios.append(10 * best["ours"] / best["ours, fewer"])
    return [few.name, *(f"{it:.1f}" for it in ratios)]


def growth(wanted):
    pairs = zip(rule_families.made_up(5000), rule_families.made_up(50_000), strict=True)
    rows = [
        measure_growth(few, many)
        for few, many in pairs
        if len(many.sources) > 2 * len(few.sources) and re.search(wanted, f"growth: {few.name}")
    ]
    head = ["time, for 50,000 rules over 5,000", "compile, first", *OPERATIONS]
    return report.table([head, *rows])


def section(wanted=""):
    by_case, rows = {}, []
    warnings.simplefilter("ignore", posixre.PortabilityWarning)
    for rules in (*rule_families.shipped(), *rule_families.made_up()):
        for operation, ratios in measure_rules(rules) if re.search(wanted, rules.name) else ():
            by_case[rules.name, operation] = ratios
            cells = (ratios.get(it) and report.number(ratios[it]) for it in PEERS)
            rows.append([f"{rules.name}: {operation}", *cells])
            print(*rows[-1], sep="\t", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        lists = (it for it in rule_families.word_lists() if re.search(wanted, it.name))
        words = [measure_words(it, folder) for it in lists]
    head = ["words", "finditer / ahocorasick_rs", "as a bar", "grep / rg -f", "as a bar"]
    tables = summary(by_case), report.table([["case", *PEERS], *rows]), report.table([head, *words])
    return "\n\n".join(["### Sets, on many rule files", *tables, growth(wanted)])


if __name__ == "__main__":
    print(section(*sys.argv[1:]))
