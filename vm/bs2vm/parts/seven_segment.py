"""Seven-segment displays: straight on the pins, or behind a MAX7219."""

from collections import deque
from collections.abc import Iterable, Sequence

from bs2vm.parts.declaration import Declaration, Takes
from bs2vm.parts.part import REMEMBERED, Part, require_distinct

_SEGMENTS = "abcdefg."
_SHAPES = {
    "abcdef": "0",
    "bc": "1",
    "abdeg": "2",
    "abcdg": "3",
    "bcfg": "4",
    "acdfg": "5",
    "acdefg": "6",
    "abc": "7",
    "abcf": "7",
    "abcdefg": "8",
    "abcdfg": "9",
    "abcfg": "9",
    "abcefg": "A",
    "cdefg": "b",
    "adef": "C",
    "deg": "c",
    "bcdeg": "d",
    "adefg": "E",
    "aefg": "F",
    "acdef": "G",
    "bcefg": "H",
    "cefg": "h",
    "ef": "I",
    "bcde": "J",
    "def": "L",
    "ceg": "n",
    "cdeg": "o",
    "abefg": "P",
    "eg": "r",
    "defg": "t",
    "bcdef": "U",
    "cde": "u",
    "bcdfg": "y",
    "abfg": "°",
    "g": "-",
    "d": "_",
    "dg": "=",
    "": " ",
}
_SEGMENTS_STATE = "those lit in each digit, as letters a to g and a point"


def _character(segments: str) -> str:
    return _SHAPES.get(segments.rstrip("."), "?")


def _text(digits: Iterable[str]) -> str:
    return "".join(_character(each) + ("." if each.endswith(".") else "") for each in digits)


def _seen(digits: list[str]) -> str:
    text = _text(digits)
    if "?" in text:
        return f"lights segments {', '.join(each or 'none' for each in digits)}"
    return f'shows "{text}"' if text.strip() else "dark"


class SevenSegment(Part):
    """A seven-segment display. Several digits may take turns on the same segment pins."""

    DECLARATION = Declaration(
        "7seg",
        settings={
            "pins": (Takes.PINS, "segments a to g, and then the point if it is wired"),
            "active": (Takes.LEVEL, "the level that lights a segment"),
            "digits": (Takes.PINS, "each digit's common pin, from the left, if there are several"),
            "select": (Takes.LEVEL, "the level that chooses a digit"),
        },
        state={
            "text": "the character shown, or ? for a shape that is none",
            "segments": _SEGMENTS_STATE,
            "history": "the latest characters of a lone digit that lasted 10 ms",
        },
    )

    _NOTICED = 0.01  # seconds
    _PERSISTS = 0.05  # how long the eye keeps a digit after its turn

    def __init__(
        self,
        *,
        pins: Sequence[int | str] = (14, 15, 10, 9, 8, 13, 12, 11),
        active: int = 1,
        digits: Sequence[int | str] = (),
        select: int = 0,
    ) -> None:
        if len(pins) not in (7, 8):
            raise ValueError(f"pins lists a to g and perhaps the point: 7 or 8, not {len(pins)}")
        super().__init__(*pins, *digits)
        require_distinct(self.pins)
        self._legs, self._commons = self.pins[: len(pins)], self.pins[len(pins) :]
        self._active, self._select = active & 1, select & 1
        self._lit, self._lit_at = "", 0.0
        self._history: deque[str] = deque(maxlen=REMEMBERED)
        # For a digit whose turn it is, the longest that a shape has lasted in it, and the shape.
        self._turns: dict[int, tuple[float, str]] = {}
        self._last_turns: dict[int, tuple[float, str]] = {}  # when it ended, and its shape

    @property
    def segments(self) -> list[str]:
        """Those lit in each digit, as letters a to g and a point."""
        return [self._glow(common) for common in self._commons] or [self._lit]

    @property
    def text(self) -> str:
        """The character shown. Several digits have their points too."""
        return _text(self.segments) if self._commons else _character(self._lit)

    @property
    def history(self) -> list[str]:
        """The latest characters of a lone digit that lasted 10 ms, and the one shown now."""
        return [*self._history, *self._news()]

    def _news(self) -> list[str]:
        shown = _character(self._lit)
        known = self._history[-1] if self._history else " "
        return [] if self._commons or shown == known else [shown]

    def _longest(self, common: int) -> tuple[float, str]:
        return max(self._turns[common], (self.now - self._lit_at if self._lit else 0, self._lit))

    def _glow(self, common: int) -> str:
        ended, shape = self._last_turns.get(common, (-self._PERSISTS, ""))
        if self.now - ended < self._PERSISTS:
            return shape
        return self._lit if common in self._turns else ""

    def on_pin(self, pin: int, level: int | None) -> None:
        if self.now - self._lit_at >= self._NOTICED:
            self._history += self._news()
        for common in self._commons:
            if common in self._turns:
                self._turns[common] = self._longest(common)
            if self._output(common) == self._select:
                self._turns.setdefault(common, (0.0, ""))
            elif common in self._turns:
                self._last_turns[common] = (self.now, self._turns.pop(common)[1])
        legs = zip(_SEGMENTS, self._legs, strict=False)
        self._lit = "".join(name for name, leg in legs if self._output(leg) == self._active)
        self._lit_at = self.now

    def summary(self) -> str:
        earlier = [each for each in self.history[:-1] if each != " "][-16:]
        return _seen(self.segments) + (f", after {' '.join(earlier)}" if earlier else "")


