"""Connects standard input to pin 16, whether a person types there or a pipe supplies it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from bs2.system import is_terminal


class PortInput(Protocol):
    """Whoever is on the other end of pin 16."""

    is_live: bool  # Time passes while the Stamp waits for it.

    def read(self, timeout: float) -> bytes | None:
        """What arrives within the timeout, or None once nothing more can."""


def has_keyboard() -> bool:
    return is_terminal(sys.stdin)


def is_interactive() -> bool:
    return has_keyboard() and is_terminal(sys.stdout)


@contextmanager
def standard_input(
    echo: Callable[[bytes], None] = lambda _: None, is_wanted: Callable[[], bool] = lambda: True
) -> Iterator[PortInput | None]:
    """Keys are echoed, and are only taken while `is_wanted`."""
    if has_keyboard():
        from bs2.realtime.keyboard import Typing, keyboard

        with keyboard() as keys:
            yield Typing(keys, echo, is_wanted)
        return
    from bs2.realtime.piped_input import PipedInput

    try:
        piped = PipedInput() if sys.stdin else None
    except OSError:  # It is no real stream.
        piped = None
    yield piped
