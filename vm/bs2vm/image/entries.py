"""The entries of input and output lists, told apart by their control word."""

from typing import NamedTuple

from bs2vm.image.instructions import FORMAT_NUMBER, Access, Run

# A control word that is no number format holds a byte's number and these flags.
BYTE_NUMBER = 0x1F
ENDS_EARLY = 0x200  # STR: at a zero, or at a given byte. WAITSTR: only after its length.
_REPEAT = 0x400
_WAIT = 0x800
_SCRATCHPAD = 0x1000
_RADIXES = (2, 10, 16)


class Store(NamedTuple):
    access: Access
    index_run: Run  # empty unless the access is indexed


class Entry(NamedTuple):
    kind: str
    values: tuple[Run, ...]
    store: Store | None = None


def constant(run: Run) -> int | None:
    return run[0] if len(run) == 1 and isinstance(run[0], int) else None


def radix(format_word: int) -> int:
    return 16 - (format_word & 15)


def digits(format_word: int) -> int:
    return 16 - (format_word >> 4 & 15)


def output_kind(values: tuple[Run, ...]) -> str | None:
    if len(values) == 1:
        return "byte"
    return _kind(values, {(0, 2): "string", (ENDS_EARLY, 2): "string", (_REPEAT, 3): "repeat"})


def input_kind(values: tuple[Run, ...]) -> str | None:
    kinds = {
        (0, 2): "string",
        (ENDS_EARLY, 3): "string_until",
        (_REPEAT, 2): "skip",
        (_SCRATCHPAD, 2): "scratchpad",
        (_WAIT, 2): "wait_string",
        (_WAIT | ENDS_EARLY, 2): "wait_string",
        (_WAIT | _REPEAT, len(values)): "wait",
    }
    return _kind(values, kinds) if len(values) > 1 else None


def _kind(values: tuple[Run, ...], kinds: dict[tuple[int, int], str]) -> str | None:
    control = constant(values[-2])
    if control is None:
        return None
    if control & FORMAT_NUMBER:
        return "number" if len(values) == 2 and radix(control) in _RADIXES else None
    return kinds.get((control & 0xFF00, len(values)))
