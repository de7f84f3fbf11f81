"""What docs/moving.md says of pandas, pydantic and pytest. `make test-pythons` runs this."""

import pandas
import pydantic
import pytest
from test_docs import ROOT, run_page

import posixre

PATTERN = posixre.compile("^a", posixre.I)


def test_the_recipes_work():
    run_page(ROOT / "docs/moving.md")


def test_pandas_ignores_or_refuses_a_pattern():
    series = pandas.Series(["ab"])
    if pandas.__version__.startswith("2."):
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
