"""What a robot did, as a person would tell it, and the trail that it left. Both are bounded."""

import cmath
from typing import NamedTuple

_FIRST, _LAST = 10, 3  # the entries that are kept of a long journey
_LEAST_CM, _LEAST_DEGREES = 0.3, 1.5  # less is only one wheel getting its pulse before the other
_NUDGE_CM, _NUDGE_DEGREES = 5, 8  # a shorter curve or a smaller turn is told as part of a run
_VEER = 3  # degrees; a straight run that turns less is not said to veer
_CURVE = 0.1  # wheels that differ by more than this share of their sum drive a curve
_PIVOT = 1.1  # a turn about one wheel, or nearly, is still told as a turn

_PIECE, _MOST_PIECES = 32, 128  # points in a piece of trail, and pieces kept
_BEND = 0.06  # radians off its line, at which the trail gets a corner
_SHORTEST_STROKE, _MOST_ERROR = 0.5, 0.8  # centimetres; a long stroke ends at a slighter bend


def manoeuvre(ahead: float, leftward: float) -> str:
    """From the mean of the wheels' travels, and how much further than that the right one goes."""
    side = "left" if leftward > 0 else "right"
    if abs(ahead) <= _PIVOT * abs(leftward):
        return side
    way = "forward" if ahead > 0 else "back"
    return f"{way} {side}" if abs(leftward) > _CURVE * abs(ahead) else way


class JournalEntry(NamedTuple):
    """A manoeuvre, or with no length and no angle, something that happened."""

    what: str
    centimetres: float = 0  # forward
    degrees: float = 0  # anticlockwise

    @property
    def is_slight(self) -> bool:
        return abs(self.centimetres) < _LEAST_CM and abs(self.degrees) < _LEAST_DEGREES

    def absorbs(self, other: "JournalEntry") -> bool:
        """Whether the next is more of the same, or only a touch of steering."""
        way, next_way = self.what.split()[0], other.what.split()[0]
        if self.what == other.what or way not in ("forward", "back"):
            return self.what == other.what
        if next_way in ("left", "right"):
            return abs(other.degrees) < _NUDGE_DEGREES
        return next_way == way and min(abs(self.centimetres), abs(other.centimetres)) < _NUDGE_CM

    def __str__(self) -> str:
        if not (self.centimetres or self.degrees):
            return self.what
        turn = f"{'left' if self.degrees > 0 else 'right'} {abs(self.degrees):,.0f} degrees"
        if self.what in ("left", "right"):
            return turn
        size = abs(self.centimetres)
        length = f"{size:.1f}" if size < 0.95 else f"{size:,.0f}"
        curve = f" curving {turn}" if abs(self.degrees) >= _VEER else ""
        return f"{self.what.split()[0]} {length} cm{curve}"


class Journal(NamedTuple):
    entries: tuple[JournalEntry, ...] = ()
    left_out: int = 0  # after the first few

    def plus(self, entry: JournalEntry) -> "Journal":
        entries = self.entries
        if entries and entries[-1].absorbs(entry):
            last = entries[-1]
            what = max(last, entry, key=lambda each: abs(each.centimetres)).what
            longer = JournalEntry(
                what, last.centimetres + entry.centimetres, last.degrees + entry.degrees
            )
            return Journal((*entries[:-1], longer), self.left_out)
        if len(entries) < _FIRST + _LAST:
            return Journal((*entries, entry), self.left_out)
        return Journal((*entries[:_FIRST], *entries[_FIRST + 1 :], entry), self.left_out + 1)

    def __str__(self) -> str:
        told = [*map(str, self.entries)]
        if self.left_out:
            told.insert(_FIRST, f"({self.left_out:,} more)")
        return ", ".join(told)


class Trail(NamedTuple):
    """The corners of a path, in pieces that join. All but the last piece never change."""

    pieces: tuple[tuple[complex, ...], ...]
    is_cut: bool = False  # its beginning has been dropped

    def after(self, here: complex, step: complex) -> "Trail":
        """With a corner `here`, if the next step leaves the line from the last one."""
        last = self.pieces[-1]
        stroke = here - last[-1]
        if (length := abs(stroke)) < _SHORTEST_STROKE:
            return self
        if abs(cmath.phase(step / stroke)) < min(_BEND, _MOST_ERROR / length):
            return self
        if len(last) < _PIECE:
            return Trail((*self.pieces[:-1], (*last, here)), self.is_cut)
        pieces = (*self.pieces, (last[-1], here))
        return Trail(pieces[-_MOST_PIECES:], self.is_cut or len(pieces) > _MOST_PIECES)
