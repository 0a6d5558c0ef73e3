"""Instructions that make or measure a signal in time: pulses, tones, shifting, and sleep."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from bs2vm.clock import MS, SECOND
from bs2vm.image.operators import WORD

if TYPE_CHECKING:
    from bs2vm.machine import Machine

NAP_UNIT = 18 * MS
SLEEP_UNIT = 2304 * MS
PWM_SLOTS = 256
# The row and column tones of the keys 0-9, *, #, A-D.
_DTMF_ROWS = (697, 770, 852, 941)
_DTMF_COLUMNS = (1209, 1336, 1477, 1633)
_DTMF_KEYPAD = (1, 2, 3, 12, 4, 5, 6, 13, 7, 8, 9, 14, 10, 0, 11, 15)


class Signals:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._model = machine.model
        self._clock = machine.clock
        self._pins = machine.pins

    def pulse_out(self, pin: int, duration: int) -> None:
        pins = self._pins
        if pins.driven(pins.wire(pin)) is None:
            pins.direct(pin, 1)
        if duration:
            pins.toggle(pin)
            self._clock.now += duration * self._model.pulsout_unit
            pins.toggle(pin)

    def pulse_in(self, pin: int, state: int) -> int:
        wire, unit = self._listen(pin, "PULSIN"), self._model.pulsin_unit
        limit = self._clock.now + WORD * unit
        if not (self._await(wire, ~state, limit) and self._await(wire, state, limit)):
            return 0
        return self._time_until(wire, ~state, unit)

    def rc_time(self, pin: int, state: int) -> int:
        return self._time_until(self._listen(pin, "RCTIME"), ~state, self._model.rctime_unit)

    def count(self, pin: int, duration: int) -> int:
        wire, clock = self._listen(pin, "COUNT"), self._clock
        limit = clock.now + duration * self._model.count_unit
        level, edges = self._pins.level(wire), 0
        while clock.now < limit and self._await(wire, ~level, limit):
            level, edges = level ^ 1, edges + 1
            clock.now = min(limit, clock.now + self._model.count_shortest)  # blind meanwhile
        return edges // 2 & WORD

    def button(
        self, pin: int, state: int, delay: int, rate: int, target: int, workspace: int
    ) -> tuple[int, bool]:
        """The new workspace, and whether to jump."""
        delay, fires = delay & 255, False
        if self._pins.level(self._listen(pin, "BUTTON")) != state & 1:
            workspace = 0
        elif workspace == 0:
            workspace, fires = delay, True
        elif delay != 255:
            workspace -= 1
            if workspace == 0:
                workspace, fires = rate & 255, True
        return workspace, fires == bool(target & 1)

    def _listen(self, pin: int, instruction: str) -> int:
        pins = self._pins
        pins.direct(pin, 0)
        pins.sense()
        pins.activity[pins.wire(pin)].counts[f"{instruction} reading"] += 1
        return pins.wire(pin)

    def _await(self, wire: int, level: int, limit: int) -> bool:
        return self._clock.wait_for(lambda: self._pins.level(wire) == level & 1, limit)

    def _time_until(self, wire: int, level: int, unit: int) -> int:
        start = self._clock.now
        if not self._await(wire, level, start + WORD * unit):
            return 0
        return max(1, (self._clock.now - start + unit // 2) // unit)

    def pwm(self, pin: int, duty: int, cycles: int) -> None:
        pins, duty, cycles = self._pins, duty & 255, cycles & 255
        if not cycles:
            return
        wire = pins.wire(pin)
        pins.direct(pin, 0)
        if pins.watched(wire):
            slot = self._model.pwm_cycle // PWM_SLOTS
            pins.play(wire, _spread_pulses(duty, cycles, slot), rest=None)
        pins.activity[wire].counts["PWM cycle"] += cycles
        self._machine.progress += 1
        self._clock.now += cycles * self._model.pwm_cycle

    def frequency_out(self, pin: int, duration: int, *frequencies: int) -> None:
        hertz = [(frequency & 0x7FFF) * self._model.hertz_unit for frequency in frequencies]
        self._tone(pin, hertz, duration * self._model.tone_unit)

    def dial(self, pin: int, on: int, off: int, keys: Sequence[int]) -> None:
        for key in keys:
            row, column = divmod(_DTMF_KEYPAD.index(key & 15), 4)
            self._tone(pin, [_DTMF_ROWS[row], _DTMF_COLUMNS[column]], on * self._model.tone_unit)
            self._clock.now += off * MS

    def _tone(self, pin: int, hertz: Sequence[float], duration: int) -> None:
        pins, wire = self._pins, self._pins.wire(pin)
        pins.direct(pin, 0)  # as it is left afterwards
        pins.activity[wire].tones.add(hertz[0])
        self._machine.progress += 1
        pins.trace(wire, "level", "x")
        pins.trace(wire, "hertz", hertz[0])
        for part in pins.parts.get(wire, ()):
            part.on_tone(wire, tuple(hertz), duration / SECOND)
        self._clock.now += duration
        self._clock.settle()
        pins.trace(wire, "hertz", 0)
        pins.trace_level(wire)

    def shift_out(
        self, pin: int, clock_pin: int, mode: int, values: Sequence[tuple[int, int]]
    ) -> None:
        self._pins.output(clock_pin, 0)
        self._pins.direct(pin, 1)
        for count, value in values:
            for position in reversed(range(count)) if mode & 1 else range(count):
                self._pins.output(pin, value >> position & 1)
                self._clock_pulse(clock_pin)

    def shift_in(self, pin: int, clock_pin: int, mode: int, count: int) -> int:
        pins, value = self._pins, 0
        pins.output(clock_pin, 0)
        self._listen(pin, "SHIFTIN")
        for position in range(count) if mode & 1 else reversed(range(count)):
            if mode & 2:
                self._clock_pulse(clock_pin)
            value |= (pins.sense() >> (pin & 15) & 1) << position
            if not mode & 2:
                self._clock_pulse(clock_pin)
        return value & WORD

    def _clock_pulse(self, pin: int) -> None:
        clock, model = self._clock, self._model
        clock.now += model.shift_low // 2
        self._pins.output(pin, 1)
        clock.now += model.shift_high
        self._pins.output(pin, 0)
        clock.now += model.shift_low // 2

    def nap(self, period: int) -> None:
        self._doze(NAP_UNIT << (period & 7), 1)

    def sleep(self, seconds: int) -> None:
        self._doze(SLEEP_UNIT, -(-seconds * SECOND // SLEEP_UNIT))

    def _doze(self, unit: int, count: int) -> None:
        # Outputs float at the end of each unit. Only a waveform shows it: parts hold their level.
        if self._pins.tracers:
            for end in range(self._clock.now + unit, self._clock.now + unit * count + 1, unit):
                self._clock.at(end - self._model.wake_gap, self._trace_outputs, True)
                self._clock.at(end, self._trace_outputs, False)
        self._machine.pause(unit * count)

    def _trace_outputs(self, floating: bool) -> None:
        for wire in self._pins.activity:
            if (level := self._pins.driven(wire)) is not None:
                self._pins.trace(wire, "level", "z" if floating else level)


def _spread_pulses(duty: int, cycles: int, slot: int) -> Iterator[tuple[int, int]]:
    """The carry of an accumulator: `duty` high slots in 256, as evenly spaced as can be."""
    for number in range(cycles * PWM_SLOTS):
        yield (number * duty % PWM_SLOTS + duty) // PWM_SLOTS, slot
