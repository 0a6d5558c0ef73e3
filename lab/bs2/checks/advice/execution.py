"""An instruction about to execute. In a run all of RAM is known; without one, only constants."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bs2.board.flow import reachable
from bs2.board.slot import Slot
from bs2parser.message import Message
from bs2parser.syntax.scanner import code_of
from bs2vm.image.decoder import Instruction, operand_count
from bs2vm.image.instructions import Access, Run
from bs2vm.memory import locate
from bs2vm.models import MODELS, Model
from bs2vm.witness import Sighting, reaches_outside, wire_of

OUTS, DIRS = 16, 32  # their bit addresses


class Execution(NamedTuple):
    slot: Slot
    instruction: Instruction
    seen: Sighting | None = None

    @property
    def name(self) -> str:
        return self.instruction.name

    @property
    def model(self) -> Model:
        return MODELS[self.slot.model]

    @property
    def source(self) -> str:
        return self.slot.source_at(self.instruction.address)

    @property
    def code(self) -> str:
        return code_of(self.source)

    @property
    def group(self) -> int:
        return self.seen.group if self.seen else 0

    @property
    def wire(self) -> int | None:
        if self.seen:
            return self.seen.wire
        pin = self.operand("pin")
        return None if pin is None else wire_of(self.instruction, pin)

    def operand(self, name: str) -> int | None:
        run = self.instruction.operands.get(name)
        return self.value(run) if run else None

    def value(self, run: Run) -> int | None:
        return evaluate(run, self.seen.ram if self.seen else None)

    def bit(self, register: int, wire: int) -> int | None:
        """A pin's bit of OUTS or DIRS."""
        return self.value((Access(register + wire % 16, 1),))

    def pins_read(self) -> list[list[int]]:
        """The wires of each reading of INS, or of a part of it."""
        found = []
        for run in self.instruction.expressions():
            for at, item in enumerate(run):
                if isinstance(item, Access) and item.bit < OUTS:
                    index = self.value(run[:at]) if item.indexed else 0
                    if index is not None and (first := locate(item, index)) < OUTS:
                        found.append([self.group + first + n for n in range(item.size)])
        return found

    def pins_written(self, register: int) -> list[int]:
        """The wires whose bits of OUTS or DIRS it stores to."""
        wires = []
        for access, index_run in self.instruction.stores():
            index = self.value(index_run) if index_run else 0
            if index is not None and 0 <= (first := locate(access, index) - register) < 16:
                wires += [self.group + first + n for n in range(access.size)]
        return wires

    def advice(
        self,
        kind: str,
        text: str,
        fix: str = "",
        pins: Sequence[int] = (),
        edit: tuple[str, str] | None = None,
    ) -> Message:
        place = self.slot.place(self.instruction.address)
        return Message("advice", text, kind, place, fix, pins=tuple(pins), edit=edit)


def evaluate(run: Run, ram: Sequence[int] | None) -> int | None:
    """The last value that a run leaves; None if it needs RAM, and there is none."""
    stack: list[int | None] = []
    for item in run:
        taken = [stack.pop() for _ in range(operand_count(item))][::-1]
        operands = [each for each in taken if each is not None]
        if isinstance(item, int):
            stack.append(item)
        elif operands != taken:
            stack.append(None)
        elif isinstance(item, Access):
            bit = locate(item, sum(operands))
            stack.append(ram[bit >> 4] >> (bit & 15) & (1 << item.size) - 1 if ram else None)
        else:
            stack.append(item.apply(*operands))
    return stack[-1]


def lone_variable(run: Run) -> Access | None:
    return run[0] if len(run) == 1 and isinstance(run[0], Access) else None


def unrun_instructions(
    slot: Slot, start: int | None = None, replaced: Sequence[int] = ()
) -> Iterator[Execution]:
    """The I/O instructions that can be reached, except through the subroutines at `replaced`."""
    found: dict[int, Instruction] = {}
    pending, done = [start], set(replaced)
    while pending:
        for each in reachable(slot, pending.pop()):
            found[each.address] = each
            if each.name == "GOSUB" and each.targets[0] not in done:
                done.add(each.targets[0])
                pending.append(each.targets[0])
    return (Execution(slot, found[at]) for at in sorted(found) if reaches_outside(found[at]))
