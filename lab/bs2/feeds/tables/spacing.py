"""Puts headings over cells in a table that spaces divide, where spaces also fall inside both."""

import re

from bs2.feeds.tables.cells import UNIT, CellKind, kind
from bs2.feeds.tables.delimited import TableRow

_GAP = re.compile(r"[ \t]{2,}|\t")
_BRACKETED = re.compile(r"[(\[].*[)\]]")
_OF_TIME = re.compile(r"(?i).*(time|date|clock|hour|zeit|heure|hora|am/?pm|when|received)")
_OF_UNITS = re.compile(r"(?i)units?|scale|uom|type|flag|status|state|mode|code|class|grade")


def headings_over(heading: TableRow, row: TableRow, wanted: str | None) -> list[str] | None:
    """A heading for each cell, empty for one that continues a value. None if they do not line up.

    Wide gaps divide the columns, if the two lines have as many of them.
    """
    if '"' in heading.text + row.text:
        return heading.cells if len(heading.cells) == len(row.cells) else None
    titles, values = (_GAP.split(each.text.strip()) for each in (heading, row))
    if len(titles) == len(values) > 1:
        groups = [
            _over(a.split(), b.split(), wanted or "") for a, b in zip(titles, values, strict=True)
        ]
        if None not in groups:
            return [name for group in groups for name in group or ()]
    if names := _over(heading.cells, row.cells, None):
        return names
    # With no unit on either line, a word for each cell can only mean that a time has its own.
    has_unit = any(UNIT.fullmatch(word) for word in (*heading.cells[1:], *row.cells))
    return heading.cells if len(heading.cells) == len(row.cells) and not has_unit else None


def _over(words: list[str], cells: list[str], wanted: str | None) -> list[str] | None:
    """Unless `wanted` is None, several words may head one value, which goes by that word."""
    words = [word for word in words if not _BRACKETED.fullmatch(word)] or words
    names: list[str] = []
    left = words[::-1]
    for before, cell in zip(["", *cells], cells, strict=False):
        following = left[-1] if left else ""
        is_unit = kind(before) is CellKind.VALUE and UNIT.fullmatch(cell)
        is_clock = kind(before) is kind(cell) is CellKind.TIME
        is_own = _OF_UNITS.fullmatch(following) if is_unit else _OF_TIME.match(following)
        if (is_unit or is_clock) and not is_own:
            names.append("")
        elif left:
            names.append(left.pop())
        elif wanted is not None and kind(cell) is CellKind.WORD:
            names.append("")  # a remark of several words
        else:
            return None
    if left and (wanted is None or any(names[1:])):
        return None
    return [wanted, *names[1:]] if wanted and wanted.lower() in map(str.lower, left) else names
