"""Reads values by name from lines such as `x = 512` or `min=3 max=9`, as a Stamp prints them."""

import re
from collections.abc import Callable, Iterable, Iterator

from bs2.errors import ColumnNeeded, InputError, suggestion
from bs2.feeds.tables.cells import UNIT, decimal_mark, shown
from bs2.feeds.tables.conversion import Converter, NoNumber
from bs2.feeds.tables.selection import Selection
from bs2.feeds.tables.streams import Line

_WORD = r"[\w.()\[\]%°/]{1,40}+"
_PAIR = re.compile(
    rf"(?<![\w.])(?P<name>(?=[^\W\d]){_WORD}(?: {_WORD}){{0,4}}+)"
    r"(?: *= *|:(?!\d\d(?<=\d:\d\d)) *)"  # The colon of a time names nothing.
    r"(?P<value>[-+]?\d[\d.,]*\d[^\s,;]*|(?![\w.]+ *=)[^\s,;=]*)"
)
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+)(%|°.?|[A-Za-z]{2,})")  # `1F` could be hexadecimal.
_LONGEST_LINE = 4096


def _pairs(text: str) -> list[tuple[str, str]]:
    if text.startswith("# ") or not ("=" in text or ":" in text) or len(text) > _LONGEST_LINE:
        return []
    return [(found["name"], found["value"]) for found in _PAIR.finditer(text)]


def names_in(top: list[Line]) -> list[str]:
    """Each use of a name, if most of the lines that hold numbers name them. Otherwise none."""
    numeric = [text for _, text in top if re.search(r"\d", text) and not text.startswith("# ")]
    named = [pairs for text in numeric if (pairs := _named_numbers(text))]
    return [name for pairs in named for name in pairs] if 2 * len(named) > len(numeric) else []


def _named_numbers(text: str) -> list[str]:
    return [name for name, value in _pairs(text) if re.match(r"[-+$%]?[\dA-F]*\d", value)]


def _matching(names: Iterable[str], wanted: str) -> list[str]:
    """Words before a name may be a unit or a remark, so its last words will do."""
    known = list(dict.fromkeys(names))
    alike = [name for name in known if f" {name}".lower().endswith(f" {wanted}".lower())]
    exact = [name for name in alike if name == wanted]
    return exact or [name for name in alike if len(name) == len(wanted)] or alike


def choose_name(names: list[str], selection: Selection, hint: str) -> str:
    known, wanted = list(dict.fromkeys(names)), selection.heading
    fits = _matching(known, wanted or hint) or ([] if wanted else known)
    if not fits:
        raise InputError(f"{selection.name} has no value {wanted}{suggestion(wanted or '', known)}")
    if len(fits) > 1:
        example = selection.with_column(fits[-1]).rewritten()
        choices = ", ".join(fits)[:200]
        message = f"{selection.name} has values of {choices}: add :NAME, as in {example}"
        raise ColumnNeeded(message, fits)
    return fits[0]


def named_samples(
    top: list[Line],
    rest: Iterable[Line],
    name: str,
    selection: Selection,
    whole: bool,
    warn: Callable[[str], None],
) -> Iterator[float]:
    marks = {decimal_mark(value) for _, text in top for key, value in _pairs(text) if key == name}
    converter, told = Converter(selection, whole, marks - {""}, ","), set[str]()
    known = set(names_in(top))

    def leave_out(number: int, text: str, why: str) -> None:
        if why not in told:
            told.add(why)
            warn(f"{selection.name}, row {number}: {shown(text)} is left out, like any that {why}")

    for lines in (top, rest):
        for number, text in lines:
            if number < (selection.first_row or 1) or text.startswith("# "):
                continue
            pairs = _pairs(text)
            values = [value for key, value in pairs if key == name]
            if not values and text.strip() and not known.intersection(dict(pairs)):
                leave_out(number, text, f"does not name {name}")
            for value in values:
                united = _WITH_UNIT.fullmatch(value)
                cell = united[1] if united and UNIT.fullmatch(united[2]) else value
                try:
                    yield converter.sample(converter.number(cell, number), number)
                except NoNumber as problem:
                    if not selection.skip:
                        fix = f"to leave such rows out, use {selection.rewritten('skip')}"
                        raise selection.error(number, f"{problem}; {fix}") from None
                    leave_out(number, text, "has no number for it")
