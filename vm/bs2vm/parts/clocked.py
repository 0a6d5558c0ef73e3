"""What the chips with a select, a clock and a data pin share. They are modelled edge by edge."""

from collections.abc import Iterable

from bs2vm.parts.part import Part


def msb_first(value: int, count: int) -> list[int]:
    return [value >> position & 1 for position in reversed(range(count))]


def lsb_first(data: Iterable[int]) -> list[int]:
    return [byte >> position & 1 for byte in data for position in range(8)]


def from_lsb_first(bits: Iterable[int]) -> int:
    return sum(bit << position for position, bit in enumerate(bits))


def clamp(value: float, top: int) -> int:
    return min(top, max(0, round(value)))


class ClockedPart(Part):
    """While selected, it takes a bit on each rising clock edge and gives one on each falling."""

    _stamp_shifted = (1, 2, 3)
    _SELECTED_BY = 0
    _REPEATS = False  # whether a reply begins again when it has all been read

    def __init__(
        self, select: int | str, clock: int | str, data: int | str, data_in: int | str | None = None
    ) -> None:
        super().__init__(select, clock, data, data if data_in is None else data_in)
        self._selected = False
        self._clock_level = 0
        self._received: list[int] = []
        self._reply: list[int] | None = None  # zeros follow it, unless it repeats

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
                if self._REPEATS:
                    self._reply += self._reply[:1]
                self.drive(data, self._reply.pop(0) if self._reply else 0)
