"""The names that a source declares, and the constant expressions made of them."""

from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.tree import Fault, Node, Token
from bs2parser.words import Value, Word, vocabulary
from bs2vm.image.operators import BINARY, WORD

# Parallax's table has 1,024 places, and these hold its punctuation and other signs.
TABLE_PLACES = 1024
SIGN_PLACES = 33


class Symbols:
    def __init__(self, dialect: Dialect) -> None:
        self.words: dict[str, Word] = {}
        self._room = TABLE_PLACES - SIGN_PLACES - len(vocabulary(dialect.model, dialect.version))

    def check_new(self, name: Token) -> None:
        if name.kind != "NAME" or name.key in self.words:
            raise Fault(123, name)

    def define(self, name: Token, kind: str, value: Value = 0) -> None:
        full = len(self.words) == self._room and name.key not in self.words
        self.words[name.key] = Word(kind, value)
        if full:
            raise Fault(128, name, f"too many names: there is room for {self._room}")

    def classify(self, tokens: list[Token]) -> None:
        """Give each declared name its terminal and its value."""
        for token in tokens:
            if token.kind == "NAME" and token.key in self.words:
                token.kind, token.value = self.words[token.key]

    def fold(self, constant: Node) -> int:
        """A constant expression's value, from left to right in 16 bits."""
        value = self.try_fold(constant)
        if value is None:
            raise Fault(110, next(term for term in constant.children if self._undefined(term)))
        return value

    def try_fold(self, constant: Node) -> int | None:
        """None if the expression holds a name that is not yet defined."""
        result, known = 0, True
        operator: str | None = "+"
        sign = 1
        for term in constant.children:
            if operator is None:
                operator = term.key
            elif term.kind == "MINUS":
                sign = -1
            else:
                if self._undefined(term):
                    known = False
                else:
                    operand = sign * self._number(term) & WORD
                    if operator == "/" and operand == 0:
                        raise Fault(113, term)
                    result = BINARY[operator].apply(result, operand)
                operator, sign = None, 1
        return result if known else None

    def _undefined(self, term: Token) -> bool:
        return term.kind == "NAME" and term.key not in self.words

    def _number(self, term: Token) -> int:
        kind, value = self.words[term.key] if term.kind == "NAME" else (term.kind, term.value)
        if kind not in ("NUMBER", "SETTING", "PIN_NAME"):
            raise Fault(112, term)
        assert isinstance(value, int)
        return value
