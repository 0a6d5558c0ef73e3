"""JSON messages, each behind a Content-Length header. Both protocols frame them so."""

import json
import os
import re
import sys
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, BinaryIO

Json = dict[str, Any]

_MOST_BYTES = 64 << 20
_LENGTH = re.compile(rb"(?i)Content-Length:\s*(\d{1,12})\s*$")


class BadMessage(Exception):
    """The stream can still be read after it."""


class Channel:
    """A thread reads ahead, so that a server can work while no message waits."""

    def __init__(self) -> None:
        # Copies of the streams are binary on Windows too, and no stray print can reach them.
        self._output = open(os.dup(sys.stdout.fileno()), "wb")  # noqa: SIM115
        stream = open(os.dup(sys.stdin.fileno()), "rb")  # noqa: SIM115
        sys.stdout = sys.stderr
        self._received: SimpleQueue[Json | Exception] = SimpleQueue()
        Thread(target=self._read, args=[stream], daemon=True).start()

    @property
    def is_idle(self) -> bool:
        return self._received.empty()

    def receive(self, timeout: float | None = None) -> Json | None:
        """None if the time runs out. Raises BadMessage, and EOFError when the editor has gone."""
        try:
            message = self._received.get(timeout=timeout)
        except Empty:
            return None
        if isinstance(message, Exception):
            raise message
        return message

    def send(self, message: Json) -> None:
        self.write(json.dumps(message).encode())

    def write(self, data: bytes) -> None:
        self._output.write(b"Content-Length: %d\r\n\r\n%s" % (len(data), data))
        self._output.flush()

    def close(self) -> None:
        """pygls calls this on `exit`. The streams end with the process."""

    def _read(self, stream: BinaryIO) -> None:
        length, has_header = None, False
        for line in stream:
            if line.strip():
                # What is left of a body that was longer than it said may come before the header.
                length, has_header = int(it[1]) if (it := _LENGTH.search(line)) else length, True
            elif has_header:
                if length is None or length > _MOST_BYTES:
                    self._received.put(BadMessage("a message needs a true Content-Length"))
                else:
                    self._received.put(_parsed(stream.read(length)))
                length, has_header = None, False
        self._received.put(EOFError())


def _parsed(body: bytes) -> Json | BadMessage:
    try:
        message = json.loads(body)
    except (ValueError, RecursionError) as error:
        return BadMessage(f"the message is not JSON: {error}")
    return message if isinstance(message, dict) else BadMessage("a message is a JSON object")
