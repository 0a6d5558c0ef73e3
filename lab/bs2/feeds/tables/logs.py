"""Removes what terminals and loggers add to the lines that a Stamp has sent."""

import re
from collections.abc import Callable, Iterator

from bs2.feeds.tables.streams import Line

_ARDUINO_TIME = re.compile(r"\d\d:\d\d:\d\d\.\d{3} ->(?: |$)")
_PUTTY_BANNER = "=~=~=~=~"
# PLX-DAQ's rows begin with DATA, and their headings with LABEL. These are its other commands.
PLX_COMMAND = re.compile(
    r"(CLEARDATA|CLEARSHEET|RESETTIMER|CMD\?|BEEP|DONE|(PAUSE|RESUME|STOP)LOGGING|SAVEWORKBOOK"
    r"|FORCEEXCELQUIT)\s*$|(MSG|SAVEWORKBOOKAS|CLEARRANGE|GETRANDOM),"
    r"|(ROW|CELL|DOWNLOAD|STORED|USER[12]|CUSTOMBOX[123]),\s*(SET|GET|LABEL)\b"
)


def without_additions(
    batches: Iterator[list[Line]], name: str, warn: Callable[[str], None]
) -> Iterator[list[Line]]:
    """A line that is left out becomes a comment, so that the rows keep their numbers."""
    is_plx, told = False, set[str]()

    def left_out(number: int, what: str) -> Line:
        if what not in told:
            told.add(what)
            warn(f"{name}, row {number}: {what} are left out")
        return number, "# "

    def cleaned(number: int, text: str) -> Line:
        nonlocal is_plx
        if _PUTTY_BANNER in text:  # It may follow a number that it has cut short.
            return left_out(number, "lines with PuTTY's banner")
        if stamp := _ARDUINO_TIME.match(text):
            text = text[stamp.end() :]
        is_plx = is_plx or text.startswith(("LABEL,", "DATA,", "CLEARDATA", "CLEARSHEET"))
        if is_plx and PLX_COMMAND.match(text):
            return left_out(number, "PLX-DAQ's commands")
        return number, text

    for batch in batches:
        whole = "\n".join([text for _, text in batch])
        is_plain = not (is_plx or any(sign in whole for sign in _SIGNS))
        yield batch if is_plain else [cleaned(*line) for line in batch]


_SIGNS = (_PUTTY_BANNER, " ->", "LABEL,", "DATA", "CLEARSHEET")  # Most batches have none.
