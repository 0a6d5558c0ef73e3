"""How surprising each token is as code, in bits."""

from typing import NamedTuple

from bs2parser.documents.language.grammar import LABEL, NUMBER, VARIABLE, Language, first_directive
from bs2parser.documents.recover.habits import Habits
from bs2parser.documents.recover.line_split import RecoveredLine
from bs2parser.documents.recover.names import Names, Neighbours, names_in
from bs2parser.documents.recover.prose import DIGIT, Wording
from bs2parser.documents.recover.tokens import CandidateToken, TokenRole

KEYWORD = 4.0
OTHER_DIALECT = 5.0  # a keyword that needs a directive which the listing lacks
SIGN = 2.5
LITERAL = 2.0  # and its digits
STRING_SHARE = 0.7  # of what the same text costs in a comment
KNOWN_NAME = 4.0
RESPELT = 4.0  # in another case than its declaration
FROM_ELSEWHERE = 3.0  # declared by a listing that this one is not compiled with
UNDECLARED = 14.0  # shared among the name's uses
UNDECLARED_IN_FRAGMENT = 6.0  # in place of that, for a GOSUB or where nothing is declared
UNDECLARED_IN_WHOLE_PROGRAM = 10.0  # more, where a directive shows that it is no fragment
MISSED_DECLARATION = 6.0  # the text seems to declare it, but the last pass found otherwise
COMMENTED_NAME = 4.0  # or a remark and the label behind it would pass for one long label
UNUSED = 5.0
WANTED = -14.0  # the only declaration of a name that is used
WANTED_BY_USE = -6.0
RECURRING_NAME = 8.0  # to spell a name that the text has again
CHEAPER_BY_USE = 2.5
MOST_USES = 4  # that count
SHORTEST_TELLING_NAME = 5  # a comment may mention a shorter one by chance
DECLARED_TWICE = 30.0
DECLARED_IN_TWO_BRANCHES = 5.0  # where there is conditional compilation
IN_HEADER = 2.0  # a token above the first directive
BARE_LABEL = 13.0
BARE_LABEL_AMONG_COLONS = 24.0

_GOSUB = ("GOSUB ", "gosub ", "Gosub ")


class Surroundings(NamedTuple):
    """What is known of a listing before it is read."""

    language: Language
    wording: Wording
    neighbours: Neighbours


class Price(NamedTuple):
    wording: float  # paid by commented-out code too
    meaning: float = 0.0  # paid by live code, whose names should resolve
    matters: bool = True  # to the compiled image


