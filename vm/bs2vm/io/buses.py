"""LCD, I2C, 1-Wire and X-10, as whole bytes to and from the parts on a pin."""

from collections.abc import Sequence
from typing import NamedTuple

from bs2vm.clock import US, Clock
from bs2vm.errors import Stop
from bs2vm.io.device import Device
from bs2vm.io.inbox import Inbox, Reader
from bs2vm.io.serial import Serial
from bs2vm.models import Model
from bs2vm.pins import Pins
from bs2vm.processor import Processor


class _Bus(NamedTuple):
    name: str  # as parts are told it
    title: str
    byte_time: int
    open_byte: int  # what is read when nothing answers


_LCD = _Bus("lcd", "LCD", 100 * US, 0)
_LCD_COMMAND = _LCD._replace(name="lcd-command")
_ONE_WIRE = _Bus("1-wire", "1-Wire", 400 * US, 255)
_ONE_WIRE_BIT = _Bus("1-wire-bit", "1-Wire", 50 * US, 1)
_ONE_WIRE_RESET_TIME = 1000 * US
_RESET_BEFORE, _RESET_AFTER, _BIT_MODE = 1, 2, 4  # 1-Wire mode flags
_LCD_PINS = range(2, 8)  # R/W, RS and the data, within the byte of pins that holds E
I2C_PINS = (0, 8)  # I2CIN and I2COUT can have their data line only on these.
_LONGEST_READ = 0x10000  # bytes; a formatter that is still unsatisfied would wait for ever
_X10_CROSSINGS_PER_CODE = 22
_X10_CROSSINGS_BETWEEN = 6


