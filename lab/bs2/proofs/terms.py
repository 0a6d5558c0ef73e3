"""Symbolic integers, with the meaning of Python's: nothing wraps unless it is masked.

Each term knows its bounds, which let most masks and many comparisons fold away. Equal terms are
one object. A truth value is a term that is 0 or 1.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

_FEW = 16  # An operand with at most this many values is split into cases, which keeps terms linear.


class Term:
    """`detail` is a variable's name, a sum's constant and factors, or nothing."""

    def __init__(self, op: str, args: tuple[Value, ...], detail: Any, low: int, high: int) -> None:
        self.op, self.args, self.detail, self.low, self.high = op, args, detail, low, high
        self.serial = next(_serials)  # It is greater than that of any term inside.

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value")


Value: TypeAlias = int | Term

_serials = count()
_terms: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()


def _make(op: str, args: tuple[Value, ...], low: int, high: int, detail: Any = None) -> Value:
    if low == high:
        return low
    key = (op, args, detail, low, high)
    if (term := _terms.get(key)) is None:
        term = _terms[key] = Term(op, args, detail, low, high)
    return term


def variable(name: str, low: int, high: int) -> Value:
    return _make("variable", (), low, high, name)


def bounds(value: Value) -> tuple[int, int]:
    return (value.low, value.high) if isinstance(value, Term) else (value, value)


# Sums


def linear_form(value: Value) -> tuple[int, dict[Term, int]]:
    """A constant, and the factor of each term that is added to it."""
    if not isinstance(value, Term):
        return value, {}
    if value.op != "sum":
        return 0, {value: 1}
    constant, *factors = value.detail
    return constant, dict(zip(value.args, factors, strict=True))  # type: ignore[arg-type]


def _sum(constant: int, factors: Mapping[Term, int], known: Sequence[int] = ()) -> Value:
    """`known` are bounds, which may be tighter than those that its parts give."""
    terms = sorted((it for it in factors if factors[it]), key=lambda it: it.serial)
    if len(terms) == 1 and constant == 0 and factors[terms[0]] == 1:
        return terms[0]
    ends = [sorted((it.low * factors[it], it.high * factors[it])) for it in terms]
    low, high = (constant + sum(pair[side] for pair in ends) for side in (0, 1))
    if known:
        low, high = max(low, known[0]), min(high, known[1])
    return _make("sum", tuple(terms), low, high, (constant, *map(factors.__getitem__, terms)))


def add(a: Value, b: Value, times: int = 1) -> Value:
    """a + b * times"""
    if isinstance(a, int) and isinstance(b, int):
        return a + b * times
    (constant, factors), (other, more) = linear_form(a), linear_form(b)
    for term, factor in more.items():
        factors[term] = factors.get(term, 0) + factor * times
    ends = zip(bounds(a), sorted(end * times for end in bounds(b)), strict=True)
    return _sum(constant + other * times, factors, [*map(sum, ends)])


def subtract(a: Value, b: Value) -> Value:
    return add(a, b, -1)


# Truth values and choices


def at_most(a: Value, b: Value) -> Value:
    low, high = bounds(difference := subtract(a, b))
    if high <= 0 or low > 0:
        return int(high <= 0)
    if high == 1 and getattr(rest := subtract(1, difference), "op", "") == "remainder":
        return negation(equal(rest, 0))
    lifted = _by_cases(difference, lambda each: int(each <= 0), most=0)
    return _make("at_most_zero", (difference,), 0, 1) if lifted is None else lifted


def equal(a: Value, b: Value) -> Value:
    low, high = bounds(difference := subtract(a, b))
    if low > 0 or high < 0 or low == high:
        return int(low == high == 0)
    assert isinstance(difference, Term)
    if difference.op == "remainder" and isinstance(modulus := difference.args[1], int):
        low, high = bounds(difference.args[0])
        if (only := high - high % modulus) - modulus < low:  # This is how `IF a - b` compares.
            return equal(difference.args[0], only)
    if difference.op == "choose" and any(isinstance(arm, int) for arm in difference.args[1:]):
        truth, first, second = difference.args
        return choose(truth, equal(first, 0), equal(second, 0))
    lifted = _by_cases(difference, lambda each: int(each == 0), most=0)
    return _make("zero", (difference,), 0, 1) if lifted is None else lifted


def negation(truth: Value) -> Value:
    return subtract(1, truth)


def both(*truths: Value) -> Value:
    result: Value = 1
    for truth in truths:
        result = choose(result, truth, 0)
    return result


def either(*truths: Value) -> Value:
    return negation(both(*map(negation, truths)))


def choose(truth: Value, first: Value, second: Value) -> Value:
    if isinstance(truth, int):
        return first if truth else second
    if truth.op == "sum" and truth.detail == (1, -1) and bounds(truth.args[0]) == (0, 1):
        return choose(truth.args[0], second, first)
    first, second = (1 if first is truth else first), (0 if second is truth else second)
    if first == second:
        return first
    if truth.op != "at_most_zero":
        return _choice(truth, first, second)
    [test] = truth.args
    if bounds(test)[0] == 0 and test in (subtract(first, second), subtract(second, first)):
        return second  # The condition holds only where the two are equal.
    if isinstance(first, Term) and isinstance(second, Term):
        p, q = _in_order(first, second)  # Every way of writing a min or a max gives the same term.
        for gap, arms in ((subtract(p, q), (first, second)), (subtract(q, p), (second, first))):
            if subtract(test, gap) in (0, 1) and isinstance(usual := at_most(p, q), Term):
                return _choice(usual, *arms)
    return _choice(truth, first, second)


def _choice(truth: Term, first: Value, second: Value) -> Value:
    ranges = [bounds(first), bounds(second)]
    if truth.op == "at_most_zero":  # The condition may bound an arm, as it does in min and max.
        [test] = truth.args
        ranges = [_given_at_most_zero(test, first), _given_at_most_zero(subtract(1, test), second)]
        first, second = (
            low if low == high else arm
            for arm, (low, high) in zip((first, second), ranges, strict=True)
        )
    if isinstance(first, int) and isinstance(second, int):
        return add(second, truth, first - second)
    lows, highs = zip(*ranges, strict=True)
    return _make("choose", (truth, first, second), min(lows), max(highs))


def _given_at_most_zero(test: Value, value: Value) -> tuple[int, int]:
    low, high = bounds(value)
    return max(low, bounds(add(value, test))[0]), min(high, bounds(subtract(value, test))[1])


def clamped(value: Value, low: int, high: int) -> Value:
    """The nearest number from low to high. Its bounds are sure to say so."""
    least, most = (min(high, max(low, end)) for end in bounds(value))
    if bounds(value)[1] > high:
        value = _make(
            "choose", (at_most(value, high), value, high), min(bounds(value)[0], high), high
        )
    if bounds(value)[0] < low:
        value = _make("choose", (at_most(low, value), value, low), least, most)
    return value


def pick(index: Value, item: Callable[[int], Value]) -> Value:
    """`item` is asked for every index within the bounds."""

    def between(low: int, high: int) -> Value:
        if low == high:
            return item(low)
        middle = (low + high) // 2
        return choose(at_most(index, middle), between(low, middle), between(middle + 1, high))

    return between(*bounds(index))


def _by_cases(value: Value, function: Callable[[int], Value], most: int = _FEW) -> Value | None:
    """The function of a value that depends on one truth value, or has few values."""
    if isinstance(value, int):
        return function(value)
    constant, factors = linear_form(value)
    [(term, factor), *others] = factors.items()
    if not others and (term.low, term.high) == (0, 1):
        return choose(term, function(constant + factor), function(constant))
    return pick(value, function) if value.high - value.low < most else None


# Products and quotients


def multiply(a: Value, b: Value) -> Value:
    for few, other in ((a, b), (b, a)) if isinstance(a, int) else ((b, a), (a, b)):
        if (found := _by_cases(few, lambda it, other=other: add(0, other, it))) is not None:  # type: ignore[misc]
            return found
    corners = [x * y for x in bounds(a) for y in bounds(b)]
    return _make("multiply", _in_order(a, b), min(corners), max(corners))


def _in_order(*values: Value) -> tuple[Value, ...]:
    return tuple(sorted(values, key=lambda it: it.serial if isinstance(it, Term) else -1))


def divide(a: Value, b: Value) -> tuple[Value, Value]:
    """As `divmod`. What a divisor of 0 gives has no meaning."""
    if isinstance(b, int) and b > 0:
        return _divide_by_constant(a, b)
    if bounds(b)[0] < 0:
        is_negative = at_most(b, -1)
        size = clamped(_negated_if(is_negative, b), 0, max(map(abs, bounds(b))))
        quotient, rest = divide(_negated_if(is_negative, a), size)
        return quotient, _negated_if(is_negative, rest)
    b = clamped(b, 1, max(1, bounds(b)[1]))
    if bounds(b)[1] - bounds(b)[0] < _FEW:
        return pick(b, lambda it: divide(a, it)[0]), pick(b, lambda it: divide(a, it)[1])
    if bounds(a)[0] < 0:  # For a negative a, a // b is ~(~a // b).
        is_negative = at_most(a, -1)
        size = clamped(choose(is_negative, subtract(-1, a), a), 0, max(map(abs, bounds(a))))
        quotient, rest = divide(size, b)
        return (
            choose(is_negative, subtract(-1, quotient), quotient),
            choose(is_negative, subtract(subtract(b, 1), rest), rest),
        )
    (a_low, a_high), (b_low, b_high) = bounds(a), bounds(b)
    return (
        _make("quotient", (a, b), a_low // b_high, a_high // b_low),
        _make("remainder", (a, b), 0, min(a_high, b_high - 1)),
    )


def _negated_if(truth: Value, value: Value) -> Value:
    return choose(truth, subtract(0, value), value)


def _divide_by_constant(a: Value, divisor: int) -> tuple[Value, Value]:
    low, high = bounds(a)
    if low // divisor == high // divisor:
        return low // divisor, subtract(a, low // divisor * divisor)
    if (lifted := _by_cases(a, lambda it: it // divisor, most=0)) is not None:
        return lifted, add(a, lifted, -divisor)
    constant, factors = linear_form(a)
    for term, factor in factors.items():
        # A running total with a carry: once the last remainder is put back, the carries cancel.
        if term.op == "remainder" and factor == 1 and term.args[1] == divisor:
            carried = divide(term.args[0], divisor)[0]
            quotient, rest = divide(add(subtract(a, term), term.args[0]), divisor)
            ends = (low // divisor, high // divisor)
            return _sum(*linear_form(subtract(quotient, carried)), ends), rest
    whole = {term: it // divisor for term, it in factors.items() if it % divisor == 0}
    if whole or low < 0:  # Take out the multiples of the divisor, and leave no negative number.
        taken = _sum(0, whole)
        taken = add(taken, bounds(add(a, taken, -divisor))[0] // divisor)
        quotient, rest = _divide_by_constant(add(a, taken, -divisor), divisor)
        return add(taken, quotient), rest
    if (common := math.gcd(divisor, *factors.values())) > 1:
        smaller = _sum(constant // common, {term: it // common for term, it in factors.items()})
        quotient, rest = _divide_by_constant(smaller, divisor // common)
        return quotient, add(constant % common, rest, common)
    return (
        _make("quotient", (a, divisor), low // divisor, high // divisor),
        _make("remainder", (a, divisor), 0, divisor - 1),
    )


def field(value: Value, first: int, size: int) -> Value:
    """Some bits of a value."""
    return divide(divide(value, 1 << first)[0], 1 << size)[1]


def square_root(value: Value) -> Value:
    """Rounded down, a bit at a time, which needs no multiplication. 0 for a negative number."""
    rest = value
    root: Value = 0
    for place in reversed(range((max(0, bounds(value)[1]).bit_length() + 1) // 2)):
        step = add(1 << 2 * place, root, 2 << place)
        fits = at_most(step, rest)
        rest, root = choose(fits, subtract(rest, step), rest), add(root, fits, 1 << place)
    return root


# Bits

_BITWISE = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}


def bitwise(op: str, a: Value, b: Value) -> Value:
    if isinstance(a, int) and isinstance(b, int):
        return int(_BITWISE[op](a, b))
    if op == "and" and all(bounds(each) == (0, 1) for each in (a, b)):
        return both(a, b)
    for few, other in ((a, b), (b, a)):
        if (common := _bits_in_common(few, other)) is not None:
            return common if op == "and" else add(add(a, b), common, -1 if op == "or" else -2)
        cases = lambda it, other=other: bitwise(op, it, other)  # noqa: E731
        if isinstance(few, Term) and (lifted := _by_cases(few, cases, most=0)) is not None:
            return lifted
    size = max(abs(end).bit_length() for end in (*bounds(a), *bounds(b)))
    if min(bounds(a)[0], bounds(b)[0]) < 0:
        bits = bitwise(op, field(a, 0, size + 1), field(b, 0, size + 1))
        return add(bits, field(bits, size, 1), -2 << size)
    high = min(bounds(a)[1], bounds(b)[1]) if op == "and" else (1 << size) - 1
    return _make(op, _in_order(a, b), 0, high)


def _bits_in_common(a: Value, b: Value) -> Value | None:
    """a & b, where that is plain arithmetic: a is one run of ones, or lies wholly above b."""
    if isinstance(a, int) and a > 0:
        first = (a & -a).bit_length() - 1
        if (a >> first) & (a >> first) + 1 == 0:
            return add(0, field(b, first, a.bit_length() - first), 1 << first)
    constant, factors = linear_form(a)
    common, (low, high) = math.gcd(constant, *factors.values()), bounds(b)
    return 0 if common == 0 or (low >= 0 and high < common & -common) else None


# Whole expressions


def subterms(values: Iterable[Value], skipped: Container[Term] = ()) -> list[Term]:
    """Each once, and after all that it is made of."""
    found, waiting = set[Term](), list(values)
    while waiting:
        if isinstance(term := waiting.pop(), Term) and term not in found and term not in skipped:
            found.add(term)
            waiting += term.args
    return sorted(found, key=lambda it: it.serial)


_EVALUATORS: dict[str, Callable[..., int]] = {  # Each works on arrays too.
    "at_most_zero": lambda a: 1 * (a <= 0),
    "zero": lambda a: 1 * (a == 0),
    "choose": lambda truth, first, second: second + truth * (first - second),
    "multiply": operator.mul,
    "quotient": operator.floordiv,
    "remainder": operator.mod,
    **_BITWISE,
}


class Assignment:
    """A value for each variable, by its name. One that is missing has its least value."""

    def __init__(self, values: Mapping[str, int]) -> None:
        self.values, self._known = values, dict[Term, int]()

    def __call__(self, value: Value) -> int:
        known = self._known
        for term in subterms([value], skipped=known):
            args = [known[it] if isinstance(it, Term) else it for it in term.args]
            if term.op == "variable":
                known[term] = self.values.get(term.detail, term.low)
            elif term.op == "sum":
                known[term] = term.detail[0] + sum(map(operator.mul, args, term.detail[1:]))
            else:
                known[term] = _EVALUATORS[term.op](*args)
        return known[value] if isinstance(value, Term) else value
