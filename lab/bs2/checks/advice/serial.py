"""Advice on DEBUG, SEROUT and SERIN: baudmodes, formatters, arrays, and bytes that go unread."""

import re
from collections.abc import Iterator

from bs2.board.slot import Slot
from bs2.checks.advice.evidence import Evidence, Wiring
from bs2.checks.advice.execution import Execution, evaluate, lone_variable
from bs2parser.message import Message
from bs2parser.syntax.scanner import code_of, names_in
from bs2vm.clock import SECOND
from bs2vm.image.entries import constant
from bs2vm.image.instructions import Access, Run
from bs2vm.image.operators import WORD, Operator
from bs2vm.models import MODELS, RATES, Model
from bs2vm.pins import PORT, wire_name

# A baudmode is a bit's length in the model's units, less 20, and three flags above that.
_PERIOD, _OFFSET, _PARITY, INVERTED = 0x1FFF, 20, 0x2000, 0x4000
_ARGUMENTS = {2: 2, 14: 1, 15: 1}  # the bytes that follow CRSRXY, CRSRX and CRSRY
_MEASURES = ("RCTIME", "PULSIN", "COUNT")
_FETCHES = ("READ", "GET", "LOOKUP", "I2CIN", "I2CIN_LOW", "LCDIN")
_IN_TEXTS = (0, 1, 8, 9, 10, 11, 12, 13)  # control codes that a stored text may well hold
_CR = 13


def baudmode(execution: Execution, _: Wiring) -> Iterator[Message]:
    mode, model = execution.operand("baud"), execution.model
    if mode is None:
        return
    meant = next((each for each in RATES if each & WORD == mode), None)
    flags, cause = 0, "a baudmode is not the rate"
    if not meant and not model.usual_rate(mode):
        other = MODELS["BS2sx" if model.baud_unit == MODELS["BS2"].baud_unit else "BS2"]
        if (rate := other.usual_rate(mode)) and abs(_mode_for(rate, other) - (mode & _PERIOD)) < 2:
            meant, flags, cause = rate, mode & ~_PERIOD, f"this baudmode is for a {other.name}"
    if not meant:
        return
    right = _mode_for(meant, model)
    fix = f"for {meant} baud, write {right + flags}"
    if not 0 <= right <= _PERIOD:
        fix = f"it cannot do {meant} baud; for 9600, write {_mode_for(9600, model)}"
    elif not flags and execution.wire != PORT:
        fix += f" ({right + INVERTED} if inverted)"
    actual = f"{model.baud_rate(mode):.0f} baud" + (" with parity" if mode & _PARITY else "")
    yield execution.advice("baudmode", f"{cause}: {mode} gives {actual} on a {model.name}", fix)


def _mode_for(rate: int, model: Model) -> int:
    return SECOND // (rate * model.baud_unit) - _OFFSET


def missing_formatter(execution: Execution, _: Wiring) -> Iterator[Message]:
    if execution.wire != PORT:
        return
    entries = execution.instruction.entries
    if execution.name == "SERIN":
        stores = [it.store.access for it in entries if it.kind == "byte" and it.store]
        if words := [it for it in stores if it.size == 16 and not _is_letter(execution.slot, it)]:
            name = _name(execution, (words[0],))
            yield execution.advice(
                "formatter",
                'this stores the code of one key, such as 53 for "5"',
                f"to read a number, write DEC {name}",
                edit=(name, f"DEC {name}") if name else None,
            )
        return
    if execution.name != "SEROUT" or "SEROUT" in names_in(
        execution.source
    ):  # that may be for a machine
        return
    formatted = [it.values[-1] for it in entries if it.kind == "number"]
    skipped = 0
    for run in (entry.values[0] if entry.kind == "byte" else () for entry in entries):
        if skipped or not run:
            skipped = max(0, skipped - 1)
        elif (code := constant(run)) in _ARGUMENTS:
            skipped = _ARGUMENTS[code]
        elif code is not None and code < 256:  # text
            continue
        elif run not in formatted and not _array(execution, run) and _is_number(execution, run):
            value, name = execution.value(run), _name(execution, run)
            sent = "its code" if value is None else f"the code {value & 255}"
            fix = f"write DEC {name}" if name else "put DEC before it"
            yield execution.advice(
                "formatter",
                f"DEBUG sends {name or 'this value'} as one character, with {sent}",
                f"to see the number, {fix}",
                edit=(name, f"DEC {name}") if name else None,
            )


def _is_number(execution: Execution, run: Run) -> bool:
    """Whether a value that is sent as a character was surely meant as a number."""
    value, access = execution.value(run), lone_variable(run)
    if constant(run) is not None:
        is_accented = not execution.source.isascii()  # such a letter is compiled as a whole word
        return (value or 0) > 255 and not is_accented
    if "?" in execution.code and "ASC" in execution.code.upper():
        return False
    if evaluate(run, None) is not None and '""' not in execution.code:
        return any(isinstance(it, Operator) and it.symbol in "*/" for it in run) or not _shows(
            value
        )
    origins = {
        name for it in run if isinstance(it, Access) for name in _origins(execution.slot, it)
    }
    if access and origins and origins <= {*_MEASURES, "number"}:
        return True
    if value is None:
        return bool(access and access.size == 1)
    is_word = access and access.size == 16 and not origins & {*_FETCHES}  # Text needs only a Byte.
    if "SERIN" in origins or (_shows(value) and not is_word):
        return False
    if origins & {*_FETCHES}:
        return value > 255 or (value < 32 and value not in _IN_TEXTS)
    return not (access and _is_letter(execution.slot, access))


