"""Finds the strings, comments and names in PBASIC text.

The lexer is built from these patterns, so all other code agrees with it on what is a comment.
"""

import re
from collections.abc import Iterator

NAME = r"[A-Za-z_]\w*"
NUMBER = r"\d+|\$[\dA-Fa-f]+|%[01]+"
STRING = r'"[^"\n]*+"'
COMMENT = r"'[^\n]*+"

# A string that is never closed takes the rest of its line.
_STRING_OR_COMMENT = re.compile(rf"{STRING}?|{COMMENT}")
_PIECE = re.compile(
    rf"(?P<string>{STRING}?)|(?P<comment>{COMMENT})|(?P<name>{NAME})|(?P<number>{NUMBER})", re.ASCII
)


def pieces(text: str) -> Iterator[re.Match[str]]:
    """Each string, comment, name and number. A match's `lastgroup` says which it is."""
    return _PIECE.finditer(text)


def names_in(text: str) -> list[str]:
    """The names and reserved words of the code, in upper case."""
    return [piece[0].upper() for piece in pieces(text) if piece.lastgroup == "name"]


def without_comments(text: str) -> str:
    return _STRING_OR_COMMENT.sub(lambda it: it[0] if it[0][0] == '"' else "", text)


def code_of(text: str) -> str:
    """The text with its comments turned into spaces, and its strings into runs of quotes.

    Every character keeps its place, so a match in the result applies to the text.
    """
    return _STRING_OR_COMMENT.sub(lambda it: ('"' if it[0][0] == '"' else " ") * len(it[0]), text)


def comment_pattern(start: str) -> re.Pattern[str]:
    """Matches a line whose comment begins with `start`. Group 1 is the code before the comment."""
    return re.compile(rf"""^((?:[^'"\n]++|{STRING})*+)'{start}""", re.IGNORECASE | re.MULTILINE)
