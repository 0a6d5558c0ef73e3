"""The virtual Stamp, as Python programs see it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from bs2 import variables
from bs2.errors import InputError, located
from bs2.program import Program
from bs2.slot import Slot
from bs2.variables import Destination, Feed
from bs2vm.clock import SECOND, nanoseconds
from bs2vm.image.instructions import SLOT_BYTES
from bs2vm.io.pins import PORT, wire_number
from bs2vm.machine import Machine
from bs2vm.parts.part import Part, attach
from bs2vm.samples import Samples

if TYPE_CHECKING:
    from bs2.analysis.hazards import Hazard, HazardWatcher
    from bs2vm.snapshot import Snapshot

P = TypeVar("P", bound=Part)
Hook = Callable[["Stamp"], object]


class Result:
    """What one `run` or `call` did."""

    def __init__(
        self,
        stop: str,
        steps: int,
        seconds: float,
        outputs: dict[int, bytes],
        warnings: list[str],
        hazards: list[Hazard],
    ) -> None:
        self.stop, self.steps, self.seconds = stop, steps, seconds
        self.outputs = outputs  # by pin
        self.output = outputs.get(PORT, b"")
        self.warnings, self.hazards = warnings, hazards

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and vars(self) == vars(other)

    def __repr__(self) -> str:
        shown = ("stop", "steps", "seconds", "output")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


class _Train(NamedTuple):
    wire: int
    level: int
    width: int
    period: int


class Stamp:
    """A chip with a program in it, just after reset. Times are in virtual seconds."""

    def __init__(self, program: Program, *, hazards: bool = False) -> None:
        if not isinstance(program, Program):
            raise TypeError("a Stamp takes a Program: make one with bs2.load or bs2.compile")
        self.program = program
        self._machine = Machine([slot.image for slot in program._slots], program.model)
        self._parts: list[Part] = []
        self._feeds: list[Feed] = []
        self._outside_edits = 0  # changes from Python to anything but RAM
        self._run_hook: Callable[[Hook], object] = lambda hook: hook(self)
        self._warnings_given = 0
        # Hooks set the same few names again and again.
        self._storer = lru_cache(256)(lambda *name: Destination(self._machine, *name).storer())
        self._watcher: HazardWatcher | None = None
        self._hook_idle_stubs()
        if hazards:
            from bs2.analysis.hazards import HazardWatcher

            self._watcher = HazardWatcher(self)

    # Running

    def run(self, steps: int | None = None, seconds: float | None = None) -> Result:
        """Go on from where the program is, until it stops or a limit is met."""
        machine = self._machine
        if steps is not None and steps < 0:
            raise InputError(f"steps cannot be negative: {steps}")
        first_step, start = machine.steps, machine.clock.now
        stop = machine.run(steps, None if seconds is None else _duration(seconds))
        if stop == "end" and machine.pc == 0:
            machine.warn(f"slot {machine.slot} holds no program")
        outputs = {wire: bytes(data) for wire, data in machine.serial.sent.items()}
        machine.serial.sent.clear()
        hazards = self._watcher.take() if self._watcher else []
        warnings = [*machine.warnings[self._warnings_given :], *map(str, hazards)]
        self._warnings_given = len(machine.warnings)
        elapsed = (machine.clock.now - start) / SECOND
        return Result(stop, machine.steps - first_step, elapsed, outputs, warnings, hazards)

    def call(self, label: str, steps: int | None = None, seconds: float | None = None) -> Result:
        """Run one subroutine. It takes one of the four GOSUB levels."""
        self._enter(label)
        return self.run(steps, seconds)

    def interrupt(self) -> None:
        """Stop with "break" after the current instruction. For hooks, threads and signals."""
        self._machine.request_stop("break")

    @property
    def steps(self) -> int:
        return self._machine.steps

    @property
    def seconds(self) -> float:
        return self._machine.clock.now / SECOND

    # Memory

    def __getitem__(self, expression: str) -> Any:
        """The value of a PBASIC expression; for the bare name of an array, a list."""
        return variables.read(self._machine, self._slot, expression)

    def __setitem__(self, variable: str, value: int | Iterable[int]) -> None:
        self._storer(self._slot, variable)(value)
        self._machine.progress += 1

    @property
    def variables(self) -> dict[str, Any]:
        return {variable.name: self[variable.name] for variable in self._slot.variables.values()}

    @property
    def eeprom(self) -> bytes:
        """All of the model's slots, end to end, code included."""
        return b"".join(self._machine.memory.slots)

    @eeprom.setter
    def eeprom(self, data: bytes) -> None:
        memory, size = self._machine.memory, len(self.eeprom)
        if len(data) != size:
            raise InputError(f"a {self.program.model} has {size} bytes of EEPROM, not {len(data)}")
        for slot in range(len(memory.slots)):
            memory.replace_slot(slot, bytes(data[slot * SLOT_BYTES : (slot + 1) * SLOT_BYTES]))
        self._edited()

    # Subroutines

    def hook(self, label: str, action: Hook) -> None:
        """Call `action(stamp)` in place of a subroutine, missing or present."""
        self._replace(label, lambda: self._run_hook(action))

    def feed(self, label: str, variable: str, samples: Iterable[int]) -> None:
        """In place of a subroutine, store the next sample. One label can feed several variables."""
        slot = self.program._slots[0]
        store = self._storer(slot, variable)
        source = Samples(samples)
        feed = Feed.behind(self._machine.code[0].hooks.get(slot.label(label).address))
        if feed is None:
            feed = Feed()
            self._feeds.append(feed)
        feed.sources[variable.upper()] = (store, source)
        self._replace(label, feed.supply)

    # Pins

    def send(self, data: bytes | str, pin: int | str = PORT, *, at: float | None = None) -> None:
        """Bytes for SERIN and DEBUGIN. They wait to be read, unless sent `at` a given time."""
        wire = _wire(pin, port=True)
        with located("serial input"):
            data = data.encode("latin-1") if isinstance(data, str) else bytes(data)
        self._machine.serial.supply(wire, data, None if at is None else _duration(at))
        self._edited()

    def listen(self, callback: Callable[[bytes], object], pin: int | str = PORT) -> None:
        """Call back with the bytes of each DEBUG or SEROUT on a pin, as they are sent."""
        wanted = _wire(pin, port=True)

        def listener(wire: int, data: bytes) -> None:
            if wire == wanted:
                callback(data)

        self._machine.serial.listeners.append(listener)

    def drive(self, pin: int | str, level: int | None, *, at: float | None = None) -> None:
        """Hold a pin at 0 or 1 from outside, or let go of it (None), now or `at` a time."""
        if level not in (0, 1, None):
            raise InputError(f"a pin's level is 0 or 1, not {level!r}")
        self._schedule(at, self._machine.pins.drive, _wire(pin), level)

    def pulse(
        self,
        pin: int | str,
        width: float,
        *,
        at: float | None = None,
        count: int = 1,
        period: float | None = None,
        level: int = 1,
    ) -> None:
        """Pulses from outside. Before, between and after them the pin has the other level."""
        period = 2 * width if period is None else period
        train = _Train(_wire(pin), level & 1, _duration(width), _duration(period))
        if count < 1 or not 0 < train.width < train.period:
            raise InputError("pulses need a count of 1 or more, and a width inside their period")
        if not self._machine.pins.is_driven(train.wire):
            self.drive(pin, train.level ^ 1)
        self._schedule(at, self._begin_pulse, train, count)

    def level(self, pin: int | str) -> int:
        return self._machine.pins.level(_wire(pin))

    def attach(self, part: P) -> P:
        attach(self._machine, part)
        self._parts.append(part)
        self._edited()
        return part

    def summary(self) -> list[str]:
        """A line for each pin that did something, and for each part."""
        from bs2.views.summary import pin_lines

        return pin_lines(self)

    # For the rest of this package

    @property
    def _slot(self) -> Slot:
        """The slot whose names apply now."""
        return self.program._slot(self._machine.slot)

    def _enter(self, label: str) -> None:
        self._machine.enter(self.program._slots[0].label(label).address)

    def _snapshot(self) -> Snapshot:
        from bs2vm.snapshot import Snapshot

        return Snapshot(self._machine, [*self._parts, *self._feeds])

    def _hook_idle_stubs(self) -> None:
        code = self._machine.code[0]
        for label in self.program._slots[0].labels.values():
            if label.stub and label.address not in code.hooks:
                message = f"{label.name} is a stub with no feed or hook, so it only returns"
                code.hook(label.address, partial(self._machine.warn, message))

    def _replace(self, label: str, action: Callable[[], object]) -> None:
        self._machine.code[0].hook(self.program._slots[0].label(label).address, action)
        self._edited()

    def _edited(self) -> None:
        self._outside_edits += 1
        self._machine.progress += 1

    def _schedule(self, at: float | None, action: Callable[..., None], *arguments: object) -> None:
        clock = self._machine.clock
        clock.at(clock.now if at is None else _duration(at), action, *arguments)
        clock.settle()
        self._edited()

    def _begin_pulse(self, train: _Train, count: int) -> None:
        clock, pins = self._machine.clock, self._machine.pins
        pins.drive(train.wire, train.level)
        clock.at(clock.now + train.width, pins.drive, train.wire, train.level ^ 1)
        if count > 1:
            clock.at(clock.now + train.period, self._begin_pulse, train, count - 1)


def _wire(pin: int | str, port: bool = False) -> int:
    try:
        return wire_number(pin, port)
    except ValueError as error:
        raise InputError(str(error)) from None


def _duration(seconds: float) -> int:
    if not 0 <= seconds < math.inf:
        raise InputError(f"{seconds} is not a length of time")
    return nanoseconds(seconds)
