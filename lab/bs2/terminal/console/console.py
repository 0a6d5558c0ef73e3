"""Shows a controller's moves and state as lines of text."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from bs2.board.board import Board
from bs2.board.flow import reads_port
from bs2.board.report import RunReport
from bs2.debugger.controller import Connect, Controller
from bs2.errors import InputError
from bs2.realtime.driver import Driver
from bs2.realtime.interrupts import Terminated, must_end, on_interrupt
from bs2.realtime.port_input import standard_input
from bs2.render.remarks import Remarks
from bs2.render.summary import STOPS
from bs2.render.transcript import Transcript
from bs2.repl.controller import ReplController
from bs2.repl.workspace import TYPED
from bs2.rigs.setup import Setup
from bs2.terminal.console.screen import Screen, formatted
from bs2.text import duration
from bs2vm.pins import PORT

CONTEXT = 2  # source lines on each side of the current one
# Advice that does not hold for a typed line, since the next one may go on from it.
_OF_WHOLE_PROGRAMS = ("end", "unread", "direction", "servo-rate")
_HINTS = {"feed": "`feed LABEL:VAR=SOURCE` gives more", "input": "`send TEXT` types to it"}


class Preferences(NamedTuple):
    raw: bool  # show the program's exact bytes
    output_pin: str
    transcript: bool  # keep all that the program did, for a report at the end
    all_hazards: bool
    has_keyboard: bool
    advice: bool


class Console:
    def __init__(self, controller: Controller, preferences: Preferences, connect: Connect) -> None:
        self.controller, self._preferences = controller, preferences
        self.screen = Screen(preferences.raw)
        self.listed = 0  # the last line that `list` showed
        self.history: list[str] = []
        self.displays: dict[int, tuple[str, str]] = {}  # by number: an expression and its format
        self.transcript = Transcript() if preferences.transcript else None
        self._remarks = Remarks(preferences.all_hazards, preferences.advice)
        self._has_asked_for_keys = False

        @contextmanager
        def connect_screen(setup: Setup, board: Board, driver: Driver) -> Iterator[None]:
            board.listen(self.screen.output.unwritten.append, preferences.output_pin)
            driver.on_idle = self.screen.output.flush
            with connect(setup, board, driver):
                yield

        controller.connect, controller.on_slice = connect_screen, self._show_slice
        controller.on_notice = lambda text: self.screen.complain(text, "dim")
        controller.reset()

    @property
    def board(self) -> Board:
        return self.controller.board

    def move(self, name: str, *arguments: object, quiet: bool = False) -> None:
        """Make a move and show where it led. `quiet` leaves out an ordinary end."""
        before = self.board.variables
        with on_interrupt(self.controller.interrupt) as received, self._typing():
            arrived = self.controller.move(name, *arguments)
        if must_end(received):
            raise Terminated
        if received:
            self.screen.say(" interrupted", "yellow")  # after the terminal's own ^C
        for line in self._remarks.rest():
            self.screen.complain(line, "dim")
        if quiet and self.controller.state().stop in ("end", "return"):
            self.show_displays()
            return
        if not arrived:
            self.screen.say("the history goes back no further")
        self.show_stop(before)

    @contextmanager
    def _typing(self) -> Iterator[None]:
        """The keyboard goes to a program that reads pin 16, while that waits for it."""
        driver, board = self.controller.engine.driver, self.board
        if driver.line or not (self._preferences.has_keyboard and reads_port(board.project)):
            yield
            return

        def is_wanted() -> bool:
            is_waiting = board.machine.serial.waits_on(PORT)
            if is_waiting and not self._has_asked_for_keys and not self.screen.output.is_mid_line:
                self._has_asked_for_keys = True
                self.screen.say("the program reads the keyboard; Ctrl-C breaks in", "dim")
            return is_waiting and not board.machine.serial.backlog(PORT)

        with standard_input(self.screen.output.unwritten.append, is_wanted) as driver.line:
            try:
                yield
            finally:
                driver.line = None

    def show_stop(self, before: dict[str, Any] | None = None) -> None:
        state = self.controller.state()
        for hit in state.hits:
            change = ": {} -> {}".format(*hit.change) if hit.change else ""
            self.screen.say(hit.text + change, "yellow")
        if state.stop != "break":
            hint = f"; {_HINTS[state.stop]}" if state.stop in _HINTS else ""
            self.screen.say(f"{state.stop}: {STOPS[state.stop]}{hint}", "yellow")
        self.show_place(before)

    def show_displays(self) -> None:
        for number, (expression, letter) in self.displays.items():
            try:
                value = formatted(self.board.read(expression), letter)
            except InputError:
                value = "(no longer defined)"
            self.screen.say(f"{number}: {expression} = {value}")

    def show_place(self, before: dict[str, Any] | None = None) -> None:
        state = self.controller.state()
        self.listed = 0
        if state.line and not state.halted:
            self.show_source(range(state.line - CONTEXT, state.line + CONTEXT + 1))
        if state.instruction:
            self.screen.say(f" >  {state.instruction}", "bold")
        if changes := [*_changes(before or {}, state.variables)]:
            self.screen.say("changed: " + ", ".join(changes), "green")
        self.show_displays()
        self.screen.say(f"step {state.steps:,}, time {duration(state.seconds)}", "dim")

    def show_source(self, lines: range) -> None:
        state = self.controller.state()
        marked = {point.line for point in state.points}
        self.screen.source(self.board.slot, lines, 0 if state.halted else state.line, marked)

    def _show_slice(self, result: RunReport) -> None:
        self.screen.output.flush()
        is_repl = isinstance(self.controller, ReplController)
        if isinstance(self.controller, ReplController) and self.controller.is_in_entry:
            result.advice = [it for it in result.advice() if it.kind not in _OF_WHOLE_PROGRAMS].copy
        for message in self._remarks.chosen([*result.warnings, *result.advice()], is_repl):
            # A typed entry has no line number that the user would know.
            is_typed = is_repl and message.place.file == TYPED
            self.screen.complain(message.unplaced if is_typed else str(message), "yellow")
        if self.transcript:
            self.transcript.add(result)


def _changes(before: dict[str, Any], after: dict[str, Any]) -> Iterator[str]:
    for name, new in after.items():
        old = before.get(name, new)
        if isinstance(new, list) and isinstance(old, list):
            cells = enumerate(zip(old, new, strict=False))
            yield from (f"{name}({at}) {was} -> {now}" for at, (was, now) in cells if was != now)
        elif old != new:
            yield f"{name} {old} -> {new}"
