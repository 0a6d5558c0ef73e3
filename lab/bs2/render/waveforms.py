"""Streams every pin's changes to a VCD file, which holds only wires of one bit."""

import heapq
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from vcd import VCDWriter

from bs2vm.image.instructions import INSTRUCTIONS
from bs2vm.machine import Machine
from bs2vm.pins import AUX, PORT, TONE, wire_name

# In nanoseconds. Logic analysers make a sample of every tick, so a finer one is slow to open.
TICK = 100


@contextmanager
def recording(machine: Machine, path: Path) -> Iterator[None]:
    clock, pins = machine.clock, machine.pins
    has_aux = machine.model.name in INSTRUCTIONS["AUXIO"].opcodes
    wires = [*range(PORT + 1), *(range(AUX, AUX + 16) if has_aux else ())]
    with path.open("w", encoding="ascii") as file:
        writer = VCDWriter(file, timescale=f"{TICK} ns", date="", version="bs2lab")
        variables = {
            wire: writer.register_var("stamp", wire_name(wire), "wire", 1, "z") for wire in wires
        }
        variables[TONE] = writer.register_var("stamp", "tone", "wire", 1, 0)
        foretold: list[tuple[int, int, int, int | str]] = []  # changes that lie ahead
        order, latest = count(), 0

        def write_due() -> None:
            nonlocal latest
            while foretold and foretold[0][0] <= clock.now:
                time, _, wire, level = heapq.heappop(foretold)
                latest = max(latest, time // TICK)  # the debugger may have gone back
                writer.change(variables[wire], latest, level)

        def trace(time: int, wire: int, level: int | str) -> None:
            if wire in variables:
                heapq.heappush(foretold, (time, next(order), wire, level))
                write_due()

        pins.tracers.append(trace)
        for wire in wires:
            pins.trace_level(wire)
        try:
            yield
        finally:
            pins.tracers.remove(trace)
            write_due()
            writer.close(max(latest, clock.now // TICK))
