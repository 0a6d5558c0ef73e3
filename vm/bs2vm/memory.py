"""RAM, EEPROM and the scratchpad."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from bs2vm.clock import MS
from bs2vm.image.decoder import operand_count
from bs2vm.image.instructions import IO_BITS, RAM_BITS, SLOT_BYTES, Access, Run

if TYPE_CHECKING:
    from bs2vm.machine import Machine

EEPROM_WRITE_TIME = 4 * MS  # an estimate: the manual says "several milliseconds"
P_SLOT_LOCATION = 127  # the p family's status bytes follow it


def locate(access: Access, index: int) -> int:
    """The bit that an index reaches. Nothing checks it, and it wraps at the end of RAM."""
    return (access.bit + index * access.size) % RAM_BITS


class Memory:
    STATE = ("ram", "slots", "scratchpad", "data_slot")

    def __init__(self, machine: Machine, images: Sequence[bytes]) -> None:
        self._machine = machine
        self.ram = [0] * (RAM_BITS // 16)  # INS is not kept here, but read from the pins
        self.slots = [*images, *[bytes(SLOT_BYTES)] * (machine.model.slots - len(images))]
        self.scratchpad = bytearray(machine.model.scratchpad)
        self.data_slot = 0  # the one that READ and WRITE use

    def read(self, bit: int, size: int) -> int:
        word = self.ram[bit >> 4] if bit >= 16 else self._machine.pins.levels()
        return word >> (bit & 15) & (1 << size) - 1

    def write(self, bit: int, size: int, value: int) -> None:
        mask = (1 << size) - 1 << (bit & 15)
        self.ram[bit >> 4] = self.ram[bit >> 4] & ~mask | value << (bit & 15) & mask
        if bit < IO_BITS:
            self._machine.pins.latch()

    def read_bytes(self, first: int, count: int) -> bytes:
        return bytes(self.read((first + offset) * 8 % RAM_BITS, 8) for offset in range(count))

    def write_bytes(self, first: int, data: Iterable[int]) -> None:
        for number, byte in enumerate(data, first):
            self.write(number * 8 % RAM_BITS, 8, byte)

    def evaluate(self, expression: Run) -> int:
        """An expression's value now, for onlookers: the machine does not notice."""
        stack: list[int] = []
        for item in expression:
            operands = [stack.pop() for _ in range(operand_count(item))][::-1]
            if isinstance(item, int):
                stack.append(item)
            elif isinstance(item, Access):
                stack.append(self.read(locate(item, sum(operands)), item.size))
            else:
                stack.append(item.apply(*operands))
        return stack.pop()

    def read_eeprom(self, location: int) -> int:
        return self.slots[self.data_slot][location % SLOT_BYTES]

    def write_eeprom(self, value: int, location: int) -> None:
        location %= SLOT_BYTES
        old = self.slots[self.data_slot]
        if old[location] != value & 255:
            self.slots[self.data_slot] = old[:location] + bytes([value & 255]) + old[location + 1 :]
            self._machine.progress += 1
            self._machine.code[self.data_slot].written(location)
        self._machine.clock.now += EEPROM_WRITE_TIME

    def replace_slot(self, slot: int, image: bytes) -> None:
        self.slots[slot] = image
        self._machine.progress += 1
        self._machine.code[slot].drop()

    def choose_data_slot(self, slot: int) -> None:
        self.data_slot = slot % len(self.slots)

    def get(self, location: int) -> int:
        machine = self._machine
        if len(self.scratchpad) == 64:
            return machine.slot if location % 64 == 63 else self.scratchpad[location % 64]
        location %= 256
        if location < P_SLOT_LOCATION:
            return self.scratchpad[location]
        status = bytes([self.data_slot << 4 | machine.slot]) + machine.polling.status()
        return status[location - P_SLOT_LOCATION] if location < len(self.scratchpad) else 0

    def put(self, location: int, value: int) -> None:
        location %= 64 if len(self.scratchpad) == 64 else 256
        if location < len(self.scratchpad):
            self.scratchpad[location] = value & 255
