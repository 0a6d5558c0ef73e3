"""Tells totals and footers from rows of samples."""

import re
from enum import Enum, auto
from functools import lru_cache
from itertools import dropwhile

from bs2.feeds.tables.cells import FAULT, MAX_NUMBER, CellKind, kind
from bs2.feeds.tables.delimited import TableRow

_TOTALS = (
    r"(grand |sub-? ?)?totals?|sum|average|avg|mean|summe|gesamt(summe|ergebnis)?|mittelwert"
    r"|somme|moyenne|suma|soma|totale|totaal|summa|итого|всего|合计|合計"
)
TOTAL = re.compile(rf"(?i)({_TOTALS})( ?\(.{{0,40}}\))?( ?[:=]? ?[-+\d.,]{{0,20}})")
STATISTIC = re.compile(
    rf"(?i)(\w{{1,20}} )?({_TOTALS}|min(imum)?|max(imum)?|median|count|range|variance"
    r"|sd|std?\.? ?dev\w{0,6}|std)\b.{0,40}"
)
FOOTER = re.compile(
    r"(?i)\W{0,9}(end|eof|done|exported|generated|created|printed|source|notes?|page|copyright)\b"
    r"|\(?\d{1,9} (rows?|records?|samples?|readings?)\b|```|[-=_*]{5}"
)


# A spreadsheet labels a subtotal with its group's name and the function, as in "North Total".
_SUBTOTAL = re.compile(
    rf"(?i)(?P<first>.+) ({_TOTALS}|count|min|max|ergebnis)|({_TOTALS}) (?P<last>.+)"
)


class RowRole(Enum):
    SAMPLE = auto()
    TOTAL = auto()  # wherever it stands
    # These are samples, good or bad, if more samples follow:
    FOOTER = auto()
    UNLABELLED = auto()  # it lacks the time or number that others have, as a bare sum does
    MISLABELLED = auto()  # it has a word for that time or number, and a value
    NAMED_LIKE_TOTAL = auto()  # as "Max", among other names


class Roles:
    def __init__(self, place: int, usual: tuple[CellKind, ...], top: list[TableRow]) -> None:
        self._place = place
        self._group = ""  # the label of the latest sample
        others = (at for at, each in enumerate(usual) if at != place and each is not CellKind.BLANK)
        self._label = next(others, None)
        self._counted = self._label is not None and usual[self._label] is not CellKind.WORD
        labels = [_cell(row, self._label) for row in top]
        # A label in front, or a time, is there in every row, so a row without it is no sample.
        self._is_key = self._label is not None and (
            (self._label < place or usual[self._label] is CellKind.TIME) and all(labels[:-1])
        )
        # Where "mean" is a label like any other, such words are what the table is about.
        body = dropwhile(lambda label: not label or STATISTIC.fullmatch(label), reversed(labels))
        inner = [label for label in body if "total" not in label.lower()] or labels[:1]
        self._has_totals = self._counted or not any(map(STATISTIC.fullmatch, inner))

    def of(self, row: TableRow, after_gap: bool) -> RowRole:
        cells, label, value = row.cells, self._label, _cell(row, self._place)
        tag = _cell(row, label)
        subtotal = " " in tag and _SUBTOTAL.fullmatch(tag[:MAX_NUMBER])
        if subtotal and self._group == (subtotal["first"] or subtotal["last"]):
            return RowRole.TOTAL
        self._group = tag or self._group
        # Nearly every row ends here, which keeps long files quick.
        if label is None:
            if cells[0][-1:].isdigit() and not cells[0][0].isalpha():
                return RowRole.SAMPLE
        elif value[-1:].isdigit() and tag:
            is_usual = tag[0].isdigit() if self._counted else not _names_summary(tag[:MAX_NUMBER])
            if is_usual:
                return RowRole.SAMPLE
        others = [cell for at, cell in enumerate(cells) if cell and at != self._place]
        name = others[0] if others else value
        has_value = kind(value) is CellKind.VALUE
        timed = self._counted and kind(_cell(row, label)) in (CellKind.VALUE, CellKind.TIME)
        first = next(filter(None, cells), "")
        if self._has_totals and not timed and (TOTAL.fullmatch(name) or TOTAL.fullmatch(first)):
            is_sure = self._counted or label is None or "total" in row.text.lower()
            return RowRole.TOTAL if is_sure else RowRole.FOOTER
        if FOOTER.match(row.text.lstrip('"')) and (label is None or not has_value):
            return RowRole.FOOTER
        if timed:
            return RowRole.SAMPLE
        if self._has_totals and STATISTIC.fullmatch(name):
            named = label is not None and not self._counted
            return RowRole.NAMED_LIKE_TOTAL if named else RowRole.FOOTER
        if has_value:
            if not self._is_key:
                return RowRole.SAMPLE
            if not _cell(row, label):
                return RowRole.UNLABELLED
            return (
                RowRole.MISLABELLED
                if self._counted and not FAULT.fullmatch(name)
                else RowRole.SAMPLE
            )
        wordy = kind(name) is CellKind.WORD and not FAULT.fullmatch(name)
        if wordy and ((self._counted and (others or " " in name)) or (after_gap and " " in name)):
            return RowRole.FOOTER
        return RowRole.SAMPLE


def _cell(row: TableRow, at: int | None) -> str:
    return row.cells[at] if at is not None and at < len(row.cells) else ""


@lru_cache(maxsize=256)
def _names_summary(label: str) -> bool:
    return bool(TOTAL.fullmatch(label) or STATISTIC.fullmatch(label))
