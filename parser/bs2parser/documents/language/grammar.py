"""The compiler's grammar and reserved words, asked one token at a time.

Only this module and lexing.py know the compiler's tables and its lexer.
"""

import re
from functools import cache, lru_cache
from typing import TypeAlias

from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.lexer import MAX_NAME_LENGTH, tokenize
from bs2parser.syntax.tables import tables
from bs2parser.syntax.tree import COLON
from bs2parser.words import MODEL_NUMBERS, VERSIONS, vocabulary

__all__ = ["COLON", "MAX_NAME_LENGTH"]

# The LALR states of a statement that has begun. Empty between statements.
Stack: TypeAlias = tuple[int, ...]

LABEL, VARIABLE, NUMBER, COMMA = "NAME", "VARIABLE", "NUMBER", "_COMMA"
DEEPEST_STACK = 100  # far more than an expression that fits the chip needs

_LINE_RULES = ("statement", "declaration")
# The grammar leaves these to the compiler's other passes. Here is the rule that follows each.
_RULE_AFTER = {
    "#IF": "condition",
    "#SELECT": "constant",
    "#CASE": "tests",
    "#ERROR": "tests",
    "#DEFINE": "condition",  # a name, or a name = a condition
}
_SEPARATORS = frozenset((COLON, "ELSE", "#THEN", "#ELSE", "#ENDIF", "#ENDSELECT"))
_DIRECTIVE = re.compile(r"'\s*\{\s*\$(STAMP|PBASIC)\s+(\w+(?:\.\d)?)", re.IGNORECASE)


class Language:
    """The PBASIC that some text is in. Where no directive says, every dialect stays possible."""

    def __init__(self, text: str) -> None:
        said = {name.upper(): value.upper() for name, value in _DIRECTIVE.findall(text)[::-1]}
        models = [name for name in MODEL_NUMBERS if name.upper() == said.get("STAMP")]
        versions = [version for version in VERSIONS if version == said.get("PBASIC")]
        self.has_directive = bool(said)
        self.is_25 = versions == ["2.5"]
        self.version = versions[0] if versions else None  # as its directive says
        versions = versions or list(VERSIONS)
        self.may_be_25 = "2.5" in versions
        dialects = [vocabulary(m, v) for m in models or MODEL_NUMBERS for v in versions]
        self.reserved = frozenset(dialects[0])  # in every possible dialect
        self.terminals = {
            word: NUMBER if meaning.kind == "SETTING" else meaning.kind
            for words in dialects
            for word, meaning in words.items()
        }

    def opens_statement(self, word: str) -> bool:
        terminal = self.terminals.get(word.upper())
        return terminal not in (None, VARIABLE) and bool(advance((), terminal))


def has_directive(text: str) -> bool:
    return bool(_DIRECTIVE.search(text))


def first_directive(text: str) -> int:
    """Its place, or 0 if there is none."""
    found = _DIRECTIVE.search(text)
    return found.start() if found else 0


@cache
def terminal_of_sign(sign: str) -> str:
    return tokenize(f"1{sign}1", Dialect(), [])[1].kind


@lru_cache(maxsize=1 << 16)
def advance(stack: Stack, terminal: str) -> tuple[Stack, ...]:
    """The ways to go on after this terminal. There are none if it cannot stand here."""
    starts = tables().starts
    if terminal in _RULE_AFTER:
        return () if stack else ((starts[_RULE_AFTER[terminal]],),)
    is_case_else = terminal == "#ELSE" and stack == (starts["tests"],)
    if terminal in _SEPARATORS and (is_case_else or is_complete(stack)):
        return ((),)
    if terminal == "ELSEIF" and stack and is_complete(stack):
        return advance((), terminal)
    begun = [stack] if stack else [(starts[rule],) for rule in _LINE_RULES]
    shifted = tuple(new for old in begun if (new := _shift(old, terminal)))
    return (*shifted, ()) if shifted and terminal == "THEN" else shifted


@lru_cache(maxsize=1 << 14)
def is_complete(stack: Stack) -> bool:
    """Whether a statement may end here."""
    reduced: Stack | None = stack
    while reduced:
        reduced = _reduce(reduced)
    return reduced is not None


def _shift(stack: Stack | None, terminal: str) -> Stack | None:
    moves = tables().moves
    while stack and len(stack) < DEEPEST_STACK:
        if terminal in moves[stack[-1]]:
            return (*stack, moves[stack[-1]][terminal])
        stack = _reduce(stack)
    return None


def _reduce(stack: Stack) -> Stack | None:
    """None if no rule is finished, and empty if the one that began the stack is."""
    starts, moves, reductions = tables()
    reduction = reductions[stack[-1]]
    if not reduction:
        return None
    rule, length, _ = reduction
    rest = stack[:-length]
    return () if rest == (starts.get(rule),) else (*rest, moves[rest[-1]][rule])
