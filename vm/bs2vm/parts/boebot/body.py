"""How the Boe-Bot moves, and how walls and edges stop it.

A place on the robot is centimetres from the middle of its axle: forward, plus 1j times leftward.
"""

import cmath
import math
from copy import copy

from bs2vm.parts.boebot.arena import Arena, Strip
from bs2vm.parts.boebot.geometry import Segment, crosses, direction, dot, gap, nearest, within
from bs2vm.parts.boebot.journal import Journal, JournalEntry, Trail, manoeuvre

TRACK = 10.57  # between the wheels
# To walls, the body is all within RADIUS of its spine: 12.3 long, and as wide as the track.
SPINE, RADIUS = (-2.8, -1.1), 5.3
_SUPPORTS = (TRACK / 2 * 1j, -TRACK / 2 * 1j, -2)  # it falls with either wheel, or its weight

_GRIP = 0.5  # the sine of 30 degrees: it slides along a wall that it meets at less
_CLEAR = 0.5  # how far it must leave a wall, before a touch is a new collision
_TOLERANCE = 1e-6
_MOST_PUSHES = 8
_MOST_MARKS = 100  # places of collisions that are kept
_STRAY = 8  # how far it may go before what is near is looked up again
_NEAR = 13  # beyond the whiskers, and the patches of floor that it looks at


def placed(arena: Arena) -> complex:
    """Where the robot starts. Put a little too close to a wall, it stands against it."""
    facing = direction(arena.heading)
    walls = within(arena.walls, arena.start, 2 * _NEAR)
    middle = (arena.start + SPINE[0] * facing, arena.start + facing)
    place = None
    if not any(crosses(middle, wall) for wall in walls) and not within(walls, arena.start, 1):
        place = _pushed_out(arena.start, facing, walls)
    if place is None or any(crosses((arena.start, place), wall) for wall in walls):
        raise ValueError(
            "a wall is in the robot's way: it reaches 4.2 cm ahead, 8.1 behind and 5.3 to each side"
        )
    if any(arena.is_drop(place + each * facing) for each in _SUPPORTS):
        raise ValueError("the robot would fall at once: its wheels are 5.3 cm to each side")
    return place


def _clearance(place: complex, facing: complex, walls: tuple[Segment, ...]) -> complex:
    """The shortest way from any of the walls to the spine."""
    spine = (place + SPINE[0] * facing, place + SPINE[1] * facing)
    return min((gap(spine, wall) for wall in walls), key=abs, default=complex(math.inf))


def _pushed_out(place: complex, facing: complex, walls: tuple[Segment, ...]) -> complex | None:
    """A place close by where the body is clear of the walls, if there is one."""
    for _ in range(_MOST_PUSHES):
        way = _clearance(place, facing, walls)
        if abs(way) >= RADIUS - _TOLERANCE:
            return place
        if not way:
            break
        place += way * (RADIUS / abs(way) - 1)
    return None


