"""What each name in a source is there for, told from its place alone, so errors do not matter."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from bs2parser.syntax.tree import COLON, ENDS, Token

DECLARERS = ("VAR", "CON", "PIN", "DATA")

_BEHIND_TARGET = ("EQUALS", "LPAR", "_DOT")
# By command and by how many commas stand before its list, if any: the operands that are labels.
_LABEL_OPERANDS = {
    ("BUTTON", 6): (6,),
    ("SEROUT", 4): (3,),
    ("SERIN", 3): (2,),
    ("SERIN", 4): (3,),
    ("SERIN", 5): (2, 4),
}


class NameUse(Enum):
    DECLARED = auto()
    LABEL = auto()  # where it is defined
    CALLED = auto()
    JUMPED_TO = auto()
    ASSIGNED = auto()
    READ = auto()
    UNKNOWN_COMMAND = auto()


class Mention(NamedTuple):
    name: Token
    purpose: NameUse


def statements_in(tokens: list[Token]) -> Iterator[list[Token]]:
    """Each without its end. What a one-line IF holds is a statement of its own."""
    statement: list[Token] = []
    for at, token in enumerate(tokens):
        if token.kind in ENDS or (token.kind in ("ELSE", "ELSEIF") and not _is_case(statement)):
            if statement:
                yield statement
            statement = []
        if token.kind not in ENDS:
            statement.append(token)
        if token.kind == "ELSE" or (token.kind == "THEN" and not is_jump(tokens, at)):
            yield statement
            statement = []
    if statement:
        yield statement


def is_jump(tokens: list[Token], then: int) -> bool:
    """Whether a label is all that follows this THEN."""
    kinds = [token.kind for token in tokens[then + 1 : then + 3]]
    return kinds[:1] == ["NAME"] and kinds[-1] in (*ENDS, "NAME", "ELSE")


def mentions_in(statement: list[Token]) -> Iterator[Mention]:
    head = statement[0]
    if head.kind == "NAME":
        yield Mention(head, _purpose_of_head(statement[1].kind if statement[1:] else COLON))
    kinds = [token.kind for token in statement]
    before_list = kinds[: kinds.index("_LSQB")] if "_LSQB" in kinds else kinds
    labels = _LABEL_OPERANDS.get((head.kind, before_list.count("_COMMA")), ())
    purpose, operand = NameUse.READ, 0
    for token in statement:
        if token.kind == "GOSUB":
            purpose = NameUse.CALLED
        elif token.kind in ("GOTO", "THEN") or (token.kind, head.kind) == ("_LSQB", "BRANCH"):
            purpose = NameUse.JUMPED_TO
        elif token.kind == "_COMMA":
            operand += 1
        elif token.kind == "NAME" and token is not head:
            yield Mention(token, NameUse.JUMPED_TO if operand in labels else purpose)


def _purpose_of_head(following: str) -> NameUse:
    if following in DECLARERS:
        return NameUse.DECLARED
    if following in _BEHIND_TARGET:
        return NameUse.ASSIGNED
    return NameUse.LABEL if following == COLON else NameUse.UNKNOWN_COMMAND


def _is_case(statement: list[Token]) -> bool:
    return len(statement) == 1 and statement[0].kind == "CASE"
