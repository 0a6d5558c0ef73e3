"""Runs a routine over whole input ranges, and compares each result with a reference."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import bs2.workers as workers
from bs2.board.board import Board
from bs2.sweeps.routines import Routine, Space
from bs2.sweeps.tally import Tally
from bs2.sweeps.trials import Plan, SweepResult, flat, function_of, judge
from bs2vm.native import tier

if TYPE_CHECKING:
    from bs2.sweeps.batches import Batches

# The inputs that Python tries in the time that it takes to load native code and numpy.
WORTH_BATCHES = 3000
WORTH_SPAWNING = 1.0  # seconds of work, where each worker must start as a new program


def run_sweep(
    board: Board,
    plan: Plan,
    jobs: int | None,
    progress: Callable[[int, int], object] | None,
    isolated: bool = False,
) -> SweepResult:
    """`isolated`: the reference runs only in workers, so that it cannot end this process."""
    before = board.snapshot()
    try:
        if plan.call:
            board.enter(plan.call)
        job, total = _Job(board, plan), Tally(plan.tolerance)
        with board.machine.witness.away():
            for part in job.run(jobs or workers.cores(), isolated):
                total.merge(part)
                if progress:
                    progress(total.count, job.space.count)
        return total.result(job.space.size)
    finally:
        before.restore()


class _Job:
    def __init__(self, board: Board, plan: Plan) -> None:
        self._routine = routine = Routine(board, plan)
        self._plan = plan._replace(
            inputs=dict(zip(plan.inputs, routine.ranges.values(), strict=False))
        )
        self._reference = function_of(plan.reference, "reference")
        self.space = Space(routine, plan)
        self._batches: Batches | None = None
        is_long = self.space.count >= WORTH_BATCHES or tier.USE == "always"
        if is_long and tier.is_installed() and tier.is_available():
            with suppress(ImportError, MemoryError):  # numpy may be missing
                from bs2.sweeps.batches import prepare

                self._batches = prepare(routine, self.space, plan)

    def run(self, jobs: int, isolated: bool) -> Iterator[Tally]:
        numbers = range(self.space.chunks)
        if not isolated:
            began = time.monotonic()
            yield self.chunk(0)  # here first, so that a mistake is raised plainly
            numbers = numbers[1:]
            if not workers.CAN_FORK and (time.monotonic() - began) * len(numbers) < WORTH_SPAWNING:
                jobs = 1
        if jobs > 1 or isolated:
            self._routine.start.restore()
            yield from workers.map_in_workers(
                self.chunk,
                partial(_set_up, self._routine.board, self._plan, tier.USE),
                numbers,
                jobs,
            )
        else:
            yield from map(self.chunk, numbers)

    def chunk(self, number: int) -> Tally:
        space, tally = self.space, Tally(self._plan.tolerance)
        left = space.numbers(number)
        if self._batches:
            left = self._batches.try_all(left, tally)
        for inputs in map(space.inputs, left):
            got, ending, _ = self._routine(inputs)
            tally.add(judge(inputs, got, self._reference(inputs)), ending)
        tally.close_chunk(next(iter(flat(space.inputs(space.start_of(number)))), 0))
        return tally


def _set_up(board: Board, plan: Plan, use: tier.Use) -> Callable[[int], Tally]:
    """In a worker that was not forked."""
    tier.USE = use
    return _Job(board, plan).chunk
