"""The inputs of many trials as columns: what `Space.inputs` gives, for a batch at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bs2.sweeps.columns import Column
from bs2.sweeps.routines import Space
from bs2vm.batch import ROWS

_LONGEST_CYCLE = 1 << 18  # trials; a shorter one is worked out once, and then only sliced


class _Digit:
    """One input, or one element of an array. It keeps each of its values for `stride` trials."""

    def __init__(self, values: Sequence[int], stride: int) -> None:
        self._values, self._stride, self._period = values, stride, stride * len(values)
        self._table = None if isinstance(values, range) else np.array(values, np.int64)
        self._bound = max(map(abs, (values[0], values[-1]) if self._table is None else values))
        self._cycle: Any = None

    def column(self, numbers: Any) -> Column:
        if not isinstance(numbers, range):
            values = self._at(numbers // self._stride)
        elif self._period > _LONGEST_CYCLE:
            values = self._over(numbers.start, numbers.stop)
        else:
            if self._cycle is None:
                self._cycle = self._over(0, self._period + ROWS)
            values = self._cycle[numbers.start % self._period :][: len(numbers)]
        return Column(values, self._bound)

    def _over(self, start: int, stop: int) -> Any:
        turns = np.arange(start // self._stride, (stop - 1) // self._stride + 1, dtype=np.int64)
        if self._stride == 1:
            return self._at(turns)
        ends = np.minimum((turns + 1) * self._stride, stop)
        return self._at(turns).repeat(ends - np.maximum(turns * self._stride, start))

    def _at(self, turns: Any) -> Any:
        values = self._values
        places = (turns % len(values)).astype(np.int64, copy=False)
        if self._table is not None:
            return self._table[places]
        return values[0] + places * (values[1] - values[0] if len(values) > 1 else 0)


class Grid:
    def __init__(self, space: Space) -> None:
        self._kind = np.int64 if space.size < 1 << 63 else object
        self._digits: dict[str, list[_Digit]] = {name: [] for name in space.ranges}
        stride = space.size
        for name, values in space.ranges.items():
            for _ in range(space.lengths[name]):
                stride //= len(values)
                self._digits[name].append(_Digit(values, stride))

    def columns(self, numbers: Sequence[int]) -> dict[str, Any]:
        """By name: a column, or for an array a list of them."""
        chosen = numbers if isinstance(numbers, range) else np.array(numbers, self._kind)
        found = {name: [each.column(chosen) for each in it] for name, it in self._digits.items()}
        return {name: it if len(it) > 1 else it[0] for name, it in found.items()}
