"""Python source for expressions and stores. RAM is the list of words `w`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from bs2vm.image.entries import Store
from bs2vm.image.instructions import RAM_BITS, Access, Run
from bs2vm.image.operators import WORD, Operator

LONGEST_TERM = 120  # characters; Python limits how deeply an expression may nest


class Term(NamedTuple):
    text: str  # needs no further parentheses
    exact: bool = True  # False: only its low 16 bits are right

    @property
    def masked(self) -> str:
        return self.text if self.exact else f"({self.text} & {WORD})"


class Writer(ABC):
    """Collects lines of source. Expressions have no effects, so parts of them can be hoisted."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.depth = 0
        self._names = 0

    @abstractmethod
    def read_ins(self) -> str: ...

    def line(self, text: str) -> None:
        self.lines.append("    " * self.depth + text)

    @contextmanager
    def indented(self, header: str) -> Iterator[None]:
        self.line(header + ":")
        self.depth += 1
        yield
        self.depth -= 1

    def fresh_name(self) -> str:
        self._names += 1
        return f"t{self._names}"

    def name(self, text: str) -> str:
        """Evaluate now, and give something that is cheap to repeat."""
        if text.isalnum():
            return text
        name = self.fresh_name()
        self.line(f"{name} = {text}")
        return name

    def value(self, expression: Run) -> str:
        return self.term(expression).masked

    def term(self, expression: Run) -> Term:
        stack: list[Term] = []
        for item in expression:
            if isinstance(item, int):
                term = Term(str(item))
            elif isinstance(item, Access):
                term = self._read(item, stack.pop() if item.indexed else None)
            else:
                term = self.apply(item, *[stack.pop() for _ in range(item.arity)][::-1])
            if len(term.text) > LONGEST_TERM:
                term = Term(self.name(term.masked))
            stack.append(term)
        return stack.pop()

    def apply(self, operator: Operator, *operands: Term) -> Term:
        if all(operand.text.isdigit() for operand in operands):
            return Term(str(operator.apply(*(int(operand.text) for operand in operands))))
        texts = {}
        for key, operand in zip("ab", operands, strict=False):
            text = operand.text if operator.modular else operand.masked
            texts[key] = self.name(text) if operator.python.count(f"{{{key}}}") > 1 else text
        bitwise = operator.symbol in ("&", "|", "^") and all(each.exact for each in operands)
        return Term(f"({operator.python.format(**texts)})", bitwise or not operator.modular)

    def assign(self, store: Store, value: Term) -> str:
        """Write to RAM, and give the bit address that was written."""
        access = store.access
        mask = (1 << access.size) - 1
        bit = self._locate(access, self.term(store.index_run) if access.indexed else None)
        word, shift = f"w[{bit} >> 4]", f"({bit} & 15)"
        if access.size == 16:
            self.line(f"{word} = {value.masked}")
        else:
            moved = _shifted(f"({value.text} & {mask})", "<<", bit)
            self.line(f"{word} = {word} & ~({mask} << {shift}) | {moved}")
        return bit

    def _locate(self, access: Access, index: Term | None) -> str:
        if index is None:
            return str(access.bit)
        if index.text.isdigit():
            return str((access.bit + int(index.text) * access.size) % RAM_BITS)
        offset = index.text if access.size == 1 else f"{index.text} * {access.size}"
        return self.name(f"({access.bit} + {offset}) % {RAM_BITS}")

    def _read(self, access: Access, index: Term | None) -> Term:
        bit = self._locate(access, index)
        if bit.isdigit():
            word = f"w[{int(bit) >> 4}]" if int(bit) >= 16 else self.read_ins()
        else:
            word = f"(w[{bit} >> 4] if {bit} >= 16 else {self.read_ins()})"
        if access.size == 16:
            return Term(word)
        return Term(f"({_shifted(word, '>>', bit)} & {(1 << access.size) - 1})")


def _shifted(text: str, direction: str, bit: str) -> str:
    if bit.isdigit() and int(bit) % 16 == 0:
        return text
    return f"{text} {direction} ({bit} & 15)"
