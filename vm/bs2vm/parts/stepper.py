"""A unipolar stepper motor."""

from collections.abc import Sequence

from bs2vm.parts.declaration import Declaration, Takes
from bs2vm.parts.part import Part, require_distinct

# Where the coils that are on pull the rotor to, in half steps. Opposite coils cancel.
_PULLS = {
    "1100": 0,
    "0100": 1,
    "0110": 2,
    "0010": 3,
    "0011": 4,
    "0001": 5,
    "1001": 6,
    "1000": 7,
    "1110": 1,
    "0111": 3,
    "1011": 5,
    "1101": 7,
}
_CYCLE = 8


class Stepper(Part):
    """A unipolar stepper motor, by full or half steps. A high pin powers its coil."""

    DECLARATION = Declaration(
        "stepper",
        settings={
            "pins": (Takes.PINS, "the four coils, in the order that turns it forward"),
            "per_turn": (Takes.INTEGER, "full steps in one turn"),
        },
        state={
            "position": "in full steps from the start, less those backward",
            "angle": "the same, in degrees",
            "steps": "how many it took, either way",
            "missed": "how often the coils jumped too far for it to follow",
        },
    )

    def __init__(self, *, pins: Sequence[int | str] = (7, 6, 5, 4), per_turn: int = 100) -> None:
        if len(pins) != 4 or per_turn < 1:
            raise ValueError("a stepper needs 4 pins, and 1 or more steps in a turn")
        super().__init__(*pins)
        require_distinct(self.pins)
        self._per_turn = per_turn
        self._halves = self._travel = self.missed = 0
        self._coils = "0000"

    @property
    def position(self) -> int | float:
        """In full steps from the start, less those backward."""
        return _full_steps(self._halves)

    @property
    def steps(self) -> int | float:
        """How many it took, either way."""
        return _full_steps(self._travel)

    @property
    def angle(self) -> float:
        """In degrees from the start."""
        return round(360 * self.position / self._per_turn, 6)

    def on_pin(self, pin: int, level: int | None) -> None:
        before, self._coils = self._coils, "".join(str(self._output(p) or 0) for p in self.pins)
        if self._coils == before or self._coils not in _PULLS:
            return
        move = (_PULLS[self._coils] - self._halves + _CYCLE // 2) % _CYCLE - _CYCLE // 2
        if abs(move) == _CYCLE // 2:
            self.missed += 1
        else:
            self._halves += move
            self._travel += abs(move)

    def summary(self) -> str:
        way = "forward" if self.angle > 0 else "backward"
        place = f"{abs(self.angle):,.1f} degrees {way}" if self.angle else "where it began"
        missed = f"; it missed {self.missed:,}" if self.missed else ""
        return f"ended {place}, after {self.steps:,} step{'s' if self.steps != 1 else ''}{missed}"


def _full_steps(halves: int) -> int | float:
    """Whole where it can be, so that a rig's expectation of it is exact."""
    return halves / 2 if halves % 2 else halves // 2
