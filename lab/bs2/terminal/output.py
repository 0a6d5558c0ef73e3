"""Writes a program's output to stdout: as raw bytes, as plain text, or as the Debug Terminal."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress

from bs2.render.plain_text import PlainText
from bs2.system import is_terminal
from bs2.terminal.debug_terminal import DebugTerminal
from bs2.terminal.reporting import READER_IS_GONE, abandon, tell


class ProgramOutput:
    def __init__(self, raw: bool, on_closed: Callable[[], None], moves_cursor: bool = True) -> None:
        """`moves_cursor`: at a terminal, codes such as HOME and CLS act on the screen."""
        self._raw, self._on_closed = raw, on_closed
        uses_codes = moves_cursor and is_terminal(sys.stdout) and not raw
        self._terminal = DebugTerminal() if uses_codes else None
        self._text = PlainText()
        self.unwritten: list[bytes] = []
        self.is_closed = False

    @property
    def is_mid_line(self) -> bool:
        return self._text.mid_line

    def echo(self, typed: bytes) -> None:
        if self._terminal:
            self.unwritten.append(typed)
            self.flush()

    def flush(self) -> None:
        data = b"".join(self.unwritten)
        self.unwritten.clear()
        try:
            if self._terminal:
                self._terminal.show(data)
            elif self._raw:
                self._text.render(data)  # It keeps track of whether a line is open.
                sys.stdout.buffer.write(data)
            else:
                sys.stdout.write(self._text.render(data))
            sys.stdout.flush()
        except OSError as error:
            if error.errno not in READER_IS_GONE:
                raise
            abandon(sys.stdout)
            self.is_closed, self._terminal = True, None
            self._on_closed()

    def end_line(self, on_stdout: bool = False) -> None:
        """Keep the next message off the program's last line.

        Unless that message goes `on_stdout`, nothing is added to the text that a pipe gets.
        """
        self.flush()
        if on_stdout:
            print(end="\n" if self.is_mid_line else "", flush=True)
            self._text = PlainText()
            return
        with suppress(OSError):
            if self._terminal:
                self._terminal.finish()
            elif self.is_mid_line and not self._raw and os.path.sameopenfile(1, 2):
                self._text.mid_line = False
                tell("")
