"""One instruction as one statement."""

from collections.abc import Callable

from bs2parser.decompiler.expressions import Expressions
from bs2parser.decompiler.lists import items_of
from bs2parser.lowering.instructions import DEBUG_OPERANDS, LONGER, UNWRITTEN, WRITTEN
from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import Store, constant
from bs2vm.image.instructions import Access, Run
from bs2vm.image.operators import BINARY, OPERATORS
from bs2vm.models import MODELS

_KEYWORDS = {longer: keyword for keyword, longer in LONGER.items()}
_DEBUG = {"SEROUT": "DEBUG", "SERIN": "DEBUGIN"}
_LEFT_OUT_TOGETHER = (("untimed",), ("on_timeout", "timeout"), ("off", "on"))
_SHIFT_MODES = {
    "SHIFTOUT": ("LSBFIRST", "MSBFIRST"),
    "SHIFTIN": ("MSBPRE", "LSBPRE", "MSBPOST", "LSBPOST"),
}
_BAUD_FLAGS = {0x2000: "7 bits with even parity", 0x4000: "inverted", 0x8000: "open drain"}
_WIDTH = 88


def wrapped(head: str, items: list[str], tail: str = "") -> list[str]:
    """A list goes on after a comma at the end of a line."""
    lines = [head + items[0]]
    for item in items[1:]:
        if len(lines[-1]) + len(item) > _WIDTH:
            lines[-1:] = [f"{lines[-1]},", f"    {item}"]
        else:
            lines[-1] += f", {item}"
    return [*lines[:-1], lines[-1] + tail]


def is_word_pair(low: Instruction, high: Instruction) -> bool:
    """Whether they are the two halves of one READ, WRITE, GET or PUT with `Word`."""
    location = low.operands.get("location")
    if low.name != high.name or not location:
        return False
    if high.operands["location"] != (*location, 1, BINARY["+"]):
        return False
    if low.store:
        bit, size = low.store.access[:2]
        high_byte = Store(Access(bit + 8, 8, write=True), ())
        return size == 16 and not low.store.index_run and high.store == high_byte
    return high.operands["value"] == (*low.operands["value"], 8, BINARY[">>"])


class StatementWriter:
    def __init__(self, model: str, write: Expressions, label: Callable[[int], str]) -> None:
        """`label` gives the name for an address that is jumped to."""
        self._model, self._write, self._label = model, write, label

    def lines(self, instruction: Instruction, is_word: bool = False) -> list[str]:
        name, write = _KEYWORDS.get(instruction.name, instruction.name), self._write
        operands = _written_operands(instruction)
        labels = [*map(self._label, instruction.targets)]
        store = [write.stored(instruction)] if instruction.store else []
        if name in _DEBUG and operands == DEBUG_OPERANDS[self._model]:
            return wrapped(f"{_DEBUG[name]} ", items_of(instruction, write, is_debug=True))
        if name == "LET":
            return [f"{store[0]} = {write.value(operands['value'])}"]
        if name == "IF":
            return [f"IF {write.condition(operands['condition'])} THEN {labels[0]}"]
        if name == "ON":
            return wrapped(f"ON {write.value(operands['index'])} GOSUB ", labels)
        head = self._operands(name, instruction, operands)
        if name == "BRANCH":
            return wrapped(f"BRANCH {head[0]}, [", labels, "]")
        if instruction.entries:
            test = OPERATORS[instruction.number].symbol if name == "LOOKDOWN" else "="
            opening = f"{name} {', '.join(head)}, {'' if test == '=' else test}["
            closing = ", ".join(["]", *store]) + self._baud_remark(operands)
            return wrapped(opening, items_of(instruction, write, is_debug=False), closing)
        # These two read their variable as well, so it is among their operands.
        parts = [*head, *(() if name in ("RANDOM", "BUTTON") else store), *labels]
        if is_word:
            parts[-1] = f"Word {parts[-1]}"
        return [f"{name} {', '.join(parts)}".strip()]

    def _operands(self, name: str, instruction: Instruction, operands: dict[str, Run]) -> list[str]:
        rows = [row.replace(" \\ ", "\\").split() for row in WRITTEN.get(name, [])]
        fitting = (it for it in rows if {*"\\".join(it).split("\\")} == operands.keys())
        texts = {key: self._write.value(run) for key, run in operands.items()}
        texts |= {key: self._label(address) for key, address in instruction.exits().items()}
        for key in texts.keys() & {"seed", "workspace"}:
            texts[key] = self._write.stored(instruction)
        modes = dict(enumerate(_SHIFT_MODES.get(name, ())))
        if (mode := constant(operands.get("mode", ()))) in modes:
            texts["mode"] = modes[mode]
        row = next(fitting, [*operands])
        return ["\\".join(texts[key] for key in pair.split("\\")) for pair in row]

    def _baud_remark(self, operands: dict[str, Run]) -> str:
        if (mode := constant(operands.get("baud", ()))) is None:
            return ""
        model = MODELS[self._model]
        rate = model.usual_rate(mode) or round(model.baud_rate(mode))
        flags = [text for bit, text in _BAUD_FLAGS.items() if mode & bit]
        return "  ' " + ", ".join([f"{rate} baud", *flags])


def _written_operands(instruction: Instruction) -> dict[str, Run]:
    """Without those that the compiler supplies."""
    operands = dict(instruction.operands)
    for names in _LEFT_OUT_TOGETHER:
        if all(operands.get(name) == (UNWRITTEN[name],) for name in names):
            operands = {name: run for name, run in operands.items() if name not in names}
    if operands.get("slave") == (0,) and "low" not in operands:
        operands["slave"] = operands.pop("address")
    return operands
