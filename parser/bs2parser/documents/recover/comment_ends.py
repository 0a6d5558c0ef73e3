"""Where a comment ends is a guess: it may have swallowed a statement, or given up an example."""

import re
from collections.abc import Iterator

from bs2parser.documents.language.grammar import COMMA, LABEL, Stack, advance, is_complete
from bs2parser.documents.recover.habits import Habits
from bs2parser.documents.recover.line_split import Gap, LineKind, LineSplit
from bs2parser.documents.recover.names import Neighbours, names_in
from bs2parser.documents.recover.tokens import CandidateToken, TokenRole, Tokens

USUAL_CASE = 3.0  # in bits: keywords are written so at least one time in eight
LONGEST_LOOK = 120  # characters: what parses for so long is no remark
LONGEST_LEAD = 10  # characters at the end of a comment that tell whether it is finished

# Had one of these been lost, its block would not compile.
_CLOSERS = frozenset(("NEXT", "LOOP", "ENDIF", "ENDSELECT", "#ENDIF", "#ENDSELECT"))
_JUMPS = ("GOTO", "GOSUB", "THEN")  # to a label, which may be supplied from outside
_LEADS_ON = re.compile(
    r"(?:(?<!\w)'|(?::|\be\.g\.|\b(?:as in|such as|like|or|use|try|was|example))\s)\s*+$",
    re.IGNORECASE,
)
_SPACE = re.compile(r"\s*+")
_MID_WORD = re.compile(r"(?<=\w)\w")
_CAPITALS = re.compile(r"(?<=[a-z])[A-Z]{2}")
_WORD_START = re.compile(r"(?<![A-Za-z_])[A-Za-z_#]|(?<=[a-z])[A-Z]")


class Comments:
    def __init__(self, tokens: Tokens, reading: LineSplit, neighbours: Neighbours) -> None:
        self._text = tokens.text
        self._tokens = tokens
        self._lines = lines = reading.lines
        self._neighbours = neighbours
        self._names = names_in(lines)
        self._habits = Habits(lines)
        self._is_fragment = any(
            token.role is TokenRole.USE and token.terminal != LABEL and not self._is_declared(token)
            for line in lines
            for token in line.tokens
        )
        # Only a statement with no indent can have run into a comment's last word.
        self._has_glued_lines = any(
            line.gap is Gap.NONE and line.kind is LineKind.STATEMENT for line in lines[1:]
        )

    def hidden_statements(self) -> Iterator[int]:
        """For each line, the first place in its comment from which a statement can be read."""
        ends = [*(line.start for line in self._lines[1:]), len(self._text)]
        for line, end in zip(self._lines, ends, strict=True):
            start = self._text.find("'", line.tokens[-1].end if line.tokens else line.start, end)
            if start < 0 or line.kind is LineKind.PREAMBLE:
                continue
            for place in range(start + 1, end):
                if any(self._reads_on(token, end) for token in self._openings(place)):
                    yield place
                    break

    def freed_examples(self) -> Iterator[int]:
        """The code that stands behind a comment which is empty, or seems to lead up to it."""
        for line in self._lines:
            if not (line.follows_comment and line.tokens):
                continue
            first = line.tokens[0]
            if first.declared_as == (LABEL,) or (first.declared_as and self._names.uses[first.key]):
                continue  # it changes nothing, or the program needs it
            ending = self._text[max(line.start - LONGEST_LEAD, 0) : first.start]
            if "\n" not in ending[len(ending.rstrip()) :] and _LEADS_ON.search(ending):
                yield first.start

    def _openings(self, place: int) -> Iterator[CandidateToken]:
        is_word_start = bool(_WORD_START.match(self._text, place))
        for token in self._tokens.opening(place):
            if token.role is TokenRole.DECLARATION:
                may_open = is_word_start and token.declared_as != (LABEL,)
            elif not (is_word_start or self._has_glued_lines):
                may_open = False
            elif token.role is TokenRole.KEYWORD:
                may_open = token.key not in _CLOSERS and self._is_usual(token, is_word_start)
            else:
                may_open = self._may_be_meant(token)
            if may_open:
                yield token

    def _is_usual(self, keyword: CandidateToken, is_word_start: bool) -> bool:
        """Capitals stand out in a comment. Small letters may be English, as the "end" of "send"."""
        is_alone = any(map(is_complete, advance((), keyword.terminal)))
        if is_alone and not keyword.text.isupper():
            return self._habits.case_cost(keyword.text) <= USUAL_CASE and (
                is_word_start or len(keyword.text) > len("end")
            )
        return not is_alone or is_word_start or self._text[keyword.start - 1].isupper()

    def _reads_on(self, first: CandidateToken, end: int) -> bool:
        """Whether a statement that begins with this token ends where a line could."""
        waiting = [(first, stack) for stack in advance((), first.terminal)]
        seen: set[tuple[int, Stack]] = set()
        while waiting:
            token, stack = waiting.pop()
            if token.end > end or (token.end, stack) in seen:
                continue
            seen.add((token.end, stack))
            space = _SPACE.match(self._text, token.end, end)
            after = space.end() if space else end
            is_whole = token.terminal == COMMA or is_complete(stack)
            is_bare = token.terminal == "DATA" or token.role is TokenRole.DECLARATION
            if is_whole and not is_bare and self._may_end(token, after, end):
                return True
            if after - first.start > LONGEST_LOOK:
                return True
            if after > token.end or not self._cuts_word(after):
                waiting += [
                    (following, new)
                    for following in self._tokens.inner(after)
                    if following.role is not TokenRole.USE
                    or self._may_be_meant(following, token.terminal in _JUMPS)
                    for new in advance(stack, following.terminal)
                    if stack
                ]
        return False

    def _may_end(self, last: CandidateToken, after: int, end: int) -> bool:
        if after == end or self._text[after] == "'" or after - last.end > 1:
            return True
        if last.role in (TokenRole.KEYWORD, TokenRole.USE) and last.text.islower():
            return False  # English goes on so
        return any(map(self._stands_out, self._tokens.opening(after)))

    def _stands_out(self, opening: CandidateToken) -> bool:
        if opening.role is TokenRole.USE:
            return self._is_declared(opening)
        return opening.role is TokenRole.DECLARATION or opening.text.isupper()

    def _may_be_meant(self, name: CandidateToken, is_jumped_to: bool = False) -> bool:
        if self._is_declared(name):
            return True
        may_end = is_jumped_to or self._names.uses[name.key] or self._is_word_edge(name.end)
        return (
            self._is_word_edge(name.start) and bool(may_end) and (self._is_fragment or is_jumped_to)
        )

    def _is_declared(self, name: CandidateToken) -> bool:
        return (
            name.terminal in self._names.declared.get(name.key, ())
            or self._neighbours.supplies(name.key, name.terminal)
            or self._neighbours.declares(name.key, name.terminal)
        )

    def _is_word_edge(self, place: int) -> bool:
        return not self._cuts_word(place) or bool(_CAPITALS.match(self._text, place))

    def _cuts_word(self, place: int) -> bool:
        return bool(_MID_WORD.match(self._text, place))
