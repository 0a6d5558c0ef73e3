"""Operands for which no manual says what the chip does. docs/fidelity.md says what we do."""

from collections.abc import Callable
from typing import NamedTuple

from bs2vm.image.operators import signed
from bs2vm.pins import PORT


class Assumption(NamedTuple):
    applies: Callable[..., bool]
    what: str
    is_usual: bool = False  # programs do it, and do not depend on the exact result


def _beyond_signed_byte(*values: int) -> bool:
    return any(abs(signed(value)) > 127 for value in values)


# By operator; the test takes its operands.
OPERATOR_CHOICES = {
    **dict.fromkeys(("<<", ">>"), Assumption(lambda _, count: count > 15, "a shift of 16 or more")),
    **dict.fromkeys(
        ("ATN", "HYP"), Assumption(_beyond_signed_byte, "an operand beyond -127 to 127")
    ),
    **dict.fromkeys(("SIN", "COS"), Assumption(lambda angle: angle > 255, "an angle above 255")),
    "DIG": Assumption(lambda _, digit: digit > 4, "a digit above 4"),
    "REV": Assumption(lambda _, count: not 0 < count <= 16, "a count of 0 or above 16"),
    "DCD": Assumption(lambda bit: bit > 15, "a bit above 15"),
}

_PIN = Assumption(lambda pin: pin > 15, "a pin above 15")
_SERIAL_PIN = Assumption(lambda pin: pin > PORT, "a pin above 16")
_LOCATION = Assumption(lambda location: location > 2047, "a location above 2047")
_ABOVE_BYTE = Assumption(lambda value: value > 255, "a value above 255")

# By instruction and operand, with "" for any instruction; the test takes the operand's value.
OPERAND_CHOICES = {
    **{("", operand): _PIN for operand in ("pin", "clock_pin", "flow_pin", "zero_pin")},
    **{(name, "pin"): _SERIAL_PIN for name in ("SEROUT", "SEROUT_FLOW", "SERIN", "SERIN_FLOW")},
    ("WRITE", "location"): _LOCATION,
    ("READ", "location"): _LOCATION,
    ("LOOKUP", "index"): _ABOVE_BYTE,
    ("PWM", "duty"): _ABOVE_BYTE,
    ("PWM", "cycles"): _ABOVE_BYTE,
    ("SLEEP", "period"): Assumption(lambda period: period == 0, "a period of 0"),
    ("NAP", "period"): Assumption(lambda period: period > 7, "a period above 7"),
    ("RUN", "slot"): Assumption(lambda slot: slot > 7, "a slot above 7"),
    ("RANDOM", "seed"): Assumption(lambda _: True, "the sequence", is_usual=True),
}

_COUNT = Assumption(lambda count: not 0 < count <= 255, "a count of 0 or above 255")

# By the kind of a list's entry; the test takes its count.
ENTRY_CHOICES = {
    **dict.fromkeys(("string", "string_until", "skip", "scratchpad", "wait_string"), _COUNT),
    "repeat": _ABOVE_BYTE,
}
SHIFT_CHOICE = Assumption(lambda bits: not 0 < bits <= 16, "a bit count of 0 or above 16")
