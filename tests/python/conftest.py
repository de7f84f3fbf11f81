import gc
import subprocess
import sys
import textwrap

import hypothesis
import pytest

import vectors

hypothesis.settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=vectors.scaled(400),
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("repeatable")


def pytest_collection_finish():
    """Many tests collect garbage, which need not go through all the modules each time."""
    gc.freeze()


@pytest.fixture
def run_python(tmp_path):
    """Runs a program in a new interpreter, and returns what it prints."""

    def run(program, **options):
        command = [sys.executable, "-c", textwrap.dedent(program)]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run
