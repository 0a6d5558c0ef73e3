"""The items of an instruction's list, with text as strings."""

import re
from collections.abc import Sequence
from itertools import groupby

from bs2parser.decompiler.expressions import Expressions, operands_of
from bs2parser.lowering.lists import DEFAULT_SHIFT_BITS, DEFAULT_X10_CYCLES
from bs2parser.words import vocabulary
from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import Entry, constant
from bs2vm.image.instructions import ENTRY_ENDS_EARLY, Run

_WORDS = vocabulary("BS2", "2.5")
_FORMATS = {it.value: name for name, it in _WORDS.items() if it.kind.endswith("FORMAT")}
_CONTROL_NAMES = """CLS HOME CRSRXY CRSRLF CRSRRT CRSRUP CRSRDN BELL BKSP TAB LF CLREOL CLRDN CR
    CRSRX CRSRY"""
_TERMINAL_CODES = dict(enumerate(_CONTROL_NAMES.split()))
_LINE_ENDS = {10: "LF", 13: "CR"}
_ARGUMENTS = {"CRSRXY": 2, "CRSRX": 1, "CRSRY": 1}
_LONGEST_STRING = 72


def with_strings(items: Sequence[int | str], shortest: int, is_debug: bool = False) -> list[str]:
    """Numbers become a string where at least `shortest` in a row read as text."""
    names = _TERMINAL_CODES if is_debug else _LINE_ENDS if shortest < 3 else {}
    named, arguments = list[int | str](), 0
    for item in items:
        name = names.get(item) if isinstance(item, int) else None
        named.append(str(item) if arguments else name or item)
        arguments = arguments - 1 if arguments else _ARGUMENTS.get(name or "", 0)
    found: list[str] = []
    for is_printable, group in groupby(named, lambda it: it in range(32, 127) and it != ord('"')):
        run = [*group]
        text = "".join(chr(int(each)) for each in run) if is_printable else ""
        if text and (is_debug or (len(text) >= shortest and _reads_as_text(text))):
            found += [f'"{it}"' for it in re.findall(f".{{1,{_LONGEST_STRING}}}", text)]
        else:
            found += map(str, run)
    return found


def _reads_as_text(text: str) -> bool:
    """A table of numbers such as 50, 60, 70 is printable too, but mixes cases and signs."""
    words = re.findall(r"[A-Z]?[a-z]{2,}|[A-Z]{2,}|\d{2,}|\b\w\b(?= )|[ .,:!?=]", text)
    return sum(map(len, words)) > 0.7 * len(text)


def items_of(instruction: Instruction, write: Expressions, is_debug: bool) -> list[str]:
    items = [_item(instruction.name, each, write) for each in instruction.entries]
    is_table = instruction.name in ("LOOKUP", "LOOKDOWN", "DTMFOUT")
    return with_strings(items, 4 if is_table else 2, is_debug)


def _number_or_text(run: Run, write: Expressions) -> int | str:
    return write.value(run) if (number := constant(run)) is None else number


def _item(name: str, entry: Entry, write: Expressions) -> int | str:
    values, store = entry.values, entry.store
    target = write.value((*store.index_run, store.access)) if store else ""
    if name.startswith("SHIFT"):
        bits = "" if values[0] == (DEFAULT_SHIFT_BITS,) else f"\\{write.value(values[0])}"
        return (target or write.value(values[1])) + bits
    if name == "XOUT":
        house, key = (operands_of(each)[0] for each in operands_of(values[0]))
        cycles = [] if values[1][:-1] == (DEFAULT_X10_CYCLES,) else [values[1][:-1]]
        return "\\".join(map(write.value, [house, key, *cycles]))
    if entry.kind in ("byte", "values"):
        return target or _number_or_text(values[0], write)
    if entry.kind == "wait":
        awaited = [_number_or_text(each, write) for each in reversed(values[:-2])]
        return f"WAIT({', '.join(with_strings(awaited, 1, is_debug=True))})"
    return _formatted(entry, target, write)


def _formatted(entry: Entry, target: str, write: Expressions) -> str:
    control, last = constant(entry.values[-2]) or 0, write.value(entry.values[-1])
    array, ends_early = write.variables.string_name(control), bool(control & ENTRY_ENDS_EARLY)
    first = write.value(entry.values[0])
    return {
        "number": f"{_FORMATS.get(control, '?')} {target or last}",
        "string": f"STR {array}" if ends_early else f"STR {array}\\{last}",
        "string_until": f"STR {array}\\{last}\\{first}",
        "wait_string": f"WAITSTR {array}\\{last}" if ends_early else f"WAITSTR {array}",
        "repeat": f"REP {first}\\{last}",
        "skip": f"SKIP {last}",
        "scratchpad": f"SPSTR {last}",
    }[entry.kind]
