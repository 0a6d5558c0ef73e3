"""A tally of what one pin did, in constant memory."""

from collections import Counter
from copy import copy


class Spread:
    """How many values were seen, and their range."""

    def __init__(self) -> None:
        self.count = 0
        self.total = self.least = self.most = 0.0

    def add(self, value: float) -> None:
        if not self.count or value < self.least:
            self.least = value
        if value > self.most:
            self.most = value
        self.count += 1
        self.total += value


class Activity:
    def __init__(self) -> None:
        self.level: int | None = None  # what the Stamp drives; None for an input
        self.since = 0
        self.idle: int | None = None  # the level that the latest PULSOUT began and ended at
        self.began_with_edge = False
        self.pulses = (Spread(), Spread())  # low and high, in nanoseconds
        self.tones = Spread()  # in hertz
        self.counts: Counter[str] = Counter()  # of everything else, by its name in a summary

    def change(self, level: int | None, now: int) -> None:
        # An idle pin is low, so a low level is only a pulse between two high ones.
        old = self.level
        if old == 1 or (old == 0 and level == 1 and self.began_with_edge):
            spread, width = self.pulses[old], now - self.since
            if spread.least <= width <= spread.most and spread.count:  # the usual, with no call
                spread.count += 1
                spread.total += width
            else:
                spread.add(width)
        self.began_with_edge = old is not None
        self.level = level
        self.since = now

    def copy(self) -> "Activity":
        twin = copy(self)
        twin.pulses = (copy(self.pulses[0]), copy(self.pulses[1]))
        twin.tones, twin.counts = copy(self.tones), copy(self.counts)
        return twin
