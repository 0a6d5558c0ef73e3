"""A command to suggest, written so that it runs as printed."""

import os
import re
import shlex
from typing import NamedTuple

Flag = tuple[str, str | None]  # its name, and its value if it takes one

# A launcher that runs `bs2` without putting it on the PATH names itself here.
PROGRAM = os.environ.get("BS2_COMMAND", "bs2")
IS_WINDOWS = os.name == "nt"


class CommandLine(NamedTuple):
    verb: str  # such as "bs2 run"
    target: str
    flags: tuple[Flag, ...] = ()

    def on(self, target: object) -> "CommandLine":
        return self._replace(target=str(target))

    def without(self, *names: str) -> "CommandLine":
        return self._replace(flags=tuple(flag for flag in self.flags if flag[0] not in names))

    def plus(self, *flags: Flag) -> "CommandLine":
        return self._replace(flags=(*self.flags, *flags))

    def __str__(self) -> str:
        words = [self.target, *(word for flag in self.flags for word in flag if word is not None)]
        return " ".join([self.verb, *map(quoted, words)])


def quoted(word: str) -> str:
    """For the shell of this system. Those of Windows agree on double quotes only."""
    if not IS_WINDOWS:
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w./\\:=-]+", word) else '"' + word.replace('"', '\\"') + '"'


def split_words(text: str) -> list[str]:
    """As a shell splits them, but a backslash stays, since Windows has them in paths."""
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.commenters, words.escape = True, "", ""
    return list(words)
