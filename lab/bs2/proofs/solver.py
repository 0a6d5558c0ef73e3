"""Asks z3 whether a term can be true. Two encodings race, and the first answer counts."""

import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import z3

from bs2.proofs.orders import compared_variables, example_among_orders
from bs2.proofs.smtlib import BitVectors, Encoding, Integers, name_of
from bs2.proofs.terms import Assignment, Term, Value, subterms
from bs2.proofs.verdict import Undecided

ENCODINGS: tuple[Encoding, ...] = (Integers(), BitVectors())
_POLL_SECONDS = 0.1
_HEAD_START = 0.2  # seconds for z3, before each order of the variables is tried


class Solver:
    """It also keeps the time limit of one claim, and reports progress."""

    def __init__(self, seconds: float, on_progress: Callable[[str], object]) -> None:
        self._on_progress = on_progress
        self._deadline = time.monotonic() + seconds
        self.has_tried_orders = False
        self.doing = "starting"  # for the progress report, and for a verdict of unknown

    @property
    def time_left(self) -> float:
        return self._deadline - time.monotonic()

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """A shorter limit for one attempt, which leaves time for another."""
        deadline = self._deadline
        self._deadline = min(deadline, time.monotonic() + seconds)
        try:
            yield
        finally:
            self._deadline = deadline

    def tick(self) -> None:
        self._on_progress(self.doing)
        if self.time_left <= 0:
            raise Undecided(f"the time limit passed while {self.doing}")

    def example(self, question: Value) -> Assignment | None:
        """Values that make it true, or None if there are none. Raises Undecided."""
        self.tick()
        if not isinstance(question, Term):
            return Assignment({}) if question else None
        if not (variables := compared_variables(question)):
            return self._race(question)
        with suppress(Undecided), self.within(_HEAD_START):
            return self._race(question)
        self.has_tried_orders = True
        return example_among_orders(question, variables, self.tick)

    def _race(self, question: Term) -> Assignment | None:
        answers: queue.SimpleQueue[Assignment | str] = queue.SimpleQueue()
        racers = [_Racer(each, question, answers) for each in ENCODINGS]
        failures = 0
        try:
            while failures < len(racers):
                try:
                    answer = answers.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    self.tick()
                    continue
                if answer == "unsat":
                    return None
                if isinstance(answer, Assignment) and answer(question):
                    return answer
                failures += 1
        finally:
            for racer in racers:
                racer.stop()
        self.tick()
        raise Undecided(f"the solver found no answer while {self.doing}")


class _Racer(threading.Thread):
    def __init__(
        self, encoding: Encoding, question: Term, answers: "queue.SimpleQueue[Assignment | str]"
    ) -> None:
        super().__init__(daemon=True)
        self._encoding, self._question, self._answers = encoding, question, answers
        self._z3_context, self._is_cancelled = z3.Context(), False
        self.start()

    def run(self) -> None:
        try:
            self._answers.put(self._solve())
        except z3.Z3Exception:
            self._answers.put("unknown")

    def _solve(self) -> Assignment | str:
        logic, context = self._encoding.logic, self._z3_context
        solver = z3.SolverFor(logic, ctx=context) if logic else z3.Solver(ctx=context)
        solver.set(ctrl_c=False)  # Python must hear it.
        solver.from_string(self._encoding.script(self._question))
        if self._is_cancelled or (answer := solver.check()) != z3.sat:
            return "unknown" if self._is_cancelled else str(answer)
        model = solver.model()
        variables = {name_of(it): it for it in subterms([self._question]) if it.op == "variable"}
        named = (each for each in model if each.name() in variables)
        return Assignment({variables[it.name()].detail: _integer(model[it]) for it in named})

    def stop(self) -> None:
        self._is_cancelled = True
        while self.is_alive():  # An interrupt is lost if it comes before the check has begun.
            with suppress(z3.Z3Exception):  # It reports that the check was interrupted.
                self._z3_context.interrupt()
            self.join(0.005)


def _integer(value: Any) -> int:
    return int(value.as_signed_long() if z3.is_bv(value) else value.as_long())
