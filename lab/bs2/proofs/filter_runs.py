"""Runs a filter on the machine, a sample at a time, beside the exact filter."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from bs2.board.board import Board
from bs2.board.ending import Ending
from bs2.errors import InputError
from bs2.proofs.exact import Exact, exact
from bs2.proofs.formulas import evaluate_formula
from bs2.proofs.shrinking import shrunk
from bs2.proofs.solver import Solver
from bs2.proofs.terms import linear_form, variable
from bs2.proofs.verdict import Counterexample, Refuted, Undecided
from bs2.render.plain_text import NO_NUMBER
from bs2.sweeps.routines import Routine, check_fits
from bs2.sweeps.trials import Plan, function_of

_SLACK = 1e-7  # more than the rounding of floats can add to an error
_HOLD = 60  # samples, for which a step is held
_MOST_SHRUNK = 200  # samples; a longer signal is only cut short


class Recurrence(NamedTuple):
    """The exact filter: y becomes decay * y + gain * x + offset."""

    decay: Fraction
    gain: Fraction
    offset: Fraction

    @classmethod
    def of(cls, formula: str) -> "Recurrence":
        function_of(formula, "filter")({"x": 1, "y": 2})  # for its errors
        x, y = variable("x", -1 << 20, 1 << 20), variable("y", -1 << 20, 1 << 20)
        with suppress(Undecided, TypeError):
            value = exact(evaluate_formula(formula, {"x": Exact(x), "y": Exact(y)}, "filter"))
            constant, factors = linear_form(value.top)
            if isinstance(value.bottom, int) and factors.keys() <= {x, y}:
                tops = (factors.get(y, 0), factors.get(x, 0), constant)  # type: ignore[arg-type]
                found = cls(*(Fraction(top, value.bottom) for top in tops))
                if 0 <= found.decay < 1:
                    return found
        raise InputError(
            f"the filter {formula!r} is not a * y + b * x + c, with a from 0 to less than 1. "
            "Write the exact filter, with no rounding: 'y + (x - y) / 16'"
        )

    def step(self, y: Any, x: Any) -> Any:
        return y * self.decay + x * self.gain + self.offset

    def span(self, samples: Sequence[int]) -> tuple[Fraction, Fraction]:
        """What y stays within."""
        ends = [Fraction(samples[0]), Fraction(samples[-1])]
        ends += [self.step(0, x) / (1 - self.decay) for x in ends]
        return min(ends), max(ends)


class Moment(NamedTuple):
    """The routine has taken the sample x, and asks for another."""

    x: int
    y: float
    got: float | str
    ram: int  # all its bits


class FilterRuns:
    def __init__(
        self, board: Board, plan: Plan, samples: Sequence[int], scale: float, solver: Solver
    ) -> None:
        """The plan's reference is the filter's formula, and `samples` is their range."""
        self.recurrence = Recurrence.of(str(plan.reference))
        self.routine = Routine(board, plan._replace(samples="()", steps=None, seconds=None))
        self.samples, self.scale, self.tolerance = samples, scale, plan.tolerance
        self._floats, self._solver = Recurrence(*map(float, self.recurrence)), solver  # type: ignore[arg-type]
        for end in (samples[0], samples[-1]):
            check_fits(end, self.routine.fed, "the signal has")
        self._feed([])  # What is printed before the first sample is no result.
        self.start = board.snapshot()

    def _feed(self, samples: list[int]) -> float | str:
        got, ending, report = self.routine.resume(samples)
        if ending is Ending.HUNG and report.stop != "hang":
            raise Undecided(f"a loop may never end: there was {got}, and no sample was asked for")
        if ending not in (Ending.HUNG, Ending.OUT_OF_SAMPLES):
            what = "ends" if ending is Ending.FINISHED else "waits for input"
            raise Undecided(f"the routine {what}, where a filter would ask for the next sample")
        return got

    def take(self, before: Moment | None, x: int) -> Moment:
        self._solver.tick()
        got, words = self._feed([x]), self.routine.board.machine.memory.ram
        ram = sum(word << 16 * number for number, word in enumerate(words))
        if before is None:
            return Moment(x, x, got, ram)
        return Moment(
            x, self._floats.step(before.y, x), before.got if got == NO_NUMBER else got, ram
        )

    def error(self, moment: Moment) -> float:
        """Nothing is judged before the first number is printed."""
        if isinstance(moment.got, str):
            return 0 if moment.got == NO_NUMBER else float("inf")
        return moment.got / self.scale - moment.y

    def has_failed(self, moment: Moment) -> bool:
        return abs(self.error(moment)) > self.tolerance + _SLACK

    def run(self, signal: Sequence[int]) -> list[Moment]:
        """As far as the first failure."""
        self.start.restore()
        moments: list[Moment] = []
        for x in signal:
            moments.append(self.take(moments[-1] if moments else None, x))
            if self.has_failed(moments[-1]):
                break
        return moments

    def check(self, signal: Sequence[int], method: str) -> list[Moment]:
        """Raises Refuted if the signal fails."""
        moments = self.run(signal)
        if not self.has_failed(moments[-1]):
            return moments
        moments = self.run(self._smaller([each.x for each in moments]))
        signal, last = [each.x for each in moments], moments[-1]
        found = Counterexample({"samples": signal}, last.got, last.y * self.scale, {}, signal)
        raise Refuted(method, found)

    def _smaller(self, signal: list[int]) -> list[int]:
        def fails(candidate: list[int]) -> bool:
            with suppress(Undecided):
                return self.has_failed(self.run(candidate)[-1])
            return False

        length = 1
        while length < len(signal) and not fails(signal[-length:]):
            length += 1 + length // 4
        signal = signal[-length:]
        goals = [self.nearest(0)] * len(signal)
        return shrunk(signal, goals, fails) if len(signal) <= _MOST_SHRUNK else signal

    def nearest(self, value: float) -> int:
        return min(self.samples[-1], max(self.samples[0], round(value)))

    def everyday_signals(self) -> Iterator[list[int]]:
        """Small and large steps that are held, slow ramps, square waves and noise."""
        draw, low, high = random.Random(0), self.samples[0], self.samples[-1]
        middle = (low + high + 1) // 2
        for level in (middle, low, high, *draw.choices(self.samples, k=3)):
            for step in (0, 1, -1, 8, -16, draw.randint(-40, 40), high - low, low - high):
                yield [level] + [self.nearest(level + step)] * _HOLD
            for slope in (1, -1, 1 / 8, -1 / 8):
                yield [self.nearest(level + slope * at) for at in range(2 * _HOLD)]
            yield [self.nearest(level + draw.randint(-20, 20)) for _ in range(4 * _HOLD)]
            yield [level, *draw.choices(self.samples, k=4 * _HOLD)]
        yield [low, high] * _HOLD
