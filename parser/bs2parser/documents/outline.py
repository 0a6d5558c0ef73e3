"""What a listing declares, calls and uses: enough to know it by, whatever its number."""

from collections import defaultdict
from typing import NamedTuple

from bs2parser.diagnostics.mentions import DECLARERS, NameUse, mentions_in, statements_in
from bs2parser.documents.language.grammar import LABEL, VARIABLE, Language, advance
from bs2parser.documents.language.lexing import program_tokens
from bs2parser.documents.language.versions import version_for
from bs2parser.syntax.tree import Token
from bs2parser.words import reserved_words

_OPERATORS = ("UNARY", "MINUS", "FOLDABLE", "BINARY", "COMPARE", "EQUALS", "LOGIC", "NOT")
_ASSIGNING = (LABEL, VARIABLE, "FOR", "#DEFINE")  # their `=` compares nothing


class Outline(NamedTuple):
    """All in upper case. The names are the writer's own, so never B0 or CR."""

    declares: frozenset[str]  # with VAR, CON, PIN or DATA
    labels: frozenset[str]
    calls: frozenset[str]  # with GOSUB
    uses: frozenset[str]  # read, stored to or jumped to, whether declared here or not
    assigns: frozenset[str]  # on the left of an assignment
    commands: frozenset[str]  # the keywords that begin its statements
    operators: frozenset[str]
    numbers: frozenset[str]  # those written in decimal


class ListingSurvey(NamedTuple):
    outline: Outline
    spellings: dict[str, str]  # by upper-case name: as declared, or else as first used
    labels: tuple[str, ...]  # in order, as spelled


def survey(text: str) -> ListingSurvey:
    version = version_for(text) or Language(text).version or "2.5"
    statements = list(statements_in(program_tokens(text, version, reserved_words("BS2", version))))
    names: dict[NameUse, dict[str, str]] = defaultdict(dict)
    spellings: dict[str, str] = {}
    for statement in statements:
        for name, purpose in mentions_in(statement):
            spelling = text[name.start : name.end]
            names[purpose].setdefault(name.key, spelling)
            spellings.setdefault(name.key, spelling)
    outline = Outline(
        declares=frozenset(names[NameUse.DECLARED]),
        labels=frozenset(names[NameUse.LABEL]),
        calls=frozenset(names[NameUse.CALLED]),
        uses=frozenset(names[NameUse.READ] | names[NameUse.ASSIGNED] | names[NameUse.JUMPED_TO]),
        assigns=frozenset(names[NameUse.ASSIGNED]),
        commands=frozenset(head.key for head, *_ in statements if _is_command(head)),
        operators=frozenset(key for each in statements for key in _operators(each)),
        numbers=frozenset(t.key for each in statements for t in each if t.key.isdigit()),
    )
    spellings |= names[NameUse.LABEL] | names[NameUse.DECLARED]
    return ListingSurvey(outline, spellings, tuple(names[NameUse.LABEL].values()))


def _is_command(head: Token) -> bool:
    return head.kind not in (LABEL, VARIABLE, *DECLARERS) and bool(advance((), head.kind))


def _operators(statement: list[Token]) -> list[str]:
    keys = [token.key for token in statement if token.kind in _OPERATORS]
    if statement[0].kind in _ASSIGNING and "=" in keys:
        keys.remove("=")
    return keys
