"""The cheapest way to read a listing as lines: a beam search from left to right.

Paths that reach the same place in the same state are merged, and only a few are kept at each
place, so time grows in step with length. A path's cost is counted against what the same text
would cost as a comment. That makes paths comparable, and lets a comment run on at no work.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from bs2parser.documents.language.grammar import COLON, COMMA, LABEL, advance, is_complete
from bs2parser.documents.recover.blocks import Flow, after_line, after_statement
from bs2parser.documents.recover.costs import Costs
from bs2parser.documents.recover.line_split import BreakPoint, Gap, LineKind, LineSplit
from bs2parser.documents.recover.paths import (
    Mode,
    Path,
    Paths,
    SearchState,
    lowest_cost,
    merge,
    new_line,
    promising,
    reading_of,
)
from bs2parser.documents.recover.prose import ending_costs, is_contraction
from bs2parser.documents.recover.tokens import CandidateToken, TokenRole, Tokens

# The costs of layout, in bits.
COMMENT = 2.0
COMMENT_LINE = 3.0  # at most, for the break before it
GLUED_COMMENT = 4.0  # right behind code: it probably had a line of its own
IN_COLUMN = -4.0  # a comment in the column that others stand in
EMPTY_COMMENT = 9.0  # before a line of code, which is more likely commented out
COMMENTED_OUT = 2.0
ODDLY_SPACED = 10.0  # more, if it is far to the right and is not spaced as remarks are
CODE_ENDS_COMMENT = 6.0  # as in "start with n=0"
COMMAND_ENDS_COMMENT = 7.5
NEW_SENTENCE = 3.0  # more, if that code stands behind a full stop
SET_OFF_IN_COMMENT = 20.0  # more, if it stands behind a wide gap
TOKEN_IN_COMMENT = 0.3  # more, for each of its tokens
WIDE_GAP_IN_CODE = 3.0
WORD_BEHIND_NUMBER = 10.0  # as in "1TO 5"
SAME_LINE = {Gap.NONE: 5.0, Gap.SPACE: 1.0, Gap.WIDE: 3.0}  # behind a label, THEN or a colon
BEHIND_BRANCH = 12.0  # more, behind a word that usually stands alone
LOOSE_END = 12.0  # a line that ends in a spare colon, or a DATA with no data
PREAMBLE = 35.0
UNREADABLE = 50.0
JUNK_CUTS_WORD = 15.0

DEEP_INDENT = 6  # characters: a comment column, or the second line of a list

# These may follow a statement only in a line that holds their IF.
_BRANCH_WORDS = frozenset(("ELSE", "ELSEIF", "#ELSE", "#ENDIF", "#ENDSELECT"))
_START = SearchState(Mode.CODE, (), Flow())

# Paths whose line could end at some place. A state's mode tells what the line ends in.
LineEnds: TypeAlias = list[tuple[SearchState, Path]]


def cheapest_reading(tokens: Tokens, places: list[BreakPoint], costs: Costs) -> LineSplit:
    search = _Search(tokens, costs)
    for place in places:
        search.visit(place)
    return reading_of(search.finish(places[-1].first + 1), tokens.text)


class _Search:
    def __init__(self, tokens: Tokens, costs: Costs) -> None:
        self.text = text = tokens.text
        self.language = tokens.language
        self.tokens = tokens
        self.costs = costs
        self.ending_costs = ending_costs(text)
        self.bare_labels = tokens.bare_labels(costs.bare_labels)
        self.spaces_remarks = text.count("  ' ") > 4 * len(re.findall(r"  '\w", text))
        self.arrivals: dict[int, Paths] = defaultdict(dict)  # by the end of their last token
        # One of these two always holds a path, so every text has a reading.
        self.comments: Paths = {}
        self.junk: Paths = {}

    def visit(self, place: BreakPoint) -> None:
        arrived = self.arrivals.pop(place.start, {})
        if arrived:
            arrived = promising(arrived, lowest_cost(self.comments))
        opening = self.tokens.opening(place.first) + self.bare_labels.get(place.first, [])
        is_comment = self._opens_comment(arrived, place)
        is_newline = "\n" in place.space
        is_in_list = self.language.may_be_25 and any(state.stack for state in self.comments)
        if place.start and not (arrived or opening or is_comment or is_newline or is_in_list):
            return
        line_ends = self._line_ends(arrived, place.start) if place.start else [(_START, Path(0.0))]
        if is_newline:
            arrived, self.comments, self.junk = {}, {}, {}
        if is_comment:
            self._begin_comments(arrived, line_ends, place)
        else:
            self._continue_lines(arrived, opening, place)
            self._begin_lines(line_ends, opening, place)
            self._begin_comment_tails(opening, place)
            self._begin_junk(line_ends, place)

    def finish(self, end: int) -> Path:
        ends: Paths = {}
        for state, path in self._line_ends(self.arrivals[end], end):
            cost = state.flow.cost_of_ending + (UNREADABLE if state.stack else 0.0)
            merge(ends, _START, path.plus(cost))
        return ends[_START]

    def _line_ends(self, arrived: Paths, end: int) -> LineEnds:
        cost = self.ending_costs.get(end)
        comments = [(at, path.plus(cost) if cost else path) for at, path in self.comments.items()]
        return [*self._statement_ends(arrived), *self.junk.items(), *comments]

    def _statement_ends(self, arrived: Paths) -> Iterator[tuple[SearchState, Path]]:
        for (mode, stack, flow, waiting), path in arrived.items():
            last = path.token
            if not last or last.role is TokenRole.DECLARATION:
                continue
            if last.terminal == COMMA and self.language.may_be_25:
                yield SearchState(mode, stack if mode is Mode.CODE else waiting, flow), path
            elif is_complete(stack) and (last.terminal != "THEN" or self.language.may_be_25):
                cost, code = 0.0, 0
                if mode is Mode.CODE:
                    flow, cost = after_line(flow, last.terminal)
                    # The same tokens mean something else when a line break follows THEN.
                    code = last.end if last.terminal == "THEN" else 0
                if last.terminal == "DATA" or (last.terminal == COLON and not _ends_label(path)):
                    cost += LOOSE_END
                yield (
                    SearchState(mode, waiting, flow),
                    path.plus(cost, code) if cost or code else path,
                )

    # Code

    def _continue_lines(
        self, arrived: Paths, opening: list[CandidateToken], place: BreakPoint
    ) -> None:
        for state, path in arrived.items():
            if place.is_mid_word and not (path.token and path.token.text.isdigit()):
                continue
            tokens = self.tokens.inner(place.first)
            cost = WIDE_GAP_IN_CODE if place.gap is Gap.WIDE else 0.0
            if place.is_mid_word:
                cost += WORD_BEHIND_NUMBER
            if not state.stack and self.text[place.first] != ":":
                tokens = [token for token in opening if token.role is not TokenRole.BARE_LABEL]
                cost += _same_line_cost(path, state.flow, place.gap)
            elif not state.flow.conditionals and is_complete(state.stack):
                tokens = [token for token in tokens if token.key not in _BRANCH_WORDS]
            self._extend(state, path, tokens, place, cost)

    def _begin_lines(
        self, line_ends: LineEnds, opening: list[CandidateToken], place: BreakPoint
    ) -> None:
        may_continue_list = _is_deep(place) or "\n" in place.space
        for (mode, stack, flow, _), path in line_ends:
            tokens = self.tokens.inner(place.first) if stack else opening
            if not tokens or (stack and mode is Mode.CODE and not may_continue_list):
                continue
            cost = EMPTY_COMMENT if self.text.endswith("'", 0, place.start) else 0.0
            if place.is_mid_word and mode in (Mode.PREAMBLE, Mode.UNREADABLE):
                cost += JUNK_CUTS_WORD
            self._extend(
                SearchState(Mode.CODE, stack, flow), path, tokens, place, cost, follows=mode
            )

    def _extend(
        self,
        state: SearchState,
        path: Path,
        tokens: list[CandidateToken],
        place: BreakPoint,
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
            total = path.cost + cost + price.wording - (running[token.end] - running[place.start])
            flow, code, line = state.flow, path.code, None
            if follows:
                kind = LineKind.MARGIN if token.declared_as else LineKind.STATEMENT
                line = new_line(kind, place, follows)
                total += self.costs.habits.break_costs[place.gap, kind] if place.start else 0.0
            if is_live:
                flow, misfit = (flow, 0.0) if state.stack else _flow_after(flow, token)
                total += misfit + price.meaning
                code += hash((token.start, token.end)) if price.matters else 0
            step = Path(total, code, line_start, path, line, token, is_live)
            for stack in stacks:
                merge(
                    self.arrivals[token.end],
                    SearchState(state.mode, stack, flow, state.waiting),
                    step,
                )

    # Comments

    def _opens_comment(self, arrived: Paths, place: BreakPoint) -> bool:
        return self.text[place.first] == "'" and (
            not is_contraction(self.text, place.first)
            or any(state.mode is Mode.CODE for state, _ in self._statement_ends(arrived))
        )

    def _begin_comments(self, arrived: Paths, line_ends: LineEnds, place: BreakPoint) -> None:
        after = place.first + 1
        cost = COMMENT - (self.costs.running[after] - self.costs.running[place.start])
        begun: Paths = {}
        on_own_line = min(self.costs.habits.break_costs[place.gap, LineKind.COMMENT], COMMENT_LINE)
        on_own_line += self._column_cost(place.start, place)
        for (mode, stack, flow, _), path in line_ends:
            step = path.on_new_line(cost + on_own_line, new_line(LineKind.COMMENT, place, mode))
            merge(begun, SearchState(Mode.COMMENT, stack, flow), step)
        behind_code = GLUED_COMMENT if place.gap is Gap.NONE else 0.0
        for (_, stack, flow, _), path in self._statement_ends(arrived):
            step = path.plus(cost + behind_code + self._column_cost(path.line_start, place))
            merge(begun, SearchState(Mode.COMMENT, stack, flow), step)
        commented_out = self._commented_out_cost(place)
        for state, path in begun.items():
            merge(self.comments, state, path)
            as_code = SearchState(Mode.COMMENTED_CODE, state.stack, state.flow, waiting=state.stack)
            merge(self.arrivals[after], as_code, path.plus(commented_out))
        for state, path in arrived.items():
            if state.mode is Mode.COMMENTED_CODE and path.token and path.token.terminal == COMMA:
                line = new_line(
                    LineKind.COMMENT, place, state.mode
                )  # the list goes on, commented out
                merge(self.arrivals[after], state, path.on_new_line(cost + on_own_line, line))
        self.comments, self.junk = promising(self.comments), {}

    def _column_cost(self, line_start: int, place: BreakPoint) -> float:
        columns = self.costs.habits.comment_columns
        column = place.first - line_start
        # A single space at the start of a line may be the end of the line before.
        may_be_trailing = self.text[line_start] == " " and self.text[line_start + 1] != " "
        is_aligned = column in columns or (may_be_trailing and column - 1 in columns)
        return IN_COLUMN if is_aligned and place.gap is Gap.WIDE else 0.0

    def _commented_out_cost(self, place: BreakPoint) -> float:
        """Far to the right, an apostrophe may be an empty remark with the next line behind it."""
        start = self.text[place.first + 1 : place.first + 3]
        is_indented = start.startswith(("  ", "\t"))
        is_glued = self.spaces_remarks and not start.startswith(" ")
        is_odd = _is_deep(place) and (is_indented or is_glued)
        return COMMENTED_OUT + (ODDLY_SPACED if is_odd else 0.0)

    def _begin_comment_tails(self, opening: list[CandidateToken], place: BreakPoint) -> None:
        if place.gap is Gap.NONE:
            return
        for token in opening:
            cost = COMMAND_ENDS_COMMENT if token.role is TokenRole.KEYWORD else CODE_ENDS_COMMENT
            cost += NEW_SENTENCE if self.text[place.start - 1] in ".!?" else 0.0
            cost += SET_OFF_IN_COMMENT if place.gap is Gap.WIDE else 0.0
            for (_, stack, flow, _), path in self.comments.items():
                if not stack:
                    self._extend(
                        SearchState(Mode.COMMENT_TAIL, (), flow), path, [token], place, cost
                    )

    # Text that is neither

    def _begin_junk(self, line_ends: LineEnds, place: BreakPoint) -> None:
        is_newline = "\n" in place.space
        for (mode, _, flow, _), path in line_ends:
            if not place.start or (is_newline and mode is Mode.PREAMBLE):
                mode, kind, cost = (
                    Mode.PREAMBLE,
                    LineKind.PREAMBLE,
                    0.0 if place.start else PREAMBLE,
                )
            elif mode is Mode.CODE or is_newline:
                mode, kind, cost = Mode.UNREADABLE, LineKind.UNREADABLE, UNREADABLE
                cost += UNREADABLE if place.is_mid_word else 0.0
            else:
                continue
            if path.cost + cost < lowest_cost(self.junk):
                step = path.on_new_line(cost, new_line(kind, place, mode))
                self.junk = {SearchState(mode, (), flow): step}


def _is_deep(place: BreakPoint) -> bool:
    return len(place.space.expandtabs()) >= DEEP_INDENT


def _same_line_cost(path: Path, flow: Flow, gap: Gap) -> float:
    if not path.token:
        return 0.0
    word = path.token.key
    stands_alone = word == "#ENDIF" or (word in (*_BRANCH_WORDS, "THEN") and not flow.conditionals)
    return SAME_LINE[gap] + (BEHIND_BRANCH if stands_alone else 0.0)


def _ends_label(colon: Path) -> bool:
    return bool(colon.previous and colon.previous.token and colon.previous.token.declared_as)


def _flow_after(flow: Flow, token: CandidateToken) -> tuple[Flow, float]:
    if token.declared_as == (LABEL,):
        return Flow(flow.blocks), 0.0
    if token.declared_as or token.key == "DATA":
        return flow, 0.0
    return after_statement(flow, token.key if token.role is TokenRole.KEYWORD else "")
