"""What one cell of a table holds: a number, a time, a word, or nothing."""

import re
from decimal import Decimal
from enum import Enum, auto

from bs2.errors import InputError
from bs2.literals import integer

MAX_NUMBER = 100  # characters; a longer cell is not looked into


class CellKind(Enum):
    BLANK = auto()
    VALUE = auto()  # meant as a number, even a bad one, and so never passed over as a word
    TIME = auto()
    WORD = auto()


_VALUE = re.compile(
    r"(?i)[(<>~]?[-+\N{MINUS SIGN}$%]?[.,]?\d([\w.,]|[\s'\u2019]\d{3})*(e[-+]\d+)?[)%-]?"
    r"|\$[0-9a-f]+|#?n/?a|nan|null|none|[-+]?inf(inity)?|#[\w/]+[!?]|=[^=].*"
)
_TIME = re.compile(
    r"(?i)\[?(\d{1,4}([-/.])\d\d?\2\d{1,4}|\d{1,4}:\d\d|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}"
    r"|[a-z]{3,9}\.? \d\d?,? \d{4})[-+\d:.,tz ]*([ap]m|utc|gmt)?\]?|[ap]m"
)
# What instruments write in place of a reading. Some of these could also be a heading.
FAULT = re.compile(
    r"(?i)err(or)?\b.*|err?\d+|fail(ed|ure)?|fault|time ?out|missing|invalid|no data|bad|"
    r"o\.?l\.?|ovf|over(flow|load|range)|offline|nil|n\.?[ad]\.?|-{1,4}|[\u2013\u2014]|[?*#]+"
)
UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|:?-{2,}:?|={3,}|[%°].?|(°|deg ?)[cfk]?|%?rh|units?|counts?|raw|adc|lsb|bits?"
    r"|sec(onds)?|min|h|rpm|pp[mb]|psi|db[am]?|lux|lx|in(ch(es)?)?|ft|[cfk]"
    r"|[nuµμmchk]?(s|m|v|volts?|a|amps?|w|g|l|n|hz|pa|bar|ohms?|ω)(/\w+)?"
)

# A mark before three digits, which sets off thousands in one country and a fraction in the next.
AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}([., ])[0-9]{3}")
_GROUPED = re.compile(
    r"([-+]?[1-9][0-9]{0,2}([.,'\u2019\s])[0-9]{3}(?:\2[0-9]{3})*)(?!\2)([.,][0-9]+)?"
)
# The typographic minus, and the full-width digits and marks of East Asian keyboards.
_AS_ASCII = {0x2212: ord("-")} | {0xFEE0 + ord(each): ord(each) for each in "+,-.0123456789"}
_FRACTION = re.compile(r"[-+]?\d*([.,]?)\d+([eE][-+]?\d{1,3})?")


def kind(cell: str) -> CellKind:
    if not cell:
        return CellKind.BLANK
    if len(cell) > MAX_NUMBER:
        return CellKind.VALUE if cell.isdecimal() else CellKind.WORD
    if _TIME.fullmatch(cell):
        return CellKind.TIME
    return CellKind.VALUE if _VALUE.fullmatch(cell) else CellKind.WORD


def tidy(cell: str) -> str:
    return cell.strip() if cell.isascii() else cell.strip().translate(_AS_ASCII)


def plain_number(text: str) -> Decimal | int:
    """A number with no marks between its thousands. It is exact: 1.15 times 100 is 115."""
    if len(text) > MAX_NUMBER:
        raise InputError(f"{shown(text)} is too long to be a number")
    if _FRACTION.fullmatch(text) and not text.lstrip("+-").isdigit():
        return Decimal(text.replace(",", "."))
    return integer(text)


def ungrouped(text: str) -> str:
    """`1,234.5` as `1234.5`."""
    match = _GROUPED.fullmatch(text)
    return match[1].replace(match[2], "") + (match[3] or "") if match else text


def decimal_mark(cell: str) -> str:
    """The mark that a cell shows beyond doubt to be its decimal one, if any."""
    text = tidy(cell)[:MAX_NUMBER]
    match = None if AMBIGUOUS.fullmatch(text) else _FRACTION.fullmatch(ungrouped(text))
    return match[1] if match else ""


def shown(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")
