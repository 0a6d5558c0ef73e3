"""Code patterns in which a wrap, a dropped bit or an index past the end is probably intended."""

import re
from enum import Enum, auto

from bs2.board.slot import Slot
from bs2.checks.hazards.origins import Value, origin_of
from bs2.checks.hazards.uses import MIRRORED, Uses, literal, operands_at, variable
from bs2vm.image.entries import Store, constant
from bs2vm.image.instructions import IO_BITS, Access, Run
from bs2vm.image.operators import BINARY, UNARY, WORD, Operator, signed

SIGN_BIT = 0x8000
# A checksum adds up just as a total does, so only its name tells.
_CHECKSUM = re.compile(r"(?i)check_?sum|ch?k_?sum|^csum|^ch?k$|^check$|^cs$|crc|lrc|hash|parity")
# How a result is compared with its operand to find the carry, or the borrow.
_CARRY_TESTS = {"+": ("<", ">="), "-": (">", "<=")}


def _top(run: Run) -> tuple[str, tuple[Run, ...]]:
    """The binary operator that an expression ends in, and its operands."""
    last = run[-1]
    if isinstance(last, Operator) and last.arity == 2:
        return last.symbol, operands_at(run, len(run) - 1)
    return "", ()


# Operators


def wraps_on_purpose(expression: Run, position: int, uses: Uses) -> bool:
    """The low half of a product whose high half is taken too; the bias of a signed comparison."""
    symbol, runs = _top(expression[: position + 1])
    if symbol == "*":
        return frozenset(runs) in uses.high_products
    compared = any(isinstance(item, Operator) and _orders(item) for item in expression[position:])
    return symbol in ("+", "-", "^") and compared and literal(runs[1]) == SIGN_BIT


def _orders(operator: Operator) -> bool:
    return operator.compares or operator.symbol in ("MIN", "MAX")


def is_phase_shift(angle: Run) -> bool:
    return _top(angle)[0] in ("+", "-")


class Consumer:
    """An operator that needs true values: a division, a limit or a comparison."""

    def __init__(self, expression: Run, position: int, operator: Operator) -> None:
        self.operator = operator
        self._runs = operands_at(expression, position)
        self._literals = [literal(run) for run in self._runs]
        # `a MAX b - b MAX 1` is 1 if a < b: a carry, found without a branch.
        self._finds_carry = operator.symbol in ("MIN", "MAX") and any(
            _ends_in_carry(expression[:end], position + 1)
            for end in range(position + 1, len(expression) + 1)
        )

    def takes_carry(self, operands: tuple[Value, ...], side: int) -> bool:
        symbol, terms = origin_of(operands[side]).carry
        tested = self._symbol_from(side) in _CARRY_TESTS.get(symbol, ())
        other = operands[1 - side][0]
        # `IF a - b > 0` with an a of 0 only looks like a test of the borrow.
        return self._finds_carry or (tested and other in terms and self._literals[1 - side] != 0)

    def is_misled(self, operands: tuple[Value, ...], side: int) -> bool:
        """Whether the wrap in one operand is likely a bug."""
        value, origin = operands[side][0], origin_of(operands[side])
        symbol, number = self._symbol_from(side), self._literals[1 - side]
        if number == 0 and symbol in ("<", ">=", "MIN"):
            return True  # nothing is below 0, whatever is wired
        if origin.intended == value or (symbol, number) == ("MAX", 1):  # that asks "is it 0?"
            return False
        if symbol == "//" and side == 0 and operands[1][0].bit_count() == 1:
            return False  # a power of two divides 65536, so the remainder is right
        if origin.intended != signed(value):
            return True
        if symbol in ("=", "<>"):
            return False
        if self.operator.compares and (constant(self._runs[1 - side]) or 0) >= SIGN_BIT - 1:
            return False  # a test of the sign
        is_all_ones = origin.is_pattern and value == WORD
        return not is_all_ones or (self.operator.compares and number in (0, 1))

    def can_equal_a_negative(self, side: int) -> bool:
        """Whether a value can match a negative constant: a difference can, a small variable not."""
        subtracts = {UNARY["-"], BINARY["-"]} & set(self._runs[1 - side])
        return self.operator.symbol in ("=", "<>") and bool(subtracts)

    def _symbol_from(self, side: int) -> str:
        """As it would be written with that operand on the left."""
        symbol = self.operator.symbol
        return MIRRORED.get(symbol, symbol) if side else symbol


