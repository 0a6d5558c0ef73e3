"""Compiles what was typed at the REPL, and tells whether it is to be kept or run."""

import re
from dataclasses import replace
from typing import NamedTuple

from bs2.errors import InputError
from bs2.repl.source_text import (
    NEW_WORDS,
    definitions,
    directives,
    has_statements,
    opening_label,
    replaced,
)
from bs2.repl.workspace import TYPED, Workspace
from bs2parser.compiled import Compiled
from bs2parser.errors import CompileError
from bs2parser.syntax.scanner import code_of

# Parallax's numbers for a block that the end of the text leaves open.
_OPEN_BLOCK = {168, 169, 170, 184, 191, 192}
_NO_SUCH_LABEL, _NO_CASE = 111, 179
_BLOCK_WORDS = ("DO", "LOOP", "ELSE", "ENDIF", "SELECT", "ENDSELECT", "EXIT")
_RETURNS = re.compile(r"(?i)(^|[\n:])\s*RETURN$")


class Incomplete(Exception):
    """The entry needs more lines."""


class Entered(NamedTuple):
    workspace: Workspace  # with what is to be kept of the entry
    compiled: Compiled
    start: int | None = None  # the address of the entry's statements, if they are to run now
    statements: str = ""


def enter(workspace: Workspace, entry: str, more: bool) -> Entered:
    """`more`: further lines can follow. An entry that begins with a label is kept, not run."""
    if more and code_of(entry).rstrip().endswith(","):
        raise Incomplete
    label = opening_label(entry)
    _check_version(workspace, entry, label)
    workspace, entry = workspace.redefining(entry)
    if label:
        return _subroutine(workspace, entry, more)
    try:
        compiled = workspace.compile(entry)
    except CompileError as error:
        is_open = more and any(map(_is_open_block, error.errors))
        raise _remaining(error, is_open) from None

    kept, statements = [entry] if code_of(entry).strip() or directives(entry) else [], ""
    if has_statements(entry):
        declarations = [each for each in definitions(entry) if not each.is_label]
        kept, statements = [entry[each.start : each.end] for each in declarations], entry
        for each in reversed(declarations):
            statements = replaced(statements, each)
    first_line = workspace.source.count("\n") + 1
    start = next((span.address for span in compiled.spans if span.line >= first_line), None)
    workspace = replace(workspace.keeping(*kept), model=compiled.model)
    return Entered(workspace, compiled, start, statements)


def _check_version(workspace: Workspace, entry: str, label: str | None) -> None:
    first = re.split(r"\W", entry.strip().upper())[0]
    if workspace.version == "2.0" and first in _BLOCK_WORDS and not label:
        # It would pass for a label.
        raise InputError(f"{first} is PBASIC 2.5, and what is loaded only compiles as 2.0")


def _subroutine(workspace: Workspace, entry: str, more: bool) -> Entered:
    """It goes on to a RETURN with all its own labels defined, or to a blank line."""
    may_go_on = more and not entry.endswith("\n")
    goes_on = may_go_on and not _RETURNS.search(code_of(entry).rstrip())
    *others, piece = workspace.keeping(entry).pieces
    names = {opening_label(line) for line in entry.split("\n")}
    piece = piece._replace(is_old=bool(names & NEW_WORDS))
    try:
        workspace = replace(workspace, pieces=(*others, piece)).settled()
    except CompileError as error:
        is_open = more and any(map(_is_open_block, error.errors))
        raise _remaining(error, may_go_on or is_open) from None
    if goes_on:
        raise Incomplete
    return Entered(workspace, workspace.compile())


def _remaining(error: CompileError, may_go_on: bool) -> Exception:
    """The errors that no further line could fix, or else Incomplete."""
    if not may_go_on:
        return error
    errors = [it for it in error.errors if not _is_open_block(it) and it.code != _NO_SUCH_LABEL]
    if not errors:
        return Incomplete()
    errors[0].later_errors = errors[1:]
    return errors[0]


def _is_open_block(error: CompileError) -> bool:
    line = error.source_line.strip().upper()
    at_select = line.startswith("SELECT") or line in ("", "END")
    is_open = error.code in _OPEN_BLOCK or (error.code == _NO_CASE and at_select)
    return is_open and error.filename == TYPED
