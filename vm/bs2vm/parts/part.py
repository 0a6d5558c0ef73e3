"""The interface between the chip and whatever is wired to it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from bs2vm.clock import SECOND, nanoseconds
from bs2vm.io.pins import wire_name, wire_number
from bs2vm.samples import Samples

if TYPE_CHECKING:
    from bs2vm.machine import Machine


class Part:
    """Subclass it, pass your pins to `__init__`, and override the `on_` methods you need.

    Keep all state in attributes: the debugger copies them, to step backwards.
    """

    _machine: Machine

    def __init__(self, *pins: int | str) -> None:
        self.pins = tuple(wire_number(pin, port=True) for pin in pins)

    def on_attach(self) -> None:
        """The part has been wired to a Stamp."""

    def on_pin(self, pin: int, level: int | None) -> None:
        """The Stamp now drives one of the part's pins to `level`, or has let go of it (None)."""

    def on_tone(self, pin: int, hertz: tuple[float, ...], seconds: float) -> None:
        """FREQOUT or DTMFOUT begins a tone."""

    def on_write(self, pin: int, bus: str, data: bytes) -> None:
        """The Stamp has sent whole bytes: `bus` is "serial", "i2c", "1-wire", "lcd", ..."""

    def on_read(self, pin: int, bus: str) -> int | None:
        """The Stamp reads a byte from the LCD, I2C or 1-Wire bus. None leaves it to others."""
        return None

    def summary(self) -> str:
        """What happened to the part, for the report after a run."""
        return ""

    @property
    def now(self) -> float:
        """Virtual time, in seconds."""
        return self._machine.clock.now / SECOND

    def level(self, pin: int) -> int:
        return self._machine.pins.level(pin)

    def drive(self, pin: int, level: int | None) -> None:
        """Drive a pin, or let go of it. While it is an output, the Stamp wins."""
        self._machine.pins.drive(pin, level, driver=id(self))

    def send(self, pin: int, data: bytes) -> None:
        """Give bytes to the next SERIN on a pin."""
        self._machine.serial.supply(pin, data)

    def after(self, seconds: float, action: Callable[..., None], *arguments: object) -> None:
        clock = self._machine.clock
        clock.at(clock.now + nanoseconds(seconds), action, *arguments)

    def _sample(self, samples: Samples, last: float) -> float:
        """A sensor's next reading. When there is none, the run stops after this instruction."""
        value = next(samples.values, None)
        if value is None:
            self._machine.request_stop("feed")
            return last
        self._machine.progress += 1
        return value


def attach(machine: Machine, part: Part) -> None:
    if hasattr(part, "_machine"):
        raise ValueError(f"{title(part)} is already attached to a Stamp")
    part._machine = machine
    for wire in set(part.pins):
        machine.pins.parts.setdefault(wire, []).append(part)
    machine.progress += 1
    part.on_attach()


def title(part: Part) -> str:
    return f"{type(part).__name__} on {', '.join(map(wire_name, dict.fromkeys(part.pins)))}"
