"""Telling code from prose in a listing that has its line breaks, errors and all."""

import re
from itertools import pairwise

from bs2parser.documents.language.grammar import Language
from bs2parser.syntax.scanner import COMMENT, STRING

# An editor wraps or scrolls long before this, so lines that average more have been run together.
LONGEST_AVERAGE_LINE = 160
LONGEST_SINGLE_LINE = 80

_TYPOGRAPHY = str.maketrans("\u2018\u2019\u201c\u201d\xa0", "''\"\" ")
# These lines may be prose, where an apostrophe after a letter is part of a word.
_STRING_OR_COMMENT = re.compile(rf"{STRING}|(?<![A-Za-z]){COMMENT}")
_COMMENT = re.compile(r"""'[^"']*+$""")
_STATEMENT = re.compile(
    r"\s*+(?:'|(?P<word>#?\w++)(?P<sure>\s*+[=:]|[(.][^=]*+=|\s++(?:VAR|CON|PIN|DATA)\b)?)",
    re.IGNORECASE,
)
_WORD = re.compile(r"\w+")
_NOTE_IN_MARGIN = re.compile(r"[\w)](?:\s\s|\t)\s*+([A-Za-z]++) [A-Za-z]")


def plain(text: str) -> str:
    """Without a word processor's quotes and spaces, only to judge by. The compiler reports them."""
    return text.translate(_TYPOGRAPHY)


def has_line_breaks(text: str) -> bool:
    lines = [line for line in text.split("\n") if line.strip()]
    return len(lines) > 1 and len(text) <= LONGEST_AVERAGE_LINE * len(lines)


def looks_like_code(line: str, language: Language) -> bool:
    """Whether a line begins as a statement does, and does not go on as a sentence."""
    start = _STATEMENT.match(line)
    if not start:
        return False
    opens = not start["word"] or start["sure"] or language.opens_statement(start["word"])
    is_c = line.rstrip().endswith((";", "{")) and "'" not in line
    return bool(opens) and not is_c and not reads_as_prose(line, language)


def is_code(lines: list[str], language: Language) -> bool:
    written = [line for line in lines if line.strip()]
    code, is_in_list = 0, False
    for line in written:
        is_part = is_in_list or looks_like_code(line, language)
        is_in_list = is_part and _COMMENT.sub("", line).rstrip().endswith(",")
        code += is_part
    return 3 * code >= len(written) > 0


def leading_prose(lines: list[str], language: Language) -> int:
    """How many of the first lines are plainly no code. A mistyped statement is not among them."""
    count = 0
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        # Below a line of prose, one pair of words is enough to show more of the same.
        is_prose = reads_as_prose(line, language) or (count and _word_pairs(line, language))
        if language.opens_statement(line.split()[0]) or not is_prose:
            break
        count = number
    return count


def reads_as_prose(line: str, language: Language) -> bool:
    """Code never has two plain words side by side. One such pair may be a mistake."""
    pairs = _word_pairs(line, language)
    return pairs > 1 or (pairs == 1 and has_margin_note(line, language))


def has_margin_note(line: str, language: Language) -> bool:
    """Whether words stand behind a wide gap, as a comment does, but with no apostrophe."""
    notes = _NOTE_IN_MARGIN.finditer(_STRING_OR_COMMENT.sub('""', line))
    return any(found[1].upper() not in language.terminals for found in notes)


def _word_pairs(line: str, language: Language) -> int:
    code = _STRING_OR_COMMENT.sub('""', line)
    plain = [word for word in _WORD.finditer(code) if word[0].upper() not in language.terminals]
    return sum(code[left.end() : right.start()].isspace() for left, right in pairwise(plain))
