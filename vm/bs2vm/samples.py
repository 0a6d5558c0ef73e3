"""A stream of readings that a snapshot can rewind."""

from collections.abc import Iterable, Iterator
from itertools import repeat, tee
from typing import TypeAlias

Source: TypeAlias = float | Iterable[float]  # a single number never changes


class Samples:
    def __init__(self, source: Source) -> None:
        if isinstance(source, str):
            raise TypeError(f"a source holds numbers: for {source!r}, use bs2.source({source!r})")
        self.values: Iterator[float] = (
            iter(source) if isinstance(source, Iterable) else repeat(source)
        )

    def __deepcopy__(self, memo: object) -> "Samples":
        # A tee remembers only what lies between its slowest and its fastest copy.
        self.values, twin = tee(self.values)
        return Samples(twin)
