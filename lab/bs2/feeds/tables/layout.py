"""Finds, from the top of a table, its headings, its first sample and the column that is meant."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from bs2.errors import ColumnNeeded, InputError, suggestion
from bs2.feeds.tables.cells import FAULT, UNIT, CellKind, decimal_mark, kind, shown
from bs2.feeds.tables.delimited import ONE_NUMBER, TableRow
from bs2.feeds.tables.selection import OPTION_NAMES, Selection
from bs2.feeds.tables.spacing import headings_over
from bs2.feeds.tables.summaries import FOOTER, STATISTIC, TOTAL

Shape = tuple[CellKind, ...]
_DATA = {CellKind.VALUE, CellKind.TIME}
_UNITS_ROWS = 3  # some loggers write a unit, a method and a rule
_SETTING = (CellKind.WORD, CellKind.VALUE)


@dataclass(frozen=True)
class TableLayout:
    selection: Selection  # naming the column that was taken
    delimiter: str
    heading: TableRow | None
    rows: list[TableRow]  # the first few below the headings, without blank ones
    place: int | None  # the column's index; None for a list, whose every cell is a sample
    width: int | None  # the cells in a row, where one more or less could shift the column
    usual: Shape
    only_column: bool
    gap: int | None  # the first blank row between the headings and the samples

    @property
    def decimal_marks(self) -> set[str]:
        span = slice(None) if self.place is None else slice(self.place, self.place + 1)
        return {decimal_mark(cell) for row in self.rows for cell in row.cells[span]} - {""}


class Head:
    """The top of a table, or as much of it as has arrived."""

    def __init__(self, rows: list[TableRow], delimiter: str, selection: Selection) -> None:
        self._rows = [row for row in rows if any(row.cells) or row.cells == [""]]
        self._shapes = [tuple(map(kind, row.filled)) for row in self._rows]
        self._delimiter, self._selection = delimiter, selection
        self._usual = self._usual_shape()
        self._notices: list[str] = []
        other = selection.as_column()
        if other and other.column and self._named_row(other.column) is not None:
            self._selection = other

    def layout(
        self, hint: str, lists: bool, ended: bool, warn: Callable[[str], None]
    ) -> TableLayout | None:
        """None until enough is seen. With `lists`, rows that have no headings are one list."""
        if not self._usual or (found := self._heading_and_start(hint, ended)) is None:
            return None
        top, start = found
        heading = None if top is None else self._rows[top]
        if not (rows := self._rows[start:]) or all(
            CellKind.VALUE not in s for s in self._shapes[start:]
        ):
            return None
        names = self._names(heading, rows[self._first_usual(rows)])
        used = {at for row in rows for at, cell in enumerate(row.cells) if cell}
        used |= {at for at, name in enumerate(names) if name and self._delimiter != " "}
        place = self._place(names, rows, used, lists)
        guessed = heading is not None and self._selection.heading is None
        if guessed and place is not None and not self._notices:
            self._point_out_doubtful_heading(top or 0, place)
        if self._selection.heading is None and self._selection.first_row is None:
            self._point_out_settings(start)
        for notice in self._notices:
            warn(notice)
        only = len(used) == 1 or (len(self._usual) == len(rows[0].cells) == 1 and len(names) < 2)
        width = self._width(names, heading, rows, place, only)
        below = self._rows[start - 1].line + 1 if heading else rows[0].line
        gap = below if below < rows[0].line and not self._selection.first_row else None
        return TableLayout(
            self._selection, self._delimiter, heading, rows, place, width, self._usual, only, gap
        )

    def failure(self) -> InputError:
        """Why there is no layout, when no more rows are to be looked at."""
        name, column = self._selection.name, self._selection.heading
        if not self._usual or column is None or self._named_row(column) is not None:
            return InputError(f"{name} holds no numbers")
        top, start = self._guess()
        above = [] if top is None else self._rows[max(0, top - 1) : start]
        names = [cell for row in above if len(row.cells) >= len(self._usual) for cell in row.cells]
        advice = suggestion(column, filter(None, names)) or "; give its number"
        if re.search("[:=]", column):
            advice += f" (the options, which go last, are {OPTION_NAMES})"
        return InputError(f"{name} has no column {column} of numbers{advice}")

    def _usual_shape(self) -> Shape:
        """Of the later rows, since the earlier ones may be settings such as `Interval,10`."""
        first_row = self._selection.first_row or 1
        pairs = zip(self._rows, self._shapes, strict=True)
        numeric = [(row, s) for row, s in pairs if CellKind.VALUE in s and row.line >= first_row]
        shapes = [s for row, s in numeric if not _is_summary(row)] or [s for _, s in numeric]
        counts = Counter(reversed(shapes[len(shapes) // 2 :]))
        leading = [shape for shape in shapes if shape[0] in _DATA]
        if len(leading) * 2 >= len(shapes):
            counts = Counter(leading)
        return counts.most_common(1)[0][0] if counts else ()

    def _heading_and_start(self, hint: str, ended: bool) -> tuple[int | None, int] | None:
        selection = self._selection
        top, start = self._guess()
        if selection.column is None and hint and top is not None:
            near = self._rows[max(0, top - 1) : start]
            wide = [row for row in near if len(row.filled) > 1]
            if len(self._usual) > 1 and any(_places(row.cells, hint) for row in wide):
                selection = self._selection = selection.with_column(hint)
        if selection.heading is not None:
            if (top := self._named_row(selection.heading)) is None:
                return None
            start = start if selection.first_row else top + 1
        elif top is None and selection.first_row is None and not self._rows[start].cells[0]:
            if len(self._rows) == start + 1 and not ended:
                return None
            if self._has_blank_corner(start):
                self._notice(start, "is taken as headings, which number the columns")
                return start, start + 1
        while selection.first_row is None and top is not None and self._is_units(start, top):
            self._notice(start, "is left out, as a row of units")
            start += 1
        return top, start

    def _named_row(self, name: str) -> int | None:
        """The last row to have the name before numbers come under it."""
        found, places = None, list[int]()
        for index, row in enumerate(self._rows):
            if row.line >= (self._selection.first_row or row.line + 1):
                break
            if here := _places(row.cells, name):
                found, places = index, here
            elif found is not None and CellKind.VALUE in self._shapes[index][places[0] :]:
                shape = self._shapes[index]
                if shape == self._usual or shape[0] is not CellKind.WORD:
                    break
        return found

    def _guess(self) -> tuple[int | None, int]:
        """The indexes of the headings, if there are any, and of the row after them."""
        shapes, first_row = self._shapes, self._selection.first_row
        if first_row is not None:
            start = next(at for at, row in enumerate(self._rows) if row.line >= first_row)
            return next(filter(self._is_full_heading, reversed(range(start))), None), start
        start = next(
            at
            for at, shape in enumerate(shapes)
            if shape == self._usual or (CellKind.VALUE in shape and shape[0] in _DATA)
        )
        if self._follows_settings(start):
            return None, start
        for top in reversed(range(start)):
            if self._is_full_heading(top):
                while self._is_under_heading(top) and self._is_fault_or_units(top):
                    top -= 1
                return top, top + 1
        while start and self._is_damaged_sample(start - 1):
            start -= 1
        return (start - 1 if start else None), start

    def _follows_settings(self, index: int) -> bool:
        """Whether rows such as `Interval,10`, and then a blank row, come before this one."""
        if index == 0 or self._rows[index - 1].line + 1 == self._rows[index].line:
            return False
        above = self._shapes[index - 1]
        return above == _SETTING and not FAULT.fullmatch(self._rows[index - 1].cells[0])

    def _point_out_settings(self, start: int) -> None:
        """Without headings, nothing tells them for certain from labelled samples."""
        if self._follows_settings(start):
            self._notice(start - 1, "is left out, with any rows above it, as a setting")
            return
        end = start
        while end < len(self._rows) and self._shapes[end] == _SETTING:
            end += 1
            if end < len(self._rows) and self._follows_settings(end):
                fix = self._selection.rewritten(f"from={self._rows[end].line}")
                self._notice(end - 1, f"is taken as a sample; if it is a setting, use {fix}")
                return

    def _is_full_heading(self, index: int) -> bool:
        shape = self._shapes[index]
        if len(self._usual) == 1:
            return bool(shape) and shape != (CellKind.VALUE,) and CellKind.BLANK not in shape[:1]
        return _DATA.isdisjoint(shape) and len(shape) >= len(self._usual)

    def _is_under_heading(self, index: int) -> bool:
        if index == 0 or self._rows[index - 1].line + 1 != self._rows[index].line:
            return False
        same_width = len(self._shapes[index - 1]) == len(self._shapes[index])
        return same_width and self._is_full_heading(index - 1)

    def _is_fault_or_units(self, index: int) -> bool:
        pairs = zip(self._rows[index].cells, self._usual, strict=False)
        cells = [cell for cell, usual in pairs if cell and usual in _DATA]
        return bool(cells) and all(FAULT.fullmatch(c) or UNIT.fullmatch(c) for c in cells)

    def _is_damaged_sample(self, index: int) -> bool:
        """Of a row above the first good one, where no row is plainly the headings."""
        row, shape = self._rows[index], self._shapes[index]
        if len(row.cells) < len(self._usual):
            return False
        if not shape or shape[0] is CellKind.TIME:
            return True
        return not _DATA.isdisjoint(shape) and not self._words_over_numbers(index)

    def _words_over_numbers(self, index: int) -> list[int]:
        columns = enumerate(zip(self._rows[index].cells, self._usual, strict=False))
        return [
            at
            for at, (cell, usual) in columns
            if usual in _DATA and kind(cell) is CellKind.WORD and not FAULT.fullmatch(cell)
        ]

    def _has_blank_corner(self, index: int) -> bool:
        """Whether a row such as `,0,1` numbers the columns, beside a column of row labels."""
        cells, below = self._rows[index].filled[1:], self._rows[index + 1 :]
        if not cells or not below or not all(row.cells[0] for row in below):
            return False
        numbers = [int(cell) for cell in cells if re.fullmatch("[0-9]{1,4}", cell)] or [-1]
        counted = numbers == list(range(numbers[0], numbers[0] + len(cells)))
        if counted and (numbers[0] in (0, 1) or len(numbers) > 1):
            return True
        fix = self._selection.rewritten(f"from={self._rows[index].line + 1}")
        self._notice(index, f"is taken as a sample; if it holds headings, use {fix}")
        return False

    def _is_units(self, index: int, top: int) -> bool:
        if index >= len(self._rows) or not _DATA.isdisjoint(self._shapes[index]):
            return False
        pairs = zip(self._rows[index].cells, self._usual, strict=False)
        cells = [cell for cell, usual in pairs if cell and usual in _DATA]
        if len(cells) == 1 and FAULT.fullmatch(cells[0]):
            return False
        named = any(map(UNIT.fullmatch, cells)) or len(self._words_over_numbers(index)) > 1
        dashes = len(cells) > 1 and cells[0] == "-" and self._usual[0] is CellKind.TIME
        return (named or dashes) and index <= top + _UNITS_ROWS

    def _names(self, heading: TableRow | None, first: TableRow) -> list[str]:
        """The headings, one to a cell, although spaces also fall inside `time (s)` and dates."""
        if heading is None or self._delimiter != " ":
            return heading.cells if heading else []
        wanted = self._selection.heading
        if names := headings_over(heading, first, wanted):
            return names
        if wanted and (place := _places(heading.cells, wanted)[0]):
            counts = f"{len(heading.cells)} words of headings over {len(first.cells)} cells"
            if len(heading.cells) >= len(first.cells):
                number = min(place + 1, len(first.cells))
                raise self._by_number(f"has {counts}, which do not line up", number)
        return heading.cells

    def _place(
        self, names: list[str], rows: list[TableRow], used: set[int], lists: bool
    ) -> int | None:
        selection = self._selection
        if selection.heading is not None:
            return self._named_place(names, selection.heading)
        if selection.column is not None:
            place = int(selection.column) - 1
            if not 0 <= place <= max(used) or self._usual[place : place + 1] == (CellKind.TIME,):
                raise InputError(f"{selection.name} has no column {selection.column} of numbers")
            return place
        width, titles = len(self._usual), len([name for name in names if name])
        headed = titles > 1 and (self._delimiter != " " or len(names) == width)
        if not headed and (lists or (len(rows) == 1 and len(used) > 1)):
            return None
        if len(used) == 1 and not (headed and len(names) == width):
            return min(used)
        if width == 1 and (not headed or len(rows[0].cells) == 1):
            return 0
        if titles == 1 and self._could_be_one_column(rows):
            return 0  # to be refused at the row whose number is split
        raise self._many_columns(names if headed else [], rows, max(width, len(names) * headed))

    def _named_place(self, names: list[str], name: str) -> int:
        places = _places(names, name) or [len(names)]
        if len(places) > 1:
            raise self._by_number(f"has {len(places)} columns named {name}", places[0] + 1)
        return places[0]

    def _by_number(self, problem: str, number: int) -> InputError:
        fix = self._selection.with_column(str(number)).rewritten()
        return InputError(f"{self._selection.name} {problem}: choose by number, as in {fix}")

    def _many_columns(self, names: list[str], rows: list[TableRow], width: int) -> InputError:
        selection = self._selection
        numeric = [at for at, each in enumerate(self._usual) if each is CellKind.VALUE]
        plain = {at: it for at, it in enumerate(names) if re.fullmatch(r"[^\W\d][\w ]{0,39}", it)}
        columns = [plain.get(at, str(at + 1)) for at in numeric]
        fix = selection.with_column(columns[-1]).rewritten()
        choices = ", ".join(filter(None, names[:width]))[:200] or f"1 to {width}"
        message = f"{selection.name} has {width} columns ({choices}): add :COLUMN, as in {fix}"
        if not names and self._could_be_one_column(rows):
            text = max((row.text.strip() for row in rows), key=len)
            option = "thousands" if re.search(r"[ ,]\d{3}\b", text) else "decimal"
            message += f"; if {shown(text)} is one number, use {selection.rewritten(option)}"
        return ColumnNeeded(message, columns)

    def _could_be_one_column(self, rows: list[TableRow]) -> bool:
        return all(ONE_NUMBER.fullmatch(row.text.strip()) for row in rows if not _is_summary(row))

    def _width(
        self,
        names: list[str],
        heading: TableRow | None,
        rows: list[TableRow],
        place: int | None,
        only: bool,
    ) -> int | None:
        if place is None:
            return None
        if self._selection.heading is not None:
            return len(names)
        if self._selection.column is None:
            return place + 1
        if self._delimiter not in ", ":
            return None
        if only and not place:
            return 1
        # By number, the row above may be a mere title, unless it accounts for a split number.
        adjacent = heading is not None and heading.line + 1 == rows[0].line
        if len(names) == len(self._usual) and len(names) > place:
            return len(names)
        if place < len(names) and self._selection.first_row is None:
            after = [row.cells[at] for row in rows for at in range(1, len(row.cells))]
            split = self._delimiter == "," or (
                len(names) < len(self._usual) and any(re.fullmatch(r"\d{3}", c) for c in after)
            )
            if split and adjacent and (len(names) > 1 or self._could_be_one_column(rows)):
                return len(names)
        thousands = any(re.fullmatch(r"[1-9]\d? 0\d\d", row.text.strip()) for row in rows)
        unsure = thousands and self._selection.first_row is None
        if not place and unsure and self._could_be_one_column(rows):
            return 1
        return len(rows[self._first_usual(rows)].cells)

    def _first_usual(self, rows: list[TableRow]) -> int:
        return next((at for at, row in enumerate(rows) if len(row.filled) == len(self._usual)), 0)

    def _point_out_doubtful_heading(self, top: int, place: int) -> None:
        """A row that was guessed to be the headings may be a sample, or lie below some."""
        if self._selection.first_row is not None:
            return
        row = self._rows[top]
        cell = "".join(row.cells[place : place + 1])
        if kind(cell) is CellKind.VALUE:
            fix = self._selection.rewritten(f"from={row.line}")
            self._notice(top, f"is taken as headings; if it is a sample, use {fix}")
        elif (self._is_under_heading(top) and len(self._words_over_numbers(top)) < 2) or (
            len(self._usual) == 1 and (FAULT.fullmatch(cell) or re.search(r"\b\d", cell))
        ):
            self._notice(top, "is taken as a heading, not as a value")
        elif any(CellKind.VALUE in shape for shape in self._shapes[:top]):
            self._notice(top, "is taken as headings, and the numbers above it are left out")

    def _notice(self, index: int, what: str) -> None:
        row = self._rows[index]
        self._notices.append(f"{self._selection.name}, row {row.line}: {shown(row.text)} {what}")


def _places(cells: list[str], name: str) -> list[int]:
    """A heading in the very same letters goes before one in another case."""
    exact = [at for at, cell in enumerate(cells) if cell == name]
    return exact or [at for at, cell in enumerate(cells) if cell.lower() == name.lower()]


def _is_summary(row: TableRow) -> bool:
    first = next(filter(None, row.cells), "")
    return bool(TOTAL.fullmatch(first) or STATISTIC.fullmatch(first) or FOOTER.match(row.text))
