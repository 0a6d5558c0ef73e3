"""Proves that a routine follows a first-order filter, for every signal of every length.

The proof is by induction. Its invariant is that some cells of RAM stay in their ranges, and that
the level kept there is near the exact y. Both are guessed from runs, and then widened until the
solver finds that no pass can break them.
"""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from bs2.board.variables import Feed
from bs2.proofs import terms
from bs2.proofs.exact import Exact, exact
from bs2.proofs.executor import Executor
from bs2.proofs.filter_runs import FilterRuns, Moment
from bs2.proofs.levels import Share, cell_of, guess_shares, level_of
from bs2.proofs.paths import SymbolicPath
from bs2.proofs.printing import SymbolicOutput
from bs2.proofs.ram import Cell, SymbolicRam, cells_between
from bs2.proofs.results import as_written, greatest, is_true, least, result_of, store_of
from bs2.proofs.solver import Solver
from bs2.proofs.terms import Assignment, Value, both, either
from bs2.proofs.verdict import Undecided, UsesPin, Verdict
from bs2.sweeps.trials import Plan

_LONG_RUN = 70_000  # samples, which wrap any counter of one word
_MOST_UNROLLED = 8
_SEARCH_SECONDS = 20  # for each way of searching, since none of them can end in a proof
_HOSTILE_LENGTH, _HOSTILE_CHOICES = 120, 24


class _Pass(NamedTuple):
    """A way from one request for a sample to the next."""

    before: SymbolicRam | None  # None for the first sample
    after: SymbolicPath


