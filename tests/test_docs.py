"""Runs the examples of each page, in order, in an empty folder.

A fence marked `file=NAME` is saved. A `python` fence is executed. In a `console` fence, `$` begins
a command, a prompt begins a line for its stdin, and the rest is its output; `...` is any text.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from command import PATIENCE, environment
from outside import ROOT, shared

pytestmark = pytest.mark.slow


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
PROMPT = re.compile(r"\(bs2\) |bs2> |\.\.\.  ")


def check_command(command, lines, env):
    typed = [line[match.end() :] + "\n" for line in lines if (match := PROMPT.match(line))]
    expected = "\n".join(line for line in lines if not PROMPT.match(line))
    done = subprocess.run(
        command,
        shell=True,
        input="".join(typed),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=env,
        timeout=PATIENCE,
    )
    actual = "\n".join(line.rstrip() for line in done.stdout.splitlines())
    pieces = re.split(r"\n?\.\.\.\n?", expected)
    assert re.fullmatch(".*".join(map(re.escape, pieces)), actual, re.DOTALL), (
        f"$ {command}\n{actual}"
    )


@pytest.mark.posix
@pytest.mark.parametrize(
    "page",
    [
        p
        for p in PAGES
        if "```console" in p.read_text("utf-8") or "```python" in p.read_text("utf-8")
    ],
    ids=lambda page: page.name,
)
def test_examples(page, write):
    env = environment(PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names = {}
    for language, filename, body in FENCE.findall(page.read_text("utf-8")):
        if filename:
            write(filename, body)
        elif language == "python":
            exec(body, names)
        elif language == "console":
            if "note" in body.lower():
                env["BS2_NOTE"] = str(shared("note/stamp-math-note-5.txt"))
            for command, *lines in map(str.splitlines, re.split(r"(?m)^\$ ", body)[1:]):
                check_command(command, lines, env)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(
                r"(?m)^#+ (.*)", (page.parent / target).read_text("utf-8").lower()
            )
            assert anchor in [re.sub(r"[^\w -]", "", it).replace(" ", "-") for it in headings]
