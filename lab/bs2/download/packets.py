"""Which blocks of EEPROM a download writes, as packets, and which programs must not be sent."""

from collections.abc import Iterator

from bs2.board.images import BLOCK_BYTES, PACKET_MARK
from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2.errors import InputError
from bs2.text import counted, ranges
from bs2vm.errors import RunError
from bs2vm.image.decoder import Decoder

LOADABLE_SLOTS = 8  # the BS2pe has eight more, for data, which the protocol cannot name

Packets = dict[int, list[bytes]]  # by slot, in the order of sending


def blocks_of(slot: Slot) -> list[int]:
    return sorted({location // BLOCK_BYTES for location in slot.filled})


def locations_of(block: int) -> range:
    return range(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES)


def packets_of(slot: Slot) -> list[bytes]:
    """Each is the block's number, its bytes, and a checksum that brings their sum to zero."""
    bodies = (
        bytes([PACKET_MARK + block, *(slot.image[at] for at in locations_of(block))])
        for block in blocks_of(slot)
    )
    return [body + bytes([-sum(body) % 256]) for body in bodies]


def packets_for(project: Project) -> Packets:
    """Raises InputError for a program that would not be whole on a chip."""
    main = project.main
    if stubs := [label.name for label in main.labels.values() if label.stub]:
        raise InputError(
            f"{main.filename} has only a stub for {', '.join(stubs)}, which would do nothing "
            "on a chip: write the subroutine first"
        )
    for number, name in enumerate(main.compiled.project_files if main.compiled else (), 1):
        if not project.slot(number).compiled:
            raise InputError(
                f"slot {number} ({name}) is missing or does not compile, "
                "and a project is only sent whole"
            )
    packets = {number: packets_of(slot) for number, slot in enumerate(project.slots) if slot.filled}
    if not main.compiled:
        _check_image(project, packets)
    return packets


def _check_image(project: Project, packets: Packets) -> None:
    name = project.main.filename
    if not packets:
        raise InputError(f"{name} holds only zeros")
    if max(packets) >= LOADABLE_SLOTS:
        raise InputError(
            f"{name} has data in slot {max(packets)}, "
            f"and a download reaches only slots 0 to {LOADABLE_SLOTS - 1}"
        )
    for number in packets:
        decoder = Decoder(project.slots[number].image, project.model)
        if number and not decoder.has_code():
            continue  # A later slot may hold only a table or a log.
        try:
            list(decoder.program())
        except RunError as error:
            raise InputError(
                f"slot {number} of {name} is no program for the {project.model} ({error}); "
                "if it is for another model, give --model"
            ) from None


def describe(project: Project) -> Iterator[str]:
    """What a download writes, and what it does to room that DATA only reserves."""
    if project.main.written is not None:
        yield (
            f"{project.main.filename} is sent to a {project.model}. Each block that it has bytes "
            "for is sent whole, over any logged data in it."
        )
    elif not project.main.compiled:
        yield (
            f"{project.main.filename} has no source, so this is assumed: it is for the "
            f"{project.model} (see --model), it has no stubs, and a block of zeros outside its "
            "code is unused. Such a block is not sent, even if DATA put the zeros there. "
            "Every other block is sent whole, over any logged data in it."
        )
    for number, slot in enumerate(project.slots):
        blocks = blocks_of(slot)
        written = [location for block in blocks for location in locations_of(block)]
        name = f"slot {number}, {slot.filename}" if len(project.slots) > 1 else slot.filename
        if blocks:
            yield f"{name}: {counted(len(blocks), 'block')}, for EEPROM {ranges(written)}"
        else:
            yield f"{name}: only zeros, so the chip keeps what it has there"
        yield from _reserved_room(slot, set(written))


def _reserved_room(slot: Slot, written: set[int]) -> Iterator[str]:
    for data in slot.data:
        room = set(range(data.start, data.start + data.length)) - slot.filled
        name = f"{data.name or 'DATA'} (line {data.line})"
        if zeroed := sorted(room & written):
            yield f"  {name}: reserved room at {ranges(zeroed)} shares a sent block and is zeroed"
        if kept := sorted(room - written):
            yield f"  {name}: reserved room at {ranges(kept)} is kept"
