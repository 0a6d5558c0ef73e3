"""Instructions that make or measure pulses: PULSOUT, PULSIN, RCTIME, COUNT, BUTTON and PWM."""

from collections.abc import Iterator

from bs2vm.image.operators import WORD
from bs2vm.io.device import Device

PWM_SLOTS = 256


class Pulses(Device):
    STATE = ("_wire", "_limit", "_awaited", "_unit", "_start", "_edges")

    # Of the measurement under way:
    _wire = _limit = _unit = _start = _edges = 0
    _awaited: tuple[int, ...] = ()  # the levels still to come; it times the wait for the last

    def pulse_out(self, pin: int, duration: int) -> None:
        pins, width = self._pins, duration * self._model.pulsout_unit
        wire = pins.group + (pin & 15)
        level = pins.driven(wire)
        if level is None:
            pins.direct(pin, 1)
            level = pins.level(wire)
        if width:
            pins.activity[wire].idle = level
            if self._clock.events:
                pins.output(pin, level ^ 1)
            else:
                pins.flip(wire, level ^ 1)
            if self._cpu.skips(width):
                pins.output(pin, level)
            else:
                self._cpu.then(width, pins.output, pin, level)

    def begin_pulse_in(self, pin: int, state: int) -> None:
        self._wire, self._unit = self._pins.listen(pin, "PULSIN"), self._model.pulsin_unit
        self._awaited = (~state & 1, state & 1, ~state & 1)
        self._start_timer()

    def begin_rc_time(self, pin: int, state: int) -> None:
        self._wire, self._unit = self._pins.listen(pin, "RCTIME"), self._model.rctime_unit
        self._awaited = (~state & 1,)
        self._start_timer()

    def measure(self) -> int:
        while self._awaited:
            if not self._await(self._awaited[0]):
                return 0
            self._awaited = self._awaited[1:]
            if len(self._awaited) == 1:
                self._start_timer()
        return max(1, (self._clock.now - self._start + self._unit // 2) // self._unit)

    def begin_count(self, pin: int, duration: int) -> None:
        self._wire, self._edges = self._pins.listen(pin, "COUNT"), 0
        self._limit = self._clock.now + duration * self._model.count_unit
        self._awaited = (self._pins.level(self._wire) ^ 1,)

    def count(self) -> int:
        clock, cpu = self._clock, self._cpu
        while clock.now < self._limit and self._await(self._awaited[0] ^ self._edges & 1):
            self._edges += 1
            cpu.then(min(self._limit - clock.now, self._model.count_shortest))  # blind meanwhile
            cpu.proceed()
        return self._edges // 2 & WORD

    def button(
        self, pin: int, state: int, delay: int, rate: int, target: int, workspace: int
    ) -> tuple[int, bool]:
        """The new workspace, and whether to jump."""
        delay, fires = delay & 255, False
        if self._pins.level(self._pins.listen(pin, "BUTTON")) != state & 1:
            workspace = 0
        elif workspace == 0:
            workspace, fires = delay, True
        elif delay != 255:
            workspace -= 1
            if workspace == 0:
                workspace, fires = rate & 255, True
        return workspace, fires == bool(target & 1)

    def _start_timer(self) -> None:
        self._start = self._clock.now
        self._limit = self._start + WORD * self._unit

    def _await(self, level: int) -> bool:
        while self._pins.level(self._wire) != level:
            if self._clock.now >= self._limit:
                return False
            self._cpu.await_event(self._limit)
        return True

    def pwm(self, pin: int, duty: int, cycles: int) -> None:
        pins, duty, cycles = self._pins, duty & 255, cycles & 255
        if not cycles:
            return
        wire = pins.wire(pin)
        pins.direct(pin, 0)
        pins.count(wire, "PWM cycle", cycles)
        self._cpu.progress += 1
        duration = cycles * self._model.pwm_cycle
        if pins.watched(wire):
            slot = self._model.pwm_cycle // PWM_SLOTS
            pins.play(wire, _spread_pulses(duty, cycles, slot), rest=None)
            duration -= cycles * PWM_SLOTS * slot
        self._cpu.then(duration)


def _spread_pulses(duty: int, cycles: int, slot: int) -> Iterator[tuple[int, int]]:
    """The carry of an accumulator: `duty` high slots in 256, as evenly spaced as can be."""
    for number in range(cycles * PWM_SLOTS):
        yield (number * duty % PWM_SLOTS + duty) // PWM_SLOTS, slot
