"""Plane geometry. A point is a complex number, so multiplying by a unit one turns it."""

import cmath
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

Segment: TypeAlias = tuple[complex, complex]
Side: TypeAlias = tuple[complex, complex]  # a half-plane: a point of its edge, and the way in


def direction(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def dot(first: complex, second: complex) -> float:
    return first.real * second.real + first.imag * second.imag


def nearest(point: complex, start: complex, end: complex) -> complex:
    """The point of a segment that is closest to `point`."""
    span = end - start
    share = ((point - start) / span).real if span else 0
    return start if share <= 0 else end if share >= 1 else start + share * span


def within(segments: Iterable[Segment], point: complex, radius: float) -> tuple[Segment, ...]:
    return tuple(each for each in segments if abs(nearest(point, *each) - point) <= radius)


def gap(first: Segment, second: Segment) -> complex:
    """The shortest way from the second segment to the first, if they do not cross."""
    (a, b), (c, d) = first, second
    ways = (a - nearest(a, c, d), b - nearest(b, c, d), nearest(c, a, b) - c, nearest(d, a, b) - d)
    return min(ways, key=abs)


def crosses(first: Segment, second: Segment) -> bool:
    (a, b), (c, d) = first, second
    across_first, across_second = (b - a) * 1j, (d - c) * 1j
    return (
        dot(c - a, across_first) * dot(d - a, across_first) <= 0
        and dot(a - c, across_second) * dot(b - c, across_second) < 0
    )


def polygon(*corners: complex) -> tuple[Side, ...]:
    """The sides of a convex shape, from its corners in anticlockwise order."""
    return tuple((a, (b - a) * 1j) for a, b in pairwise((*corners, corners[0])))


def wedge(degrees: float) -> tuple[Side, ...]:
    """The sides of a beam from the origin along +x, which spreads so far each way."""
    return (0j, direction(90 - degrees)), (0j, direction(degrees - 90))


def clipped(start: complex, end: complex, sides: Sequence[Side]) -> Segment | None:
    """What lies of a segment inside a convex shape."""
    for point, inward in sides:
        first, last = ((start - point) / inward).real, ((end - point) / inward).real
        if first < 0:
            if last < 0:
                return None
            start += (end - start) * first / (first - last)
        elif last < 0:
            end += (start - end) * last / (last - first)
    return start, end
