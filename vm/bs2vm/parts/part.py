"""The interface between the chip and whatever is wired to it."""

from collections.abc import Callable
from typing import NamedTuple

from bs2vm.clock import SECOND, Clock, nanoseconds
from bs2vm.io.serial import Serial
from bs2vm.parts.reading import Reading
from bs2vm.pins import PORT, Pins, wire_name, wire_number
from bs2vm.processor import Processor

REMEMBERED = 1000  # entries of a part's log; older ones are dropped, so that memory stays flat


class Link(NamedTuple):
    """What a part can reach of the chip that it is wired to."""

    clock: Clock
    cpu: Processor
    pins: Pins
    serial: Serial
    number: int  # tells this part from others that drive the same pin; 0 is the user


class Part:
    """Subclass it, pass your pins to `__init__`, and override the `on_` methods you need.

    Keep all state in attributes: the debugger copies them, to step backwards.
    """

    _stamp_link: Link
    _stamp_title = ""  # for a part with too many pins to be known by them
    _stamp_is_guess = False  # Nobody said that it is there, so it complains of nothing.
    # For a chip on SHIFTIN or SHIFTOUT: where its clock, and then its data lines, are in `pins`.
    _stamp_shifted: tuple[int, ...] = ()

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
        return self._stamp_link.clock.now / SECOND

    def level(self, pin: int) -> int:
        """The level on a pin, whoever drives it."""
        return self._stamp_link.pins.level(pin)

    def drive(self, pin: int, level: int | None) -> None:
        """Drive a pin, or let go of it. While it is an output, the Stamp wins."""
        self._stamp_link.pins.drive(pin, level, driver=self._stamp_link.number)

    def send(self, pin: int, data: bytes) -> None:
        """Give bytes to the next SERIN on a pin."""
        self._stamp_link.serial.supply(pin, data)

    def after(self, seconds: float, action: Callable[..., None], *arguments: object) -> None:
        """Call `action(*arguments)` after so much virtual time."""
        clock = self._stamp_link.clock
        clock.at(clock.now + nanoseconds(seconds), action, *arguments)

    def _take(self, reading: Reading) -> float:
        """A sensor's next reading. When there is none, the run stops after this instruction."""
        value = reading.next()
        if value is None:
            self._stamp_link.cpu.request_stop("feed")
        else:
            self._stamp_link.cpu.progress += 1
            reading.value = value
        return reading.value

    def _output(self, pin: int) -> int | None:
        """The level that the Stamp drives a pin to, or None for an input."""
        return self._stamp_link.pins.driven(pin)

    def _stamp_joined(self, pin: int, other: object) -> None:
        """Another part has been attached to one of this part's pins."""

    def _stamp_doubt(self) -> tuple[str, str] | None:
        """Why the program does not reach it, and the fix."""
        return None

    def _warn(self, message: str) -> None:
        if not self._stamp_is_guess:
            self._stamp_link.cpu.warn(f"{title(self)}: {message}")


def attach(link: Link, part: Part) -> None:
    if hasattr(part, "_stamp_link"):
        raise ValueError(f"{title(part)} is already attached to a Stamp")
    part._stamp_link = link
    for wire in set(part.pins):
        for other in [*link.pins.parts.get(wire, ())]:
            if isinstance(other, Part):
                other._stamp_joined(wire, part)
        link.pins.parts.setdefault(wire, []).append(part)
    link.cpu.progress += 1
    part.on_attach()


def mount(host: Part, part: Part) -> None:
    """Make a part a piece of an attached one, which passes on to it what happens on its pins."""
    part._stamp_link, part._stamp_is_guess = host._stamp_link, host._stamp_is_guess
    part.on_attach()


def mark_as_guess(part: Part) -> None:
    part._stamp_is_guess = True


def is_guess(part: Part) -> bool:
    return part._stamp_is_guess


def shifted_lines(part: Part) -> list[int]:
    """Its clock, and then its data lines. Empty unless SHIFTIN and SHIFTOUT are meant for it."""
    return [part.pins[place] for place in part._stamp_shifted]


def doubt_of(part: Part) -> tuple[str, str] | None:
    return part._stamp_doubt()


def pin_run(first: int | str, count: int) -> tuple[int, ...]:
    """So many pins in a row."""
    wire = wire_number(first)
    if wire % 16 + count > 16:
        raise ValueError(f"there are not {count} pins in a row from {wire_name(wire)}")
    return tuple(range(wire, wire + count))


def neighbours(part: Part, pin: int) -> list[object]:
    """Everything on one of its pins, itself included, in the order that they were attached."""
    return [*part._stamp_link.pins.parts[pin]]


def require_distinct(pins: tuple[int, ...]) -> None:
    """For a part that needs an I/O pin of its own for each leg."""
    for wire in pins:
        if wire == PORT:
            raise ValueError("P16 is the programming port: use 0 to 15, or X0 to X15")
        if pins.count(wire) > 1:
            raise ValueError(f"{wire_name(wire)} is given two jobs; each needs a pin of its own")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def title(part: Part) -> str:
    if part._stamp_title:
        return part._stamp_title
    return f"{type(part).__name__} on {named_pins(part.pins)}"


def named_pins(pins: tuple[int, ...]) -> str:
    return ", ".join(map(wire_name, dict.fromkeys(pins)))
