"""Parallax's tokenizer as a black box, and our compiler behind the same face."""

import json
import select
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from bs2.board.slot import Slot
from bs2.download.packets import packets_of
from bs2parser.compiler import compile_source
from bs2parser.errors import CompileError

HERE = Path(__file__).parent
ABSENT = (
    "needs node and Parallax's tokenizer: "
    "npm install --no-save --no-package-lock --prefix tests/parser pbasic-tokenizer"
)
PATIENCE_SECONDS = 10


class Answer(NamedTuple):
    image: bytes | None = None
    code: int | None = None
    line: int | None = None
    packets: bytes | None = None  # of a download, end to end


def installed():
    return bool(shutil.which("node")) and (HERE / "node_modules" / "pbasic-tokenizer").is_dir()


def ours(source):
    try:
        slot = Slot.of(compile_source(source))
        return Answer(slot.image, packets=b"".join(packets_of(slot)))
    except CompileError as error:
        return Answer(None, error.code, error.line)


class Tokenizer:
    def __init__(self):
        self._process = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._process = None

    def ask(self, source):
        """None if the tokenizer hangs or crashes."""
        self._process = self._process or subprocess.Popen(
            ["node", HERE / "tokenizer.js"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        text = source.replace("\n", "\r\n") + "\r\n"
        print(json.dumps(text), file=self._process.stdin, flush=True)
        ready, _, _ = select.select([self._process.stdout], [], [], PATIENCE_SECONDS)
        reply = self._process.stdout.readline() if ready else ""
        if not reply.startswith("{"):
            self.__exit__()
            return None
        answer = json.loads(reply)
        if "image" in answer:
            return Answer(bytes.fromhex(answer["image"]), packets=bytes.fromhex(answer["packets"]))
        return Answer(None, answer["code"], text.count("\n", 0, answer["position"]) + 1)