class MAX7219(Part):
    """A driver for up to eight seven-segment digits. Its first digit is the rightmost."""

    DECLARATION = Declaration(
        "max7219",
        settings={
            "data": (Takes.PIN, "DIN"),
            "clock": (Takes.PIN, "CLK"),
            "load": (Takes.PIN, "LOAD"),
        },
        state={
            "text": "the digits that are scanned, with their points",
            "segments": _SEGMENTS_STATE,
            "brightness": "from 0 to 15",
        },
    )

    _DECODE, _INTENSITY, _SCAN_LIMIT, _AWAKE, _TEST = 9, 10, 11, 12, 15  # registers
    _FONT = (
        *("abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg"),
        *("g", "adefg", "bcefg", "def", "abefg", ""),
    )

    _stamp_shifted = (1, 0)

    def __init__(self, *, data: int | str = 7, clock: int | str = 5, load: int | str = 6) -> None:
        super().__init__(data, clock, load)
        require_distinct(self.pins)
        self._registers = bytearray(16)
        self._shifted = 0

    @property
    def segments(self) -> list[str]:
        """Those lit in each digit that is scanned, from the left."""
        registers = self._registers
        if registers[self._TEST] & 1:
            return [_SEGMENTS] * 8
        scanned = range(registers[self._SCAN_LIMIT] & 7, -1, -1)
        return [self._digit(each) if registers[self._AWAKE] & 1 else "" for each in scanned]

    def _digit(self, number: int) -> str:
        value = self._registers[1 + number]
        raw = "".join(name for bit, name in enumerate(_SEGMENTS[:7]) if value << bit & 64)
        decoded = self._registers[self._DECODE] >> number & 1
        return (self._FONT[value & 15] if decoded else raw) + "." * (value >> 7)

    @property
    def text(self) -> str:
        """The digits that are scanned, with their points."""
        return _text(self.segments)

    @property
    def brightness(self) -> int:
        """From 0 to 15."""
        return self._registers[self._INTENSITY] & 15

    def on_pin(self, pin: int, level: int | None) -> None:
        data, clock, load = self.pins
        if pin == clock and level:
            self._shifted = (self._shifted << 1 | self.level(data)) & 0xFFF
        elif pin == load and level:
            self._registers[self._shifted >> 8] = self._shifted & 255

    def summary(self) -> str:
        awake = (self._registers[self._AWAKE] | self._registers[self._TEST]) & 1
        return _seen(self.segments) if awake else "dark: it is shut down"
