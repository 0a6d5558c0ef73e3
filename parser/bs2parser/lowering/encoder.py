"""Instructions to bits, as the instruction table lays them out."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from bs2vm.image.instructions import (
    ADDRESS_BITS,
    CODE_BITS,
    CONSTANT_CODE,
    INSTRUCTIONS,
    NUMBER_BITS,
    SLOT_BYTES,
    VARIABLE_CODE,
    VARIABLE_SIZES,
    Access,
    Field,
    Item,
    Run,
)
from bs2vm.image.operators import Operator


class Target:
    """A place in the code, which jumps may name before it is known."""

    address: int | None = None


Operand: TypeAlias = Item | Target
Input: TypeAlias = tuple[Run | None, Run | None]  # what to receive, and where to write it


@lru_cache(maxsize=1024, typed=True)
def item_bits(item: Item) -> str:
    if isinstance(item, Operator):
        return _bits(item.code, CODE_BITS)
    if isinstance(item, Access):
        code = VARIABLE_CODE | item.write << 3 | item.indexed << 2 | VARIABLE_SIZES.index(item.size)
        return _bits(code, CODE_BITS) + _bits(item.bit // item.size, NUMBER_BITS[item.size])
    top = max(item.bit_length() - 1, 0)
    rest = "1" if item == 0 else "0" if item == 1 << top else f"{item:b}"
    return _bits(CONSTANT_CODE + top, CODE_BITS) + rest


def run_bits(run: Run) -> str:
    return "1".join(map(item_bits, run))


class Encoder:
    def __init__(self, model: str, gosubs: int) -> None:
        self._model = model
        self._pieces: list[str | Target] = []
        self.size = 0  # in bits
        # The header: where the code starts, then where each GOSUB returns.
        self.returns = [Target() for _ in range(gosubs + 1)]
        for target in self.returns:
            self._address(target)
        self.place(self.returns[0])
        self._fields: dict[Field, Callable[[Any], None]] = {
            Field.ADDRESS: self._address,
            Field.ADDRESSES: lambda targets: self._list(targets, self._address),
            Field.GOSUB_NUMBER: lambda number: self._put(_bits(number, 8)),
            Field.COMPARISON: lambda operator: self._put(_bits(operator.code & 7, 3)),
            Field.RUN: self._run,
            Field.RUNS: lambda runs: self._list(runs, self._run),
            Field.WRITE: self._run,
            Field.INPUTS: lambda inputs: self._list(inputs, self._input),
            Field.SHIFT_INPUTS: lambda inputs: self._list(inputs, self._runs),
        }

    def place(self, target: Target) -> None:
        target.address = self.size

    def emit(self, name: str, operands: Iterable[Operand], tail: Iterable[Any]) -> None:
        """The tail has a value for each of the instruction's fields but RESUME."""
        spec = INSTRUCTIONS[name]
        for operand in operands:
            if isinstance(operand, Target):  # a constant: a 1, then the address
                self._put("1" + _bits(CONSTANT_CODE + ADDRESS_BITS, CODE_BITS) + "1")
                self._address(operand)
            else:
                self._put("1" + item_bits(operand))
        self._put("0" + _bits(spec.opcodes[self._model], CODE_BITS))
        values = iter(tail)
        for field in spec.tail:
            if field is Field.RESUME:
                self._put(_address_bits(self.size + ADDRESS_BITS))
            else:
                self._fields[field](next(values))

    def image(self, data: bytes) -> bytes:
        """The slot: the data from the bottom up, and the code from the top down."""
        bits = "".join(
            piece if isinstance(piece, str) else _address_bits(piece.address or 0)
            for piece in self._pieces
        )
        code = int(bits.ljust(SLOT_BYTES * 8, "0"), 2)
        return (code | int.from_bytes(data, "little")).to_bytes(SLOT_BYTES, "little")

    def _put(self, bits: str) -> None:
        self._pieces.append(bits)
        self.size += len(bits)

    def _address(self, target: Target) -> None:
        self._pieces.append(target)
        self.size += ADDRESS_BITS

    def _run(self, run: Run | str) -> None:
        """A string is a run that is already in bits."""
        self._put((run if isinstance(run, str) else run_bits(run)) + "0")

    def _runs(self, runs: Iterable[Run | None]) -> None:
        for run in runs:
            if run:
                self._run(run)

    def _input(self, entry: Input) -> None:
        self._put("1" if entry[0] else "0")
        self._runs(entry)

    def _list(self, entries: Sequence[Any], put_entry: Callable[[Any], None]) -> None:
        for index, entry in enumerate(entries):
            if index:
                self._put("1")
            put_entry(entry)
        self._put("0")


@lru_cache(maxsize=1024)
def _bits(value: int, width: int) -> str:
    return f"{value:0{width}b}"


def _address_bits(address: int) -> str:
    return _bits(address % 8, 3) + _bits(address // 8, ADDRESS_BITS - 3)
