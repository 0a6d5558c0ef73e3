"""Expressions to postfix items, within the limits of the chip's stack."""

from collections.abc import Iterable
from typing import Any

from bs2parser.lowering.encoder import item_bits
from bs2parser.syntax.tree import Fault, Node, Token
from bs2parser.words import PINS
from bs2vm.image.instructions import STACK_WORDS, Access, Item, Run
from bs2vm.image.operators import BINARY, UNARY, Operator

MAX_RUN_BITS = 496  # Parallax's buffer for one expression, counting one more bit for each item
MAX_JOINED_BITS = 255  # its limit on each later part of a CASE
MAX_PENDING = 256  # its stack of waiting operators and open parentheses
MAX_INDEX_NESTING = 64  # more than fit in MAX_RUN_BITS, so this only bounds our recursion

_LOGIC = {"AND": BINARY["&"], "OR": BINARY["|"], "XOR": BINARY["^"]}
_NEEDS_SPARE_WORD = (UNARY["SQR"], BINARY["ATN"])
_TOO_DEEP = f"this expression needs more than the {STACK_WORDS} words of the chip's stack"
_TOO_LONG = "this expression is too long"


def lower_value(node: Node, stacked: int = 0, pin_numbers: bool = False) -> Run:
    """An expression or condition, evaluated on top of `stacked` words.

    With `pin_numbers`, a PIN name is its number, not the level of its input.
    """
    if len(node.children) == 1 and node.first.kind == "NUMBER":
        return (node.first.value,)
    postfix = Postfix(stacked)
    postfix.add_terms(node.children, node.rule == "condition", pin_numbers)
    return tuple(postfix.items)


def lower_variable(node: Node, stacked: int, write: bool) -> Run:
    postfix = Postfix(stacked)
    postfix.add_variable(node, write)
    return tuple(postfix.items)


def lower_tests(tests: Node, selector: Run) -> Run:
    """The condition of a CASE. The selector is evaluated anew for each comparison."""
    postfix = Postfix(0)

    def compare(symbol: str, condition: Node) -> None:
        for term in condition.children:
            if term.kind in ("NOT", "LOGIC"):
                raise Fault(141 if term.kind == "NOT" else 142, term)
        postfix.add_all(selector, condition.first)
        postfix.add_terms(condition.children, True, False, BINARY[symbol])

    def join(symbol: str, start: int, token: Token) -> None:
        if postfix.bits - start > MAX_JOINED_BITS:
            raise Fault(144, token, _TOO_LONG)
        postfix.add(BINARY[symbol], token)

    for index, test in enumerate(tests.children):
        start = postfix.bits
        match test.children:
            case [value]:
                compare("=", value)
            case [comparison, value]:
                compare(comparison.key, value)
            case [low, _, high]:
                compare(">=", low)
                middle = postfix.bits
                compare("<=", high)
                join("&", middle, test.last)
            case _:
                raise Fault(141, test.first, "a range cannot start with a comparison")
        if index:
            join("|", start, test.last)
    return tuple(postfix.items)


def extend(run: Run, more: Run, stacked: int, token: Token) -> Run:
    """A run with more items, which count toward its limits."""
    postfix = Postfix(stacked)
    postfix.add_all(run + more, token)
    return run + more


def evaluate(run: Run) -> int:
    """The value of a run of constants. In a directive, a division by zero gives zero."""
    stack: list[int] = []
    for item in run:
        if isinstance(item, Operator):
            operands = stack[-item.arity :]
            by_zero = item is BINARY["/"] and operands[1] == 0
            stack[-item.arity :] = [0 if by_zero else item.apply(*operands)]
        else:
            assert isinstance(item, int)
            stack.append(item)
    return stack[0]


def modified(access: Access, modifiers: Iterable[Token]) -> Access:
    """The part of a variable that a chain of modifiers, such as .HIGHBYTE.BIT0, names."""
    for modifier in modifiers:
        size, position = modifier.value
        if access.size == 1:
            raise Fault(138, modifier)
        if size >= access.size:
            raise Fault(139, modifier)
        parts = access.size // size
        if position >= parts:
            raise Fault(140, modifier)
        access = Access(access.bit + position % parts * size, size)
    return access


