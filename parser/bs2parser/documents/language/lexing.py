"""Lines that have their breaks, read by the compiler's lexer in whichever dialect fits."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import TypeAlias

from bs2parser.diagnostics.mentions import DECLARERS
from bs2parser.documents.language.grammar import (
    COMMA,
    LABEL,
    NUMBER,
    VARIABLE,
    Stack,
    advance,
    is_complete,
)
from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.lexer import normalize, tokenize
from bs2parser.syntax.tree import COLON, ENDS, LINE_END, Fault, Token
from bs2parser.words import reserved_words

WIDEST_MODEL = "BS2p"  # it has the words of all the others
ALWAYS_RESERVED = reserved_words("BS2", "2.0")

Stacks: TypeAlias = frozenset[Stack]
BETWEEN_STATEMENTS: Stacks = frozenset({()})

_AS_NAME = (VARIABLE, NUMBER, LABEL)
_MAY_FOLLOW_THEN = ("EXIT", "NO_OPERAND")


def line_tokens(line: str, version: str = "2.5") -> list[Token]:
    """Without the line's end. Their places are in this line."""
    try:
        tokens = tokenize(normalize(line), Dialect(WIDEST_MODEL, version), [])
    except Fault:
        return [Token("INVALID", "", 0, len(line))]
    return tokens[:-1] if tokens and tokens[-1].kind == LINE_END else tokens


def program_tokens(text: str, version: str, reserved: Collection[str]) -> list[Token]:
    """A word that is not `reserved` becomes a name if the text uses it as one."""
    tokens: list[Token] = []
    start = 0
    for line in text.split("\n"):
        for token in line_tokens(line, version):
            token.start, token.end = token.start + start, token.end + start
            tokens.append(token)
        start += len(line) + 1
        if tokens and tokens[-1].kind not in (COMMA, LINE_END):
            tokens.append(Token(LINE_END, "", start - 1, start - 1))
    names = {token.key for token in _used_as_names(tokens) if token.key not in reserved}
    for token in tokens:
        if token.key in names and text[token.start : token.end].upper() == token.key:
            token.kind = LABEL
    return tokens


def _used_as_names(tokens: list[Token]) -> Iterator[Token]:
    kinds = [LINE_END, *(token.kind for token in tokens), LINE_END]
    has_loop = {"DO", "LOOP"} <= set(kinds)  # then `DO: HIGH 0: LOOP` has no label
    for before, token, after in zip(kinds, tokens, kinds[2:], strict=False):
        if len(token.key) < 2 or not token.key.isidentifier():
            continue
        is_label = before == LINE_END and after == COLON
        if (
            before in ("GOTO", "GOSUB")
            or (before in ENDS and after in (*DECLARERS, "EQUALS") and token.kind != "CASE")
            or (is_label and not (has_loop and token.kind in ("DO", "LOOP")))
            or (before == "THEN" and after in ENDS and token.kind not in _MAY_FOLLOW_THEN)
            or (before in (COMMA, "_LSQB") and token.kind not in (NUMBER, "SETTING", "SKIP"))
        ):
            yield token


def after_tokens(stacks: Stacks, tokens: list[Token]) -> Stacks:
    """Where the grammar stands after a line, whatever its names are. Empty if it does not parse."""
    for token in tokens:
        terminals: tuple[str, ...] = (NUMBER if token.kind == "SETTING" else token.kind,)
        if token.key.isidentifier() and token.key not in ALWAYS_RESERVED:
            terminals += _AS_NAME
        stacks = _after(stacks, terminals)
        if not stacks:
            return stacks
    if tokens[-1].kind == COMMA:
        return stacks
    return BETWEEN_STATEMENTS if any(map(is_complete, stacks)) else frozenset()


@lru_cache(maxsize=1 << 14)
def _after(stacks: Stacks, terminals: tuple[str, ...]) -> Stacks:
    return frozenset(new for old in stacks for each in terminals for new in advance(old, each))
