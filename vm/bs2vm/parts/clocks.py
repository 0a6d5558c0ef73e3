"""Real-time clocks: the DS1302, on three wires, and the DS1307, on I2C."""

from datetime import datetime

from bs2vm.parts.clocked import ClockedPart, from_lsb_first, lsb_first
from bs2vm.parts.declaration import Declaration, Takes
from bs2vm.parts.i2c import BUS_SETTINGS, I2CPart
from bs2vm.parts.part import Part, require_distinct
from bs2vm.parts.timekeeper import FIELDS, START, Timekeeper

_START = {"start": (Takes.DATE, "what it reads when the run begins")}
_STATE = {
    "time": "its date and time, as 2000-01-31 23:59:59",
    "running": "false while it is halted",
    "ram": "its spare bytes",
}


class RealTimeClock(Part):
    _keeper: Timekeeper

    @property
    def time(self) -> str:
        """Its date and time, as 2000-01-31 23:59:59. The chip itself knows no century."""
        return self._keeper.text(self.now)

    @property
    def running(self) -> bool:
        """False while it is halted."""
        return self._keeper.running

    def summary(self) -> str:
        return f"{'reads' if self.running else 'halted at'} {self.time}"


class DS1302(RealTimeClock, ClockedPart):
    """A real-time clock on three wires, with 31 bytes of RAM."""

    DECLARATION = Declaration(
        "ds1302",
        settings={
            "clock": (Takes.PIN, "SCLK"),
            "data": (Takes.PIN, "I/O"),
            "rst": (Takes.PIN, "RST or CE, high during a transfer"),
            **_START,
            "halted": (Takes.LEVEL, "1 starts it halted, as a new chip may be"),
        },
        state=_STATE,
    )

    _SELECTED_BY, _REPEATS = 1, True
    _READ, _RAM, _VALID, _PROTECTED = 0x01, 0x40, 0x80, 0x80
    _CONTROL, _CHARGER, _BURST = 7, 8, 31  # addresses

    def __init__(
        self,
        *,
        clock: int | str = 0,
        data: int | str = 1,
        rst: int | str = 2,
        start: str | datetime = START,
        halted: int = 0,
    ) -> None:
        ClockedPart.__init__(self, rst, clock, data)
        require_distinct(self.pins[:3])
        self._keeper = Timekeeper(start, twelve_hour_bit=0x80)
        if halted:
            self._keeper.halt(0)
        self._control, self._charger = 0, 0x5C
        self.ram = bytearray(31)

    def _on_bits(self, bits: list[int]) -> None:
        if len(bits) % 8:
            return
        command, *data = from_lsb_first(bits).to_bytes(len(bits) // 8, "little")
        address, in_ram = command >> 1 & 31, command & self._RAM
        burst = range(len(self.ram) if in_ram else self._CONTROL + 1)
        addresses = burst if address == self._BURST else range(address, address + 1)
        writable = not self._control or (address == self._CONTROL and not in_ram)
        if not command & self._VALID:
            bits[8:] = []
        elif command & self._READ:
            cells = self.ram if in_ram else self._registers()
            self._reply = lsb_first(cells[each] for each in addresses)
        elif len(data) > len(addresses):
            del bits[-8:]
        elif in_ram and data and writable:
            self.ram[addresses[len(data) - 1]] = data[-1]
        elif not in_ram and writable and len(data) == len(addresses):  # only a whole burst counts
            for each, byte in zip(addresses, data, strict=True):
                self._set(each, byte)

    def _registers(self) -> bytes:
        time = self._keeper.read(self.now)
        return bytes([*map(time.__getitem__, FIELDS), self._control, self._charger]).ljust(
            31, b"\0"
        )

    def _set(self, address: int, byte: int) -> None:
        if address < len(FIELDS):
            self._keeper.write(FIELDS[address], byte, self.now)
        elif address == self._CONTROL:
            self._control = byte & self._PROTECTED
        elif address == self._CHARGER:
            self._charger = byte


class DS1307(RealTimeClock, I2CPart):
    """A real-time clock on an I2C bus, with 56 bytes of RAM. Its address is $D0."""

    DECLARATION = Declaration("ds1307", BUS_SETTINGS | _START, _STATE)

    _ADDRESS = 0xD0
    _FIELDS = ("second", "minute", "hour", "weekday", "date", "month", "year")
    _CONTROL, _CONTROL_BITS, _FIRST_RAM, _SIZE = 7, 0x93, 8, 64

    def __init__(
        self, *, sda: int | str = 0, scl: int | str | None = None, start: str | datetime = START
    ) -> None:
        I2CPart.__init__(self, sda, scl)
        self._keeper = Timekeeper(start, twelve_hour_bit=0x40)
        self._control, self._pointer = 0x03, 0
        self._selected_at = 0.0  # a read gives the time of its start, so that no carry splits it
        self.ram = bytearray(self._SIZE - self._FIRST_RAM)

    def _select(self, address: int) -> bool:
        self._selected_at = self.now
        return address & ~1 == self._ADDRESS

    def _next_address(self) -> int:
        address, self._pointer = self._pointer, (self._pointer + 1) % self._SIZE
        return address

    def _receive(self, byte: int, place: int) -> None:
        if not place:
            self._pointer = byte % self._SIZE
        elif (address := self._next_address()) < self._CONTROL:
            self._keeper.write(self._FIELDS[address], byte, self.now)
        elif address == self._CONTROL:
            self._control = byte & self._CONTROL_BITS
        else:
            self.ram[address - self._FIRST_RAM] = byte

    def _send(self) -> int:
        if (address := self._next_address()) < self._CONTROL:
            return self._keeper.read(self._selected_at)[self._FIELDS[address]]
        return self._control if address == self._CONTROL else self.ram[address - self._FIRST_RAM]
