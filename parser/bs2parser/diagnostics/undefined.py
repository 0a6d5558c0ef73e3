"""Every name that a source lacks. The compiler itself leaves a line at its first fault."""

from collections.abc import Collection

from bs2parser.diagnostics.mentions import NameUse, mentions_in, statements_in
from bs2parser.lowering.conditional import select_tokens
from bs2parser.lowering.symbols import Symbols
from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.lexer import tokenize
from bs2parser.syntax.source import Source
from bs2parser.syntax.tree import Fault, Token
from bs2parser.words import vocabulary

_DIRECTIVE = "DIRECTIVE"
_UNDEFINED = 110


def undefined_names(
    source: Source, dialect: Dialect, known: Collection[str], faults: list[Fault]
) -> tuple[str, ...]:
    """As first spelled, in order of first use. Missing labels are not among them."""
    symbols = Symbols(dialect)
    try:
        statements = _compiled_statements(source, dialect, symbols)
    except Fault:
        return ()  # it is not known which lines count
    if any(fault.token and fault.token.kind == _DIRECTIVE for fault in faults):
        return ()  # or which words are reserved
    declared = {*known, *symbols.words}
    used = [fault.token for fault in faults if fault.token and fault.code == _UNDEFINED]
    # An expression has no statement's shape, so its first name is known only by its fault.
    at_fault = {token.start for token in used}
    newer_words = vocabulary(dialect.model, "2.5")
    for statement in statements:
        is_unknown = False
        for name, purpose in mentions_in(statement):
            is_unknown |= purpose is NameUse.UNKNOWN_COMMAND
            if purpose in (NameUse.DECLARED, NameUse.LABEL) and name.start not in at_fault:
                declared.add(name.key)
            # In `DO WHILE x`, it is a directive that is missing, and no name WHILE.
            elif purpose in (NameUse.ASSIGNED, NameUse.READ) and not (
                is_unknown and name.key in newer_words
            ):
                used.append(name)
    spellings: dict[str, str] = {}
    for name in sorted(used, key=lambda token: token.start):
        if name.key not in declared:
            spellings.setdefault(name.key, source.spelling(name))
    return tuple(spellings.values())


def _compiled_statements(source: Source, dialect: Dialect, symbols: Symbols) -> list[list[Token]]:
    """Without what conditional compilation leaves out, or a define replaces."""
    tokens = tokenize(source.text, dialect, [], end=len(source.original))
    defines = [
        statement
        for span in source.define_spans
        for statement in statements_in(tokenize(source.text, dialect, [], *span))
    ]
    replaced = set(map(_declared_name, defines)) - {None}
    statements = statements_in(select_tokens(tokens, symbols))
    return [each for each in statements if _declared_name(each) not in replaced] + defines


def _declared_name(statement: list[Token]) -> str | None:
    first = next(mentions_in(statement), None)
    return first.name.key if first and first.purpose is NameUse.DECLARED else None
