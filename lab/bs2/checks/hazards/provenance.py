"""Remembers the origins of what is stored, and knows which pins have nothing on them."""

from typing import NamedTuple

from bs2.checks.hazards.origins import HIGHER, ValueOrigin
from bs2vm.machine import Machine


class _Record(NamedTuple):
    bit: int
    size: int
    value: int  # the record is void once RAM holds another, as after a feed or a step back
    origin: ValueOrigin

    def overlaps(self, bit: int, size: int) -> bool:
        return self.bit < bit + size and bit < self.bit + self.size

    def part(self, start: int, end: int) -> "_Record":
        value = (self.value >> start - self.bit) % (1 << end - start)
        return _Record(start, end - start, value, ValueOrigin(value, self.origin.if_wired))


class Provenance:
    def __init__(self, machine: Machine) -> None:
        self._memory, self._pins, self._serial = machine.memory, machine.pins, machine.serial
        self.words: dict[int, list[_Record]] = {}  # by number; most have no entry
        # The bytes of EEPROM and scratchpad: what each was given, and how wiring might change it.
        self.bytes: dict[tuple[int, int], tuple[int, int]] = {}

    def clear(self) -> None:
        self.words.clear()
        self.bytes.clear()

    def is_open(self, pin: int) -> bool:
        """Whether nothing outside the Stamp is on a pin."""
        pins = self._pins
        wire = pins.wire(pin)
        return not (wire in pins.parts or pins.is_driven(wire) or self._serial.backlog(wire))

    def of_inputs(self, bit: int, size: int, value: int) -> ValueOrigin | None:
        """The origin of some bits of INS."""
        pins, numbers = self._pins, range(bit, bit + size)
        if all(map(self.is_open, numbers)):
            for pin in numbers:
                if pins.driven(pins.wire(pin)) is None:
                    return ValueOrigin(value, HIGHER)
        return None

    def recall(self, bit: int, size: int, value: int) -> ValueOrigin | None:
        ways = 0
        for record in self.words.get(bit >> 4, ()):
            if record[:3] == (bit, size, value):
                return record.origin
            if record.overlaps(bit, size) and record.value == self._memory.read(*record[:2]):
                ways |= record.origin.if_wired
        return ValueOrigin(value, ways) if ways else None

    def remember(self, bit: int, size: int, origin: ValueOrigin | None) -> None:
        """Call after each store."""
        kept = []
        for record in self.words.pop(bit >> 4, ()):
            if record.bit == bit and record.size == size:
                continue
            if not record.overlaps(bit, size):
                kept.append(record)
            elif record.size > size and record.origin.if_wired:
                ends = ((record.bit, bit), (bit + size, record.bit + record.size))
                kept += [record.part(start, end) for start, end in ends if start < end]
        if origin:
            kept.append(_Record(bit, size, self._memory.read(bit, size), origin))
        if kept:
            self.words[bit >> 4] = kept

    def forgive(self, origin: ValueOrigin) -> None:
        """The program has taken the carry out of a stored value, so its wrap is accounted for."""
        for records in self.words.values():
            for at, record in enumerate(records):
                if record.origin is origin:
                    records[at] = record._replace(origin=origin._replace(intended=record.value))
