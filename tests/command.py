"""Runs the `bs2` command, as a process or, where that is enough, inside this one."""

import os
import subprocess
import sys
import time
from typing import NamedTuple

from click.testing import CliRunner

from bs2.cli import commands

BS2 = [sys.executable, "-m", "bs2"]
V25 = "' {$PBASIC 2.5}\n"
PATIENCE = 60  # seconds; only a broken build waits this long


class Done(NamedTuple):
    code: int
    out: str
    err: str


def environment(**extra):
    return {k: v for k, v in os.environ.items() if k != "BS2_NOTE"} | extra


def eventually(condition):
    give_up = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.01)


def cli(*words, stdin=""):
    words = [str(word) for word in words]
    result = CliRunner().invoke(commands, words, stdin, {"BS2_NOTE": None}, catch_exceptions=False)
    return Done(result.exit_code, result.stdout, result.stderr)


def process(*words, stdin=b""):
    done = subprocess.run(
        [*BS2, *map(str, words)],
        input=stdin,
        capture_output=True,
        timeout=PATIENCE,
        env=environment(),
    )
    assert b"Traceback" not in done.stderr
    out, err = (each.replace(os.linesep.encode(), b"\n") for each in (done.stdout, done.stderr))
    return Done(done.returncode, out.decode(errors="surrogateescape"), err.decode())


def start(*words, **streams):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
    return subprocess.Popen([*BS2, *map(str, words)], env=environment(), **pipes)
