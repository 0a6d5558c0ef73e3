"""The constants, tables and sources of the routines that native code calls."""

import pkgutil
from array import array
from collections.abc import Callable
from functools import cache

from bs2vm.image import entries, instructions
from bs2vm.image.operators import BRADS, HELPERS, WORD
from bs2vm.io.formats import PREFIXES
from bs2vm.translator.control import next_random

WORDS = instructions.RAM_BITS // 16
OUTPUT_BYTES = 1 << 18
OUTPUT_SLACK = 1 << 16  # more than the text and numbers of any one instruction
LONGEST_CALL = 1 << 22  # steps: a few milliseconds, so that Ctrl-C is heard
UNKNOWN = -1 << 31  # the result of a batch's row that is left to Python
ROUTINES = "bs2vm.native.routines"
STACK_BIAS = 2  # added to each return address, so that none is 0, not even the caller's -1

# Why `traces()` returned. Only after the last two is the machine inside an instruction.
AT_A_FENCE, NOT_COMPILED, FINISHED, GAVE_UP = range(4)

REGISTERS = ("pc", "stack", "cpu.steps", "cpu.step_fence", "clock.now", "cpu.time_fence", "printed")
CELLS = ("cpu.progress", "cpu.pauses", "horizon", "message_start", "port_is_plain", "needs_python")

CONSTANTS = {
    "clock.events": False,
    "polling.active": False,
    "memory": 0,
    "radix": entries.radix,
    "digits": entries.digits,
    "prefix": lambda word: ord(PREFIXES[entries.radix(word)] or "\0"),
    "modulus": lambda word: min(entries.radix(word) ** entries.digits(word), WORD + 1),
    "BYTE_NUMBER": entries.BYTE_NUMBER,
    **{name: number for name, number in vars(instructions).items() if type(number) is int},
    **{name: number for name, number in globals().items() if type(number) is int},
}

# Functions that are looked up, and so need no second definition: their size, and each entry.
_TABLES: dict[str, tuple[int, Callable[[int], int]]] = {
    "sines": (BRADS, HELPERS["sine"]),
    "angles": (WORD + 1, lambda at: HELPERS["angle"](at >> 8, at & 255)),
    "hypotenuses": (WORD + 1, lambda at: HELPERS["hypotenuse"](at >> 8, at & 255)),
    "mirrors": (256, lambda byte: HELPERS["mirror"](byte, 8)),
    "randoms": (WORD + 1, next_random),
}
TABLE_NAMES = frozenset(_TABLES)


@cache
def table(name: str) -> "array[int]":
    size, entry = _TABLES[name]
    return array("H", map(entry, range(size)))


def routine_source(package: str, module: str) -> str:
    return (pkgutil.get_data(package, f"{module}.py") or b"").decode()
