"""Tells a whole program from separate entries, among lines that arrived together."""

import re
from collections.abc import Callable, Collection, Sequence

from bs2.repl.source_text import (
    definitions,
    directives,
    has_statements,
    jump_targets,
    jumps_ahead,
    named,
    opening_label,
)
from bs2parser.syntax.scanner import STRING, code_of
from bs2parser.words import reserved_words

_RUN_TOGETHER = 160  # characters: a longer line may be a program that has lost its line breaks
_JUMPS = ("GOTO", "RETURN", "END", "STOP")
# These may follow a jump in a program, without a label.
_AFTER_JUMP = ("NEXT", "LOOP", "ELSE", "ELSEIF", "ENDIF", "CASE", "ENDSELECT", "END", "RETURN", "")
_DEPTH = {"FOR": 1, "DO": 1, "NEXT": -1, "LOOP": -1}


def program_length(
    lines: Sequence[str],
    is_command: Callable[[str], bool],
    is_statement: Callable[[str], bool],
    declared: Collection[str],
) -> int:
    """How many of the first lines could be one program.

    It ends before a command, an expression or a second $STAMP, and before a statement that it
    could never reach, unless it jumps to a label beyond that.
    """
    stamps = [number for number, line in enumerate(lines) if "STAMP" in directives(line)]
    lines = lines[: stamps[1]] if stamps[1:] else lines
    text = "\n".join(lines)
    defined = {text.count("\n", 0, each.start): each for each in definitions(text)}
    labels = {each.name.upper(): number for number, each in defined.items() if each.is_label}
    known = {*declared, *named(text), *reserved_words("BS2", "2.0")}
    last_needed, depth, has_jumped, last = 0, 0, False, ""
    for number, line in enumerate(lines):
        code, definition = code_of(line).upper().strip(), defined.get(number)
        if not code or last.endswith(","):
            last = code or last
            continue
        statements = code.split(":")[bool(definition and definition.is_label) :]
        openers = [re.split(r"\W", each.strip())[0] for each in statements] or [""]
        is_in_block = depth > 0 and openers[0] in ("NEXT", "EXIT")
        is_pbasic = definition or is_in_block or is_statement(line.strip())
        # A lone word that nothing declares may be a label with no colon.
        is_label = number < last_needed and code.isidentifier() and code not in known
        if not is_pbasic and (is_command(line.strip()) or not (line[0].isspace() or is_label)):
            return number
        if definition and not definition.is_label:
            last = code
            continue
        has_label = definition or code.endswith(":")  # even a reserved word, used by mistake
        is_unreachable = has_jumped and not has_label and openers[0] not in _AFTER_JUMP
        if is_unreachable and number > last_needed and not (stamps and line[0].isspace()):
            return number
        last_needed = max([last_needed, *(labels.get(name, 0) for name in jump_targets(line))])
        depth += sum(_DEPTH.get(word, 0) for word in openers)
        has_jumped, last = openers[-1] in _JUMPS and "THEN" not in code.split(), code
    return len(lines)


def may_be_program(text: str) -> bool:
    """Plain statements run one by one just as well, but not those with labels or directives."""
    written = [line for line in text.split("\n") if line.strip()]
    if len(written) == 1:
        return len(written[0]) > _RUN_TOGETHER and re.sub(STRING, "", text).count("'") > 1
    if directives(text):
        return has_statements(text)
    # Labels that are only called may be those of subroutines, each ended by a blank line.
    code = code_of(text)
    goes_on = re.search(r"(?im)\b(GOTO|END|STOP)\b|\bTHEN[ \t]+\w+[ \t]*$|\n[ \t]*\n[ \t]+\S", code)
    return _has_label(text) and bool(goes_on or jumps_ahead(text))


def is_plainly_whole(text: str) -> bool:
    """Even with a mistake in it, this is one program, and not statements and subroutines."""
    jumps = re.findall(r"(?im)(?:^|:)[ \t]*(GOTO|END|RETURN)\b", code_of(text))
    return _has_label(text) and (not jumps or jumps[0].upper() != "RETURN" or jumps_ahead(text))


def as_entries(lines: Sequence[str]) -> list[str]:
    """Without the blank lines inside a subroutine, each of which would end it."""
    kept = []
    for number, line in enumerate(lines):
        if not line.strip() and number + 1 < len(lines):
            below = code_of("\n".join(lines[number:]))
            is_inside = re.match(r"(?is)\s*\n[ \t]+\S|(?:(?!\n\s*\w+[ \t]*:).)*?\bRETURN\b", below)
            if is_inside or not any(map(opening_label, lines[:number])):
                continue
        kept.append(line)
    return kept


def _has_label(text: str) -> bool:
    return any(each.is_label for each in definitions(text))
