"""What follows a file's name in a SOURCE, as in `log.csv:level:scale=10:round`."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from bs2.errors import InputError


def _amount(text: str) -> Decimal:
    if not re.fullmatch(r"[-+]?(\d{1,15}(\.\d{0,20})?|\.\d{1,20})([eE][-+]?\d)?", text):
        raise InputError("takes a number such as 100, -40 or 0.25")
    return Decimal(text)


def _row(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,14}", text):
        raise InputError("takes a row's number, from 1")
    return int(text)


# Each is a field of Selection. A switch has no value; a setting has a field and a reader.
_SWITCHES = ("round", "skip", "thousands", "decimal")
_SETTINGS: dict[str, tuple[str, Callable[[str], object]]] = {
    "scale": ("scale", _amount),
    "offset": ("offset", _amount),
    "from": ("first_row", _row),
    "to": ("last_row", _row),
    "sheet": ("sheet", str),
}
OPTION_NAMES = ", ".join([*_SWITCHES, *(f"{name}=" for name in _SETTINGS)])


@dataclass(frozen=True)
class Selection:
    """Which cells of a file are samples, and what to do to them."""

    file: str  # as it was written, so that advice can repeat it
    name: str  # for messages
    column: str | None = None
    options: tuple[str, ...] = ()  # as they were written; the fields below say what they mean
    scale: Decimal | int = 1
    offset: Decimal | int = 0
    round: bool = False
    skip: bool = False
    thousands: bool = False
    decimal: bool = False
    first_row: int | None = None
    last_row: int | None = None
    sheet: str | None = None

    @property
    def heading(self) -> str | None:
        """The column, if it is chosen by name."""
        return (
            None if self.column is None or re.fullmatch("[0-9]{1,9}", self.column) else self.column
        )

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.name}, row {row}: {problem}")

    def with_column(self, column: str | None) -> "Selection":
        return replace(self, column=column)

    def rewritten(self, *options: str) -> str:
        """The SOURCE with these options as well, ready to paste."""
        replaced = set(map(_key, options))
        kept = [option for option in self.options if _key(option) not in replaced]
        text = ":".join(filter(None, [self.file, self.column, *kept, *options]))
        if re.fullmatch(r"[\w@+=:,./-]+", text):
            return text
        quote = '"' if os.name == "nt" or "'" in text else "'"
        return quote + text + quote

    def as_column(self) -> "Selection | None":
        """The other reading of `log.csv:round`, for a table with a column of that name."""
        if self.column is None and self.options and _key(self.options[0]) in _SWITCHES:
            return _selection(self.file, self.name, self.options[0], list(self.options[1:]))
        return None


def parse_selection(file: str, name: str, suffix: str) -> Selection:
    """Options are taken from the right, since a heading may hold a colon."""
    parts, options = suffix.split(":"), list[str]()
    while parts and _is_option(parts[-1]):
        options.insert(0, parts.pop().strip())
    if len(options) > 1 and not parts and _key(options[0]) in map(_key, options[1:]):
        parts = [options.pop(0)] if _key(options[0]) in _SWITCHES else []
    return _selection(file, name, ":".join(parts).strip() or None, options)


def _selection(file: str, name: str, column: str | None, options: list[str]) -> Selection:
    fields: dict[str, Any] = {}
    for option in options:
        key = _key(option)
        field, read = _SETTINGS.get(key, (key, lambda _: True))
        if field in fields:
            raise InputError(f"{name}: {key} is given twice")
        try:
            fields[field] = read(option.partition("=")[2].strip())
        except InputError as error:
            raise InputError(f"{name}: {key}= {error}") from None
    if "thousands" in fields and "decimal" in fields:
        raise InputError(f"{name}: give thousands or decimal, not both")
    return Selection(file, name, column, tuple(options), **fields)


def _key(option: str) -> str:
    return option.partition("=")[0].strip().lower()


def _is_option(text: str) -> bool:
    return _key(text) in (_SETTINGS if "=" in text else _SWITCHES)
