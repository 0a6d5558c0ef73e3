"""What the chips on an I2C bus share: they answer I2COUT and I2CIN, and a bus driven by edges."""

from collections.abc import Sequence

from bs2vm.parts.declaration import Takes
from bs2vm.parts.part import Part, neighbours, pin_run, require_distinct

BUS_SETTINGS = {
    "sda": (Takes.PIN, "SDA"),
    "scl": (Takes.PIN, "SCL, if it is not the pin after SDA"),
}


def check_address(address: int, known: Sequence[int]) -> int:
    if address & ~1 not in known:
        choices = ", ".join(f"${each:02X}" for each in known)
        raise ValueError(f"its address cannot be ${address:02X}: use one of {choices}")
    return address & ~1


class I2CPart(Part):
    """A slave, with the bus's two pull-up resistors. A subclass deals only in bytes."""

    _stamp_shifted = (1, 0)

    def __init__(self, sda: int | str, scl: int | str | None) -> None:
        super().__init__(*(pin_run(sda, 2) if scl is None else (sda, scl)))
        require_distinct(self.pins)
        self._phase = "idle"  # or "address", "receive" or "send"
        self._lines = (1, 1)
        self._clocks = self._byte = 0  # of the byte that is crossing the bus; the ninth clock acks
        self._count = 0  # bytes received since the address
        self._called: dict[int, bool] = {}  # each address on the bus, and whether it ever answered

    def _select(self, address: int) -> bool:
        """Whether it answers to this address, whose lowest bit asks to read."""
        raise NotImplementedError

    def _receive(self, byte: int, place: int) -> None:
        """`place` counts the bytes after the address, from 0."""
        raise NotImplementedError

    def _send(self) -> int:
        raise NotImplementedError

    def _stop(self) -> None:
        """A transfer to it has ended."""

    def _accept(self, byte: int) -> None:
        if self._phase == "address":
            self._phase = ("send" if byte & 1 else "receive") if self._select(byte) else "idle"
            self._count = 0
            self._called[byte & ~1] = self._phase != "idle" or self._called.get(byte & ~1, False)
        elif self._phase == "receive":
            self._receive(byte, self._count)
            self._count += 1

    def _stamp_doubt(self) -> tuple[str, str] | None:
        others = [it for it in neighbours(self, self.pins[0]) if isinstance(it, I2CPart)]
        answered = {at for it in others for at, yes in it._called.items() if yes}  # noqa: SLF001
        unanswered = [at for at in self._called if at not in answered]
        if any(self._called.values()) or not unanswered:
            return None
        return f"does not answer to ${unanswered[0]:02X}", "check the address on both sides"

    def _end(self) -> None:
        if self._phase == "receive":
            self._stop()
        self._phase = "idle"
        self.drive(self.pins[0], 1)

    def on_attach(self) -> None:
        for pin in self.pins:
            self.drive(pin, 1)
        self._lines = (self.level(self.pins[0]), self.level(self.pins[1]))

    def on_write(self, pin: int, bus: str, data: bytes) -> None:
        if (pin, bus) == (self.pins[0], "i2c"):
            self._phase = "address"
            for byte in data:
                self._accept(byte)
            if self._phase != "send":
                self._end()

    def on_read(self, pin: int, bus: str) -> int | None:
        return self._send() if (pin, bus, self._phase) == (self.pins[0], "i2c", "send") else None

    def on_pin(self, pin: int, level: int | None) -> None:
        sda, scl = self.level(self.pins[0]), self.level(self.pins[1])
        (sda_before, scl_before), self._lines = self._lines, (sda, scl)
        if scl != scl_before:
            if self._phase != "idle" and scl:
                self._clock_rose(sda)
            elif self._phase != "idle":
                self._clock_fell()
        elif scl and sda > sda_before:
            self._end()
        elif scl and sda < sda_before:
            self._phase, self._clocks = "address", 0

    def _clock_rose(self, sda: int) -> None:
        self._clocks += 1
        if self._phase != "send":
            self._byte = (self._byte << 1 | sda) & 255
        elif self._clocks == 9 and sda and self._count:
            self._phase = "idle"  # the Stamp wants no more

    def _clock_fell(self) -> None:
        level = 1
        if self._clocks == 9:
            self._clocks = 0
            if self._phase == "send":
                self._byte, self._count = self._send(), 1
        if self._phase == "send":
            level = self._byte >> 7 - self._clocks & 1 if self._clocks < 8 else 1
        elif self._clocks == 8:
            self._accept(self._byte)
            level = int(self._phase == "idle")
        self.drive(self.pins[0], level)
