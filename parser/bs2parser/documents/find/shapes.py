"""What each line of a text is, by whether it parses, and how surely it is PBASIC."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import cache
from string import ascii_letters
from typing import NamedTuple

from bs2parser.diagnostics.mentions import DECLARERS, NameUse, mentions_in, statements_in
from bs2parser.documents.find.clues import SURE, clues_in
from bs2parser.documents.find.repairs import as_typed
from bs2parser.documents.language.grammar import COLON, LABEL, Language, has_directive
from bs2parser.documents.language.intact import LONGEST_SINGLE_LINE, has_margin_note, reads_as_prose
from bs2parser.documents.language.lexing import BETWEEN_STATEMENTS, after_tokens, line_tokens
from bs2parser.syntax.scanner import without_comments
from bs2parser.syntax.tree import Token

MOST_CAPTION_WORDS = 6

_SENTENCE = re.compile(
    rf"\s*+([A-Za-z]++),?(?! (?i:var|con|pin|data) )(?: [A-Za-z]++,?){{{MOST_CAPTION_WORDS}}} "
)
_WORDS_ONLY = re.compile(r"[A-Z][a-z]++(?: [A-Za-z]++)++")
_NUMBERED_CAPTION = re.compile(r"[A-Z][a-z]++ #?[\d.-]++")
_CODE_STARTS = ascii_letters + '"'
_SENTENCE_ENDS = tuple(".:;?!{}")
_JUMPS = (NameUse.CALLED, NameUse.JUMPED_TO)


class Shape(Enum):
    BLANK = auto()
    COMMENT = auto()
    STATEMENT = auto()
    LABEL = auto()  # that something jumps to
    LEAD_IN = auto()  # a word and a colon: an unused label, or "Example:"
    WORD = auto()  # an unused label with no colon, or a heading
    MISTAKE = auto()  # begins as a statement does, but does not parse
    SCRAP = auto()  # a few words that may be a mistyped statement
    CAPTION = auto()  # a few words that are no sentence
    PROSE = auto()


CODE = (Shape.COMMENT, Shape.STATEMENT, Shape.LABEL, Shape.LEAD_IN)


class TextLine(NamedTuple):
    text: str  # as it was typed, before a page changed it
    shape: Shape
    tokens: list[Token]
    clues: dict[str, int]  # that it is PBASIC, each with its weight

    @property
    def indent(self) -> int:
        return len(self.text[: len(self.text) - len(self.text.lstrip())].expandtabs(4))

    @property
    def opens_with_command(self) -> bool:
        """One in capitals, as no sentence has it."""
        word = self.tokens[0].key if self.tokens else ""
        return any_dialect().opens_statement(word) and self.text.lstrip().startswith(word)

    @property
    def has_comment(self) -> bool:
        return "'" in self.text[self.tokens[-1].end + 1 if self.tokens else 0 :]


_BLANK = TextLine("", Shape.BLANK, [], {})


@cache
def any_dialect() -> Language:
    return Language("")


def rows_of(lines: Sequence[str]) -> list[TextLine]:
    rows = []
    stacks = BETWEEN_STATEMENTS
    for line in lines:
        if not line.strip():
            rows.append(_BLANK)
            continue
        text = as_typed(line)
        if _is_sentence(text):
            rows.append(TextLine(text, Shape.PROSE, [], {}))
            stacks = BETWEEN_STATEMENTS
            continue
        tokens = line_tokens(text)
        if not tokens:
            shape = Shape.COMMENT if "'" in text else Shape.BLANK
            rows.append(TextLine(text, shape, [], {"$": SURE} if has_directive(text) else {}))
            continue
        is_continued = stacks != BETWEEN_STATEMENTS and bool(after := after_tokens(stacks, tokens))
        if not is_continued:
            after = after_tokens(BETWEEN_STATEMENTS, tokens)
        stacks = after or BETWEEN_STATEMENTS
        shape = Shape.STATEMENT if is_continued else _shape(text, tokens, parses=bool(after))
        is_telling = shape is Shape.STATEMENT and not is_continued
        rows.append(TextLine(text, shape, tokens, clues_in(text, tokens) if is_telling else {}))
    return _told_by_names(rows)


def weight_of(rows: Sequence[TextLine]) -> int:
    """A clue counts once, however often it comes."""
    best: Counter[str] = Counter()
    for row in rows:
        best |= Counter(row.clues)
    return best.total()


def _is_sentence(text: str) -> bool:
    """Most lines of prose are plain to see, which saves the time to parse them."""
    words = _SENTENCE.match(text)
    return bool(words and words[1].upper() not in any_dialect().terminals)


def _shape(text: str, tokens: list[Token], parses: bool) -> Shape:
    kinds = [token.kind for token in tokens]
    if kinds == [LABEL]:
        return Shape.WORD if text.strip() == text[tokens[0].start : tokens[0].end] else _noted(text)
    if parses and kinds[1:] == [COLON] and not any_dialect().opens_statement(tokens[0].key):
        return Shape.LEAD_IN
    is_field = kinds[-2:] == [COLON, LABEL]  # as in "Author: Pat"
    if parses and not is_field:
        return Shape.STATEMENT
    return _unparsed_shape(text.strip(), tokens)


def _noted(text: str) -> Shape:
    """One word and an apostrophe: a label with its comment, or "Let's"."""
    return Shape.LEAD_IN if without_comments(text)[-1:].isspace() else Shape.PROSE


def _unparsed_shape(text: str, tokens: list[Token]) -> Shape:
    language, head = any_dialect(), tokens[0]
    code, _, comment = text.partition(" '")
    is_sentence = code.rstrip().endswith(_SENTENCE_ENDS)
    is_command = language.opens_statement(head.key) and text.startswith(head.key)
    second = tokens[1] if tokens[1:] else head
    is_declaration = second.kind in DECLARERS and second.key in text
    begins_as_code = is_command or is_declaration or second.kind == "EQUALS"
    is_formula = second.kind == "EQUALS" and not is_sentence and len(text) <= LONGEST_SINGLE_LINE
    if is_formula or (begins_as_code and has_margin_note(text, language)):
        return Shape.MISTAKE
    if not (text[0] in _CODE_STARTS or comment) or text.lower() in ("or", "and"):
        return Shape.PROSE
    if reads_as_prose(text, language) or _NUMBERED_CAPTION.fullmatch(text):
        is_short = len(text.split()) <= MOST_CAPTION_WORDS
        return Shape.CAPTION if is_short and not is_sentence else Shape.PROSE
    if is_sentence:
        return Shape.PROSE
    is_remarked = bool(comment) and "'" not in comment
    return Shape.MISTAKE if tokens[1:] and (begins_as_code or is_remarked) else Shape.SCRAP


def _told_by_names(rows: list[TextLine]) -> list[TextLine]:
    """Whether `Main` is a label, or `Output Example` a statement, shows in the other lines."""
    mentions = [
        mention
        for row in rows
        if row.shape is Shape.STATEMENT
        for statement in statements_in(row.tokens)
        for mention in mentions_in(statement)
    ]
    counts = Counter(name.key for name, _ in mentions)
    targets = {name.key for name, purpose in mentions if purpose in _JUMPS}

    def shape_of(row: TextLine) -> Shape:
        if row.shape in (Shape.WORD, Shape.LEAD_IN) and row.tokens[0].key in targets:
            return Shape.LABEL
        if row.shape is Shape.STATEMENT and _WORDS_ONLY.fullmatch(row.text.strip()):
            names = [token.key for token in row.tokens if token.kind == LABEL]
            is_variable = any(token.kind == "VAR" for token in row.tokens)
            if not is_variable and any(counts[name] == 1 and name not in targets for name in names):
                return Shape.SCRAP
        return row.shape

    return [row._replace(shape=shape_of(row)) if row.tokens else row for row in rows]
