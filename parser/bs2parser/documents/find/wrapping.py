"""Hard wrapping: line breaks that a mailer or an editor put in, wherever a line grew too long."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bs2parser.diagnostics.mentions import DECLARERS
from bs2parser.documents.find.flattened import is_run_together
from bs2parser.documents.find.repairs import Repaired
from bs2parser.documents.find.shapes import CODE, Shape, TextLine, rows_of
from bs2parser.documents.recover.notices import MOST_WARNINGS, quoted
from bs2parser.message import Message

WIDTHS = range(40, 141)  # that text is wrapped at
FEWEST_FULL_LINES = 3  # the longest line of any text looks full
STRAY_LINE_MARGIN = 8  # a line this much longer than all the rest was added after the wrapping

_STATEMENT_START = re.compile(r"go(?:to|sub) |\w++ ?=", re.IGNORECASE)
_FIRST_WORD = re.compile(r"[ \t]*+([^ \t]*+)")


class Wrapping(NamedTuple):
    width: int = 0  # 0 for a text that is not wrapped
    cuts_words: bool = False

    def is_full(self, line: str, following: str) -> bool:
        """Whether the next word had no room. Either line may have lost a backtick since."""
        length = len(line.expandtabs())
        if length > self.width or not line.strip() or not following.strip():
            return False
        first = _FIRST_WORD.match(following)
        room = len(first[1]) + 1 if first and not self.cuts_words else 1
        return length + room >= self.width

    def rejoined(self, lines: Sequence[str]) -> str:
        return lines[0] + "".join(self._gap(*pair) + pair[1] for pair in pairwise(lines))

    def _gap(self, line: str, following: str) -> str:
        if self.cuts_words or line.endswith(" ") or following.startswith(" "):
            return ""
        # The break replaced a gap, and a wide one is what sets a statement off from a comment.
        begins_line = line.endswith(":") or _STATEMENT_START.match(following)
        return "  " if begins_line or not self.is_full(line, following) else " "

    def warning(self, doubt: str) -> Message:
        text = f"the text is hard-wrapped at about {self.width} columns: {doubt}"
        return Message("warning", text, "wrapping")


def wrapping_of(lines: Sequence[str]) -> Wrapping:
    lengths = sorted(len(line.expandtabs()) for line in lines if " " in line.strip())
    longest = lengths[-2 - len(lengths) // 50 :]
    width = next(
        (low for low, high in pairwise(longest) if high - low > STRAY_LINE_MARGIN),
        longest[-1] if longest else 0,
    )
    if width not in WIDTHS:
        return Wrapping()
    full = [pair for pair in pairwise(lines) if Wrapping(width).is_full(*pair)]
    # Code that has long lines is not wrapped, as long as each next line is code.
    spilt = sum(row.shape not in (*CODE, Shape.WORD) for row in rows_of([line for _, line in full]))
    if spilt < FEWEST_FULL_LINES:
        return Wrapping()
    exact = sum(len(line) == width for line, _ in full)
    return Wrapping(width, cuts_words=4 * exact > 3 * len(full))


def is_wrapped_listing(lines: Sequence[str], wrapping: Wrapping) -> bool:
    """Whether these lines are one listing that lost its own line breaks and was then wrapped."""
    full = sum(wrapping.is_full(*pair) for pair in pairwise(lines))
    if not full or 2 * full < len(lines) - 1 or not all(map(str.strip, lines)):
        return False
    is_all_full = full == len(lines) - 1 > 1
    return is_run_together(wrapping.rejoined(lines)) and (
        is_all_full or _has_lost_breaks(rows_of(lines))
    )


def unwrap(text: str, wrapping: Wrapping) -> Repaired:
    lines = text.split("\n")
    if not any(wrapping.is_full(*pair) for pair in pairwise(lines)):
        return Repaired(text, ())
    if is_wrapped_listing(lines, wrapping):
        doubt = "the listing's own line breaks are guessed, and spaces in a string may be lost"
        return Repaired(wrapping.rejoined(lines), (wrapping.warning(doubt),))
    rows = rows_of(lines)
    doubts = [
        at
        for at in range(1, len(lines))
        if wrapping.is_full(lines[at - 1], lines[at]) and may_be_spilt(rows[at - 1], rows[at])
    ]
    if not doubts and all(row.shape in (*CODE, Shape.BLANK) for row in rows):
        return Repaired(text, ())
    return _with_ends_rejoined(lines, rows, set(doubts), wrapping)


def may_be_spilt(above: TextLine, row: TextLine) -> bool:
    """Whether a line could be the end of the full line above it."""
    if row.shape not in CODE:
        return True
    if not row.tokens or row.has_comment or any(each.kind in DECLARERS for each in row.tokens):
        return above.shape not in CODE and above.shape is not Shape.PROSE
    is_open = above.has_comment or above.shape not in CODE or above.tokens[-1].kind == "THEN"
    is_at_margin = row.indent == 0 or (row.indent == above.indent and not row.opens_with_command)
    return is_open and is_at_margin and row.shape is not Shape.LABEL


def _has_lost_breaks(rows: list[TextLine]) -> bool:
    """The ends of long lines are mere words. A line with two comments was several lines."""
    return any(
        row.text.count(" '") > 1 or (row.shape not in CODE and ("'" in row.text or "=" in row.text))
        for row in rows
    )


def _with_ends_rejoined(
    lines: list[str], rows: list[TextLine], doubts: set[int], wrapping: Wrapping
) -> Repaired:
    groups, joined = [[lines[0]]], []
    for at, row in enumerate(rows[1:], 1):
        above = rows[at - len(groups[-1])]
        if at in doubts and row.shape not in CODE and (above.has_comment or not row.has_comment):
            groups[-1].append(lines[at])
            joined.append(f"joined {quoted(row.text)} to the line above")
        else:
            groups.append([lines[at]])
    kept = [
        f"{quoted(rows[at].text)} may be the end of the line above"
        for at in sorted(doubts)
        if rows[at].shape in CODE
    ]
    if joined[1:]:
        joined = [f"{joined[0]}, and {len(joined) - 1} more likewise"]
    told = (joined + kept)[:MOST_WARNINGS] or ["that may be why a line does not parse"]
    return Repaired("\n".join(map(wrapping.rejoined, groups)), tuple(map(wrapping.warning, told)))
