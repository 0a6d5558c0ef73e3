"""One slot's translated code and hooks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from bs2vm.image.decoder import Decoder, Instruction
from bs2vm.image.instructions import ADDRESS_BITS, CODE_BITS, SLOT_BYTES
from bs2vm.image.operators import HELPERS
from bs2vm.io import formats, scanner
from bs2vm.translator import control, devices
from bs2vm.translator.trace import TRACE_STEPS, Trace

if TYPE_CHECKING:
    from bs2vm.machine import Machine

Block = Callable[[], int]  # runs some instructions, and gives the address of the next

HOT = 48  # visits before an address earns a trace, which is slow to build
MEANINGS = control.MEANINGS | devices.MEANINGS


class _Traces(dict[int, Block]):
    def __init__(self, cold: Callable[[int], Block]) -> None:
        self._cold = cold

    def __missing__(self, address: int) -> Block:
        return self._cold(address)


class CodeCache:
    def __init__(self, machine: Machine, slot: int) -> None:
        self._machine = machine
        self._slot = slot
        self.model = machine.model
        self.hooks: dict[int, Callable[[], object]] = {}
        self.traces = _Traces(self._cold)
        self._singles: dict[int, Block] = {}
        self._instructions: dict[int, Instruction] = {}
        self._visits: Counter[int] = Counter()
        self._decoder: Decoder | None = None
        self._bits_read = 0

    def hook(self, address: int, action: Callable[[], object]) -> None:
        """Put an action, then a RETURN, in place of the code at an address."""
        if address not in self.hooks:
            self.drop()
        self.hooks[address] = action

    def written(self, location: int) -> None:
        if (SLOT_BYTES - 1 - location) * 8 < self._bits_read:
            self.drop()
        self._decoder = None

    def drop(self) -> None:
        for cache in (self.traces, self._singles, self._instructions, self._visits):
            cache.clear()
        self._decoder = None
        self._bits_read = 0
        self._machine.leave_trace()

    def start(self) -> int:
        return self.header(0)

    def header(self, index: int) -> int:
        self._bits_read = max(self._bits_read, (index + 1) * ADDRESS_BITS)
        return self._reader().header(index)

    def instruction(self, address: int) -> Instruction:
        if address not in self._instructions:
            if address in self.hooks:
                found = Instruction("HOOK", address, address + 1 + CODE_BITS, {})
            else:
                found = self._reader().decode(address)
            self._instructions[address] = found
            self._bits_read = max(self._bits_read, found.end)
        return self._instructions[address]

    def single(self, address: int) -> Block:
        if address not in self._singles:
            self._singles[address] = self._translate(address, 1)
        return self._singles[address]

    def _cold(self, address: int) -> Block:
        self._visits[address] += 1
        if self._visits[address] < HOT:
            return self.single(address)
        self.traces[address] = self._translate(address, TRACE_STEPS)
        return self.traces[address]

    def _reader(self) -> Decoder:
        if self._decoder is None:
            self._decoder = Decoder(self._machine.memory.slots[self._slot], self.model.name)
        return self._decoder

    def _translate(self, address: int, budget: int) -> Block:
        machine = self._machine
        names: dict[str, Any] = {
            **HELPERS,
            "m": machine,
            "w": machine.memory.ram,
            "clock": machine.clock,
            "stack": machine.stack,
            "seen": machine.stall.ram_seen,
            "hooks": self.hooks,
            "memory": machine.memory,
            "pins": machine.pins,
            "signals": machine.signals,
            "serial": machine.serial,
            "buses": machine.buses,
            "polling": machine.polling,
            "formats": formats,
            "scanner": scanner,
            "next_random": control.next_random,
        }
        exec(Trace(self, MEANINGS, address, budget).source(), names)
        block: Block = names["trace"]
        return block
