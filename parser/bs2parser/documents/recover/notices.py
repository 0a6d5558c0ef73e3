"""What the user is told about a recovered listing."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from bs2parser.documents.language.grammar import Language
from bs2parser.documents.recover.comment_ends import Comments
from bs2parser.documents.recover.habits import Habits
from bs2parser.documents.recover.line_split import LineKind, LineSplit
from bs2parser.message import Message

MOST_WARNINGS = 10
QUOTED_LENGTH = 40
USUAL_CASE = 1.0  # in bits: keywords are written so at least half of the time

_IN_COMMENT = "may have a statement in its comment:"
# Behind what could be an indent or a lost break, and not where a clause or a table cell begins.
_SET_OFF_WORD = re.compile(r"[^\s'.,;:!?](?:\s{2,}+|\t|(?<=[a-z])(?=[A-Z]{2}))([A-Za-z]++)")


def set_aside(text: str) -> Message:
    return Message("note", f"set aside leading text that is not code: {quoted(text)}")


def recovered(breaks: int) -> Message:
    return Message("note", f"recovered {breaks} lost line break{'s' if breaks > 1 else ''}")


def warnings(
    text: str, reading: LineSplit, numbers: list[int], language: Language, comments: Comments
) -> list[Message]:
    """`numbers` are those of the reading's lines in the recovered listing."""
    starts = [line.start for line in reading.lines]
    doubts: dict[int, str] = {}
    for place, doubt in _doubts(text, reading, language, comments):
        if place >= starts[0]:
            number = numbers[bisect_right(starts, place) - 1]
            doubts.setdefault(number, f" line {number} {doubt} {quoted(text, place)}")
    shown = [doubts[number] for number in sorted(doubts)[:MOST_WARNINGS]]
    if len(doubts) > MOST_WARNINGS:
        shown.append(f" {len(doubts) - MOST_WARNINGS} more lines are in doubt")
    return [Message("warning", each) for each in shown]


def _doubts(
    text: str, reading: LineSplit, language: Language, comments: Comments
) -> Iterator[tuple[int, str]]:
    habits = Habits(reading.lines)
    ends = [*(line.start for line in reading.lines[1:]), len(text)]
    for line, end in zip(reading.lines, ends, strict=True):
        if line.kind is LineKind.UNREADABLE:
            yield line.start, "cannot be read as code:"
        # A statement with a mistake in it does not parse, so it stays in the comment before it.
        comment = line.tokens[-1].end if line.tokens else line.start
        for found in _SET_OFF_WORD.finditer(text, comment, end):
            if language.opens_statement(found[1]) and habits.case_cost(found[1]) <= USUAL_CASE:
                yield found.start(1), _IN_COMMENT
    for place in reading.close_calls:
        yield place, "could be split another way near"
    for place in comments.hidden_statements():
        yield place, _IN_COMMENT
    for place in comments.freed_examples():
        yield place, "may belong to the comment before it:"


def quoted(text: str, start: int = 0) -> str:
    words = text[start : start + 10 * QUOTED_LENGTH].split()
    line = "".join(filter(str.isprintable, " ".join(words)))
    return f'"{line[:QUOTED_LENGTH]}{"..." if len(line) > QUOTED_LENGTH else ""}"'
