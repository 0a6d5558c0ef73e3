"""One console with two ways in: commands first (`bs2 debug`), or PBASIC first (`bs2 repl`)."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack
from typing import TYPE_CHECKING, Any

from bs2.console.screen import Screen
from bs2.debug.breakpoints import Breakpoint, Watch
from bs2.debug.engine import Debugger
from bs2.errors import InputError
from bs2.live.driver import Driver, on_interrupt
from bs2.program import Program
from bs2.rigs.setup import Setup
from bs2.stamp import Result, Stamp
from bs2.variables import Feed
from bs2.views.disassembly import tokens
from bs2.views.summary import STOPS
from bs2.views.text import duration
from bs2.views.transcript import Transcript
from bs2parser.compiled import Label
from bs2vm.errors import Stop

if TYPE_CHECKING:
    from bs2.console.commands import Command

CONTEXT = 2  # source lines on each side of the current one
_ADVICE = {"feed": "`feed LABEL:VAR=SOURCE` gives more", "input": "`send TEXT` types to it"}

# Connects a new Stamp to files and ports for as long as it lives.
Connect = Callable[[Stamp, Driver], AbstractContextManager[object]]


class Console:
    def __init__(
        self, setup: Setup, program: Program, flags: dict[str, Any], connect: Connect
    ) -> None:
        self.setup, self.flags = setup, flags
        self.screen = Screen(flags["raw"])
        self.stop = "break"
        self.listed = 0  # the last line that `list` showed
        self.transcript = Transcript()  # only filled for --json
        self.commands: tuple[Command, ...] = ()
        self._connect = connect
        self._connections = ExitStack()
        self.power_up(program)

    @property
    def stamp(self) -> Stamp:
        return self.debugger.stamp

    def power_up(self, program: Program, points: Iterable[Breakpoint | Watch] = ()) -> None:
        stamp = self.setup.build(program, self.flags["hazards"])
        self.close()
        stamp.listen(self.screen.unwritten.append, self.flags["output_pin"])
        self.debugger = Debugger(stamp, steps=self.setup.steps, seconds=self.setup.time)
        self.debugger._stream = self._show_slice
        self.debugger._driver.on_idle = self.screen.flush
        self._connections.enter_context(self._connect(stamp, self.debugger._driver))
        self.adopt_program(points)

    def adopt_program(self, points: Iterable[Breakpoint | Watch]) -> None:
        """The Stamp has a new program, in which breakpoints must find their places again."""
        points = list(points)
        self.debugger.delete()
        for point in points:
            try:
                self.debugger._add(point)
            except InputError as error:
                self.screen.complain(f"{point} is deleted: {error}")
        for label in self.stamp.program._slots[0].labels.values():
            if self.lacks(label):
                self.stamp._machine.code[0].hooks[label.address] = _ask_for_feed

    def lacks(self, label: Label) -> bool:
        """Whether a subroutine is missing, and nothing has been put in its place."""
        fed = Feed.behind(self.stamp._machine.code[0].hooks.get(label.address))
        return label.stub and not fed and label.name.upper() not in map(str.upper, self.setup.stub)

    def close(self) -> None:
        self._connections.close()

    def move(self, motion: Callable[[], Result | bool], quiet: bool = False) -> None:
        """Make a move and show where it led. `quiet` leaves out an ordinary end."""
        before = self.stamp.variables
        with on_interrupt(self.debugger.interrupt) as received:
            outcome = motion()
        if received:
            self.screen.say(" interrupted", "yellow")  # after the terminal's own ^C
        self.stop = outcome.stop if isinstance(outcome, Result) else "break"
        if quiet and self.stop in ("end", "return"):
            return
        if outcome is False:
            self.screen.say("the history goes back no further")
        for hit in self.debugger.hits:
            change = f": {hit.old} -> {hit.new}" if isinstance(hit, Watch) else ""
            self.screen.say(f"{hit}{change}", "yellow")
        if self.stop != "break":
            advice = f"; {_ADVICE[self.stop]}" if self.stop in _ADVICE else ""
            self.screen.say(f"{self.stop}: {STOPS[self.stop]}{advice}", "yellow")
        self.show_place(before)

    def show_place(self, before: dict[str, Any] | None = None) -> None:
        stamp, machine = self.stamp, self.stamp._machine
        slot, line = stamp._slot, self.debugger.line
        self.listed = 0
        if line and not machine.halted:
            self.show_source(range(line - CONTEXT, line + CONTEXT + 1))
        if not machine.halted and machine.pc not in slot.statements:
            self.screen.say(f" >  {self._instruction_text()}", "bold")
        changes = [*_changes(before or {}, stamp.variables)]
        if changes:
            self.screen.say("changed: " + ", ".join(changes), "green")
        self.screen.say(f"step {stamp.steps:,}, time {duration(stamp.seconds)}", "dim")

    def show_source(self, lines: range) -> None:
        slot, machine = self.stamp._slot, self.stamp._machine
        places = [p.place for p in self.debugger.points.values() if isinstance(p, Breakpoint)]
        marked = {slot.line_at(address) for number, address in places if number == machine.slot}
        self.screen.source(slot, lines, 0 if machine.halted else self.debugger.line, marked)

    def _instruction_text(self) -> str:
        slot, machine = self.stamp._slot, self.stamp._machine
        if machine.instruction().name != "HOOK":
            return f"bit {machine.pc}: {tokens(slot, machine.instruction())}"
        names = [label.name for label in slot.labels.values() if label.address == machine.pc]
        return f"{names[0]}, which is supplied from outside"

    def _show_slice(self, result: Result) -> None:
        self.screen.flush()
        for warning in result.warnings:
            self.screen.complain(re.sub(r"^input:\d+: ", "", warning), "yellow")
        if self.flags["as_json"]:
            self.transcript.add(result)


def refuse_stdin(setup: Setup) -> None:
    if setup.reads_stdin:
        raise InputError("standard input carries the commands, so it cannot be a feed too")


def _ask_for_feed() -> None:
    raise Stop("feed")


def _changes(before: dict[str, Any], after: dict[str, Any]) -> Iterator[str]:
    for name, new in after.items():
        old = before.get(name, new)
        if isinstance(new, list) and isinstance(old, list):
            cells = enumerate(zip(old, new, strict=False))
            yield from (f"{name}({at}) {was} -> {now}" for at, (was, now) in cells if was != now)
        elif old != new:
            yield f"{name} {old} -> {new}"
