"""The Lua engines. Each contender is a process of worker.lua, which times itself."""

import subprocess
from pathlib import Path

ENGINES = ["posixre", "rex_posix", "rex_pcre2", "string"]
WORKER = Path(__file__).with_name("worker.lua")


class Contender:
    def __init__(self, name, source, case):
        flags = " ".join(
            flag for flag in ("basic", "icase", "newline", "unicode", "gnu") if vars(case)[flag]
        )
        self.process = subprocess.Popen(
            ["lua5.4", WORKER], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        for string in (name, case.op, source, flags, case.repl.replace("\\", "%"), case.text):
            self.process.stdin.write(b"%d\n%s" % (len(string.encode()), string.encode()))

    def run(self, repeats):
        self.process.stdin.write(b"%d\n" % repeats)
        self.process.stdin.flush()
        result, seconds = self.process.stdout.readline().split()
        return int(result), float(seconds)

    def __del__(self):
        self.process.communicate()


def load(_folder, name):
    if subprocess.run(["lua5.4", "-l", name, "-e", ""], capture_output=True).returncode:
        raise ImportError(name)

    def prepare(case):
        sources = {"rex_posix": case.gnu_pattern, "rex_pcre2": case.perl, "string": case.lua}
        source = sources.get(name, case.pattern)
        return Contender(name, source, case) if source else None

    return prepare
