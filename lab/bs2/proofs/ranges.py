"""Decides what a sweep would find, without trying every input."""

import random
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from bs2.board.board import Board
from bs2.board.ending import Ending
from bs2.board.variables import Feed
from bs2.errors import InputError
from bs2.proofs import terms
from bs2.proofs.exact import Exact, exact
from bs2.proofs.executor import Executor, Supply, Survey
from bs2.proofs.formulas import Modes, evaluate_formula
from bs2.proofs.paths import SymbolicPath
from bs2.proofs.results import is_true, result_of, store_of
from bs2.proofs.shrinking import shrunk
from bs2.proofs.solver import Solver
from bs2.proofs.terms import Assignment, Value
from bs2.proofs.verdict import Counterexample, Refuted, Undecided, UsesPin, Verdict
from bs2.sweeps.routines import MOST_INPUTS, Routine, check_fits
from bs2.sweeps.runner import run_sweep
from bs2.sweeps.tally import Tally
from bs2.sweeps.trials import Inputs, Plan, Trial, function_of, judge
from bs2.text import counted
from bs2vm.clock import SECOND

_FIRST_TRIES = 60  # of edge values and random ones, which find most faults before the solver starts
_WITNESSES = 8  # of those, kept to show cheaply that a path can be taken
_NEAR_MISSES = 5  # examples from the solver that may pass on the machine, through rounding
_SWEEP_SECONDS = 600  # A sweep can stand in for the solver if it would take no longer in Python.

_BRIEF_SECONDS = 20  # A sweep as short as this settles what the rounding of floats does.
_COMPLETE = (Ending.FINISHED, Ending.OUT_OF_SAMPLES)
_EXACT = "the reference in exact fractions, where a sweep would round"

Choice = list[int]  # for each number among the inputs, its place in its range


