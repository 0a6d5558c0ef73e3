"""Follows an expression operator by operator, beside what unlimited integers would give."""

from collections.abc import Callable
from functools import partial
from operator import add, mul, or_, sub, xor

from bs2vm.image.instructions import Access, Item, Run
from bs2vm.image.operators import WORD, Operator
from bs2vm.memory import locate

# What the Stamp has, and what was meant. They differ where 16 bits have wrapped.
Value = tuple[int, int]
Look = Callable[[tuple[Value, ...], Value], None]  # shown an item's operands and its result

_HUGE = 1 << 48  # beyond this only the fact of wrapping is kept, so that numbers stay small

# By symbol and arity: the operators that can leave 16 bits, or pass on an operand which has.
_UNLIMITED: dict[tuple[str, int], Callable[[int, int], int]] = {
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
    function = _UNLIMITED.get((operator.symbol, operator.arity))
    return function(operands[0], operands[-1]) if function else operator.apply(*operands)


def follower(
    expression: Run, read: Callable[[int, int], Value], look_at: Callable[[Item], Look | None]
) -> Callable[[], Value]:
    """Prepared once, since hazards follow the same expressions millions of times.

    `read` gives the value at a bit address, of a size. `look_at` says who looks at an item.
    """
    stack: list[Value] = []

    def reading(access: Access, look: Look | None) -> None:
        index = (stack.pop(),) if access.indexed else ()
        stack.append(read(locate(access, index[0][0]) if index else access.bit, access.size))
        if look:
            look(index, stack[-1])

    def applying(operator: Operator, look: Look | None) -> Callable[[], None]:
        function, binary = operator.function, operator.arity == 2
        wide = _UNLIMITED.get((operator.symbol, operator.arity))

        def action() -> None:
            right = stack.pop()
            left = stack.pop() if binary else right
            value = function(left[0], right[0]) & WORD
            meant = wide(left[1], right[1]) if wide else value
            stack.append((value, meant if -_HUGE < meant < _HUGE else _HUGE + value))
            if look:
                look((left, right) if binary else (right,), stack[-1])

        return action

    def prepared(item: Item) -> Callable[[], None]:
        if isinstance(item, Operator):
            return applying(item, look_at(item))
        if isinstance(item, Access):
            return partial(reading, item, look_at(item))
        return partial(stack.append, (item, item))

    actions = [prepared(item) for item in expression]

    def follow() -> Value:
        for action in actions:
            action()
        return stack.pop()

    return follow
