"""A sheet of an .xlsx workbook, as numbered lines with tabs between the cells."""

import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from bs2.errors import InputError, reading, suggestion
from bs2.feeds.tables.cells import AMBIGUOUS, CellKind, kind
from bs2.feeds.tables.selection import Selection
from bs2.feeds.tables.streams import BATCH_LINES, Line

MAX_ROWS = 1_048_576  # Excel's own limits
MAX_CELL = 32_767
MAX_UNPACKED = 1_000_000_000  # bytes
MAX_SHARED_PART = 50_000_000  # bytes of text or styles, which are loaded whole
MAX_PACKING = 100  # times smaller; real sheets reach about 30
_SMALL_PART = 1_000_000  # bytes; harmless however well it packs
_PEEKED_ROWS = 200
_OTHER_FORMATS = {
    "content.xml": "an OpenDocument spreadsheet (.ods)",
    "Index/Document.iwa": "a Numbers document",
    "Index.zip": "a Numbers document",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
}
_SUMMARY = re.compile(
    r"(?i)=\s*(?:SUM|SUBTOTAL|AVERAGE|MIN|MAX|MEDIAN|COUNTA?|STDEV[.\w]*)\((?:\d+,\s*)?"
    r"\$?([A-Z]+)\$?\d+:\$?\1\$?(\d+)\)"
)
_BREAKS = str.maketrans({"\t": " ", "\n": " ", "\r": " ", '"': "'"})


def sheet_batches(
    path: Path, selection: Selection, warn: Callable[[str], None]
) -> Iterator[list[Line]]:
    with reading(selection.name), ExitStack() as files:

        @cache
        def book(saved_values: bool) -> Any:
            with warnings.catch_warnings(action="ignore"):  # about styles and drawings
                file = files.enter_context(path.open("rb"))
                return openpyxl.load_workbook(
                    file, read_only=True, data_only=saved_values, keep_links=False
                )

        try:
            stale = _check_archive(path, selection.name)
            title = _choose_sheet(book(False), selection)
            notices: list[str] = []
            lines = _lines(book, title, stale, selection, notices.append)
            while True:
                with warnings.catch_warnings(action="ignore"):
                    batch = list(islice(lines, BATCH_LINES))
                for notice in notices:
                    warn(notice)
                notices.clear()
                if not batch:
                    return
                yield batch
        except (InputError, PermissionError, Warning):
            raise
        except Exception as error:  # openpyxl passes on whatever the damage happens to cause
            raise InputError(
                f"{selection.name} is damaged or is no .xlsx workbook ({type(error).__name__}): "
                "save it again as .xlsx or CSV"
            ) from None


def _check_archive(path: Path, name: str) -> bool:
    """Refuses what is too big. The answer is whether formulas are yet to be calculated."""
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        names = archive.namelist()
        for telltale, what in _OTHER_FORMATS.items():
            if telltale in names:
                raise InputError(f"{name} is {what}: save it as .xlsx or CSV")
        for part in parts:
            streamed = re.match(r"xl/(worksheets/[^/]+$|media/|calcChain)", part.filename)
            packed = part.file_size > max(_SMALL_PART, MAX_PACKING * part.compress_size)
            if packed and not part.filename.startswith("xl/media/"):
                raise _too_big(name, f"{MAX_PACKING} times its size")
            if not streamed and part.file_size > MAX_SHARED_PART:
                raise _too_big(name, f"{MAX_SHARED_PART:,} bytes of text or styles")
        if sum(part.file_size for part in parts) > min(
            MAX_UNPACKED, 10 * _SMALL_PART + MAX_PACKING * path.stat().st_size
        ):
            raise _too_big(name, f"{MAX_UNPACKED:,} bytes, or {MAX_PACKING} times its size")
        settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
    return bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))


def _too_big(name: str, limit: str) -> InputError:
    return InputError(f"{name} unpacks to more than {limit}: save the sheet as CSV")


