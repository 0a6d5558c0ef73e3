"""One way to cut a listing into lines."""

import re
from enum import IntEnum, auto
from typing import NamedTuple

from bs2parser.documents.recover.tokens import CandidateToken


class LineKind(IntEnum):
    """What a line begins with."""

    MARGIN = auto()  # a label or a declaration, which people seldom indent
    STATEMENT = auto()
    COMMENT = auto()
    UNREADABLE = auto()
    PREAMBLE = auto()  # text before the first line of code


class Gap(IntEnum):
    """The white space where a line break may have been."""

    NONE = auto()
    SPACE = auto()
    WIDE = auto()


_GAPS = {"": Gap.NONE, " ": Gap.SPACE}
_PLACE = re.compile(r"(\s*+)(?:(?<=\w)(\w)|\S)")


class RecoveredLine(NamedTuple):
    start: int  # of its indent
    kind: LineKind
    gap: Gap
    tokens: list[CandidateToken]  # of its code; none for code that is commented out
    follows_comment: bool
    is_mid_word: bool
    comment_column: int = 0  # of a comment that a wide gap sets off from the code

    @property
    def is_doubtful(self) -> bool:
        """One space behind a comment: it could as well be that comment's last words."""
        return self.follows_comment and self.gap is Gap.SPACE

    @property
    def cuts_comment_word(self) -> bool:
        return self.follows_comment and self.is_mid_word


class LineSplit(NamedTuple):
    lines: list[RecoveredLine]
    close_calls: list[int]  # where a reading almost as good has other code


class BreakPoint(NamedTuple):
    """A character that is not white space, with the gap before it: a line may start there."""

    start: int
    first: int  # the character's index
    space: str
    gap: Gap
    is_mid_word: bool


def places_in(text: str) -> list[BreakPoint]:
    return [
        BreakPoint(
            found.start(), found.end(1), found[1], _GAPS.get(found[1], Gap.WIDE), bool(found[2])
        )
        for found in _PLACE.finditer(text.rstrip())
    ]
