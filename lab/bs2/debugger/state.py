"""A board in the debugger as plain data: numbers, text, lists and tables of them."""

from dataclasses import dataclass
from typing import Any

from bs2.board.board import Board
from bs2.debugger.breakpoints import Breakpoint, Watch
from bs2.debugger.engine import Engine
from bs2.render.disassembly import tokens
from bs2parser.syntax.scanner import without_comments
from bs2vm.errors import RunError
from bs2vm.parts.declaration import describe


@dataclass(frozen=True)
class Point:
    """A breakpoint or a watch."""

    number: int
    text: str
    line: int  # 0 for a watch, and for a breakpoint in another slot
    change: list[Any] | None  # a watch's old and new value


@dataclass(frozen=True)
class Frame:
    place: str
    label: str  # the nearest above it, if any
    source: str


@dataclass(frozen=True)
class State:
    stop: str  # why the last move ended
    steps: int
    seconds: float
    halted: bool
    line: int  # of the statement that runs next; 0 where there is no source
    instruction: str | None  # the next, where that is not the start of a statement
    frames: list[Frame]  # the current place, then each pending GOSUB
    variables: dict[str, Any]
    registers: dict[str, int]  # DIRS, OUTS and INS
    parts: list[dict[str, Any]]
    points: list[Point]
    hits: list[Point]  # those that ended the last move


def state_of(engine: Engine, stop: str) -> State:
    board = engine.board
    return State(
        stop=stop,
        steps=board.steps,
        seconds=board.seconds,
        halted=bool(board.cpu.halted),
        line=engine.line,
        instruction=_instruction(board),
        frames=[_frame(board, address) for address in engine.frames()],
        variables=board.variables,
        registers={name: board.read(name) for name in ("DIRS", "OUTS", "INS")},
        parts=[describe(part) for part in board.parts],
        points=[_point(board, point) for point in engine.points.values()],
        hits=[_point(board, point) for point in engine.hits],
    )


def _instruction(board: Board) -> str | None:
    slot, pc = board.slot, board.cpu.pc
    if board.cpu.halted or pc in slot.statements:
        return None
    if board.cpu.slot == 0 and pc in board.hooks:
        names = [label.name for label in slot.labels.values() if label.address == pc]
        return f"{names[0]}, which is supplied from outside"
    try:
        return f"bit {pc}: {tokens(slot, board.machine.instruction())}"
    except RunError as error:
        return str(error)


def _frame(board: Board, address: int) -> Frame:
    slot = board.slot
    labels = [label.name for label in slot.labels.values() if label.address <= address]
    source = without_comments(slot.text(slot.line_at(address))).strip()
    return Frame(str(slot.place(address)), labels[-1] if labels else "", source)


def _point(board: Board, point: Breakpoint | Watch) -> Point:
    if isinstance(point, Watch):
        return Point(point.number, str(point), 0, [point.old, point.new])
    slot, address = point.place
    line = board.slot.line_at(address) if slot == board.cpu.slot else 0
    return Point(point.number, str(point), line, None)
