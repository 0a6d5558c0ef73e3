"""Moves a live board a frame at a time, so that no move ever keeps its front end waiting."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from bs2.debugger.controller import Controller
from bs2.debugger.history import AfterEach
from bs2vm.pins import PORT

_SHORTEST_SLICE, _FIRST_SLICE, _LONGEST_SLICE = 0.001, 0.02, 4.0  # seconds of the Stamp's time
_REPEAT = 0.04  # how often a held control is pressed again: well before a press lets go
# By goal: how many more GOSUBs than now may be pending, at the statement where it ends.
_DEEPER = {"step": math.inf, "next": 0, "finish": -1}


class Press(NamedTuple):
    part: int
    method: str
    arguments: tuple[object, ...] = ()


class Pacer:
    def __init__(self, controller: Controller, clock: Callable[[], float] = time.monotonic) -> None:
        self._controller, self._clock = controller, clock
        self._slice = _FIRST_SLICE
        self._depth: float | None = None
        self._held: dict[Press, float] = {}  # when each is due to be pressed again

    def aim(self, goal: str | None) -> None:
        """Make `advance` stop as the move "step", "next" or "finish" would; with None, run on."""
        self._depth = len(self._controller.board.cpu.stack) + _DEEPER[goal] if goal else None
        self._slice = _FIRST_SLICE

    @property
    def is_waiting(self) -> bool:
        """For a person to type. That should take as long on the Stamp as it does for them."""
        machine = self._controller.board.machine
        return (
            machine.cpu.suspended
            and machine.serial.waits_on(PORT)
            and not machine.serial.backlog(PORT)
        )

    def hold(self, press: Press) -> None:
        self._controller.operate(press.part, press.method, *press.arguments)
        self._held[press] = self._controller.board.seconds + _REPEAT

    def release(self, press: Press) -> None:
        self._held.pop(press, None)

    def advance(self, seconds: float, patience: float) -> str | None:
        """Run for so much of the Stamp's time, or `patience` of the wall clock if that is sooner.

        Gives the reason why the run cannot or should not go on, if there is one.
        """
        controller, machine = self._controller, self._controller.board.machine
        observers, give_up = machine.observers, self._clock() + patience
        if self._depth is not None:
            machine.observers = [*observers, AfterEach(self._stop_at_goal)]
        try:
            while seconds > 0:
                seconds -= self._run_slice(seconds, patience)
                if controller.stop != "time" or controller.is_at_limit:
                    return controller.stop
                if self._clock() >= give_up or (seconds == math.inf and self.is_waiting):
                    break
        finally:
            machine.observers = observers
        return None

    def _run_slice(self, most: float, patience: float) -> float:
        """Slices grow while they are quick, but never so long that busy code in one is felt."""
        controller, began = self._controller, self._clock()
        length, start = min(most, self._slice), controller.board.seconds
        for press, due in [*self._held.items()]:
            if not 0 < due - start <= _REPEAT * 1.01:
                self.hold(press)
            length = min(length, _REPEAT)
        controller.move("run_for", length)
        if self._clock() - began > patience / 2:
            self._slice = max(_SHORTEST_SLICE, length / 2)
        elif length == self._slice:
            self._slice = min(_LONGEST_SLICE, length * 2)
        return length

    def _stop_at_goal(self) -> None:
        board = self._controller.board
        cpu = board.cpu
        assert self._depth is not None
        if len(cpu.stack) > self._depth or cpu.halted or (cpu.slot == 0 and cpu.pc in board.hooks):
            return
        if cpu.pc in board.slot.statements or not board.slot.compiled:
            cpu.request_stop("break")
