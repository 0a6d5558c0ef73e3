"""The Boe-Bot's two continuous-rotation servos, and the body that they drive."""

import math
from copy import deepcopy

from bs2vm.parts.boebot.body import Body

TOP_SPEED = 16.7  # centimetres a second: 48 turns a minute of a 66.3 mm wheel
# Seconds:
RUN_ON = 0.038  # a servo drives for so long after a pulse
CENTRE, _DEAD_BAND, _FULL_SPEED = 1.5e-3, 3e-6, 107e-6
_SHORTEST, _LONGEST = 0.2e-3, 3e-3  # a servo ignores other pulses


def speed_of(width: float, centre: float = CENTRE) -> float | None:
    """From -1, full speed clockwise, to 1. None if it is no servo pulse."""
    if not _SHORTEST <= width <= _LONGEST:
        return None
    offset = round(width - centre, 9)
    return 0 if abs(offset) <= _DEAD_BAND else min(1, max(-1, offset / _FULL_SPEED))


class Wheels:
    """Wheel 0 is the left one."""

    def __init__(self, body: Body, mismatch: float) -> None:
        """`mismatch` is the share by which the left is faster than the right."""
        self.body = body
        # The servos face opposite ways, so anticlockwise is forward only on the left.
        self._gains = (TOP_SPEED * (1 + mismatch / 2), -TOP_SPEED * (1 - mismatch / 2))
        self._speeds = [0.0, 0.0]
        self._stops = [math.inf, math.inf]
        self.pulses = 0

    @property
    def next_stop(self) -> float:
        """When a wheel will stop, unless it gets a pulse first. Infinite if neither turns."""
        left, right = self._stops
        return left if left < right else right

    def pulse(self, wheel: int, share: float, now: float) -> None:
        speed = share * self._gains[wheel]
        if speed != self._speeds[wheel] or self.next_stop <= now:
            self.advance(now)
        self._speeds[wheel], self._stops[wheel] = speed, now + RUN_ON if speed else math.inf
        self.pulses += 1

    def advance(self, now: float) -> None:
        speeds, stops = self._speeds, self._stops
        while (stop := min(stops)) <= now:
            self.body.drive(speeds[0], speeds[1], stop)
            wheel = stops.index(stop)
            speeds[wheel], stops[wheel] = 0.0, math.inf
        self.body.drive(speeds[0], speeds[1], now)

    def seen_at(self, now: float) -> Body:
        """A copy of the body, moved on to now. Looking must not change the path's rounding."""
        twin = deepcopy(self)
        twin.advance(max(now, self.body.time))
        return twin.body
