"""Markdown converters write `$` as `\\$`, but in PBASIC a backslash may stand before hex too."""

import re

from bs2parser.documents.language.grammar import NUMBER, VARIABLE, Language
from bs2parser.syntax.scanner import STRING

_DOLLAR = re.compile(STRING + r"|(?:(?P<word>\b\w++)|(?P<closer>\)))?[ \t]{0,8}+(?P<escape>\\\$)")
_BARE_DOLLAR = re.compile(r"(?<!\\)\$")


def unescape(text: str, language: Language) -> str:
    if "\\$" not in text:
        return text
    escapes = [
        found.start("escape")
        for found in _DOLLAR.finditer(text)
        if found["escape"] and not _follows_operand(found, language)
    ]
    if escapes and not _BARE_DOLLAR.search(text):
        return text.replace("\\$", "$")  # the converter has escaped them all
    starts, ends = [0, *(at + 1 for at in escapes)], [*escapes, len(text)]
    return "".join(text[start:end] for start, end in zip(starts, ends, strict=True))


def _follows_operand(found: re.Match[str], language: Language) -> bool:
    if found["word"]:
        terminal = language.terminals.get(found["word"].upper(), VARIABLE)
        return terminal in (VARIABLE, NUMBER, "MODIFIER")
    return bool(found["closer"]) or found.string.endswith('"', 0, found.start())
