"""A program as a function of a sweep's inputs, and the order in which those are tried."""

import math
import random
from collections.abc import Iterable, Sequence

from bs2.board import variables
from bs2.board.board import Board
from bs2.board.variables import Destination, Feed
from bs2.errors import InputError
from bs2.render.plain_text import plain_text
from bs2.render.plots import numbers_in
from bs2.sweeps.trials import Inputs, Plan, function_of
from bs2vm.image.operators import signed as as_signed

MOST_INPUTS = 1 << 34
TAIL = 200  # bytes of the output, in which the last number is looked for
_CHUNKS = 200  # also the points of a plot; fixed, so that results do not depend on the core count
_FINISHED = ("end", "stop", "return", "feed", "input", "time")


class Routine:
    def __init__(self, board: Board, plan: Plan) -> None:
        self.board, self._plan = board, plan
        self.samples = function_of(plan.samples, "samples") if plan.samples else None
        self.feed = _only_feed(board) if plan.samples else None
        self.ranges = {k: v if isinstance(v, Sequence) else list(v) for k, v in plan.inputs.items()}
        self.lengths: dict[str, int] = {}
        self.destinations: dict[str, Destination] = {}
        for name, values in self.ranges.items():
            if not values:
                raise InputError(f"the range of {name} is empty")
            variable = board.slot.variables.get(name.upper())
            self.lengths[name] = variable.length if variable else 1
            if variable or not plan.samples:
                self.destinations[name] = Destination(board.machine, board.slot, name)
        if isinstance(plan.result, str):
            variables.expression(board.slot, plan.result)
        if self.feed:
            self.feed.refill(())
        board.cpu.progress += 1  # the inputs are news, so no earlier state can prove a hang
        self.start = board.snapshot()

    def __call__(self, inputs: Inputs) -> float | str:
        """Run, and return the result, or why there is none."""
        self.start.restore()
        for name, destination in self.destinations.items():
            destination.store(inputs[name])
        board, plan = self.board, self._plan
        if self.feed and self.samples:
            self.feed.refill(self.samples(inputs))
        run = board.run(plan.steps, plan.seconds)
        if run.stop not in _FINISHED:
            return "a hang" if run.stop == "hang" else f"no end in {run.steps:,} steps"
        if callable(plan.result):
            return plan.result()
        got: float
        if plan.result:
            got = board.machine.memory.evaluate(board.slot.expression(plan.result))
        elif printed := numbers_in(plain_text(run.output[-TAIL:])):
            got = printed[-1][1]
        else:
            return "no number printed"
        return as_signed(int(got)) if plan.signed else got


class Space:
    """The combinations of the inputs, numbered with the last input changing fastest."""

    def __init__(self, routine: Routine, plan: Plan) -> None:
        self.ranges, self.lengths, self._seed = routine.ranges, routine.lengths, plan.seed
        self.size = math.prod(len(v) ** self.lengths[k] for k, v in self.ranges.items())
        self.count = self.size if plan.sample is None else min(plan.sample, self.size)
        if not 0 < self.count <= MOST_INPUTS:
            raise InputError(f"cannot try {self.count:.3g} combinations: take a sample of them")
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
