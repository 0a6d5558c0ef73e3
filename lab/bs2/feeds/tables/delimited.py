"""Splits lines into cells, and finds what separates them."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from bs2.feeds.tables.cells import CellKind, kind
from bs2.feeds.tables.selection import Selection
from bs2.feeds.tables.streams import Line

MAX_QUOTED_LINES = 100  # that one row may span
UNDIVIDED = "\n"  # the delimiter of a table whose every line is one cell
_COMMENT = re.compile(r'"?# ')
_DELIMITERS = "\t;|,"  # the comma last: beside another, it is more likely part of a number
_VOTERS, _VOTED_CHARACTERS = 200, 2000
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")
_LONE = re.compile(r"[-\w.]*")
_DATE_OR_CLOCK = re.compile(r"\d+([-/.:])\d+(\1\d+(\.\d+)?)?")
# A line that would be one number, if its comma or its spaces were no delimiters.
ONE_NUMBER = re.compile(r"[-+]?(\d{1,9}|\d{1,3}([ .,]\d{3}){1,3})([.,]\d{1,20})?")


class TableRow(NamedTuple):
    line: int
    cells: list[str]  # none for an empty line, but one for `""`
    text: str

    @property
    def filled(self) -> list[str]:
        """Without the blank cells at the end."""
        end = len(self.cells)
        while end and not self.cells[end - 1]:
            end -= 1
        return self.cells[:end]


def find_delimiter(lines: list[str], selection: Selection) -> str:
    if lines and (declared := re.fullmatch(r"sep=(.)", lines[0].strip('"'))):
        return declared[1]
    # A title may hold any punctuation, so only lines that hold numbers have a say.
    kept = [line[:_VOTED_CHARACTERS].strip(" ") for line in lines if not _COMMENT.match(line)]
    unquoted = [re.sub(r'"[^"]*"', "0", line) for line in kept]
    numeric = [line for line in unquoted if _has_number(line)][-_VOTERS:]
    leading = [line for line in numeric if re.match(r"[-+]?\d", line)]
    if (selection.thousands or selection.decimal) and _is_one_column(unquoted, leading, selection):
        return UNDIVIDED
    found = _commonest(numeric or unquoted) or _commonest(leading)
    if found == "," and numeric and all(map(_is_spaced_numbers, numeric)):
        return " "
    if found and (found != "," or not leading or _commonest(leading)):
        return found
    if len(numeric) == 1 and not leading and selection.column is None:
        return ","  # a title such as "Run 7"
    # The rows are too few to outvote the titles above them.
    voters = leading or numeric[len(numeric) // 2 :]
    spaced = [
        line for line in voters if " " in line and CellKind.VALUE in map(kind, line.split(" "))
    ]
    return _commonest(voters) or (" " if len(spaced) * 2 > len(voters) else found or ",")


def _has_number(line: str) -> bool:
    """The digits of a heading such as `ch1`, or of a date alone, do not count."""
    is_date = kind(line) is CellKind.TIME and not re.search("[ ,]", line)
    return not is_date and bool(re.search(r"\b\d", line))


def _commonest(lines: list[str]) -> str | None:
    for mark in _DELIMITERS:
        if sum(mark in line for line in lines) * 2 > len(lines):
            return mark
    return None


def _is_spaced_numbers(line: str) -> bool:
    """As `10:00 21,5`, where the comma is a decimal one."""
    words = line.split()
    return len(words) > 1 and all(
        _NUMBER.fullmatch(word) or _DATE_OR_CLOCK.fullmatch(word) for word in words
    )


def _is_one_column(lines: list[str], leading: list[str], selection: Selection) -> bool:
    if selection.heading is None and int(selection.column or 1) > 1:
        return False
    if not leading or not all(map(ONE_NUMBER.fullmatch, leading)):
        return False
    above = lines[: lines.index(leading[0])]
    if selection.heading is not None:
        return selection.heading.lower() in map(str.lower, above) or above[-1:] == ["0"]
    return not above or "," not in above[-1]


def split_rows(
    lines: Iterator[Line], delimiter: str | None, selection: Selection
) -> Iterator[TableRow]:
    """Without comments. With no delimiter, each line has its own."""
    for line, text in lines:
        mark = delimiter or ("," if _LONE.fullmatch(text) else find_delimiter([text], selection))
        if not text or text.isspace():
            cells = []
        elif text.startswith("# "):
            continue
        elif '"' in text:
            cells = _quoted_cells(line, text, lines, mark, selection)
        elif mark == " ":
            cells = [cell for cell in text.replace("\t", " ").split(" ") if cell]
        else:
            cells = [cell.strip() for cell in text.split(mark)]
        # A lone # before other cells heads a column of row numbers.
        if "#" not in text or not (cells[0].startswith("# ") or "".join(cells) == "#"):
            yield TableRow(line, cells, text)


class OpenQuote(ValueError):
    """The lines ran out inside quotes. Its argument is the row where they began."""


def _quoted_cells(
    line: int, text: str, rest: Iterator[Line], delimiter: str, selection: Selection
) -> list[str]:
    if delimiter == UNDIVIDED:
        return [text.strip().strip('"').strip()]
    swallowed: list[str] = []

    def lines() -> Iterator[str]:
        yield text.strip(" ") + "\n"
        for _, more in islice(rest, MAX_QUOTED_LINES - 1):
            swallowed.append(more)
            yield more + "\n"
        raise OpenQuote(line)

    try:
        cells = next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        limit = csv.field_size_limit()
        raise selection.error(line, f"a quoted cell of more than {limit:,} characters") from None
    # Two stray quotes, such as ditto marks, would hide the rows between them.
    shape = _shape(text, delimiter) if swallowed else []
    if CellKind.VALUE in shape and any(_shape(more, delimiter) == shape for more in swallowed):
        raise selection.error(line, 'its quote takes in the rows below: write a lone " as """"')
    return [cell.strip() for cell in cells]


def _shape(text: str, delimiter: str) -> list[CellKind]:
    return [kind(cell.strip()) for cell in text.split(delimiter)]
