"""Thermometers on a 1-Wire bus: the DS18B20 and the DS1822."""

from bs2vm.parts.clocked import lsb_first
from bs2vm.parts.declaration import Declaration, Knob, Takes
from bs2vm.parts.one_wire import OneWirePart, with_crc
from bs2vm.parts.reading import Reading
from bs2vm.samples import Source

_CONVERT, _READ, _WRITE, _SAVE, _RECALL = 0x44, 0xBE, 0x4E, 0x48, 0xB8
_AT_POWER_UP = 85 * 16
_RESOLUTION, _SPARE = 0x60, b"\xff\x0c\x10"


class DS18B20(OneWirePart):
    """A 1-Wire thermometer. `source` is in degrees Celsius, and each conversion draws on it."""

    DECLARATION = Declaration(
        "ds18b20",
        settings={
            "pin": (Takes.PIN, "DQ"),
            "source": (Takes.SOURCE, "the temperature, in degrees Celsius"),
            "serial": (Takes.ADDRESS, "its serial number; give one to each on a bus"),
        },
        state={
            "celsius": "the last conversion, or 85 before the first",
            "ambient": "the temperature around it",
            "rom": "its eight bytes of ROM, in hexadecimal, family first",
        },
        controls={"turn": Knob("ambient", -55, 125, 0.5)},
    )

    _FAMILY = 0x28
    _CONVERSION = 0.75  # seconds, for 12 bits

    def __init__(
        self, pin: int | str = 15, *, source: Source = 25, serial: int | None = None
    ) -> None:
        super().__init__(pin, serial)
        self._input = Reading(source)
        self._settings = self._saved = (75, 70, 0x7F)  # high alarm, low alarm, configuration
        self._before: int | None = None  # in sixteenths; None until a conversion has ended
        self._after: int | None = None
        self._ready_at = 0.0
        self._polled = False  # whether read slots now tell if the conversion has ended

    @property
    def _converted(self) -> int | None:
        return self._after if self.now >= self._ready_at else self._before

    @property
    def celsius(self) -> float:
        """The last conversion, or 85 before the first."""
        return (_AT_POWER_UP if self._converted is None else self._converted) / 16

    @property
    def ambient(self) -> float:
        """The temperature around it."""
        return self._input.value

    def turn(self, celsius: float) -> None:
        """Hold the temperature at this, in place of the source."""
        self._input.hold(celsius)

    def on_write(self, pin: int, bus: str, data: bytes) -> None:
        self._polled &= bus != "1-wire-reset"
        super().on_write(pin, bus, data)

    def _on_function(self, data: bytes) -> bool:
        command, *values = data
        if command == _CONVERT:
            self._convert()
        elif command == _READ:
            word = round(self.celsius * 16).to_bytes(2, "little", signed=True)
            self._reply = lsb_first(with_crc([*word, *self._settings, *_SPARE]))
        elif command == _WRITE:
            high, low, configuration = *values, *self._settings[len(values) :]
            self._settings = (high, low, configuration & _RESOLUTION | 0x1F)
        elif command == _SAVE:
            self._saved = self._settings
        elif command == _RECALL:
            self._settings = self._saved
        return command == _WRITE and len(values) < len(self._settings)

    def _convert(self) -> None:
        self._polled = True
        if self.now < self._ready_at:
            return
        coarseness = 3 - (self._settings[2] >> 5)  # bits fewer than 12
        sixteenths = round(min(125, max(-55, self._take(self._input))) * 16)
        self._before, self._after = self._after, sixteenths >> coarseness << coarseness
        self._ready_at = self.now + self._CONVERSION / (1 << coarseness)

    def _idle_bit(self) -> int:
        return int(not self._polled or self.now >= self._ready_at)

    def _alarmed(self) -> bool:
        high, low = ((byte ^ 128) - 128 for byte in self._settings[:2])
        return self._converted is not None and not low < self._converted >> 4 < high

    def summary(self) -> str:
        if self._converted is None:
            return "has finished no conversion, so it holds 85 degrees"
        return f"holds {self.celsius:g} degrees"


class DS1822(DS18B20):
    """A 1-Wire thermometer like the DS18B20, of family $22."""

    DECLARATION = DS18B20.DECLARATION._replace(kind="ds1822")

    _FAMILY = 0x22
    _CONVERSION = 0.5  # what Parallax's program for it allows

    def _on_function(self, data: bytes) -> bool:
        # The datasheet allows half as long again: 750 ms for 12 bits.
        slack = self._CONVERSION / 2 / (1 << 3 - (self._settings[2] >> 5))
        if data[0] == _READ and self._ready_at and 0 <= self.now - self._ready_at < slack:
            self._warn("a real one may need 750 ms to convert, so wait that long before reading")
        return super()._on_function(data)
