"""One run of a project, from power-up. After each request, the page is given the whole scene."""

import math
import os
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bs2.board.compiling import Additions, compile_project
from bs2.board.flow import serial_inputs
from bs2.board.report import RunReport
from bs2.debugger.controller import Controller, Press
from bs2.debugger.engine import Goal
from bs2.debugger.history import History
from bs2.debugger.pin_meter import PinMeter
from bs2.debugger.pin_trace import PinTrace
from bs2.errors import InputError
from bs2.realtime.pacer import Pacer
from bs2.render.remarks import Remarks
from bs2.render.summary import STOPS
from bs2.rigs.setup import Setup
from bs2parser.message import Message, Place
from bs2vm.errors import RunError
from bs2vm.parts.boebot.robot import BoeBot
from bs2vm.pins import PORT, wire_name
from bs2web.worker import inspecting
from bs2web.worker.loading import LISTING, Loaded
from bs2web.worker.parts import PartWatch, settings_of
from bs2web.worker.robot import RobotWatch, plan_of
from bs2web.worker.terminal import PinTerminals, Terminal

_PATIENCE = 0.03  # seconds of work in one frame
_MOST_PROBLEMS = 50
_ENDINGS = STOPS | {
    "feed": "the samples ran out",
    "time": "the rig's time limit was reached",
    "steps": "the rig's step limit was reached",
}