class Postfix:
    """Collects the items of one run."""

    def __init__(self, stacked: int) -> None:
        self.items: list[Item] = []
        self._depth = stacked
        self.bits = 0
        self._nesting = 0

    def add(self, item: Item, token: Token) -> None:
        if isinstance(item, Operator):
            if self._depth == STACK_WORDS and item in _NEEDS_SPARE_WORD:
                raise Fault(144, token, _TOO_DEEP)
            self._depth += 1 - item.arity
        elif isinstance(item, int) or not (item.indexed or item.write):
            self._depth += 1
        self.bits += 1 + len(item_bits(item))
        if self._depth > STACK_WORDS:
            raise Fault(144, token, _TOO_DEEP)
        if self.bits > MAX_RUN_BITS:
            raise Fault(144, token, _TOO_LONG)
        self.items.append(item)

    def add_all(self, run: Run, token: Token) -> None:
        for item in run:
            self.add(item, token)

    def add_variable(self, node: Node, write: bool) -> None:
        name, *rest = node.children
        is_pin = name.kind == "PIN_NAME"
        access = Access(name.value + PINS * write, 1) if is_pin else name.value
        indexed = bool(rest) and rest[-1].kind == "RPAR"
        access = modified(access, rest[:-3] if indexed else rest)
        if indexed:
            self._nesting += 1
            if self._nesting > MAX_INDEX_NESTING:
                raise Fault(144, name, _TOO_LONG)
            self.add_terms(rest[-2].children, False, True)
            self._nesting -= 1
        self.add(Access(access.bit, access.size, indexed, write), node.last)

    def add_terms(
        self, terms: list[Any], condition: bool, pin_numbers: bool, leading: Operator | None = None
    ) -> None:
        """Operators apply from left to right, and unary ones first.

        A condition gets its order as Parallax's does, from unwritten parentheses: it starts
        with `((`, a comparison is `) = (`, AND is `)) & ((`, and NOT goes in front of the last
        two. They pair with the written ones, so `1 + (a = b)` is `(1 + a) = b`.
        """
        pending: list[Operator | None] = []  # None is an open parenthesis

        def finish_operand(token: Token) -> None:
            while pending and (operator := pending[-1]):
                self.add(operator, token)
                pending.pop()

        def close(count: int, token: Token) -> None:
            for _ in range(count):
                pending.pop()
                finish_operand(token)

        if condition:
            pending += [None, leading, None] if leading else [None, None]
        wants_operand = may_negate = True
        for term in terms:
            kind = term.kind
            token = term.last if kind == "variable" else term
            if kind in ("NUMBER", "variable"):
                self._add_operand(term, pin_numbers)
                finish_operand(token)
            elif kind == "LPAR":
                pending.append(None)
            elif kind == "RPAR":
                close(1, token)
            elif kind == "NOT":
                if not may_negate:
                    raise Fault(141, token, hint="NOT can only start a condition or follow AND/OR")
                pending.insert(-2, UNARY["~"])
            elif kind == "LOGIC":
                close(2, token)
                pending += [_LOGIC[token.key], None, None]
            elif kind in ("COMPARE", "EQUALS"):
                close(1, token)
                pending += [BINARY[token.key], None]
            else:
                pending.append((UNARY if wants_operand else BINARY)[token.key])
            if len(pending) + self._nesting >= MAX_PENDING:
                raise Fault(144, token, "this expression is nested too deeply")
            wants_operand = kind not in ("NUMBER", "variable", "RPAR")
            may_negate = kind in ("LOGIC", "NOT") or (may_negate and kind == "LPAR")
        if condition:
            close(2, token)

    def _add_operand(self, term: Any, pin_numbers: bool) -> None:
        if term.kind == "NUMBER":
            self.add(term.value, term)
        elif pin_numbers and term.first.kind == "PIN_NAME":
            if len(term.children) > 1:
                after = term.children[1]
                message = "here a PIN name is a number, which has no index or modifier"
                raise Fault(142 if after.kind == "LPAR" else 129, after, message)
            self.add(term.first.value, term.first)
        else:
            self.add_variable(term, write=False)
