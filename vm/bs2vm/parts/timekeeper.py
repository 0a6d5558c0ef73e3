"""The counters of a real-time clock, in BCD, which follow virtual time."""

from datetime import date, datetime, timedelta

START = "2000-01-01 00:00:00"
FIELDS = ("second", "minute", "hour", "date", "month", "weekday", "year")
_HALT, _PM = 0x80, 0x20
_DAY = 86_400
_FIRST_DAY, _CENTURY = date(2000, 1, 1), 36_525  # every fourth year is a leap year


def _bcd(number: int) -> int:
    return number // 10 << 4 | number % 10


def _number(bcd: int) -> int:
    return (bcd >> 4) * 10 + (bcd & 15)


def _moment(start: str | datetime) -> datetime:
    for text in (str(start), f"{_FIRST_DAY} {start}"):
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            continue
    raise ValueError(f"{start!r} is not a date and time: write 2024-02-29T23:59:50, or 23:59:50")


class Timekeeper:
    """It keeps the registers as they were last set, and works out the rest when asked."""

    def __init__(self, start: str | datetime, twelve_hour_bit: int) -> None:
        at = _moment(start)
        sunday_first = at.isoweekday() % 7 + 1
        values = (at.second, at.minute, at.hour, at.day, at.month, sunday_first, at.year % 100)
        self._set = dict(zip(FIELDS, map(_bcd, values), strict=True))
        self._set_at = 0.0
        self._twelve = twelve_hour_bit
        hours = 0x3F | twelve_hour_bit
        self._masks = dict(zip(FIELDS, (0xFF, 0x7F, hours, 0x3F, 0x1F, 7, 0xFF), strict=True))

    @property
    def running(self) -> bool:
        return not self._set["second"] & _HALT

    def halt(self, now: float) -> None:
        self.write("second", self.read(now)["second"] | _HALT, now)

    def write(self, field: str, byte: int, now: float) -> None:
        self._set = self.read(now) | {field: byte & self._masks[field]}
        # Only a write to the seconds begins a second anew.
        self._set_at = now if field == "second" else self._set_at + int(now - self._set_at)

    def read(self, now: float) -> dict[str, int]:
        was, elapsed = self._set, int(now - self._set_at)
        if not (elapsed and self.running):
            return dict(was)
        seconds = (self._hour(was) * 60 + _number(was["minute"])) * 60 + _number(was["second"])
        days, seconds = divmod(seconds + elapsed, _DAY)
        hour = seconds // 3600
        twelve = self._twelve | _PM * (hour >= 12) | _bcd(hour % 12 or 12)
        time = {"second": _bcd(seconds % 60), "minute": _bcd(seconds // 60 % 60)}
        time["hour"] = twelve if was["hour"] & self._twelve else _bcd(hour)
        return was | time | (self._date_after(days) if days else {})

    def _hour(self, registers: dict[str, int]) -> int:
        hour = registers["hour"]
        if hour & self._twelve:
            return _number(hour & 0x1F) % 12 + (12 if hour & _PM else 0)
        return _number(hour)

    def _date_after(self, days: int) -> dict[str, int]:
        was = {field: _number(byte) for field, byte in self._set.items()}
        month = date(2000 + was["year"] % 100, min(12, max(1, was["month"])), 1)
        count = (month - _FIRST_DAY).days + was["date"] - 1 + days
        day = _FIRST_DAY + timedelta(count % _CENTURY)
        weekday = (was["weekday"] - 1 + days) % 7 + 1
        values = {"date": day.day, "month": day.month, "weekday": weekday, "year": day.year % 100}
        return {field: _bcd(value) for field, value in values.items()}

    def text(self, now: float) -> str:
        held = self.read(now)
        day = f"{held['year']:02X}-{held['month']:02X}-{held['date']:02X}"
        return f"20{day} {self._hour(held):02}:{held['minute']:02X}:{held['second'] & ~_HALT:02X}"
