"""Whether one line is PBASIC, and which names it has, with no need for the rest of its program."""

from typing import NamedTuple

from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.lexer import normalize, tokenize
from bs2parser.syntax.parser import parse
from bs2parser.syntax.tree import COLON, ENDS, Fault, Token, next_end

_DECLARING = ("CON", "PIN", "VAR", "DATA")
_LEADING_ON = ("if_block", "elseif", "else_branch")
_BRANCH_WORDS = ("ELSE", "ELSEIF")


class Outline(NamedTuple):
    """Names are in upper case, and reserved words are left out."""

    rules: list[str]  # of each statement, as the grammar names it: "assignment", "for_loop", ...
    declared: list[str]  # by CON, PIN, VAR or DATA
    labels: list[str]  # defined here
    used: list[str]  # as values or variables
    targets: list[str]  # labels that are jumped to or called


def outline_line(text: str, model: str = "BS2", version: str = "2.5") -> Outline | None:
    """None unless the text is a row of whole statements. Blocks need not match.

    A conditional-compilation directive is not a statement.
    """
    faults: list[Fault] = []
    try:
        tokens = tokenize(normalize(text), Dialect(model, version), faults)
    except Fault:
        return None
    outline = Outline([], [], [], [], [])
    position: int | None = 0
    while position is not None and position < len(tokens):
        position = _add_statement(outline, tokens, position, version)
    return None if faults or position is None else outline


def _add_statement(outline: Outline, tokens: list[Token], start: int, version: str) -> int | None:
    """Gives the position of the next statement."""
    declares = any(token.kind in _DECLARING for token in tokens[start : start + 2])
    if not declares:
        _guess_variables(tokens, start)
    node, position, fault = parse("declaration" if declares else "statement", tokens, start)
    if fault or not node or (node.rule == "if_block" and version == "2.0"):
        return None
    outline.rules.append(node.rule)
    for token in tokens[start:position]:
        if token.kind == "NAME" and token is node.first:
            (outline.declared if declares else outline.labels).append(token.key)
        elif token.kind == "NAME":
            (outline.used if declares else outline.targets).append(token.key)
        elif token.kind == "VARIABLE" and not token.value:
            outline.used.append(token.key)
    after = tokens[position].kind
    if node.rule == "label_definition" and version == "2.5" and after != COLON:
        return None
    if after in ENDS:
        return position + 1
    in_one_line_if = "if_block" in outline.rules
    if in_one_line_if and (node.rule in _LEADING_ON or after in _BRANCH_WORDS):
        return position
    return None


def _guess_variables(tokens: list[Token], start: int) -> None:
    """A name is a variable, which can stand wherever a constant can, unless a label fits there."""
    keyword = tokens[start].kind
    labels_follow = keyword in ("GOTO", "GOSUB")
    end = next_end(tokens, start)
    for position in range(start, end):
        token, after = tokens[position : position + 2]
        if token.kind == "NAME":
            is_last = position + 1 == end or after.kind in _BRANCH_WORDS
            may_be_last = position == start or keyword == "BUTTON"
            is_label = is_last and (may_be_last or tokens[position - 1].kind == "THEN")
            if not (labels_follow or is_label or _is_handler(tokens, start, position)):
                token.kind = "VARIABLE"
        elif (token.kind == "THEN" and after.kind != "NAME") or (
            token.kind in _BRANCH_WORDS and position > start
        ):
            return
        opens_branch_list = keyword == "BRANCH" and token.kind == "_LSQB"
        labels_follow |= opens_branch_list or token.kind in ("GOTO", "GOSUB")


def _is_handler(tokens: list[Token], start: int, position: int) -> bool:
    """SERIN and SEROUT take labels for timeouts and parity errors, told by counting operands."""
    keyword = tokens[start].kind
    if keyword not in ("SERIN", "SEROUT") or tokens[position - 1].kind != "_COMMA":
        return False
    kinds = [token.kind for token in tokens[start : next_end(tokens, start)]]
    operands = kinds[: kinds.index("_LSQB")].count("_COMMA") if "_LSQB" in kinds else 0
    handlers = {3: (2,) if keyword == "SERIN" else (), 4: (3,), 5: (2, 4)}.get(operands, ())
    return kinds[: position - start].count("_COMMA") in handlers
