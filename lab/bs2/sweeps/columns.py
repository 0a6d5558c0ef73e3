"""Evaluates an arithmetic formula for many inputs at once, with exactly Python's results.

Whatever cannot be proved to be the same raises, and the formula is then evaluated input by input.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection
from functools import partial, reduce
from typing import Any

import numpy as np

from bs2.sweeps.branchless import NotArithmetic, compile_branchless
from bs2vm.image.operators import signed

EXACT_IN_A_FLOAT = 1 << 53
_LARGEST = 1 << 62  # leaves room to subtract a result


class Unproved(Exception):
    """Arrays might not give what Python's numbers do."""


class Column:
    """A number for each input. Integers have a `bound` on their magnitude; floats have none."""

    def __init__(self, values: Any, bound: int | None, doubt: Any = None, mixed: bool = False):
        if bound is not None and bound >= _LARGEST:
            raise Unproved
        self.values, self.bound = values, bound
        self.doubt = doubt  # true, or true in the rows, where Python would raise an error
        self.mixed = mixed  # held as floats, though some are integers, whose arithmetic differs

    @property
    def floats(self) -> Any:
        """The values, for use beside floats, where numpy converts them as it goes."""
        if self.bound is not None and self.bound > EXACT_IN_A_FLOAT:
            raise Unproved
        return self.values

    def __bool__(self) -> bool:
        raise Unproved

    def __neg__(self) -> Column:
        return Column(-self.values, self.bound, self.doubt, self.mixed)

    def __pos__(self) -> Column:
        return self

    def __abs__(self) -> Column:
        return Column(np.abs(self.values), self.bound, self.doubt, self.mixed)

    def __invert__(self) -> Column:
        return _arithmetic("xor", self, -1)

    def __round__(self) -> Column:
        return _whole(np.rint, self)

    def __floor__(self) -> Column:
        return _whole(np.floor, self)

    def __ceil__(self) -> Column:
        return _whole(np.ceil, self)

    def __trunc__(self) -> Column:
        return _whole(np.trunc, self)

    __hash__ = None  # type: ignore[assignment]


def column(value: Any) -> Column:
    if isinstance(value, Column):
        return value
    if type(value) in (int, bool) and abs(value) < _LARGEST:
        return Column(np.int64(value), abs(int(value)))
    if type(value) is float and math.isfinite(value):
        return Column(np.float64(value), None)
    raise Unproved


def _any(*doubts: Any) -> Any:
    found = [doubt for doubt in doubts if doubt is not None]
    return reduce(operator.or_, found) if found else None


def _avoiding(is_wrong: Any, number: Column) -> Column:
    """With 1 in the rows where it would raise an error, which become doubtful."""
    if not is_wrong.any():
        return number
    bound = None if number.bound is None else max(1, number.bound)
    return Column(np.where(is_wrong, 1, number.values), bound, _any(number.doubt, is_wrong))


def _all_ones(a: int, b: int) -> int:
    return 1 << max(a, b).bit_length()


def _at_most_64(count: int) -> int:
    if count > 64:
        raise Unproved
    return count


# The most that an integer result can be, from the most that its operands can be.
_BOUNDS: dict[str, Callable[[int, int], int]] = {
    "add": operator.add,
    "sub": operator.add,
    "mul": operator.mul,
    "floordiv": lambda a, _: a,
    "mod": lambda _, b: b,
    "pow": lambda a, b: int(max(1, a) ** _at_most_64(b)),
    "lshift": lambda a, b: a << _at_most_64(b),
    "rshift": lambda a, _: a,
    **dict.fromkeys(("and", "or", "xor"), _all_ones),
}
# IEEE 754 fixes the results of these. It does not fix those of powers.
_ON_FLOATS = ("add", "sub", "mul", "truediv", "floordiv", "mod")
_COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge")


def _arithmetic(name: str, left: Any, right: Any) -> Column:
    a, b, function = column(left), column(right), getattr(operator, f"__{name}__")
    if a.mixed or b.mixed:
        raise Unproved
    if name in ("truediv", "floordiv", "mod"):
        b = _avoiding(b.values == 0, b)
    elif name in ("pow", "lshift", "rshift"):
        b = _avoiding(b.values < 0, b)
    doubt = _any(a.doubt, b.doubt)
    if a.bound is not None and b.bound is not None and name in _BOUNDS:
        bound = _BOUNDS[name](a.bound, b.bound)
        if name == "and" and type(right) is int and right >= 0:
            bound = right
        return Column(function(a.values, b.values), bound, doubt)
    if name not in _ON_FLOATS:
        raise Unproved
    return Column(function(a.floats, b.floats), None, doubt)


