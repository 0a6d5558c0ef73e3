"""Quick fixes for editors. One is offered only if the compiler then finds less wrong."""

import re
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from bs2.errors import InputError
from bs2.rigs.setup import Setup
from bs2parser.diagnostics.hints import LOOKALIKES
from bs2parser.errors import CompileError, messages_of
from bs2parser.message import Message
from bs2parser.reference.entries import all_words
from bs2parser.syntax.scanner import NAME, code_of, pieces

_DIRECTIVE = "' {$PBASIC 2.5}"
_PLAIN = {ord(odd): " " if it == "space" else it for odd, (_, it) in LOOKALIKES.items()}


class QuickFix(NamedTuple):
    title: str
    line: int  # counted from 1
    text: str  # what takes the place of that line


def fixes_for(message: Message, text: str, setup: Setup) -> list[QuickFix]:
    """`text` is the program that the message is about, with "\\n" line ends."""
    lines = text.split("\n")
    if not 0 < message.place.line <= len(lines):
        return []
    candidates = [it for it in _candidates(message, lines) if it.text != lines[it.line - 1]]
    before = _errors(text, setup) if candidates else []

    def helps(fix: QuickFix) -> bool:
        after = _errors("\n".join([*lines[: fix.line - 1], fix.text, *lines[fix.line :]]), setup)
        line = message.place.line + fix.text.count("\n") * (fix.line <= message.place.line)
        if message.severity != "error":
            return not after
        return len(after) < len(before) and line not in after

    return [*filter(helps, candidates)]


def _errors(text: str, setup: Setup) -> list[int]:
    """The line of each."""
    try:
        replace(setup, unsaved=text).load()
    except CompileError as error:
        return [each.place.line for each in messages_of(error)]
    except InputError:
        pass
    return []


def _candidates(message: Message, lines: list[str]) -> Iterator[QuickFix]:
    number, column = message.place.line, message.place.column
    line = lines[number - 1]
    if message.edit:
        old, new = message.edit
        # The name must be a whole item of its list, and only one item may fit.
        item = rf"(?i)(?:^|[,\[]|\bDEBUG(?:IN)?\b)\s*({re.escape(old)})\s*(?=$|[,\]:])"
        if len(found := [*re.finditer(item, code_of(line))]) == 1:
            start, end = found[0].span(1)
            yield QuickFix(f"Write {new}", number, line[:start] + new + line[end:])
    if message.severity == "error" or message.kind == "directive":
        yield from _directive(lines)
    if message.severity == "error":
        yield QuickFix("Use plain quotes and dashes", number, line.translate(_PLAIN))
        yield from _respellings(lines, number, column)


def _directive(lines: list[str]) -> Iterator[QuickFix]:
    numbered = [*enumerate(lines, 1)]
    if versions := [(n, it) for n, it in numbered if re.match(r"(?i)\s*'\s*{\s*\$PBASIC", it)]:
        number, line = versions[0]
        yield QuickFix("Use PBASIC 2.5", number, line.replace("2.0", "2.5", 1))
    elif models := [(n, it) for n, it in numbered if re.match(r"(?i)\s*'\s*{\s*\$STAMP", it)]:
        yield QuickFix(f"Add {_DIRECTIVE}", models[0][0], f"{models[0][1]}\n{_DIRECTIVE}")
    else:
        yield QuickFix(f"Add {_DIRECTIVE}", 1, f"{_DIRECTIVE}\n{lines[0]}")


def _respellings(lines: list[str], number: int, column: int) -> Iterator[QuickFix]:
    """For the name at the error, and the line's first: a typo there reads as a label."""
    line = lines[number - 1]
    everywhere = [it[0] for it in pieces("\n".join(lines)) if it.lastgroup == "name"]
    reserved = {word: word for word in all_words()}
    names = [it for it in pieces(line) if it.lastgroup == "name"]
    for name in names:
        key, before, after = name[0].upper(), line[: name.start()], line[name.end() :]
        if key in reserved or (before.strip() and name.start() != column - 1):
            continue
        known = {it.upper(): it for it in reversed(everywhere) if it.upper() != key} | reserved
        for close in get_close_matches(key, known, n=1, cutoff=0.7):
            yield QuickFix(f"Change to {known[close]}", number, before + known[close] + after)
        is_used = sum(it.upper() == key for it in everywhere) > 1
        if is_used and re.fullmatch(NAME, code_of(line).strip()):
            yield QuickFix("Add a colon to the label", number, f"{before}{name[0]}:{after}")
