"""Chooses listings of a document, by number or by what they define and call, and joins them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from bs2.board.listing_description import ListingDescription
from bs2.board.project import ProgramText
from bs2.board.slot import SourceOrigin
from bs2.errors import InputError
from bs2.files import read_text
from bs2parser.documents import Document, DocumentError, Outline, read_document, version_for
from bs2parser.message import Message, Place
from bs2parser.syntax.scanner import pieces, without_comments

MAY_BE_SOURCE = (".txt", ".bas", "")
_MOST_COMPARED = 8  # listings; a document with more is about several programs
_STAMP = re.compile(r"(?i)\{\s*\$STAMP")
_PROSE = re.compile(r"\s*(<\w|```|\[code|(?:[A-Za-z']+[,:.!]?(?:\s|$)){3}|(?i:hi|hello)\b)")


def open_document(path: Path) -> Document:
    """A file is read once for as long as it stays the same, since recovery is slow."""
    status = path.stat()
    with _as_input_error():
        return _read(path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=4)
def _read(path: Path, identity: tuple[int, ...]) -> Document:
    return read_document(path)


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except DocumentError as error:
        raise InputError(str(error)) from None


def join_listings(
    path: Path,
    wanted: Sequence[int | ListingDescription],
    defines: Sequence[str],
    version: str | None,
) -> ProgramText:
    document = open_document(path)
    numbers, notices = find_listings(document, wanted)
    with _as_input_error():
        text, told = document.join(numbers, defines)
    if all(isinstance(each, ListingDescription) for each in wanted):
        # They are as described, so a doubt about their line breaks is only told if a case fails.
        told = [it._replace(likely=it.severity != "warning" or bool(it.kind)) for it in told]
    origins, line = [], 1
    for number in numbers:
        origins.append(SourceOrigin(f"{path}#{number}", line))
        listing = document.listing(number, context=numbers, defines=defines)
        line += listing.text.removesuffix("\n").count("\n") + 1
    name = f"{path.name}#{','.join(map(str, numbers))}"
    if not version and (version := version_for(text)) == "2.5":
        notice = f"{name} has no $PBASIC directive; it is taken as 2.5, which its words need"
        told.append(Message("note", notice))
    return ProgramText(text, name, version or "2.0", False, tuple(origins), (*notices, *told))


def plain_program(path: Path, error_line: int) -> int | None:
    """The listing that is plainly a document's program: its only one, or its only one with $STAMP.

    `error_line` is where the file first fails as a source. That must be prose, or the file may be
    a source with a mistake, whose other lines were taken for a listing.
    """
    try:
        document = open_document(path)
        listings = [*map(document.listing, range(1, min(len(document), _MOST_COMPARED) + 1))]
    except (InputError, DocumentError):
        return None
    code = [it for it in listings if it.is_code and any(document.outline(it.number))]
    chosen = code if len(code) == 1 else [it for it in code if _STAMP.search(it.text)]
    if len(chosen) != 1 or len(document) > _MOST_COMPARED:
        return None
    line = read_text(path).split("\n")[error_line - 1 : error_line]
    is_marked_up = path.suffix.lower() not in MAY_BE_SOURCE
    return chosen[0].number if is_marked_up or _PROSE.match("".join(line)) else None


def find_listings(
    document: Document, wanted: Sequence[int | ListingDescription]
) -> tuple[list[int], list[Message]]:
    """Their numbers, and a notice for each that is not quite as described."""
    numbers, notices = [], []
    for each in wanted:
        if isinstance(each, int):
            numbers.append(each)
            continue
        with _as_input_error():
            numbers.append(number := _find(document, each))
        if extra := _extra_names(document.outline(number), each):
            names = ", ".join(document.spelling(number, name) for name in sorted(extra))
            text = f"listing {number} is taken, though it also declares {names}"
            notices.append(Message("note", text, place=Place(document.filename)))
    return numbers, notices


def _find(document: Document, description: ListingDescription) -> int:
    words = [word for names in description for word in names]
    near = [number for number in range(1, len(document) + 1) if document.may_hold(number, words)]
    alike = [number for number in near if _is_like(document.outline(number), description)]
    alike = [n for n in alike if not _extra_names(document.outline(n), description)] or alike
    if not alike:
        notices = (notice for number in near for notice in document.listing(number).notices)
        doubts = [str(notice) for notice in notices if notice.kind == "wrapping"]
        lacks = f"{document.filename} has no listing that {description}"
        raise InputError("\n".join([lacks, *doubts[:1]]))
    if len({_code(document, number) for number in alike}) > 1:
        raise InputError(
            f"{document.filename} has more than one listing that {description}: "
            f"choose among {', '.join(map(str, alike))} with --listing"
        )
    return alike[0]


def _is_like(outline: Outline, description: ListingDescription) -> bool:
    """Someone may have added a variable to their copy, but a bare fragment declares nothing."""
    declares, labels, calls, uses = ({name.upper() for name in names} for names in description)
    return (
        declares <= outline.declares
        and bool(declares or labels or not outline.declares)
        and labels <= outline.labels
        and calls == outline.calls
        and uses <= outline.uses | outline.commands | outline.operators | outline.numbers
    )


def _extra_names(outline: Outline, description: ListingDescription) -> frozenset[str]:
    return outline.declares - {name.upper() for name in description.declares}


def _code(document: Document, number: int) -> str:
    """The same for two copies of a listing, however each is laid out and commented."""
    code = without_comments(document.listing(number).text)
    strings = [piece[0] for piece in pieces(code) if piece.lastgroup == "string"]
    return "\n".join(["".join(code.upper().split()), *strings])
