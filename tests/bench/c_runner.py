"""The C engines, each a shared library of the operations in c/."""

import ctypes
import dataclasses
import re
import time

WARMING_SECONDS = 0.5


@dataclasses.dataclass
class RulesCase:
    pattern: str  # their name
    rules: object
    by_line: bool


class Job(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_char_p) for name in ("op", "pattern", "perl", "repl", "text")),
        ("length", ctypes.c_size_t),
        *((name, ctypes.c_bool) for name in ("basic", "icase", "newline", "unicode", "gnu")),
        ("disabled", ctypes.c_ulonglong),
    ]


class Contender:
    def __init__(self, library, case, disabled):
        self.library = library
        strings = [getattr(case, name).encode() for name, _ in Job._fields_[:5]]
        flags = case.basic, case.icase, case.newline, case.unicode, case.gnu
        self.job = Job(*strings, len(strings[-1]), *flags, disabled)
        self.work = ctypes.c_void_p(library.bench_prepare(ctypes.byref(self.job)))

    def run(self, repeats):
        start = time.perf_counter()
        result = self.library.bench_run(self.work, ctypes.c_size_t(repeats))
        return result, time.perf_counter() - start

    def __del__(self):
        if self.work:
            self.library.bench_free(self.work)


class RulesContender:
    """A set in the tuned engine, which has had time to choose its tactic."""

    def __init__(self, library, rules, by_line, disabled):
        self.library, count = library, len(rules.sources)
        sources = (ctypes.c_char_p * count)(*map(str.encode, rules.sources))
        icase = (ctypes.c_bool * count)(*rules.icase)
        library.bench_prepare_rules.restype = ctypes.c_void_p
        self.work = ctypes.c_void_p(
            library.bench_prepare_rules(sources, icase, ctypes.c_size_t(count), disabled)
        )
        text = rules.text.encode()
        self.arguments = self.work, text, ctypes.c_size_t(len(text)), ctypes.c_bool(by_line)
        spent = 0
        while spent < WARMING_SECONDS:
            spent += self.run(1)[1]

    def run(self, repeats):
        start = time.perf_counter()
        results = [self.library.bench_run_rules(*self.arguments) for _ in range(repeats)]
        return results[-1], time.perf_counter() - start

    def __del__(self):
        self.library.bench_free_rules(self.work)


def load(folder, name):
    library = ctypes.CDLL(str(folder.resolve() / f"{name.lower()}.so"))
    library.bench_prepare.restype = ctypes.c_void_p
    library.bench_run.restype = ctypes.c_size_t

    def prepare(case, disabled=0):
        if isinstance(case, RulesCase):
            return RulesContender(library, case.rules, case.by_line, disabled)
        if name in ("glibc", "TRE"):
            case = dataclasses.replace(case, pattern=case.gnu_pattern)
        if name == "Rust":  # to which these are word edges, and not quoted characters
            perl = re.sub(r"\\([<>])|(\\.)", r"\1\2", case.perl)
            case = dataclasses.replace(case, perl=perl)
        contender = Contender(library, case, disabled)
        return contender if contender.work else None

    return prepare


ENGINES = ["posixre", "glibc", "TRE", "RE2", "PCRE2", "Rust", "Hyperscan"]
