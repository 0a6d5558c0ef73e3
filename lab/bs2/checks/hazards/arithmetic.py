"""Follows an expression operator by operator, beside what unlimited integers would give."""

from collections.abc import Callable
from functools import lru_cache, partial
from operator import add, mul, or_, sub, xor
from typing import Protocol

from bs2.checks.hazards.origins import TELLING, Value, ValueOrigin, derived
from bs2vm.image.instructions import Access, Item, Run
from bs2vm.image.operators import WORD, Operator
from bs2vm.memory import locate

Look = Callable[[tuple[Value, ...], Value], None]  # shown an item's operands and its result

_HUGE = 1 << 48  # beyond this only the fact of wrapping is kept, so that numbers stay small

# By symbol and arity: the operators that can leave 16 bits, or pass on an operand which has.
UNLIMITED: dict[tuple[str, int], Callable[[int, int], int]] = {
    ("-", 1): lambda value, _: -value,
    ("+", 2): add,
    ("-", 2): sub,
    ("*", 2): mul,
    ("|", 2): or_,
    ("^", 2): xor,
    ("<<", 2): lambda value, count: value << (count & 63),
    ("*/", 2): lambda a, b: (a & WORD) * (b & WORD) >> 8,
}


def unlimited(operator: Operator, *operands: int) -> int:
    function = UNLIMITED.get((operator.symbol, operator.arity))
    return function(operands[0], operands[-1]) if function else operator.apply(*operands)


class Guide(Protocol):
    """What a follower asks. An item is given by its expression and its position there."""

    def read(self, bit: int, size: int) -> Value: ...

    def constant(self, number: int) -> Value: ...

    def look_at(self, expression: Run, position: int) -> Look | None: ...

    def wraps_on_purpose(self, expression: Run, position: int) -> bool: ...


def _bounded(number: int, value: int) -> int:
    return number if -_HUGE < number < _HUGE else _HUGE + value


def follower(expression: Run, guide: Guide) -> Callable[[], Value]:
    """Prepared once, since hazards follow the same expressions millions of times."""
    stack: list[Value] = []
    read = guide.read

    def reading(access: Access, look: Look | None) -> None:
        index = (stack.pop(),) if access.indexed else ()
        stack.append(read(locate(access, index[0][0]) if index else access.bit, access.size))
        if look:
            look(index, stack[-1])

    def applying(operator: Operator, look: Look | None, on_purpose: bool) -> Callable[[], None]:
        function, binary = operator.function, operator.arity == 2
        wide = UNLIMITED.get((operator.symbol, operator.arity))
        telling, computes = operator.symbol in TELLING, not operator.compares

        @lru_cache(maxsize=2)  # an open pin gives the same reading again and again
        def origin(left: Value, right: Value, value: int) -> ValueOrigin:
            intended = value
            if wide and not on_purpose:
                a = left[2].intended if left[2] else left[0]
                intended = _bounded(wide(a, right[2].intended if right[2] else right[0]), value)
            return derived(operator, left, right, value, intended)

        def action() -> None:
            right = stack.pop()
            left = stack.pop() if binary else right
            value = function(left[0], right[0]) & WORD
            meant = wide(left[1], right[1]) if wide else value
            if meant != value or (computes and (left[2] or right[2] or telling)):
                stack.append((value, _bounded(meant, value), origin(left, right, value)))
            else:
                stack.append((value, value, None))
            if look:
                look((left, right) if binary else (right,), stack[-1])

        return action

    def prepared(position: int, item: Item) -> Callable[[], None]:
        if isinstance(item, int):
            return partial(stack.append, guide.constant(item))
        look = guide.look_at(expression, position)
        if isinstance(item, Access):
            return partial(reading, item, look)
        return applying(item, look, guide.wraps_on_purpose(expression, position))

    actions = [prepared(position, item) for position, item in enumerate(expression)]

    def follow() -> Value:
        for action in actions:
            action()
        return stack.pop()

    return follow
