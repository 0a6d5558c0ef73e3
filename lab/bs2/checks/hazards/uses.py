"""What a whole program does with its variables, which shows how its author thinks of them."""

from collections import defaultdict

from bs2.board.slot import Slot
from bs2vm.image.decoder import Instruction, operand_count, split
from bs2vm.image.entries import constant
from bs2vm.image.instructions import FORMAT_SIGNED, Access, Run
from bs2vm.image.operators import UNARY, WORD, Operator

Place = tuple[int, int]  # a bit address and a size

MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "=": "=", "<>": "<>"}


def operands_at(expression: Run, position: int) -> tuple[Run, ...]:
    """The expressions that an item takes."""
    count = operand_count(expression[position])
    return split(expression[:position])[-count:] if count else ()


def variable(run: Run) -> Place | None:
    """The variable or array, if that is all that an expression reads at its top."""
    last = run[-1] if run else None
    return (last.bit, last.size) if isinstance(last, Access) else None


def literal(run: Run) -> int | None:
    """A constant, which may be written with a minus."""
    if run[1:] == (UNARY["-"],) and isinstance(run[0], int):
        return -run[0] & WORD
    return constant(run)


def is_signed_format(values: tuple[Run, ...]) -> bool:
    """Of the values of a list's entry for a number."""
    return bool((constant(values[-2]) or 0) & FORMAT_SIGNED)


class Uses:
    def __init__(self, slot: Slot) -> None:
        self.high_products: set[frozenset[Run]] = set()  # the operands of each **
        self.chooses_slots = any(each.name == "STORE" for each in slot.instructions)
        self.angles: set[Place] = set()
        self.widened: set[Place] = set()  # used where a sign would have to be extended
        self.counted: set[Place] = set()  # those to which 1 is added
        self._read: set[Place] = set()
        self._shifted: set[Place] = set()
        self._divisors: defaultdict[Place, set[int]] = defaultdict(set)
        self._tests: defaultdict[Place, set[tuple[str, int]]] = defaultdict(set)
        for instruction in slot.instructions:
            for entry in instruction.entries:
                shown = entry.kind == "number" and not entry.store
                if shown and is_signed_format(entry.values) and (at := variable(entry.values[-1])):
                    self.widened.add(at)
            for expression in instruction.expressions():
                for position, item in enumerate(expression):
                    if isinstance(item, Access):
                        self._read.add((item.bit, item.size))
                    elif isinstance(item, Operator):
                        self._note(instruction, item, operands_at(expression, position))

    def _note(self, instruction: Instruction, operator: Operator, runs: tuple[Run, ...]) -> None:
        symbol, left, right = operator.symbol, variable(runs[0]), variable(runs[-1])
        number = literal(runs[-1])
        if symbol == "+" and left and number == 1:
            self.counted.add(left)
        if symbol == "**":
            self.high_products.add(frozenset(runs))
        elif symbol in ("SIN", "COS") and left:
            self.angles.add(left)
        elif symbol == ">>" and left:
            self._shifted.add(left)
        elif symbol == "/" and left and number:
            self._divisors[left].add(number)
        elif symbol in ("+", "-", "*") and instruction.name == "LET" and instruction.store:
            size = instruction.store.access.size
            self.widened |= {place for place in (left, right) if place and place[1] < size}
        elif operator.compares and left and number is not None:
            self._tests[left].add((symbol, number))
        elif operator.compares and right and (number := literal(runs[0])) is not None:
            self._tests[right].add((MIRRORED[symbol], number))

    def takes_the_rest(self, place: Place, kept: int) -> bool:
        """Whether the bits of a variable above its lowest `kept` are fetched somewhere."""
        bit, size = place
        return (
            place in self._shifted
            or 1 << kept in self._divisors[place]
            or any(bit + kept == at < bit + size and width >= kept for at, width in self._read)
        )

    def tests_the_sign(self, place: Place) -> bool:
        bit, size = place
        half = 1 << size - 1
        tests = {(">", half - 1), ("<=", half - 1), (">=", half), ("<", half)}
        return size > 1 and ((bit + size - 1, 1) in self._read or bool(tests & self._tests[place]))

    def expects_too_much(self, place: Place) -> bool:
        """Whether a test waits for a value that the variable cannot hold."""
        most = (1 << place[1]) - 1
        return any(
            number > most or (symbol, number) in ((">", most), ("<=", most), ("<", 0), (">=", 0))
            for symbol, number in self._tests[place]
        )