def _shows(value: int | None) -> bool:
    return value is not None and (value == _CR or 32 <= value < 127)


def _origins(slot: Slot, access: Access) -> Iterator[str]:
    """The names of the instructions that store to a variable; "number" for a formatter."""
    for each in slot.instructions:
        if each.name.startswith("SERIN") and any("string" in it.kind for it in each.entries):
            yield from ["SERIN"] if access.indexed else []
        for entry in each.entries:
            if entry.store and entry.store.access.bit == access.bit:
                yield "number" if entry.kind == "number" else each.name.removesuffix("_FLOW")
        if each.store and each.store.access.bit == access.bit:
            yield each.name


def _is_letter(slot: Slot, access: Access) -> bool:
    """Whether the source sets it to a character, or compares it with one."""
    access = access._replace(write=False)
    if any(each.operands.get("target") == (access,) for each in slot.instructions):  # LOOKDOWN
        return True
    aliases = [it.name for it in slot.variables.values() if (it.bit, it.size) == access[:2]]
    name = f"({'|'.join(aliases or [re.escape(slot.name_of(access.bit, access.size))])})"
    letter = r'("+|(CR|LF|TAB|BELL|BKSP|CLS|HOME|CLR\w+|CRSR\w+)\b)'
    pattern = rf"(?i)\b{name}\s*(=|<>|[<>]=?|-)\s*{letter}|\bSELECT\W+{name}\W+CASE\s*{letter}"
    return bool(re.search(pattern, code_of("\n".join(slot.lines))))


def _name(execution: Execution, run: Run) -> str:
    if access := lone_variable(run):
        return execution.slot.name_of(access.bit, access.size, execution.code)
    return str(constant(run) or "")


def _array(execution: Execution, run: Run) -> tuple[str, int] | None:
    """The name and length of a byte array that stands alone, with no index."""
    access = lone_variable(run)
    owner = execution.slot.owner(access.bit) if access and not access.indexed else None
    if not access or not owner or (access.size, owner.size) != (8, 8) or owner.length == 1:
        return None
    uses = re.findall(rf"(?i)\b{owner.name}\b\s*([(.]?)", execution.code)
    text = code_of("\n".join(execution.slot.lines))
    is_used_as_one = re.search(rf"(?i)\bIF\W+{owner.name}\s*[=<>]", text)
    is_used_whole = re.search(rf"(?i)STR\s+{owner.name}\b|\b{owner.name}\s*\(", text)
    is_mistake = uses == [""] and (is_used_whole or not is_used_as_one)
    return (owner.name, owner.length) if is_mistake else None


def missing_str(execution: Execution, _: Wiring) -> Iterator[Message]:
    if not execution.name.startswith("SER"):
        return
    for entry in (it for it in execution.instruction.entries if it.kind == "byte"):
        if array := _array(execution, (entry.store.access,) if entry.store else entry.values[0]):
            name, length = array
            verb = "fills" if entry.store else "sends"
            yield execution.advice(
                "array",
                f"this {verb} only {name}(0)",
                f"for the whole array, write STR {name}\\{length}",
                edit=(name, f"STR {name}\\{length}"),
            )


def unread(evidence: Evidence, past: list[Execution]) -> Iterator[Message]:
    if not evidence.wiring.sent_to:
        return
    slots = evidence.project.slots
    everything = (Execution(slot, each) for slot in slots for each in slot.instructions)
    written = [each for each in everything if each.name.startswith("SERIN")]
    run = [each for each in past if each.name.startswith("SERIN")]
    is_over = evidence.stop in ("end", "stop", "input", "hang")
    for wire in sorted(evidence.wiring.sent_to - {each.wire for each in run}):
        may_yet = wire in {it.wire for it in written} or (
            None in {it.wire for it in written} and not run
        )
        if may_yet and (wire == PORT or not is_over):
            continue
        message = f"nothing read the bytes sent to {wire_name(wire)}: "
        others = [it for it in (*run[::-1], *written) if it.wire not in (None, wire)]
        if may_yet:
            reader = next(it for it in written if it.wire in (None, wire))
            yield reader.advice("unread", message + "the run was over before it came to this SERIN")
        elif others:
            heard = wire_name(others[0].wire or 0)
            fix = "send them there, or change its pin"
            yield others[0].advice("unread", message + f"this listens on {heard}", fix)
        elif slots[0].instructions:
            first = Execution(slots[0], slots[0].instructions[0])
            lacking = "DEBUGIN" if wire == PORT else f"SERIN {wire % 16}"
            yield first.advice("unread", message + f"the program needs a {lacking}")
