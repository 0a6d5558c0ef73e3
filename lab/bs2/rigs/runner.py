"""Finds rigs and runs their cases, for `bs2 test` and for pytest."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bs2.analysis.coverage import Coverage, Recorder
from bs2.errors import InputError
from bs2.program import Program
from bs2.rigs.discovery import is_rig
from bs2.rigs.expectations import Observed, Printed, complaints
from bs2.rigs.rig import Case
from bs2.rigs.setup import Setup
from bs2.stamp import Stamp
from bs2.views.advice import compile_report
from bs2.views.summary import stop_line
from bs2parser.errors import CompileError
from bs2vm.errors import RunError

STEP_CAP = 1_000_000  # for a case that names no `steps`
TIMED_STEP_CAP = 50_000_000  # the same, if it names a `time`
OUTPUT_CAP = 10_000_000  # bytes
_SKIPPED_FOLDERS = ("node_modules", "site-packages", "venv")


@dataclass
class Outcome:
    case: Case
    problems: list[str]
    seen: Observed | None = None  # None if there was no run whose results could be recorded
    warnings: list[str] = field(default_factory=list)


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
    _programs: dict[tuple[object, ...], Program] = field(default_factory=dict)

    def run(self, case: Case) -> Outcome:
        try:
            return self._run(case)
        except CompileError as error:
            expected = case.expect.get("error") == error.code
            return Outcome(case, [] if expected else [compile_report(error, case.setup, self.note)])
        except (InputError, RunError) as error:
            return Outcome(case, [str(error)])

    def _run(self, case: Case) -> Outcome:
        setup, expect = case.setup, case.expect
        stamp = setup.build(self._program(setup), hazards=self.hazards or "hazards" in expect)
        recorder = Recorder(stamp) if self.coverage else None
        printed = _record_printing(stamp)
        cap = STEP_CAP if setup.time is None else TIMED_STEP_CAP
        result = stamp.run(cap if setup.steps is None else setup.steps, setup.time)
        if self.coverage and recorder:
            self.coverage.add(recorder)

        seen = Observed(stamp, result, printed)
        if result.stop == "break":
            return Outcome(case, [f"it printed over {OUTPUT_CAP:,} bytes: set steps or time"])
        overran = result.stop == "hang" or (result.stop == "steps" and setup.steps is None)
        if overran and expect.get("stop") != result.stop:
            advice = "" if result.stop == "hang" else "; if it is endless, set steps or time"
            return Outcome(case, [stop_line(stamp, result.stop) + advice])
        problems = list(complaints(expect, seen))
        if expects_nothing(case):
            problems.append("it expects nothing: add expectations, or record them with --update")
        expected = set(map(str, result.hazards)) if "hazards" in expect else set()
        return Outcome(case, problems, seen, [w for w in result.warnings if w not in expected])

    def _program(self, setup: Setup) -> Program:
        key = (setup.program, setup.note, setup.listing, setup.model)
        whole = (*key, tuple(setup.define.values()), tuple(setup.stubs))
        if whole not in self._programs:
            self._programs[whole] = setup.load(self.note)
        return self._programs[whole]


def expects_nothing(case: Case) -> bool:
    """An empty output or list of hazards is an expectation; an empty table or pattern is not."""

    def is_empty(value: object) -> bool:
        return isinstance(value, dict) and all(map(is_empty, value.values()))

    expect = {k: v for k, v in case.expect.items() if k != "pattern" or v not in ("", [])}
    return is_empty(expect)


def _record_printing(stamp: Stamp) -> list[Printed]:
    machine, printed = stamp._machine, []

    def record(wire: int, data: bytes) -> None:
        printed.append(Printed(wire, data, machine.slot, machine.pc))
        if len(machine.serial.sent[wire]) > OUTPUT_CAP:
            stamp.interrupt()

    machine.serial.listeners.append(record)
    return printed