def _ends_in_carry(run: Run, limit_end: int) -> bool:
    """Whether this is `(... limit) + or - something MAX 1`, with the limit ending where given."""
    if run[-2:] != (1, BINARY["MAX"]) or len(run) <= limit_end + 2:
        return False
    symbol, runs = _top(run[:-2])
    return symbol in ("+", "-", "^") and limit_end in (len(run) - 3, len(run) - 3 - len(runs[1]))


# Stores


class StorePurpose(Enum):
    """What a store is for, as far as its shape shows."""

    QUANTITY = auto()  # every bit matters
    COUNTER = auto()
    BITS = auto()  # only the low bits are wanted
    NEGATIVE = auto()  # a number in two's complement
    LOST_SIGN = auto()  # the same, but it is used as a wider number, where it is positive


def purpose_of(value: Run, store: Store, name: str, uses: Uses) -> StorePurpose:
    bit, size, indexed, _ = store.access
    place, itself = (bit, size), (*store.index_run, Access(bit, size, indexed))
    symbol, runs = _top(value)
    if symbol in ("+", "-") and itself in runs[: 2 if symbol == "+" else 1]:
        step = runs[1] if runs[0] == itself else runs[0]
        if literal(step) == 1 or (variable(step) or (0, 0))[1] == 1:
            return StorePurpose.QUANTITY if uses.expects_too_much(place) else StorePurpose.COUNTER
        if size >= 8 and place in uses.angles:
            return StorePurpose.BITS
    if (
        _CHECKSUM.search(name)
        or _shifts_out(value, itself, size)
        or takes_low_bits(value, size, uses)
    ):
        return StorePurpose.BITS
    if value == (WORD,) or (bit < IO_BITS and size > 1 and value == (255,)):
        return StorePurpose.BITS  # all ones
    if uses.tests_the_sign(place):
        return StorePurpose.NEGATIVE
    if not _negates(value):
        return StorePurpose.QUANTITY
    starts_a_count = literal(value) == WORD and place in uses.counted
    return (
        StorePurpose.LOST_SIGN
        if place in uses.widened and not starts_a_count
        else StorePurpose.NEGATIVE
    )


def takes_low_bits(value: Run, size: int, uses: Uses) -> bool:
    """One field of a wider value, whose other fields have their turn."""
    symbol, runs = _top(value)
    if symbol == ">>":
        count = literal(runs[1])
        return size == 1 or (size == 4 if count is None else count % size == 0)
    source = variable(value)
    return source is not None and uses.takes_the_rest(source, size)


def _shifts_out(value: Run, itself: Run, size: int) -> bool:
    """A shift register, or a low nibble moved up."""
    symbol, runs = _top(value)
    if symbol in ("|", "^", "+"):
        shift, shifted = _top(runs[0])
        return shift == "<<" and (shifted[0] == itself or _shifts_out(runs[0], itself, size))
    if symbol != "<<":
        return False
    if runs[0] == itself:
        return size < 16 or literal(runs[1]) == 1
    return size == 8 and literal(runs[1]) == 4 and (variable(runs[0]) or (0, 0))[1] == 8


def _negates(value: Run) -> bool:
    symbol, runs = _top(value)
    return (
        value[-1] == UNARY["-"]
        or (constant(value) or 0) >= SIGN_BIT
        or (symbol == "-" and runs[0] == (0,))
        or (symbol == "+" and runs[0][-1] == UNARY["~"])
    )


# Indexes


def spans_neighbours(slot: Slot, access: Access, index: int, index_run: Run) -> bool:
    """Whether an index walks from a lone variable over those declared next to it."""
    bit = access.bit + index * access.size
    first, hit = slot.owner(access.bit), slot.owner(bit)
    if not first or not hit or first.length > 1 or hit.size < access.size:
        return False
    hits_the_index = any(
        isinstance(item, Access) and hit.bit <= item.bit < hit.end for item in index_run
    )
    return access.size >= min(first.size, 8) and not hits_the_index
