"""Exit codes, and the functions through which all of a command's text is printed."""

import errno
import os
import sys
from contextlib import suppress
from typing import TextIO

from bs2.text import harmless
from bs2parser.message import Message

FAILED, WRONG_USAGE, INTERRUPTED = 1, 2, 130
READER_IS_GONE = (errno.EPIPE, errno.EIO, errno.EINVAL)  # a pipe; a terminal; a pipe of Windows


def say(text: str) -> None:
    """A command's results. If nobody reads them any more, it still finishes, for its exit code."""
    try:
        print(harmless(text), flush=True)
    except OSError as error:
        if error.errno not in READER_IS_GONE:
            raise
        abandon(sys.stdout)


def tell(message: Message | str) -> None:
    """Everything but results goes to stderr."""
    try:
        print(harmless(str(message)), file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


def abandon(stream: TextIO) -> None:
    """From now on, what is written to it is dropped, also as Python exits."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
