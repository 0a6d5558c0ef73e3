"""Putting lost line breaks back, and saying what was done."""

from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from bs2parser.documents.costs import Costs, Surroundings
from bs2parser.documents.grammar import Language
from bs2parser.documents.habits import Habits
from bs2parser.documents.intact import reads_as_prose
from bs2parser.documents.names import guess_names, names_in
from bs2parser.documents.reading import Kind, Line, Reading, places_in
from bs2parser.documents.search import cheapest_reading
from bs2parser.documents.tokens import Role, Tokens

MOST_PASSES = 4  # each learns names and habits from the last; two nearly always agree
MOST_WARNINGS = 10
QUOTED_LENGTH = 40
MOST_JUNK_TO_CODE = 3  # more than this much, and the listing is prose that happens to parse


class Recovered(NamedTuple):
    text: str
    notices: list[str]
    is_clean: bool  # every line is code or comment


def recover(text: str, around: Surroundings) -> Recovered | None:
    """None if the text is not code."""
    reading = _settled_reading(text.replace("\xa0", " "), around)
    starts = [line.start for line in reading.lines]
    pieces = [text[start:end] for start, end in pairwise([*starts, len(text)])]
    kinds = [line.kind for line in reading.lines]
    sizes = dict.fromkeys(Kind, 0)
    for kind, piece in zip(kinds, pieces, strict=True):
        sizes[kind] += len(piece)
    aside = _leading_prose(reading.lines, pieces, around.language)
    junk = sizes[Kind.PREAMBLE] + sizes[Kind.UNREADABLE]
    code = sizes[Kind.MARGIN] + sizes[Kind.STATEMENT]
    if aside == len(pieces) or junk > MOST_JUNK_TO_CODE * code:
        return None

    notices = [set_aside_notice(text[: starts[aside]])] if aside else []
    result, numbers = _joined(pieces[aside:])
    if breaks := result.count("\n") - text.count("\n", starts[aside]):
        notices.insert(0, f"recovered {breaks} lost line break{'s' * (breaks > 1)}")
    warnings = {
        index: "cannot be read as code"
        for index in range(aside, len(kinds))
        if kinds[index] is Kind.UNREADABLE
    }
    for place in reading.close_calls:
        index = max(bisect_right(starts, place) - 1, aside)
        warnings.setdefault(index, f"could be split another way near {quoted(text[place:][:99])}")
    notices += [
        f"warning: line {numbers[index - aside]} {warning}"
        for index, warning in sorted(warnings.items())[:MOST_WARNINGS]
    ]
    if len(warnings) > MOST_WARNINGS:
        notices.append(f"warning: {len(warnings) - MOST_WARNINGS} more lines are in doubt")
    return Recovered(result, notices, not junk)


def set_aside_notice(text: str) -> str:
    return f"set aside leading text that is not code: {quoted(text)}"


def quoted(text: str) -> str:
    line = "".join(filter(str.isprintable, " ".join(text.split())))
    return f'"{line[:QUOTED_LENGTH]}{"..." if len(line) > QUOTED_LENGTH else ""}"'


def _settled_reading(text: str, around: Surroundings) -> Reading:
    tokens = Tokens(text, around.language)
    places = places_in(text)
    reading = Reading([], [])
    names, habits = guess_names(text), Habits()
    for _ in range(MOST_PASSES):
        last, costs = reading, Costs(text, around, names, habits)
        reading = cheapest_reading(text, places, around.language, tokens, costs)
        if _code(reading) == _code(last):
            break
        names, habits = names_in(reading.lines), Habits(reading.lines)
    return reading


def _leading_prose(lines: list[Line], pieces: list[str], language: Language) -> int:
    """How many lines to set aside. Algebra parses as assignments, so prose behind it takes it too."""
    count = 0
    for number, (line, piece) in enumerate(zip(lines, pieces, strict=True), 1):
        is_prose = line.kind is Kind.UNREADABLE and reads_as_prose(piece, language)
        is_algebra = line.tokens and line.tokens[0].role is Role.USE
        if line.kind is Kind.PREAMBLE or is_prose:
            count = number
        elif not is_algebra:
            break
        if "'" in piece:
            break
    return count


def _code(reading: Reading) -> list[tuple[int, int]]:
    return [(token.start, token.end) for line in reading.lines for token in line.tokens]


def _joined(pieces: list[str]) -> tuple[str, list[int]]:
    """The text, and each piece's line number. A piece may begin with a break that was not lost."""
    parts, numbers, number = [], [], 1
    for piece in pieces:
        indent = piece[: len(piece) - len(piece.lstrip())]
        if parts and "\n" not in indent:
            piece, indent = "\n" + piece, "\n"
        number += indent.count("\n")
        parts.append(piece)
        numbers.append(number)
    return "".join(parts), numbers
