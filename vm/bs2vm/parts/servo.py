"""A hobby servo, standard or continuous."""

from bs2vm.parts.declaration import Declaration, Takes
from bs2vm.parts.part import Part


class Servo(Part):
    """A servo, standard or continuous. It follows the width of high pulses."""

    DECLARATION = Declaration(
        "servo",
        settings={
            "pin": (Takes.PIN, "the signal"),
            "continuous": (Takes.LEVEL, "1 if it turns a wheel, which changes how it is shown"),
        },
        state={
            "pulses": "how many it was sent",
            "width": "the last pulse, in seconds",
            "angle": "of a standard servo, from 0 to 180 degrees",
            "speed": "of a continuous servo, from -1 (clockwise) to 1",
        },
    )

    _SHORTEST, _CENTRE, _LONGEST = 0.0005, 0.0015, 0.0025  # seconds: 0, 90 and 180 degrees
    _FULL_SPEED = 0.0002  # from the centre
    _TOO_LONG = 0.003

    def __init__(self, pin: int | str, *, continuous: int = 0) -> None:
        super().__init__(pin)
        self._is_continuous = continuous
        self.pulses = 0
        self.width = self._CENTRE
        self._rose_at: float | None = None

    @property
    def angle(self) -> float:
        """From 0 to 180 degrees."""
        share = (self.width - self._SHORTEST) / (self._LONGEST - self._SHORTEST)
        return round(180 * min(1, max(0, share)), 3)

    @property
    def speed(self) -> float:
        """From -1, full speed clockwise, to 1."""
        return round(min(1, max(-1, (self.width - self._CENTRE) / self._FULL_SPEED)), 3)

    def on_pin(self, pin: int, level: int | None) -> None:
        now = self.now
        if self._rose_at is not None and now - self._rose_at < self._TOO_LONG:
            self.width = round((now - self._rose_at) * 1e9) / 1e9  # to the nanosecond
            self.pulses += 1
        self._rose_at = now if level else None

    def summary(self) -> str:
        if not self.pulses:
            return "no pulses"
        if self._is_continuous:
            return f"last at {self.speed:.0%} speed"
        return f"last at {self.angle:.0f} degrees, or {self.speed:.0%} speed if continuous"
