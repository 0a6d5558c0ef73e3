"""The 32 operators. Each has one meaning, a Python template, which all evaluation uses."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

WORD = 0xFFFF
TRIG_RADIUS = 127
BRADS = 256  # a full turn


class Operator(NamedTuple):
    code: int
    symbol: str
    python: str
    # A modular template may leave 16 bits, and its low 16 depend only on its operands' low 16.
    # So a chain of them needs a single mask at its end.
    modular: bool = False
    # A proof evaluates `python` on symbols. Where that cannot work, it evaluates this instead.
    symbolic: str = ""

    @property
    def arity(self) -> int:
        return 1 if self.code < 8 else 2

    @property
    def compares(self) -> bool:
        return self.code >= 26

    @property
    def function(self) -> Callable[..., int]:
        """Its result still needs the mask."""
        return _function(self.python)

    def apply(self, *operands: int) -> int:
        return self.function(*operands) & WORD


def signed(value: int, bits: int = 16) -> int:
    """The low bits of a value, read as two's complement."""
    half = 1 << bits - 1
    return (value + half) % (2 * half) - half


def _sine(angle: int) -> int:
    return round(TRIG_RADIUS * math.sin(angle % BRADS * math.tau / BRADS)) & WORD


def _angle(x: int, y: int) -> int:
    return round(math.atan2(signed(y, 8), signed(x, 8)) * BRADS / math.tau) % BRADS


def _hypotenuse(x: int, y: int) -> int:
    return math.isqrt(signed(x, 8) ** 2 + signed(y, 8) ** 2)


def _mirror(value: int, count: int) -> int:
    return int(f"{value:016b}"[::-1], 2) >> 16 - min(count, 16)


# The names that templates may use.
HELPERS: dict[str, Callable[..., int]] = {
    "isqrt": math.isqrt,
    "sine": _sine,
    "angle": _angle,
    "hypotenuse": _hypotenuse,
    "mirror": _mirror,
}

OPERATORS = (
    Operator(0, "SQR", "isqrt({a})"),
    Operator(1, "ABS", "{a} if {a} < 32768 else 65536 - {a}"),
    Operator(2, "~", "~{a}", modular=True),
    Operator(3, "-", "-{a}", modular=True),
    Operator(4, "DCD", "1 << ({a} & 15)"),
    Operator(5, "NCD", "({a}).bit_length()", symbolic="sum({a} >= 1 << n for n in range(16))"),
    Operator(6, "COS", "sine({a} + 64)", symbolic="[sine(n + 64) for n in range(256)][{a} & 255]"),
    Operator(7, "SIN", "sine({a})", symbolic="[sine(n) for n in range(256)][{a} & 255]"),
    Operator(
        8,
        "HYP",
        "hypotenuse({a}, {b})",
        symbolic="isqrt(signed({a}, 8) ** 2 + signed({b}, 8) ** 2)",
    ),
    Operator(
        9,
        "ATN",
        "angle({a}, {b})",
        symbolic="[angle(n >> 8, n) for n in range(65536)][{a} % 256 * 256 + {b} % 256]",
    ),
    Operator(10, "&", "{a} & {b}", modular=True),
    Operator(11, "|", "{a} | {b}", modular=True),
    Operator(12, "^", "{a} ^ {b}", modular=True),
    Operator(13, "MIN", "{a} if {a} > {b} else {b}"),
    Operator(14, "MAX", "{a} if {a} < {b} else {b}"),
    Operator(15, "+", "{a} + {b}", modular=True),
    Operator(16, "-", "{a} - {b}", modular=True),
    Operator(17, "*/", "{a} * {b} >> 8 & 65535"),
    Operator(18, "*", "{a} * {b}", modular=True),
    Operator(19, "**", "{a} * {b} >> 16"),
    Operator(20, "//", "{a} % {b} if {b} else {a}"),
    Operator(21, "/", "{a} // {b} if {b} else 65535"),
    Operator(
        22,
        "DIG",
        "{a} // 10 ** {b} % 10 if {b} < 5 else 0",
        symbolic="[{a} // 10**n % 10 for n in range(6)][min({b}, 5)]",
    ),
    Operator(
        23,
        "<<",
        "{a} << {b} & 65535 if {b} < 16 else 0",
        symbolic="[{a} << n & 65535 for n in range(17)][min({b}, 16)]",
    ),
    Operator(24, ">>", "{a} >> {b}"),
    Operator(
        25,
        "REV",
        "mirror({a}, {b})",
        symbolic="sum(({a} >> n & 1) << 15 - n for n in range(16)) >> 16 - min({b}, 16)",
    ),
    Operator(26, ">=", "65535 if {a} >= {b} else 0"),
    Operator(27, "<=", "65535 if {a} <= {b} else 0"),
    Operator(28, "=", "65535 if {a} == {b} else 0"),
    Operator(29, "<>", "65535 if {a} != {b} else 0"),
    Operator(30, ">", "65535 if {a} > {b} else 0"),
    Operator(31, "<", "65535 if {a} < {b} else 0"),
)

UNARY = {operator.symbol: operator for operator in OPERATORS if operator.arity == 1}
BINARY = {operator.symbol: operator for operator in OPERATORS if operator.arity == 2}


@cache
def _function(template: str) -> Callable[..., int]:
    function: Callable[..., int] = eval(
        "lambda a, b=0: " + template.format(a="a", b="b"), dict(HELPERS)
    )
    return function
