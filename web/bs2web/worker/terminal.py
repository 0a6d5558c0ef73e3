"""The Debug Terminal's text and numbers, sent to the page as changes."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from bs2.render.debug_screen import DebugScreen
from bs2.render.plots import Columns, Quantity, Series

_REDRAWN_BYTES = 60_000  # of the latest output, when the run goes back


class _Typed(NamedTuple):
    seconds: float
    place: int  # how many bytes had been put out
    data: bytes


def first_difference(old: Sequence[object], new: Sequence[object]) -> int:
    pairs = zip(count(), old, new)
    return next((n for n, a, b in pairs if a != b), min(len(old), len(new)))


class Terminal:
    def __init__(self, prints: Sequence[Quantity] = ()) -> None:
        self._prints, self._typed = prints, list[_Typed]()
        self._clear()

    def _clear(self) -> None:
        self._screen, self._columns = DebugScreen(), Columns(self._prints)
        self._sent: list[str] = []
        self._sent_dropped, self._is_changed = 0, True

    def show(self, data: bytes) -> None:
        if data:
            self._screen.show(data)
            self._is_changed = True
            self._columns.add(data)

    def echo(self, data: bytes, seconds: float, place: int) -> None:
        """The programming port echoes all that it receives."""
        self._typed.append(_Typed(seconds, place, data))
        self._screen.show(data)
        self._is_changed = True

    def redraw(self, output: bytes, length: int, seconds: float) -> None:
        """As it was at a time, when `length` bytes had been put out, which end in `output`."""
        self._clear()
        if len(output) > _REDRAWN_BYTES:
            output = output[-_REDRAWN_BYTES:]
            output = output[output.find(b"\r") + 1 :]
        first = shown = length - len(output)
        for typed in self._typed:
            if typed.seconds <= seconds and typed.place >= first:
                self.show(output[shown - first : typed.place - first])
                self._screen.show(typed.data)
                shown = typed.place
        self.show(output[shown - first :])

    def forget_after(self, seconds: float) -> None:
        self._typed = [each for each in self._typed if each.seconds <= seconds]

    def changes(self) -> dict[str, object] | None:
        """The page drops lines from its top, keeps so many of the rest, and adds the new ones."""
        if not self._is_changed:
            return None
        lines, drop = self._screen.lines, self._screen.dropped - self._sent_dropped
        keep = first_difference(self._sent[drop:], lines)
        self._sent, self._sent_dropped, self._is_changed = [*lines], self._screen.dropped, False
        return {"drop": drop, "keep": keep, "add": lines[keep:]}

    def series(self) -> Series:
        return self._columns.series()
