"""Imports go one way: lab, parser, vm."""

import ast
import subprocess
import sys

import pytest

from outside import ROOT

FORBIDDEN = {
    "vm": ("bs2", "bs2parser", "os", "sys", "pathlib", "io", "time"),
    "parser": ("bs2", "bs2vm"),
    "lab/bs2/debug": ("bs2.console", "bs2.cli", "rich", "prompt_toolkit", "click"),
}
ALLOWED = {"parser": ("bs2vm.image.instructions", "bs2vm.image.operators")}


def nodes(folder):
    for path in (ROOT / folder).rglob("*.py"):
        yield from ast.walk(ast.parse(path.read_text("utf-8")))


def imports(folder):
    for node in nodes(folder):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports(folder):
    banned = tuple(f"{name}." for name in FORBIDDEN[folder])
    found = {name for name in imports(folder) if f"{name}.".startswith(banned)}
    assert found == set(ALLOWED.get(folder, ()))


def test_the_machine_prints_nothing_and_opens_no_files():
    assert not {node.id for node in nodes("vm") if isinstance(node, ast.Name)} & {"print", "open"}


def test_running_a_file_loads_no_heavy_library(tmp_path):
    (tmp_path / "p.bs2").write_text("END")
    command = [sys.executable, "-X", "importtime", "-m", "bs2", "run", str(tmp_path / "p.bs2")]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in report.splitlines()}
    assert not loaded & {"rich", "prompt_toolkit", "plotext", "matplotlib", "vcd", "tomlkit"}
