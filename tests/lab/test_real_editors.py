"""Clients that others wrote drive both servers. `.ci/vscode` does the same in VS Code itself."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from command import PATIENCE, V25, environment
from outside import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.posix]

SCRIPTS = Path(sys.executable).parent
CHECK = """
vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
local found = vim.diagnostic.get(0)[1]
io.stdout:write(found.lnum, " ", found.col, " ", found.message, "\\n")
local place = {textDocument = {uri = vim.uri_from_bufnr(0)}, position = {line = 1, character = 1}}
local replies = vim.lsp.buf_request_sync(0, "textDocument/hover", place, 60000)
io.stdout:write(replies[1].result.contents.value)
vim.cmd("qa!")
"""


def output_of(*command):
    env = environment(PATH=f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}", XDG_CACHE_HOME=os.getcwd())
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, env=env)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.skipif(not shutil.which("nvim"), reason="needs Neovim")
def test_neovim_with_the_lines_from_the_manual(write):
    [setup] = re.findall(r"(?s)```lua\n(.*?)```", (ROOT / "docs/editors.md").read_text("utf-8"))
    files = write("init.lua", setup), write("p.bs2", "\nPULSOUT 1, nope"), write("check.lua", CHECK)
    said = output_of("nvim", "--headless", "-i", "NONE", "-n", "-u", *files[:2], "-S", files[2])
    assert said.startswith("1 11 'nope' is not defined")
    assert "PULSOUT pin, duration" in said


@pytest.mark.skipif(not (ROOT / "vscode/node_modules").exists(), reason="needs vscode.build")
def test_the_debug_client_of_vs_code(write):
    program = write("p.bs2", f"{V25}total VAR Word\nDO\n  total = total + 1\n  PAUSE 9\nLOOP")
    session = ROOT / "vscode/test/session.mjs"
    assert "both ways" in output_of("node", session, SCRIPTS / "bs2", os.path.abspath(program))
