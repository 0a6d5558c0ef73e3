"""Sonars: Parallax's PING))) on one pin, and the HC-SR04 on two."""

from bs2vm.parts.declaration import Declaration, Knob, Takes
from bs2vm.parts.part import Part, require_distinct
from bs2vm.parts.reading import Reading, reading_of
from bs2vm.samples import Source

_SOURCE = {"source": (Takes.SOURCE, "the distance, in centimetres")}
_STATE = {"centimetres": "the distance last measured"}
_SECONDS_PER_CM = 2 * 29.034e-6  # there and back


class Sonar(Part):
    """A pulse on its first pin is answered by one on its last, as long as the sound was away."""

    _HOLD_OFF = _SHORTEST_ECHO = _LONGEST_ECHO = 0.0  # seconds

    def __init__(self, *pins: int | str, source: Source | Reading) -> None:
        super().__init__(*pins)
        self._input = reading_of(source)
        self.centimetres = self._busy_until = 0.0
        self._triggered = False

    def turn(self, centimetres: float) -> None:
        """Hold the distance at this, in place of the source."""
        self._input.hold(centimetres)
        self.centimetres = centimetres

    def on_attach(self) -> None:
        self.drive(self.pins[-1], 0)

    def on_pin(self, pin: int, level: int | None) -> None:
        if pin != self.pins[0]:
            return
        if self._triggered and not level and self.now >= self._busy_until:
            self.centimetres = self._take(self._input)
            echo = self.centimetres * _SECONDS_PER_CM
            end = self._HOLD_OFF + min(self._LONGEST_ECHO, max(self._SHORTEST_ECHO, echo))
            self.after(self._HOLD_OFF, self.drive, self.pins[-1], 1)
            self.after(end, self.drive, self.pins[-1], 0)
            self._busy_until = self.now + end
        self._triggered = level == 1

    def summary(self) -> str:
        return f"last echo from {self.centimetres:g} cm" if self._busy_until else "never triggered"


class Ping(Sonar):
    """Parallax's PING))) sonar. `source` is the distance in centimetres."""

    DECLARATION = Declaration(
        "ping",
        {"pin": (Takes.PIN, "SIG")} | _SOURCE,
        _STATE,
        controls={"turn": Knob("centimetres", 2, 300, 2)},
    )

    _HOLD_OFF, _SHORTEST_ECHO, _LONGEST_ECHO = 750e-6, 115e-6, 18.5e-3

    def __init__(self, pin: int | str, *, source: Source | Reading) -> None:
        super().__init__(pin, source=source)


class HCSR04(Sonar):
    """A sonar with a pin for the trigger and one for the echo. `source` is in centimetres."""

    DECLARATION = Declaration(
        "hc-sr04",
        {"trigger": (Takes.PIN, "Trig"), "echo": (Takes.PIN, "Echo")} | _SOURCE,
        _STATE,
        controls={"turn": Knob("centimetres", 2, 400, 2)},
    )

    _HOLD_OFF, _SHORTEST_ECHO, _LONGEST_ECHO = 460e-6, 115e-6, 38e-3

    def __init__(self, trigger: int | str, echo: int | str, *, source: Source | Reading) -> None:
        super().__init__(trigger, echo, source=source)
        require_distinct(self.pins)
