"""Partial readings of a listing: how they grow, meet and are weeded out."""

import re
from collections.abc import Iterator
from enum import IntEnum, auto
from math import inf
from typing import NamedTuple, TypeAlias

from bs2parser.documents.language.grammar import Stack
from bs2parser.documents.recover.blocks import Flow
from bs2parser.documents.recover.line_split import BreakPoint, LineKind, LineSplit, RecoveredLine
from bs2parser.documents.recover.tokens import CandidateToken

BEAM_PATHS = 10
BEAM_BITS = 40.0
CLOSE_CALL = 3.0  # a rival reading within this many bits is worth a warning
MOST_CLOSE_CALLS = 100  # that are traced back, each of which may cost a walk through the listing

_SET_OFF_COMMENT = re.compile(r"  ++(?=')")


class Mode(IntEnum):
    CODE = auto()
    COMMENT = auto()
    COMMENTED_CODE = auto()  # a comment, read as code from its start
    COMMENT_TAIL = auto()  # its last words, read as code
    UNREADABLE = auto()
    PREAMBLE = auto()


class SearchState(NamedTuple):
    mode: Mode
    stack: Stack  # in a comment, the list that goes on in the next line
    flow: Flow
    waiting: Stack = ()  # that list, while the comment is being read as code


class Path(NamedTuple):
    """A reading up to some place, as its last step."""

    cost: float
    code: int = 0  # a sum over the live tokens, which tells readings apart
    line_start: int = 0
    previous: "Path | None" = None
    line: RecoveredLine | None = None  # the one that this step begins
    token: CandidateToken | None = None
    is_live: bool = False  # the token is not commented out
    rival: "Path | None" = None  # met this path here at almost the same cost, with other code

    def plus(self, cost: float, code: int = 0) -> "Path":
        return Path(self.cost + cost, self.code + code, self.line_start, self)

    def on_new_line(self, cost: float, line: RecoveredLine) -> "Path":
        return Path(self.cost + cost, self.code, line.start, self, line)


Paths: TypeAlias = dict[SearchState, Path]


def new_line(kind: LineKind, place: BreakPoint, follows: Mode) -> RecoveredLine:
    follows_comment = follows in (Mode.COMMENT, Mode.COMMENT_TAIL)
    return RecoveredLine(place.start, kind, place.gap, [], follows_comment, place.is_mid_word)


def merge(paths: Paths, state: SearchState, path: Path) -> None:
    """Keep the cheaper of two paths that are in the same state at the same place."""
    other = paths.get(state)
    if other is not None:
        if other.cost <= path.cost:
            path, other = other, path
        if other.cost - path.cost < CLOSE_CALL and other.code != path.code and not path.rival:
            path = path._replace(rival=other)
    paths[state] = path


def lowest_cost(paths: Paths) -> float:
    return min((path.cost for path in paths.values()), default=inf)


def promising(paths: Paths, rival_cost: float = inf) -> Paths:
    limit = min(rival_cost, lowest_cost(paths)) + BEAM_BITS
    kept = [(state, path) for state, path in paths.items() if path.cost <= limit]
    if len(kept) > BEAM_PATHS:
        # Without the depth, the beam fills with paths whose blocks will never close.
        kept.sort(key=lambda entry: entry[1].cost + len(entry[0].flow.blocks))
    return dict(kept[:BEAM_PATHS])


def reading_of(path: Path, text: str) -> LineSplit:
    lines: list[RecoveredLine] = []
    steps = list(_steps_back(path))[::-1]
    for step in steps:
        if step.line:
            lines.append(step.line._replace(tokens=[]))
        if step.token and step.is_live:
            lines[-1].tokens.append(step.token)
    for index, line in enumerate(lines):
        if line.tokens and (comment := _SET_OFF_COMMENT.match(text, line.tokens[-1].end)):
            lines[index] = line._replace(comment_column=comment.end() - line.start)
    rivals = [(step, step.rival) for step in steps if step.rival][:MOST_CLOSE_CALLS]
    return LineSplit(lines, sorted({_first_difference(*pair) for pair in rivals}))


def _steps_back(path: Path | None) -> Iterator[Path]:
    while path:
        yield path
        path = path.previous


def _first_difference(path: Path, rival: Path) -> int:
    """Where the code of two paths parts. Walks back only as far as they differ."""
    trails = [(step for step in _steps_back(end) if step.is_live) for end in (path, rival)]
    heads = [next(trail, None) for trail in trails]
    place = path.line_start
    while len({head.code if head else 0 for head in heads}) > 1:
        starts = [head.token.start if head and head.token else -1 for head in heads]
        place = max(starts)
        later = starts.index(place)
        heads[later] = next(trails[later], None)
    return place
