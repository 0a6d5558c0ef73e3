"""Errors in what the user supplied."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from bs2parser.errors import CompileError
from bs2parser.message import Message, Place


class InputError(ValueError):
    """A bad name, value, feed, rig or file. The message says which, and where."""


class UnknownName(InputError, KeyError):
    __str__ = InputError.__str__  # KeyError's would put the message in quotes


class ColumnNeeded(InputError):
    """A table has several columns, and none was chosen."""

    def __init__(self, text: str, choices: Iterable[str] = ()) -> None:
        super().__init__(text)
        self.choices = [*choices]  # Each is a heading or a number, as a SOURCE takes it.


class FileLocked(InputError):
    """The system refuses a write for now, as Windows does while another program has the file."""


class PlacedError(InputError):
    """An InputError whose place is kept apart from its text, for an editor to point at."""

    def __init__(self, text: str, place: Place, keys: tuple[str, ...] = ()) -> None:
        """`keys` are the labels that lead to the bad value, the outermost first."""
        super().__init__(text, place, keys)
        self.text, self.place, self.keys = text, place, keys
        self.unknown_key: str | None = None  # The last key, if the error is that it is unknown.

    def __str__(self) -> str:
        return ": ".join(filter(None, [str(self.place), *self.keys, self.text]))


def message_of(error: Exception) -> Message:
    if isinstance(error, PlacedError):
        return Message("error", ": ".join([*error.keys, error.text]), place=error.place)
    return Message("error", str(error))


class NotCompiled(Exception):
    """Its text is the whole report: the compile errors, and the commands that would fix them."""

    def __init__(self, report: str, error: CompileError) -> None:
        super().__init__(report)
        self.error = error


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a name that is not among the known ones."""
    from difflib import get_close_matches

    names = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), names, n=1):
        return f"; did you mean {names[close[0]]}?"
    return f"; choose from {', '.join(names.values())}" if 0 < len(names) <= 24 else ""


@contextmanager
def located(where: str | Path) -> Iterator[None]:
    """Add a file, or the name of a key or a flag, to any error about a bad value inside."""
    try:
        yield
    except ValueError as cause:
        is_open = isinstance(cause, PlacedError) and not cause.place.file
        error = cast(PlacedError, cause) if is_open else PlacedError(str(cause), Place())
        if isinstance(where, Path):
            error.place = error.place._replace(file=str(where))
        else:
            error.keys = (where, *error.keys)
        raise error from None


@contextmanager
def reading(name: object) -> Iterator[None]:
    """Turn the system's refusal to read a file into an error that names it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or 'it is no file'}") from None
