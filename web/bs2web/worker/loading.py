"""Reads a work as the command line would, and keeps what is wrong with it as problems."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from bs2.board.project import Project
from bs2.board.result import Advice
from bs2.checks.advice.pins import ATTACH
from bs2.errors import InputError
from bs2.rigs.setup import Setup
from bs2.targets.finding import open_rig
from bs2.wire.circuit import guess_circuit
from bs2parser.errors import CompileError
from bs2web.worker.folder import Folder

LISTING = "(listing)"  # stands for a file's name, where the program is taken out of a document


class Problem(NamedTuple):
    severity: str  # "error", "warning", "advice" or "note"
    message: str
    file: str = ""
    line: int = 0
    column: int = 0


@dataclass
class Loaded:
    setup: Setup = field(default_factory=Setup)
    project: Project | None = None  # None if it cannot run
    guess: dict[str, Any] = field(default_factory=dict)  # the keys of a rig that are in `setup`
    problems: list[Problem] = field(default_factory=list)

    def file_of(self, filename: str) -> str:
        return LISTING if self.setup.listing else os.path.normpath(filename)

    def problem_of(self, advice: Advice) -> Problem:
        file = self.file_of(advice.place.rpartition(":")[0] or advice.place)
        message, names_flags, _ = advice.message.partition(ATTACH)
        if names_flags:
            message += f"{ATTACH}Add part on the Board, or in the program's rig"
        return Problem("advice", message, file, advice.line)


def load(folder: Folder) -> Loaded:
    loaded = Loaded()
    try:
        setup = open_rig(folder.target).setup.with_note(folder.document)
        folder.check_inputs(setup)
        loaded.setup = setup
        project = setup.load()
        if folder.target.suffix.lower() != ".toml" and not setup.part:
            loaded.guess = _guessed_keys(project)
            loaded.setup = setup.overridden(loaded.guess, Path())
        loaded.setup.build(project)  # which finds what is wrong with parts and feeds
        loaded.project = project
        severity = "note" if setup.listing else "warning"  # what was mended in a listing
        loaded.problems += [placed(severity, notice) for notice in project.notices]
    except CompileError as error:
        loaded.problems += [_of_compiler(each, loaded) for each in error.errors]
    except InputError as error:
        loaded.problems.append(placed("error", str(error)))
    return loaded


def _guessed_keys(project: Project) -> dict[str, Any]:
    """Without its time limit and its made-up presses, since a person is there."""
    guess = guess_circuit(project)
    parts = [{k: v for k, v in part.table.items() if k != "presses"} for part in guess.parts]
    return {key: value for key, value in (("part", parts), ("arena", guess.arena)) if value}


def placed(severity: str, text: str) -> Problem:
    """A message that begins with a file of the work, and perhaps a line, is put there."""
    match = re.fullmatch(r"([^:\n]+?)(?::(\d+))?: (.*)", text, re.DOTALL)
    if not (match and os.path.isfile(match[1])):
        return Problem(severity, text)
    in_words = re.search(r"\(at line (\d+), column (\d+)\)", text)
    line, column = in_words.groups() if in_words else (match[2] or 0, 0)
    return Problem(severity, match[3], os.path.normpath(match[1]), int(line), int(column))


def _of_compiler(error: CompileError, loaded: Loaded) -> Problem:
    message = error.message + (f" ({error.hint})" if error.hint else "")
    return Problem("error", message, loaded.file_of(error.filename), error.line, error.column)
