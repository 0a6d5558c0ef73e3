"""The reference as plain text, for `bs2 help` and the consoles."""

from textwrap import fill, indent

from bs2.errors import InputError, suggestion
from bs2parser.reference.entries import TOPICS, ReferenceEntry, all_words, entries, entry_for

_WIDTH = 78
_MOST_SPELLINGS = 6  # of one entry, in the list of all


def short_title(entry: ReferenceEntry) -> str:
    return " ".join(entry.words if len(entry.words) <= _MOST_SPELLINGS else [entry.name])


def contents() -> str:
    parts = []
    for topic, heading in TOPICS.items():
        words = " ".join(short_title(each) for each in entries() if each.topic == topic)
        parts.append(f"{heading}\n{indent(fill(words, _WIDTH - 2, break_on_hyphens=False), '  ')}")
    return "\n".join(parts)


def explanation(word: str) -> str:
    if not (entry := entry_for(word)):
        raise InputError(f"PBASIC has no word {word}{suggestion(word, all_words())}")
    paragraphs = [entry.text, *entry.facts, f"Usual mistake: {entry.mistake}"]
    wrapped = (fill(each, _WIDTH) for each in paragraphs)
    return "\n\n".join([entry.syntax, *wrapped, indent(entry.example, "    "), entry.outcome])
