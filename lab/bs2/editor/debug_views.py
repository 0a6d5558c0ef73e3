"""A board in the shapes of the Debug Adapter Protocol: sources, frames and variables."""

import os
from pathlib import Path

from bs2.board.board import Board
from bs2.board.slot import Slot
from bs2.debugger.controller import Controller
from bs2.editor.channel import Json
from bs2.errors import InputError
from bs2.render.maps import type_of
from bs2.text import duration
from bs2vm.parts.part import title

# A reference names a scope, or else an array by its place among the variables.
VARIABLES, PINS, MACHINE, FIRST_ARRAY = range(1, 5)
SCOPES = [
    {"name": name, "variablesReference": reference, "expensive": False}
    for name, reference in (("Variables", VARIABLES), ("Pins", PINS), ("Stamp", MACHINE))
]


def source_of(board: Board, number: int) -> Json:
    """Text that is no file of its own, such as a listing, is fetched by its slot's number."""
    slot = board.project.slot(number)
    if slot.is_listing or not slot.compiled:
        return {"name": f"{Path(slot.filename).name}.bs2", "sourceReference": number + 1}
    return {"name": Path(slot.filename).name, "path": os.path.abspath(slot.filename)}


def slot_of(board: Board, source: Json) -> int:
    for number, slot in enumerate(board.project.slots):
        if source.get("sourceReference") == number + 1 or _is_file_of(slot, source.get("path")):
            return number
    raise InputError("this file is not part of the program that runs")


def _is_file_of(slot: Slot, path: str | None) -> bool:
    exist = path and os.path.exists(path) and os.path.exists(slot.filename)
    return bool(exist and not slot.is_listing and os.path.samefile(path or "", slot.filename))


def frames(controller: Controller) -> list[Json]:
    board, slot = controller.board, controller.board.slot
    addresses, found = controller.engine.frames(), []
    if board.cpu.agenda:  # An instruction is half done.
        addresses[0] = board.cpu.agenda_pc
    for number, (address, frame) in enumerate(
        zip(addresses, controller.state().frames, strict=True)
    ):
        found.append({"id": number, "name": frame.label or "(top)", "line": 0, "column": 0})
        if line := slot.line_at(address):
            column = slot.spans[address].column
            found[-1] |= {
                "source": source_of(board, board.cpu.slot),
                "line": line,
                "column": column,
            }
    return found


def variables(board: Board, reference: int) -> list[Json]:
    declared = [*board.slot.variables.values()]
    if reference == VARIABLES:
        return [shown(board, each.name) | {"type": type_of(each)} for each in declared]
    if reference == PINS:
        return [_row(f"P{pin}", _pin(board, pin)) for pin in range(16)]
    if reference == MACHINE:
        return [
            _row("time", duration(board.seconds)),
            _row("steps", str(board.steps)),
            *(_row(name, f"%{board.read(name):016b}") for name in ("DIRS", "OUTS", "INS")),
            *(_row(title(part), part.summary()) for part in board.parts),
        ]
    if not 0 <= reference - FIRST_ARRAY < len(declared):
        raise InputError(f"there are no variables with the reference {reference}")
    array = declared[reference - FIRST_ARRAY]
    return [shown(board, f"{array.name}({index})") for index in range(array.length)]


def shown(board: Board, expression: str) -> Json:
    value = board.read(expression)
    row = _row(expression, str(value)) | {"evaluateName": expression}
    if isinstance(value, list):
        place = [*board.slot.variables].index(expression.strip().upper())
        row["variablesReference"] = FIRST_ARRAY + place
    return row


def _pin(board: Board, pin: int) -> str:
    return f"{board.level(pin)} ({'output' if board.read(f'DIR{pin}') else 'input'})"


def _row(name: str, value: str) -> Json:
    return {"name": name, "value": value, "variablesReference": 0}
