"""Answers a question that only compares its variables, by trying each order that they can be in.

A solver is slow to see that a median treats all large numbers alike. But seven numbers have only
47,293 orders, ties included.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import Any

import numpy

from bs2.proofs.terms import Assignment, Term, Value, linear_form, subterms

MOST_VARIABLES = 9
_BATCH = 1 << 13  # orders
_LARGEST = 1 << 40  # A product of a factor and a term this large still fits in 64 bits.


def compared_variables(question: Term) -> list[Term]:
    """Its variables, if its truth depends only on their order and on which are at an end of their
    one range. Otherwise, none."""
    parts = subterms([question])
    variables = [term for term in parts if term.op == "variable"]
    low, high = variables[0].low, variables[0].high
    if any((it.low, it.high) != (low, high) for it in variables):
        return []
    if not len(variables) <= min(MOST_VARIABLES, high - low - 1):
        return []
    copies = set[Value](variables)  # Each always equals a variable, or is beyond them all.
    gaps = set[Value]()  # sums of copies
    for term in parts:
        if max(-term.low, term.high) > _LARGEST:
            return []
        if not any(arg in copies or arg in gaps for arg in term.args):
            continue
        if term.op == "sum" and all(arg in copies for arg in term.args):
            gaps.add(term)
        elif term.op == "choose" and all(
            arm in copies or (isinstance(arm, int) and not low < arm < high)
            for arm in term.args[1:]
        ):
            copies.add(term)
        elif term.op not in ("zero", "at_most_zero") or not _is_comparison(term, low, high):
            return []
    return [] if question in copies or question in gaps else variables


def _is_comparison(test: Term, low: int, high: int) -> bool:
    constant, factors = linear_form(test.args[0])
    signs, strictness = sorted(factors.values()), (0,) if test.op == "zero" else (0, 1)
    if signs == [-1, 1]:
        return constant in strictness
    limits = ((each - constant) * signs[0] for each in strictness)
    return signs in ([1], [-1]) and any(not low < limit < high for limit in limits)


def example_among_orders(
    question: Term, variables: list[Term], tick: Callable[[], None]
) -> Assignment | None:
    names = [each.detail for each in variables]
    for columns in _representatives(len(names), variables[0].low, variables[0].high):
        tick()
        truths: Any = Assignment(dict(zip(names, columns, strict=True)))(question)
        if truths.any():
            return Assignment(dict(zip(names, columns[:, truths.argmax()].tolist(), strict=True)))
    return None


def _representatives(count: int, low: int, high: int) -> Iterator[Any]:
    """Each order comes with and without its least value at `low`, and its greatest at `high`."""
    orders = _orders(count)
    for start, is_at_top in product((low + 1, low), (False, True)):
        for first in range(0, orders.shape[1], _BATCH):
            ranks = orders[:, first : first + _BATCH].astype(numpy.int64)
            yield numpy.where(is_at_top & (ranks == ranks.max(axis=0)), high, start + ranks)


@cache
def _orders(count: int) -> Any:
    """A column of ranks for each. One more number ties with a rank, or goes in before it."""
    if count == 1:
        return numpy.zeros((1, 1), numpy.int8)
    fewer = _orders(count - 1)
    tops, found = fewer.max(axis=0), []
    for rank in range(count):
        tied, parted = fewer[:, tops >= rank], fewer[:, tops + 1 >= rank]
        for others in (tied, parted + (parted >= rank)):
            found.append(numpy.vstack([others, numpy.full(others.shape[1], rank, numpy.int8)]))
    return numpy.hstack(found)
