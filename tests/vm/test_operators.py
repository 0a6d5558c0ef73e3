"""Each operator, compiled and run, against its definition in plain mathematics."""

import math
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bs2

words = st.integers(0, 65535) | st.sampled_from([0, 1, 15, 16, 255, 256, 32767, 32768, 65535])


def mirrored(value, count):
    count = min(count, 16)
    return sum((value // 2**place % 2) * 2 ** (count - 1 - place) for place in range(count))


DEFINITIONS = {
    "a + b": lambda a, b: a + b,
    "a - b": lambda a, b: a - b,
    "a * b": lambda a, b: a * b,
    "a ** b": lambda a, b: a * b // 65536,
    "a */ b": lambda a, b: a * b // 256,
    "a / b": lambda a, b: a // b if b else 65535,
    "a // b": lambda a, b: a % b if b else a,
    "a MIN b": max,
    "a MAX b": min,
    "a & b ^ (a | b)": lambda a, b: a ^ b,
    "a << b": lambda a, b: a * 2**b,
    "a >> b": lambda a, b: a // 2**b,
    "a DIG b": lambda a, b: int(f"{a:05}"[4 - b]) if b < 5 else 0,
    "a REV b": mirrored,
    "-a": lambda a, _: -a,
    "~a": lambda a, _: 65535 - a,
    "ABS a": lambda a, _: min(a, 65536 - a),
    "SQR a": lambda a, _: math.floor(a**0.5),
    "NCD a": lambda a, _: len(f"{a:b}".lstrip("0")),
    "DCD a": lambda a, _: 2 ** (a % 16),
    "SIN a": lambda a, _: round(127 * math.sin(a * math.pi / 128)),
    "COS a": lambda a, _: round(127 * math.cos(a * math.pi / 128)),
    # An intermediate result has 16 bits too.
    "a - b / 3": lambda a, b: (a - b) % 65536 // 3,
    "a * b >> 4 MAX -a": lambda a, b: min(a * b % 65536 // 16, -a % 65536),
    "-a & ~b | 1 ** 50000": lambda a, b: ((-a & ~b | 1) % 65536) * 50000 // 65536,
}


@cache
def program(expression):
    return bs2.compile(f"a VAR Word\nb VAR Word\nr VAR Word\nr = {expression}")


@pytest.mark.parametrize("expression", DEFINITIONS)
@given(a=words, b=words | st.integers(0, 17))
def test_operator(expression, a, b):
    stamp = bs2.Stamp(program(expression))
    stamp["a"], stamp["b"] = a, b
    stamp.run(10)
    assert stamp["r"] == stamp[expression] == DEFINITIONS[expression](a, b) % 65536


def test_a_long_expression():
    stamp = bs2.Stamp(bs2.compile("W0 = W1" + " + 1 * 2" * 15))
    stamp.run(10)
    assert stamp["W0"] == 2**16 - 2
