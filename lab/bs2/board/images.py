"""Reads programs that have no source: raw images, Intel HEX and the Stamp Editor's object files."""

import io
import re
from pathlib import Path

from bs2.board.project import Project
from bs2.board.slot import Slot, SourceOrigin
from bs2.errors import InputError, suggestion
from bs2.files import read_bytes
from bs2parser.files import decode_text
from bs2vm.image.instructions import SLOT_BYTES
from bs2vm.models import MODELS, Model

IMAGE_SUFFIXES = (".bin", ".hex", ".obj")
BLOCK_BYTES = 16  # A download writes whole blocks, each in a packet.
PACKET_MARK = 0x80  # added to the block's number
_MOST_BYTES = 1_000_000

# The object file, version 1.3
_SIGNATURE, _VERSION, _SIZE = b"\x17BASIC Stamp Object Code", 0x13, 19_400
_VERSION_AT, _MODEL_AT, _COUNT_AT, _PROGRAMS_AT = 24, 25, 941, 942
_PROGRAM_BYTES, _PACKET_BYTES, _MOST_PROGRAMS = 2307, BLOCK_BYTES + 2, 8
_OBJECT_MODELS = dict(enumerate(("BS1", "BS2", "BS2e", "BS2sx", "BS2p", "BS2pe", "BS2px"), 1))


def is_image(path: Path) -> bool:
    return path.suffix.lower() in IMAGE_SUFFIXES


def load_image(path: Path, model_name: str | None) -> Project:
    """Only an object file names its model. Any other is for a BS2, unless one is given."""
    data = read_bytes(path, _MOST_BYTES, "too long to be an image")
    if path.suffix.lower() == ".obj":
        model, cells = _object_file(path, data)
        if model_name and _model(model_name) is not model:
            raise InputError(f"{path} is for the {model.name}, not the {model_name}")
        return _project(path, model, cells)
    model = _model(model_name or "BS2")
    if path.suffix.lower() == ".hex":
        return _project(path, model, _intel_hex(path, data, model))
    if len(data) % SLOT_BYTES or not 0 < len(data) // SLOT_BYTES <= model.slots:
        more = f" for each of up to {model.slots} slots" if model.slots > 1 else ""
        raise InputError(
            f"{path} has {len(data)} bytes; a {model.name} image has {SLOT_BYTES}{more}"
        )
    starts = range(0, len(data), SLOT_BYTES)
    return Project([Slot(data[at : at + SLOT_BYTES], model.name, str(path)) for at in starts])


def with_recovered_source(project: Project) -> Project:
    """For a debugger. A slot gets source only if that compiles to the very same image."""
    if not is_image(Path(project.main.filename)) or project.main.compiled:
        return project
    from bs2parser.decompiler.recovery import decompile

    slots = []
    for number, slot in enumerate(project.slots):
        name = f"{slot.filename}#{number}" if number else slot.filename
        if compiled := decompile(slot.image, slot.model).compiled:
            origins = (SourceOrigin(name, 1),)
            slot = Slot(slot.image, slot.model, name, compiled, origins, written=slot.filled)
        slots.append(slot)
    return Project(slots, project.notices)


def _model(name: str) -> Model:
    models = {each.upper(): model for each, model in MODELS.items()}
    if name.upper() not in models:
        raise InputError(f"the model {name} is unsupported{suggestion('', MODELS)}")
    return models[name.upper()]


def _project(path: Path, model: Model, cells: dict[int, int]) -> Project:
    """`cells` are the bytes that the file gives, by their place in all the slots end to end."""
    slots = []
    for first in range(0, max(cells) + 1, SLOT_BYTES):
        image = bytes(cells.get(first + at, 0) for at in range(SLOT_BYTES))
        written = frozenset(at for at in range(SLOT_BYTES) if first + at in cells)
        slots.append(Slot(image, model.name, str(path), written=written))
    return Project(slots)


def _intel_hex(path: Path, data: bytes, model: Model) -> dict[int, int]:
    from intelhex import HexReaderError, IntelHex

    lines = [line.strip() for line in decode_text(data).rstrip().split("\n")]
    for number, line in enumerate(lines, 1):
        if not re.fullmatch(r"(:([0-9A-Fa-f]{2}){5,})?", line):
            raise InputError(f"{path}:{number}: this is no whole record of Intel HEX")
    try:
        records = IntelHex(io.StringIO("\n".join(lines)))
    except HexReaderError as error:
        raise InputError(f"{path}:{getattr(error, 'line', 1)}: {error}") from None
    ends = [number for number, line in enumerate(lines, 1) if line[7:9] == "01"]
    if ends != [len(lines)]:
        problem = "more follows its end record" if ends else "it is cut off before its end record"
        raise InputError(f"{path}:{(ends or [len(lines)])[0]}: {problem}")
    cells = {address: records[address] for address in records.addresses()}
    if not cells:
        raise InputError(f"{path} holds no bytes")
    if max(cells) >= model.slots * SLOT_BYTES:
        raise InputError(
            f"{path} has a byte at {max(cells)}, and a {model.name} has {model.slots * SLOT_BYTES}"
        )
    return cells


def _object_file(path: Path, data: bytes) -> tuple[Model, dict[int, int]]:
    """Its last two bytes are a checksum by an unknown method. Each packet's own is checked."""

    def check(is_right: bool, at: int, problem: str) -> None:
        if not is_right:
            raise InputError(f"{path}, byte {at}: {problem}")

    check(
        _SIGNATURE.startswith(data[: len(_SIGNATURE)]),
        0,
        "it is no object file of the Stamp Editor",
    )
    version = data[_VERSION_AT] if len(data) > _VERSION_AT else _VERSION
    check(
        version == _VERSION, _VERSION_AT, f"its version is {version >> 4}.{version & 15}, not 1.3"
    )
    check(len(data) >= _SIZE, len(data), f"it is cut off: an object file has {_SIZE:,} bytes")
    name = _OBJECT_MODELS.get(data[_MODEL_AT], f"number {data[_MODEL_AT]}")
    check(name in MODELS, _MODEL_AT, f"the model {name} is unsupported")
    model, count, cells = MODELS[name], data[_COUNT_AT], dict[int, int]()
    most = min(model.slots, _MOST_PROGRAMS)
    check(0 < count <= most, _COUNT_AT, f"it counts {count} programs, where 1 to {most} can be")
    for start in range(_PROGRAMS_AT, _PROGRAMS_AT + count * _PROGRAM_BYTES, _PROGRAM_BYTES):
        slot, packets = data[start : start + 2]
        check(slot < most, start, f"a {name} has no slot {slot} for a program")
        check(
            0 < packets <= SLOT_BYTES // BLOCK_BYTES,
            start + 1,
            f"slot {slot} cannot have {packets} packets",
        )
        for number in range(packets):
            at = start + 2 + number * _PACKET_BYTES
            packet, which = data[at : at + _PACKET_BYTES], f"packet {number + 1} of slot {slot}"
            check(packet[0] >= PACKET_MARK and not sum(packet) % 256, at, f"{which} is damaged")
            first = slot * SLOT_BYTES + (packet[0] - PACKET_MARK) * BLOCK_BYTES
            check(first not in cells, at, f"{which} is for a block that is given twice")
            cells |= dict(enumerate(packet[1:-1], first))
    return model, cells
