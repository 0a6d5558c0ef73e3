"""A listing's names: which are declared, as what, and how often each is used."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from bs2parser.documents.language.grammar import LABEL, MAX_NAME_LENGTH, NUMBER, VARIABLE
from bs2parser.documents.recover.line_split import RecoveredLine
from bs2parser.documents.recover.tokens import DECLARED_AS, DECLARER, TokenRole

SHORTEST_GLUED_NAME = 3  # shorter ones begin or end other words by chance

_WORD = re.compile(r"\w+", re.ASCII)
_JUMP = re.compile(
    r"""(?:GOTO|GOSUB|THEN) \s++ (\w++)
      | BRANCH [^['\n]{,80}+ \[ ([\w\s,]*+)
      | BUTTON (?:[^,']{,40}+,){6} \s*+ (\w++)""",
    re.VERBOSE,
)
_DEFINE = re.compile(r"#DEFINE\s+(\w+)", re.ASCII | re.IGNORECASE)


@dataclass
class Names:
    """Names are in upper case."""

    declared: dict[str, set[str]] = field(default_factory=dict)  # the terminals each may be
    uses: Counter[str] = field(default_factory=Counter)
    jumps: Counter[str] = field(default_factory=Counter)  # the uses as a label
    glued: set[str] = field(default_factory=set)  # in a guess: may be part of a longer word
    # These are known only from a reading.
    places: dict[str, int] = field(default_factory=dict)  # where the declared name ends
    use_places: set[int] = field(default_factory=set)  # where each use ends
    spellings: dict[str, str] = field(default_factory=dict)
    is_guess: bool = False

    def recurs(self, name: str) -> bool:
        return self.uses[name] > 0 or name in self.glued

    def uses_as(self, name: str, terminals: tuple[str, ...]) -> int:
        if self.is_guess:
            if name not in self.declared and name not in self.jumps:
                return 0
            return self.uses[name] or int(name in self.glued)
        return self.jumps[name] if LABEL in terminals else self.uses[name] - self.jumps[name]

    def declare(self, name: str, terminals: Iterable[str]) -> None:
        self.declared.setdefault(name, set()).update(terminals)


class NameIndex:
    """Which of a document's listings may declare each name, and which mention it."""

    def __init__(self, listings: Iterable[str]) -> None:
        self.declaring: dict[tuple[str, str], set[int]] = defaultdict(set)  # by name and terminal
        self.mentioning: dict[str, set[int]] = defaultdict(set)
        for number, text in enumerate(listings, 1):
            names = guess_names(text)
            for name in +names.uses:
                self.mentioning[name].add(number)
            for name, terminals in names.declared.items():
                for terminal in terminals:
                    self.declaring[name, terminal].add(number)


class Neighbours(NamedTuple):
    """The names around one listing."""

    names: NameIndex
    number: int
    context: frozenset[int]  # the other listings that it is compiled with
    defines: Names

    def supplies(self, name: str, terminal: str) -> bool:
        if terminal in self.defines.declared.get(name, ()):
            return True
        return not self.context.isdisjoint(self.names.declaring.get((name, terminal), ()))

    def declares(self, name: str, terminal: str) -> bool:
        return any(other != self.number for other in self.names.declaring.get((name, terminal), ()))

    def mentions(self, name: str) -> bool:
        return any(other != self.number for other in self.names.mentioning.get(name, ()))


def guess_names(text: str) -> Names:
    """Without knowing the lines: any end of a declared word that recurs may be the name."""
    words = list(_WORD.finditer(text))
    names = Names(uses=Counter(word[0].upper() for word in words), is_guess=True)
    edges = Counter(edge for word in names.uses for edge in _edges(word))
    sites = [
        (word[0].upper(), DECLARED_AS[declarer[0].strip().upper()])
        for word in words
        if (declarer := DECLARER.match(text, word.end()))
    ]
    names.uses.subtract(whole for whole, _ in sites)
    site_counts = Counter(name for whole, _ in sites for name in _ends(whole))
    for whole, terminals in sites:
        most_uses = 0  # of a shorter end of this word, which nothing else could declare
        for name in _ends(whole):
            is_plausible = name == whole or names.uses[name] or edges[name] > 1
            if is_plausible and names.uses[name] >= most_uses:
                names.declare(name, terminals)
                if edges[name] > 1:
                    names.glued.add(name)
            if site_counts[name] == 1 and len(name) >= SHORTEST_GLUED_NAME:
                most_uses = max(most_uses, names.uses[name])
    for word in _DEFINE.findall(text.upper()):
        for name in _beginnings(word):
            if name == word or names.uses[name]:
                names.declare(name, (LABEL, NUMBER, VARIABLE))
    for jump in _JUMP.findall(text.upper()):
        for word in _WORD.findall(" ".join(jump)):
            for name in _beginnings(word):
                if edges[name] > 1 or (name == word and names.uses[name] > 1):
                    names.jumps[name] += 1
    return names


def names_in(lines: list[RecoveredLine]) -> Names:
    names = Names()
    declarations = []
    for line in lines:
        doubts = (line.is_doubtful, line.cuts_comment_word)
        if line.tokens[1:] and line.tokens[0].key == "#DEFINE":
            names.declare(line.tokens[1].key, (LABEL, NUMBER, VARIABLE))
        for token in line.tokens:
            if token.declared_as:
                names.declare(token.key, token.declared_as)
                declarations.append((token.role is TokenRole.BARE_LABEL, *doubts, token))
            elif token.role is TokenRole.USE:
                names.uses[token.key] += 1
                names.use_places.add(token.end)
                if token.terminal == LABEL:
                    names.jumps[token.key] += 1
    # Of two declarations of one name, the one that is surely code is the one that counts.
    for *_, token in sorted(declarations):
        names.places.setdefault(token.key, token.end)
        names.spellings.setdefault(token.key, token.text)
    return names


def _beginnings(word: str) -> list[str]:
    return [word[:length] for length in range(1, min(len(word), MAX_NAME_LENGTH) + 1)]


def _ends(word: str) -> list[str]:
    return [word[-length:] for length in range(1, min(len(word), MAX_NAME_LENGTH) + 1)]


def _edges(word: str) -> set[str]:
    return {edge for edge in _beginnings(word) + _ends(word) if len(edge) >= SHORTEST_GLUED_NAME}