def _choose_sheet(book: Any, selection: Selection) -> str:
    titles: list[str] = [sheet.title for sheet in book.worksheets]
    if (wanted := selection.sheet) is not None:
        known = {str(number): title for number, title in enumerate(titles, 1)}
        known |= {title.strip().lower(): title for title in titles}
        if wanted.lower() not in known:
            raise InputError(f"{selection.name} has no sheet {wanted}{suggestion(wanted, titles)}")
        return known[wanted.lower()]
    visible = [title for title in titles if book[title].sheet_state == "visible"] or titles
    if len(visible) == 1:
        return visible[0]
    tops = {title: _top_cells(book[title]) for title in visible}
    numeric = [title for title in visible if CellKind.VALUE in map(kind, tops[title])] or visible[
        :1
    ]
    heading = (selection.heading or "").lower()
    fitting = [title for title in numeric if heading in tops[title]] or numeric
    if len(fitting) > 1:
        raise InputError(
            f"{selection.name} has numbers on {len(fitting)} sheets ({', '.join(fitting)}): "
            f"choose one, as in {selection.rewritten(f'sheet={fitting[0]}')}"
        )
    return fitting[0]


def _top_cells(sheet: Any) -> set[str]:
    texts = ([_text(cell.value).lower() for cell in row] for row in islice(_rows(sheet), MAX_ROWS))
    return {text for row in islice(filter(any, texts), _PEEKED_ROWS) for text in row if text}


def _rows(sheet: Any, first: int = 1) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state too small a size, which would hide rows
    yield from sheet.iter_rows(min_row=first)


def _lines(
    book: Callable[[bool], Any],
    title: str,
    stale: bool,
    selection: Selection,
    warn: Callable[[str], None],
) -> Iterator[Line]:
    # openpyxl gives formulas or their saved values, so the first formula starts a second reading.
    saved_rows: Iterator[Any] | None = None
    for line, row in enumerate(_rows(book(False)[title]), 1):
        if line > MAX_ROWS:
            raise selection.error(line, f"a sheet has at most {MAX_ROWS:,} rows")
        if saved_rows is None and any(cell.data_type == "f" for cell in row):
            saved_rows = _rows(book(True)[title], line)
        saved = row if saved_rows is None else next(saved_rows)
        texts = [_cell_text(*pair) for pair in zip(row, saved, strict=True)]
        if any(len(text) > MAX_CELL for text in texts):
            raise selection.error(line, f"a cell has at most {MAX_CELL:,} characters")
        if saved_rows is not None:
            numbers = [(c, t) for c, t in zip(row, texts, strict=True) if kind(t) is CellKind.VALUE]
            if numbers and all(_sums_up_its_column(cell) for cell, _ in numbers):
                warn(f"{selection.name}, row {line}: left out, as it sums up the rows above")
                continue
            if stale and any(cell.data_type == "f" and text == "0" for cell, text in numbers):
                stale = False
                warn(
                    f"{selection.name}, row {line}: formulas may give 0 only because they were "
                    "never calculated; open the file in a spreadsheet, and save it"
                )
        yield line, "\t".join(texts).rstrip("\t")


def _cell_text(cell: Any, saved: Any) -> str:
    if cell.data_type == "f" and saved.value is None and saved.data_type != "str":
        return _text(cell.value)[:60] if isinstance(cell.value, str) else "={array}"
    return _text(saved.value)


def _sums_up_its_column(cell: Any) -> bool:
    match = _SUMMARY.fullmatch(str(cell.value)) if cell.data_type == "f" else None
    return bool(match and match[1].upper() == cell.column_letter and int(match[2]) < cell.row)


def _text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"  # as many digits as a spreadsheet shows
        return text + "0" if AMBIGUOUS.fullmatch(text) else text  # 1.234 is surely a fraction here
    return "" if value is None else str(value).translate(_BREAKS).strip()
