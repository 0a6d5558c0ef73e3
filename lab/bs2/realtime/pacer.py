"""Keeps a run in step with the wall clock, and cuts it into slices that keep a front end alive."""

import time
from collections.abc import Callable

from bs2.board.board import Board

TICK = 0.02  # seconds between looks at the wall clock and the keyboard
_SHORTEST_SLICE, _LONGEST_SLICE = 0.001, 4.0  # seconds of the Stamp's time
_LONGEST_LAG = 0.5  # seconds; time lost beyond this is not made up


class Pacer:
    def __init__(self, board: Board) -> None:
        self._board = board
        self.speed: float = 1  # times the chip's; 0 pauses it
        self.is_behind = False  # The last `advance` ran out of patience.
        self._slice = TICK
        self._looked_at, self._goal = time.monotonic(), board.seconds

    def owed(self) -> float:
        """The Stamp's time that must pass to catch up. It is negative if the run is ahead."""
        now, seconds = time.monotonic(), self._board.seconds
        goal = self._goal + (now - self._looked_at) * self.speed
        self._looked_at, self._goal = now, min(goal, seconds + _LONGEST_LAG * self.speed)
        return self._goal - seconds

    def forget_lead(self) -> None:
        """After a stretch at full speed, go on from the present."""
        self._looked_at, self._goal = time.monotonic(), self._board.seconds

    def wait(self, keep_waiting: Callable[[], bool]) -> None:
        """Sleep for as long as the run is ahead."""
        while keep_waiting() and (ahead := -self.owed()) > 0:
            time.sleep(min(ahead, TICK))

    def advance(
        self, run_for: Callable[[float], str | None], seconds: float, patience: float
    ) -> str | None:
        """Run for `seconds` of the Stamp's time, but no longer than `patience` on the wall clock.

        `run_for` runs one slice. If it returns a reason to stop, so does this.
        """
        give_up, stop = time.monotonic() + patience, None
        while seconds > 0 and not stop and (began := time.monotonic()) < give_up:
            length = min(seconds, self._slice)
            stop, seconds = run_for(length), seconds - length
            # Slices grow while they are quick, and shrink before a person would notice one.
            if time.monotonic() - began > patience / 2:
                self._slice = max(_SHORTEST_SLICE, length / 2)
            elif length == self._slice:
                self._slice = min(_LONGEST_SLICE, length * 2)
        self.is_behind = seconds > 0
        return stop
