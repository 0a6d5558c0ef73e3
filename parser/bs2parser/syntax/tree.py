"""Tokens, the nodes made of them, and the faults that point at them."""

from typing import Any, NamedTuple

# The terminals that end a statement. Only a line end also ends a one-line IF.
LINE_END = "LINE_END"
COLON = "COLON"
ENDS = (LINE_END, COLON)


class Token:
    """A NAME's kind and value change once its declaration is known."""

    __slots__ = ("end", "key", "kind", "start", "value")

    def __init__(self, kind: str, key: str, start: int, end: int, value: Any = 0) -> None:
        self.kind = kind  # a terminal of the grammar
        self.key = key  # its text in upper case
        self.start = start  # offsets into the text
        self.end = end
        self.value = value  # a number, an Access or a Modifier, by its kind


class Node(NamedTuple):
    rule: str
    children: list[Any]  # nodes and tokens, in the order the rule gives
    first: Token
    last: Token

    @property
    def kind(self) -> str:
        """So that a mixed list of nodes and tokens needs one test. Terminals are upper case."""
        return self.rule


class Fault(Exception):
    """An error as a pass finds it. The diagnostics give it its wording, its line and a hint."""

    def __init__(
        self, code: int, token: Token | None, message: str | None = None, hint: str | None = None
    ) -> None:
        self.code = code
        self.token = token
        self.message = message  # where the code's usual one says too little
        self.hint = hint
        self.unknown_name: Token | None = None  # where that is not the token itself
        self.called = False  # the token is the target of a GOSUB


def next_end(tokens: list[Token], position: int) -> int:
    """Where the statement that holds this position ends. Every token list ends in an end."""
    while tokens[position].kind not in ENDS:
        position += 1
    return position
