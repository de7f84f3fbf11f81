"""The benchmark's cases: the public set if POSIXRE_DATA names it, and the project's own."""

import importlib.util
import json
import os
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

UNICODE = Path("/usr/share/unicode")
PUBLIC_MODULES = """argparse configparser ftplib http.client http.cookiejar imaplib ipaddress
    logging smtplib urllib.parse urllib.request"""
OWN_MODULES = "tarfile zipfile inspect pydoc doctest mailbox subprocess"
LICENCES = "GPL-2 GPL-3 LGPL-2.1 GFDL-1.3 Apache-2.0 MPL-2.0"


@dataclass
class Case:
    name: str
    op: str
    pattern: str
    text: str = field(repr=False)
    perl: str = ""
    python: str = ""
    lua: str = ""
    repl: str = ""
    basic: bool = False
    icase: bool = False
    newline: bool = False
    unicode: bool = False
    gnu: bool = False
    expect: int | None = None

    @property
    def gnu_pattern(self):
        return self.pattern.replace("[[:<:]]", r"\<").replace("[[:>:]]", r"\>")


def source_of(modules):
    paths = (importlib.util.find_spec(name).origin for name in modules.split())
    return "".join(Path(path).read_text("utf-8") for path in paths)


@cache
def text_named(name, folder):
    if name in ("python-source.txt", "code"):
        return source_of(OWN_MODULES if name == "code" else PUBLIC_MODULES)
    if name == "prose":
        paths = (Path("/usr/share/common-licenses", each) for each in LICENCES.split())
        return "".join(path.read_text("utf-8") for path in paths) * 4
    whole = Path(folder, name).read_text("utf-8")
    return whole if folder != UNICODE else whole[: whole.rfind("\n", 0, 600000) + 1]


def read(path, folder):
    for entry in json.loads(path.read_text("utf-8")):
        pattern = entry.get("pattern") or "|".join(
            text_named(entry["pattern_file"], folder).split()
        )
        perl = entry.get("pcre", pattern)
        yield Case(
            entry["name"],
            entry["op"],
            pattern,
            entry.get("subject") or text_named(entry["haystack"], folder),
            perl,
            entry.get("python", perl),
            basic=entry.get("syntax") == "BRE",
            **{
                key: entry[key]
                for key in ("lua", "repl", "icase", "newline", "unicode", "expect")
                if key in entry
            },
        )


def own():
    return list(read(Path(__file__).with_name("cases.json"), UNICODE))


def public():
    if not os.environ.get("POSIXRE_DATA"):
        return []
    folder = Path(os.environ["POSIXRE_DATA"], "bench")
    return list(read(folder / "cases.json", folder / "haystacks"))
