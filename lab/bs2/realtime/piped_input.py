"""Standard input from a file or a program, as the line on pin 16."""

import os
import queue
import re
import sys
import threading

_CHUNK_BYTES = 4096
_FIRST_WAIT = 0.05  # seconds, so that input which is already there beats a short timeout


class PipedInput:
    """Its line ends become the CR of the Enter key. A thread reads: Windows cannot poll a pipe."""

    is_live = False

    def __init__(self) -> None:
        self._chunks: queue.Queue[bytes] = queue.Queue(maxsize=2)
        self._least_wait = _FIRST_WAIT
        self._after_return = False
        threading.Thread(target=self._listen, args=[sys.stdin.fileno()], daemon=True).start()

    def read(self, timeout: float) -> bytes | None:
        timeout, self._least_wait = max(timeout, self._least_wait), 0
        try:
            data = self._chunks.get(timeout=timeout)
        except queue.Empty:
            return b""
        if not data:
            return None
        rest = data.removeprefix(b"\n") if self._after_return else data  # half of a CR LF
        self._after_return = data.endswith(b"\r")
        return re.sub(rb"\r?\n", b"\r", rest)

    def _listen(self, descriptor: int) -> None:
        try:
            while data := os.read(descriptor, _CHUNK_BYTES):
                self._chunks.put(data)
        except OSError:
            pass  # it has ended all the same
        self._chunks.put(b"")
