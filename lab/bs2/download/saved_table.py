"""Saves the numbers that a Stamp prints, line by line, as a CSV table that a feed reads."""

import os
import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import chain, repeat
from pathlib import Path
from typing import NamedTuple

from bs2.errors import FileLocked
from bs2.feeds.tables.logs import PLX_COMMAND
from bs2.files import save_beside, write_atomically, writing
from bs2.render.command_line import quoted
from bs2.render.plain_text import LONGEST_LINE, Lines
from bs2.render.plots import numbers_in
from bs2.text import counted

_SETTLING_LINES = 100  # with numbers; until then, the columns may change and the file is rewritten
_MOST_KEPT_LINES = 10_000  # for that rewriting
_SYNC_SECONDS = 1.0
_TIME_HEADING = "received"
_FORMULA_CELL = re.compile(r"""[,;\t] *[-=+@"]""")  # A spreadsheet would evaluate it.
_WORD = re.compile(r"[^\W\d_]+")
# Hexadecimal, binary, too many digits or a damaged byte: its digits would give a wrong number.
_NOT_DECIMAL = re.compile(r"\$[0-9A-F]|%[01]|\d[A-F]+\d|\d{16}|\ufffd")

Names = tuple[str, ...]  # one for each number of a line, and empty where it has none


class _ReceivedLine(NamedTuple):
    text: str
    received: str
    names: Names
    values: tuple[float, ...]
    words: frozenset[str]


class _Layout(NamedTuple):
    headings: tuple[str, ...]
    columns: dict[Names, Sequence[int]]  # where each kind of line puts its numbers
    words: frozenset[str] | None  # those that most rows have, if they agree

    def is_row(self, line: _ReceivedLine) -> bool:
        """A title or a message can hold as many numbers as a row, but is worded otherwise."""
        if line.names not in self.columns:
            return False
        if self.words is None or all(line.names) or self.words & line.words:
            return True
        return len(line.words) < 2 and not _WORD.match(line.text)

    def header(self) -> str:
        return ",".join([*self.headings, _TIME_HEADING]) + "\n" if self.headings else ""

    def render(self, line: _ReceivedLine) -> str:
        if not self.is_row(line):
            if not _FORMULA_CELL.search(line.text):
                return f"# {line.text}\n"
            return '"# {}"\n'.format(line.text.replace('"', '""'))
        cells = dict(zip(self.columns[line.names], line.values, strict=True))
        row = (str(cells.get(column, "")) for column in range(len(self.headings)))
        return ",".join([*row, line.received]) + "\n"


def _layout_of(lines: Sequence[_ReceivedLine]) -> _Layout:
    """The usual kind of line sets the columns, and named numbers on other lines add theirs."""
    kinds = Counter(line.names for line in reversed(lines) if line.names)  # the later wins a tie
    if not kinds:
        return _Layout((), {}, None)
    usual = kinds.most_common(1)[0][0]
    if all(usual) and len({*usual}) == len(usual):
        named = [
            names
            for names in dict.fromkeys(line.names for line in lines)
            if names and all(names) and len({*names}) == len(names)
            if kinds[names] > 1 or kinds[usual] <= 2
        ]
        order = [*dict.fromkeys(name for names in named for name in names)]
        places: dict[Names, Sequence[int]] = {it: [*map(order.index, it)] for it in named}
        return _Layout(_headings(order), places, None)
    wordings = Counter(line.words for line in lines if line.names == usual)
    words = max(wordings, key=lambda each: (wordings[each], not each))  # bare numbers win a tie
    agreed = words if not words or 2 * wordings[words] > kinds[usual] else None
    return _Layout(_headings(usual), {usual: range(len(usual))}, agreed)


def _headings(names: Sequence[str]) -> tuple[str, ...]:
    """A name's last word is its heading, unless two different names share that word."""
    headings, last_words = [_TIME_HEADING], Counter(it.rpartition(" ")[2] for it in {*names})
    for number, name in enumerate(names, 1):
        if last_words[last := name.rpartition(" ")[2]] == 1:
            name = last
        while not name or name.lower() in map(str.lower, headings):
            name = f"{name or 'value'}{number}"
        headings.append(name)
    return tuple(headings[1:])


