"""Warnings, on the patterns that real projects ship."""

import json
import os
from pathlib import Path

import pytest

import posixre

pytestmark = [
    pytest.mark.skipif(not os.environ.get("POSIXRE_DATA"), reason="POSIXRE_DATA is not set"),
    pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning"),
]


def sources(files, syntax):
    paths = Path(os.environ["POSIXRE_DATA"], "bench/wild").glob(files)
    rules = [json.loads(line) for path in paths for line in path.read_bytes().splitlines()]
    return [rule["pattern"] for rule in rules if rule["syntax"] == syntax]


def share_taken_for_basic(patterns):
    def is_taken(source):
        try:
            return any("like a BRE" in it for it in posixre.compile(source, dialect="sed").warnings)
        except posixre.error:
            return False

    return sum(map(is_taken, patterns)) / len(patterns)


def test_a_basic_pattern_is_told_from_an_extended_one():
    with_groups = [source for source in sources("sed.jsonl", "BRE") if "\\(" in source]
    assert share_taken_for_basic(with_groups) >= 0.8
    assert share_taken_for_basic(sources("*.jsonl", "ERE")) < 0.002
