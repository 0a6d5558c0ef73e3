"""Where native code keeps things, in the memory that it shares with Python."""

from array import array
from collections.abc import Iterable
from typing import Literal, NamedTuple

Kind = Literal["B", "H", "i", "q"]  # as in the `array` module

_ACCESSES = {
    "B": ("i64.load8_u", "i64.store8"),
    "H": ("i64.load16_u", "i64.store16"),
    "i": ("i64.load32_s", "i64.store32"),
    "q": ("i64.load", "i64.store"),
}
_MOST_CELLS = 1024


class Array(NamedTuple):
    offset: int  # in bytes
    kind: Kind
    length: int

    @property
    def item_bytes(self) -> int:
        return array(self.kind).itemsize

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + self.length * self.item_bytes)

    def load(self, index: int | str) -> str:
        return f"({_ACCESSES[self.kind][0]} {self._address(index)})"

    def store(self, index: int | str, value: str) -> str:
        return f"({_ACCESSES[self.kind][1]} {self._address(index)} {value})"

    def _address(self, index: int | str) -> str:
        if isinstance(index, int):
            return f"offset={self.offset + index * self.item_bytes} (i32.const 0)"
        return (
            f"offset={self.offset} (i32.mul (i32.wrap_i64 {index}) (i32.const {self.item_bytes}))"
        )


class MemoryLayout:
    """Arrays by name, and a cell of 64 bits for each variable that outlasts a call."""

    def __init__(self) -> None:
        self.size = 0
        self.arrays: dict[str, Array] = {}
        self.cells: dict[str, int] = {}  # places in the array "cells"
        self.contents: dict[str, array[int]] = {}  # of the arrays that never change
        self.add("cells", "q", _MOST_CELLS)

    def add(self, name: str, kind: Kind, length: int) -> Array:
        added = self.arrays[name] = Array(self.size, kind, length)
        self.size = (added.span.stop + 63) // 64 * 64
        return added

    def add_cells(self, *names: str) -> None:
        for name in names:
            self.cells.setdefault(name, len(self.cells))

    def table(self, name: str, values: Iterable[int]) -> Array:
        if name not in self.arrays:
            self.contents[name] = array("H", values)
            self.add(name, "H", len(self.contents[name]))
        return self.arrays[name]
