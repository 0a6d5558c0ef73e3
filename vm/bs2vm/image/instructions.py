"""The instruction set: one table for the encoder, the decoder and the disassembler."""

from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from bs2vm.image.operators import Operator

SLOT_BYTES = 2048
ADDRESS_BITS = 14  # the bit within a byte in 3, then the byte in 11
CODE_BITS = 6  # an item's code, and an opcode
STACK_WORDS = 8
GOSUB_LEVELS = 4  # a fifth call pushes the oldest return address out
MAX_GOSUBS = 255  # a GOSUB's number has 8 bits, and counts from 1
RAM_BITS = 256
IO_BITS = 48  # INS, OUTS and DIRS come before the variables
VARIABLE_BITS = RAM_BITS - IO_BITS
VARIABLE_SIZES = (1, 4, 8, 16)  # in bits, by an item's size field
NUMBER_BITS = {1: 8, 4: 6, 8: 5, 16: 4}  # the width of a variable's number, by its size
# The first item code of each kind. The operators come before them.
CONSTANT_CODE = 32
VARIABLE_CODE = 48

# Flags of a number format, above its radix and digit count.
FORMAT_NUMBER = 0x100
FORMAT_FIXED = 0x200
FORMAT_SIGNED = 0x400
FORMAT_PREFIX = 0x800
FORMAT_ANY_RADIX = 0x1000

# Flags of any other entry of an input or output list, above the number of its byte array.
ENTRY_ENDS_EARLY = 0x200  # STR: at a zero, or at a given byte. WAITSTR: only after its length.
ENTRY_REPEAT = 0x400  # REP, and SKIP
ENTRY_WAIT = 0x800
ENTRY_SCRATCHPAD = 0x1000


class Access(NamedTuple):
    """An item that reads or writes RAM. An indexed one pops its index first."""

    bit: int  # the address of its lowest bit, counted from INS
    size: int  # in bits
    indexed: bool = False
    write: bool = False


Item: TypeAlias = int | Operator | Access  # an int is a constant
Run: TypeAlias = tuple[Item, ...]  # in postfix order


class Field(Enum):
    """What can follow an opcode."""

    RESUME = auto()  # the address just after this field
    ADDRESS = auto()
    ADDRESSES = auto()  # a list of them
    GOSUB_NUMBER = auto()  # 8 bits
    COMPARISON = auto()  # the low 3 bits of its code
    RUN = auto()
    RUNS = auto()  # a list of them
    WRITE = auto()  # a run that ends in a write item
    INPUTS = auto()  # a list of: 0 write, or 1 run, with a write if the run names a number format
    SHIFT_INPUTS = auto()  # a list of: run, write


MODEL_NAMES = ("BS2", "BS2e", "BS2sx", "BS2p", "BS2pe")
_MULTI_SLOT = MODEL_NAMES[1:]
_P_FAMILY = MODEL_NAMES[3:]


class Spec(NamedTuple):
    name: str
    opcodes: dict[str, int]  # by model, for the models that have it
    forms: tuple[tuple[str, ...], ...]  # operand names, first pushed first; told apart by count
    tail: tuple[Field, ...]


def _row(
    name: str,
    opcode: int | dict[str, int],
    forms: str = "",
    *tail: Field,
    models: tuple[str, ...] = MODEL_NAMES,
) -> Spec:
    opcodes = dict.fromkeys(models, opcode) if isinstance(opcode, int) else opcode
    return Spec(name, opcodes, tuple(tuple(form.split()) for form in forms.split("|")), tail)


def _serin_forms(rest: str) -> str:
    # With no timeout the compiler pushes 1, or 0 and 1 after a parity label.
    options = ("untimed", "on_timeout timeout", "on_parity on_timeout timeout")
    return "|".join(f"{option} {rest}" for option in options)


