"""Recognises a keypad by its scan: one row at a time is driven, and the columns are read."""

from collections import defaultdict

from bs2.checks.advice.execution import DIRS, OUTS, Execution
from bs2.wire.survey import PINS, PinSurvey, listed

_FEWEST_ROWS = 3


def scanned(survey: PinSurvey) -> None:
    scans = defaultdict[tuple[tuple[int, ...], int, int], set[int]](set)
    for each in survey.seen:
        for columns in (wires for wires in each.pins_read() if len(wires) == 4):
            for first in (pin for pin in PINS[::4] if pin not in columns):
                if row := _odd_one_out(each, range(first, first + 4)):
                    scans[tuple(columns), first, row[1]].add(row[0])
    for (read, _, level), driven in scans.items():
        if len(rows := sorted(driven)) >= _FEWEST_ROWS:
            reason = f"{listed(rows)} are driven in turn, while {listed(read)} are read"
            survey.add("keypad", reason, [*rows, *read], rows=rows, columns=[*read], pull=level ^ 1)


def _odd_one_out(moment: Execution, pins: range) -> tuple[int, int] | None:
    """The one pin that is driven, or is at another level than the rest; and its level."""
    levels = {pin: moment.bit(OUTS, pin) or 0 for pin in pins if moment.bit(DIRS, pin)}
    lone = [it for it in levels.items() if [*levels.values()].count(it[1]) == 1]
    return lone[0] if len(lone) == 1 else None