def _alike(a: Column, b: Column) -> tuple[Any, Any]:
    return (a.floats, b.floats) if None in (a.bound, b.bound) else (a.values, b.values)


def _comparison(name: str, left: Any, right: Any) -> Column:
    a, b = column(left), column(right)
    return Column(
        getattr(operator, name)(*_alike(a, b)).astype(np.int64), 1, _any(a.doubt, b.doubt)
    )


for _name in {*_BOUNDS, *_ON_FLOATS}:
    setattr(Column, f"__{_name}__", lambda a, b, *, name=_name: _arithmetic(name, a, b))
    setattr(Column, f"__r{_name}__", lambda b, a, *, name=_name: _arithmetic(name, a, b))
for _name in _COMPARISONS:
    setattr(Column, f"__{_name}__", lambda a, b, *, name=_name: _comparison(name, a, b))


def _whole(rounding: Callable[[Any], Any], number: Column) -> Column:
    if number.bound is not None:
        return number
    values = rounding(number.values)
    bound = int(np.abs(values).max())
    return Column(values.astype(np.int64), bound, number.doubt)


def _choose(condition: Any, first: Any, second: Any) -> Any:
    if not isinstance(condition, Column):
        return first if condition else second
    a, b, holds = column(first), column(second), condition.values != 0
    doubts = (a.doubt is not None and a.doubt & holds, b.doubt is not None and b.doubt & ~holds)
    doubt = _any(condition.doubt, *(each for each in doubts if each is not False))
    bound = None if a.bound is None or b.bound is None else max(a.bound, b.bound)
    mixed = a.mixed or b.mixed or (a.bound is None) != (b.bound is None)
    return Column(np.where(holds, *_alike(a, b)), bound, doubt, mixed)


def _certain(value: Any) -> Any:
    """For an element, whose doubt could be lost: Python raises for `[1 // 0, 2][1]`."""
    if isinstance(value, Column) and value.doubt is not None:
        raise Unproved
    return value


def _extreme(beats: Callable[[Any, Any], Any], *numbers: Any) -> Any:
    candidates = numbers[0] if len(numbers) == 1 else numbers
    return reduce(lambda best, other: _choose(beats(other, best), other, best), candidates)


def _sum(numbers: Any, start: Any = 0) -> Any:
    total = reduce(operator.add, numbers, start)
    if column(total).bound is None:
        raise Unproved  # how floats are summed depends on Python's version
    return total


def _root(number: Any) -> Column:
    square = column(number)
    square = _avoiding(square.values < 0, square)
    return Column(np.sqrt(square.floats), None, square.doubt)


def _whole_root(number: Any) -> Column:
    bound = column(number).bound
    if bound is None or bound >= EXACT_IN_A_FLOAT // 2:
        raise Unproved
    return _whole(np.floor, _root(number))


_FUNCTIONS: dict[str, Any] = {
    # The others of `math` raise when given a column, and so serve for constants.
    **{k: v for k, v in vars(math).items() if callable(v) and k[0] != "_" and "prod" not in k},
    "pi": math.pi,
    "e": math.e,
    "tau": math.tau,
    "sqrt": _root,
    "isqrt": _whole_root,
    **{each.__name__: each for each in (abs, round, len, range, zip, enumerate, pow, signed)},
    "int": math.trunc,
    "float": lambda number: Column(column(number).floats * 1.0, None, column(number).doubt),
    "min": partial(_extreme, operator.lt),
    "max": partial(_extreme, operator.gt),
    "sum": _sum,
}
_FUNCTIONS |= {f"math.{name}": each for name, each in _FUNCTIONS.items()}
_HELPERS = {"_choose": _choose, "_certain": _certain, "_pick": operator.getitem}


def over_columns(formula: str, inputs: Collection[str]) -> Callable[[dict[str, Any]], Any]:
    """The formula as a function of its inputs' columns. It gives None where it cannot be exact."""
    try:
        code = compile_branchless(formula, inputs)
    except NotArithmetic:
        return lambda _: None

    def evaluate(columns: dict[str, Any]) -> Any:
        try:
            with np.errstate(all="raise", under="ignore"):
                return eval(code, {"__builtins__": {}, **_FUNCTIONS, **columns, **_HELPERS})
        except Exception:
            return None

    return evaluate
