"""The Debug Terminal's text and numbers, sent to the page as changes."""

from collections import deque
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from bs2.board.board import Board
from bs2.render.debug_screen import DebugScreen
from bs2.render.plots import Columns, Quantity, Series
from bs2vm.parts.boebot.robot import BoeBot
from bs2vm.pins import PORT, wire_name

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


class PinTerminals:
    """What SEROUT sends on each pin that has no part to read it."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._heard = deque[tuple[int, int, bytes]](maxlen=_REDRAWN_BYTES)  # time, wire, bytes
        self._terminals: dict[int, Terminal] = {}
        self._is_live = True  # Going back replays the run, and that must not be heard again.
        board.machine.serial.listeners.append(self._hear)

    def _hear(self, wire: int, data: bytes) -> None:
        parts = self._board.machine.pins.parts.get(wire, ())
        if self._is_live and wire != PORT and all(isinstance(part, BoeBot) for part in parts):
            self._heard.append((self._board.clock.now, wire, data))
            self._terminals.setdefault(wire, Terminal()).show(data)

    def stop_listening(self) -> None:
        self._is_live = False

    def redraw(self) -> None:
        """As they were at the board's time."""
        self._terminals = {wire: Terminal() for wire in self._terminals}
        for time, wire, data in self._heard:
            if time <= self._board.clock.now:
                self._terminals[wire].show(data)

    def go_on_from_here(self) -> None:
        self._is_live = True
        while self._heard and self._heard[-1][0] > self._board.clock.now:
            self._heard.pop()

    def changes(self) -> dict[str, object]:
        return {wire_name(wire): each.changes() for wire, each in sorted(self._terminals.items())}
