"""What the Boe-Bot's sensors meet, from where it stands. A `side` is 1 for left and -1 for right.

Parallax publishes no beam widths or mounting angles, so those here are estimates.
"""

import math
from collections.abc import Iterable, Sequence

from bs2vm.parts.boebot.body import Body
from bs2vm.parts.boebot.geometry import (
    Segment,
    Side,
    clipped,
    crosses,
    direction,
    dot,
    nearest,
    polygon,
    wedge,
)

NOTHING = 1000.0  # centimetres: beyond the reach of any sensor

# A whisker is pressed by a wall anywhere between its wire and the body.
WHISKER = (3 + 0j, 8.5 + 0j, 10 + 5.5j, 3 + 5.5j)
_WHISKERS = {1: polygon(*WHISKER), -1: polygon(*(each.conjugate() for each in WHISKER[::-1]))}

_IR, _IR_AIM, _IR_BEAM = 2.5 + 3.1j, direction(15), wedge(27)
_IR_PATCH, _IR_PATCH_RADIUS = 9 + 6j, 1.0  # what it sees when aimed at the floor
_IR_WHITE, _IR_BLACK = 8, 30  # the distances of white paper that would send back as much

_SONAR, _SONAR_BEAM = 4, wedge(5)
_QTI_AHEAD, _QTI_RADIUS = 3.5, 0.3

_EYE, _EYE_AIM = 2.7 + 2.1j, direction(45)
_LAMP_HEIGHT = 40
_LAMP_REACH = 350  # faced from so far, a lamp adds as much light as the room has
SHADE = 0.25  # of the room's light


def _mirrored(point: complex, side: int) -> complex:
    return point if side > 0 else point.conjugate()


def _on_floor(body: Body, point: complex, side: int = 1) -> complex:
    return body.place + _mirrored(point, side) * body.facing


def _range(walls: Iterable[Segment], origin: complex, aim: complex, beam: Sequence[Side]) -> float:
    """To the nearest wall inside a beam."""
    least = NOTHING
    for start, end in walls:
        if seen := clipped((start - origin) / aim, (end - origin) / aim, beam):
            least = min(least, abs(nearest(0j, *seen)))
    return least


def _darkness(body: Body, centre: complex, radius: float) -> float:
    """How much of a patch of floor is tape or empty air, from 0 to 1."""
    depth = -radius  # of its centre, inside the black
    for start, end, width in body.tape:
        if (inside := width / 2 - abs(nearest(centre, start, end) - centre)) > depth:
            depth = inside
    if body.arena.edge == "drop":
        left, bottom, right, top = body.arena.floor
        x, y = centre.real, centre.imag
        depth = max(depth, left - x, x - right, bottom - y, y - top)
    return min(1, (depth + radius) / (2 * radius))


def whisker(body: Body, side: int) -> bool:
    place, facing, shape = body.place, body.facing, _WHISKERS[side]
    return any(clipped((a - place) / facing, (b - place) / facing, shape) for a, b in body.walls)


def infrared_ahead(body: Body, side: int) -> float:
    aim = _mirrored(_IR_AIM, side) * body.facing
    return _range(body.walls_in_sight, _on_floor(body, _IR, side), aim, _IR_BEAM)


def infrared_down(body: Body, side: int) -> float:
    """The distance at which white paper would look as the floor does."""
    patch = _on_floor(body, _IR_PATCH, side)
    if any(crosses((_on_floor(body, _IR, side), patch), wall) for wall in body.walls):
        return _IR_WHITE
    if body.arena.is_drop(patch):
        return NOTHING
    return _IR_WHITE + (_IR_BLACK - _IR_WHITE) * _darkness(body, patch, _IR_PATCH_RADIUS)


def sonar(body: Body, degrees_left: float) -> float:
    aim = body.facing * direction(degrees_left)
    return _range(body.arena.walls, _on_floor(body, _SONAR), aim, _SONAR_BEAM)


def line(body: Body, leftward: float) -> float:
    """The darkness under a QTI."""
    return _darkness(body, _on_floor(body, complex(_QTI_AHEAD, leftward)), _QTI_RADIUS)


def light(body: Body, side: int) -> float:
    """As a multiple of the room's light. Inner walls hide lamps."""
    arena, eye = body.arena, _on_floor(body, _EYE, side)
    if any(box.holds(eye) for box in arena.shades):
        return SHADE
    total, aim = 1.0, _mirrored(_EYE_AIM, side) * body.facing
    for at, brightness in arena.lamps:
        if not any(crosses((eye, at), wall) for wall in arena.inner_walls):
            away = math.hypot(abs(at - eye), _LAMP_HEIGHT)
            facing = (1 + dot(at - eye, aim) / away) / 2
            total += brightness * (facing * _LAMP_REACH / away) ** 2
    return total
