"""The Python and command-line examples in the README, in docs/ and in the package."""

import doctest
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import posixre

ROOT = Path(__file__).parents[2]
PAGES = [
    page
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    # moving.md needs other libraries, so it is left to check_libraries.py.
    if ">>>" in page.read_text("utf-8") and page.name != "moving.md"
]


def run_page(page):
    text = re.sub("(?m)^```.*", "", page.read_text("utf-8"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    run_page(page)


def sessions():
    """Each `$ python -m posixre` in a console block, with the lines that follow it."""
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        for block in re.findall("(?ms)^```console\n(.*?)^```", page.read_text("utf-8")):
            for session in re.split(r"(?m)^\$ ", block):
                if found := re.fullmatch("(?s)python3? (-m posixre[^\n]*)\n(.*)", session):
                    yield pytest.param(*found.groups(), id=page.name)


@pytest.mark.parametrize(("arguments", "shown"), list(sessions()))
def test_console(arguments, shown):
    """A line of three dots stands for any lines."""
    printed = subprocess.run(
        [sys.executable, *shlex.split(arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        env=os.environ | {"PYTHONUTF8": "1"},
    ).stdout
    parts = map(re.escape, re.split(r"(?m)^\.\.\.\n", shown))
    assert re.fullmatch("(?:.*\n)*".join(parts), printed), printed


def test_readme_filters_and_edits_a_log(tmp_path, monkeypatch, capsys):
    examples = re.findall("(?ms)^```python\n(.*?)^```", (ROOT / "README.md").read_text("utf-8"))
    (tmp_path / "ignore.rules").write_text("^cron\\[[0-9]+]\nsession (opened|closed)\n")
    (tmp_path / "syslog").write_text("cron[7]: password=1\ndisk full\nsu: session opened\n")
    monkeypatch.chdir(tmp_path)
    exec("".join(examples), {})
    assert capsys.readouterr().out == "2 disk full\n"
    assert (tmp_path / "syslog").read_text().startswith("cron[7]: password=*\ndisk")


def test_docstring():
    assert tuple(doctest.testmod(posixre)) == (0, 4)


def test_example(capsys):
    runpy.run_path(str(ROOT / "python/example.py"))
    assert capsys.readouterr().out.splitlines() == [
        "01/12/2026 09:15:02 192.0.2.7 GET /index.html 200 home|news|café",
        "01/12/2026 09:15:09 198.51.100.23 POST /login 401 auth|retry",
    ]
