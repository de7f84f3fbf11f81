"""Minimal repeats and the python dialect, from Python, against our other spellings and `re`.

Run this file by itself with a pattern for the sources wanted.
"""

import json
import re
import sys
from functools import cache, partial
from timeit import timeit

import posixre
import report
from measure import Ratio, time_in_turns
from rule_families import read, sample

# A source for the python dialect and for `re`; its nearest greedy spelling; the text.
MINIMAL = [
    (r"<.*?>", r"<[^>\n]*>", "markup"),
    (r'"(.*?)"', r'"([^"\n]*)"', "prose"),
    (r"(?s)/\*.*?\*/", r"/\*[^*]*\*+(?:[^/*][^*]*\*+)*/", "code"),
    (r"(?m)^(.*?)=(.*)$", r"(?m)^([^=\n]*)=(.*)$", "settings"),
    (r"(?s)<!--.*?-->|<.*?>", None, "markup"),
    (r"<a .*?href=\"(.*?)\".*?>(.*?)</a>", None, "markup"),
    (r"(?s)<p>(.*?)</p>", None, "markup"),
    (r"(?ms)//.*?$|/\*.*?\*/|\"(?:\\.|[^\\\"])*\"", None, "code"),
    (r"([\"']).*?\1", None, "source"),
    (r"(?m)^(.*?)\s*=\s*(.*?)\s*$", None, "settings"),
    (r"(?m)^(\S+) .*?\[(.*?)\] (.*)$", None, "log"),
    (r"(?m)^.*?(\d+)\.(\d+)\.(\d+)\.(\d+)", None, "log"),
    (r"\b(\w+?)(?:ing|ed)\b", None, "prose"),
    (r"(.+?)[.!?]", None, "prose"),
    (r"Holmes.{0,80}?(?:said|cried)", None, "prose"),
    (r"(?m)^def (?:.*\n)*?    return", None, "source"),
    (r"= (\w+,? ?)+?;", None, "settings"),
]

# The same for a translation into the gnu dialect.
TRANSLATED = [
    (r"\d{4}-\d\d-\d\d", "[0-9]{4}-[0-9][0-9]-[0-9][0-9]", "log"),
    (r"(?i)\bholmes\b", r"\b[hH][oO][lL][mM][eE][sS]\b", "prose"),
    (r"(?P<key>\w+) ?= ?(?P<value>\S+)", r"(\w+) ?= ?(\S+)", "settings"),
    (r"[^\W\d]\w*\(", r"[[:alpha:]_]\w*\(", "source"),
    (r"^\s*(\w+).*:$", "^\\s*(\\w+)[^\n]*:$", "source"),
    (r"\.$", r"\.$", "prose"),
]

# And with groups that capture.
GROUPED = [
    (r"(?:\d+\.){3}(\d+)", r"(\d+\.){3}(\d+)", "log"),
    (r"(\w+)(?:, (?:and|or|but))? (?:\w+)", r"(\w+)(, (and|or|but))? (\w+)", "prose"),
]


@cache
def text_of(name):
    files = {
        "prose": "haystacks/en-sherlock.txt",
        "log": "haystacks/openstack.log",
        "source": "wild/source.txt",
    }
    if name in files:
        return sample(read(files[name])).rstrip("\n")
    layouts = {
        "markup": '<p>{1} <a class="x" href="/{0}">{0}</a> <b>{2}</b></p><!-- {1} -->\n',
        "code": '/* {1}\n * {2} */\nputs("{0}"); // {0}\n',
        "settings": "{0} = {1}; {2}\n",
    }
    lines = (re.findall("[A-Za-z]+", line) for line in text_of("prose").splitlines())
    return "".join(
        layouts[name].format(words[0], " ".join(words[1:6]), " ".join(words[6:]))
        for words in lines
        if words
    )


def groups_by(search, lines):
    return [found.groups() for line in lines if (found := search(line))]


def works(pattern, text):
    lines = text.splitlines()
    return {
        "findall": lambda: pattern.findall(text),
        "each line": lambda: groups_by(pattern.search, lines),
    }


class Contender:
    def __init__(self, work):
        self.work = work

    def run(self, repeats):
        return len(self.work()) if repeats == 1 else None, timeit(self.work, number=repeats)


def race(label, by_name):
    """Return our ratio to each of the others, all of which must find as many matches."""
    results, times = time_in_turns({name: Contender(work) for name, work in by_name.items()})
    if len(set(results.values())) != 1:
        sys.exit(f"{label}: the results differ: {results}")
    return {name: Ratio.of(times[name], times["ours"]) for name in by_name}


def compare(title, cases, compile_other, wanted):
    rows = [["pattern", f"findall: {title}", "re", f"each line: {title}", "re"]]
    for source, other, text in cases:
        if not re.search(wanted, source):
            continue
        patterns = {"ours": in_python(source), "re": re.compile(source)}
        patterns |= {"other": compile_other(other)} if other else {}
        by_name = {name: works(it, text_of(text)) for name, it in patterns.items()}
        rows.append([f"`{source}`"])
        for work in by_name["ours"]:
            ratios = race(source, {name: it[work] for name, it in by_name.items()})
            rows[-1] += [ratios.get("other"), ratios["re"]]
    return report.table(rows)


def compare_rule_files(wanted):
    """`first` on each line, by the rules as they are shipped."""
    rows = [["rules", "their translations", "a loop over re"]]
    lines = sample(read("rules/user-agents.txt")).splitlines()[::4]
    for name in filter(re.compile(wanted).search, ("uap-browsers", "uap-systems", "uap-devices")):
        rules = [json.loads(line) for line in read(f"rules/{name}.jsonl").splitlines()]
        shipped = [(it["source"], re.I * it["source_icase"]) for it in rules]
        ours = posixre.compile_set([in_python(*it) for it in shipped])
        other = posixre.compile_set([in_gnu(it["pattern"], re.I * it["icase"]) for it in rules])
        judges = [re.compile(*it) for it in shipped]

        def first_by_re(line, judges=judges):
            return next(filter(None, (it.search(line) for it in judges)), None)

        firsts = {"ours": ours.first, "other": other.first, "re": first_by_re}
        by_name = {key: partial(groups_by, first, lines) for key, first in firsts.items()}
        for key in ("ours", "other") * 20:  # until the sets have settled
            by_name[key]()
        ratios = race(name, by_name)
        rows.append([name, ratios["other"], ratios["re"]])
    return report.table(rows)


def in_python(source, flags=0):
    return posixre.compile(source, flags, dialect="python")


def in_gnu(source, flags=0):
    return posixre.compile(source, flags, dialect="gnu")


def section(wanted=""):
    tables = [
        compare("greedy", MINIMAL, in_python, wanted),
        compare("gnu", TRANSLATED, in_gnu, wanted),
        compare("capturing", GROUPED, in_python, wanted),
        compare_rule_files(wanted),
    ]
    return "\n\n".join(["### Minimal repeats and the python dialect, from Python", *tables])


if __name__ == "__main__":
    print(section(*sys.argv[1:]))
