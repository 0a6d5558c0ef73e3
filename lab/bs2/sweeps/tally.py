"""Sums up a sweep's trials.

A run that falls short of how others end has failed. Until all have been tried it is not known how
well the best ones end, so each ending is summed up by itself.
"""

import math
from collections import defaultdict
from dataclasses import replace

from bs2.board.ending import Ending
from bs2.sweeps.trials import SweepResult, Trial, flat

EXAMPLES = 5


class Tally:
    """Trials must be added in their order."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        # By ending: the trials as they were judged, and as they count if others end better.
        self.judged: dict[Ending, SweepResult] = defaultdict(SweepResult)
        self.unfinished: dict[Ending, SweepResult] = defaultdict(SweepResult)
        self._errors: dict[Ending, tuple[float, float]] = {}  # the least and the greatest

    def add(self, trial: Trial, ending: Ending) -> None:
        self._count(self.judged[ending], trial)
        if ending is not Ending.FINISHED:
            got = trial.got if ending is Ending.HUNG else _INSTEAD_OF_A_RESULT[ending]
            self._count(self.unfinished[ending], trial._replace(got=got, error=math.inf))
        if math.isfinite(trial.error):
            least, most = self._errors.get(ending, (math.inf, -math.inf))
            self._errors[ending] = min(least, trial.error), max(most, trial.error)

    def add_unlisted(self, ending: Ending, count: int, failures: int) -> None:
        """Count trials that no report would show."""
        self.judged[ending].count += count
        self.judged[ending].failures += failures
        self.unfinished[ending].count += count
        self.unfinished[ending].failures += count

    def close_chunk(self, first_input: int) -> None:
        for ending, errors in self._errors.items():
            self.judged[ending].errors.append((first_input, *errors))

    def merge(self, other: "Tally") -> None:
        for ending in other.judged:
            _merge(self.judged[ending], other.judged[ending])
            _merge(self.unfinished[ending], other.unfinished[ending])

    @property
    def count(self) -> int:
        return sum(each.count for each in self.judged.values())

    def result(self, combinations: int) -> SweepResult:
        best = min(self.judged)
        # A run that waits has got no further than one that a limit cut short.
        peers = (best, Ending.WAITING) if best is Ending.CUT_SHORT else (best,)
        total, unfinished = SweepResult(), 0
        for ending in sorted(self.judged):
            is_judged = ending in peers and ending is not Ending.HUNG
            _merge(total, (self.judged if is_judged else self.unfinished)[ending])
            unfinished += 0 if is_judged else self.judged[ending].count
        total.errors.sort()
        return replace(total, combinations=combinations, unfinished=unfinished, judged=best.moment)

    def _count(self, total: SweepResult, trial: Trial) -> None:
        has_passed = math.isfinite(trial.error) and abs(trial.error) <= self.tolerance
        total.count += 1
        total.failures += not has_passed
        _keep_examples(total, trial, [] if has_passed else [trial])


_INSTEAD_OF_A_RESULT = {
    Ending.OUT_OF_SAMPLES: "no end before the samples ran out",
    Ending.CUT_SHORT: "no end before the limit",
    Ending.WAITING: "a wait for input",
}


def _merge(total: SweepResult, part: SweepResult) -> None:
    total.count += part.count
    total.failures += part.failures
    total.errors += part.errors
    _keep_examples(total, part.worst, part.smallest)


def _keep_examples(total: SweepResult, trial: Trial | None, failing: list[Trial]) -> None:
    if trial and (total.worst is None or abs(trial.error) > abs(total.worst.error)):
        total.worst = trial
    kept = total.smallest
    if failing and (len(kept) < EXAMPLES or _size(failing[0]) < _size(kept[-1])):
        total.smallest = sorted(kept + failing, key=_size)[:EXAMPLES]


def _size(trial: Trial) -> tuple[int, list[int]]:
    values = flat(trial.inputs)
    return sum(map(abs, values)), values
