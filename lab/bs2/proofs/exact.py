"""Exact fractions of terms, with Python's operators. Formulas are evaluated on these."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from bs2.proofs import terms
from bs2.proofs.terms import Term, Value, bounds, either, multiply

_LARGEST_EXPONENT = 64
_FLOAT_PRECISION = 1 << 53


class Exact:
    def __init__(
        self, top: Value, bottom: Value = 1, doubt: Value = 0, is_rounded: bool = False
    ) -> None:
        self.top, self.bottom = top, bottom  # The bottom is positive.
        self.doubt = doubt  # true where Python would raise an error, or the value is not known
        is_dyadic = isinstance(bottom, int) and not bottom & bottom - 1
        is_huge = bottom != 1 and max(map(abs, bounds(top))) > _FLOAT_PRECISION
        # Python's floats might give a slightly different value.
        self.is_rounded = is_rounded or is_huge or not is_dyadic

    @property
    def whole(self) -> Value:
        if self.bottom != 1:
            raise TypeError("a fraction where an integer is needed")
        return self.top

    def derived(self, other: Exact, top: Value, bottom: Value = 1, doubt: Value = 0) -> Exact:
        doubt = either(self.doubt, other.doubt, doubt)
        return Exact(top, bottom, doubt, self.is_rounded or other.is_rounded)

    def __bool__(self) -> bool:
        raise TypeError("a symbol has no truth value")

    def __neg__(self) -> Exact:
        return self.derived(self, terms.subtract(0, self.top), self.bottom)

    def __pos__(self) -> Exact:
        return self

    def __invert__(self) -> Exact:
        return self.derived(self, terms.subtract(-1, self.whole))

    def __abs__(self) -> Exact:
        return _choose(compare("lt", self, 0), -self, self)

    def __floor__(self) -> Exact:
        return self.derived(self, terms.divide(self.top, self.bottom)[0])

    def __ceil__(self) -> Exact:
        return -(-self).__floor__()

    def __trunc__(self) -> Exact:
        return _choose(compare("lt", self, 0), self.__ceil__(), self.__floor__())

    def __round__(self) -> Exact:
        """A half goes to the even neighbour."""
        up, rest = terms.divide(terms.add(self.bottom, self.top, 2), multiply(2, self.bottom))
        is_odd_tie = terms.both(terms.equal(rest, 0), terms.field(up, 0, 1))
        return self.derived(self, terms.subtract(up, is_odd_tie))

    __hash__ = None  # type: ignore[assignment]


def exact(value: Any) -> Exact:
    if isinstance(value, Exact):
        return value
    if isinstance(value, Term):
        return Exact(value)
    if not isinstance(value, int | float | Fraction) or not math.isfinite(value):
        raise TypeError(f"{value!r} is no finite number")
    # A float is taken as it is written, so 0.1 is a tenth.
    fraction = Fraction(repr(value)) if isinstance(value, float) else Fraction(value)
    return Exact(fraction.numerator, fraction.denominator, is_rounded=fraction != value)


def _common(a: Exact, b: Exact) -> tuple[Value, Value, Value]:
    """Both tops over one bottom, and that bottom."""
    if a.bottom == b.bottom:
        return a.top, b.top, a.bottom
    if isinstance(a.bottom, int) and isinstance(b.bottom, int):
        least = math.lcm(a.bottom, b.bottom)
        return multiply(a.top, least // a.bottom), multiply(b.top, least // b.bottom), least
    return multiply(a.top, b.bottom), multiply(b.top, a.bottom), multiply(a.bottom, b.bottom)


def choose(condition: Any, first: Any, second: Any) -> Any:
    if not isinstance(condition, Exact):
        return first if condition else second
    return _choose(condition, first, second)


def _choose(condition: Exact, first: Any, second: Any) -> Exact:
    a, b, holds = exact(first), exact(second), terms.negation(terms.equal(condition.top, 0))
    a_top, b_top, bottom = _common(a, b)
    doubt = either(condition.doubt, terms.choose(holds, a.doubt, b.doubt))
    is_rounded = condition.is_rounded or a.is_rounded or b.is_rounded
    return Exact(terms.choose(holds, a_top, b_top), bottom, doubt, is_rounded)


_COMPARISONS: dict[str, Callable[[Value, Value], Value]] = {
    "le": terms.at_most,
    "ge": lambda a, b: terms.at_most(b, a),
    "lt": lambda a, b: terms.negation(terms.at_most(b, a)),
    "gt": lambda a, b: terms.negation(terms.at_most(a, b)),
    "eq": terms.equal,
    "ne": lambda a, b: terms.negation(terms.equal(a, b)),
}


def compare(name: str, left: Any, right: Any) -> Exact:
    a, b = exact(left), exact(right)
    return a.derived(b, _COMPARISONS[name](*_common(a, b)[:2]))


def _add(a: Exact, b: Exact) -> Exact:
    a_top, b_top, bottom = _common(a, b)
    return a.derived(b, terms.add(a_top, b_top), bottom)


def _divide(a: Exact, b: Exact) -> Exact:
    a_top, b_top, _ = _common(a, b)
    is_negative, is_zero = terms.at_most(b_top, -1), terms.equal(b_top, 0)
    top, size = (terms.choose(is_negative, terms.subtract(0, it), it) for it in (a_top, b_top))
    return a.derived(b, top, terms.choose(terms.at_most(size, 0), 1, size), is_zero)


def _divmod(a: Exact, b: Exact) -> tuple[Exact, Exact]:
    a_top, b_top, bottom = _common(a, b)
    (quotient, rest), is_zero = terms.divide(a_top, b_top), terms.equal(b_top, 0)
    return a.derived(b, quotient, 1, is_zero), a.derived(b, rest, bottom, is_zero)


def _for_each_count(
    a: Exact, b: Exact, function: Callable[[int], Value], most: int, is_flat_beyond: bool = False
) -> Exact:
    """For an exponent or a shift. `is_flat_beyond`: a count above `most` gives the same as it."""
    count = b.whole
    is_low, is_high = terms.at_most(count, -1), terms.negation(terms.at_most(count, most))
    count = terms.clamped(count, 0, most)
    doubt = is_low if is_flat_beyond else either(is_low, is_high)
    return a.derived(b, terms.pick(count, function), 1, doubt)


def _power(a: Exact, b: Exact) -> Exact:
    def raised(base: Value, exponent: int) -> Value:
        return multiply(base, raised(base, exponent - 1)) if exponent else 1

    if isinstance(b.whole, int) and 0 <= b.whole <= _LARGEST_EXPONENT:
        return a.derived(b, raised(a.top, b.whole), raised(a.bottom, b.whole))
    if not isinstance(a.whole, int):
        raise TypeError("a power of two unknowns")
    return _for_each_count(a, b, lambda it: raised(a.whole, it), _LARGEST_EXPONENT)


def _shift_right(a: Exact, b: Exact) -> Exact:
    size = max(abs(end).bit_length() for end in bounds(a.whole))
    return _for_each_count(a, b, lambda it: terms.divide(a.whole, 1 << it)[0], size, True)


_OPERATORS: dict[str, Callable[[Exact, Exact], Exact]] = {
    "add": _add,
    "sub": lambda a, b: _add(a, -b),
    "mul": lambda a, b: a.derived(b, multiply(a.top, b.top), multiply(a.bottom, b.bottom)),
    "truediv": _divide,
    "floordiv": lambda a, b: _divmod(a, b)[0],
    "mod": lambda a, b: _divmod(a, b)[1],
    "pow": _power,
    "lshift": lambda a, b: _for_each_count(
        a, b, lambda it: multiply(a.whole, 1 << it), _LARGEST_EXPONENT
    ),
    "rshift": _shift_right,
    "and": lambda a, b: a.derived(b, terms.bitwise("and", a.whole, b.whole)),
    "or": lambda a, b: a.derived(b, terms.bitwise("or", a.whole, b.whole)),
    "xor": lambda a, b: a.derived(b, terms.bitwise("xor", a.whole, b.whole)),
}

for _name, _function in _OPERATORS.items():
    setattr(Exact, f"__{_name}__", lambda a, b, *, do=_function: do(a, exact(b)))
    setattr(Exact, f"__r{_name}__", lambda b, a, *, do=_function: do(exact(a), b))
for _name in _COMPARISONS:
    setattr(Exact, f"__{_name}__", lambda a, b, *, name=_name: compare(name, a, b))
