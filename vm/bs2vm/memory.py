"""The 32 bytes of RAM, whose first six are the pins' INS, OUTS and DIRS."""

from collections.abc import Iterable

from bs2vm.image.decoder import operand_count
from bs2vm.image.instructions import IO_BITS, RAM_BITS, Access, Run
from bs2vm.pins import Pins


def locate(access: Access, index: int) -> int:
    """The bit that an index reaches. Nothing checks it, and it wraps at the end of RAM."""
    return (access.bit + index * access.size) % RAM_BITS


class Memory:
    STATE = ("ram",)

    def __init__(self, ram: list[int], pins: Pins) -> None:
        self.ram = ram  # in words; INS is not kept here, but read from the pins
        self._pins = pins

    def read(self, bit: int, size: int) -> int:
        word = self.ram[bit >> 4] if bit >= 16 else self._pins.levels()
        return word >> (bit & 15) & (1 << size) - 1

    def write(self, bit: int, size: int, value: int) -> None:
        mask = (1 << size) - 1 << (bit & 15)
        self.ram[bit >> 4] = self.ram[bit >> 4] & ~mask | value << (bit & 15) & mask
        if bit < IO_BITS:
            self._pins.latch()

    def read_bytes(self, first: int, count: int) -> bytes:
        return bytes(self.read((first + offset) * 8 % RAM_BITS, 8) for offset in range(count))

    def write_bytes(self, first: int, data: Iterable[int]) -> None:
        for number, byte in enumerate(data, first):
            self.write(number * 8 % RAM_BITS, 8, byte)

    def evaluate(self, expression: Run) -> int:
        """An expression's value now, for observers: the machine does not notice."""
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