class Table:
    """Each line is in the file as soon as it ends. One that is no row is kept as a comment."""

    def __init__(
        self, path: Path, may_replace: bool, notify: Callable[[str], None] = lambda _: None
    ) -> None:
        self._path, self._notify = path, notify
        self._is_new = not path.exists()
        with writing(path):
            path.touch(exist_ok=may_replace)
        self._lines = Lines()
        self._labels: list[str] = []  # of PLX-DAQ's columns
        self._early_lines: list[_ReceivedLine] | None = []
        self._unsaved: list[_ReceivedLine] = []
        self._layout: _Layout | None = None  # of the file as it stands
        self._rows = self._comments = 0
        self._unsynced_since: float | None = None
        self._has_warned = False
        self.starts_midway = False  # The first line may have lost its start, so it is no row.

    @property
    def saved(self) -> str:
        """What the file holds now."""
        headings = self._layout.headings if self._layout else ()
        columns = f" of {', '.join(headings)}" if headings else ""
        others = f"; {counted(self._comments, 'other line')} kept after #" if self._comments else ""
        return f"{self._path}: {counted(self._rows, 'row')}{columns}{others}"

    def add(self, data: bytes) -> None:
        """Call it often, also with nothing, so that the disk keeps up."""
        for text in self._lines.ended_by(data):
            self._take(text, is_whole=len(text) <= LONGEST_LINE and not self.starts_midway)
            self.starts_midway = False
        try:
            self._save()
            if self._unsynced_since and time.monotonic() - self._unsynced_since > _SYNC_SECONDS:
                self._sync()
        except FileLocked:
            if not self._has_warned:
                self._notify(f"another program has {self._path} open; rows wait until it lets go")
            self._has_warned = True

    def close(self) -> str:
        """Says what was saved."""
        self._take(self._lines.unfinished, is_whole=False)
        try:
            self._save()
        except FileLocked:
            layout = self._layout_now()
            text = layout.header() + "".join(map(layout.render, self._unsaved))
            kept = save_beside(self._path, "unsaved", text.encode())
            rows = counted(sum(map(layout.is_row, self._unsaved)), "more row")
            return f"{self.saved}\nanother program has it open, so {kept} has the {rows}"
        if not self._layout:
            if self._is_new:
                with suppress(OSError):
                    self._path.unlink()
            return f"nothing was received, so {self._path} was not written"
        with suppress(FileLocked):
            self._sync()
        if not self._rows:
            return self.saved
        skip = ":skip" if len(self._layout.columns) > 1 else ""
        source = quoted(f"{self._path}:{self._layout.headings[0]}{skip}")
        return f"{self.saved}\nas a feed's source: {source}"

    def _take(self, text: str, is_whole: bool) -> None:
        if not (text := text[:LONGEST_LINE].strip()):
            return
        numbers = self._numbers(text) if is_whole and not _NOT_DECIMAL.search(text) else []
        line = _ReceivedLine(
            text,
            datetime.now().isoformat(timespec="milliseconds"),
            tuple(name for name, _ in numbers),
            tuple(value for _, value in numbers),
            frozenset(_WORD.findall(text)),
        )
        self._unsaved.append(line)
        if self._early_lines is not None:
            self._early_lines.append(line)

    def _numbers(self, text: str) -> list[tuple[str, float]]:
        command, *cells = (cell.strip() for cell in text.split(","))
        if command == "LABEL" and cells:
            # An underscore keeps a label of several words whole.
            self._labels = ["_".join(re.findall(r"\w+", cell)) for cell in cells]
            return []
        if command == "DATA" and self._labels:
            labelled = zip(chain(self._labels, repeat("")), cells, strict=False)
            return [(label, value) for label, cell in labelled for _, value in numbers_in(cell)]
        return [] if PLX_COMMAND.match(text) else numbers_in(text)

    def _layout_now(self) -> _Layout:
        if self._early_lines is None and self._layout:
            return self._layout
        return _layout_of(self._early_lines or [])

    def _save(self) -> None:
        if not self._unsaved:
            return
        layout, early, lines = self._layout_now(), self._early_lines, self._unsaved
        if early and layout != self._layout:
            self._replace(layout.header() + "".join(map(layout.render, early)))
            lines, self._rows, self._comments = early, 0, 0
        else:
            self._append("".join(map(layout.render, lines)))
        self._layout, self._unsaved, rows = layout, [], sum(map(layout.is_row, lines))
        self._rows, self._comments = self._rows + rows, self._comments + len(lines) - rows
        numbered = sum(bool(line.names) for line in early or ())
        if numbered >= _SETTLING_LINES or len(early or ()) >= _MOST_KEPT_LINES:
            self._early_lines = None

    def _replace(self, text: str) -> None:
        if not self._is_new:
            with writing(self._path):
                old = self._path.read_bytes()
            if old:
                kept = save_beside(self._path, "old", old)
                self._notify(f"what {self._path} held is kept in {kept}")
            self._is_new = True
        write_atomically(self._path, text.encode())

    def _append(self, text: str) -> None:
        with writing(self._path):
            size = self._path.stat().st_size
            try:
                with self._path.open("ab") as file:
                    file.write(text.encode())
            except OSError:
                with suppress(OSError):
                    os.truncate(self._path, size)  # Half a row would read as a wrong number.
                raise
        self._unsynced_since = self._unsynced_since or time.monotonic()

    def _sync(self) -> None:
        with writing(self._path), self._path.open("ab") as file:
            os.fsync(file.fileno())
        self._unsynced_since = None
