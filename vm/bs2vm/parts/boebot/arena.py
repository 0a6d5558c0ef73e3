"""An arena's floor plan. Lengths are centimetres from its lower left corner."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from bs2vm.parts.boebot.geometry import Segment

EDGES = ("wall", "drop", "open")


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def holds(self, point: complex) -> bool:
        return self.left <= point.real <= self.right and self.bottom <= point.imag <= self.top

    @property
    def outline(self) -> tuple[Segment, ...]:
        left, bottom, right, top = self
        corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
        return tuple(pairwise(complex(*each) for each in corners))


class Strip(NamedTuple):
    """A straight piece of black tape, with round ends."""

    start: complex
    end: complex
    width: float


class Lamp(NamedTuple):
    at: complex
    brightness: float = 1


class Goal(NamedTuple):
    name: str
    box: Box
    after: str | None = None  # the goal that must be reached first


@dataclass(frozen=True, eq=False)
class Arena:
    """Where a Boe-Bot drives. It never changes, so copies of a robot share it."""

    floor: Box = Box(-50, -50, 50, 50)  # noqa: RUF009
    edge: str = "open"
    start: complex = 0j
    heading: float = 0  # degrees anticlockwise from +x
    inner_walls: tuple[Segment, ...] = ()
    tape: tuple[Strip, ...] = ()
    lamps: tuple[Lamp, ...] = ()
    shades: tuple[Box, ...] = ()
    goals: tuple[Goal, ...] = ()

    @cached_property
    def walls(self) -> tuple[Segment, ...]:
        return self.inner_walls + (self.floor.outline if self.edge == "wall" else ())

    def is_drop(self, point: complex) -> bool:
        return self.edge == "drop" and not self.floor.holds(point)

    def __deepcopy__(self, memo: object) -> "Arena":
        return self
