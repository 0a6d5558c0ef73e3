"""Makes a counterexample smaller, and so easier to follow."""

from collections.abc import Callable, Sequence
from time import monotonic

_SECONDS = 3  # What has been found by then will do.


def shrunk(
    numbers: Sequence[int], goals: Sequence[int], fails: Callable[[list[int]], bool]
) -> list[int]:
    """Each number is moved as near to its goal as it can be while the list still fails."""
    best, deadline = list(numbers), monotonic() + _SECONDS

    def move(places: Sequence[int]) -> bool:
        """Those at the places move together, by steps that halve."""
        before, gaps = best.copy(), [abs(best[at] - goals[at]) for at in places]
        step = min(gaps)
        while step and monotonic() < deadline:
            candidate = best.copy()
            for at in places:
                gap = goals[at] - best[at]
                candidate[at] += max(-step, min(step, gap))
            if candidate != best and fails(candidate):
                best[:] = candidate
            else:
                step = 1 << (step - 1).bit_length() >> 1
        return best != before

    def groups() -> list[Sequence[int]]:
        """A fault often needs its numbers to stay equal, or as far apart as they are."""
        places = range(len(best))
        equal = [[at for at in places if best[at] == value] for value in dict.fromkeys(best)]
        return [places, *(it for it in equal if len(it) > 1), *([at] for at in places)]

    while best and sum(map(move, groups())):
        pass
    return best
