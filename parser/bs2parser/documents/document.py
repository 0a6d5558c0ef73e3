"""A document and its numbered listings."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from bs2parser.documents.find.archives import HEAD_SIZE, BrokenArchive, is_archive, page_of
from bs2parser.documents.find.finding import Contents, Found, find_listings
from bs2parser.documents.language import intact
from bs2parser.documents.language.escapes import unescape
from bs2parser.documents.language.grammar import Language
from bs2parser.documents.outline import ListingSurvey, Outline, survey
from bs2parser.documents.recover.costs import Surroundings
from bs2parser.documents.recover.names import NameIndex, Neighbours, guess_names
from bs2parser.documents.recover.notices import set_aside
from bs2parser.documents.recover.prose import Wording
from bs2parser.documents.recover.recovery import Recovered, recover
from bs2parser.files import decode_text, unify_line_ends
from bs2parser.message import Message, Place

MAX_DOCUMENT_SIZE = 2_000_000  # bytes of a file, or characters; a 500-page manual has half that
MAX_ARCHIVE_SIZE = 50_000_000  # with its pictures; the page in it is a document
MAX_LISTINGS = 10_000
MAX_RECOVERY_SIZE = 100_000  # characters; a full slot with generous comments takes about 50,000


class DocumentError(Exception):
    """A document or a listing that cannot be used. The message is one line, with its place."""


class Listing(NamedTuple):
    number: int
    line: int  # where it starts in the document
    text: str  # ready to compile; as found, if it is not code
    is_code: bool
    notices: tuple[Message, ...]  # what was changed or is in doubt


class Document:
    """Listings are numbered from 1. Each is recovered only when it is asked for."""

    def __init__(self, filename: str, contents: Contents) -> None:
        self.filename = filename
        self._excerpts, self._prose = contents
        self._listing = cache(self._read_listing)  # recovery is slow
        self._survey = cache(self._survey_listing)

    def __len__(self) -> int:
        return len(self._excerpts)

    def listing(
        self, number: int, *, context: Sequence[int] = (), defines: Sequence[str] = ()
    ) -> Listing:
        """`context` and `defines` are what it will be compiled with: they help names resolve."""
        return self._listing(number, tuple(context), tuple(defines))

    def _read_listing(self, number: int, context: Sequence[int], defines: Sequence[str]) -> Listing:
        line, original, found, repairs, _ = self._excerpt(number)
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
            return Listing(number, line, original, False, ())
        text, notices = code
        place = self._place(number)
        told = tuple(notice._replace(place=place) for notice in (*repairs, *notices))
        return Listing(number, line, text, True, told)

    def outline(self, number: int) -> Outline:
        """It is empty for what is not code, and for a whole message that holds other listings."""
        return self._survey(number).outline

    def labels(self, number: int) -> tuple[str, ...]:
        """In the listing's order, and as it spells them."""
        return self._survey(number).labels

    def spelling(self, number: int, name: str) -> str:
        """As the listing declares or first uses it. A name that it lacks comes back as given."""
        return self._survey(number).spellings.get(name.upper(), name)

    def may_hold(self, number: int, names: Iterable[str]) -> bool:
        """False only if its outline lacks one of these. No line breaks are recovered to tell."""
        text = self._excerpt(number).text.upper()
        return all(name.upper() in text for name in names)

    def _survey_listing(self, number: int) -> ListingSurvey:
        if self._excerpt(number).holds_others or not self.listing(number).is_code:
            return survey("")
        return survey(self.listing(number).text)

    def join(
        self, numbers: Sequence[int], defines: Sequence[str] = ()
    ) -> tuple[str, list[Message]]:
        """The program that these listings make in this order, and their notices."""
        texts: list[str] = []
        notices: list[Message] = []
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
        return NameIndex("" if each.holds_others else each.text for each in self._excerpts)

    def _excerpt(self, number: int) -> Found:
        if not 1 <= number <= len(self):
            raise DocumentError(f"{self.filename}: no listing {number} of {len(self)}")
        return self._excerpts[number - 1]

    def _place(self, number: int) -> Place:
        return Place(self.filename, self._excerpt(number).line, part=f"listing {number}")


def read_document(path: Path) -> Document:
    """Raises OSError if the file cannot be read."""
    with path.open("rb") as file:
        data = file.read(MAX_DOCUMENT_SIZE + 1)
        if is_archive(decode_text(data[:HEAD_SIZE]), str(path)):
            data += file.read(MAX_ARCHIVE_SIZE + 1 - len(data))
            return _from_archive(data, str(path))
    _check_size(len(data), "bytes", str(path))
    return parse_document(decode_text(data), str(path))


def parse_document(text: str, filename: str) -> Document:
    if is_archive(unify_line_ends(text[:HEAD_SIZE]), filename):
        return _from_archive(text, filename)
    return _from_text(text, filename)


def _from_archive(archive: bytes | str, filename: str) -> Document:
    unit = "bytes" if isinstance(archive, bytes) else "characters"
    _check_size(len(archive), unit, filename, MAX_ARCHIVE_SIZE)
    try:
        page = page_of(archive)
    except BrokenArchive as error:
        raise DocumentError(f"{filename}: {error}") from None
    return _from_text(page.text, filename, page.is_html)


def _from_text(text: str, filename: str, is_html: bool = False) -> Document:
    _check_size(len(text), "characters", filename)
    contents = find_listings(unify_line_ends(text), filename, is_html)
    if not contents.listings:
        raise DocumentError(
            f"{filename}: no listings: nothing is marked as code, and no lines read as PBASIC"
        )
    if len(contents.listings) > MAX_LISTINGS:
        raise DocumentError(f"{filename}: too large: more than {MAX_LISTINGS:,} listings")
    return Document(filename, contents)


def _check_size(size: int, unit: str, filename: str, limit: int = MAX_DOCUMENT_SIZE) -> None:
    if size > limit:
        raise DocumentError(f"{filename}: too large: more than {limit:,} {unit}")


def _read_intact(text: str, language: Language) -> Recovered | None:
    lines = text.split("\n")
    plain_lines = intact.plain(text).split("\n")
    aside = intact.leading_prose(plain_lines, language)
    if not intact.is_code(plain_lines[aside:], language):
        return None
    notices = [set_aside(" ".join(lines[:aside]))] if aside else []
    return Recovered("\n".join(lines[aside:]), notices)
