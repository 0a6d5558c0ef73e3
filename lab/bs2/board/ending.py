"""The one rule for what a run came to. Sweeps, rigs and the `run` command all ask it."""

from enum import IntEnum

STEP_CAP = 1_000_000  # for a run that is judged, unless the user sets `steps`
TIMED_STEP_CAP = 50_000_000  # the same, for a case that names a `time`


class Ending(IntEnum):
    """From the best to the worst."""

    FINISHED = 0
    OUT_OF_SAMPLES = 1  # This is how a filter finishes, since it never ends by itself.
    CUT_SHORT = 2  # by a limit that the user set
    WAITING = 3
    HUNG = 4  # It is stuck, or it overran the cap that stands in for a limit.

    @property
    def moment(self) -> str:
        """When a run with this ending is judged."""
        return _MOMENTS[self]


_MOMENTS = {
    Ending.FINISHED: "when it finished",
    Ending.OUT_OF_SAMPLES: "when the samples ran out",
    Ending.CUT_SHORT: "at the limit, before it had finished",
    Ending.WAITING: "while it waited for input, before it had finished",
    Ending.HUNG: "never, since it did not finish",
}
_ENDINGS = {
    **dict.fromkeys(("end", "stop", "return"), Ending.FINISHED),
    **dict.fromkeys(("steps", "time", "break"), Ending.CUT_SHORT),
    "feed": Ending.OUT_OF_SAMPLES,
    "input": Ending.WAITING,
    "hang": Ending.HUNG,
}


def ending_of(stop: str, has_step_limit: bool = True) -> Ending:
    """`has_step_limit`: the user set it. Otherwise it was only a cap against endless runs."""
    return Ending.HUNG if stop == "steps" and not has_step_limit else _ENDINGS[stop]


def step_limit(steps: int | None, seconds: float | None) -> int:
    """For a case of a rig, which must come to an end."""
    return steps if steps is not None else STEP_CAP if seconds is None else TIMED_STEP_CAP
