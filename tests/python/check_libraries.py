"""What the docs say of Dask, pandas, pydantic and pytest. `make test-pythons` runs this."""

import re
import subprocess
import sys

import pandas
import pydantic
import pytest
from test_docs import ROOT, run_page

import posixre

PATTERN = posixre.compile("^a", posixre.I)


def test_the_recipes_work():
    run_page(ROOT / "docs/moving.md")


# Every process that runs the recipe notes each set that it compiles, and each that it unpickles.
SPY = """
import os, posixre
def spy(module, name):
    function = getattr(module, name)
    def noting(*arguments):
        with open(f"{name}.calls", "a") as file:
            print(os.getpid(), file=file)
        return function(*arguments)
    setattr(module, name, noting)
spy(posixre._native, "begin_set")
spy(posixre._sets, "_load")
"""


def test_each_dask_worker_compiles_a_set_once(tmp_path, monkeypatch):
    [recipe] = re.findall("(?ms)^```python\n(.*?)^```", (ROOT / "docs/sets.md").read_text("utf-8"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DASK_NUM_WORKERS", "2")
    (tmp_path / "recipe.py").write_text(SPY + recipe)
    (tmp_path / "ignore.rules").write_text("^cron\nok$\n")
    (tmp_path / "logs").mkdir()
    for number in range(10, 50):
        (tmp_path / f"logs/{number}.log").write_text(f"cron ran\ndisk {number} full\nall ok\n")
    printed = subprocess.check_output([sys.executable, "recipe.py"], text=True)
    assert printed.splitlines() == [f"{n}.log:2:disk {n} full" for n in range(10, 50)]
    parent, *compilers = (tmp_path / "begin_set.calls").read_text().split()
    loaders = [each for each in (tmp_path / "_load.calls").read_text().split() if each != parent]
    assert len(loaders) > 2 * len(set(loaders)) > 0
    assert sorted(each for each in compilers if each != parent) == sorted(set(loaders))


def test_pandas_ignores_or_refuses_a_pattern():
    series = pandas.Series(["ab"])
    if pandas.__version__.startswith(("2.", "3.0.")):
        with pytest.raises(TypeError):
            series.replace(PATTERN, "x", regex=True)
    else:
        assert series.replace(PATTERN, "x", regex=True).tolist() == ["ab"]
    with pytest.raises(TypeError):
        series.str.contains(PATTERN)


def test_pydantic_drops_the_flags():
    class Model(pydantic.BaseModel):
        text: str = pydantic.Field(pattern=PATTERN)

    assert Model(text="ab").text == "ab"
    with pytest.raises(pydantic.ValidationError):
        Model(text="Ab")


def test_pytest_refuses_a_pattern():
    with pytest.raises(TypeError), pytest.raises(ValueError, match=PATTERN):
        raise ValueError("ab")