class RangeProof:
    def __init__(self, board: Board, plan: Plan, solver: Solver) -> None:
        self._board, self._plan, self._solver = board, plan, solver
        self._routine = routine = Routine(board, plan)
        self._reference = function_of(plan.reference, "reference")
        self._ranges = [it for k, it in routine.ranges.items() for _ in range(routine.lengths[k])]
        # A variable is the input itself where it can be, which keeps terms small.
        self._firsts = [
            it.start if isinstance(it, range) and it.step == 1 else 0 for it in self._ranges
        ]
        self._places = [
            terms.subtract(terms.variable(str(at), first, first + len(values) - 1), first)
            for at, (first, values) in enumerate(zip(self._firsts, self._ranges, strict=True))
        ]
        self._first_by_ending: dict[Ending, Choice] = {}
        self._witnesses: list[Assignment] = []
        self._possible: dict[Value, bool] = {0: False, 1: True}

    def decide(self) -> Verdict:
        """Raises Refuted or Undecided."""
        self._solver.doing = "trying some inputs"
        began = time.process_time()
        for choice in self._first_choices():
            self._solver.tick()
            self._try(choice, "trying a few inputs")
            self._witnesses.append(
                Assignment({str(at): it + self._firsts[at] for at, it in enumerate(choice)})
            )
        del self._witnesses[_WITNESSES:]
        size, each = self._routine.combinations, (time.process_time() - began) / _FIRST_TRIES
        can_sweep = size <= MOST_INPUTS and size * each < _SWEEP_SECONDS
        try:
            with self._solver.within(self._solver.time_left / (4 if can_sweep else 1)):
                verdict = self._solve()
            if _EXACT in verdict.assumptions and size * each < _BRIEF_SECONDS:
                raise Undecided("the reference is rounded")
            return verdict
        except Undecided as obstacle:
            if isinstance(obstacle, UsesPin) or not can_sweep:
                raise
            self._solver.doing = f"running every input, since {obstacle}"
            return self._sweep()

    # On the machine

    def _first_choices(self) -> Iterable[Choice]:
        draw, tops = random.Random(0), [len(values) - 1 for values in self._ranges]
        yield from ([0] * len(tops), tops)
        for number in range(_FIRST_TRIES - 2):
            few = [0, 1, -1, draw.getrandbits(32), draw.getrandbits(32)]  # These make ties.
            picks = (draw.choice(few) if number % 2 else draw.getrandbits(32) for _ in tops)
            yield [pick % (top + 1) for pick, top in zip(picks, tops, strict=True)]

    def _named(self, numbers: Iterable[Any]) -> Inputs:
        rest, lengths = iter(numbers), self._routine.lengths
        lists = {name: [next(rest) for _ in range(length)] for name, length in lengths.items()}
        return {name: each if len(each) > 1 else each[0] for name, each in lists.items()}

    def _run(self, choice: Choice) -> tuple[Trial, Ending]:
        inputs = self._named(values[at] for values, at in zip(self._ranges, choice, strict=True))
        got, ending, report = self._routine(inputs)
        if ending is Ending.HUNG and report.stop != "hang":
            raise Undecided(f"a loop may never end: there was {got} for {inputs}")
        self._first_by_ending.setdefault(ending, choice)
        return judge(inputs, got, self._reference(inputs)), ending

    def _failure(self, choice: Choice) -> Trial | None:
        """As a sweep would judge it, beside the input that has ended best."""
        tally, (trial, ending) = Tally(self._plan.tolerance), self._run(choice)
        tally.add(trial, ending)
        tally.add_unlisted(min(self._first_by_ending), 1, 0)
        if (
            ending in (Ending.CUT_SHORT, Ending.WAITING)
            and min(self._first_by_ending) not in _COMPLETE
        ):
            return None  # Nothing has finished, so the result may be still to come.
        return next(iter(tally.result(1).smallest), None)

    def _try(self, choice: Choice, method: str) -> None:
        best = min(self._first_by_ending, default=Ending.FINISHED)
        suspects = [choice] if self._failure(choice) else []
        if min(self._first_by_ending) < best:  # The earlier ones now count as unfinished.
            suspects.append(self._first_by_ending[best])
        for suspect in filter(self._failure, suspects):
            self._refute(suspect, method)

    def _refute(self, choice: Choice, method: str) -> None:
        def fails(candidate: Choice) -> bool:
            with suppress(Undecided, InputError):
                return self._failure(candidate) is not None
            return False

        trial = self._failure(shrunk(choice, [*map(_nearest_zero, self._ranges)], fails))
        assert trial
        routine, inputs = self._routine, trial.inputs
        samples = routine.samples(inputs) if routine.samples else None
        if samples is not None:
            samples = [*map(int, samples if isinstance(samples, Iterable) else [samples])]
        stores = {name: inputs[name] for name in routine.destinations}
        raise Refuted(method, Counterexample(inputs, trial.got, trial.expected, stores, samples))

    def _sweep(self) -> Verdict:
        self._routine.start.restore()
        survey = Survey(self._board)
        found = run_sweep(self._board, self._plan, None, lambda *_: self._solver.tick(), True)
        for trial in found.smallest:
            numbers = (it for each in trial.inputs.values() for it in _listed(each))
            choice = [values.index(it) for values, it in zip(self._ranges, numbers, strict=True)]
            self._try(choice, "running every input")
        if not found.passed or found.judged not in (it.moment for it in _COMPLETE):
            raise Undecided("the routine does not finish for every input, within its limits")
        method = f"running all {counted(found.count, 'input')}; judged {found.judged}"
        return Verdict(
            "proved", method, tuple(f"{it}, if that arises" for it in survey.assumptions)
        )

    # On symbols

    def _is_possible(self, truth: Value) -> bool:
        if truth not in self._possible:
            is_shown = any(witness(truth) for witness in reversed(self._witnesses))
            self._possible[truth] = is_shown or self._example(truth) is not None
        return self._possible[truth]

    def _example(self, truth: Value) -> Assignment | None:
        """Each is also run, since a rare path is where a fault is likely."""
        if found := self._solver.example(truth):
            self._witnesses.append(found)
            self._try([*map(found, self._places)], "the solver")
        return found

    def _solve(self) -> Verdict:
        self._solver.doing = "following the routine"
        pairs = zip(self._ranges, self._places, strict=True)
        inputs = self._named(Exact(_element(values, place)) for values, place in pairs)
        executor, ends = self._execute(inputs)
        self._solver.doing = "comparing the result with the reference"
        answers = _answers(evaluate_formula(self._plan.reference, inputs, "reference"))
        wrong: Value = 0
        is_rounded, tolerance = False, self._plan.tolerance
        for path in ends:
            got = result_of(executor, self._board, path, self._plan)
            is_right: Value = 0
            for answer in answers if got is not None else ():
                is_near = (got - answer <= tolerance) & (answer - got <= tolerance)
                is_right = terms.either(is_right, is_true(is_near))
                is_rounded |= is_near.is_rounded
            is_wrong = terms.either(terms.negation(is_right), *(it.doubt for it in answers))
            wrong = terms.either(wrong, terms.both(path.guard, is_wrong))
        for _ in range(_NEAR_MISSES):
            if not (found := self._example(wrong)):
                break
            same = (terms.equal(place, found(place)) for place in self._places)
            wrong = terms.both(wrong, terms.negation(terms.both(*same)))
        else:
            raise Undecided(
                "the solver's examples pass on the machine, as floats round differently"
            )
        assumptions = (*executor.assumptions, *([_EXACT] if is_rounded else []))
        method = f"the solver, on every path, of at most {counted(executor.steps, 'instruction')}"
        if self._solver.has_tried_orders:
            method += ", and each order of the inputs where they are only compared"
        return Verdict(
            "proved", f"{method}; judged {min(self._first_by_ending).moment}", assumptions
        )

    def _execute(self, inputs: Inputs) -> tuple[Executor, list[SymbolicPath]]:
        board, plan = self._board, self._plan
        self._routine.start.restore()
        executor = Executor(board, self._is_possible)
        start = executor.start()
        for name, destination in self._routine.destinations.items():
            bits = destination.bits(self._routine.lengths[name])
            size = destination.access.size
            for bit, value in zip(bits[::size], _listed(inputs[name]), strict=True):
                start.ram.write(bit, size, value.whole)
        for address, hook in board.hooks.items():
            if feed := Feed.behind(hook):
                executor.supplies[address] = self._supply(feed, inputs)
        ends = [it for it in executor.run(start, self._solver.tick) if self._is_possible(it.guard)]
        if len({path.stop for path in ends}) > 1:
            raise Undecided("it finishes for some inputs, and runs out of samples for others")
        if plan.steps is not None and executor.steps >= plan.steps:
            raise Undecided(f"the limit of {plan.steps:,} steps may end a run early")
        if plan.seconds is not None and executor.longest_time >= plan.seconds * SECOND:
            raise Undecided(f"the limit of {plan.seconds:g} s of Stamp time may end a run early")
        return executor, ends

    def _supply(self, feed: Feed, inputs: Inputs) -> Supply:
        board, given = self._board, None
        if self._plan.samples:
            given = _symbolic_samples(evaluate_formula(self._plan.samples, inputs, "samples"))
            size = self._routine.fed.access.size
            for each in given:
                is_outside = is_true((each < -(1 << size - 1)) | (each >= 1 << size))
                if found := self._solver.example(terms.either(is_outside, each.doubt)):
                    check_fits(found(each.top), self._routine.fed, "the samples have")
                    raise Undecided("the samples have no value for some inputs")
        sources = {name: samples.__deepcopy__({}) for name, (_, samples) in feed.sources.items()}

        def supply(executor: Executor, path: SymbolicPath, taken: int) -> bool:
            for name, samples in sources.items():
                values = given if given is not None else samples.peek(taken + 1)
                if taken >= len(values):
                    return False
                executor.store(path, store_of(board, name), exact(values[taken]).whole)
            return True

        return supply


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _element(values: Sequence[int], place: Value) -> Value:
    if isinstance(values, range):
        return terms.add(values.start, place, values.step)
    return terms.pick(place, values.__getitem__)


def _nearest_zero(values: Sequence[int]) -> int:
    """Its place."""
    if isinstance(values, range):
        return min(len(values) - 1, max(0, -values.start // values.step))
    return values.index(min(values, key=abs))


def _symbolic_samples(samples: Any) -> list[Any]:
    try:
        found = [*map(exact, samples if isinstance(samples, list | tuple | range) else [samples])]
        return [Exact(each.whole, 1, each.doubt) for each in found]
    except TypeError:
        raise Undecided("the solver cannot read the samples as whole numbers") from None


def _answers(reference: Any) -> list[Exact]:
    """Any of them is right."""
    found = reference.answers if isinstance(reference, Modes) else reference
    try:
        return [*map(exact, found if isinstance(found, list | tuple) else [found])]
    except TypeError:
        raise Undecided("the solver cannot read the reference as a number") from None
