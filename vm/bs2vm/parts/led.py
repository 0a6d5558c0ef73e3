"""Light-emitting diodes, of one colour or two."""

from bs2vm.parts.declaration import Declaration, Takes
from bs2vm.parts.part import Part, require_distinct

_COLOURS = ("red", "green", "yellow", "orange", "blue", "white")


class LED(Part):
    """A light, which is on while the Stamp drives its pin to `active`."""

    DECLARATION = Declaration(
        "led",
        settings={
            "pin": (Takes.PIN, "where it is driven"),
            "active": (Takes.LEVEL, "the level that lights it"),
            "colour": (Takes.WORD, f"how it is drawn: {', '.join(_COLOURS)}"),
        },
        state={
            "lit": "whether it is on now",
            "flashes": "how often it came on",
            "lit_seconds": "how long it was on in all",
        },
    )

    def __init__(self, pin: int | str, *, active: int = 1, colour: str | None = None) -> None:
        if colour is not None and colour not in _COLOURS:
            raise ValueError(f"there is no colour {colour}: use {', '.join(_COLOURS)}")
        super().__init__(pin)
        self._active = active
        self.lit = False
        self.flashes = 0
        self._lit_before = self._lit_at = 0.0

    @property
    def lit_seconds(self) -> float:
        """How long it has been on, in all."""
        return self._lit_before + (self.now - self._lit_at if self.lit else 0)

    def on_pin(self, pin: int, level: int | None) -> None:
        self._lit_before, self._lit_at = self.lit_seconds, self.now
        self.lit = level == self._active
        self.flashes += self.lit

    def summary(self) -> str:
        times = "once" if self.flashes == 1 else f"{self.flashes} times"
        return f"lit {times}, {self.lit_seconds:.3g} s in all; now {'on' if self.lit else 'off'}"


class BicolourLED(Part):
    """A red and green LED between two pins. It lights when one is high and the other low."""

    DECLARATION = Declaration(
        "bicolour-led",
        settings={
            "green": (Takes.PIN, "high for green"),
            "red": (Takes.PIN, "high for red"),
        },
        state={
            "colour": "green, red or off",
            "green_seconds": "how long it was green in all",
            "red_seconds": "how long it was red in all",
        },
    )

    def __init__(self, *, green: int | str = 15, red: int | str = 14) -> None:
        super().__init__(green, red)
        require_distinct(self.pins)
        self.colour, self._since = "off", 0.0
        self._before = {"green": 0.0, "red": 0.0, "off": 0.0}

    def _seconds(self, colour: str) -> float:
        return self._before[colour] + (self.now - self._since if colour == self.colour else 0)

    @property
    def green_seconds(self) -> float:
        """How long it has been green, in all."""
        return self._seconds("green")

    @property
    def red_seconds(self) -> float:
        """How long it has been red, in all."""
        return self._seconds("red")

    def on_pin(self, pin: int, level: int | None) -> None:
        self._before[self.colour], self._since = self._seconds(self.colour), self.now
        # PWM drives a pin that is not an output, so the level told comes first.
        green, red = (level if each == pin else self._output(each) for each in self.pins)
        self.colour = "off" if {green, red} != {0, 1} else "green" if green else "red"

    def summary(self) -> str:
        spent = f"green for {self.green_seconds:.3g} s and red for {self.red_seconds:.3g} s"
        return f"{spent}; now {self.colour}"
