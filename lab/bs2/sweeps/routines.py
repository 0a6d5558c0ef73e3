"""A program as a function of a sweep's inputs, and the order in which those are tried."""

import math
import random
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from bs2.board import variables
from bs2.board.board import Board
from bs2.board.ending import STEP_CAP, Ending, ending_of
from bs2.board.report import RunReport
from bs2.board.variables import Destination, Feed
from bs2.errors import InputError
from bs2.render.plain_text import last_number, plain_text
from bs2.sweeps.trials import Inputs, Plan, function_of
from bs2vm.image.operators import WORD, signed

MOST_INPUTS = 1 << 34
_CHUNKS = 200  # also the points of a plot; fixed, so that results do not depend on the core count
_PIN_BITS = 16  # INS, which a store does not change
_LAST_DIGIT = re.compile(r"(?s).*[0-9]")
_LIST = re.compile(r"(\w+)\[([1-9][0-9]{0,3})\]")  # an input that is a list of so many values


class Attempt(NamedTuple):
    got: float | str  # or why there is no result
    ending: Ending
    report: RunReport


class Routine:
    def __init__(self, board: Board, plan: Plan) -> None:
        self.board, self._plan = board, plan
        self.samples = function_of(plan.samples, "samples") if plan.samples else None
        self.feed = _only_feed(board) if plan.samples else None
        self.ranges: dict[str, Sequence[int]] = {}
        self.lengths: dict[str, int] = {}
        self.destinations: dict[str, Destination] = {}
        for key, values in plan.inputs.items():
            name, length = found.groups() if (found := _LIST.fullmatch(key)) else (key, None)
            self.ranges[name] = values if isinstance(values, Sequence) else list(values)
            if not self.ranges[name]:
                raise InputError(f"the range of {name} is empty")
            variable = board.slot.variables.get(name.upper())
            self.lengths[name] = int(length or (variable.length if variable else 1))
            if variable or not plan.samples:
                self.destinations[name] = Destination(board.machine, board.slot, name)
        self._check_destinations()
        if isinstance(plan.result, str):
            variables.expression(board.slot, plan.result)
        if self.feed:
            self.feed.refill(())
            self.fed = Destination(board.machine, board.project.main, next(iter(self.feed.sources)))
        board.cpu.progress += 1  # The inputs are new, so no earlier state can prove a hang.
        self.start = board.snapshot()

    @property
    def combinations(self) -> int:
        return math.prod(len(values) ** self.lengths[name] for name, values in self.ranges.items())

    def _check_destinations(self) -> None:
        """An input that cannot be stored whole would be counted without being tried."""
        owners: dict[int, str] = {}
        samples = self._plan.samples
        for name, destination in self.destinations.items():
            if callable(samples) or re.search(rf"\b{re.escape(name)}\b", samples or ""):
                continue  # It reaches the routine through the feed, whatever becomes of the store.
            values = self.ranges[name]
            for value in (values[0], values[-1]) if isinstance(values, range) else values:
                check_fits(value, destination, "the range has")
            for bit in destination.bits(self.lengths[name]):
                if bit < _PIN_BITS:
                    raise InputError(f"{name} reads a pin, so it cannot be set: drive the pin")
                if owners.setdefault(bit, name) != name:
                    raise InputError(f"{owners[bit]} and {name} share RAM: give only one a range")

    def __call__(self, inputs: Inputs) -> Attempt:
        self.start.restore()
        for name, destination in self.destinations.items():
            destination.store(inputs[name])
        return self.resume(self.samples(inputs) if self.samples else ())

    def resume(self, samples: Any) -> Attempt:
        """Run on from where the board is."""
        board, plan = self.board, self._plan
        if self.feed:
            self.feed.refill(self._fitting(samples))
        report = board.run(STEP_CAP if plan.steps is None else plan.steps, plan.seconds)
        ending = ending_of(report.stop, has_step_limit=plan.steps is not None)
        if ending is Ending.HUNG:
            reason = "a hang" if report.stop == "hang" else f"no end in {report.steps:,} steps"
            return Attempt(reason, ending, report)
        got = self._result(report)
        if plan.signed and isinstance(got, int) and 0 <= got <= WORD:
            got = signed(got)
        return Attempt(got, ending, report)

    def _fitting(self, samples: Any) -> Iterator[Any]:
        for sample in samples if isinstance(samples, Iterable) else [samples]:
            check_fits(sample, self.fed, "the samples have")
            yield sample

    def _result(self, report: RunReport) -> float | str:
        board, result = self.board, self._plan.result
        if callable(result):
            return result()
        if result:
            return board.machine.memory.evaluate(board.slot.expression(result))
        return last_number(self.judged_line(report))

    def judged_line(self, report: RunReport) -> str:
        """Of the run that has just ended: the line that holds the last whole number printed."""
        text, machine = plain_text(report.output), self.board.machine
        if machine.cpu.agenda:
            reader = machine.code[machine.cpu.slot].reader
            if reader.instruction(machine.cpu.agenda_pc).name.startswith("SEROUT"):
                text = text.rstrip("-.0123456789")  # The limit may have cut this number in two.
        if not (found := _LAST_DIGIT.match(text)):
            return ""
        return text[text.rfind("\n", 0, found.end()) + 1 :].partition("\n")[0]


def check_fits(value: Any, destination: Destination, source: str) -> None:
    size = destination.access.size
    if isinstance(value, int) and not -(1 << size - 1) <= value < 1 << size:
        most = (1 << size) - 1
        raise InputError(f"{source} {value}, but {destination.name} holds only 0 to {most}")


class Space:
    """The combinations of the inputs, numbered with the last input changing fastest."""

    def __init__(self, routine: Routine, plan: Plan) -> None:
        self.ranges, self.lengths, self._seed = routine.ranges, routine.lengths, plan.seed
        self.size = routine.combinations
        self.count = self.size if plan.sample is None else min(plan.sample, self.size)
        if not 0 < self.count <= MOST_INPUTS:
            count = Decimal(self.count)  # It may be too large for a float.
            raise InputError(f"cannot try {count:.3g} combinations: take a sample of them")
        self.chunks = min(_CHUNKS, self.count)

    def start_of(self, chunk: int) -> int:
        return self.size * (self.count * chunk // self.chunks) // self.count

    def numbers(self, chunk: int) -> Iterable[int]:
        """Those that are tried in a chunk: a range, unless this is a sample."""
        positions = range(*(self.count * at // self.chunks for at in (chunk, chunk + 1)))
        if self.count == self.size:
            return positions
        # One draw from each equal share of the space: no repeats, and no gaps.
        draw, size, count = random.Random(f"{self._seed} {chunk}").randrange, self.size, self.count
        shares = ((size * at // count, size * (at + 1) // count) for at in positions)
        return (draw(low, high) if high - low > 1 else low for low, high in shares)

    def inputs(self, number: int) -> Inputs:
        inputs = {}
        for name, values in reversed(self.ranges.items()):
            chosen = []
            for _ in range(self.lengths[name]):
                number, place = divmod(number, len(values))
                chosen.append(values[place])
            inputs[name] = chosen[::-1] if len(chosen) > 1 else chosen[0]
        return dict(reversed(inputs.items()))


def _only_feed(board: Board) -> Feed:
    feeds = [*filter(None, map(Feed.behind, board.hooks.values()))]
    if len(feeds) != 1 or len(feeds[0].sources) != 1:
        raise InputError("samples replace the values of a feed, so there must be exactly one")
    return feeds[0]
