"""The entries of the lists that serial, shift and X-10 instructions take."""

from collections.abc import Iterator

from bs2parser.lowering.code import Code
from bs2parser.lowering.encoder import Input
from bs2parser.lowering.expressions import lower_value, lower_variable
from bs2parser.syntax.lexer import character_value
from bs2parser.syntax.tree import Fault, Node, Token
from bs2parser.words import number_format
from bs2vm.image.instructions import (
    ENTRY_ENDS_EARLY,
    ENTRY_REPEAT,
    ENTRY_SCRATCHPAD,
    ENTRY_WAIT,
    FORMAT_PREFIX,
    Run,
)
from bs2vm.image.operators import BINARY, UNARY

AWAITED_VALUES = ENTRY_WAIT | ENTRY_REPEAT | 0x44
SKIPPED = {"SKIP": ENTRY_REPEAT, "SPSTR": ENTRY_SCRATCHPAD}

RAM_BYTES = 32  # the longest that a string of no stated length can be
MAX_AWAITED = 6
DEFAULT_SHIFT_BITS = 8
DEFAULT_X10_CYCLES = 2
DECIMAL = number_format(10, 5)
RADIX_FIELD = 0xF
QUOTE = (ord('"'),)
CR = (13,)


def lower_outputs(code: Code, outputs: Node) -> list[Run]:
    runs: list[Run] = []
    for entry in outputs.children:
        if entry.rule == "expression":
            runs.append(lower_value(entry, 1))
        else:
            runs += _formatted(code, entry)
    return runs


def _formatted(code: Code, entry: Node) -> Iterator[Run]:
    children = entry.children
    number = entry.first.value if entry.first.kind == "FORMAT" else DECIMAL
    kinds = [child.kind for child in children]
    if "QUESTION" in kinds and number & RADIX_FIELD != DECIMAL & RADIX_FIELD:
        number |= FORMAT_PREFIX  # HEX ? is IHEX ?, and BIN ? is IBIN ?
    if entry.rule == "repetition":
        run = (*lower_value(children[1], 0), ENTRY_REPEAT, *lower_value(children[3], 2))
    elif entry.rule == "string":
        name = children[kinds.index("VARIABLE")]
        run = _string(_byte_array(name), _expressions(entry))
    else:
        run = lower_value(children[-1], 1)
        run = run if entry.rule == "named_character" else (number, *run)
    if "QUESTION" not in kinds:
        yield run
        return
    first, last = (name, name) if entry.rule == "string" else (children[-1].first, entry.last)
    for character in code.source.between(first, last) + " = ":
        yield from ((character_value(byte),) for byte in code.dialect.encode(character))
    yield from (run, CR) if entry.rule == "named_number" else (QUOTE, run, QUOTE, CR)


def lower_inputs(_: Code, inputs: Node) -> list[Input]:
    return [_input(entry) for entry in inputs.children]


def _input(entry: Node) -> Input:
    keyword = entry.first
    if entry.rule == "into_variable":
        number = (keyword.value, 0) if len(entry.children) > 1 else None
        return number, lower_variable(entry.children[-1], 1, write=True)
    expressions = _expressions(entry)
    if entry.rule == "skip":
        return (SKIPPED[keyword.key], *lower_value(expressions[0], 1)), None
    if entry.rule == "wait":
        return _awaited(expressions), None
    array = _byte_array(entry.children[1])
    if entry.rule == "wait_string":
        if expressions:
            return (array + ENTRY_WAIT + ENTRY_ENDS_EARLY, *lower_value(expressions[0], 1)), None
        return (array + ENTRY_WAIT, RAM_BYTES), None
    length = lower_value(expressions[0], 2)
    if len(expressions) == 1:
        return (array, *length), None
    return (*lower_value(expressions[1], 0), array + ENTRY_ENDS_EARLY, *length), None


def _awaited(values: list[Node]) -> Run:
    run: Run = (AWAITED_VALUES, len(values))
    for index, value in enumerate(values):
        if index == MAX_AWAITED:
            raise Fault(147, value.first)
        run = lower_value(value, MAX_AWAITED - 1 - index) + run
    return run


def lower_shift_inputs(_: Code, inputs: Node) -> list[Input]:
    entries: list[Input] = []
    for entry in inputs.children:
        write = lower_variable(entry.children[0], 5, write=True)
        entries.append(((*_shift_bits(entry), 0), write))
    return entries


def lower_shift_outputs(_: Code, outputs: Node) -> list[Run]:
    runs = []
    for entry in outputs.children:
        value = lower_value(entry.children[0], 4)
        runs.append(_shift_bits(entry) + value)
    return runs


def _shift_bits(entry: Node) -> Run:
    return lower_value(entry.children[2], 3) if len(entry.children) > 1 else (DEFAULT_SHIFT_BITS,)


def lower_x10_commands(_: Code, commands: Node) -> list[Run]:
    runs = []
    for command in commands.children:
        house, key, *cycles = _expressions(command)
        run = (*lower_value(house, 2), 16, BINARY["//"])
        run += (*lower_value(key, 3), 16, BINARY["*"], BINARY["+"])
        run += lower_value(cycles[0], 3) if cycles else (DEFAULT_X10_CYCLES,)
        runs.append((*run, UNARY["~"]))
    return runs


def _string(array: int, length: list[Node]) -> Run:
    return (array, *lower_value(length[0], 1)) if length else (array + ENTRY_ENDS_EARLY, RAM_BYTES)


def _byte_array(name: Token) -> int:
    """Parallax lets a word through as well, and takes its number among the words."""
    if name.value.size < 8:
        raise Fault(136, name)
    return int(name.value.bit // name.value.size)


def _expressions(entry: Node) -> list[Node]:
    return [child for child in entry.children if child.kind == "expression"]
