"""Samples from CSV and plain lists of numbers, as spreadsheets and people save them."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain, dropwhile, pairwise

from bs2.board.variables import sixteen_bits
from bs2.errors import InputError
from bs2.feeds.tables.cells import AMBIGUOUS, FAULT, CellKind, kind, plain_number, shown, tidy
from bs2.feeds.tables.conversion import Converter, NoNumber
from bs2.feeds.tables.delimited import ONE_NUMBER, OpenQuote, TableRow, find_delimiter, split_rows
from bs2.feeds.tables.layout import Head, TableLayout
from bs2.feeds.tables.logs import without_additions
from bs2.feeds.tables.named_values import choose_name, named_samples, names_in
from bs2.feeds.tables.selection import Selection
from bs2.feeds.tables.streams import BATCH_LINES, MAX_LINE, Interrupted, Line
from bs2.feeds.tables.summaries import Roles, RowRole

MAX_HEAD_ROWS = 5000  # in which the headings and the first number must come
MAX_FOOTER_ROWS = 100
_NOTICES_OF_A_KIND = 5
# In a list, `1 000` is surely no pair of samples. Under a heading, nor are `1 234` and `21,5`.
_SPLIT_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[ ,]0\d\d")
_SPLIT_NUMBER = re.compile(r"-?(\d{1,9},\d{1,9}|[1-9]\d? \d{3}([.,]\d+)?)")


def number(text: str, whole: bool) -> float:
    """A number that stands alone, in a list or a setting."""
    text = tidy(text)
    if (doubt := AMBIGUOUS.fullmatch(text)) and doubt[1] in (".," if whole else ","):
        raise InputError(f"{text!r} could be thousands or a fraction: write it in plain digits")
    exact = plain_number(text)
    value = float(exact) if isinstance(exact, Decimal) else exact
    return sixteen_bits(value) if whole else value


def read_table(
    batches: Iterator[list[Line]],
    selection: Selection,
    hint: str,
    whole: bool,
    warn: Callable[[str], None],
    from_workbook: bool = False,
) -> Iterator[float]:
    """One column's samples. With several and none asked for, `hint` may name one."""
    batches = _chosen_rows(batches, selection)
    if not from_workbook:
        batches = without_additions(batches, selection.name, warn)
    is_stdin = selection.file == "-"
    top: list[Line] = []
    try:
        for batch in chain(batches, [None]):
            top += batch or []
            names = [] if from_workbook or selection.column != selection.heading else names_in(top)
            if names:
                # The first lines of a pipe may only be settings, or lack the name that is wanted.
                is_settled = batch is None or len(names) > 2 * len({*names})
                if not (is_settled or (selection.heading or hint) in names):
                    continue
                name, rest = choose_name(names, selection, hint), chain.from_iterable(batches)
                yield from named_samples(top, rest, name, selection, whole, warn)
                return
            delimiter = "\t" if from_workbook else find_delimiter([t for _, t in top], selection)
            rows: list[TableRow] = []
            with suppress(OpenQuote):  # the rest of the cell may be yet to come
                rows.extend(split_rows(iter(top), delimiter, selection))
            head = Head(rows, delimiter, selection)
            if layout := head.layout(hint, is_stdin, batch is None, warn):
                break
            if len(top) >= MAX_HEAD_ROWS or sum(len(text) for _, text in top) > MAX_LINE:
                raise InputError(f"{head.failure()} (its first {len(top):,} rows were searched)")
        else:
            list(split_rows(iter(top), delimiter, selection))  # an open quote is the better reason
            if is_stdin and selection.column is None:
                if any(row.cells for row in rows):
                    warn(str(head.failure()))
                return
            raise head.failure()
        first = layout.rows[0].line
        lines = dropwhile(lambda line: line[0] < first, chain(top, chain.from_iterable(batches)))
        # A list on standard input may be typed, with a new delimiter on each line.
        typed = is_stdin and layout.place is None
        body = split_rows(lines, None if typed else delimiter, layout.selection)
        yield from _Body(layout, whole, warn, from_workbook).samples(body)
    except OpenQuote as error:
        raise selection.error(error.args[0], 'a quote is never closed: add the other "') from None
    except Interrupted:
        return


def _chosen_rows(batches: Iterator[list[Line]], selection: Selection) -> Iterator[list[Line]]:
    """Those of `from=` and `to=`, and the top ones, which hold the headings."""
    first, last = selection.first_row or 1, selection.last_row or math.inf
    for batch in batches:
        end = batch[-1][0]
        if batch[0][0] < first or end > last:
            batch = [
                (n, text) for n, text in batch if n <= last and not BATCH_LINES < n < first - 1
            ]
        if batch:
            yield batch
        if end >= last:
            return


