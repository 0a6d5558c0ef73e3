"""Python source for expressions and stores. RAM is the list of words `w`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from bs2vm.image.entries import Store
from bs2vm.image.instructions import IO_BITS, RAM_BITS, Access, Run
from bs2vm.image.operators import WORD, Operator

LONGEST_TERM = 120  # characters; Python limits how deeply an expression may nest


def _all_ones(*tops: int) -> int:
    return (1 << max(tops).bit_length()) - 1


# The most that an operator can give, from the most that its operands can be. It saves masks.
_TOPS: dict[str, Callable[..., int]] = {
    "&": min,
    "|": _all_ones,
    "^": _all_ones,
    "+": lambda a, b: a + b,
    ">>": lambda a, _: min(a, WORD),
}


class Operand(NamedTuple):
    text: str  # needs no further parentheses
    top: int = WORD  # the most it can be; above WORD, only its low 16 bits are right

    @property
    def masked(self) -> str:
        return self.text if self.top <= WORD else f"({self.text} & {WORD})"


class Writer(ABC):
    """Collects lines of source. Expressions have no effects, so parts of them can be hoisted."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.depth = 0
        self._names = 0
        # Variables whose values are in locals, by bit address and size. Replaced, never changed.
        self.known: dict[tuple[int, int], Operand] = {}

    @abstractmethod
    def read_ins(self, is_meant: bool) -> str:
        """It is not meant where only an index that runs off the end of RAM would reach INS."""

    def line(self, text: str) -> None:
        self.lines.append("    " * self.depth + text)

    @contextmanager
    def indented(self, header: str, leaves: bool = False) -> Iterator[None]:
        """`leaves`: the body never goes on to what follows, so it spoils nothing that is known."""
        known = self.known
        self.known = known if leaves else {}
        self.line(header + ":")
        self.depth += 1
        yield
        self.depth -= 1
        self.known = known if leaves else {}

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

    def term(self, expression: Run) -> Operand:
        stack: list[Operand] = []
        for item in expression:
            if isinstance(item, int):
                term = Operand(str(item), item)
            elif isinstance(item, Access):
                term = self._read(item, stack.pop() if item.indexed else None)
            else:
                term = self.apply(item, *[stack.pop() for _ in range(item.arity)][::-1])
            if len(term.text) > LONGEST_TERM:
                term = Operand(self.name(term.masked))
            stack.append(term)
        return stack.pop()

    def apply(self, operator: Operator, *operands: Operand) -> Operand:
        if all(operand.text.isdigit() for operand in operands):
            value = operator.apply(*(int(operand.text) for operand in operands))
            return Operand(str(value), value)
        texts = {}
        for key, operand in zip("ab", operands, strict=False):
            text = operand.text if operator.modular else operand.masked
            texts[key] = self.name(text) if operator.python.count(f"{{{key}}}") > 1 else text
        top = WORD + operator.modular
        if operator.symbol in _TOPS:
            top = _TOPS[operator.symbol](*(operand.top for operand in operands))
        return Operand(f"({operator.python.format(**texts)})", top)

    def assign(self, store: Store, value: Operand) -> str:
        """Write to RAM, and give source for the bit address that was written."""
        access, mask = store.access, (1 << store.access.size) - 1
        bit = self._locate(access, self.term(store.index_run) if access.indexed else None)
        kept = self.name(value.masked if value.top <= mask else f"{value.text} & {mask}")
        word = f"w[{bit} >> 4]"
        if access.size == 16:
            self.line(f"{word} = {kept}")
        else:
            self.line(f"{word} = {word} & ~({mask} << ({bit} & 15)) | {_shifted(kept, '<<', bit)}")
        if not bit.isdigit():
            self.known = {}
        elif (first := int(bit)) >= IO_BITS:
            self.known = {
                (at, size): term
                for (at, size), term in self.known.items()
                if at + size <= first or first + access.size <= at
            } | {(first, access.size): Operand(kept, min(mask, value.top))}
        return bit

    def _locate(self, access: Access, index: Operand | None) -> str:
        if index is None:
            return str(access.bit)
        if index.text.isdigit():
            return str((access.bit + int(index.text) * access.size) % RAM_BITS)
        offset = index.text if access.size == 1 else f"{index.text} * {access.size}"
        return self.name(f"{access.bit} + {offset} & {RAM_BITS - 1}")

    def _read(self, access: Access, index: Operand | None) -> Operand:
        mask, is_pins = (1 << access.size) - 1, access.bit < IO_BITS
        if access.size == 16 and index and not index.text.isdigit():
            number = self.name(f"{access.bit >> 4} + {index.text} & 15")
            return Operand(f"(w[{number}] if {number} else {self.read_ins(is_pins)})")
        bit = self._locate(access, index)
        if not bit.isdigit():
            word = f"(w[{bit} >> 4] if {bit} >= 16 else {self.read_ins(is_pins)})"
        elif (int(bit), access.size) in self.known:
            return self.known[int(bit), access.size]
        else:
            word = f"w[{int(bit) >> 4}]" if int(bit) >= 16 else self.read_ins(is_meant=True)
        text = word if access.size == 16 else f"({_shifted(word, '>>', bit)} & {mask})"
        if bit.isdigit() and int(bit) >= IO_BITS:
            text = self.name(text)
            self.known = self.known | {(int(bit), access.size): Operand(text, mask)}
        return Operand(text, mask)


def _shifted(text: str, direction: str, bit: str) -> str:
    if bit.isdigit() and int(bit) % 16 == 0:
        return text
    return f"{text} {direction} ({bit} & 15)"
