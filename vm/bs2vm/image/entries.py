"""The entries of input and output lists, told apart by their control word."""

from typing import NamedTuple

from bs2vm.image.instructions import (
    ENTRY_ENDS_EARLY,
    ENTRY_REPEAT,
    ENTRY_SCRATCHPAD,
    ENTRY_WAIT,
    FORMAT_NUMBER,
    Access,
    Run,
)

BYTE_NUMBER = 0x1F  # of a control word that is no number format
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
    return _kind(
        values, {(0, 2): "string", (ENTRY_ENDS_EARLY, 2): "string", (ENTRY_REPEAT, 3): "repeat"}
    )


def input_kind(values: tuple[Run, ...]) -> str | None:
    kinds = {
        (0, 2): "string",
        (ENTRY_ENDS_EARLY, 3): "string_until",
        (ENTRY_REPEAT, 2): "skip",
        (ENTRY_SCRATCHPAD, 2): "scratchpad",
        (ENTRY_WAIT, 2): "wait_string",
        (ENTRY_WAIT | ENTRY_ENDS_EARLY, 2): "wait_string",
        (ENTRY_WAIT | ENTRY_REPEAT, len(values)): "wait",
    }
    return _kind(values, kinds) if len(values) > 1 else None


def _kind(values: tuple[Run, ...], kinds: dict[tuple[int, int], str]) -> str | None:
    control = constant(values[-2])
    if control is None:
        return None
    if control & FORMAT_NUMBER:
        return "number" if len(values) == 2 and radix(control) in _RADIXES else None
    return kinds.get((control & 0xFF00, len(values)))
