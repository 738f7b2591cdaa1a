"""The mutation runner, on a tiny project whose gaps in testing are known."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

CODE = """
PINNED = 10
LOOSE = 100
TWICE = 2 * PINNED

def is_high(value):
    return value >= TWICE

def is_huge(value):
    return value > LOOSE

def doubled(value):
    return value + value

def unused(value):
    return -value
"""
TESTS = """
from functools import cache
from kinetics_core.rules import doubled, is_high, is_huge

@cache
def shared():
    return doubled(3)

def test_fills_the_cache():
    shared()

def test_reads_the_cache():
    assert shared() == 6

def test_limits():
    assert is_high(20) and not is_high(19)
    assert is_huge(500) and not is_huge(5)

def test_fails_anyway():
    assert is_huge(0)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the mutation runner needs fork")
def test_exactly_the_untested_changes_survive_and_a_second_run_takes_up_the_first(tmp_path):
    files = {"kinetics_core/__init__.py": "", "kinetics_core/rules.py": CODE, "tests/__init__.py": ""}
    for name, text in {**files, "tests/test_rules.py": TESTS}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "benchmarks.mutation", "kinetics_core", "--tests", "tests", "--budget", "0"]
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
    first, second = (
        subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8") for _ in range(2)
    )
    survivors = (tmp_path / ".mutation" / "survivors.txt").read_text(encoding="utf-8").splitlines()
    assert [line.split("] ")[1].split("  (")[0] for line in survivors] == [
        "100  →  101",
        "value > LOOSE  →  value >= LOOSE",
        "-value  →  value",
    ]
    assert "test_fails_anyway" in first.stderr
    assert "| All | 8 | 8 | 5 | 62.5% |" in second.stdout
    assert second.stderr == ""
