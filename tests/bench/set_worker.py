"""One turn of a contender in sets.py: `set_worker.py JOB FILE...`.

It prints the result, and on stderr the seconds and how far the peak memory grew, in KiB.
"""

import contextlib
import re
import sys
import time
import warnings
from pathlib import Path

import posixre

# A lexer for C. `re` takes the first rule that matches, so longer ones come first.
KEYWORDS = """break case char const continue default do else enum extern for goto if int long return
    sizeof static struct switch typedef unsigned void while"""
OPERATORS = r"""\.\.\. <<=? >>=? -> \+\+ -- && \|\| [-+*/%&|^]= [=!<>]= [-+*/%] [&|^~!] [<>] = [(]
    [)] [{] [}] \[ ] ; , [.?:]"""
TOKENS = [
    *(rf"{word}\b" for word in KEYWORDS.split()),
    "[A-Za-z_][A-Za-z_0-9]*",
    "0[xX][0-9a-fA-F]+",
    r"[0-9]+\.[0-9]+",
    "[0-9]+",
    r'"([^"\\' + "\n" + r']|\\.)*"',
    r"/\*([^*]|\*+[^*/])*\*+/",
    "#[a-z]+",
    "[ \t\n]+",
    *OPERATORS.split(),
    ".",
]


def numbered(lines):
    return [b"%d:%s\n" % pair for pair in lines]


def filter_log(rules, log):
    return numbered(posixre.load_set(rules, binary=True, dialect="grep").grep(log))


def filter_log_by_re2(rules, log):
    """It refuses the few rules with back-references, which no line of the log needs."""
    options = re2.Options()
    options.max_mem, options.log_errors = 256 << 20, False
    options.encoding = re2.Options.Encoding.LATIN1
    matcher = re2.Set.SearchSet(options)
    for rule in rules.read_bytes().splitlines():
        with contextlib.suppress(re2.error):
            matcher.Add(rule)
    matcher.Compile()
    lines = enumerate(log.read_bytes().split(b"\n"), 1)
    return numbered(pair for pair in lines if matcher.Match(pair[1]))


def find_words(words, text):
    found = posixre.load_set(words, binary=True).finditer(text.read_bytes())
    return [b"\n".join([match[0] for match in found]), b"\n"]


def lex(path):
    lexer = posixre.compile_set(TOKENS, dialect="gnu", locale="C")
    return [bytes([match.index for match in lexer.finditer(path.read_text("latin-1"))])]


def lex_by_re(path):
    rules = (re.sub(r"\((?=\[\^)", "(?:", token) for token in TOKENS)
    lexer = re.compile("|".join(f"({rule})" for rule in rules), re.ASCII | re.DOTALL)
    kinds = bytes([match.lastindex for match in lexer.finditer(path.read_text("latin-1"))])
    return [kinds.translate(b"\0" + bytes(range(255)))]


def peak():
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1].endswith("re2"):
        import re2
    before, start = peak(), time.perf_counter()
    output = globals()[sys.argv[1]](*map(Path, sys.argv[2:]))
    print(time.perf_counter() - start, peak() - before, file=sys.stderr)
    sys.stdout.buffer.writelines(output)
