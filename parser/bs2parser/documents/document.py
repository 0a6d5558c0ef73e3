"""A document and its numbered listings."""

from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from bs2parser.documents import intact
from bs2parser.documents.costs import Surroundings
from bs2parser.documents.escapes import unescape
from bs2parser.documents.extract import Contents, Excerpt, extract
from bs2parser.documents.grammar import Language
from bs2parser.documents.names import NameIndex, Neighbours, guess_names
from bs2parser.documents.notices import set_aside
from bs2parser.documents.prose import Wording
from bs2parser.documents.recovery import Recovered, recover
from bs2parser.files import decode_text, unify_line_ends

MAX_DOCUMENT_SIZE = 2_000_000  # bytes of a file, or characters; a 500-page manual has half that
MAX_LISTINGS = 10_000
MAX_RECOVERY_SIZE = 100_000  # characters; a full slot with generous comments takes about 50,000


class DocumentError(Exception):
    """A document or a listing that cannot be used. The message is one line, with its place."""


class Listing(NamedTuple):
    number: int
    line: int  # where it starts in the document
    text: str  # ready to compile; as found, if it is not code
    is_code: bool
    notices: tuple[str, ...]  # what was changed or is in doubt, a line each


class Document:
    """Listings are numbered from 1. Each is recovered only when it is asked for."""

    def __init__(self, filename: str, contents: Contents) -> None:
        self.filename = filename
        self._excerpts, self._prose = contents
        self._listing = cache(self._read_listing)  # recovery is slow

    def __len__(self) -> int:
        return len(self._excerpts)

    def listing(
        self, number: int, *, context: Sequence[int] = (), defines: Sequence[str] = ()
    ) -> Listing:
        """`context` and `defines` are what it will be compiled with: they help names resolve."""
        return self._listing(number, tuple(context), tuple(defines))

    def _read_listing(self, number: int, context: Sequence[int], defines: Sequence[str]) -> Listing:
        line, found = self._excerpt(number)
        language = Language("\n".join(self._excerpt(each).text for each in (number, *context)))
        text = unescape(found, language)
        if intact.has_line_breaks(text):
            code = _read_intact(text, language)
        else:
            self._check_recovery_size(number)
            others = frozenset(context) - {number}
            neighbours = Neighbours(self._names, number, others, guess_names("\n".join(defines)))
            code = recover(text, Surroundings(language, self._wording, neighbours))
        if code is None:
            return Listing(number, line, found, False, ())
        text, notices = code
        place = self._place(number)
        return Listing(number, line, text, True, tuple(f"{place}: {notice}" for notice in notices))

    def join(self, numbers: Sequence[int], defines: Sequence[str] = ()) -> tuple[str, list[str]]:
        """The program that these listings make in this order, and their notices."""
        texts: list[str] = []
        notices: list[str] = []
        for number in numbers:
            listing = self.listing(number, context=numbers, defines=defines)
            if not listing.is_code:
                raise DocumentError(f"{self._place(number)} is not code")
            texts.append(listing.text.removesuffix("\n") + "\n")
            notices += listing.notices
        return "".join(texts), notices

    def _check_recovery_size(self, number: int) -> None:
        if len(self._excerpt(number).text) > MAX_RECOVERY_SIZE:
            raise DocumentError(
                f"{self._place(number)} is too long to recover its line breaks: "
                f"more than {MAX_RECOVERY_SIZE:,} characters"
            )

    @cached_property
    def _wording(self) -> Wording:
        return Wording(self._prose)

    @cached_property
    def _names(self) -> NameIndex:
        return NameIndex(excerpt.text for excerpt in self._excerpts)

    def _excerpt(self, number: int) -> Excerpt:
        if not 1 <= number <= len(self):
            raise DocumentError(f"{self.filename}: no listing {number} of {len(self)}")
        return self._excerpts[number - 1]

    def _place(self, number: int) -> str:
        return f"{self.filename}:{self._excerpt(number).line}: listing {number}"


def read_document(path: Path) -> Document:
    """Raises OSError if the file cannot be read."""
    with path.open("rb") as file:
        data = file.read(MAX_DOCUMENT_SIZE + 1)
    _check_size(len(data), "bytes", str(path))
    return parse_document(decode_text(data), str(path))


def parse_document(text: str, filename: str) -> Document:
    _check_size(len(text), "characters", filename)
    contents = extract(unify_line_ends(text), filename)
    if not contents.excerpts:
        raise DocumentError(f"{filename}: no listings: none in backticks, fences or <pre>")
    if len(contents.excerpts) > MAX_LISTINGS:
        raise DocumentError(f"{filename}: too large: more than {MAX_LISTINGS:,} listings")
    return Document(filename, contents)


def _check_size(size: int, unit: str, filename: str) -> None:
    if size > MAX_DOCUMENT_SIZE:
        raise DocumentError(f"{filename}: too large: more than {MAX_DOCUMENT_SIZE:,} {unit}")


def _read_intact(text: str, language: Language) -> Recovered | None:
    lines = text.split("\n")
    plain_lines = intact.plain(text).split("\n")
    aside = intact.leading_prose(plain_lines, language)
    if not intact.is_code(plain_lines[aside:], language):
        return None
    notices = [set_aside(" ".join(lines[:aside]))] if aside else []
    return Recovered("\n".join(lines[aside:]), notices)
