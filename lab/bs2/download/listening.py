"""The Debug Terminal's traffic: what a running Stamp sends, and what is typed to it."""

import time
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from bs2.download.serial_line import SerialLine
from bs2.realtime.port_input import PortInput
from bs2.render.plain_text import CR

_TURN_SECONDS = 0.01  # also the gap between typed bytes, in which a Stamp deals with the last one
_ECHO_SECONDS = 0.25
# A Stamp has no input buffer, so each piped line waits for a lull, as after a prompt.
_LULL_SECONDS = 0.1
_LONGEST_WAIT_FOR_LULL = 1.0


class Heard(NamedTuple):
    echo: bytes  # of a typed byte; it came first
    output: bytes


def listen(line: SerialLine, typist: PortInput | None) -> Iterator[Heard]:
    """What came in each short turn, which may be nothing. It ends only with a Failure."""
    unsent: deque[int] = deque()
    awaited, starts_line = b"", True
    is_piped = typist is not None and not typist.is_live
    sent_at = heard_at = time.monotonic()
    while True:
        data = line.read(_TURN_SECONDS)
        now = time.monotonic()
        echo = awaited if data.startswith(awaited) else b""
        if data:
            heard_at = now
        if data or now - sent_at > _ECHO_SECONDS:
            awaited = b""
        yield Heard(echo, data.removeprefix(echo))

        if typist and not unsent:
            if (typed := typist.read(0)) is None:
                typist = None
            unsent += typed or b""
        is_lull = now - heard_at > _LULL_SECONDS or now - sent_at > _LONGEST_WAIT_FOR_LULL
        must_wait = awaited or now - sent_at < _TURN_SECONDS
        if unsent and not must_wait and (is_lull or not (is_piped and starts_line)):
            line.write(awaited := bytes([unsent.popleft()]))
            sent_at, starts_line = time.monotonic(), awaited[0] == CR
