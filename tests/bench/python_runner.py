"""The Python engines, on str, all through the same calls."""

import importlib
import time

ENGINES = ["posixre", "re", "re2", "regex"]


def utf8_length(text):
    return len(text.encode())


def perform(compile_pattern, case, size):
    """Returns the operation as a function. `size` measures a string."""
    pattern, text, repl = compile_pattern(), case.text, case.repl
    lines = text.split("\n")[:-1]

    def group_lengths(matches):
        return sum(size(group) for match in matches if match for group in match.groups(""))

    return {
        "count": lambda: sum(1 for _ in pattern.finditer(text)),
        "captures": lambda: group_lengths(pattern.finditer(text)),
        "lines": lambda: sum(1 for line in lines if pattern.search(line)),
        "line-captures": lambda: group_lengths(pattern.search(line) for line in lines),
        "line-groups": lambda: len(
            [found.groups() for line in lines if (found := pattern.search(line))]
        ),
        "gsub": lambda: size(pattern.sub(repl, text)),
        "split": lambda: len(pattern.split(text)),
        "compile": lambda: size(compile_pattern().search(text).group()),
    }[case.op]


class Contender:
    def __init__(self, compile_pattern, case):
        # The result is in bytes, but encoding is no part of what is timed.
        self.result = perform(compile_pattern, case, utf8_length)()
        self.operation = perform(compile_pattern, case, len)

    def run(self, repeats):
        start = time.perf_counter()
        for _ in range(repeats):
            self.operation()
        return self.result, time.perf_counter() - start


def compile_with(module, case):
    module.purge()
    name = module.__name__
    if name == "posixre":
        flags = module.BRE * case.basic | module.I * case.icase | module.NEWLINE * case.newline
        return module.compile(
            case.pattern,
            flags,
            dialect="gnu" if case.gnu else "posix",
            locale="unicode" if case.unicode else "C",
        )
    letters = "i" * case.icase + ("m" if case.newline else "s")
    if name == "re2":
        options = module.Options()
        options.longest_match, options.max_mem, options.log_errors = True, 64 << 20, False
        return module.compile(f"(?{letters}){case.perl}", options)
    source = f"(?{letters}{'a' * (not case.unicode)}){case.python if name == 're' else case.perl}"
    return module.compile(source, module.POSIX if name == "regex" else 0)


def load(_folder, name):
    module = importlib.import_module(name)

    def prepare(case):
        try:
            return Contender(lambda: compile_with(module, case), case)
        except module.error:
            return None

    return prepare
