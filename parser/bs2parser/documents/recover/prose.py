"""How surprising a stretch of text is as the wording of a comment, in bits."""

import re
from collections import Counter
from collections.abc import Collection
from functools import cache, lru_cache
from importlib.resources import files
from math import log2

KNOWN_WORD = 9.0
INFLECTED_WORD = 12.0
NEW_WORD = 5.0  # and its spelling
CAPITALS = 3.0
NUMBER = 4.0
DIGIT = 3.3
GLUED_PART = 6.0  # a capital or a digit in the middle of a word
WIDE_GAP = 6.0
MARK = 6.0
REPEATED_MARK = 0.3  # the rest of a rule or a banner
STRAY_APOSTROPHE = 12.0  # more likely the start of another comment
GLUED_TO_CLOSER = 7.0  # a word right behind a full stop, a bracket or a rule
PAST_DIRECTIVE = 20.0
DANGLING = 7.0  # a comment that stops at "the" or "and"
CUT_BEHIND_GAP = 14.0  # one that takes an indent and a few letters from the next line
LONGEST_WORD = 32  # PBASIC's longest name; the spelling of a longer word is not looked at

_ENDINGS = ("s", "es", "ed", "ing", "ly", "er")
_PIECE = re.compile(r"(?P<word>\w+)|(?P<gap>\s+)|(?P<marks>(?P<mark>.)(?P=mark)*)")
_PART = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|\d+|_+")
_CONTRACTION = re.compile(r"(?<=\w)'(?:s|t|d|m|re|ve|ll)(?![\w(=]| *=)", re.IGNORECASE)
_CLOSER = re.compile(r"(?:[.!?;)\]]|[-=*#/~+|]{3})(?=[A-Za-z])")
_DANGLING = re.compile(
    r"(?:,|\b(?:an?|the|and|or|of|to|so|for|with|then|if|is|by|at|as|use|try|was|sets?|let|make"
    r"|when|where|while|until|since|because|that|from|into))(?= )",
    re.IGNORECASE,
)
_WORD_BEHIND_GAP = re.compile(r"[^\s'](?:\s{2,}+|\t)(?=(\w+))")
_DIRECTIVE = re.compile(r"\{\s*\$[^{}']*\}")


class Wording:
    """The words that a comment is likely to use: common English, and the document's own."""

    def __init__(self, prose: str) -> None:
        self._words = _common_words() | set(re.findall(r"[^\W\d_]{3,}", prose.lower()))
        self._prefix_costs: dict[str, list[float]] = {}

    def name_cost(self, name: str) -> float:
        """Words are glued together in names as a rule, and in comments by accident."""
        joints = len(_PART.findall(name.replace("_", ""))) - 1
        return self._costs_of_prefixes(name)[-1] - max(joints, 0) * GLUED_PART / 2

    def running_costs(self, text: str, names: Collection[str]) -> list[float]:
        """The cost of text[:end] for every end, so that a comment's cost is a subtraction.

        A cut inside a word leaves the part before it as a word of its own. `names` are the
        program's, in upper case: comments often mention them.
        """
        surcharges = {found.end(): GLUED_TO_CLOSER for found in _CLOSER.finditer(text)}
        surcharges |= {found.end(): PAST_DIRECTIVE for found in _DIRECTIVE.finditer(text)}
        costs = [0.0]
        for piece in _PIECE.finditer(text):
            before = costs[-1] + surcharges.get(piece.start(), 0.0)
            costs += [before + cost for cost in self._piece_costs(piece, names)]
        return costs

    def _piece_costs(self, piece: re.Match[str], names: Collection[str]) -> list[float]:
        text = piece[0]
        if piece["word"]:
            return [
                min(cost, KNOWN_WORD)
                if length <= LONGEST_WORD and text[:length].upper() in names
                else cost
                for length, cost in enumerate(self._costs_of_prefixes(text), 1)
            ]
        if piece["gap"]:
            return [0.0 if text == " " else WIDE_GAP] * len(text)
        if text[0] == "'" and not is_contraction(piece.string, piece.start()):
            return [STRAY_APOSTROPHE * count for count in range(1, len(text) + 1)]
        return [MARK + REPEATED_MARK * count for count in range(len(text))]

    def _costs_of_prefixes(self, word: str) -> list[float]:
        if word not in self._prefix_costs:
            costs: list[float] = []
            for part in _PART.findall(word):
                before = costs[-1] + GLUED_PART if costs else 0.0
                head = part[:LONGEST_WORD]
                costs += [before + self._part_cost(head[: end + 1]) for end in range(len(head))]
                costs += [costs[-1] + DIGIT * (more + 1) for more in range(len(part) - len(head))]
            self._prefix_costs[word] = costs
        return self._prefix_costs[word]

    def _part_cost(self, part: str) -> float:
        if part[0] == "_":
            return REPEATED_MARK * len(part) - GLUED_PART
        if part[0].isdigit():
            return NUMBER + DIGIT * len(part)
        capitals = CAPITALS if part[1:].isupper() else 0.0
        word = part.lower()
        if word in self._words:
            return KNOWN_WORD + capitals
        stems = {word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending)}
        stems |= {stem + "e" for stem in stems}
        if len(word) == 1 or any(len(stem) > 2 and stem in self._words for stem in stems):
            return INFLECTED_WORD + capitals
        return NEW_WORD + capitals + _opening_cost(word) + _letter_cost(f"  {word} "[-3:])


def is_contraction(text: str, apostrophe: int) -> bool:
    return bool(_CONTRACTION.match(text, apostrophe))


def ending_costs(text: str) -> dict[int, float]:
    """The places where a comment seldom ends, each with its cost."""
    costs = {found.end(): DANGLING for found in _DANGLING.finditer(text)}
    for word in _WORD_BEHIND_GAP.finditer(text):
        costs.update(dict.fromkeys(range(word.start(1) + 1, word.end(1)), CUT_BEHIND_GAP))
    return costs


@cache
def _common_words() -> frozenset[str]:
    """Everyday words and those of hobby electronics. The list is model-written."""
    return frozenset((files(__package__) / "common_words.txt").read_text("ascii").split())


@cache
def _letter_runs() -> Counter[str]:
    """How often each run of up to three letters occurs in the common words."""
    text = "  ".join(("", *sorted(_common_words()), ""))
    runs = Counter(text[at : at + size] for size in (1, 2, 3) for at in range(len(text)))
    runs[""] = len(text)
    return runs


@lru_cache(maxsize=1 << 14)
def _opening_cost(letters: str) -> float:
    """The cost of spelling the start of a word."""
    return _opening_cost(letters[:-1]) + _letter_cost(f"  {letters}"[-3:]) if letters else 0.0


@lru_cache(maxsize=1 << 14)
def _letter_cost(three: str) -> float:
    """The cost of the last of three letters, given the other two. A space ends a word."""
    runs = _letter_runs()
    chance = 0.1 / 27
    for weight, run in ((0.2, three[2:]), (0.35, three[1:]), (0.35, three)):
        chance += weight * runs[run] / (runs[run[:-1]] or 1)
    return -log2(chance)
