"""An expression's operators in the order the Stamp applies them."""

from typing import NamedTuple

from bs2.board import variables
from bs2.board.board import Board
from bs2.checks.hazards.arithmetic import unlimited
from bs2vm.image.decoder import Instruction, operand_count
from bs2vm.image.instructions import Access, Run
from bs2vm.image.operators import Operator
from bs2vm.memory import locate


class Operation(NamedTuple):
    text: str  # with names; `#2` is the result of the second operation
    numbers: str  # with values
    value: int
    wrapped_from: int | None  # the true result, where it did not fit


class _Named(NamedTuple):
    name: str
    value: int


class Explainer:
    def __init__(self, board: Board, source: str) -> None:
        self._memory, self._slot, self._source = board.machine.memory, board.slot, source
        self.operations: list[Operation] = []

    def add_text(self, text: str) -> None:
        name, value = self._add(variables.expression(self._slot, text))
        if not self.operations:
            self._record(name, "", value, value)

    def add_instruction(self, instruction: Instruction) -> None:
        results = [self._add(expression) for expression in instruction.expressions()]
        if instruction.name == "LET" and instruction.store:
            access, (name, value) = instruction.store.access, results[0]
            target = self._name(access, results[1:])
            self._record(f"{target} = {name}", "", value % (1 << access.size), value)

    def _add(self, expression: Run) -> _Named:
        stack: list[_Named] = []
        for item in expression:
            operands = [stack.pop() for _ in range(operand_count(item))][::-1]
            if isinstance(item, int):
                stack.append(_Named(str(item), item))
            elif isinstance(item, Access):
                stack.append(self._read(item, operands))
            else:
                names, values = zip(*operands, strict=True)
                texts = _spelled(item, names), _spelled(item, values)
                stack.append(self._record(*texts, item.apply(*values), unlimited(item, *values)))
        return stack.pop()

    def _read(self, access: Access, index: list[_Named]) -> _Named:
        bit = locate(access, sum(each.value for each in index))
        name, value = self._name(access, index), self._memory.read(bit, access.size)
        if not index:
            return _Named(name, value)
        return self._record(name, self._slot.name_of(bit, access.size, exact=False), value, value)

    def _name(self, access: Access, index: list[_Named]) -> str:
        name = self._slot.name_of(access.bit, access.size, self._source)
        return f"{name}({index[0].name})" if index else name

    def _record(self, text: str, numbers: str, value: int, meant: int) -> _Named:
        self.operations.append(Operation(text, numbers, value, meant if meant != value else None))
        return _Named(f"#{len(self.operations)}", value)


def _spelled(operator: Operator, operands: tuple[object, ...]) -> str:
    if operator.arity == 2:
        return f"{operands[0]} {operator.symbol} {operands[1]}"
    return f"{operator.symbol}{' ' if operator.symbol.isalpha() else ''}{operands[0]}"
