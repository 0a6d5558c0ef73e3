"""What is known of a value beyond its bits, and how each operator passes that on."""

from typing import NamedTuple

from bs2vm.image.operators import WORD, Operator, signed

# How a value might differ if something were wired to the open pin that it comes from.
HIGHER, LOWER = 1, 2
EITHER = HIGHER | LOWER
_OPPOSITE = (0, LOWER, HIGHER, EITHER)

SIGN_EXTENSION = 0xF000


class ValueOrigin(NamedTuple):
    # The number that the programmer has in mind. It is negative for a signed value, and leaves
    # 16 bits only where no idiom accounts for the wrap.
    intended: int
    if_wired: int = 0
    is_pattern: bool = False  # bits rather than a quantity, so that any of them may be dropped
    # The last operator, and the operands with which a test of its carry would compare the value.
    carry: tuple[str, tuple[int, ...]] = ("", ())


# What the Stamp has; what unlimited integers would give; and its origin, if there is more to know.
Value = tuple[int, int, ValueOrigin | None]

_RISES_WITH_BOTH = {"+", "*", "**", "*/", "<<", "&", "|", "MIN", "MAX", "SQR", "NCD", "DCD"}
_FALLS_WITH_THE_RIGHT = {"-", "~", "/", ">>"}
MAKES_A_PATTERN = {"~", "^", "REV"}
KEEPS_A_PATTERN = {"|", "<<", ">>"}
SIGNED_RESULTS = {"~", "|", "SIN", "COS"}
TELLING = MAKES_A_PATTERN | SIGNED_RESULTS  # these give an origin even to plain operands


def origin_of(value: Value) -> ValueOrigin:
    return value[2] or ValueOrigin(value[0])


def if_wired(*values: Value) -> int:
    ways = 0
    for _, _, origin in values:
        if origin:
            ways |= origin.if_wired
    return ways


def is_down_to_wiring(number: int, ways: int) -> bool:
    """Whether a sensor on the open pin could bring a number back into range."""
    return bool(ways & (HIGHER if number < 0 else LOWER))


def derived(
    operator: Operator, left: Value, right: Value, value: int, intended: int
) -> ValueOrigin:
    """The origin of a result. A unary operator has its operand on both sides."""
    symbol, a, b = operator.symbol, origin_of(left), origin_of(right)
    ways = a.if_wired | b.if_wired
    if ways and symbol in _FALLS_WITH_THE_RIGHT:
        ways = _OPPOSITE[b.if_wired] | (a.if_wired if operator.arity == 2 else 0)
    elif ways and symbol not in _RISES_WITH_BOTH:
        ways = EITHER
    is_pattern = (
        symbol in MAKES_A_PATTERN
        or (symbol in KEEPS_A_PATTERN and (a.is_pattern or (symbol == "|" and b.is_pattern)))
        or (symbol == "-" and operator.arity == 1 and value == WORD)  # -1 is all ones
    )
    wraps_here = intended != value and (a.intended, b.intended) == (left[0], right[0])
    if wraps_here and is_down_to_wiring(intended, ways):
        intended, ways = value, EITHER
    elif symbol == "~":
        intended = ~a.intended
    elif symbol in SIGNED_RESULTS and intended == value >= SIGN_EXTENSION:
        intended = signed(value)
    carry = (symbol, (left[0], right[0]) if symbol == "+" else (left[0],))
    return ValueOrigin(intended, ways, is_pattern, carry)