_ROWS = (
    _row("END", 0x00),
    _row("SLEEP", 0x01, "period", Field.RESUME),
    _row("NAP", 0x02, "period", Field.RESUME),
    _row("STOP", 0x03),
    _row("OUTPUT", 0x04, "pin"),
    _row("HIGH", 0x05, "pin"),
    _row("TOGGLE", 0x06, "pin"),
    _row("LOW", 0x07, "pin"),
    _row("REVERSE", 0x08, "pin"),
    _row("GOTO", 0x09, "", Field.ADDRESS),
    _row("GOSUB", 0x0A, "", Field.GOSUB_NUMBER, Field.ADDRESS),
    _row("RETURN", 0x0B),
    _row("INPUT", 0x0C, "pin"),
    _row("IF", 0x0D, "condition", Field.ADDRESS),
    _row("NEXT", 0x0E, "end start", Field.RUN, Field.WRITE, Field.ADDRESS),
    _row("BRANCH", 0x0F, "index", Field.ADDRESSES),
    _row("LOOKUP", 0x10, "index", Field.RUNS, Field.WRITE),
    _row("LOOKDOWN", 0x11, "target", Field.COMPARISON, Field.RUNS, Field.WRITE),
    _row("RANDOM", 0x12, "seed", Field.WRITE),
    _row("READ", 0x13, "location", Field.RESUME, Field.WRITE),
    _row("WRITE", 0x14, "value location", Field.RESUME),
    _row("PAUSE", 0x15, "duration"),
    _row("FREQOUT", 0x16, "pin duration first"),
    _row("FREQOUT2", 0x17, "pin duration first second"),
    _row("DTMFOUT", 0x18, "pin off on", Field.RUNS),
    _row("XOUT", 0x19, "pin zero_pin", Field.RUNS),
    # LET's items go on past its value, to a write item.
    _row("LET", {"BS2": 0x1A, "BS2e": 0x1D, "BS2sx": 0x1D, "BS2p": 0x1F, "BS2pe": 0x1F}, "value"),
    _row("GET", 0x1A, "location", Field.WRITE, models=_MULTI_SLOT),
    _row("PUT", 0x1B, "location value", models=_MULTI_SLOT),
    _row("RUN", 0x1C, "slot", models=_MULTI_SLOT),
    _row("MAINIO", 0x1D, models=_P_FAMILY),
    _row("AUXIO", 0x1E, models=_P_FAMILY),
    _row("SEROUT", 0x20, "baud pin | pace baud pin", Field.RUNS),
    _row(
        "SEROUT_FLOW", 0x21, "baud pin flow_pin | on_timeout timeout baud pin flow_pin", Field.RUNS
    ),
    _row("SERIN", 0x22, _serin_forms("baud pin"), Field.INPUTS),
    _row("SERIN_FLOW", 0x23, _serin_forms("baud pin flow_pin"), Field.INPUTS),
    _row("PULSOUT", 0x24, "duration pin"),
    _row("PULSIN", 0x25, "state pin", Field.WRITE),
    _row("COUNT", 0x26, "duration pin", Field.WRITE),
    _row("SHIFTIN", 0x27, "mode pin clock_pin", Field.SHIFT_INPUTS),
    _row("SHIFTOUT", 0x28, "mode pin clock_pin", Field.RUNS),
    _row("RCTIME", 0x29, "state pin", Field.WRITE),
    _row("BUTTON", 0x2A, "state delay rate target workspace pin", Field.WRITE, Field.ADDRESS),
    _row("PWM", 0x2B, "duty cycles pin"),
    _row("LCDIN", 0x2C, "command pin", Field.INPUTS, models=_P_FAMILY),
    _row("LCDOUT", 0x2D, "command pin", Field.RUNS, models=_P_FAMILY),
    _row("LCDCMD", 0x2E, "command pin", models=_P_FAMILY),
    # With no address, the 3-operand forms push the slave, then 0.
    _row("I2CIN_LOW", 0x2F, "low address slave pin", Field.INPUTS, models=_P_FAMILY),
    _row("I2CIN", 0x30, "address slave pin", Field.INPUTS, models=_P_FAMILY),
    _row("I2COUT_LOW", 0x31, "low address slave pin", Field.RUNS, models=_P_FAMILY),
    _row("I2COUT", 0x32, "address slave pin", Field.RUNS, models=_P_FAMILY),
    _row("POLLRUN", 0x33, "slot", models=_P_FAMILY),
    _row("POLLMODE", 0x34, "mode", models=_P_FAMILY),
    _row("POLLIN", 0x35, "state pin", models=_P_FAMILY),
    _row("POLLOUT", 0x36, "state pin", models=_P_FAMILY),
    _row("POLLWAIT", 0x37, "period", Field.RESUME, models=_P_FAMILY),
    _row("OWOUT", 0x38, "mode pin", Field.RUNS, models=_P_FAMILY),
    _row("OWIN", 0x39, "mode pin", Field.INPUTS, models=_P_FAMILY),
    _row("IOTERM", 0x3A, "group", models=_P_FAMILY),
    _row("STORE", 0x3B, "slot", models=_P_FAMILY),
)

INSTRUCTIONS = {spec.name: spec for spec in _ROWS}
