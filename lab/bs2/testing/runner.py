"""Finds rigs and runs their cases, for `bs2 test` and for pytest."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bs2.board.board import Board
from bs2.board.ending import Ending, ending_of, step_limit
from bs2.board.project import Project
from bs2.checks.coverage import Coverage, Recorder
from bs2.errors import InputError, NotCompiled
from bs2.render.remarks import Remarks
from bs2.render.summary import stop_line
from bs2.rigs.rig import Case
from bs2.rigs.setup import Setup
from bs2.targets.discovery import is_rig
from bs2.targets.loader import load_target
from bs2.testing.expectations import Observed, Printed, complaints
from bs2vm.errors import RunError
from bs2vm.parts.declaration import declaration_of

OUTPUT_CAP = 10_000_000  # bytes
_SKIPPED_FOLDERS = ("node_modules", "site-packages", "venv")


@dataclass
class Outcome:
    case: Case
    problems: list[str]
    seen: Observed | None = None  # None if there was no run whose results could be recorded
    warnings: list[str] = field(default_factory=list)
    is_compile_error: bool = False


def find_rigs(path: Path) -> Iterator[Path]:
    """A file that is named is always taken. In a folder, only rigs and commented sources are."""
    if not path.is_dir():
        yield path
        return
    for folder, folders, files in os.walk(path):
        folders[:] = sorted(f for f in folders if f[0] != "." and f not in _SKIPPED_FOLDERS)
        yield from filter(is_rig, (Path(folder, name) for name in sorted(files)))


@dataclass
class Runner:
    note: str | None = None
    hazards: bool = False
    coverage: Coverage | None = None
    all_hazards: bool = False
    _projects: dict[tuple[object, ...], Project] = field(default_factory=dict)

    def run(self, case: Case) -> Outcome:
        case = case._replace(setup=case.setup.with_note(self.note))
        try:
            return self._run(case)
        except NotCompiled as failure:
            code = case.expect.get("error")
            if type(code) is not int or code != failure.error.code:
                return Outcome(case, [str(failure)], is_compile_error=True)
            others = ", ".join(key for key in case.expect if key != "error")
            unchecked = f"it does not compile, as expected, so {others} cannot be checked"
            return Outcome(case, [unchecked] if others else [])
        except (InputError, RunError) as error:
            return Outcome(case, [str(error)])

    def _run(self, case: Case) -> Outcome:
        setup, expect = case.setup, case.expect
        board = setup.build(
            self._project(setup), hazards=self.hazards or self.all_hazards or "hazards" in expect
        )
        recorder = Recorder(board) if self.coverage else None
        printed = _record_printing(board)
        result = board.run(step_limit(setup.steps, setup.time), setup.time)
        if self.coverage and recorder:
            self.coverage.add(recorder)

        seen = Observed(board, result, printed)
        if result.stop == "break":
            return Outcome(case, [f"it printed over {OUTPUT_CAP:,} bytes: set steps or time"])
        ending = ending_of(result.stop, has_step_limit=setup.steps is not None)
        is_foreseen = expect.get("stop") == result.stop
        if ending is Ending.HUNG and not is_foreseen:
            advice = "" if result.stop == "hang" else "; if it is endless, set steps or time"
            stories = (f"what the robot did: {story}" for story in robot_stories(board))
            return Outcome(case, [stop_line(board, result.stop) + advice, *stories])
        problems = list(complaints(expect, seen))
        if expects_nothing(case):
            problems.append("it expects nothing: add expectations, or record them with --update")
        if problems:
            problems += [f"what the robot did: {story}" for story in robot_stories(board)]
            # A doubt about how a listing was read may be the cause.
            problems += [str(it) for it in board.project.notices if it.severity == "warning"]
        expected = result.hazards if "hazards" in expect else []
        remarks = Remarks(self.all_hazards)
        warnings = remarks.chosen(each for each in result.warnings if each not in expected)
        warnings += [it for it in board.project.notices if it.kind == "slot" and not problems]
        remarked = [*map(str, warnings), *remarks.rest()]
        if ending in (Ending.CUT_SHORT, Ending.WAITING) and not is_foreseen:
            remarked.append(f"judged {ending.moment}")
        return Outcome(case, problems, seen, remarked)

    def _project(self, setup: Setup) -> Project:
        key = (setup.path, setup.listing, setup.additions)
        if key not in self._projects:
            self._projects[key] = load_target(setup)
        return self._projects[key]


def robot_stories(board: Board) -> list[str]:
    return [part.summary() for part in board.parts if declaration_of(part).kind == "boebot"]


def expects_nothing(case: Case) -> bool:
    """An empty output or list of hazards is an expectation; an empty table or pattern is not."""

    def is_empty(table: object) -> bool:
        """A part's `pin` only says which part is meant."""
        if isinstance(table, list):
            return bool(table) and all(map(is_empty, table))
        return isinstance(table, dict) and all(k == "pin" or is_empty(v) for k, v in table.items())

    def says_something(key: str, value: Any) -> bool:
        if key == "pattern":
            return any(value) if isinstance(value, list) else value != ""
        return not is_empty(value) or (key == "variables" and "pin" in value)

    return not any(says_something(key, value) for key, value in case.expect.items())


def _record_printing(board: Board) -> list[Printed]:
    machine, printed = board.machine, []

    def record(wire: int, data: bytes) -> None:
        printed.append(Printed(wire, data, machine.cpu.slot, machine.cpu.pc))
        if len(machine.serial.sent[wire]) > OUTPUT_CAP:
            board.interrupt()

    machine.serial.listeners.append(record)
    return printed
