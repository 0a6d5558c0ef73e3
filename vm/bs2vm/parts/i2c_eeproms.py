"""Serial EEPROMs on an I2C bus, from the 24LC16 to the 24LC512."""

from bs2vm.parts.declaration import Declaration, Takes
from bs2vm.parts.i2c import BUS_SETTINGS, I2CPart, check_address
from bs2vm.parts.part import counted

_FAMILY = 0xA0
_WRITE_TIME = 0.005  # seconds, at most
_WIDE_SETTINGS = BUS_SETTINGS | {"address": (Takes.ADDRESS, "$A0 to $AE, as A0 to A2 are wired")}
_STATE = {
    "data": "its bytes, from address 0 to the last that is not 255",
    "written": "how many bytes were written",
    "read": "how many bytes were read",
}


class I2CEeprom(I2CPart):
    """It gathers a write in a page, stores that at the stop, and is deaf while it does so."""

    _SIZE = _PAGE = _ADDRESS_BYTES = 0
    _is_half_named = False

    def __init__(self, sda: int | str, scl: int | str | None, addresses: range) -> None:
        super().__init__(sda, scl)
        self._addresses = addresses
        self._cells = bytearray([255] * self._SIZE)
        self._page: dict[int, int] = {}
        self._pointer = self._named = self.written = self.read = 0
        self._busy_until = 0.0
        self._was_short = False  # A read came after only part of a location's address.

    @property
    def data(self) -> list[int]:
        """Its bytes, from address 0 to the last that is not 255."""
        return [*self._cells.rstrip(b"\xff")]

    def on_write(self, pin: int, bus: str, data: bytes) -> None:
        # A program that drives the bus itself can retry. I2COUT and I2CIN do not tell it to.
        mine = (pin, bus) == (self.pins[0], "i2c") and data[0] in self._addresses
        if mine and self.now < self._busy_until:
            self._warn("it missed an I2COUT or I2CIN; after a write it needs a PAUSE of 5")
        super().on_write(pin, bus, data)

    def _select(self, address: int) -> bool:
        self._page.clear()
        self._was_short |= bool(address & 1 and self._is_half_named)
        self._is_half_named = False
        self._named = address - self._addresses.start >> 1  # the 24LC16's block
        return address in self._addresses and self.now >= self._busy_until

    def _receive(self, byte: int, place: int) -> None:
        if place < self._ADDRESS_BYTES:
            self._named = self._named << 8 | byte
            self._pointer = self._named % self._SIZE
            self._is_half_named = place + 1 < self._ADDRESS_BYTES
            return
        self._page[self._pointer] = byte
        self._pointer += (self._pointer + 1) % self._PAGE - self._pointer % self._PAGE

    def _stamp_doubt(self) -> tuple[str, str] | None:
        if not self._was_short:
            return super()._stamp_doubt()
        fix = "send the high byte and then the low one, as in I2CIN 8, $A1, high\\low"
        return "takes two bytes for a location's address, and was sent one", fix

    def _stop(self) -> None:
        for address, byte in self._page.items():
            self._cells[address] = byte
            self.written += 1
            self._busy_until = self.now + _WRITE_TIME

    def _send(self) -> int:
        byte = self._cells[self._pointer]
        self._pointer = (self._pointer + 1) % self._SIZE
        self.read += 1
        return byte

    def summary(self) -> str:
        return f"{counted(self.written, 'byte')} written, {self.read:,} read"


class EEPROM24LC16(I2CEeprom):
    """An I2C EEPROM of 2,048 bytes. The addresses $A0 to $AE choose its eight blocks."""

    DECLARATION = Declaration("24lc16", BUS_SETTINGS, _STATE)

    _SIZE, _PAGE, _ADDRESS_BYTES = 2048, 16, 1

    def __init__(self, *, sda: int | str = 8, scl: int | str | None = None) -> None:
        super().__init__(sda, scl, range(_FAMILY, _FAMILY + 16))


class WideEeprom(I2CEeprom):
    """A location's address takes two bytes, and three pins choose the chip's."""

    _ADDRESS_BYTES = 2

    def __init__(
        self, *, sda: int | str = 8, scl: int | str | None = None, address: int = _FAMILY
    ) -> None:
        address = check_address(address, range(_FAMILY, _FAMILY + 16, 2))
        super().__init__(sda, scl, range(address, address + 2))


class EEPROM24LC32(WideEeprom):
    """An I2C EEPROM of 4,096 bytes."""

    DECLARATION, _SIZE, _PAGE = Declaration("24lc32", _WIDE_SETTINGS, _STATE), 4096, 32


class EEPROM24LC64(WideEeprom):
    """An I2C EEPROM of 8,192 bytes."""

    DECLARATION, _SIZE, _PAGE = Declaration("24lc64", _WIDE_SETTINGS, _STATE), 8192, 32


class EEPROM24LC128(WideEeprom):
    """An I2C EEPROM of 16,384 bytes."""

    DECLARATION, _SIZE, _PAGE = Declaration("24lc128", _WIDE_SETTINGS, _STATE), 16384, 64


class EEPROM24LC256(WideEeprom):
    """An I2C EEPROM of 32,768 bytes."""

    DECLARATION, _SIZE, _PAGE = Declaration("24lc256", _WIDE_SETTINGS, _STATE), 32768, 64


class EEPROM24LC512(WideEeprom):
    """An I2C EEPROM of 65,536 bytes."""

    DECLARATION, _SIZE, _PAGE = Declaration("24lc512", _WIDE_SETTINGS, _STATE), 65536, 128
