"""Guesses, from runs, where in RAM a filter keeps its level, and on what scale."""

import math
import statistics
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from bs2.board.slot import Slot
from bs2.proofs.exact import Exact
from bs2.proofs.filter_runs import Moment, Recurrence
from bs2.proofs.ram import Cell, SymbolicRam

_CLEARLY_BETTER = 0.9  # as a share of the spread of errors


class Share(NamedTuple):
    """What one cell of RAM adds to the level."""

    cell: Cell
    is_signed: bool
    weight: Fraction = Fraction(1)

    def number(self, ram: int | SymbolicRam) -> Any:
        first, size = self.cell
        bits: Any = (
            cell_of(ram, self.cell) if isinstance(ram, int) else Exact(ram.read(first, size))
        )
        return bits - (bits >> size - 1 << size) if self.is_signed else bits

    def text(self, slot: Slot) -> str:
        (first, size), (top, bottom) = self.cell, self.weight.as_integer_ratio()
        if size in (1, 4, 8, 16) and first % size == 0:
            name = slot.name_of(first, size)
        else:
            name = getattr(slot.owner(first), "name", f"RAM from bit {first}")
        return name + (f" * {top}" if top != 1 else "") + (f" / {bottom}" if bottom != 1 else "")


def cell_of(ram: int, cell: Cell) -> int:
    return ram >> cell[0] & (1 << cell[1]) - 1


def level_of(shares: Iterable[Share], ram: int | SymbolicRam) -> Any:
    return sum(share.number(ram) * share.weight for share in shares)


def guess_shares(
    runs: Sequence[Sequence[Moment]], cells: Sequence[Cell], exact: Recurrence
) -> list[Share]:
    """A level follows the exact recurrence closely. Cells are added while they bring it closer."""
    steps = [pair for run in runs for pair in pairwise(run)]
    decay, gain = float(exact.decay), float(exact.gain)
    unexplained = [gain * after.x for _, after in steps]
    columns = {
        share: [
            share.number(after.ram) - decay * share.number(before.ram) for before, after in steps
        ]
        for share in (Share(cell, is_signed) for cell in cells for is_signed in (False, True))
    }
    shares: list[Share] = []
    while True:
        best, least = None, _spread(unexplained)
        for share, column in columns.items():
            if _spread(column) and all(share.cell != each.cell for each in shares):
                for weight in _round_numbers(statistics.linear_regression(column, unexplained)[0]):
                    rest = [a - float(weight) * b for a, b in zip(unexplained, column, strict=True)]
                    if _spread(rest) < least * _CLEARLY_BETTER:
                        best, least = (share._replace(weight=weight), rest), _spread(rest)
        if best is None:
            return shares
        shares.append(best[0])
        unexplained = best[1]


def _spread(values: Sequence[float]) -> float:
    return math.dist(values, [statistics.fmean(values)] * len(values))


def _round_numbers(weight: float) -> list[Fraction]:
    """Those near a weight that a programmer might have meant, the likeliest first."""
    if not weight:
        return []
    size = abs(weight)
    powers = [Fraction(base) ** round(math.log(size, base)) for base in (2, 10)]
    whole = Fraction(round(size)) if size >= 1 else Fraction(1, round(1 / size))
    found = [*powers, whole, Fraction(size).limit_denominator(100)]
    return [each if weight > 0 else -each for each in found]