class Session:
    def __init__(self, loaded: Loaded, hazards: bool, before: "Session | None" = None) -> None:
        """A project that cannot run still shows its circuit, on a Stamp with no program.

        What the run `before` has written to EEPROM stays, unless that was another program.
        """
        self._loaded, setup, project = loaded, loaded.setup, loaded.project
        if project is None:
            setup = Setup(setup.program or Path(), part=setup.part, arena=setup.arena)
            project = compile_project("END", Additions())
        self._controller = Controller(lambda: (setup, project), hazards=hazards, is_live=True)
        self._controller.on_slice = self._take
        self._controller.reset()
        board = self._board = self._controller.board
        self.as_downloaded = board.eeprom
        if before and before.as_downloaded == self.as_downloaded:
            board.eeprom = before.eeprom
        self._pacer, self._meter = Pacer(board), PinMeter(board)
        self._goal: Goal | None = None
        self.terminal, self._parts, self.trace = (
            Terminal(setup.prints),
            PartWatch(board),
            PinTrace(board),
        )
        self._pin_terminals = PinTerminals(board)
        self._robot = next((part for part in board.parts if isinstance(part, BoeBot)), None)
        self._robot_watch = self._robot and RobotWatch(self._robot)
        self._remarks, self._problems = Remarks(), dict[Message, None]()
        self._ending: str | None = None  # why it cannot go on, in words
        self._last_ending: str | None = None  # the same for the end of the timeline
        self._has_gone_back = self._has_moved = False
        self.trace.switch(True)

    @property
    def eeprom(self) -> bytes:
        return self._board.eeprom

    def layout(self) -> dict[str, object]:
        """What stays the same for the whole run."""
        setup, project = self._controller.setup, self._board.project
        return {
            "model": project.model,
            "isGuess": bool(self._loaded.guess),
            "parts": [{"kind": it.kind, "settings": settings_of(it)} for it in setup.part.values()],
            "plan": self._robot and plan_of(self._robot),
            "arena": setup.arena and _arena_name(setup.arena),
            "inputs": [
                {"pin": pin, "name": "the Debug port" if pin == PORT else wire_name(pin)}
                for pin in serial_inputs(project)
            ],
        }

    # Moves

    def aim(self, goal: str | None) -> dict[str, Any]:
        """Begin a move, which `advance` then makes."""
        self._goal = self._controller.engine.goal(goal) if goal else None
        self._pacer = Pacer(self._board)  # Stepping is slower, so the slices start short again.
        is_fresh, self._has_moved = not self._has_moved, True
        return self.scene(is_fresh and not goal and self._controller.halt_if_at_breakpoint())

    def advance(self, seconds: float | None, traces: bool) -> dict[str, Any]:
        """With no `seconds`, as far as it gets in a frame."""
        self._leave_the_future()
        self.trace.switch(traces)

        def run_for(length: float) -> str | None:
            stop = self._controller.run_for(length, self._goal)
            # Typing should take as long on the Stamp as it does for the person.
            return stop or ("typing" if seconds is None and self._controller.is_waiting else None)

        try:
            stop = self._pacer.advance(run_for, math.inf if seconds is None else seconds, _PATIENCE)
            stop = None if stop == "typing" else stop
            self._ending = _ENDINGS[stop] if stop and stop != "break" else None
        except (RunError, InputError) as error:
            stop, self._ending = "error", "the run failed"
            self._problems[Message("error", str(error), place=self._place())] = None
        self._last_ending = self._ending
        return self.scene(has_stopped=bool(stop), is_moving=not stop)

    def back(self) -> dict[str, Any]:
        self._pin_terminals.stop_listening()
        if self._board.steps:
            self._controller.move("back")
        self._last_ending = None
        return self._after_going_back(None)

    def seek(self, seconds: float) -> dict[str, Any]:
        self._pin_terminals.stop_listening()
        self._controller.seek(seconds)
        is_at_end = self._board.seconds >= self._controller.span[1]
        return self._after_going_back(self._last_ending if is_at_end else None)

    def _after_going_back(self, ending: str | None) -> dict[str, Any]:
        board, history = self._board, History.of(self._board)
        self.terminal.redraw(bytes(history.output), history.output_length, board.seconds)
        self._pin_terminals.redraw()
        self._ending, self._has_gone_back = ending, True
        self._meter = PinMeter(board, from_now=True)
        return self.scene(has_stopped=True) | {"tones": []}

    def _leave_the_future(self) -> None:
        if self._has_gone_back:
            self.terminal.forget_after(self._board.seconds)
            self.trace.go_on_from_here()
            self._pin_terminals.go_on_from_here()
            self._has_gone_back, self._last_ending = False, self._ending

    def _take(self, result: RunReport) -> None:
        self.terminal.show(result.output)
        problems = [*self._remarks.chosen(result.warnings), *result.advice()]
        self._problems |= dict.fromkeys(problems[: max(0, _MOST_PROBLEMS - len(self._problems))])

    def set_breakpoints(self, places: list[tuple[str, int]]) -> None:
        engine = self._controller.engine
        engine.delete()
        for file, line in places:
            with suppress(InputError):  # no statement follows that line
                engine.break_at(line if file == LISTING else f"{file}:{line}")

    # What a person does

    def type(self, text: str, pin: int | None = None) -> dict[str, Any]:
        """With no pin, to the SERIN that waits."""
        data, board = text.encode("cp1252", "replace"), self._board
        self._leave_the_future()
        pin = self._controller.typing_pin if pin is None else pin
        if pin == PORT:  # Only the programming port echoes.
            self.terminal.echo(data, board.seconds, History.of(board).output_length)
        board.send(data, pin)
        return self.scene()

    def operate(self, part: int, method: str, values: list[object], how: str) -> dict[str, Any]:
        """`how` is "once", "hold" or "release"."""
        press = Press(part, method, tuple(values))
        if how == "release":
            self._controller.release(press)
            return self.scene()
        self._leave_the_future()
        if how == "hold":
            self._controller.hold(press)
        else:
            self._controller.operate(part, method, *values)
        return self.scene()

    def flip(self, pin: int) -> dict[str, Any]:
        self._leave_the_future()
        self._controller.flip(pin)
        return self.scene()

    def explain(self, expression: str) -> list[dict[str, Any]]:
        """With no expression, the statement that runs next; but none that is half done."""
        cpu = self._board.cpu
        if not expression and (cpu.halted or cpu.agenda or cpu.pc in self._board.hooks):
            return []
        return [each._asdict() for each in self._controller.engine.explain(expression)]

    # What there is to see

    def scene(self, has_stopped: bool = False, is_moving: bool = False) -> dict[str, Any]:
        board, pins = self._board, self._meter.read()
        (file, line, *_), typing = self._place(), self._controller.typing_pin
        return {
            "hasStopped": has_stopped,
            "ending": self._ending,
            "isAtBreakpoint": bool(self._controller.engine.hits),
            "isWaiting": self._controller.is_waiting,
            "typingPin": None if typing == PORT else wire_name(typing),
            "hasWritten": self.eeprom != self.as_downloaded,
            "seconds": board.seconds,
            "steps": board.steps,
            "span": self._controller.span,
            "place": None
            if board.cpu.halted
            else {"file": self._loaded.file_of(file), "line": line},
            "calls": inspecting.calls(self._controller),
            "variables": inspecting.variables(board),
            "ram": inspecting.ram(board),
            "pins": [asdict(pin) for pin in pins],
            "parts": self._parts.states(is_moving),
            "tones": self._parts.new_tones(),
            "robot": self._robot_watch and self._robot_watch.state({it.pin for it in pins}),
            "terminal": self.terminal.changes(),
            "pinTerminals": self._pin_terminals.changes(),
            "problems": [self._loaded.as_problem(each) for each in self._problems],
        }

    def _place(self) -> Place:
        cpu, slot = self._board.cpu, self._board.slot
        unfinished = cpu.agenda_pc if cpu.agenda else cpu.concluding and cpu.concluding.address
        return slot.place(unfinished or cpu.pc)


def _arena_name(path: Path) -> str:
    """A shipped one goes by its name, and the project's own by its file."""
    return path.stem if path.is_absolute() else os.path.normpath(path)
