"""The hooks that native code can stand in for: those that only store samples."""

from array import array
from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from bs2vm.samples import Samples

Places = dict[int, tuple[tuple[int, int], ...]]  # by a hook's address: each source's bit and size


class FeedSource(NamedTuple):
    bit: int
    size: int
    samples: Samples
    usual: Sequence[int] = ()  # If this range is given, Python must see any sample outside it.


def plain_feeds(hooks: Mapping[int, object]) -> dict[int, Sequence[FeedSource]]:
    """A feed's hook is a method of an object with `plain_sources`, which gives none if a store may
    do more than change RAM."""
    found = {}
    for address, hook in hooks.items():
        describe = getattr(getattr(hook, "__self__", None), "plain_sources", None)
        if describe and (sources := describe()):
            found[address] = sources
    return found


def places_of(feeds: Mapping[int, Sequence[FeedSource]]) -> Places:
    return {at: tuple((each.bit, each.size) for each in feed) for at, feed in feeds.items()}


def next_samples(source: FeedSource, count: int) -> "array[int]":
    """Those that native code may take."""
    values, usual = leading_integers(source.samples.peek(count)), source.usual
    if usual and values and not usual[0] <= min(values) <= max(values) <= usual[-1]:
        return array("i", takewhile(usual.__contains__, values))
    return values


def leading_integers(values: Sequence[object]) -> "array[int]":
    """As far as the first sample that is no plain integer, which Python must judge."""
    if set(map(type, values)) <= {int}:
        try:
            return array("i", values)  # type: ignore[arg-type]
        except OverflowError:
            pass
    plain = takewhile(lambda value: type(value) is int and abs(value) < 1 << 31, values)
    return array("i", plain)  # type: ignore[arg-type]
