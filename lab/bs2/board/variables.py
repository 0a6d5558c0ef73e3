"""RAM by name, for people and feeds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, cast

from bs2.board.slot import Slot
from bs2.errors import InputError, UnknownName
from bs2parser.errors import CompileError
from bs2vm.errors import Stop
from bs2vm.image.instructions import IO_BITS, RAM_BITS, Access, Run
from bs2vm.machine import Machine
from bs2vm.memory import Memory, locate
from bs2vm.native.feeds import FeedSource
from bs2vm.samples import Samples

LEAST, MOST = -0x8000, 0xFFFF  # a 16-bit integer, signed or not
_DRY = object()  # not None, which is a mistake among the samples


def sixteen_bits(value: Any) -> int:
    try:
        if int(value) == value and LEAST <= value <= MOST:
            return int(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{value!r} is not a number") from None
    raise InputError(f"{value!r} is not a whole number from {LEAST} to {MOST}")


def expression(slot: Slot, text: str) -> Run:
    try:
        return slot.expression(text)
    except CompileError as error:
        hint = f" ({error.hint})" if error.hint else ""
        kind = UnknownName if error.name else InputError
        raise kind(f"{text}: {error.message}{hint}") from None


def read(memory: Memory, slot: Slot, text: str) -> int | list[int]:
    """An expression's value, or all of an array."""
    variable = slot.variables.get(text.strip().upper())
    if variable is None:
        return memory.evaluate(expression(slot, text))
    if variable.length == 1:
        return memory.read(variable.bit, variable.size)
    bits = range(variable.bit, variable.end, variable.size)
    return [memory.read(bit % RAM_BITS, variable.size) for bit in bits]


def elements(slot: Slot, text: str) -> list[Run]:
    """An expression for each number that `read` gives."""
    variable = slot.variables.get(text.strip().upper())
    if variable is None:
        return [expression(slot, text)]
    bits = range(variable.bit, variable.end, variable.size)
    return [(Access(bit % RAM_BITS, variable.size),) for bit in bits]


class Destination:
    """A variable, array or element that can be stored to."""

    def __init__(self, machine: Machine, slot: Slot, text: str) -> None:
        *index, access = expression(slot, text)
        if not isinstance(access, Access):
            raise InputError(f"{text} is not a variable, so it cannot be set")
        self.name, self.access, self._index = text, access, tuple(index)
        self._machine = machine
        # A list may run to the end of the variable that holds its first element.
        owner = slot.owner(access.bit)
        self._end = owner.end if owner else RAM_BITS

    def store(self, value: int | Iterable[int]) -> None:
        machine, size = self._machine, self.access.size
        values = [
            sixteen_bits(each) for each in (value if isinstance(value, Iterable) else [value])
        ]
        bit = self.bits(1).start
        room = max(1, (self._end - bit) // size)
        if len(values) > room:
            raise InputError(f"{self.name} holds {room} of the {len(values)} values given")
        for offset, each in enumerate(values):
            if not -(1 << size - 1) <= each < 1 << size:
                machine.cpu.warn(f"{self.name} was given a value that its {size} bits cannot hold")
            machine.memory.write(bit + offset * size, size, each)

    def bits(self, count: int) -> range:
        """Those that so many values would be stored in now."""
        index = self._machine.memory.evaluate(self._index) if self._index else 0
        first = locate(self.access, index)
        return range(first, first + count * self.access.size)

    def places(self, count: int) -> list[tuple[int, int]]:
        """The bit and size of so many values, or none unless storing them only sets fixed RAM."""
        if not all(isinstance(item, int) for item in self._index):
            return []
        size, first = self.access.size, locate(self.access, sum(cast(tuple[int, ...], self._index)))
        fits = first >= IO_BITS and count <= max(1, (self._end - first) // size)
        return [(first + number * size, size) for number in range(count)] if fits else []

    def storer(self) -> Callable[[Any], None]:
        """`store`, with a short cut for the usual sample."""
        bit, size = self.access.bit, self.access.size
        if self._index or bit < IO_BITS:
            return self.store
        ram, word, shift, top = self._machine.memory.ram, bit >> 4, bit & 15, (1 << size) - 1
        others = ~(top << shift)

        def store(value: Any) -> None:
            if type(value) is int and 0 <= value <= top:
                ram[word] = ram[word] & others | value << shift
            else:
                self.store(value)

        vars(store)["place"] = (bit, size)  # for `Feed.plain_sources`
        return store


class Feed:
    """Stands in for a subroutine: each call stores the next sample of each of its sources."""

    def __init__(self) -> None:
        self.sources: dict[str, tuple[Callable[[Any], None], Samples]] = {}
        self.range: Sequence[int] = ()  # what the routine is good for, until a sample leaves it
        self.stray: tuple[int, Sequence[int]] | None = None  # that sample, and the range

    def refill(self, values: int | Iterable[int]) -> None:
        if not isinstance(values, Iterable):
            values = [values]
        self.sources = {
            name: (store, Samples(values, checked=False))
            for name, (store, _) in self.sources.items()
        }

    @staticmethod
    def behind(hook: object) -> Feed | None:
        """The feed whose `supply` a hook is. A bound method is quicker to call than an object."""
        owner = getattr(hook, "__self__", None)
        return owner if isinstance(owner, Feed) else None

    def plain_sources(self) -> list[FeedSource]:
        """For native code, which can stand in for `supply` if each store has a fixed place."""
        pairs = [(getattr(store, "place", None), it) for store, it in self.sources.values()]
        sources = [FeedSource(at[0], at[1], samples, self.range) for at, samples in pairs if at]
        return sources if len(sources) == len(pairs) else []

    def supply(self) -> None:
        for store, samples in self.sources.values():
            value = next(samples.values, _DRY)
            if value is _DRY:
                raise Stop("feed")
            store(value)
            if self.range and value not in self.range:
                self.stray, self.range = (cast(int, value), self.range), ()
