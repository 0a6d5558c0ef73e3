"""The statements that are not part of a block, to instructions."""

from collections.abc import Callable
from functools import cache
from typing import Any

from bs2parser.lowering import lists
from bs2parser.lowering.code import Code
from bs2parser.lowering.encoder import Operand, Target, run_bits
from bs2parser.lowering.expressions import extend, lower_value, lower_variable
from bs2parser.syntax.tree import Fault, Node
from bs2vm.image.instructions import INSTRUCTIONS, Access, Run
from bs2vm.image.operators import BINARY

# By model: pin 16, at 9600 baud.
DEBUG_OPERANDS = {
    model: {"pin": (16,), "baud": (baudmode,)}
    for model, baudmode in {"BS2": 84, "BS2e": 84, "BS2sx": 240, "BS2p": 240, "BS2pe": 84}.items()
}

# The operands in the order they are written, where that is not the order they are pushed in.
WRITTEN = {
    "WRITE": ["location value"],
    "DTMFOUT": ["pin", "pin on off"],
    "SEROUT": [
        "pin baud",
        "pin baud pace",
        r"pin \ flow_pin baud",
        r"pin \ flow_pin baud timeout on_timeout",
    ],
    "SERIN": [
        f"{pins} baud {parity} {timeout}"
        for pins in ("pin", r"pin \ flow_pin")
        for parity in ("", "on_parity")
        for timeout in ("", "timeout on_timeout")
    ],
    "PULSOUT": ["pin duration"],
    "COUNT": ["pin duration"],
    "PWM": ["pin duty cycles"],
    "BUTTON": ["pin state delay rate workspace target"],
    **{name: ["pin state"] for name in ("PULSIN", "RCTIME", "POLLIN", "POLLOUT")},
    **{name: ["pin clock_pin mode"] for name in ("SHIFTIN", "SHIFTOUT")},
    **{name: ["pin command"] for name in ("LCDIN", "LCDOUT", "LCDCMD")},
    **{name: ["pin mode"] for name in ("OWIN", "OWOUT")},
    **{
        name: ["pin slave", "pin slave address", r"pin slave address \ low"]
        for name in ("I2CIN", "I2COUT")
    },
}
# A keyword's second instruction, for the forms that have more operands.
LONGER = {
    "FREQOUT": "FREQOUT2",
    "SEROUT": "SEROUT_FLOW",
    "SERIN": "SERIN_FLOW",
    "I2CIN": "I2CIN_LOW",
    "I2COUT": "I2COUT_LOW",
}
UNWRITTEN = {"untimed": 1, "on_timeout": 0, "timeout": 1, "off": 50, "on": 200}
_DEBUG = {"DEBUG": "SEROUT", "DEBUGIN": "SERIN"}
_STACKED_UNDER_VALUES = {"LOOKUP": 2, "LOOKDOWN": 3, "DTMFOUT": 3}
_PUSHED = ("expression", "variable", "handler", "BACKSLASH")

_TAILS: dict[str, Callable[[Code, Any], Any]] = {
    "target": lambda _, node: lower_variable(node.children[0], 1, write=True),
    "label": lambda code, node: code.target(node.first),
    "labels": lambda code, node: [code.target(label.first) for label in node.children],
    "COMPARE": lambda _, token: BINARY[token.key],
    "EQUALS": lambda _, token: BINARY[token.key],
    "outputs": lists.lower_outputs,
    "inputs": lists.lower_inputs,
    "shift_inputs": lists.lower_shift_inputs,
    "shift_outputs": lists.lower_shift_outputs,
    "x10_commands": lists.lower_x10_commands,
}


def lower_instruction(code: Code, node: Node) -> None:
    """A statement that is one instruction: its operands first, then its tail."""
    keyword = _DEBUG.get(node.first.key, node.first.key)
    pushed = [child for child in node.children[1:] if child.kind in _PUSHED]
    operands: dict[str, tuple[Operand, ...]] = {}
    tail: list[Any] = []
    if node.first.key in _DEBUG:
        operands.update(DEBUG_OPERANDS[code.dialect.model])
    else:
        backslash = any(child.kind == "BACKSLASH" for child in pushed)
        for name, child in zip(_written(keyword, len(pushed), backslash), pushed, strict=True):
            stacked = _stacked_under(keyword, name)
            if child.kind == "expression":
                operands[name] = lower_value(child, stacked, pin_numbers=name.endswith("pin"))
            elif child.kind == "handler":
                operands[name] = (code.target(child.first),)
            elif child.kind == "variable":  # read now, and written back
                operands[name] = lower_variable(child, stacked, write=False)
                tail.append(lower_variable(child, 1, write=True))
    for child in node.children[1 + len(pushed) :]:
        if child.kind == "values":
            if keyword == "LOOKDOWN" and not tail:
                tail.append(BINARY["="])
            stacked = _STACKED_UNDER_VALUES[keyword]
            tail.append([lower_value(value, stacked) for value in child.children])
        else:
            tail.append(_TAILS[child.kind](code, child))
    if "slave" in operands and "address" not in operands:
        operands["address"], operands["slave"] = operands["slave"], (0,)
    instruction, form = _shortest_form(keyword, frozenset(operands))
    items = [item for name in form for item in operands.get(name) or (UNWRITTEN[name],)]
    code.emit(instruction, items, *tail)


