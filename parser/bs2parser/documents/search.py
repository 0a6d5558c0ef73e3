"""The cheapest way to read a listing as lines: a beam search from left to right.

Paths that reach the same place in the same state are merged, and only a few are kept at each
place, so time grows in step with length. A path's cost is counted against what the same text
would cost as a comment. That makes paths comparable, and lets a comment run on at no work.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum, auto
from typing import NamedTuple

from bs2parser.documents.blocks import Flow, after_line, after_statement
from bs2parser.documents.costs import Costs
from bs2parser.documents.grammar import COLON, COMMA, LABEL, Language, Stack, advance, is_complete
from bs2parser.documents.prose import dangling_ends, is_contraction
from bs2parser.documents.reading import Gap, Kind, Line, Place, Reading
from bs2parser.documents.tokens import Role, Token, Tokens

BEAM_PATHS = 10
BEAM_BITS = 40.0
CLOSE_CALL = 3.0  # a rival reading within this many bits is worth a warning

# Costs in bits.
COMMENT = 2.0
GLUED_COMMENT = 4.0  # more, right behind code: it probably had a line of its own
EMPTY_COMMENT = 9.0  # before a line of code, which is more likely commented out
DANGLING_COMMENT = 7.0  # one that stops at "the" or "and"
COMMENTED_OUT = 2.0
INDENTED_IN_COLUMN = 10.0  # more, for code indented behind a far-right apostrophe
CODE_ENDS_COMMENT = 3.0  # as in "start with n=0"
COMMAND_ENDS_COMMENT = 6.0
NEW_SENTENCE = 3.0  # more, if that code stands behind a full stop
TOKEN_IN_COMMENT = 0.3  # more, for each of its tokens
IN_COLUMN = -4.0  # a comment in the column that others stand in
WIDE_GAP_IN_CODE = 3.0
WORD_BEHIND_NUMBER = 10.0  # as in "1TO 5"
LOOSE_END = 12.0  # a line that ends in a spare colon, or a DATA with no data
SAME_LINE = {Gap.NONE: 5.0, Gap.SPACE: 1.0, Gap.WIDE: 3.0}  # behind a label, THEN or a colon
PREAMBLE = 25.0
UNREADABLE = 50.0

DEEP_INDENT = 6  # characters: a comment column, or the second line of a list

# These may follow a statement only in a line that holds their IF.
_BRANCH_WORDS = frozenset(("ELSE", "ELSEIF", "#ELSE", "#ENDIF", "#ENDSELECT"))
_SET_OFF_COMMENT = re.compile(r"  ++(?=')")


class Mode(IntEnum):
    CODE = auto()
    COMMENTED_CODE = auto()
    COMMENT = auto()
    COMMENT_TAIL = auto()  # its last words, read as code
    UNREADABLE = auto()
    PREAMBLE = auto()


class State(NamedTuple):
    mode: Mode
    stack: Stack  # in a comment, the list that goes on in the next line
    flow: Flow


class Path(NamedTuple):
    cost: float
    code: int = 0  # a sum over the live tokens, which tells readings apart
    line_start: int = 0
    previous: "Path | None" = None
    line: Line | None = None  # the one that this step begins
    token: Token | None = None
    is_live: bool = False  # the token is not commented out
    rival: "Path | None" = None  # met this path here at almost the same cost, with other code

    def plus(self, cost: float) -> "Path":
        return Path(self.cost + cost, self.code, self.line_start, self)

    def on_new_line(self, cost: float, line: Line) -> "Path":
        return Path(self.cost + cost, self.code, line.start, self, line)


def cheapest_reading(
    text: str, places: list[Place], language: Language, tokens: Tokens, costs: Costs
) -> Reading:
    path = _Search(text, language, tokens, costs).run(places)
    lines: list[Line] = []
    steps = list(_steps(path))[::-1]
    for step in steps:
        if step.line:
            lines.append(step.line._replace(tokens=[]))
        if step.token and step.is_live:
            lines[-1].tokens.append(step.token)
    for index, line in enumerate(lines):
        if line.tokens and (comment := _SET_OFF_COMMENT.match(text, line.tokens[-1].end)):
            lines[index] = line._replace(comment_column=comment.end() - line.start)
    places = {_first_difference(step, step.rival) for step in steps if step.rival}
    return Reading(lines, sorted(places))


def _steps(path: Path | None) -> Iterator[Path]:
    while path:
        yield path
        path = path.previous


def _first_difference(path: Path, rival: Path) -> int:
    """Where the code of two paths parts. Walks back only as far as they differ."""
    trails = [(step for step in _steps(end) if step.is_live) for end in (path, rival)]
    heads = [next(trail, None) for trail in trails]
    place = 0
    while len({head.code if head else 0 for head in heads}) > 1:
        starts = [head.token.start if head and head.token else -1 for head in heads]
        place = max(starts)
        later = starts.index(place)
        heads[later] = next(trails[later], None)
    return place


def _merge(paths: dict[State, Path], state: State, path: Path) -> None:
    other = paths.get(state)
    if other is None:
        paths[state] = path
        return
    if other.cost <= path.cost:
        path, other = other, path
    if other.cost - path.cost < CLOSE_CALL and other.code != path.code and not path.rival:
        path = path._replace(rival=other)
    paths[state] = path


def _rank(entry: tuple[State, Path]) -> float:
    # Otherwise the beam fills with paths that have opened blocks which will never close.
    return entry[1].cost + len(entry[0].flow.blocks)


def _cheapest(paths: dict[State, Path], limit: float) -> dict[State, Path]:
    kept = [entry for entry in paths.items() if entry[1].cost <= limit]
    return dict(sorted(kept, key=_rank)[:BEAM_PATHS])


class _Search:
    def __init__(self, text: str, language: Language, tokens: Tokens, costs: Costs) -> None:
        self.text = text
        self.language = language
        self.tokens = tokens
        self.costs = costs
        self.dangling_ends = dangling_ends(text)
        self.bare_labels = tokens.bare_labels(costs.bare_labels)
        self.arrivals: dict[int, dict[State, Path]] = defaultdict(dict)  # by their token's end
        self.comments: dict[State, Path] = {}
        self.junk: dict[State, Path] = {}  # never pruned, so every text has a reading

    def run(self, places: list[Place]) -> Path:
        for place in places:
            self._visit(place)
        end = places[-1].first + 1
        ends: dict[State, Path] = {}
        last = State(Mode.CODE, (), Flow())
        for state, path in self._line_ends(self.arrivals[end], end):
            if not state.stack:
                _merge(ends, last, path.plus(state.flow.cost_of_ending))
        return ends[last]

    def _visit(self, place: Place) -> None:
        arrived = self.arrivals.pop(place.start, {})
        if arrived:
            limit = min(path.cost for path in (arrived | self.comments).values()) + BEAM_BITS
            arrived, self.comments = _cheapest(arrived, limit), _cheapest(self.comments, limit)
        is_comment = self.text[place.first] == "'" and not is_contraction(self.text, place.first)
        is_newline = "\n" in place.space
        opening = self.tokens.opening(place.first) + self.bare_labels.get(place.first, [])
        is_in_list = self.language.is_25 and any(state.stack for state in self.comments)
        if not (arrived or opening or is_comment or is_newline or is_in_list or not place.start):
            return
        line_ends = list(self._line_ends(arrived, place.start))
        if not place.start:
            line_ends = [(State(Mode.CODE, (), Flow()), Path(0.0))]
        if is_newline:
            arrived, self.comments, self.junk = {}, {}, {}
        if is_comment:
            self._begin_comments(arrived, line_ends, place)
            return
        self._go_on(arrived, opening, place)
        self._begin_lines(line_ends, opening, place)
        self._begin_junk(line_ends, place, is_newline)
        if place.gap is Gap.SPACE:
            self._begin_comment_tails(opening, place)

    def _begin_comment_tails(self, opening: list[Token], place: Place) -> None:
        is_new_sentence = self.text[place.start - 1] in ".!?"
        for token in opening:
            cost = COMMAND_ENDS_COMMENT if token.role is Role.KEYWORD else CODE_ENDS_COMMENT
            cost += NEW_SENTENCE if is_new_sentence else 0.0
            for state, path in self.comments.items():
                if not state.stack:
                    self._take(state._replace(mode=Mode.COMMENT_TAIL), path, [token], place, cost)

    def _line_ends(self, arrived: dict[State, Path], end: int) -> Iterator[tuple[State, Path]]:
        """The paths whose line could end here. A state's mode tells how the line ended."""
        yield from self._statement_ends(arrived)
        yield from self.junk.items()
        dangling = DANGLING_COMMENT if end in self.dangling_ends else 0.0
        for state, path in self.comments.items():
            yield state, path.plus(dangling) if dangling else path

    def _statement_ends(self, arrived: dict[State, Path]) -> Iterator[tuple[State, Path]]:
        for (mode, stack, flow), path in arrived.items():
            last = path.token
            if not last or last.role is Role.DECLARATION:
                continue
            if last.terminal == "THEN" and not self.language.may_be_25:
                continue
            if is_complete(stack):
                if last.terminal == "DATA" or (last.terminal == COLON and not _is_label(path)):
                    path = path.plus(LOOSE_END)
                flow = after_line(flow, last.terminal) if mode is Mode.CODE else flow
                yield State(mode, (), flow), path
            elif last.terminal == COMMA and self.language.is_25:
                yield State(mode, stack if mode is Mode.CODE else (), flow), path

    def _go_on(self, arrived: dict[State, Path], opening: list[Token], place: Place) -> None:
        """Add a token to the lines that are under way."""
        cost = WIDE_GAP_IN_CODE if place.gap is Gap.WIDE else 0.0

        for state, path in arrived.items():
            if place.is_mid_word and not (path.token and path.token.text.isdigit()):
                continue
            tokens = self.tokens.inner(place.first)
            extra = WORD_BEHIND_NUMBER if place.is_mid_word else 0.0
            if not state.stack and self.text[place.first] != ":":
                tokens = [token for token in opening if token.role is not Role.BARE_LABEL]
                extra = SAME_LINE[place.gap] if path.token else 0.0
            elif not state.flow.is_conditional and is_complete(state.stack):
                tokens = [token for token in tokens if token.key not in _BRANCH_WORDS]
            self._take(state, path, tokens, place, cost + extra)

    def _begin_lines(
        self, line_ends: list[tuple[State, Path]], opening: list[Token], place: Place
    ) -> None:
        cost = EMPTY_COMMENT if self.text[place.start - 1 : place.start] == "'" else 0.0
        may_continue = len(place.space.expandtabs()) >= DEEP_INDENT or "\n" in place.space
        for (mode, stack, flow), path in line_ends:
            if stack and mode is Mode.CODE and not may_continue:
                continue
            tokens = self.tokens.inner(place.first) if stack else opening
            self._take(State(Mode.CODE, stack, flow), path, tokens, place, cost, follows=mode)

    def _take(
        self,
        state: State,
        path: Path,
        tokens: list[Token],
        place: Place,
        cost: float,
        follows: Mode | None = None,
    ) -> None:
        """Extend a path by each token that parses. `follows` is given if that begins a line."""
        running = self.costs.running
        is_live = state.mode is Mode.CODE
        cost += TOKEN_IN_COMMENT if state.mode is Mode.COMMENT_TAIL else 0.0
        line_start = place.start if follows else path.line_start
        for token in tokens:
            stacks = advance(state.stack, token.terminal)
            if not stacks:
                continue
            price = self.costs.price(token)
            total = path.cost + cost + price.wording - running[token.end] + running[place.start]
            flow, code, line = state.flow, path.code, None
            if follows:
                line = _line(Kind.MARGIN if token.declared_as else Kind.STATEMENT, place, follows)
                total += self.costs.habits.break_costs[line.gap, line.kind] if place.start else 0
            if is_live:
                if not state.stack:
                    flow, misfit = _flow_after(flow, token)
                    total += misfit
                total += price.meaning
                code += hash((token.start, token.end)) if price.matters else 0
            step = Path(total, code, line_start, path, line, token, is_live)
            for stack in stacks:
                _merge(self.arrivals[token.end], State(state.mode, stack, flow), step)

    def _begin_comments(
        self, arrived: dict[State, Path], line_ends: list[tuple[State, Path]], place: Place
    ) -> None:
        after = place.first + 1
        cost = COMMENT - self.costs.running[after] + self.costs.running[place.start]
        begun: dict[State, Path] = {}
        own_line = min(self.costs.habits.break_costs[place.gap, Kind.COMMENT], 3.0)
        own_line += self._column_cost(place.start, place)
        for (mode, stack, flow), path in line_ends:
            step = path.on_new_line(cost + own_line, _line(Kind.COMMENT, place, mode))
            _merge(begun, State(Mode.COMMENT, stack, flow), step)
        cost += GLUED_COMMENT if place.gap is Gap.NONE else 0.0
        for state, path in self._statement_ends(arrived):
            step = path.plus(cost + self._column_cost(path.line_start, place))
            _merge(begun, state._replace(mode=Mode.COMMENT), step)
        is_far = len(place.space.expandtabs()) >= DEEP_INDENT
        is_indented = self.text[after : after + 2] == "  " or self.text[after : after + 1] == "\t"
        extra = COMMENTED_OUT + (INDENTED_IN_COLUMN if is_far and is_indented else 0.0)
        for state, path in begun.items():
            _merge(self.comments, state, path)
            if not state.stack:
                dead = state._replace(mode=Mode.COMMENTED_CODE)
                _merge(self.arrivals[after], dead, path.plus(extra))
        self.comments = _cheapest(self.comments, float("inf"))
        self.junk = {}

    def _column_cost(self, line_start: int, place: Place) -> float:
        columns = self.costs.habits.comment_columns
        column = place.first - line_start
        # A single space at the start of a line may be the end of the line before.
        may_be_trailing = self.text[line_start] == " " and self.text[line_start + 1] != " "
        is_aligned = column in columns or (may_be_trailing and column - 1 in columns)
        return IN_COLUMN if is_aligned and place.gap is Gap.WIDE else 0.0

    def _begin_junk(
        self, line_ends: list[tuple[State, Path]], place: Place, is_newline: bool
    ) -> None:
        for (mode, _, flow), path in line_ends:
            if not place.start or (is_newline and mode is Mode.PREAMBLE):
                mode, kind, cost = Mode.PREAMBLE, Kind.PREAMBLE, 0.0 if place.start else PREAMBLE
            elif mode is Mode.CODE or is_newline:
                mode, kind, cost = Mode.UNREADABLE, Kind.UNREADABLE, UNREADABLE
                cost += UNREADABLE if place.is_mid_word else 0.0
            else:
                continue
            if all(path.cost + cost < other.cost for other in self.junk.values()):
                self.junk = {
                    State(mode, (), flow): path.on_new_line(cost, _line(kind, place, mode))
                }


def _line(kind: Kind, place: Place, follows: Mode) -> Line:
    follows_comment = follows in (Mode.COMMENT, Mode.COMMENT_TAIL)
    return Line(place.start, kind, place.gap, [], follows_comment, place.is_mid_word)


def _is_label(colon: Path) -> bool:
    return bool(colon.previous and colon.previous.token and colon.previous.token.declared_as)


def _flow_after(flow: Flow, token: Token) -> tuple[Flow, float]:
    if token.declared_as == (LABEL,):
        return Flow(flow.blocks), 0.0
    if token.declared_as or token.key == "DATA":
        return flow, 0.0
    return after_statement(flow, token.key if token.role is Role.KEYWORD else "")
