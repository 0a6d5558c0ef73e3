"""The results of `bs2 test` as plain data, and as JUnit XML, CSV and JSON."""

import csv
import io
import json
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from bs2.files import RESULTS_HEADING
from bs2.testing.runner import Outcome, robot_stories
from bs2.text import harmless
from bs2vm.parts.declaration import describe


class CaseResult(NamedTuple):
    """Unlike an Outcome, it can be sent from one process to another."""

    target: str
    case: str
    problems: list[str]
    warnings: list[str]
    is_compile_error: bool
    stop: str | None  # None if no run was judged
    seconds: float | None
    robot: str  # what it did
    parts: list[dict[str, Any]]

    @classmethod
    def of(cls, target: str, outcome: Outcome) -> "CaseResult":
        said = (target, outcome.case.name, outcome.problems, outcome.warnings)
        if not outcome.seen:
            return cls(*said, outcome.is_compile_error, None, None, "", [])
        board, stop = outcome.seen.board, outcome.seen.result.stop
        story, parts = " ".join(robot_stories(board)), [*map(describe, board.parts)]
        return cls(*said, False, stop, round(board.seconds, 6), story, parts)


def json_report(results: list[CaseResult]) -> str:
    keys = ("target", "case", "problems", "warnings", "stop", "seconds", "robot", "parts")
    return json.dumps(
        [{"passed": not it.problems} | {key: getattr(it, key) for key in keys} for it in results]
    )


def csv_report(results: list[CaseResult]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for it in results:
        verdict, problems = "fail" if it.problems else "pass", "; ".join(it.problems)
        cells = [it.target, it.case, verdict, it.seconds, problems, it.robot]
        writer.writerow(map(_as_cell, cells))
    return RESULTS_HEADING + text.getvalue().encode("utf-8", "replace")


def _as_cell(value: object) -> str:
    """Students choose their files' names, and a spreadsheet runs what looks like a formula."""
    text = harmless(" ".join(str("" if value is None else value).split()))
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def junit_report(results: list[CaseResult]) -> bytes:
    from xml.etree import ElementTree

    def counts(some: list[CaseResult]) -> dict[str, str]:
        failures = sum(bool(each.problems) for each in some)
        return {"tests": str(len(some)), "failures": str(failures), "errors": "0"}

    root = ElementTree.Element("testsuites", counts(results))
    for target, group in groupby(results, attrgetter("target")):
        name, cases = harmless(target), [*group]
        suite = ElementTree.SubElement(root, "testsuite", counts(cases), name=name)
        for each in cases:
            case = ElementTree.SubElement(
                suite, "testcase", classname=name, name=harmless(each.case)
            )
            if each.problems:
                text = harmless("\n".join(each.problems))
                ElementTree.SubElement(case, "failure", message=text.split("\n")[0]).text = text
    ElementTree.indent(root)
    report: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return report
