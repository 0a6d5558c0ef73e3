"""start.py, and what depends on how and where bs2lab is installed."""

import io
import subprocess
import sys
import tomllib
from importlib.machinery import ModuleSpec
from pathlib import Path

import click
import pytest

from bs2 import system
from bs2.cli import commands
from bs2.cli.windows_paths import expand_paths
from bs2.render import plots
from bs2parser.syntax import tables
from command import PATIENCE
from outside import ROOT

TAKE_TURNS = """
import pathlib, runpy, sys, time
start = runpy.run_path("start.py")
with start["taking_turns"](), open("turns", "a", buffering=1) as log:
    log.write("in\\n"); time.sleep(0.3); log.write("out\\n")
"""


def test_a_second_start_waits_for_the_first(write):
    write("start.py", (ROOT / "start.py").read_bytes())
    both = [subprocess.Popen([sys.executable, "-c", TAKE_TURNS]) for _ in range(2)]
    assert [each.wait(PATIENCE) for each in both] == [0, 0]
    assert Path("turns").read_text().split() == ["in", "out", "in", "out"]


def test_start_passes_on_the_exit_code_after_ctrl_c():
    script = """
import runpy, signal, sys, threading
threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
command = [sys.executable, "-c", "import time; time.sleep(0.6); raise SystemExit(130)"]
sys.exit(runpy.run_path(sys.argv[1])["wait_for"](command))
"""
    done = subprocess.run([sys.executable, "-c", script, ROOT / "start.py"], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


def test_the_workbench_has_the_version_of_bs2lab():
    ours, its = (tomllib.loads((it / "pyproject.toml").read_text()) for it in (ROOT, ROOT / "web"))
    assert ours["project"]["version"] == its["project"]["version"]


@pytest.mark.parametrize(
    ("files", "start"),
    [
        (["pipx_metadata.json"], "pipx inject bs2lab ./web"),
        (["uv-receipt.toml"], "uv tool install"),
        (["pyvenv.cfg"], "uv pip install"),
        (["pyvenv.cfg", "bin/pip"], "-m pip install ./web"),
    ],
)
def test_the_advice_to_install_suits_the_installer(write, monkeypatch, files, start):
    for name in files:
        write(f"bs2lab/{name}", "")
    monkeypatch.setattr(sys, "prefix", str(Path("bs2lab").resolve()))
    assert start in system.install_command("./web")


def test_another_lark_gets_other_tables(write, monkeypatch):
    lark = ModuleSpec("lark", None, origin=write("lark.py", '__version__ = "1.2"'))
    monkeypatch.setattr(tables, "find_spec", lambda _: lark)
    before = tables._cache_path(1)
    write("lark.py", '__version__ = "1.3"')
    assert tables._cache_path(1) != before


def test_a_plot_is_ascii_where_it_must_be(monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    plots.draw({"x": ([0, 1], [0, 1])}, plots.TERMINAL, "title", "line")
    stream.flush()
    assert stream.buffer.getvalue().isascii()


def test_on_windows_only_file_arguments_are_expanded(write):
    write("a.bs2", ""), write("b.bs2", "")
    command = click.Command("c", params=[click.Argument(["targets"], nargs=-1)])
    command.params += [click.Option(["--reference"], metavar="PYTHON")]
    expand_paths(command)
    given = command.make_context("c", ["*.bs2", "--reference", "*"]).params
    assert given == {"targets": ("a.bs2", "b.bs2"), "reference": "*"}


def test_a_formula_arrives_as_it_was_typed(write, capsys, monkeypatch):
    words = ["sweep", write("p.bs2", "B1 = ~B0"), "--over=B0=0..9", "--result=B1", "--reference"]
    monkeypatch.setattr(sys, "argv", ["bs2", *words, "~B0 & 255"])
    with pytest.raises(SystemExit, match="0"):
        commands.main()
