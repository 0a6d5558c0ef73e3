"""The commands that only show something: values, source, memory and pins."""

import re
from collections.abc import Callable

from bs2.debugger.breakpoints import locate
from bs2.errors import InputError, suggestion
from bs2.literals import integer
from bs2.render import maps
from bs2.render.disassembly import tokens
from bs2.render.summary import pin_lines
from bs2.terminal.console.console import Console
from bs2.terminal.console.screen import formatted
from bs2.text import counted
from bs2vm.image.operators import signed

LIST_LINES = 10
ASSIGNMENT = re.compile(r"[A-Za-z_]\w*(\s*\.\s*\w+)*\s*(\([^=]*\))?\s*=")


def _split_format(argument: str) -> tuple[str, str]:
    """From `/x total`, the letter and the expression."""
    found = re.fullmatch(r"(?:/(\w*)\s*)?(.*)", argument, re.DOTALL)
    assert found
    if not found[2]:
        raise InputError("an expression must follow")
    return found[1] or "", found[2]


def print_value(console: Console, argument: str) -> None:
    letter, expression = _split_format(argument)
    value = formatted(console.board.read(expression), letter)
    if ASSIGNMENT.match(expression):  # In gdb, this would assign.
        console.screen.say(f"{expression} is a comparison, and gives {value}; `set` assigns")
    else:
        console.screen.say(f"{expression} = {value}")


def display(console: Console, argument: str) -> None:
    if argument:
        letter, expression = _split_format(argument)
        formatted(console.board.read(expression), letter)  # so that a mistake is met now
        console.displays[max(console.displays, default=0) + 1] = (expression, letter or "u")
    elif not console.displays:
        console.screen.say("nothing is displayed")
    console.show_displays()


def undisplay(console: Console, argument: str) -> None:
    for number in [*map(integer, argument.split())] or list(console.displays):
        if not console.displays.pop(number, None):
            raise InputError(f"there is no display {number}")


def points(console: Console, _: str) -> None:
    texts = [point.text for point in console.controller.state().points]
    console.screen.lines(texts or ["no breakpoints or watches"])


def history(console: Console, argument: str) -> None:
    count = integer(argument) if argument else len(console.history)
    lines = list(enumerate(console.history, 1))[max(0, len(console.history) - count) :]
    console.screen.lines(f"{number:>4}  {line}" for number, line in lines)


def explain(console: Console, argument: str) -> None:
    rows = []
    for number, (text, numbers, value, wrapped_from) in enumerate(
        console.controller.engine.explain(argument), 1
    ):
        result = f"= {value}"
        if wrapped_from is not None:
            result += f"  <- wrapped from {wrapped_from}"
        elif value != signed(value):
            result += f"  (signed {signed(value)})"
        rows.append((f"#{number}", text, numbers, result))
    console.screen.table(rows or [("this statement has no operators",)])


def list_source(console: Console, argument: str) -> None:
    board = console.board
    if not board.slot.lines:
        raise InputError("an image has no source: see `bs2 disasm`")
    start, comma, end = (each.strip() for each in argument.partition(","))
    centre = _line_of(console, start) if start else console.controller.engine.line
    first = (
        console.listed + 1 if console.listed and not argument else max(1, centre - LIST_LINES // 2)
    )
    if comma:
        first = max(1, centre if start else _line_of(console, end) - LIST_LINES + 1)
    if first > len(board.slot.lines):
        raise InputError(f"the source ends at line {len(board.slot.lines)}")
    console.listed = (
        min(_line_of(console, end), len(board.slot.lines)) if end else first + LIST_LINES - 1
    )
    console.show_source(range(first, console.listed + 1))


def _line_of(console: Console, where: str) -> int:
    board = console.board
    return int(where) if where.isdecimal() else board.slot.line_at(locate(board, where)[1])


def disassemble(console: Console, _: str) -> None:
    slot, pc = console.board.slot, console.board.cpu.pc
    at = sum(each.address < pc for each in slot.instructions)
    near = slot.instructions[max(0, at - LIST_LINES // 2) :][:LIST_LINES]
    console.screen.lines(
        f"{'=>' if it.address == pc else '':<3}{it.address:>5}  {tokens(slot, it)}" for it in near
    )


def where(console: Console, _: str) -> None:
    frames = enumerate(console.controller.state().frames)
    console.screen.table(
        [
            (f"#{n}", each.place, each.label and f"in {each.label}", each.source)
            for n, each in frames
        ]
    )


def variables(console: Console, _: str) -> None:
    rows = []
    for variable in console.board.slot.variables.values():
        alias = f"  ({variable.alias_of})" if variable.alias_of else ""
        value = console.board.read(variable.name)
        rows.append((variable.name, maps.type_of(variable), f"{value}{alias}"))
    console.screen.table(rows or [("no variables are declared",)])


def ram(console: Console, _: str) -> None:
    console.screen.lines(maps.ram_contents(console.board.slot, console.board.machine.memory.read))


def pins(console: Console, _: str) -> None:
    numbers = range(15, -1, -1)
    rows = [("pin", " ".join(f"{pin:>2}" for pin in numbers))]
    for register, bits in console.controller.state().registers.items():
        rows.append((register, " ".join(f"{bits >> pin & 1:>2}" for pin in numbers)))
    console.screen.table(rows)
    console.screen.lines(pin_lines(console.board))


def _source(console: Console, _: str) -> None:
    slot = console.board.slot
    version = f" in PBASIC {slot.compiled.version}" if slot.compiled else ""
    size = f"{counted(len(slot.lines), 'line')}{version}"
    console.screen.say(f"{slot.filename} on a {slot.model}: {size}; {maps.usage(slot)}")


_SUBJECTS: dict[str, Callable[[Console, str], None]] = {
    "breakpoints": points,
    "watchpoints": points,
    "display": display,
    "locals": variables,
    "variables": variables,
    "registers": pins,
    "pins": pins,
    "ram": ram,
    "stack": where,
    "frame": lambda console, _: console.show_place(),
    "line": lambda console, _: console.show_place(),
    "source": _source,
}


def info(console: Console, argument: str) -> None:
    """As in gdb, the first letters of a subject will do."""
    if not argument:
        console.screen.say(f"info shows any of: {', '.join(_SUBJECTS)}")
        return
    subject = next((name for name in _SUBJECTS if name.startswith(argument.lower())), None)
    if subject is None:
        raise InputError(f"there is no info on {argument}{suggestion(argument, _SUBJECTS)}")
    _SUBJECTS[subject](console, "")
