"""Evaluates Python formulas on symbols: a user's, and those of the operator table."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, partial, reduce
from types import CodeType
from typing import Any

from bs2.proofs import terms
from bs2.proofs.exact import Exact, choose, exact
from bs2.proofs.terms import Value
from bs2.proofs.verdict import Undecided
from bs2.sweeps.branchless import compile_branchless
from bs2.sweeps.trials import Formula
from bs2vm.image.operators import HELPERS, Operator, signed


@dataclass(frozen=True)
class Modes:
    """What `multimode` gives. A value may be repeated, so it serves only as a list of answers."""

    answers: tuple[Any, ...]


def _extreme(beats: Callable[[Any, Any], Any], *numbers: Any) -> Any:
    candidates = numbers[0] if len(numbers) == 1 else numbers
    return reduce(lambda best, other: choose(beats(other, best), other, best), candidates)


def _sorted(numbers: Iterable[Any]) -> list[Any]:
    """Each place takes the number with that many before it, so only inputs are compared."""
    items = list(numbers)
    ranks = [
        sum(other <= it for other in items[:at]) + sum(other < it for other in items[at + 1 :])
        for at, it in enumerate(items)
    ]

    def with_rank(rank: int) -> Any:
        pairs = zip(ranks[1:], items[1:], strict=True)
        return reduce(lambda found, it: choose(it[0] == rank, it[1], found), pairs, items[0])

    return [with_rank(rank) for rank in range(len(items))]


def _median(numbers: Iterable[Any]) -> Any:
    items = _sorted(numbers)
    middle = len(items) // 2
    return items[middle] if len(items) % 2 else (items[middle - 1] + items[middle]) / 2


def _multimode(numbers: Iterable[Any]) -> Modes:
    items = list(numbers)
    counts = [sum(other == it for other in items) for it in items]
    most = _extreme(operator.gt, counts)
    pairs = list(zip(counts, items, strict=True))
    some = reduce(lambda found, it: choose(it[0] == most, it[1], found), pairs, items[0])
    return Modes(tuple(choose(count == most, it, some) for count, it in pairs))


def _mean(numbers: Iterable[Any]) -> Any:
    items = list(numbers)
    return sum(items) / len(items)


def _whole_root(number: Any) -> Exact:
    square = exact(number)
    return square.derived(square, terms.square_root(square.whole), 1, terms.at_most(square.top, -1))


def _certain(value: Any) -> Any:
    """An element of a list could lose its doubt: Python raises for `[1 // 0, 2][1]`."""
    if isinstance(value, Exact) and value.doubt != 0:
        raise TypeError("an element may have no value")
    return value


def _pick(items: Any, index: Any) -> Any:
    if not isinstance(index, Exact):
        return items[index]
    size = len(items)
    is_outside = terms.either(terms.at_most(size, index.whole), terms.at_most(index.top, -size - 1))
    chosen = terms.pick(terms.divide(index.top, size)[1], lambda at: exact(items[at]).whole)
    return index.derived(index, chosen, 1, is_outside)


_FUNCTIONS: dict[str, Any] = {
    # The other functions of `math` raise when given a symbol, and so serve for constants.
    **{name: each for name, each in vars(math).items() if name[0] != "_"},
    **{it.__name__: it for it in (abs, round, len, range, zip, enumerate, pow, sum, signed, list)},
    "int": math.trunc,
    "min": partial(_extreme, operator.lt),
    "max": partial(_extreme, operator.gt),
    "isqrt": _whole_root,
    "sorted": _sorted,
    "median": _median,
    "multimode": _multimode,
    "mean": _mean,
}
_FUNCTIONS |= {f"math.{name}": each for name, each in _FUNCTIONS.items()}
_FUNCTIONS |= {"_choose": choose, "_certain": _certain, "_pick": _pick, "__builtins__": {}}


def evaluate_formula(formula: Formula, inputs: Mapping[str, Any], role: str) -> Any:
    if not isinstance(formula, str):
        raise Undecided(f"the {role} is a Python function, which a solver cannot read")
    try:
        return eval(compile_branchless(formula, inputs), _FUNCTIONS | dict(inputs))
    except Exception:
        raise Undecided(f"the solver cannot read the {role} {formula!r}") from None


def apply(operator: Operator, *operands: Value) -> Value:
    numbers = [each for each in operands if isinstance(each, int)]
    if len(numbers) == len(operands):
        return operator.apply(*numbers)
    symbols = dict(zip("ab", map(Exact, operands), strict=False))
    result = eval(_template(operator), HELPERS | _FUNCTIONS | symbols)
    return terms.field(exact(result).whole, 0, 16)


@cache
def _template(operator: Operator) -> CodeType:
    return compile_branchless((operator.symbolic or operator.python).format(a="a", b="b"), "ab")
