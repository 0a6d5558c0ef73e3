"""Shows a run's output on stdout, and its warnings and advice on stderr, as they come."""

import errno
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from bs2.board.result import Result
from bs2.render.plain_text import PlainText
from bs2.render.transcript import Transcript
from bs2.terminal.debug_terminal import DebugTerminal
from bs2.terminal.reporting import abandon, tell

_SILENCE = 2.0  # seconds without output, after which a person is told what is going on
_READER_IS_GONE = (errno.EPIPE, errno.EIO, errno.EINVAL)  # a pipe; a terminal; a pipe of Windows


class RunOutput:
    def __init__(self, raw: bool, as_json: bool, on_closed: Callable[[], None]) -> None:
        self._raw, self._on_closed = raw, on_closed
        self._terminal = DebugTerminal() if sys.stdout.isatty() and not raw else None
        self._text = PlainText()
        self.unwritten: list[bytes] = []
        self.transcript = Transcript() if as_json else None
        self.has_output = self.is_closed = False
        self.last_stop = ""
        self.silent_since = time.monotonic() if sys.stderr.isatty() else None

    def update(self, result: Result, remarks: list[str]) -> None:
        self.last_stop = result.stop
        self.flush()
        for remark in remarks:
            self.end_line()
            tell(remark)
        if self.transcript:
            self.transcript.add(result)
        self.has_output |= bool(result.output)
        waited = time.monotonic() - self.silent_since if self.silent_since else 0
        if waited > _SILENCE and not self.has_output:
            self.silent_since = None
            tell("running, with no output so far: Ctrl-C sums it up, and --time 10s sets a limit")

    def echo(self, typed: bytes) -> None:
        if self._terminal and not self.transcript:
            self.unwritten.append(typed)
            self.flush()

    def flush(self) -> None:
        data = b"".join(self.unwritten)
        self.unwritten.clear()
        try:
            if self._terminal:
                self._terminal.show(data)
            elif self._raw:
                sys.stdout.buffer.write(data)
            else:
                sys.stdout.write(self._text.render(data))
            sys.stdout.flush()
        except OSError as error:
            if error.errno not in _READER_IS_GONE:
                raise
            abandon(sys.stdout)
            self.is_closed, self._terminal = True, None
            self._on_closed()

    def end_line(self) -> None:
        """Keep what stderr says off the program's last line, without adding to a pipe's text."""
        self.flush()
        with suppress(OSError):
            if self._terminal:
                self._terminal.finish()
            elif self._text.mid_line and os.path.sameopenfile(1, 2):
                self._text.mid_line = False
                tell("")
