"""An expression's operators in the order the Stamp applies them."""

from typing import NamedTuple

from bs2 import variables
from bs2.analysis.arithmetic import Value, apply, follow
from bs2.stamp import Stamp
from bs2vm.image.decoder import Instruction
from bs2vm.image.instructions import Access, Run
from bs2vm.image.operators import Operator
from bs2vm.memory import locate


class Operation(NamedTuple):
    text: str  # with names; `#2` is the result of the second operation
    numbers: str  # with values
    value: int
    wrapped_from: int | None  # the true result, where it did not fit


class Explainer:
    def __init__(self, stamp: Stamp, source: str) -> None:
        self._memory, self._slot, self._source = stamp._machine.memory, stamp._slot, source
        self.operations: list[Operation] = []

    def add_text(self, text: str) -> None:
        name, value = self._add(variables.expression(self._slot, text))
        if not self.operations:
            self._record(name, str(value), Value(value, value))

    def add_instruction(self, instruction: Instruction) -> None:
        results = [self._add(expression) for expression in instruction.expressions()]
        if instruction.name == "LET" and instruction.store:
            access, (name, value) = instruction.store.access, results[0]
            target = self._element(access, *results[-1])[0]
            self._record(f"{target} = {name}", "", Value(value % (1 << access.size), value))

    def _add(self, expression: Run) -> tuple[str, int]:
        """Gives what to call the result, and its value."""
        names: list[str] = []
        for item, operands, result in follow(expression, self._read):
            taken = [names.pop() for _ in operands][::-1]
            values = [operand.value for operand in operands]
            if isinstance(item, int):
                names.append(str(item))
            elif isinstance(item, Access):
                text, cell = self._element(item, "".join(taken), sum(values))
                names.append(self._record(text, cell, result) if item.indexed else text)
            else:
                # Each operator is judged alone, on the 16 bits that it really gets.
                alone = apply(item, *(Value(value, value) for value in values))
                numbers = _spelled(item, [str(value) for value in values])
                names.append(self._record(_spelled(item, taken), numbers, alone))
        return names[0], result.value

    def _read(self, bit: int, size: int) -> Value:
        value = self._memory.read(bit, size)
        return Value(value, value)

    def _element(self, access: Access, index_name: str, index: int) -> tuple[str, str]:
        name = self._slot.name_of(access.bit, access.size, self._source)
        if not access.indexed:
            return name, name
        cell = self._slot.name_of(locate(access, index), access.size, exact=False)
        return f"{name}({index_name})", cell

    def _record(self, text: str, numbers: str, result: Value) -> str:
        wrapped_from = result.unlimited if result.wrapped else None
        self.operations.append(Operation(text, numbers, result.value, wrapped_from))
        return f"#{len(self.operations)}"


def _spelled(operator: Operator, operands: list[str]) -> str:
    if operator.arity == 2:
        return f" {operator.symbol} ".join(operands)
    return operator.symbol + " " * operator.symbol.isalpha() + operands[0]
