"""A program that is open in an editor: its names, and what the compiler makes of it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2.errors import InputError, message_of
from bs2.rigs.rig import read_commented_source
from bs2.rigs.setup import Setup
from bs2.targets.advice import advice_on
from bs2.targets.finding import rig_beside
from bs2parser.errors import CompileError, messages_of
from bs2parser.files import MODELS_BY_EXTENSION, unify_line_ends
from bs2parser.message import Message
from bs2parser.syntax.scanner import NAME, code_of, pieces
from bs2parser.words import Word, vocabulary
from bs2vm.models import MODELS

_DECLARES = re.compile(r"(?i)\s+(VAR|CON|PIN|DATA)\b")
_ENDS_LABEL = re.compile(rf"\s*(:|$|{NAME})")  # PBASIC 2.0 needs no colon.
_NOTHING_TO_COMPILE = "157"


class Occurrence(NamedTuple):
    """Lines and columns count from 0."""

    name: str
    line: int
    start: int
    declares: str  # "VAR", "CON", "PIN", "DATA", "#DEFINE" or "label"; empty if it is only used

    @property
    def end(self) -> int:
        return self.start + len(self.name)


class Draft:
    def __init__(self, path: Path, text: str, before: "Draft | None" = None) -> None:
        self.path, self.text = path, unify_line_ends(text)
        self.lines = self.text.split("\n")
        self.line_end = "\r\n" if "\r\n" in text else "\r" if "\r" in text else "\n"
        # Names keep the meanings that they had when the text last compiled.
        self.slot: Slot | None = before.slot if before else None
        self.setup = Setup(program=path, unsaved=self.text)
        self.project: Project | None = None

    @cached_property
    def errors(self) -> list[Message]:
        """And the notices of a project that compiles. Reading this compiles it."""
        found = []
        try:
            rig = rig_beside(self.path) or read_commented_source(self.path, False, self.text)
            self.setup = replace(rig.setup, program=self.path, unsaved=self.text, listing=())
        except InputError as error:
            found.append(message_of(error))
        try:
            self.project = self.setup.load()
        except CompileError as error:
            is_empty = not code_of(self.text).strip()
            errors = messages_of(error)
            return found + [
                it for it in errors if not (is_empty and it.kind == _NOTHING_TO_COMPILE)
            ]
        except InputError as error:
            return [*found, message_of(error)]
        self.slot = self.project.main
        return found + self.project.shown_notices

    @cached_property
    def advice(self) -> list[Message]:
        """This takes a short trial run."""
        found = advice_on(self.setup, self.project) if self.project else []
        return [each for each in found if each.place.file == str(self.path)]

    @cached_property
    def reserved(self) -> dict[str, Word]:
        named = re.search(r"(?i)\$STAMP\s+(\w+)", self.text)
        usual = self.setup.model or MODELS_BY_EXTENSION.get(self.path.suffix.lower(), "")
        wanted = (named[1] if named else usual).upper()
        model = next((each for each in MODELS if each.upper() == wanted), "BS2")
        compiled = self.project and self.project.main.compiled
        return vocabulary(model, compiled.version if compiled else "2.5")

    @cached_property
    def words(self) -> list[Occurrence]:
        """Every name and reserved word, found in the text so that it need not compile."""
        return [each for number in range(len(self.lines)) for each in self._words_on(number)]

    @cached_property
    def declarations(self) -> dict[str, Occurrence]:
        return {each.name.upper(): each for each in reversed(self.words) if each.declares}

    def word_at(self, line: int, column: int) -> Occurrence | None:
        found = self._words_on(line) if line < len(self.lines) else ()
        return next((each for each in found if each.start <= column <= each.end), None)

    def occurrences(self, name: str) -> list[Occurrence]:
        return [each for each in self.words if each.name.upper() == name.upper()]

    def _words_on(self, number: int) -> Iterator[Occurrence]:
        code = code_of(self.lines[number])
        above = code_of(self.lines[number - 1]) if number else ""
        for piece in (it for it in pieces(self.lines[number]) if it.lastgroup == "name"):
            start, end = piece.span()
            if code[:start].endswith("#"):
                start -= 1
            before, declares = code[:start].strip(), ""
            if code[start:end].upper() in self.reserved:
                pass
            elif before.upper() == "#DEFINE":
                declares = "#DEFINE"
            elif declaration := _DECLARES.match(code, end):
                declares = declaration[1].upper()
            elif before.endswith(":") if before else not above.rstrip().endswith(","):
                declares = "label" if _ENDS_LABEL.match(code, end) else ""
            yield Occurrence(code[start:end], number, start, declares)
