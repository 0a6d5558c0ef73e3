"""The three answers to a claim."""

from typing import Literal, NamedTuple

from bs2.sweeps.trials import Inputs


class Counterexample(NamedTuple):
    """It has been replayed on the machine."""

    inputs: Inputs  # by name, or just `samples` for a filter
    got: float | str  # or why there was no result
    expected: float
    stores: Inputs  # those of the inputs that are variables
    samples: list[int] | None  # for the only feed


class Verdict(NamedTuple):
    answer: Literal["proved", "refuted", "unknown"]
    method: str  # how it was proved or refuted, or what was in the way
    assumptions: tuple[str, ...] = ()
    counterexample: Counterexample | None = None


class Undecided(Exception):
    """Something is in the way of a proof."""


class UsesPin(Undecided):
    """The routine depends on more than its inputs, so trying them all would prove nothing."""


class Refuted(Exception):
    def __init__(self, method: str, counterexample: Counterexample) -> None:
        super().__init__(method)
        self.verdict = Verdict("refuted", method, counterexample=counterexample)
