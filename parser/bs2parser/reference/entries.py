"""Reads the reference, and finds the entry for a word."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from bs2parser.words import vocabulary
from bs2vm.clock import MS, US
from bs2vm.image.operators import OPERATORS
from bs2vm.models import MODELS

# Each is a file, in the order in which they are shown.
TOPICS = {
    "declarations": "Variables and constants",
    "flow": "Flow and time",
    "pins": "Pins",
    "serial": "Serial lines and buses",
    "memory": "Memory and tables",
    "operators": "Operators",
    "formatters": "Formatters and control characters",
    "directives": "Directives",
}
_COUNTS = ("slots", "eeprom_writes", "scratchpad", "hertz_unit")  # A Model's others are times.
_SIGNS = ("?", "$STAMP", "$PBASIC", "$PORT", *(each.symbol for each in OPERATORS))


class ReferenceEntry(NamedTuple):
    name: str
    topic: str
    words: tuple[str, ...]  # all that it explains
    syntax: str
    text: str
    mistake: str
    models: tuple[str, ...]  # that have it
    units: tuple[str, ...]  # a line for each
    example: str  # a whole program
    flags: str  # of `bs2 run`, which the example needs
    prints: str

    @property
    def facts(self) -> list[str]:
        """Its models and units."""
        only = [f"Only on the {', '.join(self.models)}."] if len(self.models) < len(MODELS) else []
        return [*only, *self.units]

    @property
    def outcome(self) -> str:
        lines = " and then ".join(f"`{line}`" for line in self.prints.split("\n"))
        return (
            f"With `{self.flags}`, this prints {lines}." if self.flags else f"This prints {lines}."
        )

    def as_markdown(self) -> str:
        return "\n\n".join(
            [
                f"```text\n{self.syntax}\n```",
                _escaped(self.text),
                *self.facts,
                f"**Usual mistake.** {_escaped(self.mistake)}",
                f"```pbasic\n{self.example}\n```",
                self.outcome,
            ]
        )


def _escaped(text: str) -> str:
    """Operators outside backticks would be read as Markdown."""
    return re.sub(r"`[^`]*`|([*~<\\$])", lambda it: f"\\{it[1]}" if it[1] else it[0], text)


def all_words() -> list[str]:
    """Of every model, with the signs and directives."""
    return [*dict.fromkeys([*vocabulary("BS2p", "2.5"), *_SIGNS])]


@cache
def entries() -> tuple[ReferenceEntry, ...]:
    files = {it: Path(__file__).with_name(f"{it}.toml").read_text("utf-8") for it in TOPICS}
    tables = ((topic, *it) for topic, text in files.items() for it in tomllib.loads(text).items())
    return tuple(_entry(*each) for each in tables)


def _entry(topic: str, name: str, table: dict[str, Any]) -> ReferenceEntry:
    others = filter(re.compile(table.get("also", "")).fullmatch, all_words())
    models = [it for it in MODELS if name in vocabulary(it, "2.5") or name in _SIGNS]
    units = (_unit(field, what, models) for field, what in table.get("units", {}).items())
    model = "BS2" if "BS2" in models else "BS2p"
    return ReferenceEntry(
        name,
        topic,
        tuple(dict.fromkeys([name, *others])),
        table["syntax"],
        table["text"],
        table["mistake"],
        tuple(models),
        tuple(units),
        f"' {{$STAMP {model}}}\n' {{$PBASIC 2.5}}\n{table['example']}",
        table.get("flags", ""),
        table["prints"],
    )


def _unit(field: str, what: str, models: list[str]) -> str:
    """From the machine's own table."""
    by_value: dict[float, list[str]] = {}
    for model in models:
        by_value.setdefault(getattr(MODELS[model], field), []).append(model)
    shown = (f"{_amount(field, it)} on the {', '.join(names)}" for it, names in by_value.items())
    return f"{what[0].upper()}{what[1:]}: {'; '.join(shown)}."


def _amount(field: str, value: float) -> str:
    if field in _COUNTS:
        return f"{value:,}"
    return f"{value / MS:g} ms" if value >= MS else f"{value / US:g} us"


def entry_for(word: str) -> ReferenceEntry | None:
    """A directive may be named without its first sign."""
    spellings = (sign + word.strip().upper() for sign in ("", "$", "#"))
    return next(filter(None, map(_entries_by_word().get, spellings)), None)


@cache
def _entries_by_word() -> dict[str, ReferenceEntry]:
    """Where two entries explain a word, the first counts."""
    return {word: each for each in reversed(entries()) for word in each.words}
