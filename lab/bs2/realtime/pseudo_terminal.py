"""Pin 16 on a pseudo-terminal, for host software. POSIX only."""

import fcntl
import os
import select
import sys
import termios
import time
import tty
from collections.abc import Callable

_HOST_SETUP = 0.2  # seconds: a host empties its port just after opening it
_HOST_PATIENCE = 2.0  # seconds; then unread bytes are lost, as on a wire


class PseudoTerminal:
    is_live = True

    def __init__(self) -> None:
        self._ours, self._theirs = os.openpty()
        self.path = os.ttyname(self._theirs)
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self._host_reads = True

    def await_host(self, keep_waiting: Callable[[], bool]) -> None:
        """Hold the program back until the port is opened, as a host's reset of a Stamp does."""
        if sys.platform != "linux":
            return
        os.close(self._theirs)
        watch = select.poll()
        watch.register(self._ours, select.POLLIN)
        while [events for _, events in watch.poll(0)] == [select.POLLHUP] and keep_waiting():
            time.sleep(0.02)
        self._theirs = os.open(self.path, os.O_RDWR | os.O_NOCTTY)  # so hosts can come and go
        time.sleep(_HOST_SETUP)

    def read(self, timeout: float) -> bytes | None:
        if not select.select([self._ours], [], [], timeout)[0]:
            return b""
        try:
            data = os.read(self._ours, 4096) or None
        except BlockingIOError:
            return b""
        except OSError:
            return None
        self.write(data or b"")  # the programming port echoes all it receives
        return data

    def write(self, data: bytes) -> None:
        while data:
            patience = _HOST_PATIENCE if self._host_reads else 0
            self._host_reads = bool(select.select([], [self._ours], [], patience)[1])
            if not self._host_reads:
                return
            data = data[os.write(self._ours, data) :]

    def close(self) -> None:
        """Closing discards what the host has not read, so give it time."""
        give_up = time.monotonic() + _HOST_PATIENCE
        while time.monotonic() < give_up:
            time.sleep(_HOST_SETUP)
            if not any(fcntl.ioctl(self._theirs, termios.FIONREAD, bytes(4))):
                break
        os.close(self._theirs)
        os.close(self._ours)
