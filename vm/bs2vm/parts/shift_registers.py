"""Shift registers, which give the Stamp more pins."""

from collections import deque

from bs2vm.parts.declaration import Declaration, Switches, Takes
from bs2vm.parts.part import REMEMBERED, Part, counted
from bs2vm.parts.reading import Inputs
from bs2vm.samples import Source


def _chain_length(chips: int) -> int:
    if not 1 <= chips <= 64:
        raise ValueError(f"a chain has 1 to 64 chips, not {chips}")
    return 8 * chips


class HC595(Part):
    """A shift register with eight outputs, or a chain of them. QA is bit 0 of `outputs`."""

    DECLARATION = Declaration(
        "74hc595",
        settings={
            "data": (Takes.PIN, "SER"),
            "clock": (Takes.PIN, "SRCLK"),
            "latch": (Takes.PIN, "RCLK"),
            "chips": (Takes.INTEGER, "how many are in the chain"),
        },
        state={
            "outputs": "as a number, with QA in bit 0",
            "history": "the latest values latched",
        },
    )

    _stamp_shifted = (1, 0)

    def __init__(
        self, *, data: int | str, clock: int | str, latch: int | str, chips: int = 1
    ) -> None:
        super().__init__(data, clock, latch)
        self._bits = _chain_length(chips)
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


class HC165(Part):
    """A shift register with eight inputs, or a chain of them. The highest bit comes out first."""

    DECLARATION = Declaration(
        "74hc165",
        settings={
            "clock": (Takes.PIN, "CLK"),
            "data": (Takes.PIN, "QH"),
            "load": (Takes.PIN, "SH/LD, low to copy the inputs"),
            "chips": (Takes.INTEGER, "how many are in the chain"),
            "source": (Takes.SOURCE, "the inputs as a number, with the far chip's A in bit 0"),
        },
        state={"inputs": "the level of each, from bit 0", "loads": "how often they were copied"},
        controls={"flip": Switches("inputs")},
    )

    _stamp_shifted = (0, 1)

    def __init__(
        self,
        *,
        clock: int | str = 0,
        data: int | str = 1,
        load: int | str = 2,
        chips: int = 1,
        source: Source = 0,
    ) -> None:
        super().__init__(clock, data, load)
        self._inputs = Inputs(source, _chain_length(chips))
        self._register = self._clock_level = self.loads = 0

    @property
    def inputs(self) -> list[int]:
        """The level of each input, from bit 0."""
        return self._inputs.levels

    def flip(self, switch: int) -> None:
        """Change one input, and hold them all so, in place of the source."""
        self._inputs.flip(switch)
        if hasattr(self, "_stamp_link") and self._output(self.pins[2]) == 0:
            self._show(self._inputs.number)

    def on_attach(self) -> None:
        self._show(0)

    def on_pin(self, pin: int, level: int | None) -> None:
        clock, _, load = self.pins
        if pin == load and level == 0:
            self._take(self._inputs)
            self.loads += 1
            self._show(self._inputs.number)
        if pin == clock and level is not None:
            if level > self._clock_level and self._output(load) != 0:
                self._show(self._register << 1)
            self._clock_level = level

    def _show(self, register: int) -> None:
        self._register = register % (1 << self._inputs.count)
        self.drive(self.pins[1], self._register >> self._inputs.count - 1)

    def summary(self) -> str:
        inputs = self._inputs
        return f"inputs %{inputs.number:0{inputs.count}b}, loaded {counted(self.loads, 'time')}"
