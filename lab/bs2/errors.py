"""Errors in what the user supplied, other than PBASIC source."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A bad name, value, feed, rig or file. The message says which, and where."""


class UnknownName(InputError, KeyError):
    __str__ = InputError.__str__  # KeyError's would put the message in quotes


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a name that is not among the known ones."""
    from difflib import get_close_matches

    names = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), names, n=1):
        return f"; did you mean {names[close[0]]}?"
    return f"; choose from {', '.join(names.values())}" if 0 < len(names) <= 24 else ""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place before the message of any bad value met inside."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
