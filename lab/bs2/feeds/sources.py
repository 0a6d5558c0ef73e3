"""A SOURCE: `1,2,3`, a file or one of its columns, standard input, or a signal."""

import os
import re
import warnings
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from bs2.board.variables import sixteen_bits
from bs2.errors import InputError

MAX_LISTED_SAMPLES = 10_000_000  # `source` holds them all, and a pipe may never end
_MOST_COLONS = 16  # after a file's name: its column and every option

_SIGNAL = re.compile(r"[-+\d. ]*(\w+ *\(.*|(constant|step|ramp|sine|square|noise|spikes)( *\+.*)?)")
_LIST = re.compile(r"[-+$%\d][-+$%\w.]*( *, *[^,]*)*")
_FILE_NAME = re.compile(r"(?i)\.([a-z]{3,4}|numbers)(:|$)")


class SourceSpec(NamedTuple):
    """A source that is not yet opened, since a flag may still replace it."""

    value: Any
    folder: Path = Path()

    @property
    def is_stdin(self) -> bool:
        return isinstance(self.value, str) and _unquoted(self.value).partition(":")[0] == "-"

    @property
    def path(self) -> Path | None:
        """The file that it reads, if any."""
        found = self._file_and_suffix()
        return self.folder / found[0] if found else None

    def open(
        self, hint: str = "", whole: bool = True, warn: Callable[[str], None] = warnings.warn
    ) -> Iterable[Any]:
        """`hint` is the column to take if none is named. Sensors need not have `whole` values.

        A pipe or a long file gives an iterator, which may raise InputError on its way.
        """
        from bs2.feeds.tables import streams  # A program with no feed starts sooner without these.
        from bs2.feeds.tables.opening import read_file, read_text_table
        from bs2.feeds.tables.reader import number
        from bs2.feeds.tables.selection import parse_selection

        if not isinstance(self.value, str):
            values = self.value if isinstance(self.value, list) else [self.value]
            if whole:
                return [sixteen_bits(value) for value in values]
            return [number(str(value), whole) for value in values]
        text = _unquoted(self.value)
        if self.is_stdin:
            selection = parse_selection("-", "standard input", text[2:])
            return read_text_table(streams.stdin_chunks(), selection, hint, whole, warn)
        if found := self._file_and_suffix():
            path = self.folder / found[0]
            selection = parse_selection(found[0], str(path), found[1])
            return read_file(path, selection, hint, whole, warn)
        if not _FILE_NAME.search(text):
            if _SIGNAL.fullmatch(text):
                from bs2.feeds.signals import Signal

                return Signal(text, whole)
            if _LIST.fullmatch(text):
                return [number(item, whole) for item in text.removesuffix(",").split(",")]
        if re.search(r"(?i)\.numbers/?(:|$)", text):
            raise InputError(f"{text}: a Numbers document must be exported as .xlsx or CSV")
        raise InputError(f"'{text}' is no file, no list such as 1,2,3 and no signal such as sine()")

    def _file_and_suffix(self) -> tuple[str, str] | None:
        """The longest start that names a file, since a name may hold colons, as `C:\\` does."""
        if not isinstance(self.value, str) or self.is_stdin:
            return None
        for text in (self.value.strip(), _unquoted(self.value)):
            colons = [at for at, letter in enumerate(text) if letter == ":"][-_MOST_COLONS:]
            for end in (len(text), *reversed(colons)):
                path = self.folder / text[:end]
                if os.path.exists(path) and not os.path.isdir(path):
                    return text[:end], text[end + 1 :]
        return None


def source(text: str) -> Iterable[int]:
    """Samples for a feed or a sensor, from the text that the command line takes as a SOURCE."""
    spec = SourceSpec(text)
    if spec.path is None:
        return spec.open()
    samples = list(islice(spec.open(), MAX_LISTED_SAMPLES + 1))
    if len(samples) > MAX_LISTED_SAMPLES:
        raise InputError(
            f"{text} has more than {MAX_LISTED_SAMPLES:,} samples: end it with :to=ROW"
        )
    return samples


def _unquoted(text: str) -> str:
    """Quotes that no shell took off, around all of the text or only its file."""
    match = re.fullmatch(r"""(["'])(.+)\1(:.*)?""", text.strip())
    return match[2] + (match[3] or "") if match else text.strip()
