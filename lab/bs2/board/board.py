"""A Stamp with its program, and all that is wired to it or fed into it."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import deepcopy
from functools import partial
from numbers import Real
from operator import call
from typing import Any, NamedTuple, Protocol

from bs2.board import variables
from bs2.board.closures import rebound
from bs2.board.project import Project
from bs2.board.report import RunReport
from bs2.board.slot import Slot
from bs2.board.variables import Destination, Feed
from bs2.errors import InputError, located
from bs2parser.message import Message, Place
from bs2vm.clock import NEVER, SECOND, nanoseconds
from bs2vm.errors import RunError
from bs2vm.image.instructions import SLOT_BYTES
from bs2vm.machine import Machine
from bs2vm.parts.part import Link, Part, attach
from bs2vm.pins import PORT, wire_number
from bs2vm.samples import BadReading, Samples
from bs2vm.snapshot import Snapshot

Action = Callable[[], object]

_MOST_STORERS = 256
_WRITERS_NAMED = 3


class Watcher(Protocol):
    """Looks for hazards while the program runs."""

    def take(self) -> list[Message]:
        """Those found since the last call."""

    def forget(self, reports: bool) -> None:
        """The past has changed: the debugger went back, or there is a new program."""


class _Train(NamedTuple):
    wire: int
    level: int
    width: int
    period: int


class Board:
    """`bs2.Stamp` wraps it for users, and documents the methods that they share."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.machine = Machine([slot.image for slot in project.slots], project.model)
        self.cpu, self.clock = self.machine.cpu, self.machine.clock
        self.hooks = self.machine.code[0].hooks  # by address
        self.parts: list[Part] = []
        self.feeds: list[Feed] = []
        self.watcher: Watcher | None = None
        self.adviser: object = None  # what `checks.advice` remembers of this board
        self.driven: set[int] = set()  # the wires that are, or will be, driven by hand
        self.sent_to: set[int] = set()  # and those that were given serial bytes
        self.outside_edits = 0  # changes from Python to anything but RAM
        self.run_hook: Callable[[Action], object] = call  # the debugger records what hooks do
        self._warnings_given = 0
        # Hooks set the same few names again and again.
        self._storers: dict[tuple[Slot, str], Callable[[Any], None]] = {}
        self._spare_time = 0.0  # the fraction of a nanosecond that rounding a time limit left over
        self.machine.eeprom.holds_code = self._holds_code
        self.hook_idle_stubs()

    def __deepcopy__(self, memo: dict[int, Any]) -> "Board":
        """No debugger, observer or waveform follows the copy."""
        machine, cpu = self.machine, self.cpu
        if cpu.running and (cpu.slot or cpu.pc not in self.hooks):
            raise RunError("a Stamp can be copied between runs or by a hook, not in an instruction")
        twin = memo[id(self)] = object.__new__(Board)
        memo[id(self.project)] = self.project
        memo[id(machine.observers)], memo[id(machine.pins.tracers)] = [], []
        if cpu.on_store:
            memo[id(cpu.on_store)] = None
        vars(twin).update(deepcopy(vars(self) | {"run_hook": call, "_storers": {}}, memo))
        if cpu.running:
            twin.cpu.running, twin.cpu.ahead, twin.cpu.deadline = False, 0, NEVER
        for feed in twin.feeds:
            feed.sources = {
                variable: (twin.storer(self.project.main, variable), samples)
                for variable, (_, samples) in feed.sources.items()
            }
        twin.clock.events[:] = [
            (time, order, rebound(action, memo), arguments)
            for time, order, action, arguments in twin.clock.events
        ]
        return twin

    # Running

    def run(self, steps: int | None = None, seconds: float | None = None) -> RunReport:
        if steps is not None and not (isinstance(steps, Real) and steps >= 0):
            raise InputError(f"steps cannot be negative, or other than a number: {steps!r}")
        return self.advance(steps, None if seconds is None else self.time_limit(seconds))

    def time_limit(self, seconds: float) -> int:
        """In nanoseconds. What rounding leaves over goes to the next, so that limits add up."""
        _duration(seconds)
        exact = float(seconds) * SECOND + self._spare_time
        whole = max(0, round(exact))
        self._spare_time = exact - whole
        return whole

    def advance(self, steps: int | None, duration: int | None) -> RunReport:
        """`run`, with its time limit in nanoseconds."""
        machine, cpu = self.machine, self.cpu
        first_step, start = cpu.steps, self.clock.now
        try:
            stop = machine.run(steps, duration)
        except BadReading as error:
            raise InputError(str(error)) from None
        except RunError as error:
            if cause := self._cause_of_damage():
                raise RunError(f"{error}; {cause}") from None
            raise
        if stop == "end" and cpu.pc == 0:
            cpu.warn(f"slot {cpu.slot} holds no program")
        outputs = {wire: bytes(data) for wire, data in machine.serial.sent.items()}
        machine.serial.sent.clear()
        warnings = [Message("warning", text) for text in cpu.warnings[self._warnings_given :]]
        if self.watcher:
            warnings += self.watcher.take()
        self._warnings_given = len(cpu.warnings)
        elapsed = (self.clock.now - start) / SECOND
        return RunReport(stop, cpu.steps - first_step, elapsed, outputs, warnings)

    def _holds_code(self, slot: int, location: int) -> bool:
        return location >= self.project.slot(slot).code_start

    def _cause_of_damage(self) -> str | None:
        """If no instruction is next, the WRITEs into this slot's code, the nearest first."""
        with suppress(RunError):
            self.machine.instruction()
            return None
        here = SLOT_BYTES - 1 - self.cpu.pc // 8
        writes = self.machine.eeprom.code_writes
        writers: dict[Place, int] = {}
        for slot, location in sorted(writes, key=lambda at: abs(at[1] - here)):
            if slot == self.cpu.slot:
                writer_slot, address = writes[slot, location]
                writers.setdefault(self.project.slot(writer_slot).place(address), location)
        named = [f"{place} (location {at})" for place, at in writers.items()][:_WRITERS_NAMED]
        return f"the program wrote into its own code at {' and '.join(named)}" if named else None

    def enter(self, label: str) -> None:
        """Make the next run that of one subroutine."""
        self.machine.enter(self.project.main.label(label).address)

    def interrupt(self) -> None:
        self.cpu.interrupt()

    @property
    def steps(self) -> int:
        return self.cpu.steps

    @property
    def seconds(self) -> float:
        return self.clock.now / SECOND

    @property
    def slot(self) -> Slot:
        """The one whose names apply now."""
        return self.project.slot(self.cpu.slot)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.machine, [*self.parts, *self.feeds], whole=self)

    def went_back(self) -> None:
        """Call after restoring a snapshot, so that what was reported since may be reported anew."""
        self._warnings_given = len(self.cpu.warnings)
        if self.watcher:
            self.watcher.forget(reports=False)

    # Memory

    def read(self, expression: str) -> Any:
        return variables.read(self.machine.memory, self.slot, expression)

    def write(self, variable: str, value: int | Iterable[int]) -> None:
        slot = self.project.slot(self.cpu.slot)
        (self._storers.get((slot, variable)) or self.storer(slot, variable))(value)
        self.cpu.progress += 1

    def storer(self, slot: Slot, variable: str) -> Callable[[Any], None]:
        if len(self._storers) >= _MOST_STORERS:
            self._storers.clear()
        store = self._storers[slot, variable] = Destination(self.machine, slot, variable).storer()
        return store

    @property
    def variables(self) -> dict[str, Any]:
        return {each.name: self.read(each.name) for each in self.slot.variables.values()}

    @property
    def eeprom(self) -> bytes:
        return b"".join(self.machine.eeprom.slots)

    @eeprom.setter
    def eeprom(self, data: bytes) -> None:
        eeprom, size = self.machine.eeprom, len(self.eeprom)
        if len(data) != size:
            raise InputError(f"a {self.project.model} has {size} bytes of EEPROM, not {len(data)}")
        for slot in range(len(eeprom.slots)):
            eeprom.replace_slot(slot, bytes(data[slot * SLOT_BYTES : (slot + 1) * SLOT_BYTES]))
        self._edited()

    # Subroutines

    def hook(self, label: str, action: Action) -> None:
        self._replace(label, partial(self._call_hook, action))

    def _call_hook(self, action: Action) -> None:
        self.run_hook(action)

    def feed(self, label: str, variable: str, samples: Iterable[int]) -> None:
        store = self.storer(self.project.main, variable)
        if samples is None:
            raise InputError("a feed takes numbers, not None")
        source = Samples(samples, checked=False)
        feed = self.feed_at(self.project.main.label(label).address)
        if feed is None:
            feed = Feed()
            self.feeds.append(feed)
        feed.sources[variable.upper()] = (store, source)
        self._replace(label, feed.supply)

    def feed_at(self, address: int) -> Feed | None:
        return Feed.behind(self.hooks.get(address))

    def hook_idle_stubs(self) -> None:
        for label in self.project.main.labels.values():
            if label.stub and label.address not in self.hooks:
                message = f"{label.name} is a stub with no feed or hook, so it only returns"
                self.machine.code[0].hook(label.address, partial(self.cpu.warn, message))

    def _replace(self, label: str, action: Action) -> None:
        self.machine.code[0].hook(self.project.main.label(label).address, action)
        self._edited()

    # Pins

    def send(self, data: bytes | str, pin: int | str = PORT, *, at: float | None = None) -> None:
        wire = _wire(pin, port=True)
        self.machine.serial.supply(wire, _bytes(data), None if at is None else _duration(at))
        self.sent_to.add(wire)
        self._edited()

    def listen(self, callback: Callable[[bytes], object], pin: int | str = PORT) -> None:
        self.machine.serial.listeners.append(partial(_hear, _wire(pin, port=True), callback))

    def drive(self, pin: int | str, level: int | None, *, at: float | None = None) -> None:
        if level not in (0, 1, None):
            raise InputError(f"a pin's level is 0 or 1, not {level!r}")
        self._schedule(at, self.machine.pins.drive, _wire(pin), level)
        self.driven.add(_wire(pin))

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
        _duration(width)
        period = 2 * width if period is None else period
        train = _Train(_wire(pin), level & 1, _duration(width), _duration(period))
        if not (isinstance(count, Real) and count >= 1) or not 0 < train.width < train.period:
            raise InputError("pulses need a count of 1 or more, and a width inside their period")
        if not self.machine.pins.is_driven(train.wire):
            self.drive(pin, train.level ^ 1)
        self._schedule(at, self._begin_pulse, train, count)

    def level(self, pin: int | str) -> int:
        return self.machine.pins.level(_wire(pin))

    def attach(self, part: Part) -> None:
        machine = self.machine
        attach(Link(self.clock, self.cpu, machine.pins, machine.serial, len(self.parts) + 1), part)
        self.parts.append(part)
        self._edited()

    def _edited(self) -> None:
        self.outside_edits += 1
        self.cpu.progress += 1

    def _schedule(self, at: float | None, action: Callable[..., None], *arguments: object) -> None:
        clock = self.clock
        clock.at(clock.now if at is None else _duration(at), action, *arguments)
        clock.settle()
        self._edited()

    def _begin_pulse(self, train: _Train, count: int) -> None:
        clock, pins = self.clock, self.machine.pins
        pins.drive(train.wire, train.level)
        clock.at(clock.now + train.width, pins.drive, train.wire, train.level ^ 1)
        if count > 1:
            clock.at(clock.now + train.period, self._begin_pulse, train, count - 1)


def _hear(wanted: int, callback: Callable[[bytes], object], wire: int, data: bytes) -> None:
    if wire == wanted:
        callback(data)


def _bytes(data: Any) -> bytes:
    if not isinstance(data, Iterable):
        raise InputError(f"serial input is text or bytes, not {data!r}")
    with located("serial input"):
        try:
            return data.encode("latin-1") if isinstance(data, str) else bytes(list(data))
        except TypeError:
            raise ValueError("each byte is a whole number from 0 to 255") from None


def _wire(pin: int | str, port: bool = False) -> int:
    try:
        return wire_number(pin, port)
    except ValueError as error:
        raise InputError(str(error)) from None


def _duration(seconds: float) -> int:
    with suppress(TypeError, OverflowError):
        if 0 <= seconds < math.inf:
            return nanoseconds(seconds)
    raise InputError(f"{seconds!r} is not a length of time")
