"""RAM that holds symbols. A value stays whole until something reads or writes a part of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

from bs2.proofs import terms
from bs2.proofs.terms import Value
from bs2vm.image.instructions import RAM_BITS

Cell = tuple[int, int]  # its first bit, and its size


class SymbolicRam:
    def __init__(self, cells: Mapping[Cell, Value]) -> None:
        """The cells cover RAM, and do not overlap."""
        self.cells = dict(cells)

    @classmethod
    def of(cls, words: Sequence[Value]) -> SymbolicRam:
        return cls({(16 * number, 16): word for number, word in enumerate(words)})

    def copy(self) -> SymbolicRam:
        return SymbolicRam(self.cells)

    def _overlapping(self, bit: int, size: int) -> list[Cell]:
        return [cell for cell in self.cells if cell[0] < bit + size and bit < sum(cell)]

    def read(self, bit: int, size: int) -> Value:
        if (bit, size) in self.cells:
            return self.cells[bit, size]
        total: Value = 0
        for cell in self._overlapping(bit, size):
            first, end = max(bit, cell[0]), min(bit + size, sum(cell))
            piece = terms.field(self.cells[cell], first - cell[0], end - first)
            total = terms.add(total, piece, 1 << first - bit)
        return total

    def write(self, bit: int, size: int, value: Value) -> None:
        for first, length in [] if (bit, size) in self.cells else self._overlapping(bit, size):
            old = self.cells.pop((first, length))
            for start, end in ((first, bit), (bit + size, first + length)):
                if start < end:
                    self.cells[start, end - start] = terms.field(old, start - first, end - start)
        self.cells[bit, size] = terms.field(value, 0, size)

    def merged(self, truth: Value, other: SymbolicRam) -> SymbolicRam:
        """This where the truth value holds, and otherwise the other."""
        cells = list(self.cells)
        if self.cells.keys() != other.cells.keys():
            cells = cells_between({first for first, _ in (*cells, *other.cells)})
        return SymbolicRam(
            {it: terms.choose(truth, self.read(*it), other.read(*it)) for it in cells}
        )


def cells_between(starts: set[int]) -> list[Cell]:
    edges = sorted({*starts, *range(0, RAM_BITS + 1, 16)})
    return [(first, end - first) for first, end in pairwise(edges)]
