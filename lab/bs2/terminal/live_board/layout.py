"""Arranges the Debug Terminal, the board and the arena for a terminal of any size."""

from textwrap import wrap

from bs2.render.arena_map import draw_arena
from bs2.render.debug_screen import DebugScreen
from bs2.terminal.live_board.board_view import part_rows, pin_rows, pin_strip
from bs2.terminal.live_board.boxes import DIM, Line, boxed, fitted, plain, side_by_side
from bs2.terminal.live_board.session import LiveSession
from bs2vm.parts.boebot.robot import BoeBot
from bs2vm.parts.declaration import Push
from bs2vm.parts.part import is_guess as is_guessed
from bs2vm.pins import PORT, wire_name

_BOARD_WIDTH = 48
_LEAST_WIDTH_FOR_COLUMNS = 72
_LEAST_TERMINAL_ROWS = 4
_MOST_MESSAGE_ROWS, _MOST_SERIAL_ROWS = 3, 8
_LEAST_ARENA_ROWS, _MOST_ARENA_ROWS = 6, 28
_PIN_KEYS = {
    False: [("[key]", "flip or press"), ("m", "tap pins, hold buttons")],
    True: [("[key]", "tap or hold"), ("m", "flip pins, press buttons")],
}
_GUESS_KEYS = {True: [("g", "bare pins"), ("k", "keep the guess")], False: [("g", "guess")]}
_ARENA_STYLES = {
    **dict.fromkeys("→↗↑↖←↙↓↘", "bold reverse fg:ansicyan"),
    **dict.fromkeys("█░", DIM),
    "x": "fg:ansired",
    "*": "fg:ansiyellow",
    "+": "fg:ansigreen",
}


