"""Parts that show what the Stamp does."""

from collections import deque

from bs2vm.parts.part import Part

REMEMBERED = 1000  # tones and latched values; older ones are dropped, so that memory stays flat


class LED(Part):
    """Lit while the Stamp drives its pin to `active`."""

    def __init__(self, pin: int | str, *, active: int = 1) -> None:
        super().__init__(pin)
        self._active = active
        self.lit = False
        self.flashes = 0
        self._lit_before = self._lit_at = 0.0

    @property
    def lit_seconds(self) -> float:
        return self._lit_before + (self.now - self._lit_at if self.lit else 0)

    def on_pin(self, pin: int, level: int | None) -> None:
        self._lit_before, self._lit_at = self.lit_seconds, self.now
        self.lit = level == self._active
        self.flashes += self.lit

    def summary(self) -> str:
        times = "once" if self.flashes == 1 else f"{self.flashes} times"
        return f"lit {times}, {self.lit_seconds:.3g} s in all; now {'on' if self.lit else 'off'}"


class Servo(Part):
    """Follows high pulses. `angle` is for a standard servo, `speed` for a continuous one."""

    _SHORTEST, _CENTRE, _LONGEST = 0.0005, 0.0015, 0.0025  # seconds: 0, 90 and 180 degrees
    _FULL_SPEED = 0.0002  # from the centre
    _TOO_LONG = 0.003

    def __init__(self, pin: int | str) -> None:
        super().__init__(pin)
        self.pulses = 0
        self.width = self._CENTRE
        self._rose_at: float | None = None

    @property
    def angle(self) -> float:
        share = (self.width - self._SHORTEST) / (self._LONGEST - self._SHORTEST)
        return round(180 * min(1, max(0, share)), 3)

    @property
    def speed(self) -> float:
        """From -1, full speed clockwise, to 1."""
        return round(min(1, max(-1, (self.width - self._CENTRE) / self._FULL_SPEED)), 3)

    def on_pin(self, pin: int, level: int | None) -> None:
        if self._rose_at is not None and self.now - self._rose_at < self._TOO_LONG:
            self.width = round(self.now - self._rose_at, 9)
            self.pulses += 1
        self._rose_at = self.now if level else None

    def summary(self) -> str:
        if not self.pulses:
            return "no pulses"
        return f"last at {self.angle:.0f} degrees, or {self.speed:.0%} speed if continuous"


class Piezo(Part):
    """Keeps the latest `tones`, each as its frequencies in hertz and its length in seconds."""

    def __init__(self, pin: int | str) -> None:
        super().__init__(pin)
        self.tones: deque[tuple[tuple[float, ...], float]] = deque(maxlen=REMEMBERED)

    def on_tone(self, pin: int, hertz: tuple[float, ...], seconds: float) -> None:
        self.tones.append((hertz, seconds))

    def summary(self) -> str:
        notes = ["+".join(f"{each:.0f}" for each in hertz) for hertz, _ in self.tones]
        return f"last played {', '.join(notes[-8:])} Hz" if notes else "silent"


class HC595(Part):
    """A 74HC595 shift register, or a chain of `chips` of them. QA is bit 0 of `outputs`."""

    def __init__(
        self, *, data: int | str, clock: int | str, latch: int | str, chips: int = 1
    ) -> None:
        super().__init__(data, clock, latch)
        if not 1 <= chips <= 64:
            raise ValueError(f"a chain has 1 to 64 chips, not {chips}")
        self._bits = 8 * chips
        self._shifted = self.outputs = 0
        self.history: deque[int] = deque(maxlen=REMEMBERED)

    def on_pin(self, pin: int, level: int | None) -> None:
        data, clock, latch = self.pins
        # The latch goes first: tied to the clock, it is one pulse behind.
        if pin == latch and level:
            self.outputs = self._shifted
            self.history.append(self.outputs)
        if pin == clock and level:
            self._shifted = (self._shifted << 1 | self.level(data)) % (1 << self._bits)

    def summary(self) -> str:
        return f"outputs %{self.outputs:0{self._bits}b}"
