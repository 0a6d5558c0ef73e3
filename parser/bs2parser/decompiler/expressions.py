"""Postfix runs as PBASIC's expressions, conditions and CASE tests."""

from bs2parser.decompiler.variables import Variables, pin_read_and_written
from bs2vm.image.decoder import Instruction, split
from bs2vm.image.instructions import Access, Run
from bs2vm.image.operators import Operator

_LOGIC = {"&": "AND", "|": "OR", "^": "XOR"}
# In usual mathematics, an operator with a higher number goes first.
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}


def symbol_of(run: Run) -> str:
    """Of the binary operator that it applies last, if it does."""
    last = run[-1]
    return last.symbol if isinstance(last, Operator) and last.arity == 2 else ""


def operands_of(run: Run) -> tuple[Run, ...]:
    return split(run[:-1])


def _compares(run: Run) -> bool:
    return isinstance(run[-1], Operator) and run[-1].compares


def _is_inverted(run: Run) -> bool:
    return isinstance(run[-1], Operator) and run[-1].symbol == "~"


def _is_condition(run: Run) -> bool:
    is_logical = symbol_of(run) in _LOGIC or _is_inverted(run)
    return _compares(run) or (is_logical and any(map(_is_condition, operands_of(run))))


class Expressions:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables

    def value(self, run: Run) -> str:
        """Parentheses cost no code, so they are added wherever the order would surprise."""
        last = run[-1]
        if isinstance(last, int):
            return f"${last:X}" if last > 0x7FFF and last % 100 else str(last)
        if isinstance(last, Access):
            index = f"({self.value(run[:-1])})" if last.indexed else ""
            return self.variables.name_of(last) + index
        if last.arity == 1:
            return f"{last.symbol}{' ' if last.symbol.isalpha() else ''}{self._term(run[:-1])}"
        if last.compares:  # One pair of parentheses would not keep a comparison together.
            return f"(({self.condition(run)}))"
        left, right = operands_of(run)
        inner, outer = (_PRECEDENCE.get(it, 0) for it in (symbol_of(left), last.symbol))
        is_plain = symbol_of(left) == last.symbol or inner >= outer > 0
        is_mask = last.symbol in _LOGIC and len(right) == 1 and isinstance(right[0], int)
        second = f"%{right[0]:b}" if is_mask else self._term(right)
        return f"{self.value(left) if is_plain else self._term(left)} {last.symbol} {second}"

    def stored(self, instruction: Instruction) -> str:
        """The variable that it sets."""
        assert instruction.store
        access, index = instruction.store
        pin = pin_read_and_written(instruction)
        name = self.variables.name_of(access) if pin is None else f"Pin{pin}"
        return f"{name}({self.value(index)})" if index else name

    def _term(self, run: Run) -> str:
        return f"({self.value(run)})" if symbol_of(run) and not _compares(run) else self.value(run)

    def condition(self, run: Run) -> str:
        if not _is_condition(run):
            return self.value(run)
        if _is_inverted(run):
            return f"NOT ({self.condition(run[:-1])})"
        left, right = operands_of(run)
        if _compares(run):
            return f"{self.value(left)} {symbol_of(run)} {self.value(right)}"
        is_chain = symbol_of(left) == symbol_of(run)
        first = self.condition(left) if is_chain else self._clause(left)
        return f"{first} {_LOGIC[symbol_of(run)]} {self._clause(right)}"

    def _clause(self, run: Run) -> str:
        text = self.condition(run)
        return f"({text})" if symbol_of(run) in _LOGIC else text

    def case(self, run: Run) -> tuple[Run, str] | None:
        """The value that a CASE with this condition selects by, and its tests."""
        if not symbol_of(run):
            return None
        left, right = operands_of(run)
        if _compares(run):
            if any(isinstance(it, Operator) and it.compares for it in run[:-1]):
                return None
            return left, f"{symbol_of(run)} {self.value(right)}".removeprefix("= ")
        first, second = self.case(left), self.case(right)
        if not (first and second and first[0] == second[0]):
            return None
        if (symbol_of(left), symbol_of(run), symbol_of(right)) == (">=", "&", "<="):
            return first[0], " TO ".join(self.value(operands_of(it)[1]) for it in (left, right))
        is_list = symbol_of(run) == "|" and symbol_of(right) != "|"
        return (first[0], f"{first[1]}, {second[1]}") if is_list else None
