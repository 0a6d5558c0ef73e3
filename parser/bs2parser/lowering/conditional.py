"""Conditional compilation: #DEFINE, #IF, #SELECT and #ERROR choose which tokens stay."""

from itertools import pairwise

from bs2parser.lowering.expressions import evaluate, lower_tests, lower_value
from bs2parser.lowering.symbols import Symbols
from bs2parser.syntax.parser import parse
from bs2parser.syntax.tree import ENDS, Fault, Node, Token, next_end
from bs2vm.image.instructions import VARIABLE_SIZES
from bs2vm.image.operators import WORD

MAX_NESTING = 16  # of each kind

_DECLARING = ("CON", "VAR", "PIN", "DATA")
# By the directive that opens a block: too many, left open, and still open at another's end.
_TOO_DEEP = {"#IF": 197, "#SELECT": 218}
_LEFT_OPEN = {"#IF": 191, "#SELECT": 192}
_STILL_OPEN = {"#IF": 222, "#SELECT": 223}
_WITHOUT_OPENING = {"#ELSE": 193, "#ENDIF": 194, "#CASE": 220, "#ENDSELECT": 221}
# What the grammar allows and a directive does not: by start rule, terminal, and whether it
# follows an operand.
_FORBIDDEN = {
    ("condition", "UNARY", False): 189,
    ("condition", "BINARY", True): 189,
    ("tests", "UNARY", False): 189,
    ("tests", "BINARY", True): 189,
    ("tests", "NOT", False): 188,
    ("tests", "LOGIC", True): 142,
}


def select_tokens(tokens: list[Token], symbols: Symbols) -> list[Token]:
    """The tokens that are to be compiled. #DEFINE's names go into the symbols."""
    return _Selection(tokens, symbols).run()


class _Conditional:
    def __init__(self, opening: Token, value: int, outer_active: bool) -> None:
        self.opening = opening
        self.value = value
        self.settled = not outer_active  # no later branch may be taken
        self.active = False
        self.has_else = False

    def branch(self, holds: bool) -> None:
        self.active = holds and not self.settled
        self.settled |= holds