def frame(session: LiveSession, width: int, height: int) -> list[Line]:
    """It is only as tall as it needs to be, so that the shell's text stays in view."""
    width = max(width, 12)
    footer = [*_messages(session, width), *_status(session, width)]
    room = max(height - len(footer), 3)
    if not session.pins and not session.controller.board.parts:
        return [*_terminal(session, width, 0, room), *footer]
    robot = next((it for it in session.controller.board.parts if isinstance(it, BoeBot)), None)
    if width >= _LEAST_WIDTH_FOR_COLUMNS:
        right = min(_BOARD_WIDTH, int(width * (0.45 if robot else 0.55)))
        board = _board(session, right, room)
        left = _arena(robot, width - right, room - _LEAST_TERMINAL_ROWS - 2)
        left += _terminal(session, width - right, len(board) + 2 - len(left), room - len(left))
        boxes = side_by_side(left, _board_box(session, board, right, len(left)))
    else:
        has_arena = robot and room >= 3 * _LEAST_ARENA_ROWS
        board = _board(session, width, room // 3 if has_arena else room - _LEAST_TERMINAL_ROWS + 1)
        room_above = room - len(board) - 2
        boxes = _arena(robot, width, room_above - _LEAST_TERMINAL_ROWS)
        boxes += _terminal(session, width, 0, max(3, room_above - len(boxes)))
        boxes += _board_box(session, board, width, len(board) + 2)
    return [*boxes[:room], *footer]


def _arena(robot: BoeBot | None, width: int, most: int) -> list[Line]:
    if robot is None or most < _LEAST_ARENA_ROWS:
        return []
    lines = [
        [(_ARENA_STYLES.get(mark, ""), mark) for mark in line.center(width - 4)]
        for line in draw_arena(robot, width - 4, min(most - 2, _MOST_ARENA_ROWS))
    ]
    return boxed("Arena", lines, width, len(lines) + 2)


def _board(session: LiveSession, width: int, height: int) -> list[Line]:
    inner, controls = width - 4, session.controls
    parts = part_rows(session.controller.board.parts, controls, inner)
    pins = pin_rows(session.pins, controls, inner)
    if len(pins) + len(parts) > height - 2:
        pins = pin_strip(session.pins, controls, inner)
    return [*pins, *parts][: max(height - 2, 1)]


def _board_box(session: LiveSession, rows: list[Line], width: int, height: int) -> list[Line]:
    is_guess = any(map(is_guessed, session.controller.board.parts))
    return boxed(
        "Board, as guessed" if is_guess else "Board",
        rows,
        width,
        height,
        session.takes_typing and not session.is_typing,
    )


def _terminal(session: LiveSession, width: int, least: int, most: int) -> list[Line]:
    """The Debug Terminal, and below it what was sent on other pins, as far as there is room."""
    others: list[Line] = []
    for wire, screen in sorted(session.other_screens.items()):
        room = min(_MOST_SERIAL_ROWS, most - len(others) - _LEAST_TERMINAL_ROWS - 1)
        if room > 0:
            rows = _terminal_rows(screen, width - 4, room, False)
            others += boxed(f"Sent on {wire_name(wire)}", rows, width, len(rows) + 2)
    least, most = least - len(others), most - len(others)
    is_lit = session.is_typing and session.typing_pin == PORT
    rows = _terminal_rows(session.screen, width - 4, most - 2, is_lit)
    height = min(most, max(least, _LEAST_TERMINAL_ROWS + 2, len(rows) + 2))
    return [*boxed("Debug Terminal", rows, width, height, is_lit), *others]


def _terminal_rows(screen: DebugScreen, width: int, height: int, has_cursor: bool) -> list[Line]:
    """Long lines wrap. If not all fit, those at the cursor are shown."""
    rows: list[Line] = []
    cursor_row = 0
    for number in range(max(0, screen.row - height), min(len(screen.lines), screen.row + height)):
        is_current = number == screen.row
        text = (
            screen.lines[number]
            .rstrip()
            .ljust(max(1, screen.column + has_cursor) if is_current else 1)
        )
        for start in range(0, len(text), width):
            piece, at = text[start : start + width], screen.column - start
            rows.append(plain(piece))
            if is_current and at >= 0:
                cursor_row = len(rows) - 1
            if is_current and has_cursor and 0 <= at < width:
                rows[-1] = [("", piece[:at]), ("reverse", piece[at]), ("", piece[at + 1 :])]
    first = max(0, cursor_row + 1 - height)
    return rows[first : first + height]


def _messages(session: LiveSession, width: int) -> list[Line]:
    """The latest. All of them are printed after the run."""
    latest = str(session.messages[-1]) if session.messages else ""
    count = f"({len(session.messages)}) " if len(session.messages) > 1 else ""
    lines = wrap(count + latest, width, max_lines=_MOST_MESSAGE_ROWS, placeholder=" …")
    return [fitted(plain(line, "fg:ansiyellow"), width) for line in lines]


def _status(session: LiveSession, width: int) -> list[Line]:
    pace = "paused" if session.is_paused else f"speed {session.speed:g}x"
    pace += ", not keeping up" if session.pacer.is_behind else ""
    if (awaited := session.controller.board.machine.serial.awaited) not in (None, PORT):
        pace += f", SERIN waits on {wire_name(awaited or 0)}"
    lines: list[Line] = [[("bold", f"{session.controller.board.seconds:.1f} s"), ("", f"  {pace}")]]
    for key, meaning in _keys(session):
        hint: Line = [("fg:ansicyan", f"  {key}"), (DIM, f" {meaning}")]
        if sum(len(text) for _, text in (*lines[-1], *hint)) > width:
            lines.append([])
        lines[-1] += hint
    return [fitted(line, width) for line in lines]


def _keys(session: LiveSession) -> list[tuple[str, str]]:
    if session.is_typing:
        place = "the program" if session.typing_pin == PORT else wire_name(session.typing_pin)
        return [("keys", f"go to {place}"), ("Tab", "to the board"), ("Ctrl-C", "end")]
    handles = [it for it in session.controls.handles if not isinstance(it.control, Push)]
    has_pin_keys, guess = any(map(session.controls.key_of, session.pins)), session.guess
    return [
        *(_PIN_KEYS[session.controls.is_swapped] if has_pin_keys else []),
        *([("↑↓←→ Enter", "work a part")] if handles else []),
        *([("Tab", "type")] if session.takes_typing else []),
        *(_GUESS_KEYS[guess.is_on] if guess and guess.exists else []),
        ("Space", "pause"),
        ("+ -", "speed"),
        ("q", "end"),
    ]
