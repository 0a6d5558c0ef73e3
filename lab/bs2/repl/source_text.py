"""Finds and changes declarations, labels and directives in PBASIC text, keeping its lines."""

import re
from typing import NamedTuple

from bs2parser.syntax.directives import DIRECTIVE
from bs2parser.syntax.scanner import code_of
from bs2parser.words import reserved_words

_STATEMENT_START = r"(?:^|(?<=:))[ \t]*"
_DECLARATION = re.compile(
    _STATEMENT_START + r"((?:(\w+)[ \t]+(?:VAR|CON|PIN|DATA)|DATA)\b(?:,[ \t]*\n|[^:\n])*)",
    re.IGNORECASE | re.MULTILINE,
)
_LABEL = re.compile(r"^[ \t]*(([A-Za-z_]\w*)[ \t]*(?::|$))", re.MULTILINE)
_JUMP = re.compile(r"(?i)\b(?:GOTO|GOSUB|THEN)[ \t]+(\w+)")
_OLD_WORDS = reserved_words("BS2", "2.0")
NEW_WORDS = reserved_words("BS2", "2.5") - _OLD_WORDS
_NOT_PLAIN = NEW_WORDS | {"MAINIO", "AUXIO"}  # these may be a whole statement


class Definition(NamedTuple):
    name: str  # as spelled; empty for DATA with no name
    start: int
    end: int
    is_label: bool


def jump_targets(text: str) -> set[str]:
    return {name.upper() for name in _JUMP.findall(code_of(text))}


def definitions(text: str) -> list[Definition]:
    code, targets = code_of(text), jump_targets(text)
    found = [
        Definition(it[2] or "", it.start(1), it.start(1) + len(it[1].rstrip()), False)
        for it in _DECLARATION.finditer(code)
    ]
    for label in _LABEL.finditer(code):
        # In PBASIC 2.0 a label needs no colon, and may be a word of 2.5, such as `loop`.
        name = label[2].upper()
        is_plain = label[1].endswith(":") and name not in _NOT_PLAIN
        is_target = name in targets and label[1].upper() != "EXIT"  # as in THEN EXIT
        if name not in _OLD_WORDS and (is_plain or is_target):
            found.append(Definition(label[2], *label.span(1), True))
    return sorted(found, key=lambda each: each.start)


def named(text: str) -> dict[str, Definition]:
    """By upper-case name."""
    return {each.name.upper(): each for each in definitions(text) if each.name}


def jumps_ahead(text: str) -> bool:
    """Whether a label is used above the line that has it."""
    labels = (each for each in definitions(text) if each.is_label)
    return any(each.name.upper() in jump_targets(text[: each.start]) for each in labels)


def replaced(text: str, definition: Definition, new: str = "") -> str:
    """With something else in a definition's place, or nothing."""
    start, end = definition.start, definition.end
    before, after = text[:start], text[end:]
    if not new:  # a colon needs a statement before it
        after = re.sub(r"\A[ \t]*:", "", after)
    lost_lines = text.count("\n", start, end) - new.count("\n")
    return before + new + "\n" * lost_lines + after


def has_statements(text: str) -> bool:
    for each in reversed(definitions(text)):
        text = text if each.is_label else replaced(text, each)
    return bool(re.search(r"(?m)^[ \t:]*[^#\s:]", code_of(text)))


def opening_label(text: str) -> str | None:
    """In upper case, if the text begins with one."""
    first = re.match(r"\s*(\w+)\s*:", code_of(text).upper())
    if not first or first[1] in _OLD_WORDS:
        return None
    # Alone on its line, `loop:` is a label of PBASIC 2.0; but `DO : HIGH 0 : LOOP` is a loop.
    is_alone = not code_of(text)[first.end() :].partition("\n")[0].strip()
    return (
        first[1]
        if first[1] not in _NOT_PLAIN or (is_alone and first[1] in NEW_WORDS - {"DO"})
        else None
    )


def directives(text: str) -> set[str]:
    return {found[3].upper() for found in DIRECTIVE.finditer(text)} & {"STAMP", "PBASIC", "PORT"}


def without_directives(text: str, kinds: set[str]) -> str:
    """They stay as plain comments."""
    return DIRECTIVE.sub(
        lambda it: it[0].removesuffix(it[2]) + it[2][1:] if it[3].upper() in kinds else it[0], text
    )