class Costs:
    """The prices of one pass over a listing, given what the pass before it found."""

    def __init__(
        self, text: str, around: Surroundings, guess: Names, lines: list[RecoveredLine]
    ) -> None:
        """`lines` are the last pass's. The first pass has only the guess to go by."""
        names = names_in(lines) if lines else guess
        self._text = text
        self._guess = guess
        self._around = around
        self._names = names
        self.habits = Habits(lines)
        self.running = around.wording.running_costs(text, set(filter(names.recurs, names.declared)))
        with_colon = {name for name, end in names.places.items() if text[end : end + 1] == ":"}
        has_colons = any(names.jumps[name] for name in with_colon)
        self._bare_label = BARE_LABEL_AMONG_COLONS if has_colons else BARE_LABEL
        values = {name for name, kinds in names.declared.items() if LABEL not in kinds}
        self._undeclared = UNDECLARED if values else UNDECLARED_IN_FRAGMENT
        jumped_to = {*names.jumps, *(() if has_colons else guess.jumps)}
        self.bare_labels = set() if around.language.is_25 else jumped_to - with_colon - values
        has_branches = "#END" in text.upper()
        self._declared_twice = DECLARED_IN_TWO_BRANCHES if has_branches else DECLARED_TWICE
        self._header_end = first_directive(text)
        self._prices: dict[CandidateToken, Price] = {}
        self._pricers = {
            TokenRole.KEYWORD: self._keyword,
            TokenRole.SIGN: lambda token: Price(SIGN, matters=token.key != ":"),
            TokenRole.NUMBER: lambda token: Price(
                LITERAL + DIGIT * len(token.text.lstrip("$%")[:5])
            ),
            TokenRole.STRING: self._string,
            TokenRole.USE: self._use,
            TokenRole.DECLARATION: self._declaration,
            TokenRole.BARE_LABEL: self._declaration,
        }

    def price(self, token: CandidateToken) -> Price:
        if token not in self._prices:
            price = self._pricers[token.role](token)
            if token.start < self._header_end:
                price = price._replace(meaning=price.meaning + IN_HEADER)
            self._prices[token] = price
        return self._prices[token]

    def _keyword(self, token: CandidateToken) -> Price:
        dialect = 0.0 if token.key in self._around.language.reserved else OTHER_DIALECT
        # People who write commands in capitals often write Word or cr otherwise.
        is_command = self._around.language.opens_statement(token.key)
        case = self.habits.case_cost(token.text)
        return Price(KEYWORD + dialect + (case if is_command else min(case, 1.0)))

    def _string(self, token: CandidateToken) -> Price:
        return Price(STRING_SHARE * (self.running[token.end] - self.running[token.start]))

    def _use(self, token: CandidateToken) -> Price:
        names, around, name = self._names, self._around, token.key
        may_be_label = token.terminal == LABEL and name in self.bare_labels
        is_guessed = self._guess.recurs(name) and (
            may_be_label or token.terminal in self._guess.declared.get(name, ())
        )
        is_declared = token.terminal in names.declared.get(name, ())
        if is_guessed if names.is_guess else is_declared:
            is_respelt = names.spellings.get(name, token.text) != token.text
            return Price(KNOWN_NAME + (RESPELT if is_respelt else 0))
        if around.neighbours.supplies(name, token.terminal):
            return Price(KNOWN_NAME)
        whole = UNDECLARED_IN_WHOLE_PROGRAM if around.language.has_directive else 0.0
        if name not in names.declared and around.neighbours.declares(name, token.terminal):
            return Price(KNOWN_NAME + FROM_ELSEWHERE, whole)
        # The same remark before the same variable makes a word that recurs, but it is no name.
        if any(name[start:] in names.declared for start in range(max(len(name) - 1, 1))):
            return self._undeclared_use(token, 1, 1, whole)
        if is_guessed:
            return Price(KNOWN_NAME + MISSED_DECLARATION, MISSED_DECLARATION)
        uses = 1 if names.is_guess else max(names.uses[name], 1)
        return self._undeclared_use(token, uses, max(uses, self._guess.uses[name]), whole)

    def _undeclared_use(
        self, token: CandidateToken, uses: int, mentions: int, surcharge: float
    ) -> Price:
        """Live code pays for such a name once, and its uses share the cost."""
        spelling = self._around.wording.name_cost(token.text)
        shared = max(spelling / mentions, min(spelling, RECURRING_NAME))
        # Where the grammar takes any name, it is more likely a value than a label.
        preference = (VARIABLE, NUMBER, LABEL).index(token.terminal) / 2
        may_be_stub = token.terminal == LABEL and self._text.endswith(_GOSUB, 0, token.start)
        undeclared = UNDECLARED_IN_FRAGMENT if may_be_stub else self._undeclared
        return Price(spelling, shared - spelling + undeclared / uses + surcharge + preference)

    def _declaration(self, token: CandidateToken) -> Price:
        name = token.key
        uses = min(self._uses_of(token), MOST_USES)
        is_mentioned = self._guess.uses[name] or self._around.neighbours.mentions(name)
        wording = self._around.wording.name_cost(token.text)
        if uses or (is_mentioned and len(name) >= SHORTEST_TELLING_NAME):
            wording = min(wording, RECURRING_NAME - CHEAPER_BY_USE * uses)
        if token.role is TokenRole.BARE_LABEL:
            wording += self._bare_label
        meaning = self._need_for(token, uses)
        return Price(wording + COMMENTED_NAME, meaning - COMMENTED_NAME, matters=bool(uses))

    def _uses_of(self, declaration: CandidateToken) -> int:
        """The uses that speak for this declaration."""
        names, name, kinds = self._names, declaration.key, declaration.declared_as
        uses = names.uses_as(name, kinds)
        if uses and declaration.end in names.use_places:
            uses -= 1  # it cannot be its own use
        # They do not if the last pass declared an end of this word here, which has more.
        ends = (name[start:] for start in range(1, len(name)))
        rivals = (end for end in ends if names.places.get(end) == declaration.end)
        return 0 if uses and any(names.uses_as(end, kinds) > uses for end in rivals) else uses

    def _need_for(self, declaration: CandidateToken, uses: int) -> float:
        names, name = self._names, declaration.key
        if names.places.get(name, declaration.end) != declaration.end:
            return self._declared_twice
        if not uses:
            return UNUSED
        # A fragment's names may be declared in another listing, and its labels may be stubs.
        is_optional = self._around.neighbours.declares(name, declaration.declared_as[0])
        cuts_word = self._text[declaration.start - 1 : declaration.start].isidentifier()
        if names.is_guess or (is_optional and cuts_word and name not in names.declared):
            return 0.0
        return WANTED if declaration.role is TokenRole.BARE_LABEL else WANTED + WANTED_BY_USE * uses
