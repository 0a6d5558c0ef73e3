"""The bytes of an image that are not its code, as DATA."""

import re
from collections.abc import Collection, Iterator

from bs2parser.decompiler.lists import with_strings
from bs2parser.decompiler.statements import wrapped

_LONGEST_GAP = 15  # zeros inside one table
_REPEATS = re.compile(rb"(.)\1{11,}", re.DOTALL)
_ERASED = 0xFF


def data_lines(data: bytes, written: Collection[int]) -> Iterator[str]:
    """A zero counts as unused, unless it lies within a table or is known to be `written`."""
    used = "".join("x" if byte or at in written else "." for at, byte in enumerate(data))
    for table in re.finditer(rf"x(\.{{0,{_LONGEST_GAP}}}x)*", used):
        start, end = table.span()
        for repeat in _REPEATS.finditer(data, start, end):
            yield from _listed(data, start, repeat.start())
            byte, start = repeat[0][0], repeat.end()
            remark = "  ' probably erased" if byte == _ERASED else ""
            yield f"DATA @{repeat.start()}, {byte} ({len(repeat[0])}){remark}"
        yield from _listed(data, start, end)


def _listed(data: bytes, start: int, end: int) -> list[str]:
    return wrapped(f"DATA @{start}, ", with_strings(data[start:end], 4)) if start < end else []
