"""A source's text, with the defines that were supplied from outside, and places in it."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from bs2parser.syntax.lexer import normalize
from bs2parser.syntax.tree import Token


def unify_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


class Source:
    """Each define is a line behind the source, so one offset can point into either."""

    def __init__(self, original: str, filename: str, defines: Iterable[str] = ()) -> None:
        self.original = original  # with "\n" line ends
        self.filename = filename
        self.text = normalize(original)
        self._line_starts = [0, *accumulate(len(line) + 1 for line in original.split("\n")[:-1])]
        self.define_spans: list[tuple[int, int]] = []
        for define in defines:
            start = len(self.text) + 1
            self.text += "\n" + normalize(define)
            self.define_spans.append((start, len(self.text)))

    def line_of(self, offset: int) -> int:
        """0 for a place in a define."""
        return bisect_right(self._line_starts, offset) if offset <= len(self.original) else 0

    def place_of(self, offset: int) -> tuple[int, int]:
        """A line and a column."""
        line = self.line_of(offset)
        return line, offset - self._line_start(offset) + 1

    def line_at(self, offset: int) -> str:
        text = self.original if self.line_of(offset) else self.text
        end = text.find("\n", offset)
        return text[self._line_start(offset) : end if end >= 0 else None]

    def spelling(self, token: Token) -> str:
        return self.text[token.start : token.end]

    def between(self, first: Token, last: Token) -> str:
        return self.text[first.start : last.end]

    def _line_start(self, offset: int) -> int:
        line = self.line_of(offset)
        return self._line_starts[line - 1] if line else self.text.rfind("\n", 0, offset) + 1
