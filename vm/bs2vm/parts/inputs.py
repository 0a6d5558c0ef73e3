"""Parts that the Stamp reads on a single pin."""

import math
from collections.abc import Iterable

from bs2vm.parts.part import Part
from bs2vm.samples import Samples, Source


class Button(Part):
    """A push button with its resistor: `active` while pressed, else the other level."""

    def __init__(
        self, pin: int | str, *, presses: Iterable[float] = (), hold: float = 0.1, active: int = 1
    ) -> None:
        super().__init__(pin)
        self._presses, self._hold, self._active = tuple(presses), hold, active & 1
        self._fingers = self._count = 0

    def on_attach(self) -> None:
        self._move(0)
        for time in self._presses:
            self.after(time - self.now, self.press, self._hold)

    def press(self, seconds: float = 0.1) -> None:
        self._count += 1
        self._move(1)
        self.after(seconds, self._move, -1)

    def _move(self, fingers: int) -> None:
        self._fingers += fingers
        self.drive(self.pins[0], self._active if self._fingers else self._active ^ 1)

    def summary(self) -> str:
        return "pressed once" if self._count == 1 else f"pressed {self._count} times"


class RC(Part):
    """A potentiometer or photoresistor with a capacitor, for RCTIME. `source` is in ohms."""

    _SUPPLY, _THRESHOLD = 5.0, 1.4  # volts

    def __init__(self, pin: int | str, *, source: Source, microfarads: float = 0.1) -> None:
        super().__init__(pin)
        self._samples, self._farads = Samples(source), microfarads / 1e6
        self._ohms = 0.0
        self._charged_to = self._cycle = 0

    def on_pin(self, pin: int, level: int | None) -> None:
        self._cycle += 1
        if level is not None:
            self._charged_to = level
            return
        self._ohms = self._sample(self._samples, self._ohms)
        remaining = self._THRESHOLD if self._charged_to else self._SUPPLY - self._THRESHOLD
        self.drive(pin, self._charged_to)
        decay = self._ohms * self._farads * math.log(self._SUPPLY / remaining)
        self.after(decay, self._cross, self._cycle)

    def _cross(self, cycle: int) -> None:
        if cycle == self._cycle:
            self.drive(self.pins[0], self._charged_to ^ 1)

    def summary(self) -> str:
        return f"last read {self._ohms:g} ohms"


class Ping(Part):
    """Parallax's PING))) sonar. `source` is the distance in centimetres."""

    _HOLD_OFF = 750e-6
    _SHORTEST_ECHO, _LONGEST_ECHO = 115e-6, 18.5e-3
    _SECONDS_PER_CM = 2 * 29.034e-6  # there and back

    def __init__(self, pin: int | str, *, source: Source) -> None:
        super().__init__(pin)
        self._samples = Samples(source)
        self._centimetres = self._busy_until = 0.0
        self._triggered = False

    def on_attach(self) -> None:
        self.drive(self.pins[0], 0)

    def on_pin(self, pin: int, level: int | None) -> None:
        if self._triggered and not level and self.now >= self._busy_until:
            self._centimetres = self._sample(self._samples, self._centimetres)
            echo = self._centimetres * self._SECONDS_PER_CM
            end = self._HOLD_OFF + min(self._LONGEST_ECHO, max(self._SHORTEST_ECHO, echo))
            self.after(self._HOLD_OFF, self.drive, pin, 1)
            self.after(end, self.drive, pin, 0)
            self._busy_until = self.now + end
        self._triggered = level == 1

    def summary(self) -> str:
        return f"last echo from {self._centimetres:g} cm"
