"""The tokens that could start at a place. A lost line break may end one in mid-word."""

import re
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum, auto
from typing import NamedTuple

from bs2parser.documents.language.grammar import (
    LABEL,
    MAX_NAME_LENGTH,
    NUMBER,
    VARIABLE,
    Language,
    advance,
    terminal_of_sign,
)

# What a name may stand for, by what follows it where it is declared.
DECLARED_AS = {
    "VAR": (VARIABLE,),
    "CON": (NUMBER,),
    "DATA": (NUMBER,),
    "PIN": (NUMBER, VARIABLE),
    ":": (LABEL,),
}
DECLARER = re.compile(r"\s++(?:VAR|CON|DATA|PIN)\b|\s*+:", re.IGNORECASE)

MOST_BARE_LABELS = 2  # at one place, the longest: names may be each other's beginnings

_ASSIGNED = re.compile(r"\s*+[=(.]")
_TOKEN = re.compile(
    rf"""(?P<word>   [A-Za-z_#]\w{{0,{MAX_NAME_LENGTH}}} )
       | (?P<number> \d{{1,16}} | %[01]{{1,16}} | \$(?:STAMP|PBASIC|PORT) )
       | (?P<hex>    \$0{{0,12}}[\dA-F]{{1,4}} )
       | (?P<string> "[^"\n]+" )
       | (?P<sign>   [<>][<>=] | =[<>] | \*[*/] | // | [-+*/&|^~<>=,.:@?()[\]\\] )""",
    re.VERBOSE | re.ASCII | re.IGNORECASE,
)


class TokenRole(IntEnum):
    KEYWORD = auto()
    SIGN = auto()
    NUMBER = auto()
    STRING = auto()
    USE = auto()  # of a name
    DECLARATION = auto()  # a label with its colon too
    BARE_LABEL = auto()


class CandidateToken(NamedTuple):
    start: int
    end: int
    text: str
    key: str  # in upper case
    terminal: str
    role: TokenRole
    declared_as: tuple[str, ...] = ()


class Tokens:
    def __init__(self, text: str, language: Language) -> None:
        self.text = text
        self.language = language
        self._inner: dict[int, list[CandidateToken]] = {}
        self._opening: dict[int, list[CandidateToken]] = {}
        self._openers = {
            word for word, terminal in language.terminals.items() if advance((), terminal)
        }

    def inner(self, start: int) -> list[CandidateToken]:
        """The candidates in the middle of a statement."""
        if start not in self._inner:
            self._inner[start] = list(self._find_inner(start))
        return self._inner[start]

    def opening(self, start: int) -> list[CandidateToken]:
        """The candidates at the start of a statement, but for labels that lack a colon."""
        if start not in self._opening:
            self._opening[start] = list(self._find_opening(start))
        return self._opening[start]

    def bare_labels(self, names: set[str]) -> dict[int, list[CandidateToken]]:
        """Every occurrence of these names, as a label without a colon, by its start."""
        labels = defaultdict(list)
        beginnings = {name[:length] for name in names for length in range(1, len(name) + 1)}
        for start in range(len(self.text)):
            end = start + 1
            while end <= len(self.text) and (word := self.text[start:end].upper()) in beginnings:
                if word in names and self._may_be_name(word):
                    labels[start].append(
                        self._token(start, end, LABEL, TokenRole.BARE_LABEL, (LABEL,))
                    )
                end += 1
        return {start: found[-MOST_BARE_LABELS:] for start, found in labels.items()}

    def _find_inner(self, start: int) -> Iterator[CandidateToken]:
        found = _TOKEN.match(self.text, start)
        if not found:
            return
        if found["word"]:
            for end in range(start + 1, found.end() + 1):
                word = self.text[start:end].upper()
                if word in self.language.terminals:
                    yield self._token(start, end, self.language.terminals[word], TokenRole.KEYWORD)
                if self._may_be_name(word):
                    for terminal in (VARIABLE, NUMBER, LABEL):
                        yield self._token(start, end, terminal, TokenRole.USE)
        elif found["sign"]:
            yield self._token(start, found.end(), terminal_of_sign(found[0]), TokenRole.SIGN)
        else:
            # The next line may begin with a letter that looks like one more hex digit.
            shortest = start + 2 if found["hex"] else found.end()
            for end in range(shortest, found.end() + 1):
                yield self._token(
                    start, end, NUMBER, TokenRole.STRING if found["string"] else TokenRole.NUMBER
                )

    def _find_opening(self, start: int) -> Iterator[CandidateToken]:
        found = _TOKEN.match(self.text, start)
        if not found or not found["word"]:
            return
        word, end = found[0].upper(), found.end()
        for length in range(2, len(word) + 1):
            if word[:length] in self._openers:
                terminal = self.language.terminals[word[:length]]
                yield self._token(start, start + length, terminal, TokenRole.KEYWORD)
        if not self._may_be_name(word):
            return
        if declarer := DECLARER.match(self.text, end):
            declared_as = DECLARED_AS[declarer[0].strip().upper()]
            yield self._token(start, end, LABEL, TokenRole.DECLARATION, declared_as)
        elif _ASSIGNED.match(self.text, end):
            yield self._token(start, end, VARIABLE, TokenRole.USE)

    def _may_be_name(self, word: str) -> bool:
        return (
            word[0] != "#" and len(word) <= MAX_NAME_LENGTH and word not in self.language.reserved
        )

    def _token(
        self,
        start: int,
        end: int,
        terminal: str,
        role: TokenRole,
        declared_as: tuple[str, ...] = (),
    ) -> CandidateToken:
        text = self.text[start:end]
        return CandidateToken(start, end, text, text.upper(), terminal, role, declared_as)
