"""The Python examples in the README, in docs/ and in the package."""

import doctest
import re
import runpy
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


def test_docstring():
    assert tuple(doctest.testmod(posixre)) == (0, 4)


def test_example(capsys):
    runpy.run_path(str(ROOT / "python/example.py"))
    assert capsys.readouterr().out.splitlines() == [
        "01/12/2026 09:15:02 192.0.2.7 GET /index.html 200 home|news|café",
        "01/12/2026 09:15:09 198.51.100.23 POST /login 401 auth|retry",
    ]
