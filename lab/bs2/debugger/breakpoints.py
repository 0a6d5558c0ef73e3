"""Breakpoints and watches."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from bs2.board import variables
from bs2.board.board import Board
from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2.errors import InputError
from bs2vm.image.decoder import Instruction
from bs2vm.translator.watching import ALWAYS, Observer, WatchedTrace, may_read_pins

_DISABLED = " (disabled)"


@dataclass
class Breakpoint:
    number: int
    where: str
    condition: str | None = None
    is_temporary: bool = False
    is_enabled: bool = True

    def bind(self, board: Board) -> None:
        """Find its place in the program, which is new after a reset or a REPL entry."""
        self._machine = board.machine
        self.place = slot_number, address = locate(board, self.where)
        slot = board.project.slot(slot_number)
        self._test = variables.expression(slot, self.condition) if self.condition else None
        self._text = str(slot.place(address)) + (f" if {self.condition}" if self.condition else "")

    def follow_edit(self, old: Project, new: Project) -> None:
        """One that was set by its line stays with its statement, when lines above it change."""
        filename, colon, spot = self.where.strip().rpartition(":")
        before, after = old.slot(self.place[0]), new.slot(self.place[0])
        if not spot.isdecimal() or before.lines == after.lines:
            return
        index = before.line_at(self.place[1]) - 1
        sides = [[line.strip() for line in slot.lines] for slot in (before, after)]
        for _, start, end, new_start, new_end in SequenceMatcher(
            None, sides[0], sides[1], False
        ).get_opcodes():
            if start <= index < end:
                index = max(new_start, min(new_start + index - start, new_end - 1))
                break
        self.where = f"{filename}{colon}{index + 1}"

    def fires(self) -> bool:
        machine = self._machine
        if (machine.cpu.slot, machine.cpu.pc) != self.place or machine.cpu.halted:
            return False
        return self.is_enabled and (not self._test or bool(machine.memory.evaluate(self._test)))

    @property
    def shape(self) -> object:
        """All that `may_fire` depends on."""
        return self.place, self._test

    def may_fire(self, trace: WatchedTrace, instruction: Instruction) -> list[str]:
        """Source for conditions, one of which holds if it fires just before an instruction."""
        if (self._machine.cpu.slot, instruction.address) != self.place:
            return []
        if not self._test:
            return [ALWAYS]
        test = trace.peek(self._test)
        return ["clock.events", test] if may_read_pins([self._test]) else [test]

    def __str__(self) -> str:
        kind = "temporary breakpoint" if self.is_temporary else "breakpoint"
        return f"{kind} {self.number} at {self._text}{'' if self.is_enabled else _DISABLED}"


@dataclass
class Watch:
    number: int
    expression: str
    old: Any = None
    new: Any = None
    is_enabled: bool = True

    def bind(self, board: Board) -> None:
        self._machine, self._slot = board.machine, board.slot
        self.fires()
        self._elements = variables.elements(self._slot, self.expression)

    @property
    def shape(self) -> object:
        return id(self), self._elements

    def may_fire(self, trace: WatchedTrace, instruction: Instruction) -> list[str]:
        values = ", ".join(map(trace.peek, self._elements))
        now = f"[{values}]" if isinstance(self.new, list) else values
        differs = f"{now} != {trace.bind(self)}.new"
        return ["clock.events", differs] if may_read_pins(self._elements) else trace.once(differs)

    def fires(self) -> bool:
        """Whether the value differs from that at the last call."""
        self.old, self.new = (
            self.new,
            variables.read(self._machine.memory, self._slot, self.expression),
        )
        return self.is_enabled and bool(self.old != self.new)

    def __str__(self) -> str:
        return f"watch {self.number} on {self.expression}{'' if self.is_enabled else _DISABLED}"


class Lookout(Observer):
    """Calls `look` after each instruction, or if it `can_trace`, at least where a point fires."""

    def __init__(self, points: Iterable[Breakpoint | Watch]) -> None:
        self._points = list(points)
        self.shapes = [point.shape for point in self._points]
        self.look: Callable[[], None] = lambda: None

    def after(self, instruction: Instruction) -> None:
        self.look()

    def after_traces(self) -> None:
        self.look()

    def step_if(self, trace: WatchedTrace, instruction: Instruction) -> list[str]:
        return [test for point in self._points for test in point.may_fire(trace, instruction)]


def locate(board: Board, where: str) -> tuple[int, int]:
    """The slot and address of a label, a line, `FILE:` and either, or `*` and a bit address."""
    filename, _, spot = where.strip().removesuffix(":").rpartition(":")
    number = board.cpu.slot
    if filename:
        names = [Path(slot.filename).name.lower() for slot in board.project.slots]
        if Path(filename).name.lower() not in names:
            raise InputError(f"{filename} is not a file of this program")
        number = names.index(Path(filename).name.lower())
    return number, _address(board.project.slot(number), spot)


def _address(slot: Slot, spot: str) -> int:
    if not spot.removeprefix("*").isdecimal():
        return slot.label(spot).address
    if spot.startswith("*"):
        if int(spot[1:]) not in (instruction.address for instruction in slot.instructions):
            raise InputError(f"no instruction begins at bit {spot[1:]}: see `bs2 disasm`")
        return int(spot[1:])
    for address, span in slot.statements.items():
        if span.end_line >= int(spot):
            return address
    raise InputError(f"{slot.filename} has no statement at or after line {spot}")
