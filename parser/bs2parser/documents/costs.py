"""How surprising each token is as code, in bits."""

from typing import NamedTuple

from bs2parser.documents.grammar import LABEL, NUMBER, VARIABLE, Language
from bs2parser.documents.habits import Habits
from bs2parser.documents.names import Names, Neighbours
from bs2parser.documents.prose import DIGIT, Wording
from bs2parser.documents.tokens import Role, Token

KEYWORD = 4.0
OTHER_DIALECT = 5.0  # a keyword that needs a directive which the listing lacks
SIGN = 2.5
LITERAL = 2.0  # and its digits
STRING_SHARE = 0.7  # of what the same text costs in a comment
KNOWN_NAME = 4.0
RESPELT = 4.0  # in another case than its declaration
FROM_ELSEWHERE = 3.0  # declared by a listing that this one is not compiled with
UNDECLARED = 14.0  # shared among the name's uses
UNDECLARED_IN_WHOLE_PROGRAM = 10.0  # more, where a directive shows that it is no fragment
UNUSED = 5.0
WANTED = -16.0  # the only declaration of a name that is used
DECLARED_TWICE = 30.0
DECLARED_IN_TWO_BRANCHES = 5.0  # where there is conditional compilation
BARE_LABEL = 13.0
BARE_LABEL_AMONG_COLONS = 24.0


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

    def __init__(self, text: str, around: Surroundings, names: Names, habits: Habits) -> None:
        self._around = around
        self._names = names
        self.habits = habits
        self.running = around.wording.running_costs(text, set(filter(names.recurs, names.declared)))
        with_colon = {name for name, end in names.places.items() if text[end : end + 1] == ":"}
        self._bare_label = BARE_LABEL_AMONG_COLONS if with_colon else BARE_LABEL
        self.bare_labels = set() if around.language.is_25 else names.jumped_to - with_colon
        has_branches = "#END" in text.upper()
        self._declared_twice = DECLARED_IN_TWO_BRANCHES if has_branches else DECLARED_TWICE
        self._prices: dict[Token, Price] = {}
        self._pricers = {
            Role.KEYWORD: self._keyword,
            Role.SIGN: lambda token: Price(SIGN, matters=token.key != ":"),
            Role.NUMBER: lambda token: Price(LITERAL + DIGIT * len(token.text.lstrip("$%")[:5])),
            Role.STRING: self._string,
            Role.USE: self._use,
            Role.DECLARATION: self._declaration,
            Role.BARE_LABEL: self._declaration,
        }

    def price(self, token: Token) -> Price:
        if token not in self._prices:
            self._prices[token] = self._pricers[token.role](token)
        return self._prices[token]

    def _keyword(self, token: Token) -> Price:
        dialect = 0.0 if token.key in self._around.language.reserved else OTHER_DIALECT
        # People who write commands in capitals often write Word or cr otherwise.
        is_command = self._around.language.opens_statement(token.key)
        case = self.habits.case_cost(token.text)
        return Price(KEYWORD + dialect + (case if is_command else min(case, 1.0)))

    def _string(self, token: Token) -> Price:
        return Price(STRING_SHARE * (self.running[token.end] - self.running[token.start]))

    def _use(self, token: Token) -> Price:
        names, around, name = self._names, self._around, token.key
        may_be_label = names.is_guess and token.terminal == LABEL and name in self.bare_labels
        is_declared = token.terminal in names.declared.get(name, ())
        if may_be_label or (is_declared and (names.recurs(name) or not names.is_guess)):
            is_respelt = names.spellings.get(name, token.text) != token.text
            return Price(KNOWN_NAME + RESPELT * is_respelt)
        if around.neighbours.supplies(name, token.terminal):
            return Price(KNOWN_NAME)
        whole = UNDECLARED_IN_WHOLE_PROGRAM if around.language.has_directive else 0.0
        if name not in names.declared and around.neighbours.declares(name, token.terminal):
            return Price(KNOWN_NAME + FROM_ELSEWHERE, whole)
        uses = 1 if names.is_guess or name in names.declared else max(names.uses[name], 1)
        spelling = around.wording.word_cost(token.text)
        # Where the grammar takes any name, it is more likely a value than a label.
        preference = (VARIABLE, NUMBER, LABEL).index(token.terminal) / 2
        return Price(max(KNOWN_NAME, spelling / uses), UNDECLARED / uses + whole + preference)

    def _declaration(self, token: Token) -> Price:
        names, name = self._names, token.key
        uses = names.uses[name] or int(name in names.glued)
        if uses and token.end in names.use_places:
            uses -= 1  # it cannot be its own use
        wording = self._around.wording.word_cost(token.text)
        if uses or self._around.neighbours.mentions(name):
            wording = min(wording, KNOWN_NAME + 3 - min(uses, 3))
        if names.places.get(name, token.end) != token.end:
            meaning = self._declared_twice
        elif not uses:
            meaning = UNUSED
        else:
            meaning = 0.0 if names.is_guess else WANTED
        if token.role is Role.BARE_LABEL:
            wording += self._bare_label
        return Price(wording, meaning, matters=bool(uses))
