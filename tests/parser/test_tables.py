"""The cache of the grammar's tables."""

import os
import subprocess
import sys

import pytest

from bs2parser.syntax import tables

REPORT_LARK = """
import sys
from bs2parser.compiler import compile_source
compile_source("END")
print("lark" in sys.modules)
"""


def test_lark_is_imported_only_to_fill_the_cache(tmp_path):
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path)}
    command = [sys.executable, "-c", REPORT_LARK]
    runs = [subprocess.check_output(command, env=environment, text=True) for _ in range(2)]
    assert runs == ["True\n", "False\n"]


@pytest.fixture
def builds(tmp_path, monkeypatch):
    """Counts the builds, which give the real tables at no cost, under an empty cache."""
    built, calls = tables.tables(), []
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(tables, "_build", lambda grammar: calls.append(grammar) or built)
    return calls


def load():
    return tables.tables.__wrapped__()


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b":1", b":2")],
    ids=["empty", "cut short", "altered"],
)
def test_a_damaged_cache_is_rebuilt(tmp_path, builds, damage):
    moves = load().moves
    [path] = (tmp_path / "cache" / "bs2lab").iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert load().moves == load().moves == moves
    assert len(builds) == 2


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, builds):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert load() == load()
    assert len(builds) == 2
