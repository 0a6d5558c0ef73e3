"""The version of PBASIC that a text with no $PBASIC directive calls for."""

from bs2parser.diagnostics.mentions import statements_in
from bs2parser.documents.language.grammar import COMMA, LABEL, NUMBER
from bs2parser.documents.language.lexing import ALWAYS_RESERVED, WIDEST_MODEL, program_tokens
from bs2parser.syntax.directives import Dialect, read_directives
from bs2parser.syntax.lexer import normalize
from bs2parser.syntax.source import unify_line_ends
from bs2parser.syntax.tree import Fault, Token
from bs2parser.words import reserved_words

_NEW_WORDS = reserved_words(WIDEST_MODEL, "2.5") - reserved_words(WIDEST_MODEL, "2.0")
_TAKE_LISTS = ("FETCH_MANY", "STORE_MANY")


def version_for(text: str) -> str | None:
    """None if a directive says. Otherwise "2.5" if its words or forms need that, or else "2.0"."""
    text = normalize(unify_line_ends(text))
    if any(map(_names_version, text.split("\n"))):
        return None
    tokens = program_tokens(text, "2.5", ALWAYS_RESERVED)
    needs_25 = any(_is_new(statement, text) for statement in statements_in(tokens))
    return "2.5" if needs_25 else "2.0"


def _names_version(line: str) -> bool:
    if "$PBASIC" not in line.upper():
        return False
    try:
        return bool(read_directives(line, Dialect(version="")).version)
    except Fault:
        return True  # wrongly, which the compiler will report


def _is_new(statement: list[Token], text: str) -> bool:
    head = statement[0]
    kinds = [token.kind for token in statement]
    is_list = head.kind in _TAKE_LISTS and ("WORD" in kinds or kinds.count(COMMA) > 1)
    return (
        (head.key in _NEW_WORDS and head.kind != LABEL)
        or kinds[:2] == [LABEL, "PIN"]
        or kinds[-1] == "THEN"  # a block or a statement follows, and no label
        or is_list
        or "\n" in text[head.start : statement[-1].end]
        or any(token.kind == NUMBER and token.key in _NEW_WORDS for token in statement)
        or any(token.kind == "SETTING" and token.key[0] == "$" for token in statement)
    )