class Buses(Device):
    STATE = ("_source", "_resets_after", "_x10", "_crossings", "_mains_level")

    def __init__(
        self, model: Model, clock: Clock, cpu: Processor, pins: Pins, serial: Serial, inbox: Inbox
    ) -> None:
        super().__init__(model, clock, cpu, pins)
        self._serial, self._inbox = serial, inbox
        self._i2c = _Bus("i2c", "I2C", model.i2c_byte, 255)
        # Of the input list under way: its pin and bus, and whether a reset is still to follow.
        self._source, self._resets_after = (0, _LCD), False
        # Of the XOUT under way: its wire, that of the mains, and its codes.
        self._x10: tuple[int, int, tuple[int, ...]] = (0, 0, ())
        self._crossings = self._mains_level = 0  # those still to come, and the level now

    def lcd_command(self, pin: int, command: int) -> None:
        self._lcd_connect(pin)
        self._write(pin, _LCD_COMMAND, bytes([command & 255]))

    def lcd_out(self, pin: int, command: int, data: bytes) -> None:
        self._lcd_begin(pin, command)
        self._write(pin, _LCD, data, payload=data)

    def lcd_in(self, pin: int, command: int) -> None:
        self._lcd_begin(pin, command)
        self._begin_reading(pin, _LCD)

    def _lcd_begin(self, pin: int, command: int) -> None:
        if command & 255:  # 0 is "do nothing"
            self.lcd_command(pin, command)
        else:
            self._lcd_connect(pin)

    def _lcd_connect(self, pin: int) -> None:
        self._pins.output(pin, 0)
        for other in _LCD_PINS:
            self._pins.direct(pin & 8 | other, 1)

    def i2c_out(self, pin: int, slave: int, address: tuple[int, ...], data: bytes) -> None:
        slave, location = self._i2c_begin(pin, slave, address)
        self._write(pin, self._i2c, bytes([slave & 0xFE]) + location + data, payload=data)

    def i2c_in(self, pin: int, slave: int, address: tuple[int, ...]) -> None:
        slave, location = self._i2c_begin(pin, slave, address)
        if location:
            self._write(pin, self._i2c, bytes([slave & 0xFE]) + location)
        self._write(pin, self._i2c, bytes([slave & 0xFE | 1]))
        self._begin_reading(pin, self._i2c)

    def _i2c_begin(self, pin: int, slave: int, address: tuple[int, ...]) -> tuple[int, bytes]:
        self._pins.direct(pin, 0)
        self._pins.direct(pin + 1, 0)
        if slave == 0 and len(address) == 1:  # how the compiler writes "no address"
            return address[0], b""
        return slave, bytes(byte & 255 for byte in address)

    def one_wire_out(self, pin: int, mode: int, data: bytes) -> None:
        bus = self._one_wire_begin(pin, mode)
        if mode & _BIT_MODE:
            data = bytes(byte & 1 for byte in data)
        self._write(pin, bus, data, payload=data)
        if mode & _RESET_AFTER:
            self._one_wire_reset(pin)

    def one_wire_in(self, pin: int, mode: int) -> None:
        self._begin_reading(pin, self._one_wire_begin(pin, mode), bool(mode & _RESET_AFTER))

    def _one_wire_begin(self, pin: int, mode: int) -> _Bus:
        self._pins.direct(pin, 0)
        if mode & _RESET_BEFORE:
            self._one_wire_reset(pin)
        return _ONE_WIRE_BIT if mode & _BIT_MODE else _ONE_WIRE

    def _one_wire_reset(self, pin: int) -> None:
        pins = self._pins
        self._cpu.then(_ONE_WIRE_RESET_TIME, pins.tell, pins.wire(pin), "1-wire-reset", b"")

    def begin_x10(self, pin: int, zero_pin: int, commands: Sequence[tuple[int, int]]) -> None:
        pins = self._pins
        pins.output(pin, 0)
        pins.direct(zero_pin, 0)
        self._x10 = (pins.wire(pin), pins.wire(zero_pin), tuple(code for code, _ in commands))
        self._mains_level = pins.level(pins.wire(zero_pin))
        self._crossings = sum(
            (~inverted_cycles & 255) * _X10_CROSSINGS_PER_CODE + _X10_CROSSINGS_BETWEEN
            for _, inverted_cycles in commands
        )

    def x10_out(self) -> None:
        """Keeps time by the zero crossings of the mains, and so waits for ever without them."""
        pins, (wire, zero_wire, codes) = self._pins, self._x10
        while self._crossings:
            if pins.level(zero_wire) == self._mains_level:
                self._cpu.await_outside()
            else:
                self._crossings -= 1
                self._mains_level ^= 1
        self._cpu.progress += 1
        pins.count(wire, "X-10 command", len(codes))
        for code in codes:
            pins.tell(wire, "x10", bytes([code & 15, code >> 4 & 31]))

    def _write(self, pin: int, bus: _Bus, data: bytes, payload: bytes = b"") -> None:
        wire = self._pins.wire(pin)
        self._cpu.then(len(data) * bus.byte_time, self._written, wire, bus, data, payload)

    def _written(self, wire: int, bus: _Bus, data: bytes, payload: bytes) -> None:
        self._cpu.progress += 1
        self._pins.count(wire, f"{bus.title} byte", len(data))
        if self._reaches_parts(wire, bus):
            self._pins.tell(wire, bus.name, data)
        if payload:
            self._serial.deliver(wire, payload)

    def _reaches_parts(self, wire: int, bus: _Bus) -> bool:
        return bus.name != self._i2c.name or wire % 16 in I2C_PINS

    def _begin_reading(self, pin: int, bus: _Bus, resets_after: bool = False) -> None:
        self._source, self._resets_after = (pin, bus), resets_after
        self._cpu.polls += 1
        self._inbox.clear()

    def read(self, readers: Sequence[Reader]) -> None:
        self._inbox.read(readers, self._request_byte)
        if self._resets_after:
            self._resets_after = False
            self._one_wire_reset(self._source[0])
            self._cpu.proceed()

    def _request_byte(self) -> None:
        if len(self._inbox.heard) >= _LONGEST_READ:
            self._inbox.heard.clear()
            raise Stop("input")
        pin, bus = self._source
        self._cpu.then(bus.byte_time, self._read_byte, self._pins.wire(pin), bus)

    def _read_byte(self, wire: int, bus: _Bus) -> None:
        self._pins.count(wire, f"{bus.title} byte")
        is_heard = self._reaches_parts(wire, bus)
        answers = self._pins.notify(wire, "on_read", bus.name) if is_heard else []
        answer = next((answer for answer in answers if answer is not None), None)
        self._cpu.progress += answer is not None
        self._inbox.heard.append(bus.open_byte if answer is None else answer & 255)
