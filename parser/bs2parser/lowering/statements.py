"""The pass over a program's statements: parse one, lower it, and check how it ends."""

from collections.abc import Callable

from bs2parser.lowering import instructions
from bs2parser.lowering.blocks import BLOCK_WORDS, MISMATCHES, Blocks
from bs2parser.lowering.code import Code
from bs2parser.syntax.parser import parse
from bs2parser.syntax.tree import COLON, ENDS, LINE_END, Fault, Node, Token, next_end

_SIMPLE: dict[str, Callable[[Code, Node], None]] = {
    "label_definition": lambda code, node: code.define_label(node.first),
    "assignment": instructions.lower_assignment,
    "instruction": instructions.lower_instruction,
    "gosub": instructions.lower_gosub,
    "on": instructions.lower_on,
    "fetch_many": instructions.lower_fetch_many,
    "store_many": instructions.lower_store_many,
}
# The error for a statement that is not followed by an end, where it is not 129.
# Only the others can be followed by the ELSE of a one-line IF.
_UNENDED = {
    **dict.fromkeys(("on", "fetch_many", "store_many", "case"), 130),
    "for_loop": 131,
    "do": 166,
    "loop": 166,
}
_BRANCH_WORDS = ("ELSE", "ELSEIF")
_EMPTY_CASE = 226


class Statements:
    def __init__(
        self, tokens: list[Token], all_tokens: list[Token], code: Code, faults: list[Fault]
    ) -> None:
        """`all_tokens` also has the declarations and whatever conditional compilation left out."""
        self._tokens = tokens
        self._all_tokens = all_tokens
        self._code = code
        self._faults = faults
        self._blocks = Blocks(code)
        self._position = 0
        self._blocks_unsure = False  # a line with a block word failed, so mismatches may be echoes

    def lower(self) -> None:
        while self._position < len(self._tokens):
            start = self._position
            try:
                self._statement()
            except Fault as fault:
                self._report(fault)
                self._skip_line(start)
        if left_open := self._blocks.left_open():
            self._report(left_open)

    def _statement(self) -> None:
        end = next_end(self._tokens, self._position)
        self._code.symbols.classify(self._tokens[self._position : end])
        node, self._position, syntax_fault = parse("statement", self._tokens, self._position)
        if syntax_fault:
            raise self._first_fault(node, syntax_fault)
        assert node
        if node.rule == "if_block":
            node = self._as_jump(node)
        elif node.rule == "label_definition" and node.first.kind == "NAME":
            self._check_label(node.first)
        self._lower(node)
        self._end(node)

    def _first_fault(self, node: Node | None, syntax_fault: Fault) -> Fault:
        """What came before a syntax error may hold an error too, and that one is reported."""
        try:
            if node:
                self._lower(node)
        except Fault as fault:
            if fault.token and fault.token.key and fault.token.start < self._next.start:
                return fault
        return syntax_fault

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _as_jump(self, node: Node) -> Node:
        """IF..THEN GOTO label is IF..THEN label, unless an ELSE follows."""
        if self._code.dialect.version == "2.0":
            jump = node._replace(rule="if_jump", last=Token("NAME", "", 0, 0))
            raise self._first_fault(jump, Fault(148, self._next))
        kinds = [token.kind for token in self._tokens[self._position : self._position + 3]]
        if kinds[:2] not in (["GOTO", "NAME"], ["GOTO", "LABEL"]) or kinds[2] in _BRANCH_WORDS:
            return node
        self._position += 2
        return node._replace(rule="if_jump", last=self._tokens[self._position - 1])

    def _check_label(self, name: Token) -> None:
        """Any unknown word that starts a statement is taken for a label."""
        needs_colon = self._code.dialect.version == "2.5"
        if self._next.kind == COLON or (self._next.kind == LINE_END and not needs_colon):
            return
        spelling = self._code.source.spelling(name)
        message = f"'{spelling}' is not defined"
        if self._next.kind not in ("EQUALS", "LPAR", "_DOT"):
            message = f"'{spelling}' is no instruction, and as a label it needs a colon"
        fault = Fault(174, name, message) if needs_colon else Fault(129, self._next, message)
        fault.unknown_name = name
        raise fault

    def _lower(self, node: Node) -> None:
        self._code.begin(node)
        if node.rule in _SIMPLE:
            _SIMPLE[node.rule](self._code, node)
        elif node.rule == "if_block":
            self._blocks.if_block(node, one_line=self._next.kind not in ENDS)
        else:
            getattr(self._blocks, node.rule)(node)

    def _end(self, node: Node) -> None:
        after = self._next
        one_line_if = self._blocks.one_line_if
        if one_line_if and node.rule in ("if_block", "elseif", "else_branch"):
            return  # its statements follow at once
        if after.kind not in ENDS:
            may_branch = one_line_if and not one_line_if.has_else and node.rule not in _UNENDED
            if may_branch and after.kind in _BRANCH_WORDS:
                return
            raise Fault(_UNENDED.get(node.rule, 129), after)
        self._position += 1
        if node.rule == "select":
            self._check_first_case(after)
        if after.kind == LINE_END:
            self._blocks.end_line()

    def _check_first_case(self, end: Token) -> None:
        """Parallax allows nothing before the first CASE, not even a declaration or a directive."""
        if self._position == len(self._tokens):
            self._report(self._blocks.left_open() or Fault(179, end))
            self._blocks_unsure = True
        elif self._next.kind != "CASE":
            self._report(Fault(179, self._next))
        elif self._all_tokens[self._all_tokens.index(self._next) - 1] is not end:
            self._report(Fault(129, self._next, "the first CASE must come right after its SELECT"))

    def _report(self, fault: Fault) -> None:
        echo = fault.code in MISMATCHES and self._blocks_unsure
        # A CASE whose statements failed looks empty.
        if not echo and not (fault.code == _EMPTY_CASE and self._faults):
            self._faults.append(fault)

    def _skip_line(self, start: int) -> None:
        """Go on after an error: at the next statement, or the next line if this one has an IF."""
        ends: tuple[str, ...] = ENDS
        self._position = start
        while True:
            self._blocks_unsure |= self._next.kind in BLOCK_WORDS
            if self._next.kind == "IF" or self._blocks.one_line_if:
                ends = (LINE_END,)
            if self._next.kind in ends or self._position == len(self._tokens) - 1:
                break
            self._position += 1
        self._position += 1
        self._blocks.end_line()
