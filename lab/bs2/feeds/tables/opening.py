"""Opens a table of samples: a text file, a workbook, a named pipe or standard input."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from bs2.errors import InputError, reading
from bs2.feeds.tables import streams
from bs2.feeds.tables.reader import read_table
from bs2.feeds.tables.selection import Selection

# A file up to this size is read whole before the run, so that a bad value stops it from starting.
CHECKED_BYTES = 1_000_000
# Of a bigger one, as many samples as take a moment.
CHECKED_SAMPLES, CHECKED_WORKBOOK_SAMPLES = 20_000, 1000


class _KeepsItsError(Iterator[float]):
    """A generator that has raised seems to have ended, and the rows below a bad one would be
    lost in silence when a run goes on. This raises the same error each time."""

    def __init__(self, samples: Iterator[float]) -> None:
        self._samples = samples
        self._error: InputError | None = None

    def __next__(self) -> float:
        if self._error:
            raise self._error.with_traceback(None)
        try:
            return next(self._samples)
        except InputError as error:
            self._error = error
            raise


def read_file(
    path: Path, selection: Selection, hint: str, whole: bool, warn: Callable[[str], None]
) -> Iterable[float]:
    if not path.is_file():
        samples = read_text_table(streams.pipe_chunks(path), selection, hint, whole, warn)
        # The first sample shows, before the run, whether this is a table at all.
        return chain(list(islice(samples, 1)), samples)
    with reading(selection.name), path.open("rb") as file:
        is_archive, size = file.read(4) == b"PK\x03\x04", file.seek(0, os.SEEK_END)
        if not is_archive:
            file.seek(0)  # /dev/stdin may share its position with the next opening
    if is_archive:
        from bs2.feeds.tables.workbooks import sheet_batches

        batches = sheet_batches(path, selection, warn)
        samples = _KeepsItsError(
            read_table(batches, selection, hint, whole, warn, from_workbook=True)
        )
    else:
        samples = read_text_table(streams.file_chunks(path), selection, hint, whole, warn)
    if size <= CHECKED_BYTES:
        return list(samples)
    checked = list(islice(samples, CHECKED_WORKBOOK_SAMPLES if is_archive else CHECKED_SAMPLES))
    return chain(checked, samples)


def read_text_table(
    chunks: Iterator[bytes],
    selection: Selection,
    hint: str,
    whole: bool,
    warn: Callable[[str], None],
) -> Iterator[float]:
    if selection.sheet is not None:
        raise InputError(f"{selection.name} is no .xlsx workbook, so it has no sheets")
    batches = streams.line_batches(chunks, selection.name)
    return _KeepsItsError(read_table(batches, selection, hint, whole, warn))
