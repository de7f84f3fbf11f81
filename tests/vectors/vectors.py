"""Reads the test vectors, with their defaults filled in."""

import json
import os
from pathlib import Path

DEFAULTS = {"op": "search", "flags": [], "text": "bytes", "subject": "", "repl": ""}
DEFAULTS |= {"skip": 0, "count": 0}
DATA = os.environ.get("POSIXRE_DATA")


def scaled(count):
    """A number of random cases, of which POSIXRE_EFFORT is the percentage to try."""
    return count * int(os.environ.get("POSIXRE_EFFORT", "100")) // 100


def read(folder):
    for path in sorted(folder.glob("*.jsonl")):
        for line in path.read_bytes().splitlines():
            vector = DEFAULTS | json.loads(line)
            vector["id"] = f"{path.stem}/{vector['id']}"
            vector.setdefault("locale", "unicode" if vector["text"] == "utf8" else "C")
            yield vector


def own():
    return list(read(Path(__file__).parent))


def public():
    """The public suites, or none if POSIXRE_DATA does not say where they are."""
    if not DATA:
        return []
    vectors = list(read(Path(DATA, "conformance")))
    if not vectors:
        raise FileNotFoundError(f"POSIXRE_DATA is set, but {DATA}/conformance has no vectors")
    return vectors


def error_code(vector):
    return vector["expect"]["error"] if isinstance(vector["expect"], dict) else None
