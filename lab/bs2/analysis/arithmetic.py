"""Follows an expression operator by operator, beside what unlimited integers would give."""

from collections.abc import Callable, Iterator
from operator import add, mul, or_, sub, xor
from typing import NamedTuple

from bs2vm.image.instructions import Access, Item, Run
from bs2vm.image.operators import Operator
from bs2vm.memory import locate

_HUGE = 1 << 48  # beyond this only the fact of wrapping is kept, so that numbers stay small

# The binary operators that can leave 16 bits, or that pass on an operand which has.
_UNLIMITED: dict[str, Callable[[int, int], int]] = {
    "+": add,
    "-": sub,
    "*": mul,
    "|": or_,
    "^": xor,
    "<<": lambda value, count: value << (count & 63),
    "*/": lambda a, b: (a & 0xFFFF) * (b & 0xFFFF) >> 8,
}


class Value(NamedTuple):
    value: int
    unlimited: int  # what was meant, if 16 bits had been no limit

    @property
    def wrapped(self) -> bool:
        return self.value != self.unlimited


class Step(NamedTuple):
    item: Item
    operands: tuple[Value, ...]
    result: Value


def apply(operator: Operator, left: Value, right: Value | None = None) -> Value:
    if right is None:
        value = operator.apply(left.value)
        return Value(value, -left.unlimited if operator.symbol == "-" else value)
    value = unlimited = operator.apply(left.value, right.value)
    if operator.symbol in _UNLIMITED:
        unlimited = _UNLIMITED[operator.symbol](left.unlimited, right.unlimited)
    return Value(value, unlimited if abs(unlimited) < _HUGE else _HUGE + value)


def follow(expression: Run, read: Callable[[int, int], Value]) -> Iterator[Step]:
    """`read` gives the value at a bit address, of a size."""
    stack: list[Value] = []
    for item in expression:
        operands: tuple[Value, ...] = ()
        if isinstance(item, int):
            result = Value(item, item)
        elif isinstance(item, Access):
            operands = (stack.pop(),) if item.indexed else ()
            result = read(locate(item, operands[0].value) if operands else item.bit, item.size)
        else:
            operands = tuple(stack[-item.arity :])
            del stack[-item.arity :]
            result = apply(item, *operands)
        stack.append(result)
        yield Step(item, operands, result)
