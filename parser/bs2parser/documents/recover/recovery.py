"""Putting lost line breaks back."""

from itertools import pairwise
from typing import NamedTuple

from bs2parser.documents.language.grammar import Language
from bs2parser.documents.language.intact import (
    LONGEST_SINGLE_LINE,
    looks_like_code,
    plain,
    reads_as_prose,
)
from bs2parser.documents.recover import notices
from bs2parser.documents.recover.comment_ends import Comments
from bs2parser.documents.recover.costs import Costs, Surroundings
from bs2parser.documents.recover.line_split import LineKind, LineSplit, RecoveredLine, places_in
from bs2parser.documents.recover.names import guess_names
from bs2parser.documents.recover.search import cheapest_reading
from bs2parser.documents.recover.tokens import TokenRole, Tokens
from bs2parser.message import Message

MOST_PASSES = 4  # each learns names and habits from the last, until two agree
MOST_JUNK_TO_CODE = 3  # with more than this, it is prose of which a little happens to parse

_JUNK = (LineKind.PREAMBLE, LineKind.UNREADABLE)
_CODE = (LineKind.MARGIN, LineKind.STATEMENT)


class Recovered(NamedTuple):
    text: str
    notices: list[Message]


def recover(text: str, around: Surroundings) -> Recovered | None:
    """None if the text is not code."""
    plain_text = plain(text)
    tokens = Tokens(plain_text, around.language)
    lines, close_calls = _settled_reading(tokens, around)
    starts = [line.start for line in lines]
    pieces = [text[start:end] for start, end in pairwise([*starts, len(text)])]
    junk, code = (
        sum(len(piece) for line, piece in zip(lines, pieces, strict=True) if line.kind in kinds)
        for kinds in (_JUNK, _CODE)
    )
    may_be_one_line = len(lines) <= 2 and len(text) <= LONGEST_SINGLE_LINE
    if junk and may_be_one_line and looks_like_code(plain_text, around.language):
        return Recovered(text, [])  # one statement with a mistake, for the compiler to report
    aside = _leading_prose(lines, pieces, around.language)
    if aside == len(lines) or junk > MOST_JUNK_TO_CODE * code:
        return None

    result, numbers = _joined(pieces[aside:])
    breaks = result.count("\n") - text.count("\n", starts[aside])
    told = [notices.recovered(breaks)] if breaks else []
    if aside:
        told.append(notices.set_aside(text[: starts[aside]]))
    kept = LineSplit(lines[aside:], close_calls)
    comments = Comments(tokens, kept, around.neighbours)
    told += notices.warnings(plain_text, kept, numbers, around.language, comments)
    return Recovered(result, told)


def _settled_reading(tokens: Tokens, around: Surroundings) -> LineSplit:
    text = tokens.text
    places, guess = places_in(text), guess_names(text)
    reading = LineSplit([], [])
    for _ in range(MOST_PASSES):
        last = reading
        reading = cheapest_reading(tokens, places, Costs(text, around, guess, last.lines))
        if _code(reading) == _code(last):
            break
    return reading


def _code(reading: LineSplit) -> list[tuple[int, int]]:
    return [(token.start, token.end) for line in reading.lines for token in line.tokens]


def _leading_prose(lines: list[RecoveredLine], pieces: list[str], language: Language) -> int:
    """How many lines to set aside. Algebra parses as assignments, but goes with its prose."""
    count = 0
    for number, (line, piece) in enumerate(zip(lines, pieces, strict=True), 1):
        is_prose = line.kind is LineKind.UNREADABLE and reads_as_prose(piece, language)
        may_be_algebra = line.tokens and line.tokens[0].role is TokenRole.USE and "'" not in piece
        if line.kind is LineKind.PREAMBLE or is_prose:
            count = number
        elif not may_be_algebra:
            break
    return count


def _joined(pieces: list[str]) -> tuple[str, list[int]]:
    """The text, and each piece's line number. A piece may begin with a break that was not lost."""
    parts: list[str] = []
    numbers, number = [], 1
    for piece in pieces:
        indent = piece[: len(piece) - len(piece.lstrip())]
        if parts and "\n" not in indent:
            piece, indent = "\n" + piece, "\n"
        number += indent.count("\n")
        parts.append(piece)
        numbers.append(number)
    return "".join(parts), numbers
