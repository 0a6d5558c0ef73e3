"""What a program does with each pin, from its text and from two short trials."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from bs2.board.board import Board
from bs2.board.flow import serial_inputs
from bs2.board.project import Project
from bs2.checks.advice.execution import OUTS, Execution, unrun_instructions
from bs2.checks.advice.trial import trial
from bs2vm.pins import wire_name

PINS = range(16)
_TRIAL_STEPS, _TRIAL_SECONDS, _SIGHTINGS = 2500, 30, 40

_TYPED = (b"700\r" * 20, b"1\r" * 20)  # in each trial: a servo's pulse, and a menu's choice
_NO_MEANING = r"[a-z]|\d+|(p|pin|out|in|io|bit)[_\d]*|con|var"  # as words of a pin's declaration

Setting = int | float | str | list[int] | list[str]


class GuessedPart(NamedTuple):
    table: dict[str, Setting]  # as in a rig's `part` list
    reason: str
    pins: tuple[int, ...]

    @property
    def kind(self) -> str:
        return str(self.table["kind"])


class PinSurvey:
    def __init__(self, project: Project, taken: Iterable[int] = ()) -> None:
        """Nothing is guessed for the pins that are `taken`."""
        self.project, self.slot = project, project.main
        self.free = set(PINS) - set(taken)
        self.parts: list[GuessedPart] = []
        self.notes: list[str] = []
        self.text = "\n".join(line for slot in project.slots for line in slot.lines).lower()
        self.text += f"\n{Path(self.slot.filename).stem.lower()}" if self.text else ""
        self.written = [
            execution for slot in project.slots for execution in unrun_instructions(slot)
        ]
        self.seen: list[Execution] = []
        # A program that waits for one level gets further with the other.
        self.stops = {self._try(project, level) for level in (0, 1)}
        self._by_pin: defaultdict[int | None, list[Execution]] = defaultdict(list)
        self.read: defaultdict[int, list[Execution]] = defaultdict(list)  # through INS
        self.stored: defaultdict[int, list[Execution]] = defaultdict(list)  # through OUTS
        for execution in (*self.seen, *self.written):
            self._by_pin[execution.wire].append(execution)
            for wire in (wire for wires in execution.pins_read() for wire in wires):
                self.read[wire].append(execution)
            for wire in execution.pins_written(OUTS):
                self.stored[wire].append(execution)

    def _try(self, project: Project, level: int) -> str:
        board = Board(project)
        board.machine.witness.allowance = _SIGHTINGS
        for pin in PINS:
            board.drive(pin, level)
        for pin in serial_inputs(project):
            board.send(_TYPED[level], pin)
        stop = trial(board, _TRIAL_STEPS, _TRIAL_SECONDS)
        sightings = board.machine.witness.sightings
        self.seen += [Execution(project.slot(it.slot), it.instruction, it) for it in sightings]
        return stop

    def on(self, pin: int, *names: str) -> list[Execution]:
        """The instructions of these names on a pin, those that were seen to run first."""
        return [each for each in self._by_pin[pin] if each.name.startswith(names)]

    def pins_with(self, *names: str) -> list[int]:
        return [pin for pin in sorted(self.free) if self.on(pin, *names)]

    def values(self, pin: int, name: str, operand: str) -> list[int]:
        values = (each.operand(operand) for each in self.on(pin, name))
        return [value for value in values if value is not None]

    def sent(self, pin: int, name: str) -> list[int]:
        """The values in its output lists that are known."""
        entries = ((each, it) for each in self.on(pin, name) for it in each.instruction.entries)
        plain = ((each, it) for each, it in entries if it.kind in ("byte", "values"))
        values = (each.value(entry.values[-1]) for each, entry in plain)
        return [value for value in values if value is not None]

    def near(self, execution: Execution, count: int) -> list[Execution]:
        """The instructions that follow in the text, or with a negative count, those before."""
        instructions = execution.slot.instructions
        at = next((n for n, it in enumerate(instructions) if it == execution.instruction), None)
        if at is None:
            return []
        found = instructions[at + 1 :][:count] if count > 0 else instructions[:at][::-1][:-count]
        return [Execution(execution.slot, each) for each in found]

    def mentions(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.text))

    def names(self, pin: int) -> str:
        """What the source calls a pin, with the comments on those declarations, in lower case."""
        slot = self.slot
        operands = " ".join({_pin_operands(each) for each in self._by_pin[pin]})
        words = set(re.findall(r"\w+", operands.upper()))
        lines = [
            each.line
            for key, each in slot.constants.items()
            if each.value == pin and (each.kind == "PIN" or (each.kind == "CON" and key in words))
        ]
        lines += [
            each.line
            for each in slot.variables.values()
            if each.size <= 8 and each.bit < 2 * OUTS and 0 <= pin - each.bit % 16 < each.size
        ]
        return " ".join(slot.text(line) for line in lines).lower()

    def is_anonymous(self, pin: int) -> bool:
        """Whether it has no name, or one such as `a` or `pin3`."""
        return all(re.fullmatch(_NO_MEANING, word) for word in re.findall(r"\w+", self.names(pin)))

    def is_named(self, pin: int, pattern: str) -> bool:
        return bool(re.search(pattern, self.names(pin)))

    def add(self, kind: str, reason: str, pins: Iterable[int], /, **settings: Setting) -> bool:
        """False, and no change, unless the pins are all different and all free."""
        wanted = tuple(pins)
        if len(set(wanted)) < len(wanted) or not self.free >= set(wanted):
            return False
        self.free -= set(wanted)
        self.parts.append(GuessedPart({"kind": kind, **settings}, reason, wanted))
        return True

    def give_up(self, pins: Iterable[int], note: str) -> None:
        """Leave pins open, rather than take them for something simpler."""
        self.free -= set(pins)
        if note not in self.notes:
            self.notes.append(note)


def _pin_operands(execution: Execution) -> str:
    """The text of a statement's first operand."""
    return " ".join(
        re.findall(rf"(?i)\b{execution.name.partition('_')[0]}\d?\s+(\w+)", execution.code)
    )


def listed(pins: Iterable[int]) -> str:
    return ", ".join(map(wire_name, pins))