class _Selection:
    def __init__(self, tokens: list[Token], symbols: Symbols) -> None:
        self._tokens = tokens
        self._symbols = symbols
        self._position = 0
        self._blocks: list[_Conditional] = []
        self._declared = {
            name.key
            for name, keyword in pairwise(tokens)
            if name.kind == "NAME" and keyword.kind in _DECLARING
        }

    def run(self) -> list[Token]:
        handlers = {
            "#IF": self._if,
            "#ELSE": self._else,
            "#ENDIF": lambda token: self._close(token, "#IF"),
            "#SELECT": self._select,
            "#CASE": self._case,
            "#ENDSELECT": lambda token: self._close(token, "#SELECT"),
            "#DEFINE": self._define,
            "#ERROR": self._error,
        }
        kept: list[Token] = []
        while self._position < len(self._tokens):
            token = self._take()
            if token.kind not in handlers:
                if self._active:
                    kept.append(token)
                continue
            if self._active or token.kind not in ("#DEFINE", "#ERROR"):
                handlers[token.kind](token)
            else:  # left out to its end, even past an #ENDIF
                self._position = next_end(self._tokens, self._position) + 1
            # A directive that stands alone leaves no empty statement behind.
            ended = self._tokens[self._position - 1].kind in ENDS
            if not ended and (not kept or kept[-1].kind in ENDS):
                self._accept(*ENDS)
        if self._blocks:
            opening = self._blocks[-1].opening
            raise Fault(_LEFT_OPEN[opening.kind], opening)
        if kept and kept[-1].kind not in ENDS:
            kept.append(self._tokens[-1])
        return kept

    @property
    def _active(self) -> bool:
        return not self._blocks or self._blocks[-1].active

    def _take(self) -> Token:
        self._position += 1
        return self._tokens[self._position - 1]

    def _peek(self) -> Token:
        return self._tokens[min(self._position, len(self._tokens) - 1)]

    def _accept(self, *kinds: str) -> bool:
        found = self._peek().kind in kinds
        self._position += found
        return found

    def _expect(self, code: int, *kinds: str) -> Token:
        token = self._peek()
        if not self._accept(*kinds):
            raise Fault(code, token)
        return token

    def _if(self, token: Token) -> None:
        self._check_depth(token)
        value = evaluate(lower_value(self._parse("condition", 188)))
        self._expect(190, "#THEN")
        self._blocks.append(_Conditional(token, value, self._active))
        self._blocks[-1].branch(value != 0)

    def _else(self, token: Token) -> None:
        block = self._innermost(token, "#IF")
        if block.has_else:
            raise Fault(200, token)
        block.has_else = True
        block.branch(True)

    def _select(self, token: Token) -> None:
        self._check_depth(token)
        value = self._symbols.fold(self._parse("constant", 225))
        self._expect(129, *ENDS)
        if self._position < len(self._tokens) and self._peek().kind != "#CASE":
            raise Fault(219, self._peek())
        self._blocks.append(_Conditional(token, value, self._active))

    def _case(self, token: Token) -> None:
        block = self._innermost(token, "#SELECT")
        if self._peek().kind == "ELSE":
            raise Fault(224, self._peek())
        if self._accept("#ELSE"):
            self._accept(*ENDS)
            block.branch(True)
        else:
            block.branch(evaluate(lower_tests(self._parse("tests", 188), (block.value,))) != 0)
            self._expect(130, *ENDS)

    def _close(self, token: Token, opening: str) -> None:
        self._innermost(token, opening)
        self._blocks.pop()

    def _define(self, _: Token) -> None:
        name = self._expect(196, "NAME")
        if name.key in self._declared:
            raise Fault(123, name)
        value = WORD
        if self._peek().kind not in ENDS:
            self._expect(150, "EQUALS")
            value = evaluate(lower_value(self._parse("condition", 188)))
        self._expect(129, *ENDS)
        self._symbols.define(name, "DEFINED", value)

    def _error(self, token: Token) -> None:
        message = bytearray([self._expect(198, "NUMBER").value & 0xFF])
        while self._accept("_COMMA"):
            message.append(self._expect(198, "NUMBER").value & 0xFF)
        self._expect(130, *ENDS)
        raise Fault(199, token, message.decode("latin-1"))

    def _check_depth(self, token: Token) -> None:
        if sum(block.opening.kind == token.kind for block in self._blocks) == MAX_NESTING:
            raise Fault(_TOO_DEEP[token.kind], token)

    def _innermost(self, token: Token, opening: str) -> _Conditional:
        kinds = [block.opening.kind for block in self._blocks]
        if opening not in kinds:
            raise Fault(_WITHOUT_OPENING[token.kind], token)
        if kinds[-1] != opening:
            raise Fault(_STILL_OPEN[kinds[-1]], token)
        return self._blocks[-1]

    def _parse(self, start: str, expected_operand: int) -> Node:
        """An expression of a directive, which ends at the next directive if not before."""
        terms = [self._term(self._peek(), False, start)]
        while terms[-1].kind not in ENDS and terms[-1].kind[0] != "#":
            token = self._tokens[self._position + len(terms)]
            terms.append(self._term(token, terms[-1].kind in ("NUMBER", "RPAR"), start))
        node, taken, fault = parse(start, terms, 0)
        if terms[taken].kind == "FORBIDDEN":
            raise Fault(terms[taken].value, terms[taken])
        if fault:
            raise Fault(expected_operand, fault.token) if fault.code in (112, 141) else fault
        assert node
        self._position += taken
        return node

    def _term(self, token: Token, after_operand: bool, start: str) -> Token:
        """A token as a directive sees it. A name that nothing defines is 0."""
        kind, value = token.kind, token.value
        if code := _FORBIDDEN.get((start, kind, after_operand)):
            kind, value = "FORBIDDEN", code
        elif after_operand:
            return token
        elif kind == "NAME" and token.key in self._declared:
            kind, value = "FORBIDDEN", 195
        elif kind == "NAME":
            kind, value = "NUMBER", self._symbols.words.get(token.key, ("", 0))[1]
        elif kind == "VARIABLE":  # not its content, but Parallax's own number for it
            size = VARIABLE_SIZES.index(value.size)
            kind, value = "NUMBER", 0x400 | size << 8 | value.bit // value.size
        elif kind == "SETTING":
            kind = "NUMBER"
        return Token(kind, token.key, token.start, token.end, value)
