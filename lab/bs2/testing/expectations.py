"""Compares what a case did with what it expects. Each check yields its complaints."""

import difflib
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from bs2.board.board import Board
from bs2.board.report import RunReport
from bs2.board.variables import LEAST
from bs2.checks.hazards.instruction_checks import KINDS
from bs2.errors import InputError, located, suggestion
from bs2.literals import latin1, seconds
from bs2.render.plain_text import PlainText, last_number, plain_text
from bs2.render.summary import STOPS, pulses_of, stop_line
from bs2.rigs.setup import listed, number, typed
from bs2.testing.part_expectations import part_complaints
from bs2.text import duration, harmless
from bs2vm.activity import Activity
from bs2vm.clock import SECOND
from bs2vm.pins import PORT, wire_number

TIME_TOLERANCE = 0.01  # for a single time, as a share of it; a range says exactly what is allowed
LAST_PRINTED = "DEBUG"  # In `expect.between` it means the last number printed. No variable has it.
_DIFF_LINES = 30


class Printed(NamedTuple):
    """The bytes of one instruction."""

    wire: int
    data: bytes
    slot: int
    address: int


class Observed(NamedTuple):
    board: Board
    result: RunReport
    printed: list[Printed]


def output_lines(data: bytes) -> list[str]:
    """Plain text, with no spaces at the ends of lines."""
    text = plain_text(data)
    return [line.rstrip() for line in text.removesuffix("\n").split("\n")] if text else []


def complaints(expect: dict[str, Any], seen: Observed) -> Iterator[str]:
    for key, value in expect.items():
        with located(f"expect.{key}"):
            yield from _CHECKS[key](value, seen)


def _output(value: object, seen: Observed, wire: int = PORT) -> Iterator[str]:
    expected, actual = latin1(typed(value, str)), seen.result.outputs.get(wire, b"")
    if expected != actual:
        wrong = _agreement(expected, actual)
        sides = [
            [repr(line)[2:-1] for line in data.splitlines(True)] for data in (expected, actual)
        ]
        yield f"output differs at byte {wrong}\n" + _diff(*sides)
        yield _blame(seen, wire, wrong, len)


def _lines(value: object, seen: Observed) -> Iterator[str]:
    expected = [line.rstrip() for line in listed(value, str)]
    actual = output_lines(seen.result.output)
    if expected != actual:
        row = _agreement(expected, actual)
        column = _agreement(*("".join(side[row : row + 1]) for side in (expected, actual)))
        before = plain_text(seen.result.output).split("\n")[:row]
        yield f"output differs at line {row + 1}\n" + _diff(expected, actual)
        text = PlainText()
        wrong = sum(len(line) + 1 for line in before) + column
        yield _blame(seen, PORT, wrong, lambda data: len(text.render(data)))


def _agreement(first: Sequence[object], second: Sequence[object]) -> int:
    """The length of their common beginning."""
    differences = (at for at, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differences, min(len(first), len(second)))


def _diff(expected: list[str], actual: list[str]) -> str:
    # Only the neighbourhood of the first difference, since comparing is slow on long texts.
    start = max(0, _agreement(expected, actual) - 2)
    old, new = (side[start : start + 4 * _DIFF_LINES] for side in (expected, actual))
    lines = difflib.unified_diff(old, new, "expected", "actual", n=2, lineterm="")
    shown = [harmless(line)[:400] for line in lines if not line.startswith("@@")]
    return "\n".join(shown[:_DIFF_LINES] + (["..."] if len(shown) > _DIFF_LINES else []))


def _blame(seen: Observed, wire: int, wrong: int, length: Callable[[bytes], int]) -> str:
    lead, culprit = "nothing was printed", None
    for culprit in (each for each in seen.printed if each.wire == wire):
        wrong -= length(culprit.data)
        lead = "the output ends early, after"
        if wrong < 0:
            lead = "the first wrong byte was printed by"
            break
    if culprit is None:
        return lead
    slot = seen.board.project.slot(culprit.slot)
    source = harmless(slot.text(slot.line_at(culprit.address)).strip())
    return f"{lead} {slot.place(culprit.address)}\n    {source}".rstrip()


def _pattern(value: object, seen: Observed) -> Iterator[str]:
    text = plain_text(seen.result.output)
    for pattern in listed(value, str):
        try:
            found = re.search(pattern, text, re.MULTILINE)
        except re.error as error:
            raise InputError(f"{pattern!r} is no regular expression: {error}") from None
        if not found:
            yield f"output does not match {pattern!r}; it is\n{text[:2000].rstrip()}"


