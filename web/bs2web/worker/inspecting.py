"""A board's memory and pending GOSUBs, for the Variables pane."""

from bs2.board.board import Board
from bs2.debugger.controller import Controller
from bs2.render.maps import type_of
from bs2vm.image.instructions import IO_BITS, RAM_BITS


def variables(board: Board) -> list[dict[str, object]]:
    """Bits count from the first of the 26 bytes."""
    return [
        {
            "name": each.name,
            "type": type_of(each),
            "size": each.size,
            "value": board.read(each.name),
            "aliasOf": each.alias_of,
            "bits": (each.bit - IO_BITS, each.end - IO_BITS),
        }
        for each in board.slot.variables.values()
    ]


def ram(board: Board) -> list[int]:
    return [board.machine.memory.read(bit, 8) for bit in range(IO_BITS, RAM_BITS, 8)]


def calls(controller: Controller) -> list[int]:
    """The lines of the GOSUBs that have yet to return, the latest first."""
    return [*map(controller.board.slot.line_at, controller.engine.frames()[1:])]
