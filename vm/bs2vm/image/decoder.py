"""Reads instructions out of an image, by the instruction table."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeVar

from bs2vm.errors import RunError
from bs2vm.image.entries import Entry, Store, constant, input_kind, output_kind
from bs2vm.image.instructions import (
    ADDRESS_BITS,
    CODE_BITS,
    CONSTANT_CODE,
    INSTRUCTIONS,
    MAX_GOSUBS,
    MODEL_NAMES,
    NUMBER_BITS,
    VARIABLE_CODE,
    VARIABLE_SIZES,
    Access,
    Field,
    Item,
    Run,
    Spec,
)
from bs2vm.image.operators import OPERATORS

T = TypeVar("T")

_BY_OPCODE = {
    model: {spec.opcodes[model]: spec for spec in INSTRUCTIONS.values() if model in spec.opcodes}
    for model in MODEL_NAMES
}
_BLANK_BITS = 32  # So many zeros after an END are taken for unused EEPROM.
_LABEL_OPERANDS = ("on_parity", "on_timeout")
# How many values each run of a tail leaves. The other lists of runs are output lists.
_VALUES_PER_RUN = {"NEXT": 2, "LOOKUP": 1, "LOOKDOWN": 1, "DTMFOUT": 1, "XOUT": 2, "SHIFTOUT": 2}


class Instruction(NamedTuple):
    name: str
    address: int
    end: int
    operands: dict[str, Run]  # an expression for each name of the table
    entries: tuple[Entry, ...] = ()
    store: Store | None = None
    targets: tuple[int, ...] = ()
    number: int = 0  # GOSUB's number, or the operator code of LOOKDOWN's comparison

    def exits(self) -> dict[str, int]:
        """The addresses of its label operands, by name. A 0 there stands for no label."""
        labels = {name: constant(self.operands.get(name, ())) for name in _LABEL_OPERANDS}
        return {name: unpack_address(label) for name, label in labels.items() if label}

    def destinations(self) -> list[int]:
        return [*self.targets, *self.exits().values()]

    def stores(self) -> list[Store]:
        stores = [*(entry.store for entry in self.entries), self.store]
        return [store for store in stores if store]

    def expressions(self) -> list[Run]:
        """Everything it evaluates, the indexes of its stores included."""
        values = [value for entry in self.entries for value in entry.values]
        indexes = [store.index_run for store in self.stores() if store.index_run]
        return [*self.operands.values(), *values, *indexes]


def unpack_address(field: int) -> int:
    """A position in the bit stream, from an address field or a label constant."""
    return (field & 0x7FF) * 8 + (field >> 11 & 7)


class _Malformed(Exception):
    pass


class Decoder:
    def __init__(self, image: bytes, model: str) -> None:
        self._bits = f"{int.from_bytes(image, 'little'):0{len(image) * 8}b}"
        self._specs = _BY_OPCODE[model]
        self._position = 0

    def header(self, index: int) -> int:
        """Entry 0 is where the program starts; entry n is where GOSUB number n returns."""
        self._position = index * ADDRESS_BITS
        return self._address()

    def has_code(self) -> bool:
        """Code starts with its own address, and that of the place after each GOSUB."""
        addresses, rest = divmod(self.header(0), ADDRESS_BITS)
        return not rest and 0 < addresses <= 1 + MAX_GOSUBS

    def decode(self, address: int) -> Instruction:
        self._position = address
        try:
            return self._instruction(address)
        except _Malformed as fault:
            raise RunError(f"no valid instruction at bit {address} of the image: {fault}") from None

    def bits(self, instruction: Instruction) -> str:
        return self._bits[instruction.address : instruction.end]

    def program(self) -> Iterator[Instruction]:
        """Every instruction in order. At any damage, it raises RunError after those before it.

        Nothing marks the last one. The code that is in use ends at the first END that no jump
        passes, after all the GOSUBs that the header counts.
        """
        address = furthest = self.header(0)
        calls, starts = address // ADDRESS_BITS - 1, set()
        while True:
            yield (instruction := self.decode(address))
            starts.add(address)
            address = instruction.end
            furthest = max([furthest, *instruction.destinations()])
            calls -= instruction.name == "GOSUB"
            if instruction.name == "END" and address > furthest and calls <= 0:
                break
        yield from self._unused_code(address, starts)

    def _unused_code(self, address: int, starts: set[int]) -> list[Instruction]:
        """Such as a subroutine that nothing calls. Data and old code seldom end as properly."""
        found: list[Instruction] = []
        whole, needed = 0, set[int]()
        with suppress(RunError):
            while "1" in self._bits[address : address + _BLANK_BITS] or len(found) > whole:
                found.append(instruction := self.decode(address))
                starts.add(address)
                address = instruction.end
                needed.update(instruction.destinations())
                if instruction.name == "GOSUB" or any(it < address for it in needed - starts):
                    break
                is_padded = "1" not in self._bits[address : address + -address % 8]
                if instruction.name == "END" and is_padded and needed <= starts:
                    whole = len(found)
        # Blank bits read as ENDs, of which only those that end some code count.
        is_code = any(each.name != "END" for each in found[:whole])
        return found[:whole] if is_code else []

    def _take(self, count: int) -> int:
        start = self._position
        self._position += count
        if self._position > len(self._bits):
            raise _Malformed("it runs off the end of EEPROM")
        return int(self._bits[start : self._position] or "0", 2)

    def _address(self) -> int:
        return unpack_address(self._take(ADDRESS_BITS))

    def _list(self, read: Callable[[], T]) -> tuple[T, ...]:
        found = [read()]
        while self._take(1):
            found.append(read())
        return tuple(found)

    def _item(self) -> Item:
        code = self._take(CODE_BITS)
        if code < CONSTANT_CODE:
            return OPERATORS[code]
        if code < VARIABLE_CODE:
            top = code - CONSTANT_CODE
            if not self._take(1):
                return 1 << top
            return (1 << top | self._take(top)) if top else 0
        size = VARIABLE_SIZES[code & 3]
        number = self._take(NUMBER_BITS[size])
        return Access(number * size, size, indexed=bool(code & 4), write=bool(code & 8))

    def _values(self, count: int | None = None) -> tuple[Run, ...]:
        values = split(self._list(self._item))
        if count not in (None, len(values)):
            raise _Malformed(f"a run leaves {len(values)} values where {count} belong")
        return values

    def _write(self) -> Store:
        before, store = _split_store(self._list(self._item))
        if before:
            raise _Malformed("a write leaves values behind")
        return store

    def _output(self) -> Entry:
        values = self._values()
        return Entry(_known(output_kind(values)), values)

    def _input(self) -> Entry:
        if not self._take(1):
            return Entry("byte", (), self._write())
        values = self._values()
        kind = _known(input_kind(values))
        return Entry(kind, values, self._write() if kind == "number" else None)

    def _instruction(self, address: int) -> Instruction:
        items: list[Item] = []
        while self._take(1):
            items.append(self._item())
        opcode = self._take(CODE_BITS)
        if opcode not in self._specs:
            raise _Malformed(f"this model has no opcode ${opcode:02X}")
        spec = self._specs[opcode]
        values, store = _split_store(tuple(items)) if spec.name == "LET" else (split(items), None)
        for names in spec.forms:
            if len(names) == len(values):
                operands = dict(zip(names, values, strict=True))
                break
        else:
            raise _Malformed(f"{spec.name} with {len(values)} operands")
        instruction = Instruction(spec.name, address, 0, operands, store=store)
        for field in spec.tail:
            instruction = self._with_field(instruction, spec, field)
        return instruction._replace(end=self._position)

    def _with_field(self, instruction: Instruction, spec: Spec, field: Field) -> Instruction:
        def plain() -> Entry:
            return Entry("values", self._values(_VALUES_PER_RUN[spec.name]))

        def shifted() -> Entry:
            return Entry("values", self._values(2), self._write())

        extend = instruction._replace
        match field:
            case Field.RESUME:
                if self._address() != self._position:
                    raise _Malformed(f"{spec.name} resumes somewhere else")
                return instruction
            case Field.ADDRESS:
                return extend(targets=(self._address(),))
            case Field.ADDRESSES:
                return extend(targets=self._list(self._address))
            case Field.GOSUB_NUMBER:
                return extend(number=self._take(8))
            case Field.COMPARISON:
                code = 24 + self._take(3)
                if not OPERATORS[code].compares:
                    raise _Malformed("LOOKDOWN with no comparison")
                return extend(number=code)
            case Field.WRITE:
                return extend(store=self._write())
            case Field.RUN:
                return extend(entries=(plain(),))
            case Field.RUNS:
                read = plain if spec.name in _VALUES_PER_RUN else self._output
                return extend(entries=self._list(read))
            case Field.INPUTS:
                return extend(entries=self._list(self._input))
            case Field.SHIFT_INPUTS:
                return extend(entries=self._list(shifted))


def split(items: Run | list[Item]) -> tuple[Run, ...]:
    """The expressions in a run: one for each value it leaves on the stack."""
    starts: list[int] = []
    for position, item in enumerate(items):
        if isinstance(item, Access) and item.write:
            raise _Malformed("a write inside an expression")
        taken = operand_count(item)
        if taken > len(starts):
            raise _Malformed("an operator lacks an operand")
        if taken == 0:
            starts.append(position)
        elif taken == 2:
            starts.pop()
    ends = [*starts[1:], len(items)]
    return tuple(tuple(items[start:end]) for start, end in zip(starts, ends, strict=False))


def operand_count(item: Item) -> int:
    if isinstance(item, int):
        return 0
    return int(item.indexed) if isinstance(item, Access) else item.arity


def _split_store(items: Run) -> tuple[tuple[Run, ...], Store]:
    access = items[-1] if items else None
    if not isinstance(access, Access) or not access.write:
        raise _Malformed("no variable to write to")
    values = split(items[:-1])
    if not access.indexed:
        return values, Store(access, ())
    if not values:
        raise _Malformed("an array lacks its index")
    return values[:-1], Store(access, values[-1])


def _known(kind: str | None) -> str:
    if kind is None:
        raise _Malformed("an unknown formatter")
    return kind
