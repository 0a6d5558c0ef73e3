"""Chooses listings of a document, by number or by what they define and call, and joins them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from bs2.board.listing_description import ListingDescription
from bs2.board.project import ProgramText
from bs2.board.slot import SourceOrigin
from bs2.errors import InputError
from bs2parser.documents import Document, DocumentError, Outline, read_document, version_for
from bs2parser.message import Message, Place
from bs2parser.syntax.scanner import pieces, without_comments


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