def _variables(value: object, seen: Observed) -> Iterator[str]:
    for name, wanted in flattened(typed(value, dict)).items():
        actual = seen.board.read(name)
        words = [each & 0xFFFF if LEAST <= each < 0 else each for each in listed(wanted, int)]
        if words != listed(actual, int):
            yield f"{name} is {actual}, not {wanted}"


def _between(value: object, seen: Observed) -> Iterator[str]:
    for name, ends in flattened(typed(value, dict)).items():
        if not isinstance(ends, list) or len(ends) != 2:
            raise InputError(f"the bounds of {name} are [LEAST, MOST]")
        least, most = map(number, ends)
        is_printed = name.upper() == LAST_PRINTED
        actual = (
            last_number(plain_text(seen.result.output)) if is_printed else seen.board.read(name)
        )
        each_one: list[Any] = actual if isinstance(actual, list) else [actual]
        if isinstance(actual, str) or not all(least <= each <= most for each in each_one):
            what = "the last number printed" if is_printed else name
            yield f"{what} is not between {ends[0]} and {ends[1]}: {actual}"


def flattened(table: dict[str, Any]) -> dict[str, Any]:
    """TOML reads `sum.BIT15 = 1` as a table within a table."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        inner = flattened(value) if isinstance(value, dict) else {"": value}
        flat |= {f"{name}.{key}".rstrip("."): each for key, each in inner.items()}
    return flat


def pin_facts(seen: Observed, wire: int) -> dict[str, Any]:
    pins = seen.board.machine.pins
    activity = pins.activity.get(wire, Activity())
    pulses = pulses_of(activity, seen.board.clock.now)[1]
    return {
        "level": pins.level(wire),
        "pulses": pulses.count,
        "tones": activity.tones.count,
        "width": (pulses.least / SECOND, pulses.most / SECOND),
        "output": seen.result.outputs.get(wire, b"").decode("latin-1"),
    }


def _pins(value: dict[str, dict[str, Any]], seen: Observed) -> Iterator[str]:
    for pin, wanted in value.items():
        wire = wire_number(pin, port=True)
        facts = pin_facts(seen, wire)
        for key, expected in wanted.items():
            if key == "output":
                yield from _output(expected, seen, wire)
            elif key == "width" and not facts["pulses"]:
                yield f"{pin} has no pulses, so none has the width {expected}"
            elif key == "width":
                for width in dict.fromkeys(facts[key]):
                    yield from _within(f"a pulse on {pin}", width, expected)
            elif facts[key] != typed(expected, int):
                yield f"{pin} has {key} = {facts[key]}, not {expected}"


def _within(what: str, actual: float, expected: object) -> Iterator[str]:
    if isinstance(expected, list):
        if len(expected) != 2:
            raise InputError("a range of times is [LEAST, MOST]")
        (least, most), wanted = map(seconds, expected), " to ".join(map(str, expected))
    else:
        least, most = (seconds(expected) * (1 + side * TIME_TOLERANCE) for side in (-1, 1))
        wanted = str(expected)
    if not round(least, 9) <= round(actual, 9) <= round(most, 9):
        yield f"{what} took {duration(actual)}, not {wanted}"


def _stop(value: object, seen: Observed) -> Iterator[str]:
    if (stop := typed(value, str)) not in STOPS:
        raise InputError(f"there is no stop {stop!r}{suggestion(stop, STOPS)}")
    if stop != seen.result.stop:
        yield f"expected the stop {stop}, but got {stop_line(seen.board, seen.result.stop)}"


def _hazards(value: object, seen: Observed) -> Iterator[str]:
    for kind in (kinds := listed(value, str)):
        if kind not in KINDS:
            raise InputError(f"there is no hazard {kind!r}{suggestion(kind, KINDS)}")
        if kind not in (hazard.kind for hazard in seen.result.hazards):
            yield f"expected a hazard of kind {kind}, and there was none"
    yield from (str(hazard) for hazard in seen.result.hazards if hazard.kind not in kinds)


_CHECKS: dict[str, Callable[[Any, Observed], Iterator[str]]] = {
    "output": _output,
    "lines": _lines,
    "pattern": _pattern,
    "variables": _variables,
    "between": _between,
    "pins": _pins,
    "parts": lambda value, seen: part_complaints(value, seen.board),
    "time": lambda value, seen: _within("the run", seen.result.seconds, value),
    "stop": _stop,
    "hazards": _hazards,
    "error": lambda value, _: iter([f"expected compile error {value}, but it compiles"]),
}
