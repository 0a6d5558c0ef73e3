"""Ctrl-C, and the signals that end the process: each leaves time to save what must be kept."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_NAMES = ("TERM", "HUP", "QUIT", "BREAK", "USR1", "USR2", "ALRM", "VTALRM", "XCPU", "PWR")
_PATIENCE = 1.0  # seconds; a further Ctrl-C after that is not asked to wait


class Terminated(SystemExit):
    """A signal asks the process to end. It exits as it does on Ctrl-C."""

    def __init__(self) -> None:
        super().__init__(128 + signal.SIGINT)


def _ending_signals() -> list[signal.Signals]:
    """Those of this system, but for any that is ignored, as SIGHUP is under nohup."""
    numbers = [getattr(signal, f"SIG{name}") for name in _NAMES if hasattr(signal, f"SIG{name}")]
    return [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]


def _ignore_further() -> None:
    """A closing terminal sends SIGHUP twice, and the second must not cut the saving short."""
    for number in _ending_signals():
        signal.signal(number, signal.SIG_IGN)


def unwind_on_signals() -> None:
    def handle(*_: object) -> None:
        _ignore_further()
        raise Terminated

    for number in _ending_signals():
        signal.signal(number, handle)


@contextmanager
def on_interrupt(action: Callable[[], None]) -> Iterator[list[int]]:
    """A signal calls `action`, since an exception could split an instruction. Gives those met."""
    received: list[int] = []
    first_at = 0.0

    def handle(number: int, _: object) -> None:
        nonlocal first_at
        first_at = first_at or time.monotonic()
        if number == signal.SIGINT and time.monotonic() - first_at > _PATIENCE:
            raise KeyboardInterrupt
        received.append(number)
        action()

    before = {each: signal.signal(each, handle) for each in (signal.SIGINT, *_ending_signals())}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if must_end(received):
            _ignore_further()


def must_end(received: list[int]) -> bool:
    return any(number != signal.SIGINT for number in received)
