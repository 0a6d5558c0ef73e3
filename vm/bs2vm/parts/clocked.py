"""Sensors with a select, a clock and a data pin, modelled edge by edge."""

from bs2vm.parts.part import Part
from bs2vm.samples import Samples, Source


def _msb_first(value: int, count: int) -> list[int]:
    return [value >> position & 1 for position in reversed(range(count))]


def _clamp(value: float, top: int) -> int:
    return min(top, max(0, round(value)))


class _Clocked(Part):
    """While selected, it takes a bit on each rising clock edge and gives one on each falling."""

    _SELECTED_BY = 0

    def __init__(
        self, select: int | str, clock: int | str, data: int | str, data_in: int | str | None = None
    ) -> None:
        super().__init__(select, clock, data, data if data_in is None else data_in)
        self._selected = False
        self._clock_level = 0
        self._received: list[int] = []
        self._reply: list[int] | None = None  # zeros follow it

    def _on_bits(self, bits: list[int]) -> None:
        """All bits received since the part was selected, until it has a reply."""

    def on_pin(self, pin: int, level: int | None) -> None:
        select, clock, data, data_in = self.pins
        if pin == select:
            self._selected = level == self._SELECTED_BY
            self._received, self._reply = [], None
            self.drive(data, None)
        elif pin == clock and level is not None and level != self._clock_level:
            self._clock_level = level
            if not self._selected:
                return
            if level and self._reply is None:
                self._received.append(self.level(data_in))
                self._on_bits(self._received)
            elif not level and self._reply is not None:
                self.drive(data, self._reply.pop(0) if self._reply else 0)


class ADC0831(_Clocked):
    """An 8-bit converter. `source` is in counts."""

    def __init__(self, *, cs: int | str, clock: int | str, data: int | str, source: Source) -> None:
        super().__init__(cs, clock, data)
        self._samples = Samples(source)
        self._reading = 0

    def _on_bits(self, bits: list[int]) -> None:
        self._reading = _clamp(self._sample(self._samples, self._reading), 255)
        self._reply = [0, *_msb_first(self._reading, 8)]

    def summary(self) -> str:
        return f"last converted {self._reading}"


class LTC1298(_Clocked):
    """A two-channel 12-bit converter, in counts. DIN shares `data` unless `data_in` is set."""

    def __init__(
        self,
        *,
        cs: int | str,
        clock: int | str,
        data: int | str,
        source: Source,
        source1: Source = 0,
        data_in: int | str | None = None,
    ) -> None:
        super().__init__(cs, clock, data, data_in)
        self._channels = [Samples(source), Samples(source1)]
        self._reading = 0

    def _on_bits(self, bits: list[int]) -> None:
        if bits == [0]:
            bits.clear()  # zeros before the start bit are ignored
        if len(bits) < 4:
            return
        _, single_ended, channel, msb_first_only = bits
        value = self._sample(self._channels[channel], self._reading)
        if not single_ended:
            value -= self._sample(self._channels[channel ^ 1], 0)
        self._reading = _clamp(value, 4095)
        word = _msb_first(self._reading, 12)
        self._reply = [0, *word, *([] if msb_first_only else word[-2::-1])]

    def summary(self) -> str:
        return f"last converted {self._reading}"


class DS1620(_Clocked):
    """A thermometer. `source` is in degrees Celsius, and is drawn on once for each new reading."""

    _SELECTED_BY = 1
    _CONVERSION = 0.75  # seconds
    _READS = ((0xAA, "temperature"), (0xA1, "high"), (0xA2, "low"), (0xAC, "config"))
    _WRITES = ((0x01, "high"), (0x02, "low"), (0x0C, "config"))
    _START, _STOP = 0xEE, 0x22
    _ONE_SHOT, _WRITABLE, _BELOW_LOW, _ABOVE_HIGH, _DONE = 0x01, 0x63, 0x20, 0x40, 0x80

    def __init__(
        self, *, rst: int | str, clock: int | str, data: int | str, source: Source
    ) -> None:
        super().__init__(rst, clock, data)
        self._samples = Samples(source)
        # Temperatures are in half degrees, as the part has them at power-up.
        self._registers = {"temperature": -120, "high": 30, "low": 20, "config": 0x88}
        self._ready_at: float | None = None
        self._continuing = False

    def _on_bits(self, bits: list[int]) -> None:
        if len(bits) < 8:
            return
        word = sum(bit << position for position, bit in enumerate(bits))
        command, argument, registers = word & 255, word >> 8, self._registers
        self._convert()
        if name := dict(self._WRITES).get(command):
            if len(bits) < 8 + self._width(name):
                return
            if name == "config":
                registers[name] = registers[name] & ~self._WRITABLE | argument & self._WRITABLE
            else:
                registers[name] = argument - 2 * (argument & 256)
        elif command == self._START:
            self._ready_at = self.now + self._CONVERSION
            self._continuing = not registers["config"] & self._ONE_SHOT
            registers["config"] &= ~self._DONE
        elif command == self._STOP:
            self._continuing = False
        name = dict(self._READS).get(command)
        self._reply = _msb_first(registers[name], self._width(name))[::-1] if name else []

    @staticmethod
    def _width(register: str) -> int:
        return 8 if register == "config" else 9

    def _convert(self) -> None:
        if self._ready_at is None or self.now < self._ready_at:
            return
        registers = self._registers
        degrees = self._sample(self._samples, registers["temperature"] / 2)
        halves = registers["temperature"] = min(250, max(-110, round(degrees * 2)))
        registers["config"] |= self._DONE
        registers["config"] |= self._ABOVE_HIGH * (halves >= registers["high"])
        registers["config"] |= self._BELOW_LOW * (halves <= registers["low"])
        elapsed = (self.now - self._ready_at) % self._CONVERSION
        self._ready_at = self.now - elapsed + self._CONVERSION if self._continuing else None

    def summary(self) -> str:
        return f"holds {self._registers['temperature'] / 2:g} degrees"
