"""A serial line through pyserial, on which the protocol's steps are carried out."""

import errno
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

import serial

from bs2.download import protocol
from bs2.download.failures import Failure

T = TypeVar("T")

_POLL_SECONDS = 0.002
_WRITE_SECONDS = 2.0
_CHUNK_BYTES = 4096
_NO_SIGNALS = (errno.ENOTTY, errno.EINVAL, errno.ENOSYS, errno.EOPNOTSUPP)
_OPENING_FAILURES: dict[int | None, str] = {
    **dict.fromkeys((errno.ENOENT, errno.ENODEV, errno.ENXIO), "missing"),
    **dict.fromkeys((errno.EBUSY, errno.EAGAIN), "in use"),
    **dict.fromkeys((errno.EACCES, errno.EPERM), "not permitted"),
    **dict.fromkeys((errno.ECONNREFUSED, errno.EHOSTUNREACH, errno.ENETUNREACH), "unreachable"),
}
# On Windows, pyserial gives the cause only as text. There, "access is denied" means in use.
_WINDOWS_FAILURES = {"FileNotFoundError": "missing", "PermissionError": "in use"}


class SerialLine:
    """Every method has a time limit, and raises Failure if the port goes away."""

    def __init__(self, port: serial.SerialBase, name: str) -> None:
        self._port, self.name = port, name
        self.has_signals = not name.lower().startswith(("socket://", "loop://"))
        self._signals = protocol.Signals(dtr=True, in_break=False)
        self._set(protocol.Signals(dtr=False, in_break=False))

    def converse(
        self, steps: protocol.Conversation[T], on_step: Callable[[], object] = lambda: None
    ) -> T:
        reply = None
        while True:
            try:
                step = steps.send(reply)
            except StopIteration as end:
                result: T = end.value
                return result
            on_step()
            reply = self._carry_out(step)

    def write(self, data: bytes) -> None:
        with self._watched():
            self._port.write(data)

    def read(self, seconds: float, most: int = _CHUNK_BYTES) -> bytes:
        """The first bytes to come. A read that waited for more would lose them with the port."""
        give_up = time.monotonic() + seconds
        with self._watched():
            while not (data := self._port.read(most)) and time.monotonic() < give_up:
                time.sleep(_POLL_SECONDS)
        return data

    def close(self) -> None:
        with suppress(Failure):
            self._set(protocol.Signals(dtr=False, in_break=False))
        with suppress(OSError):
            self._port.close()

    def _carry_out(self, step: protocol.Step) -> bytes | None:
        match step:
            case protocol.Signals():
                self._set(step)
            case protocol.Pause(seconds):
                time.sleep(seconds)
            case protocol.Send(data):
                self.write(data)
            case protocol.Discard(seconds):
                give_up = time.monotonic() + seconds
                while (left := give_up - time.monotonic()) > 0:
                    self.read(left)
            case protocol.Receive(length, seconds):
                data, give_up = b"", time.monotonic() + seconds
                while len(data) < length:
                    if not (more := self.read(give_up - time.monotonic(), length - len(data))):
                        break
                    data += more
                return data
        return None

    def _set(self, signals: protocol.Signals) -> None:
        before, self._signals = self._signals, signals
        for name, old, new in zip(("dtr", "break_condition"), before, signals, strict=True):
            with self._watched():
                try:
                    if new != old:
                        setattr(self._port, name, new)
                except OSError as error:
                    if error.errno not in _NO_SIGNALS:
                        raise
                    self.has_signals = False

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except serial.SerialTimeoutException:
            raise Failure("stuck", port=self.name) from None
        except (OSError, ValueError):
            raise Failure("lost", port=self.name) from None


def open_line(name: str, baud: int = protocol.BAUD) -> SerialLine:
    """`name` is a device or a pyserial URL."""
    try:
        port = serial.serial_for_url(name, baud, timeout=0, exclusive=True, do_not_open=True)
        port.dtr = False  # raising it would reset the chip
        if not name.lower().startswith("rfc2217://"):  # which has a limit of its own
            port.write_timeout = _WRITE_SECONDS
        if "://" in name:
            # Opening would read until the line is silent, which a babbling peer never allows.
            port.reset_input_buffer = lambda: None  # type: ignore[method-assign]
        port.open()
    except Exception as error:  # pyserial lets through whatever a bad URL or device causes
        raise _opening_failure(name, error) from None
    return SerialLine(port, name)


def _opening_failure(name: str, error: Exception) -> Failure:
    cause = error.__context__ if isinstance(error.__context__, OSError) else error
    kind = _OPENING_FAILURES.get(getattr(cause, "errno", None), "unusable")
    if isinstance(cause, TimeoutError):
        kind = "unreachable"
    elif os.name == "nt":
        kind = next((its for text, its in _WINDOWS_FAILURES.items() if text in str(error)), kind)
    return Failure(kind, port=name, reason=getattr(cause, "strerror", None) or cause)
