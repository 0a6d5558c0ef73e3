"""Advice from the source alone: words taken as labels, and values cut to a byte."""

import re
from collections.abc import Iterator

from bs2.board.slot import Slot
from bs2.checks.advice.evidence import Wiring
from bs2.checks.advice.execution import Execution, evaluate, lone_variable
from bs2parser.compiled import Variable
from bs2parser.errors import CompileError
from bs2parser.message import Message, Place
from bs2parser.syntax.scanner import code_of, names_in
from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import constant
from bs2vm.image.instructions import Access

_BLOCK_WORDS = ("DO", "LOOP", "ELSE", "ENDIF", "EXIT", "ENDSELECT")
_LONE_WORDS = ("RETURN", "END", "STOP")
_BEYOND_A_BYTE = range(256, 0x10000 - 128)  # a small negative number fits, as two's complement


def _advice(kind: str, slot: Slot, line: int, text: str, fix: str) -> Message:
    return Message("advice", text, kind, Place(slot.filename, line), fix)


def mistaken_labels(slot: Slot) -> Iterator[Message]:
    """PBASIC 2.0 takes any unknown word that stands alone for a label."""
    if not slot.compiled or slot.compiled.version != "2.0":
        return
    targets = {at for each in slot.instructions for at in each.destinations()}
    suspects = [
        label
        for key, label in slot.labels.items()
        if label.line and (label.address not in targets or key in _BLOCK_WORDS)
    ]
    code = code_of(slot.compiled.source).upper() if suspects else ""
    unused = [it for it in suspects if len(re.findall(rf"\b{it.name.upper()}\b", code)) == 1]
    bare = [it for it in unused if not re.search(rf"\b{it.name.upper()}[ \t]*:[ \t]*(\n|$)", code)]
    if blocks := [label for label in bare if label.name.upper() in _BLOCK_WORDS]:
        words = " and ".join(label.name.upper() for label in blocks)
        if words != "LOOP" or not re.search(r"\bLOOP[ \t]*:", code):
            are = "are only labels" if len(blocks) > 1 else "is only a label"
            yield _advice(
                "directive",
                slot,
                blocks[0].line,
                f"in PBASIC 2.0, {words} {are}, which the program runs straight past",
                "put ' {$PBASIC 2.5} at the top",
            )
    for label in bare:
        if code_of(slot.text(label.line)).strip() == label.name:
            from difflib import get_close_matches

            for word in get_close_matches(label.name.upper(), _LONE_WORDS, n=1, cutoff=0.8):
                message = f"{label.name} is taken as a label, and does nothing"
                advice = _advice("label", slot, label.line, message, f"is it {word}?")
                yield advice._replace(edit=(label.name, word))


def wide_data(slot: Slot) -> Iterator[Message]:
    for line in sorted({block.line for block in slot.data}):
        text = re.split(r"(?i)\bDATA\b", code_of(slot.text(line)), maxsplit=1)[-1]
        while True:
            for item in text.partition(":")[0].split(","):
                item = item.partition("(")[0].strip()
                if (value := _data_value(slot, item)) in _BEYOND_A_BYTE:
                    yield _advice(
                        "byte",
                        slot,
                        line,
                        f"DATA stores one byte for each value, so {item} becomes {value & 255}",
                        f"write Word {item}, and READ both bytes",
                    )
            if not text.rstrip().endswith(","):
                break
            line += 1
            text = code_of(slot.text(line))


def _data_value(slot: Slot, item: str) -> int:
    """0 for whatever is surely no wider than its place."""
    if re.fullmatch(r'(?i)|@.*|WORD\b.*|"+|\$\w\w?|%[01]{1,8}', item):
        return 0
    if item.isdecimal():
        return int(item[-5:])
    if item.upper() in slot.constants:
        return slot.constants[item.upper()].value
    try:
        return evaluate(slot.expression(item), None) or 0
    except CompileError:
        return 0


def word_written(execution: Execution, _: Wiring) -> Iterator[Message]:
    if (
        execution.name != "WRITE"
        or (value := execution.operand("value") or 0) not in _BEYOND_A_BYTE
    ):
        return
    run = execution.instruction.operands["value"]
    access = lone_variable(run)
    if not (access or constant(run)) or "WORD" in names_in(execution.source):
        return
    for other in execution.slot.instructions:  # it may write the high byte itself
        if access and other.name == "WRITE" and other.operands["value"] != run:
            read = (it.bit for it in other.operands["value"] if isinstance(it, Access))
            if {access.bit, access.bit + 8} & {*read}:
                return
    yield execution.advice(
        "byte",
        f"WRITE stores one byte, so {value} becomes {value & 255}",
        "put Word before the value (PBASIC 2.5), or write its HIGHBYTE too",
    )


def moved_variables(first: Slot, other: Slot) -> Iterator[Message]:
    """RUN keeps RAM, but each slot lays out its own variables: Words first, then Bytes."""
    for key, there in other.variables.items():
        here = first.variables.get(key)
        if here and not there.alias_of and here.size == there.size and here.bit != there.bit:
            is_set = any("store" in _uses(each, here) for each in first.instructions)
            first_use = next(filter(None, (_uses(each, there) for each in other.instructions)), ())
            if is_set and "read" in first_use:
                yield _advice(
                    "slot-variable",
                    other,
                    there.line,
                    f"{there.name} is at another place in RAM than in {first.filename}, so it "
                    "does not get that value",
                    "declare the same variables in the same order in each slot, or use PUT and GET",
                )


def _uses(instruction: Instruction, variable: Variable) -> list[str]:
    items = (item for run in instruction.expressions() for item in run)
    read = [item for item in items if isinstance(item, Access) and not item.write]
    uses = {"read": read, "store": [store.access for store in instruction.stores()]}
    inside = range(variable.bit, variable.end)
    return [use for use, accesses in uses.items() if any(it.bit in inside for it in accesses)]


def constant_for_pin(slot: Slot) -> Iterator[Message]:
    """`button CON 3`, then `IF button = 1`."""
    for each in slot.instructions:
        if each.name != "IF" or evaluate(each.operands["condition"], None) is None:
            continue
        execution = Execution(slot, each)
        for name in re.findall(r"(?i)\b([a-z_]\w*)\s*(?:=|<>)\s*[01]\b", execution.code)[:1]:
            pin = slot.constants.get(name.upper())
            if pin and pin.kind == "CON" and 1 < pin.value < 16:
                yield execution.advice(
                    "pin-name",
                    f"{name} is the number {pin.value}, so this test never changes",
                    f"to read the pin, write IN{pin.value}, or declare {name} with PIN",
                )
