"""Where a program can go, told from its image without running it."""

from collections.abc import Iterator

from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2parser.compiled import Label
from bs2vm.image.decoder import Decoder, Instruction
from bs2vm.image.entries import constant
from bs2vm.pins import PORT

NEVER_GO_ON = ("GOTO", "RETURN", "END", "STOP", "RUN")


def reachable(slot: Slot, start: int | None = None) -> Iterator[Instruction]:
    """From an address, or else from the top. A GOSUB is stepped over, not followed."""
    by_address = {instruction.address: instruction for instruction in slot.instructions}
    pending = [min(by_address, default=0) if start is None else start]
    decoder = Decoder(slot.image, slot.model)
    while pending:
        if instruction := by_address.pop(pending.pop(), None):
            yield instruction
            if instruction.name == "GOSUB":  # that of ON ... GOSUB returns further on
                pending.append(decoder.header(instruction.number))
                continue
            pending += [*instruction.targets, *instruction.exits().values()]
            if instruction.name not in NEVER_GO_ON:
                pending.append(instruction.end)


def is_subroutine(slot: Slot, start: int | None = None) -> bool:
    """Whether it can meet a RETURN that none of its own GOSUBs leads to."""
    return any(instruction.name == "RETURN" for instruction in reachable(slot, start))


def uncalled_subroutines(slot: Slot) -> list[Label]:
    """The ways into a program that has no main part."""
    targets = {target for instruction in slot.instructions for target in instruction.targets}
    unused = (label for label in slot.labels.values() if label.address not in targets)
    return [label for label in unused if not label.stub and is_subroutine(slot, label.address)]


def is_switched_by_reset(project: Project, eeprom: bytes) -> bool:
    """Many robots use reset as an on-off switch: each start flips a flag in EEPROM."""
    has_written = not eeprom.startswith(project.main.image)
    return has_written and any(each.name.startswith("READ") for each in project.main.instructions)


def serial_inputs(project: Project) -> list[int]:
    """The pins of its SERINs, the port first. One that is only known as it runs counts as that."""
    everything = (each for slot in project.slots for each in slot.instructions)
    pins = (constant(each.operands["pin"]) for each in everything if each.name.startswith("SERIN"))
    return sorted({PORT if pin in (None, PORT) else (pin or 0) & 15 for pin in pins}, reverse=True)


def reads_port(project: Project) -> bool:
    """Whether it has a DEBUGIN, or a SERIN that may be on pin 16."""
    return PORT in serial_inputs(project)
