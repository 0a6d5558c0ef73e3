"""The latest changes of every pin, for a front end that draws them as a logic analyser would."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from bs2.board.board import Board
from bs2vm.clock import SECOND, nanoseconds
from bs2vm.pins import PORT, TONE, wire_name

KEPT_CHANGES = 20_000  # of each pin, at least
BUSY, UNKNOWN = "x", "?"  # levels, beside "0", "1" and "z" for a pin that nothing drives


class Wave(NamedTuple):
    name: str
    changes: list[tuple[float, str]]  # each a time in seconds and the level from then on


class PinTrace:
    def __init__(self, board: Board) -> None:
        self._board, self._pins = board, board.machine.pins
        self._times: dict[int, list[int]] = {}
        self._levels: dict[int, list[str]] = {}
        self._is_on = False

    def switch(self, is_on: bool) -> None:
        """Tracing slows a run. Time that passes without it is shown as unknown."""
        if is_on == self._is_on:
            return
        self._is_on = is_on
        if is_on:
            self._pins.tracers.append(self._note)
        else:
            self._pins.tracers.remove(self._note)
        self.go_on_from_here()

    def go_on_from_here(self) -> None:
        """Call when a board that has gone back is about to run, since its future may differ."""
        now = self._board.clock.now
        for wire, times in self._times.items():
            kept = bisect_right(times, now)
            del times[kept:], self._levels[wire][kept:]
        for wire in {*range(PORT + 1), *self._times}:
            if self._is_on:
                self._pins.trace_level(wire)
            else:
                self._note(now, wire, UNKNOWN)

    def _note(self, time: int, wire: int, level: int | str) -> None:
        if wire == TONE:
            return
        times, levels = self._times.setdefault(wire, []), self._levels.setdefault(wire, [])
        at = len(times) if not times or time >= times[-1] else bisect_right(times, time)
        if at and times[at - 1] == time:
            levels[at - 1] = str(level)
        elif not at or levels[at - 1] != str(level):
            times.insert(at, time)
            levels.insert(at, str(level))
        if len(times) > 2 * KEPT_CHANGES:
            del times[:KEPT_CHANGES], levels[:KEPT_CHANGES]

    def waves(self, start: float, end: float, columns: int) -> list[Wave]:
        """Of the pins that have been used. A column with more than a pulse in it is BUSY."""
        first, last = nanoseconds(max(0, start)), min(nanoseconds(end), self._board.clock.now)
        grain = max(1, nanoseconds(end - start) // columns)
        return [
            Wave(wire_name(wire), self._changes(wire, first, last, grain))
            for wire, levels in sorted(self._levels.items())
            if {*levels} - {"z", UNKNOWN, "0" if wire == PORT else "z"}
        ]

    def _changes(self, wire: int, first: int, last: int, grain: int) -> list[tuple[float, str]]:
        times, levels = self._times[wire], self._levels[wire]
        at, end = bisect_right(times, first), bisect_right(times, last)
        changes = [(first / SECOND, levels[at - 1] if at else UNKNOWN)]
        while at < end:
            after = bisect_left(times, times[at] + grain, at, end)
            if after - at > 2:
                changes += [
                    (times[at] / SECOND, BUSY),
                    (times[after - 1] / SECOND, levels[after - 1]),
                ]
            else:
                changes += [(times[n] / SECOND, levels[n]) for n in range(at, after)]
            at = after
        return changes
