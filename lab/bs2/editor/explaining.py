"""What an editor shows about a word: on hover, and while its operands are typed."""

import re
from typing import NamedTuple

from bs2.board.slot import Slot, word_name
from bs2.editor.draft import Draft
from bs2.render.maps import type_of
from bs2parser.compiled import Variable
from bs2parser.reference.entries import ReferenceEntry, entry_for
from bs2parser.syntax.scanner import code_of
from bs2vm.image.instructions import IO_BITS

_CONSTANT_KINDS = {"CON": "=", "PIN": "pin", "DATA": "EEPROM location"}
_SIGN = re.compile(r"\$(?:STAMP|PBASIC|PORT)\b|\*[*/]|//|<<|>>|<>|[<>]=|[-+*/&|^~=<>?]", re.I)


class Signature(NamedTuple):
    entry: ReferenceEntry
    form: str
    operands: list[tuple[int, int]]  # where each stands in `form`
    active: int | None  # None where optional operands leave it open


def hover(draft: Draft, line: int, column: int) -> str | None:
    """As Markdown."""
    if word := draft.word_at(line, column):
        if declared := draft.declarations.get(word.name.upper()):
            source = draft.lines[declared.line].strip()
            return f"```pbasic\n{source}\n```\n\n{detail(draft.slot, word.name)}".strip()
        entry = entry_for(word.name)
    else:
        text = draft.lines[line] if line < len(draft.lines) else ""
        code = text if re.match(r"\s*'\s*{", text) else code_of(text)
        signs = (it[0] for it in _SIGN.finditer(code) if it.start() <= column < it.end())
        entry = next(map(entry_for, signs), None)
    return entry.as_markdown() if entry else None


def detail(slot: Slot | None, name: str) -> str:
    """A constant's value, or a variable's place in RAM."""
    if slot and (variable := slot.variables.get(name.upper())):
        return f"{type_of(variable)}, in {_place(variable)}"
    if slot and (constant := slot.constants.get(name.upper())):
        others = f" (${constant.value:X}, %{constant.value:b})" if constant.kind == "CON" else ""
        return f"{_CONSTANT_KINDS[constant.kind]} {constant.value}{others}"
    return ""


def _place(variable: Variable) -> str:
    def name_at(bit: int) -> str:
        if bit < IO_BITS or variable.size == 16:
            whole, width = word_name(bit // 16), 16
        else:
            whole, width = f"B{(bit - IO_BITS) // 8}", 8
        part = {1: "BIT", 4: "NIB", 8: "BYTE"}.get(variable.size)
        return whole if variable.size == width else f"{whole}.{part}{bit % width // variable.size}"

    ends = map(name_at, (variable.bit, variable.end - variable.size))
    return " to ".join(dict.fromkeys(ends))


def signature(draft: Draft, line: int, column: int) -> Signature | None:
    """Of the instruction that is being typed."""
    code = code_of(draft.lines[line])[:column] if line < len(draft.lines) else ""
    statement = re.split(r"(?i):|\bTHEN\b|\bELSE\b", code)[-1]
    word, space, typed = statement.lstrip().replace("\t", " ").partition(" ")
    entry = entry_for(word) if space and word.upper() in draft.reserved else None
    forms = re.split(r" \| (?=[A-Z][A-Z2]+ [a-z])", entry.syntax) if entry else []
    form = next((it for it in forms if it.startswith(f"{word.upper()} ")), None)
    if not (entry and form):
        return None
    operands, certain = _operands(form, len(word) + 1)
    active = len(_operands(f"{typed}x", 0)[0]) - 1
    if form.endswith("...") and certain == len(operands):
        active = min(active, len(operands) - 2)
    elif "[" in typed and form.endswith("...]"):
        active, certain = len(operands) - 1, len(operands)
    return Signature(entry, form, operands, active if active < certain else None)


def _operands(text: str, start: int) -> tuple[list[tuple[int, int]], int]:
    """Where each operand stands, and how many come before the first that may be left out."""
    spans, depth = [], 0
    for at, character in enumerate(f"{text},"[start:], start):
        depth += (character in "[(") - (character in "])")
        closes_option = text[at - 1 : at + 1] == ",]"
        if closes_option or (character == "," and (depth <= 0 or at == len(text))):
            start += len(text[start:]) - len(text[start:].lstrip())
            spans.append((start, at + closes_option))
            start = at + 1
    optional = (index for index, (_, end) in enumerate(spans) if text[:end].endswith(",]"))
    return spans, next(optional, len(spans))
