"""Turns a cell into a sample: reads its number, then scales, offsets and rounds it."""

import math
import re
from decimal import ROUND_HALF_UP, Decimal

from bs2.board.variables import LEAST, MOST
from bs2.errors import InputError
from bs2.feeds.tables.cells import AMBIGUOUS, CellKind, kind, plain_number, shown, tidy, ungrouped
from bs2.feeds.tables.selection import Selection

_MOST_PLACES = 4  # of a fraction, that 16 bits can keep
_SIMPLE = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,2})?")  # most cells, and none that is in doubt


class NoNumber(Exception):
    """The cell is blank or holds something else, which the option `skip` passes over."""


class Converter:
    def __init__(self, selection: Selection, whole: bool, marks: set[str], delimiter: str) -> None:
        """`marks` are the decimal marks that other cells of the column have."""
        self._selection, self._whole = selection, whole
        self._adjusts = selection.scale != 1 or selection.offset != 0
        # A point is a decimal one where fractions are expected, unless the table looks European.
        expected = selection.round or not -1 <= selection.scale <= 1
        if not marks and (not whole or (expected and delimiter != ";")):
            marks = {"."}
        self._decimal_marks = (
            ".," if selection.decimal else ("".join(marks) if len(marks) == 1 else "")
        )

    def number(self, cell: str, row: int) -> Decimal | int:
        if _SIMPLE.fullmatch(cell):
            return Decimal(cell) if "." in cell else int(cell)
        text = tidy(cell)
        doubt = None if self._selection.thousands else AMBIGUOUS.fullmatch(text)
        if doubt and doubt[1] not in self._decimal_marks:
            raise self._selection.error(row, self._ambiguity(text, doubt[1]))
        try:
            return plain_number(text if doubt else ungrouped(text))
        except InputError:
            pass
        if text.startswith("=") and kind(text) is CellKind.VALUE:
            fix = "open the file in a spreadsheet, and save it"
            raise self._selection.error(row, f"the formula {shown(text)} has no value: {fix}")
        if debit := re.fullmatch(r"\(([\d.,]{1,20})\)|([\d.,]{1,20})-", text):
            # Skipping these would quietly drop every negative sample.
            fix = f"if it is negative, write -{debit[1] or debit[2]}"
            raise self._selection.error(row, f"{text!r} is not a number: {fix}")
        what = "is a date or a time" if kind(text) is CellKind.TIME else "is not a number"
        raise NoNumber(f"{shown(text)} {what}" if text else "the value is missing")

    def sample(self, number: Decimal | int, row: int) -> float:
        selection = self._selection
        value = number * selection.scale + selection.offset if self._adjusts else number
        if isinstance(value, Decimal):
            if selection.round:
                value = value.to_integral_value(ROUND_HALF_UP)  # as spreadsheets round
            if not self._whole and math.isfinite(value):
                return float(value)
        elif not self._whole:
            return value
        if LEAST <= value <= MOST and int(value) == value:
            return int(value)
        said = _written(number) + (f" gives {_written(value)}, which" if self._adjusts else "")
        problem = f"{said} is not a whole number from {LEAST} to {MOST}"
        raise selection.error(row, problem + self._fix(Decimal(value)))

    def _ambiguity(self, text: str, mark: str) -> str:
        thousands = self._selection.rewritten("thousands")
        if mark == " ":
            return f"{text!r} could be thousands or two numbers: for thousands, use {thousands}"
        fraction = self._selection.rewritten("decimal", *(["round"] if self._whole else []))
        return (
            f"{text!r} could be thousands or a fraction: "
            f"for thousands, use {thousands} or, for a fraction, use {fraction}"
        )

    def _fix(self, value: Decimal) -> str:
        if not LEAST <= value <= MOST:
            fits = (n for n in range(-1, -7, -1) if LEAST <= value.scaleb(n) <= MOST)
            power = next(fits, None)
            return f"; to scale it down, use {self._rescaled(power)}" if power else ""
        fix = f"; to round, use {self._selection.rewritten('round')}"
        places = min(_MOST_PLACES, -int(value.normalize().as_tuple().exponent))
        power = next((n for n in range(places, 0, -1) if LEAST <= value.scaleb(n) <= MOST), None)
        return fix + (f" or, to keep decimals, use {self._rescaled(power)}" if power else "")

    def _rescaled(self, power: int) -> str:
        selection = self._selection
        amounts = {"scale": selection.scale, "offset": selection.offset}
        options = [f"{k}={Decimal(v).scaleb(power).normalize():f}" for k, v in amounts.items() if v]
        return selection.rewritten(*options, "round")


def _written(value: Decimal | int) -> str:
    exact = Decimal(value).normalize()
    return f"{exact:f}" if abs(exact.adjusted()) < 20 else str(exact)