@cache
def _shortest_form(keyword: str, operands: frozenset[str]) -> tuple[str, tuple[str, ...]]:
    return next(row for row in _forms(keyword) if operands.issubset(row[1]))


def _forms(keyword: str) -> list[tuple[str, tuple[str, ...]]]:
    """The instructions and operand lists that a keyword can become, shortest first."""
    names = (keyword, LONGER[keyword]) if keyword in LONGER else (keyword,)
    return [(name, form) for name in names for form in INSTRUCTIONS[name].forms]


@cache
def _written(keyword: str, count: int, backslash: bool) -> list[str]:
    rows = WRITTEN.get(keyword) or [" ".join(form) for _, form in _forms(keyword)]
    return next(
        row.split() for row in rows if (len(row.split()), "\\" in row) == (count, backslash)
    )


@cache
def _stacked_under(keyword: str, operand: str) -> int:
    """Parallax counts the stack as the keyword's longest form fills it, whichever is written."""
    longest = _forms(keyword)[-1][1]
    operand = "timeout" if operand == "pace" else operand
    return longest.index(operand) if operand in longest else 0


def lower_assignment(code: Code, node: Node) -> None:
    variable, _, value = node.children
    write = lower_variable(variable, 1, write=True)
    code.emit("LET", lower_value(value) + write)


def lower_gosub(code: Code, node: Node) -> None:
    code.place(code.call(code.target(node.last, called=True)))


def lower_on(code: Code, node: Node) -> None:
    """ON..GOSUB calls a BRANCH. An index past the last label meets a RETURN."""
    _, index, jump, *labels = node.children
    called = jump.kind == "GOSUB"
    operands = lower_value(index)
    targets = [code.target(label.first, called) for label in labels]
    if not called:
        code.emit("BRANCH", operands, targets)
        return
    branch = Target()
    after = code.call(branch)
    code.place(branch)
    code.emit("BRANCH", operands, targets)
    code.emit("RETURN")
    code.place(after)


def lower_fetch_many(code: Code, node: Node) -> None:
    """READ and GET: one instruction for each byte."""
    keyword, location, *entries = node.children
    base = lower_value(location)
    offset = 0
    for entry in entries:
        write = lower_variable(entry.children[-1], 1, write=True)
        for run in (write, _high_byte(write, entry)) if entry.first.kind == "WORD" else (write,):
            code.emit(keyword.key, _displaced(base, offset, 0, entry), run)
            offset += 1


def _high_byte(write: Run, entry: Node) -> Run | str:
    *index, word = write
    assert isinstance(word, Access)
    if word.size != 16:
        raise Fault(173, entry.children[-1].first)
    byte = word._replace(bit=word.bit + 8, size=8)
    if not index:
        return (byte,)
    run = extend(tuple(index), (2, BINARY["*"], byte), 1, entry.last)
    return _as_parallax_copies(run, len(run_bits(tuple(index))))


def _as_parallax_copies(run: Run, index_bits: int) -> Run | str:
    """Parallax garbles an index that ends 0 to 4 bits past a multiple of 16 bits.

    Those bits and the next one slip to the right. The Stamp is sent that code, so we give it too.
    """
    past = index_bits % 16
    slip = 5 - past
    if slip <= 0:
        return run
    bits = run_bits(run)
    start, end = index_bits - past, index_bits + 1
    return bits[:start] + ("0" * slip + bits[start:end])[: end - start] + bits[end:]


def lower_store_many(code: Code, node: Node) -> None:
    """WRITE and PUT: one instruction for each byte."""
    keyword, location, *entries = node.children
    form = INSTRUCTIONS[keyword.key].forms[0]
    under_location, under_value = form.index("location"), form.index("value")
    base = lower_value(location, under_location)
    offset = 0
    for entry in entries:
        values = [lower_value(entry.children[-1], under_value)]
        if entry.first.kind == "WORD":
            values.append(extend(values[0], (8, BINARY[">>"]), under_value, entry.last))
        for value in values:
            operands = {"location": _displaced(base, offset, under_location, entry), "value": value}
            code.emit(keyword.key, [item for name in form for item in operands[name]])
            offset += 1


def _displaced(location: Run, offset: int, stacked: int, entry: Node) -> Run:
    return extend(location, (offset, BINARY["+"]), stacked, entry.last) if offset else location
