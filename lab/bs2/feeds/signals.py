"""Synthetic signals, such as `step(100, 900, at=20) + noise(15, seed=1)`."""

import ast
import inspect
import math
import operator
import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, count, islice, repeat

from bs2.errors import InputError, suggestion

Wave = Iterator[float]
_LARGEST_ARGUMENT = 1e12


def constant(value: float = 1000) -> Wave:
    return repeat(value)


def step(before: float = 0, after: float = 1000, at: float = 10) -> Wave:
    return chain(repeat(before, int(at)), repeat(after))


def ramp(start: float = 0, stop: float = 4095, step: float = 1) -> Wave:
    """The one signal that ends by itself, at `stop`."""
    slope = math.copysign(_positive("step", abs(step)), stop - start)
    return (start + slope * n for n in range(int((stop - start) / slope) + 1))


def sine(low: float = 0, high: float = 1000, period: float = 50) -> Wave:
    middle, swing, turn = (low + high) / 2, (high - low) / 2, math.tau / _positive("period", period)
    return (middle + swing * math.sin(n * turn) for n in count())


def square(low: float = 0, high: float = 1000, period: float = 20) -> Wave:
    half = _positive("period", period) / 2
    return (low if n % period < half else high for n in count())


def noise(deviation: float = 10, seed: float = 0) -> Wave:
    return map(random.Random(seed).gauss, repeat(0), repeat(deviation))


def spikes(height: float = 1000, every: float = 20, seed: float = 0) -> Wave:
    chance, draw = 1 / _positive("every", every), random.Random(f"spikes {seed}").random
    return (height if draw() < chance else 0 for _ in count())


_WAVES: tuple[Callable[..., Wave], ...] = (constant, step, ramp, sine, square, noise, spikes)
SIGNALS = {wave.__name__: wave for wave in _WAVES}


class Signal:
    """A sum of terms, which ends with its shortest. Each pass over it gives the same values."""

    is_repeatable = True  # so it may be read ahead

    def __init__(self, text: str, whole: bool) -> None:
        self._whole = whole
        # Noise around 0 would otherwise reach the program as 65535, which no converter gives.
        self._signed = False
        try:
            node = ast.parse(text.strip(), mode="eval").body
        except (SyntaxError, RecursionError, MemoryError):
            raise InputError(f"cannot read the signal {text!r}") from None
        self._terms = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
            self._terms.append(self._term(node.right))
            node = node.left
        self._terms.append(self._term(node))

    def __iter__(self) -> Wave:
        total = self._terms[0]()
        for term in self._terms[1:]:
            total = map(operator.add, total, term())
        if self._whole:
            total = map(round, total)
        return total if self._signed else (value if value > 0 else 0 for value in total)

    def _term(self, node: ast.expr) -> Callable[[], Wave]:
        if isinstance(node, ast.Name):
            node = ast.Call(node, [], [])
        if not isinstance(node, ast.Call):
            return partial(constant, self._number(node))
        name = ast.unparse(node.func)
        if name not in SIGNALS:
            raise InputError(f"there is no signal {name}{suggestion(name, SIGNALS)}")
        named = {str(keyword.arg): self._number(keyword.value) for keyword in node.keywords}
        length = named.pop("count", None)
        wave = partial(SIGNALS[name], *map(self._number, node.args), **named)
        try:
            wave()
        except TypeError:
            takes = ", ".join(inspect.signature(SIGNALS[name]).parameters)
            raise InputError(f"{name} takes {takes} and count=") from None
        return wave if length is None else lambda: islice(wave(), max(0, int(length)))

    def _number(self, node: ast.expr) -> float:
        try:
            value = ast.literal_eval(node)
        except (ValueError, TypeError):
            value = None
        if not isinstance(value, int | float) or abs(value) > _LARGEST_ARGUMENT:
            raise InputError(f"{ast.unparse(node)} is not a number that a signal can use")
        self._signed |= value < 0
        return value


def _positive(name: str, value: float) -> float:
    if value < 1 / _LARGEST_ARGUMENT:
        raise InputError(f"a signal's {name} must be above 0")
    return value
