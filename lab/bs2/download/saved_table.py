"""Saves the numbers that a Stamp prints, line by line, as a CSV table that a feed reads."""

import os
import re
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from bs2.errors import InputError
from bs2.files import write_atomically
from bs2.render.plain_text import LONGEST_LINE, Lines
from bs2.render.plots import numbers_in
from bs2.text import counted

_SETTLING_LINES = 100  # with numbers; until then, the columns may change and the file is rewritten
_MOST_KEPT_LINES = 10_000  # for that rewriting
_SYNC_SECONDS = 1.0
_TIME_HEADING = "received"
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
            return f"# {line.text}\n"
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
    headings = [_TIME_HEADING]
    for number, name in enumerate(names, 1):
        while not name or name.lower() in map(str.lower, headings):
            name = f"{name or 'value'}{number}"
        headings.append(name)
    return tuple(headings[1:])


class Table:
    """Each line is in the file as soon as it ends. One that is no row is kept as a comment."""

    def __init__(self, path: Path, may_replace: bool) -> None:
        self._path = path
        self._is_new = not path.exists()
        with self._writing():
            path.touch(exist_ok=may_replace)
        self._lines = Lines()
        self._early_lines: list[_ReceivedLine] | None = []
        self._layout: _Layout | None = None
        self._rows = self._comments = 0
        self._unsynced_since: float | None = None
        self.starts_midway = False  # the first line may have lost its start, so it is no row

    def add(self, data: bytes) -> None:
        """Call it often, also with nothing, so that the disk keeps up."""
        texts = self._lines.ended_by(data)
        if texts and self.starts_midway:
            self._save([_read(texts.pop(0), is_whole=False)])
            self.starts_midway = False
        self._save([_read(text, len(text) <= LONGEST_LINE) for text in texts])
        if self._unsynced_since and time.monotonic() - self._unsynced_since > _SYNC_SECONDS:
            self._sync()

    def close(self) -> str:
        """Says what was saved."""
        self._save([_read(self._lines.unfinished, is_whole=False)])
        if not self._layout:
            if self._is_new:
                with suppress(OSError):
                    self._path.unlink()
            return f"nothing was received, so {self._path} was not written"
        self._sync()
        columns = f" of {', '.join(self._layout.headings)}" if self._layout.headings else ""
        others = f"; {counted(self._comments, 'other line')} kept after #" if self._comments else ""
        summary = f"{self._path}: {counted(self._rows, 'row')}{columns}{others}"
        if not self._rows:
            return summary
        skip = ":skip" if len(self._layout.columns) > 1 else ""
        return f"{summary}\nas a feed's source: {self._path}:{self._layout.headings[0]}{skip}"

    def _save(self, lines: list[_ReceivedLine]) -> None:
        if not (lines := [line for line in lines if line.text]):
            return
        layout = self._layout
        if (early := self._early_lines) is not None:
            early += lines
            layout = _layout_of(early)
            numbered = sum(bool(line.names) for line in early)
            if numbered >= _SETTLING_LINES or len(early) >= _MOST_KEPT_LINES:
                self._early_lines = None
        assert layout
        if early and layout != self._layout:
            lines, self._rows, self._comments = early, 0, 0
            text = layout.header() + "".join(map(layout.render, lines))
            write_atomically(self._path, text.encode())
        else:
            with self._writing(), self._path.open("ab") as file:
                file.write("".join(map(layout.render, lines)).encode())
            self._unsynced_since = self._unsynced_since or time.monotonic()
        self._layout, rows = layout, sum(map(layout.is_row, lines))
        self._rows, self._comments = self._rows + rows, self._comments + len(lines) - rows

    def _sync(self) -> None:
        self._unsynced_since = None
        with self._writing(), self._path.open("ab") as file:
            os.fsync(file.fileno())

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None


def _read(text: str, is_whole: bool) -> _ReceivedLine:
    text = text[:LONGEST_LINE].strip()
    numbers = numbers_in(text) if is_whole and not _NOT_DECIMAL.search(text) else []
    return _ReceivedLine(
        text,
        datetime.now().isoformat(timespec="milliseconds"),
        tuple(name for name, _ in numbers),
        tuple(value for _, value in numbers),
        frozenset(_WORD.findall(text)),
    )
