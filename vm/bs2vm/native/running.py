"""Carries a machine's state into native code and back.

Native code works on a copy. If it gives up, inside an instruction, it is run again from the same
state to a fence a little before that point, and Python goes on from there.
"""

from array import array
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from bs2vm.io.serial import Serial
from bs2vm.native import runtime
from bs2vm.native.feeds import FeedSource, Places, next_samples
from bs2vm.native.instance import Instance, packed, unpacked
from bs2vm.native.program import NATIVE_TRACE_STEPS, NativeProgram
from bs2vm.pins import PORT
from bs2vm.processor import Processor
from bs2vm.stall import BUSY_INTERVAL
from bs2vm.translator.cache import CodeCache
from bs2vm.translator.trace import TRACE_TIME

FAR_AWAY = 1 << 61  # nanoseconds
_FEWEST_SAMPLES, _MOST_SAMPLES = 64, 1 << 14  # of each source, for one call

_MARKED = ("pc", "stack", "cpu.steps", "cpu.progress", "cpu.pauses")


class NativeCode:
    """That of one slot, with what it was made from."""

    def __init__(self, pieces: Mapping[str, Any], code: CodeCache, places: Places) -> None:
        self._cpu, self._clock, self._stall = pieces["cpu"], pieces["clock"], pieces["stall"]
        self._serial, self._eeprom = pieces["serial"], pieces["eeprom"]
        self._ram: list[int] = pieces["memory"].ram
        self._appetite = _FEWEST_SAMPLES
        self.version, self.places, self._roots = code.version, places, {*code.traces}
        self._is_witnessed = pieces["witness"].wants
        constants = {"BUSY_INTERVAL": BUSY_INTERVAL}
        driver = runtime.routine_source(runtime.ROUTINES, "one_run")
        program = NativeProgram(
            code.reader, self._serial, places, driver, constants, self._is_witnessed
        )
        layout = program.layout
        layout.add_cells("outcome", "last_step", "last_time", "stall.due", "stall.alerted")
        layout.add_cells(*(f"marked_{name}" for name in _MARKED))
        layout.add("seen", "q", runtime.WORDS)
        layout.add("marked_ram", "q", runtime.WORDS)
        layout.add("samples", "i", _MOST_SAMPLES * sum(map(len, places.values())))
        program.gather([self._cpu.pc, *code.traces])
        self._program, self.has_loop = program, program.has_loop()
        self._native: Instance | None = None

    def could_do_more(self, code: CodeCache) -> bool:
        """Whether it would, if it were compiled again."""
        is_whole = self._roots.issuperset(code.traces)
        return not (is_whole and all(map(self._is_witnessed, self._program.witnessed)))

    def compile(self) -> None:
        with suppress(MemoryError):
            self._native = Instance(self._program)

    def run(self, sources: Sequence[FeedSource], steps: float) -> bool:
        """Says whether native code met something that it leaves to Python."""
        cpu, clock, stall, native = self._cpu, self._clock, self._stall, self._native
        if not native or cpu.pc not in native.entries or stall.marked_progress is None:
            return True
        # Steps and time count from here, so that they fit in 64 bits.
        horizon = min(cpu.deadline - clock.now, clock.next_event - 1 - clock.now, FAR_AWAY)
        if horizon <= TRACE_TIME:
            return True
        cells = starting_cells(cpu, self._serial, horizon) | self._offer_samples(native, sources)
        cells |= {
            "last_step": int(min(steps, runtime.LONGEST_CALL)),
            "last_time": horizon - TRACE_TIME,
        }
        cells |= {"stall.due": min(stall.due - cpu.steps, FAR_AWAY), "stall.alerted": 0}
        cells |= {"marked_cpu.progress": stall.marked_progress, "marked_cpu.steps": 0}
        native.arrays["data"][:] = self._eeprom.slots[self._eeprom.data_slot]
        self._attempt(native, cells)
        outcome = native["outcome"]
        if outcome in (runtime.FINISHED, runtime.GAVE_UP):
            cells["last_step"] = native["cpu.steps"] - NATIVE_TRACE_STEPS
            if cells["last_step"] <= 0:
                return True
            self._attempt(native, cells)
        self._take_state(native)
        taken = [native[f"next_{n}"] - cells[f"next_{n}"] for n in range(len(sources))]
        for source, count in zip(sources, taken, strict=True):
            source.samples.skip(count)
        self._appetite = min(max(_FEWEST_SAMPLES, 4 * max(taken, default=0)), _MOST_SAMPLES)
        return outcome != runtime.AT_A_FENCE

    def _offer_samples(self, native: Instance, sources: Sequence[FeedSource]) -> dict[str, int]:
        cells: dict[str, int] = {}
        for n, source in enumerate(sources):
            values, first = next_samples(source, self._appetite), n * _MOST_SAMPLES
            native.arrays["samples"][first : first + len(values)] = values
            cells |= {f"next_{n}": first, f"end_{n}": first + len(values)}
        return cells

    def _attempt(self, native: Instance, cells: Mapping[str, int]) -> None:
        native.arrays["w"][:] = array("q", self._ram)
        native.arrays["seen"][:] = array("q", self._stall.ram_seen or [-1] * runtime.WORDS)
        native.call(cells)

    def _take_state(self, native: Instance) -> None:
        cpu, stall, first_step = self._cpu, self._stall, self._cpu.steps

        def take(prefix: str, ram: str) -> None:
            pc, stack, steps, cpu.progress, cpu.pauses = (native[prefix + n] for n in _MARKED)
            self._ram[:], cpu.pc, cpu.steps = native.arrays[ram], pc, first_step + steps
            cpu.stack.clear()
            cpu.stack.extend(unpacked(stack))

        if native["marked_cpu.steps"]:
            take("marked_", "marked_ram")
            stall.review()
        take("", "w")
        if native.arrays["seen"][0] < 0:
            stall.ram_seen.clear()
        stall.alerted = bool(native["stall.alerted"])
        self._clock.now += native["clock.now"]
        if printed := native["printed"]:
            self._serial.sent[PORT] += native.arrays["output"][:printed]


def starting_cells(cpu: Processor, serial: Serial, horizon: int) -> dict[str, int]:
    return {
        **dict.fromkeys(("cpu.steps", "clock.now", "printed", "needs_python"), 0),
        "pc": cpu.pc,
        "stack": packed(cpu.stack),
        "cpu.progress": cpu.progress,
        "cpu.pauses": cpu.pauses,
        "horizon": horizon,
        "port_is_plain": serial.port_is_plain,
    }