class Body:
    """No attribute is ever changed in place, so a shallow copy is a whole one."""

    def __init__(self, arena: Arena, sight: float) -> None:
        """`sight` is how far from the axle its infrared may see."""
        self.arena, self._sight = arena, sight
        self.place = self.start = placed(arena)
        self.angle, self.facing = math.radians(arena.heading), direction(arena.heading)
        self.time = self.distance = 0.0
        self.net_travel = 0.0  # forward, less backward
        self.collisions = 0
        self.first_collision: float | None = None
        self.fell_at: float | None = None
        self.reached: dict[str, float] = {}  # when, by the goal's name
        self.marks: tuple[complex, ...] = ()  # where the latest collisions were
        self.trail = Trail(((self.place,),))
        self._journal, self._leg = Journal(), JournalEntry("")
        self._touching = False
        self._look_around()
        self._check_goals()

    def __deepcopy__(self, memo: object) -> "Body":
        return copy(self)

    @property
    def journal(self) -> Journal:
        if self._leg.is_slight:
            return self._journal
        _, centimetres, degrees = self._leg
        what = manoeuvre(centimetres, math.radians(degrees) * TRACK / 2)
        return self._journal.plus(JournalEntry(what, centimetres, degrees))

    def drive(self, left: float, right: float, until: float) -> None:
        """With the wheels at these centimetres a second, for too short a time to jump a wall."""
        seconds, self.time = until - self.time, until
        if not (seconds and (left or right)) or self.fell_at is not None:
            return
        turn = (right - left) / TRACK * seconds
        chord = (left + right) / 2 * seconds * (math.sin(turn / 2) / (turn / 2) if turn else 1)
        step = cmath.rect(chord, self.angle + turn / 2)
        contact = None
        self._room -= abs(chord) + abs(turn * SPINE[0])
        if self._room < _CLEAR:
            step, turn, contact = self._among_walls(step, turn)
        if step:
            self.trail = self.trail.after(self.place, step)
            self.place += step
            self.distance += abs(step)
        if turn:
            self.angle = (self.angle + turn) % math.tau
            self.facing = cmath.rect(1, self.angle)
        travel = math.copysign(abs(step), chord) if chord else 0
        self.net_travel += travel
        self._record(manoeuvre(left + right, right - left), travel, math.degrees(turn))
        if abs(self.place - self._anchor) > _STRAY:
            self._look_around()
        if contact is not None:
            self._collide(contact)
        if self.arena.goals:
            self._check_goals()
        if self.arena.edge == "drop":
            self._check_edge()

    def _among_walls(self, step: complex, turn: float) -> tuple[complex, float, complex | None]:
        """As much of a move as walls allow, and the point of the body that met one."""
        facing, place = cmath.rect(1, self.angle + turn), self.place
        walls = within(self.walls, place, RADIUS - SPINE[0] + 2 * _CLEAR + 2 * abs(step))
        way = _clearance(place + step, facing, walls)
        self._room = min(abs(way) - RADIUS, 2 * _CLEAR)
        if self._room >= -_TOLERANCE:
            self._touching &= self._room < _CLEAR
            return step, turn, None
        outward = way / abs(way)
        contact = place + sum(SPINE) / 2 * facing - outward * RADIUS
        if -dot(step, outward) > _GRIP * abs(step):
            step = 0j
        # Where it slides, or swings its tail against the wall, the wheels slip sideways.
        free = _pushed_out(place + step, facing, walls)
        if free is None or abs(free - place) > abs(step) + 2 * abs(turn * SPINE[0]) + _TOLERANCE:
            return 0j, 0, contact
        return free - place, turn, contact

    def _look_around(self) -> None:
        here, reach = self.place, _STRAY + _NEAR
        self._anchor = here
        self.walls_in_sight = within(self.arena.walls, here, max(reach, _STRAY + self._sight))
        self.walls = within(self.walls_in_sight, here, reach)
        self.tape: tuple[Strip, ...] = tuple(
            strip
            for strip in self.arena.tape
            if abs(nearest(here, strip.start, strip.end) - here) <= reach + strip.width / 2
        )
        # How far any point of the spine can move before a wall may matter.
        self._room = min(abs(_clearance(here, self.facing, self.walls)), _NEAR) - RADIUS

    def _record(self, what: str, centimetres: float, degrees: float) -> None:
        leg = self._leg
        if what != leg.what and not leg.is_slight:  # a slight one counts towards the next
            self._journal, leg = self.journal, JournalEntry(what)
        self._leg = JournalEntry(what, leg.centimetres + centimetres, leg.degrees + degrees)

    def _note(self, event: str) -> None:
        self._journal = self.journal.plus(JournalEntry(f"{event} at {self.time:,.1f} s"))
        self._leg = JournalEntry("")

    def _collide(self, contact: complex) -> None:
        if not self._touching:
            self._touching = True
            self.collisions += 1
            self.marks = (*self.marks, contact)[-_MOST_MARKS:]
            if self.first_collision is None:
                self.first_collision = self.time
            self._note("hit a wall")

    def _check_goals(self) -> None:
        for name, box, after in self.arena.goals:
            is_open = name not in self.reached and (after is None or after in self.reached)
            if is_open and box.holds(self.place):
                self.reached = self.reached | {name: self.time}
                self._note(f'reached the goal "{name}"')

    def _check_edge(self) -> None:
        if any(self.arena.is_drop(self.place + each * self.facing) for each in _SUPPORTS):
            self.fell_at = self.time
            self._note("fell off the edge")