class FilterProof:
    def __init__(self, runs: FilterRuns, plan: Plan, solver: Solver) -> None:
        self._runs, self._plan, self._solver = runs, plan, solver
        self._board, self._exact = runs.routine.board, runs.recurrence
        self._x = self._sample(0)
        self._ranges: dict[Cell, tuple[int, int]] = {}
        self._shares: list[Share] = []
        self._gaps = [Fraction(0), Fraction(0)]  # the most by which the level is below y, and above
        self._suspects: list[tuple[float, int]] = []  # levels and samples that the solver named
        self._tried: set[tuple[int, int]] = set()

    def decide(self) -> Verdict:
        """Raises Refuted or Undecided."""
        solver, runs = self._solver, self._runs
        solver.doing = "trying some signals"
        seen = [runs.check(signal, "trying a few signals") for signal in runs.everyday_signals()]
        try:
            with solver.within(solver.time_left / 2):
                return self._induce(seen)
        except UsesPin:
            raise
        except Undecided as obstacle:
            solver.doing = "searching for a signal that fails"
            for search in (self._try_suspects, self._try_hostile, self._try_long, self._unroll):
                with suppress(Undecided), solver.within(min(solver.time_left / 2, _SEARCH_SECONDS)):
                    search()
            raise Undecided(f"{obstacle}, and no signal was found that fails") from None

    # Passes, on symbols

    def _sample(self, number: int) -> Exact:
        samples = self._runs.samples
        return Exact(terms.variable(f"sample {number}", samples[0], samples[-1]))

    def _is_possible(self, truth: Value) -> bool:
        """The samples that lead to a rare path are also run, since a fault is likely there."""
        found = self._solver.example(truth)
        if found and (pair := (found(self._x.top), found(self._sample(1).top))) not in self._tried:
            self._tried.add(pair)
            saved = self._board.snapshot()
            self._runs.check(pair * 2, "the solver")
            saved.restore()
        return found is not None

    def _executor(self) -> Executor:
        self._runs.start.restore()
        return Executor(self._board, self._is_possible)

    def _take(self, executor: Executor, path: SymbolicPath, x: Exact) -> list[SymbolicPath]:
        def supply(executor: Executor, path: SymbolicPath, taken: int) -> bool:
            if not taken:
                executor.store(path, store_of(self._board, self._runs.routine.fed.name), x.top)
            return not taken

        executor.supplies = {at: supply for at, it in self._board.hooks.items() if Feed.behind(it)}
        start = replace(path, ram=path.ram.copy(), printed=SymbolicOutput(), taken=(), stop="")
        ends = executor.run(start, self._solver.tick)
        for end in ends:
            if end.stop != "feed" and self._is_possible(end.guard):
                raise Undecided("the routine may end, where a filter would ask for the next sample")
        return [end for end in ends if end.stop == "feed"]

    def _passes(self, executor: Executor) -> list[_Pass]:
        """The first, and those from any state in the invariant, wherever a sample is asked for."""
        cells = {it: terms.variable(str(it), *ends) for it, ends in self._ranges.items()}
        passes = [_Pass(None, end) for end in self._take(executor, executor.start(), self._x)]
        low, high = self._y_range(before := SymbolicRam(cells))
        guard = is_true(low <= high) if self._shares else 1
        places = set()
        for each in passes:  # The list grows on the way.
            if (place := (each.after.pc, each.after.stack)) not in places:
                places.add(place)
                ends = self._take(executor, SymbolicPath(*place, before, ((guard,),)), self._x)
                passes += [_Pass(before, end) for end in ends]
        return passes

    def _y_range(self, ram: SymbolicRam) -> tuple[Any, Any]:
        """What the invariant says of y."""
        level, (low, high) = level_of(self._shares, ram), self._exact.span(self._runs.samples)
        return greatest(level - self._gaps[1], low), least(level + self._gaps[0], high)

    def _next_y(self, each: _Pass) -> tuple[Any, Any]:
        """The least and the greatest that it can be after a pass."""
        if each.before is None:
            return self._x, self._x
        low, high = self._y_range(each.before)
        return self._exact.step(low, self._x), self._exact.step(high, self._x)

    # The induction

    def _induce(self, seen: list[list[Moment]]) -> Verdict:
        self._solver.doing = "finding where the filter keeps its level"
        self._guess(seen)
        self._solver.doing = "bounding the error of one pass"
        margin = Fraction(0)  # It doubles, so that a bound is not raised by a little at a time.
        while True:
            passes = self._passes(executor := self._executor())
            if any(map(self._widen_ranges, passes)):
                continue
            if growth := next(filter(None, (self._widen_gaps(it, margin) for it in passes)), 0):
                margin = Fraction(2 * growth)
            elif margin:
                margin = margin / 4 if margin > sum(self._gaps) / 64 else Fraction(0)
            else:
                break
            if sum(self._gaps) > 4 * (self._runs.tolerance + 1):
                raise Undecided("one pass may stray too far from the formula")
        self._solver.doing = "bounding the error of the result"
        for each in passes:
            self._check_result(executor, each)
        method = f"induction over the samples: {self._bound_text()}"
        return Verdict("proved", method, tuple(executor.assumptions))

    def _guess(self, seen: list[list[Moment]]) -> None:
        executor = self._executor()
        firsts = self._take(executor, executor.start(), self._x)
        seconds = [end for path in firsts for end in self._take(executor, path, self._sample(1))]
        edges = {first for path in (*firsts, *seconds) for first, _ in path.ram.cells}
        states = {moment.ram for run in seen for moment in run}
        for cell in cells_between(edges):
            values = {cell_of(ram, cell) for ram in states}
            self._ranges[cell] = (min(values), max(values))
        live = self._live_cells()
        self._shares = guess_shares(seen, live, self._exact)
        if not self._shares and self._exact.decay:
            raise Undecided("no variable was found that holds the filter's level")
        for cell, (low, high) in self._ranges.items():  # What one pass never reads may be anything.
            if low < high and cell not in live:
                self._ranges[cell] = (0, (1 << cell[1]) - 1)
        if not self._shares:
            return
        first_gaps = [level_of(self._shares, run[0].ram) - run[0].x for run in seen]
        self._gaps = [-min(first_gaps), max(first_gaps)]
        for before, after in (pair for run in seen for pair in pairwise(run)):
            levels = (level_of(self._shares, it.ram) for it in (before, after))
            self._cover(next(levels), next(levels), after.x)

    def _live_cells(self) -> list[Cell]:
        """Those on whose old values a later result may depend."""
        executor = self._executor()
        ends = [each.after for each in self._passes(executor) if each.before]
        results = (result_of(executor, self._board, end, self._plan) for end in ends)
        values = [*(end.guard for end in ends), *(it.top for it in results if it is not None)]
        while True:
            names = {term.detail for term in terms.subterms(values) if term.op == "variable"}
            live = [cell for cell in self._ranges if str(cell) in names]
            if not (more := {end.ram.read(*it) for end in ends for it in live} - {*values}):
                return live
            values += more

    def _cover(self, level: Fraction, next_level: Fraction, x: int) -> None:
        """Widen the gaps by just enough that this pass cannot break them."""
        decay, (low, high) = self._exact.decay, self._exact.span(self._runs.samples)
        slip = next_level - self._exact.step(level, x)
        for side, error, room in ((0, -slip, high - level), (1, slip, level - low)):
            self._gaps[side] = max(self._gaps[side], min(error / (1 - decay), error + decay * room))

    def _widen_ranges(self, each: _Pass) -> bool:
        values = {cell: each.after.ram.read(*cell) for cell in self._ranges}
        strays = (
            terms.negation(both(terms.at_most(low, values[it]), terms.at_most(values[it], high)))
            for it, (low, high) in self._ranges.items()
        )
        if found := self._example(each, either(*strays)):
            for cell, (low, high) in self._ranges.items():
                value = found(values[cell])
                top = high if value <= high else (1 << value.bit_length()) - 1
                self._ranges[cell] = (low if value >= low else 0, top)
        return found is not None

    def _widen_gaps(self, each: _Pass, margin: Fraction) -> Fraction:
        """Returns by how much."""
        if not self._shares:
            return Fraction(0)
        level, (low, high) = level_of(self._shares, each.after.ram), self._next_y(each)
        is_below, is_above = (
            high - level > self._gaps[0] + margin,
            level - low > self._gaps[1] + margin,
        )
        if not (found := self._example(each, either(is_true(is_below), is_true(is_above)))):
            return Fraction(0)
        width, x, level = sum(self._gaps), found(self._x.top), _value(found, level)
        if each.before is None:
            self._gaps = [max(self._gaps[0], x - level), max(self._gaps[1], level - x)]
        else:
            self._cover(_value(found, level_of(self._shares, each.before)), level, x)
        return Fraction(sum(self._gaps) - width)

    def _check_result(self, executor: Executor, each: _Pass) -> None:
        result = result_of(executor, self._board, each.after, self._plan)
        if result is None:
            if each.before and self._is_possible(each.after.guard):
                raise Undecided("a pass may print no number: name a result to judge")
        elif self._example(each, self._is_wrong(result, *self._next_y(each))):
            raise Undecided(f"{self._bound_text()}, which is too loose for the tolerance")

    def _is_wrong(self, result: Any, low: Any, high: Any) -> Value:
        got, tolerance = result / as_written(self._runs.scale), as_written(self._runs.tolerance)
        return either(is_true(got - low > tolerance), is_true(high - got > tolerance))

    def _example(self, each: _Pass, truth: Value) -> Assignment | None:
        if found := self._solver.example(both(each.after.guard, truth)):
            x = found(self._x.top)
            level = _value(found, level_of(self._shares, each.before)) if each.before else x
            self._suspects.append((float(level), x))
        return found

    def _bound_text(self) -> str:
        level = " + ".join(share.text(self._board.slot) for share in self._shares)
        below, above = map(float, self._gaps)
        return (
            f"{level} stays from {below:.4g} below y to {above:.4g} above"
            if level
            else "no level is kept"
        )

    # A state that the solver names may be one that no signal reaches, so a signal is searched for.

    def _try_suspects(self) -> None:
        for level, x in reversed(self._suspects[-20:]):
            for first in {self._runs.nearest(level + each) for each in (-1, 0, 1)}:
                for signal in ([first] + [x] * 300, [first] * 100 + [x] * 100, [first, x] * 100):
                    self._runs.check(signal, "a signal near a state that the solver found")

    def _try_long(self) -> None:
        for _, x in self._suspects[-1:] or [(0, self._runs.samples[-1])]:
            self._runs.check([x] * _LONG_RUN, "a long steady signal")

    def _try_hostile(self) -> None:
        """Each sample is the one of a few that lets rounding push the level furthest from y."""
        runs, draw = self._runs, random.Random(0)
        for where in (0.5, 0, 1):
            for sign in (-1, 1):
                first = runs.samples[round(where * (len(runs.samples) - 1))]
                signal, [now] = [first], runs.run([first])
                for _ in range(_HOSTILE_LENGTH):
                    saved, start = self._board.snapshot(), draw.randint(-_HOSTILE_CHOICES, 0)
                    choices = {runs.nearest(first + start + it) for it in range(_HOSTILE_CHOICES)}
                    scores = {}
                    for x in sorted(choices):
                        saved.restore()
                        if runs.has_failed(then := runs.take(now, x)):
                            runs.check([*signal, x], "a signal that adds up the rounding")
                        later = runs.take(then, x)
                        scores[x] = sign * (level_of(self._shares, later.ram) - later.y)
                    saved.restore()
                    signal.append(max(scores, key=scores.__getitem__))
                    now = runs.take(now, signal[-1])

    def _unroll(self) -> None:
        """Every signal of a few samples."""
        executor = self._executor()
        paths, y = [executor.start()], self._x
        for number in range(_MOST_UNROLLED):
            x = self._sample(number)
            paths = [end for path in paths for end in self._take(executor, path, x)]
            y = self._exact.step(y, x) if number else x
            for path in paths:
                result = result_of(executor, self._board, path, self._plan)
                is_wrong = 0 if result is None else self._is_wrong(result, y, y)
                if found := self._solver.example(both(path.guard, is_wrong)):
                    signal = [found(self._sample(at).top) for at in range(number + 1)]
                    self._runs.check(signal, "the solver")


def _value(assignment: Assignment, number: Any) -> Fraction:
    number = exact(number)
    return Fraction(assignment(number.top), assignment(number.bottom))
