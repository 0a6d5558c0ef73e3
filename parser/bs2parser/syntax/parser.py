"""Runs the LALR tables over tokens, and numbers a syntax error by what was expected."""

from typing import Any, NamedTuple

from bs2parser.syntax.tables import tables
from bs2parser.syntax.tree import Fault, Node, Token
from bs2vm.image.instructions import Access

# The first row whose terminals are all expected gives the error.
_EXPECTED = (
    ("NO_OPERAND", 149),
    ("UNARY", 141),
    ("NUMBER", 112),
    ("MODIFIER", 137),
    ("PIN_NAME", 135),
    ("VARIABLE SIZE", 135),
    ("VARIABLE", 136),
    ("NAME", 148),
    ("RPAR BINARY", 142),
    ("RPAR", 120),
    ("_RSQB _COMMA", 134),
    ("_RSQB", 122),
    ("_LSQB COMPARE", 143),
    ("_LSQB", 121),
    ("_COMMA", 133),
    ("BACKSLASH", 118),
    ("EQUALS", 150),
    ("THEN", 151),
    ("TO", 152),
    ("LPAR", 119),
    ("QUESTION", 116),
    ("GOTO", 185),
)
# In READ and WRITE, another size in place of WORD has its own number.
_WRONG_SIZE = {135: 172, 141: 227}
# These cannot simply follow an expression: an operator is missing, or is the wrong sort.
_STRAY = ("NUMBER", "VARIABLE", "UNARY", "LPAR", "COMPARE", "EQUALS", "LOGIC")
# To finish a broken statement, closing brackets go first, so that every list ends.
_FILLERS = {
    **dict.fromkeys(("RPAR", "_RSQB", "_LSQB"), 0),
    "NUMBER": 1,
    "VARIABLE": Access(0, 16),
    "MODIFIER": (1, 0),
    **dict.fromkeys(("NAME", "_COMMA", "BACKSLASH", "EQUALS", "THEN", "TO", "LPAR"), 0),
    **dict.fromkeys(("QUESTION", "GOTO"), 0),
}


class Parsed(NamedTuple):
    """The longest match. After a syntax error, the node is what matched, finished with fillers."""

    node: Node | None  # None when nothing matched
    position: int  # of the first token that was not taken
    fault: Fault | None


def parse(start: str, tokens: list[Token], position: int) -> Parsed:
    """Match a start rule of the grammar. The tokens must end in a line end."""
    starts, moves, reductions = tables()
    state = starts[start]
    stack: list[tuple[int, int, Token]] = []  # the state before a symbol, and where it begins
    values: list[Any] = []
    fault = None
    token = previous = tokens[position]
    after_expression = False
    while True:
        move = moves[state]
        if token.kind in move:
            stack.append((state, len(values), token))
            state = move[token.kind]
            if token.kind[0] != "_":
                values.append(token)
            previous, after_expression = token, False
            if fault:
                token = Token("", "", token.start, token.start)
            else:
                position += 1
                token = tokens[position]
        elif reduction := reductions[state]:
            after_expression = after_expression or "BINARY" in move
            rule, length, name = reduction
            before, base, first = stack[-length]
            if length > 1:
                del stack[1 - length :]
            if name:
                values[base:] = [Node(name, values[base:], first, previous)]
            if rule == start:
                fault = fault or (_stray(token) if after_expression else None)
                return Parsed(values[0], position, fault)
            state = moves[before][rule]
        else:
            after_expression = after_expression or "BINARY" in move
            fault = fault or (after_expression and _stray(token)) or _unexpected(token, move)
            if not stack:
                return Parsed(None, position, fault)
            kind = next(kind for kind in _FILLERS if kind in move)
            token = Token(kind, "", token.start, token.start, _FILLERS[kind])


def parse_or_raise(start: str, tokens: list[Token], position: int) -> tuple[Node, int]:
    node, position, fault = parse(start, tokens, position)
    if fault:
        raise fault
    assert node
    return node, position


def _stray(token: Token) -> Fault | None:
    if token.kind == "NAME":
        return Fault(110, token)
    return Fault(142, token) if token.kind in _STRAY else None


def _unexpected(token: Token, expected: dict[str, int]) -> Fault:
    code = next(code for kinds, code in _EXPECTED if expected.keys() >= set(kinds.split()))
    if token.kind == "SIZE" and "WORD" in expected:
        code = _WRONG_SIZE.get(code, code)
    return Fault(110 if code == 141 and token.kind == "NAME" else code, token)
