"""The reserved words of each model and version, and what each one is."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from bs2vm.image.instructions import (
    FORMAT_ANY_RADIX,
    FORMAT_FIXED,
    FORMAT_NUMBER,
    FORMAT_PREFIX,
    FORMAT_SIGNED,
    INSTRUCTIONS,
    IO_BITS,
    MODEL_NAMES,
    RAM_BITS,
    Access,
)

VERSIONS = ("2.0", "2.5")
PINS = 16
SIZES = {"BIT": 1, "NIB": 4, "BYTE": 8, "WORD": 16}
MODEL_NUMBERS = {name: number for number, name in enumerate(MODEL_NAMES, start=2)}


class Modifier(NamedTuple):
    size: int  # in bits
    position: int  # counted in that size; -1 is the highest


Value: TypeAlias = int | Access | Modifier


class Word(NamedTuple):
    kind: str  # a terminal of the grammar
    value: Value = 0


# Words that the grammar treats alike share a terminal.
_SHARED_KINDS = {
    "NO_OPERAND": "END STOP RETURN MAINIO AUXIO",
    "ONE_OPERAND": "SLEEP NAP OUTPUT HIGH TOGGLE LOW REVERSE INPUT PAUSE RUN POLLRUN POLLMODE "
    "POLLWAIT IOTERM STORE",
    "TWO_OPERANDS": "PULSOUT LCDCMD POLLIN POLLOUT WRITE PUT",
    "MEASURE": "PULSIN RCTIME COUNT",
    "FETCH": "READ GET",
    "BUS_IN": "LCDIN OWIN",
    "BUS_OUT": "LCDOUT OWOUT",
    "UNARY": "SQR ABS DCD NCD COS SIN",
    "BINARY": "HYP ATN MIN MAX DIG REV",
    "LOGIC": "AND OR XOR",
    "SIZE": "BIT NIB BYTE",
    "SKIP": "SKIP SPSTR",
}
_SHARED_KINDS_25 = {"FETCH_MANY": "READ GET", "STORE_MANY": "WRITE PUT", "WHILE": "WHILE UNTIL"}
_OWN_KINDS = (
    "GOTO GOSUB IF THEN FOR TO STEP NEXT BRANCH LOOKUP LOOKDOWN RANDOM FREQOUT DTMFOUT XOUT SEROUT "
    "SERIN DEBUG SHIFTIN SHIFTOUT BUTTON PWM I2CIN I2COUT CON VAR DATA WORD NOT ASC STR REP WAIT "
    "WAITSTR"
)
_OWN_KINDS_25 = (
    "DO LOOP EXIT ELSE ELSEIF ENDIF SELECT CASE ENDSELECT ON PIN DEBUGIN "
    "#DEFINE #IF #THEN #ELSE #ENDIF #SELECT #CASE #ENDSELECT #ERROR"
)

_CONSTANTS = {
    "CLS": 0,
    "HOME": 1,
    "BELL": 7,
    "BKSP": 8,
    "TAB": 9,
    "CR": 13,
    "UNITON": 18,
    "UNITOFF": 26,
    "UNITSOFF": 28,
    "LIGHTSON": 20,
    "DIM": 30,
    "BRIGHT": 22,
    "LSBFIRST": 0,
    "MSBFIRST": 1,
    "MSBPRE": 0,
    "LSBPRE": 1,
    "MSBPOST": 2,
    "LSBPOST": 3,
}
_CONSTANTS_25 = {
    "CRSRXY": 2,
    "CRSRLF": 3,
    "CRSRRT": 4,
    "CRSRUP": 5,
    "CRSRDN": 6,
    "LF": 10,
    "CLREOL": 11,
    "CLRDN": 12,
    "CRSRX": 14,
    "CRSRY": 15,
}


def reserved_words(model: str = "BS2", version: str = "2.5") -> frozenset[str]:
    """The names, in upper case, that a program for this model and version cannot declare."""
    return frozenset(vocabulary(model, version))


@cache
def vocabulary(model: str, version: str) -> dict[str, Word]:
    """The reserved words, each with its terminal of the grammar and its value."""
    words = dict(_keywords(_SHARED_KINDS, _OWN_KINDS, _CONSTANTS))
    if version == "2.5":
        words.update(_keywords(_SHARED_KINDS_25, _OWN_KINDS_25, _CONSTANTS_25))
    for group in (_variables(), _modifiers(), _formats()):
        words.update(group)
    words.update({name.upper(): Word("SETTING", n) for name, n in MODEL_NUMBERS.items()})
    return {name: word for name, word in words.items() if _model_has(model, name)}


def _model_has(model: str, name: str) -> bool:
    # SPSTR fills the scratchpad, on the models that have STORE.
    spec = INSTRUCTIONS.get("STORE" if name == "SPSTR" else name)
    return spec is None or model in spec.opcodes


def _keywords(
    shared: dict[str, str], own: str, constants: dict[str, int]
) -> Iterator[tuple[str, Word]]:
    for kind, names in shared.items():
        yield from ((name, Word(kind)) for name in names.split())
    yield from ((name, Word(name)) for name in own.split())
    yield from ((name, Word("NUMBER", value)) for name, value in constants.items())


def _variables() -> Iterator[tuple[str, Word]]:
    parts = {16: "S", 8: "LH", 4: "ABCD", 1: range(PINS)}
    for register, prefix in enumerate(("IN", "OUT", "DIR")):
        for size, suffixes in parts.items():
            for place, suffix in enumerate(suffixes):
                bit = register * PINS + place * size
                yield f"{prefix}{suffix}", Word("VARIABLE", Access(bit, size))
    for prefix, size in (("W", 16), ("B", 8)):
        for place, bit in enumerate(range(IO_BITS, RAM_BITS, size)):
            yield f"{prefix}{place}", Word("VARIABLE", Access(bit, size))


def _modifiers() -> Iterator[tuple[str, Word]]:
    for name in ("BIT", "NIB", "BYTE"):
        size = SIZES[name]
        places = {f"{name}{place}": place for place in range(16 // size)}
        for spelling, place in {**places, f"LOW{name}": 0, f"HIGH{name}": -1}.items():
            yield spelling, Word("MODIFIER", Modifier(size, place))


def _formats() -> Iterator[tuple[str, Word]]:
    prefixes = {"": 0, "S": FORMAT_SIGNED, "I": FORMAT_PREFIX, "IS": FORMAT_SIGNED | FORMAT_PREFIX}
    for name, radix, widest in (("DEC", 10, 5), ("HEX", 16, 4), ("BIN", 2, 16)):
        for prefix, flags in prefixes.items():
            if radix == 10 and flags & FORMAT_PREFIX:
                continue
            yield prefix + name, Word("FORMAT", flags | number_format(radix, widest))
            for digits in range(1, widest + 1):
                fixed = flags | FORMAT_FIXED | number_format(radix, digits)
                yield f"{prefix}{name}{digits}", Word("FORMAT", fixed)
    any_radix = FORMAT_ANY_RADIX | number_format(10, 16)
    yield "NUM", Word("INPUT_FORMAT", any_radix)
    yield "SNUM", Word("INPUT_FORMAT", any_radix | FORMAT_SIGNED)


def number_format(radix: int, digits: int) -> int:
    return FORMAT_NUMBER | (16 - digits) << 4 | 16 - radix