class _Body:
    """The rows below the headings. Each gives a sample, a notice or an error."""

    def __init__(
        self, layout: TableLayout, whole: bool, warn: Callable[[str], None], from_workbook: bool
    ) -> None:
        self._layout, self._selection, self._warn = layout, layout.selection, warn
        self._from_workbook = from_workbook
        self._width = None if from_workbook else layout.width  # a workbook's cells never shift
        self._converter = Converter(layout.selection, whole, layout.decimal_marks, layout.delimiter)
        usual = (CellKind.VALUE,) if layout.place is None else layout.usual
        self._roles = Roles(layout.place or 0, usual, layout.rows)
        self._notices: Counter[str] = Counter()
        self._count = 0
        self._sum: Decimal | int = 0
        self._listed_rows = 0
        self._has_long_list = False
        top = [layout.heading] if layout.heading else []
        steps = [below.line - above.line for above, below in pairwise(top + layout.rows)]
        self._headed = bool(top) and layout.gap is None
        self._double_spaced = len(steps) > 2 and set(steps) == {2}
        self._last_numbers = max(  # the last column that has any
            at
            for row in layout.rows
            for at, cell in enumerate(row.cells)
            if kind(cell) is CellKind.VALUE
        )
        self._ends_blank = any(
            len(row.cells) == self._width and not row.cells[-1] for row in top + layout.rows
        )

    def samples(self, rows: Iterator[TableRow]) -> Iterator[float]:
        layout, role_of = self._layout, self._roles.of
        headings = layout.heading.cells if layout.heading else None
        held: list[tuple[TableRow, RowRole]] = []  # until it is known whether they end the table
        gap: TableRow | None = None
        if layout.gap and layout.only_column:
            self._spacing(layout.gap)
        for row in rows:
            if not any(row.cells) and not (layout.only_column and len(row.cells) == 1):
                gap = gap or row
                continue
            role = role_of(row, gap is not None)
            if row.cells == headings:
                self._notice(row, "is left out, as it repeats the headings")
            elif role is RowRole.TOTAL:
                self._notice(row, "is left out, as a total")
            elif role is not RowRole.SAMPLE and len(held) < MAX_FOOTER_ROWS:
                held.append((row, role))
                continue
            else:
                for earlier, _ in held:
                    values = self._values(earlier)
                    if values:
                        self._notice(earlier, "is taken as a sample, although it is unlike others")
                    yield from values
                held.clear()
                values = self._values(row)
                if gap and layout.only_column:
                    self._blank_line(gap)
                yield from values
            gap = None
        yield from self._ending(held)

    def _ending(self, held: list[tuple[TableRow, RowRole]]) -> Iterator[float]:
        selection, in_footer = self._selection, False
        for row, role in held:
            if selection.last_row is not None and role is not RowRole.FOOTER:
                yield from self._values(row)
            elif in_footer or role is RowRole.FOOTER or self._is_sum(row):
                in_footer = True
                self._notice(row, "is left out, as a total or a footer")
            elif role is RowRole.MISLABELLED:
                without, within = (selection.rewritten(f"to={row.line - n}") for n in (1, 0))
                raise selection.error(
                    row.line,
                    f"{shown(row.text)} may be a footer: "
                    f"to leave it out, use {without} or, to take it, use {within}",
                )
            else:
                fix = selection.rewritten(f"to={row.line - 1}")
                self._notice(row, f"is taken as a sample; if it is a total, use {fix}")
                yield from self._values(row)
        for what, count in self._notices.items():
            if count > _NOTICES_OF_A_KIND:
                self._warn(f"{selection.name}: {count:,} rows in all; each {what}")
        if not self._count:
            raise InputError(f"{selection.name} holds no numbers in that column")

    def _is_sum(self, row: TableRow) -> bool:
        try:
            cell = "".join(row.cells[self._layout.place or 0 :][:1])
            is_sum = self._converter.number(cell, row.line) == self._sum
        except NoNumber:
            return False
        return is_sum and self._count > 1 and self._sum != 0

    def _values(self, row: TableRow) -> list[float]:
        place = self._layout.place
        if place is None:
            return [value for cell in self._listed(row) for value in self._value(row, cell)]
        if self._width not in (None, len(row.cells)) and not self._fits(row, place):
            return []
        return self._value(row, row.cells[place] if place < len(row.cells) else "")

    def _value(self, row: TableRow, cell: str) -> list[float]:
        try:
            exact = self._converter.number(cell, row.line)
        except NoNumber as problem:
            self._skip(row, str(problem))
            return []
        self._count += 1
        self._sum += exact
        return [self._converter.sample(exact, row.line)]

    def _listed(self, row: TableRow) -> list[str]:
        cells = row.filled or [""]
        self._listed_rows += 1
        if len(cells) > 1:
            split = _SPLIT_NUMBER if self._headed else _SPLIT_THOUSANDS
            if split.fullmatch(row.text.strip()):
                problem = f"{shown(row.text)} could be one number or two"
                raise self._selection.error(row.line, problem + self._as_one_number(row))
            self._has_long_list = True
        if self._has_long_list and self._listed_rows > 1:
            fix = self._selection.with_column("1").rewritten()
            self._warn_once(f"every number of a line is a sample; for one column, use {fix}")
        return cells

    def _fits(self, row: TableRow, place: int) -> bool:
        """Whether a row of another width surely still has its sample at `place`."""
        layout, width, count = self._layout, self._width or 0, len(row.cells)
        if count < width:
            # A comma keeps an empty cell's place; spaces do not, and nor do decimal commas.
            anchored = layout.delimiter != " " and (layout.heading or layout.delimiter != ",")
            if anchored or not 0 < place < count or count > self._last_numbers:
                return True
        else:
            if len(row.filled) + self._ends_blank <= width:
                return True
            beyond = row.cells[place + 1 : place + 1 + count - width]
            is_remark = all(kind(c) is CellKind.WORD and not FAULT.fullmatch(c) for c in beyond)
            if is_remark and self._selection.column is not None:
                self._warn_once("words beyond the last column are left out", row.line)
                return True
        if layout.heading and width == len(layout.heading.cells):
            problem = (
                f"{'more' if count > width else 'fewer'} cells than headings ({count} to {width})"
            )
        else:
            problem = f"{count} values, where others have {width}"
        fix = self._as_one_number(row) if width == 1 else ""
        if fix:
            raise self._selection.error(row.line, problem + fix + self._as_title(row))
        if count > width:
            problem += ": quote any cell that holds the delimiter, or add the missing heading"
        if not any(len(each.cells) == width for each in layout.rows):
            # Skipping would leave nothing.
            raise self._selection.error(row.line, problem + self._as_title(row))
        self._skip(row, problem)
        return False

    def _as_title(self, row: TableRow) -> str:
        heading, selection = self._layout.heading, self._selection
        if not heading or selection.heading or not selection.column or row != self._layout.rows[0]:
            return ""
        fix = selection.rewritten(f"from={row.line}")
        return f"; if row {heading.line} is only a title, use {fix}"

    def _as_one_number(self, row: TableRow) -> str:
        text = row.text.strip()
        if not ONE_NUMBER.fullmatch(text):
            return ""
        is_grouped = re.search(r"\d[ ,]\d{3}\b", text)
        fix = self._selection.rewritten("thousands" if is_grouped else "decimal")
        return f"; if {text!r} has {'thousands' if is_grouped else 'a decimal comma'}, use {fix}"

    def _blank_line(self, row: TableRow) -> None:
        """A spreadsheet saves an empty cell of a lone column as an empty line."""
        if self._from_workbook or (self._headed and not self._double_spaced and not row.text):
            self._skip(row, "the value is missing")
        else:
            self._spacing(row.line)

    def _spacing(self, line: int) -> None:
        if not self._double_spaced:
            self._warn_once("blank rows are left out", line)

    def _skip(self, row: TableRow, problem: str) -> None:
        if not self._selection.skip:
            fix = self._selection.rewritten("skip")
            raise self._selection.error(row.line, f"{problem}; to leave such rows out, use {fix}")
        self._notice(row, "is skipped")

    def _notice(self, row: TableRow, what: str) -> None:
        self._notices[what] += 1
        if (count := self._notices[what]) <= _NOTICES_OF_A_KIND:
            more = ", as is any more like it" if count == _NOTICES_OF_A_KIND else ""
            self._warn(f"{self._selection.name}, row {row.line}: {shown(row.text)} {what}{more}")

    def _warn_once(self, what: str, line: int | None = None) -> None:
        if what not in self._notices:
            self._notices[what] = 1
            self._warn(f"{self._selection.name}{f', row {line}' if line else ''}: {what}")
