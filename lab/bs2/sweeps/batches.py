"""Tries a sweep's inputs many thousands at a time: the routine natively, and the rest in numpy.

Arrays only count the failures and pick out the trials that could be reported. Those, and every
input that native code or arrays cannot vouch for, are judged one by one, as in a small sweep.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from bs2.board.ending import STEP_CAP, Ending
from bs2.board.variables import LEAST, MOST
from bs2.render.plain_text import CRSRX, CRSRXY, CRSRY
from bs2.sweeps.columns import Column, Unproved, column, over_columns
from bs2.sweeps.grids import Grid
from bs2.sweeps.routines import Routine, Space
from bs2.sweeps.tally import EXAMPLES, Tally
from bs2.sweeps.trials import Formula, Function, Plan, function_of, judge
from bs2vm.batch import ROWS, VARIED_SAMPLES, Batch, can_begin, result_routine
from bs2vm.clock import NEVER, nanoseconds
from bs2vm.image.operators import WORD
from bs2vm.native.runtime import UNKNOWN, routine_source

_CONSTANTS = {"CRSRXY": CRSRXY, "CRSRX": CRSRX, "CRSRY": CRSRY}
_LARGEST_INPUT = 1 << 40
_LARGEST_ERROR = 1 << 52  # beyond this, a float would round where an integer does not
_FIRST_ROWS = 256  # until it is known how many samples a row has


def prepare(routine: Routine, space: Space, plan: Plan) -> Batches | None:
    """None if the sweep is of a kind that must go one input at a time."""
    board, places = routine.board, []
    duration = NEVER
    if plan.seconds is not None:
        is_time = type(plan.seconds) in (int, float) and 0 <= plan.seconds < NEVER
        duration = nanoseconds(plan.seconds) - 1 if is_time else 0
    steps = STEP_CAP if plan.steps is None else plan.steps
    is_plain = type(steps) is int and type(plan.tolerance) in (int, float)
    # A Python function may look at the Stamp, so it must be called right after its own run.
    formulas = (plan.result, plan.reference, plan.samples)
    has_function = any(callable(it) and not isinstance(it, Function) for it in formulas)
    if has_function or not (is_plain and can_begin(board.machine, steps, duration)):
        return None
    for name, values in space.ranges.items():
        ends = (values[0], values[-1]) if isinstance(values, range) else values
        low, high = -_LARGEST_INPUT, _LARGEST_INPUT
        if name in routine.destinations:
            low, high = LEAST, MOST
            places.append(routine.destinations[name].places(space.lengths[name]))
        if not all(type(value) is int and low <= value <= high for value in ends):
            return None
    if not (space.ranges and all(places)):
        return None
    result = routine_source("bs2.sweeps", "native_last_number")
    if isinstance(plan.result, str):
        result = result_routine(board.slot.expression(plan.result))
    [varied] = [samples for _, samples in routine.feed.sources.values()] if routine.feed else [None]
    batch = Batch(board.machine, [*chain(*places)], varied, result, (steps, duration), _CONSTANTS)
    return Batches(batch, routine, space, plan)


class Batches:
    def __init__(self, batch: Batch, routine: Routine, space: Space, plan: Plan) -> None:
        self._batch, self._routine = batch, routine
        self._reference = function_of(plan.reference, "reference")
        self._space, self._signed = space, plan.signed
        self._grid = Grid(space)
        # Once glibc has freed a block this big, it keeps smaller ones, and does not give every
        # batch's arrays back to the system.
        np.empty(1 << 24, np.uint8)
        self._expected = self._over_columns(plan.reference)
        self._samples = self._over_columns(plan.samples)
        self._rows = _FIRST_ROWS if routine.feed else ROWS

    def _over_columns(self, formula: Formula | None) -> Callable[[dict[str, Any]], Any]:
        if isinstance(formula, str):
            return over_columns(formula, self._space.ranges)
        return lambda _: None

    def try_all(self, numbers: Iterable[int], tally: Tally) -> Iterator[int]:
        """Gives those that are left to be tried one by one. Each must be, before the next is."""
        drawn, done = iter(numbers), 0
        while some := (
            numbers[done : done + self._rows]
            if isinstance(numbers, range)
            else [*islice(drawn, self._rows)]
        ):
            done += len(some)
            if not self._try(some, tally):
                yield from some

    def _try(self, numbers: Sequence[int], tally: Tally) -> bool:
        """Returns False, having tried none, if the samples cannot be worked out as arrays."""
        routine, count = self._routine, len(numbers)
        columns = self._grid.columns(numbers)
        stored = (each for name in routine.destinations for each in _elements(columns[name]))
        for target, source in zip(self._batch.columns, stored, strict=True):
            np.asarray(target)[:count] = source.values
        if routine.feed and not self._fill_samples(self._samples(columns), count):
            return False
        got = self._run(count)
        unknown, ran_dry = got == UNKNOWN, np.asarray(self._batch.ran_dry)[:count]
        ending = Ending.OUT_OF_SAMPLES if ran_dry.any() else Ending.FINISHED

        def judge_alone(row: int) -> None:
            inputs = self._space.inputs(numbers[row])
            result: float | str = int(got[row])
            own_ending = Ending.OUT_OF_SAMPLES if ran_dry[row] else Ending.FINISHED
            if unknown[row]:
                result, own_ending, _ = routine(inputs)
            tally.add(judge(inputs, result, self._reference(inputs)), own_ending)

        apart = unknown | (ran_dry == 0) if ending is Ending.OUT_OF_SAMPLES else unknown
        shown, failures = _examples(got, apart, self._expected(columns), columns, tally.tolerance)
        if ending is Ending.OUT_OF_SAMPLES and len(rows := np.flatnonzero(~apart)):
            # These all fail if another input turns out to finish.
            shown |= {int(rows[0]), *rows[_smallest(columns, rows)].tolist()}
        for row in sorted(shown):
            judge_alone(row)
        if count > len(shown):
            tally.add_unlisted(ending, count - len(shown), len(failures) - _among(shown, failures))
        return True

    def _run(self, count: int) -> Any:
        self._batch.run(count)
        got = np.asarray(self._batch.results)[:count]
        if self._signed:
            return np.where((got >= 0) & (got <= WORD), got.astype(np.int16), got)
        return got

    def _fill_samples(self, samples: Any, count: int) -> bool:
        """From a list of columns, if that is what the formula gave."""
        try:
            each = [*map(column, samples if type(samples) in (list, tuple, range) else [samples])]
        except Unproved:
            return False
        self._rows = max(1, min(ROWS, VARIED_SAMPLES // max(1, len(each))))
        is_plain = all(
            it.doubt is None and it.bound is not None and it.bound < 1 << 31 for it in each
        )
        if not is_plain or count * len(each) > VARIED_SAMPLES:
            return False
        table = np.asarray(self._batch.samples)[: count * len(each)].reshape(count, len(each))
        for place, sample in enumerate(each):
            table[:, place] = sample.values
        np.asarray(self._batch.bounds)[: count + 1] = np.arange(count + 1) * len(each)
        return True


def _elements(value: Any) -> list[Column]:
    return value if isinstance(value, list) else [value]


def _examples(
    got: Any, apart: Any, expected: Any, columns: dict[str, Any], tolerance: float
) -> tuple[set[int], Any]:
    """The rows that must be judged one by one, and the rows that arrays show to fail.

    The first are those set `apart`, those in doubt, and those that a report could show.
    """
    no_rows = np.empty(0, np.int64)
    try:
        expected = column(expected)
    except Unproved:
        return set(range(len(got))), no_rows
    if expected.doubt is not None:
        apart = apart | expected.doubt
    errors, shown, rows = got - expected.values, set[int](), None
    if apart.any():
        shown, rows = set(np.flatnonzero(apart).tolist()), np.flatnonzero(~apart)
        errors = errors[rows]
    extremes = [int(errors.argmin()), int(errors.argmax())] if len(errors) else []
    worst = max((abs(errors[at].item()) for at in extremes), default=0)
    if not worst <= _LARGEST_ERROR:
        return set(range(len(got))), no_rows
    failing = no_rows if worst <= tolerance else np.flatnonzero(~(np.abs(errors) <= tolerance))
    if rows is not None:
        extremes, failing = rows[extremes].tolist(), rows[failing]
    smallest = failing[_smallest(columns, failing)].tolist() if len(failing) else []
    return {*shown, *extremes, *smallest}, failing


def _among(rows: set[int], others: Any) -> int:
    return int(np.isin(others, list(rows)).sum()) if len(others) else 0


def _smallest(columns: dict[str, Any], rows: Any) -> Any:
    """The places, among some rows, of those whose inputs are smallest."""
    values = [each.values[rows] for value in columns.values() for each in _elements(value)]
    sizes = np.abs(values).sum(axis=0)
    last = min(EXAMPLES, len(rows)) - 1
    near = np.flatnonzero(sizes <= np.partition(sizes, last)[last])
    return near[np.lexsort([key[near] for key in (*values[::-1], sizes)])[:EXAMPLES]]
