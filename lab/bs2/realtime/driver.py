"""Runs a Stamp in slices, so that output streams, memory stays flat and input can arrive."""

import time
from collections.abc import Callable

from bs2.board.board import Board
from bs2.board.report import RunReport
from bs2.realtime.pacer import TICK, Pacer
from bs2.realtime.port_input import PortInput
from bs2.waiting import while_waiting
from bs2vm.clock import NEVER, nanoseconds
from bs2vm.pins import PORT

SLICE_STEPS = 50_000
NATIVE_SLICES = 40  # so many in one, where most of the run is native
SLICE_SECONDS = 600  # bounds the output of a slice
BACKLOG = 4096  # unread bytes, above which the line is left alone


class Driver:
    def __init__(self, board: Board, steps: int | None, seconds: float | None) -> None:
        self._board, self._machine = board, board.machine
        self._last_step = NEVER if steps is None else steps
        self._deadline = NEVER if seconds is None else nanoseconds(seconds)
        self.line: PortInput | None = None
        self.realtime = False
        self.interrupted = False
        self.slice_steps: Callable[[], int] = self._usual_slice  # asked before each slice
        self.on_slice: Callable[[RunReport], None] = lambda _: None
        self.on_idle: Callable[[], None] = lambda: None

    def interrupt(self) -> None:
        self.interrupted = True
        self._board.interrupt()

    def run(self, seconds: float | None = None) -> str:
        """Until a limit is reached, or `seconds` more have passed."""
        limit = self._deadline
        if seconds is not None:
            self._deadline = min(limit, self._machine.clock.now + self._board.time_limit(seconds))
        while_waiting.append(self._keep_waiting)
        try:
            stop = self._run()
            return "break" if self.interrupted else stop
        finally:
            self._deadline = limit
            while_waiting.remove(self._keep_waiting)
            self.interrupted = self._machine.cpu.interrupted = False

    def _usual_slice(self) -> int:
        native = self._machine.native
        return SLICE_STEPS * (NATIVE_SLICES if native.steps > native.python_steps else 1)

    def _keep_waiting(self) -> bool:
        self.on_idle()
        return not self.interrupted

    def _run(self) -> str:
        machine, pacer = self._machine, Pacer(self._board)
        while not self.interrupted:
            if machine.serial.backlog(PORT) < BACKLOG:
                self._listen(0)
            machine.serial.live = self.line is not None and self.line.is_live
            longest = nanoseconds(TICK if self.realtime else SLICE_SECONDS)
            result = self._board.advance(
                max(0, min(self.slice_steps(), self._last_step - machine.cpu.steps)),
                max(0, min(longest, self._deadline - machine.clock.now)),
            )
            self.on_slice(result)
            if result.stop == "input" and self.line and machine.serial.waits_on(PORT):
                self._wait_for_line(self.line)
            elif result.stop not in ("steps", "time"):
                return result.stop
            elif machine.clock.now >= self._deadline:
                return "time"
            elif result.stop == "steps" and machine.cpu.steps >= self._last_step:
                return "steps"
            if self.realtime:
                pacer.wait(self._keep_waiting)
        return "break"

    def _wait_for_line(self, line: PortInput) -> None:
        clock, began = self._machine.clock, time.monotonic()
        self._listen(TICK)
        if line.is_live:
            clock.now = min(self._deadline, clock.now + nanoseconds(time.monotonic() - began))

    def _listen(self, timeout: float) -> None:
        data = self.line.read(timeout) if self.line else b""
        if data is None:
            self.line = None
        elif data:
            self._board.send(data)
