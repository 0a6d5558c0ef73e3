"""Runs a machine from its present state once for each row of a table, in one native call.

A row that finishes cannot have been stuck, so nothing looks for stalls. A row that runs long, or
meets anything that native code leaves to Python, has the result `UNKNOWN`.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from bs2vm.image.instructions import Run
from bs2vm.machine import Machine
from bs2vm.native import runtime
from bs2vm.native.feeds import leading_integers, places_of, plain_feeds
from bs2vm.native.instance import Instance
from bs2vm.native.program import NativeProgram
from bs2vm.native.running import FAR_AWAY, starting_cells
from bs2vm.samples import Samples
from bs2vm.translator.expressions import Writer
from bs2vm.translator.trace import TRACE_STEPS, TRACE_TIME

ROWS = 1 << 17
VARIED_SAMPLES = 1 << 20  # of all rows together
_FIXED_SAMPLES = 1 << 14  # of each other source
_LONGEST_ROW = 1 << 17  # steps; beyond this, what Python adds to a run is lost in its length


class _Result(Writer):
    def read_ins(self, is_meant: bool) -> str:
        return "give_up()"


def result_routine(expression: Run) -> str:
    writer = _Result()
    with writer.indented("def result()"):
        writer.line(f"return {writer.value(expression)}")
    return "\n".join(writer.lines)


def can_begin(machine: Machine, steps: float, duration: int) -> bool:
    """Whether the machine is between instructions, with room before any limit or event."""
    cpu = machine.cpu
    is_busy = cpu.agenda or cpu.suspended or cpu.ahead or cpu.concluding or machine.polling.active
    has_room = steps > TRACE_STEPS and _horizon(machine, duration) > TRACE_TIME
    return has_room and not (is_busy or cpu.halted or cpu.requested or cpu.interrupted)


def _horizon(machine: Machine, duration: int) -> int:
    return min(duration, machine.clock.next_event - machine.clock.now, FAR_AWAY) - 1


class Batch:
    """Fill `columns`, and if a source varies, `samples` and `bounds`: row N has the samples from
    `bounds[N]` up to `bounds[N + 1]`. Then `run`, and read `results` and `ran_dry`."""

    def __init__(
        self,
        machine: Machine,
        inputs: Sequence[tuple[int, int]],
        varied: Samples | None,
        result: str,
        limits: tuple[float, int],
        constants: Mapping[str, int],
    ) -> None:
        """`inputs` are the bit and size that each column is stored at. `result` is the source of a
        routine of that name, which may use `constants`. `limits` are steps and nanoseconds."""
        code = machine.code[machine.cpu.slot]
        feeds = plain_feeds(code.hooks)
        feeds = {at: it for at, it in feeds.items() if all(s.samples.is_in_memory for s in it)}
        sources = [source.samples for feed in feeds.values() for source in feed]
        own = {"stall.due": FAR_AWAY}
        driver = runtime.routine_source(runtime.ROUTINES, "many_runs") + result
        program = NativeProgram(
            code.reader, machine.serial, places_of(feeds), driver, {**own, **constants}
        )
        layout = program.layout
        layout.add_cells("row", "rows", "first_pc", "first_stack", "last_step", "last_time")
        layout.add("samples", "i", VARIED_SAMPLES + _FIXED_SAMPLES * len(sources))
        layout.add("is_whole", "B", len(sources))
        layout.add("bounds", "i", ROWS + 1)
        layout.add("results", "i", ROWS)
        layout.add("ran_dry", "B", ROWS)
        for number in range(len(inputs)):
            layout.add(f"column_{number}", "i", ROWS)
        program.gather([machine.cpu.pc])

        ram, fixed = machine.memory.ram, {}
        lines = [f"w[{word}] = {ram[word]}" for word in sorted(program.written)]
        lines += [f"store(column_{n}[at], {bit}, {size})" for n, (bit, size) in enumerate(inputs)]
        for n, source in enumerate(sources):
            if source is varied:
                lines += [f"next_{n} = bounds[at]", f"end_{n} = bounds[at + 1]"]
            else:
                values, first = source.peek(_FIXED_SAMPLES), VARIED_SAMPLES + n * _FIXED_SAMPLES
                plain = leading_integers(values)
                fixed[n] = (first, plain, len(plain) == len(values) < _FIXED_SAMPLES)
                lines += [f"next_{n} = {first}", f"end_{n} = {first + len(plain)}"]
        program.define("\n    ".join(["def begin_row(at):", *lines, "return"]))

        self._native = Instance(program)
        arrays = self._native.arrays
        arrays["data"][:] = machine.eeprom.slots[machine.eeprom.data_slot]
        arrays["is_whole"][:] = bytes(n not in fixed or fixed[n][2] for n in range(len(sources)))
        for word in range(runtime.WORDS):
            arrays["w"][word] = ram[word]
        for first, plain, _ in fixed.values():
            arrays["samples"][first : first + len(plain)] = plain
        self.columns: list[Any] = [arrays[f"column_{number}"] for number in range(len(inputs))]
        self.samples, self.bounds = arrays["samples"], arrays["bounds"]
        self.results, self.ran_dry = arrays["results"], arrays["ran_dry"]
        horizon = _horizon(machine, limits[1])
        self._cells = cells = starting_cells(machine.cpu, machine.serial, horizon)
        cells |= {"first_pc": cells["pc"], "first_stack": cells["stack"]}
        cells["last_step"] = int(min(limits[0], _LONGEST_ROW)) - TRACE_STEPS
        cells["last_time"] = horizon - TRACE_TIME

    def run(self, rows: int) -> None:
        self._native.call(self._cells | {"row": 0, "rows": rows})
        while self._native["row"] < rows:
            self._native.call({})
