"""A program's source as it was read from a file or a document, before it is compiled."""

from typing import NamedTuple

from bs2.board.slot import SourceOrigin
from bs2parser.message import Message


class ProgramText(NamedTuple):
    text: str
    name: str
    version: str  # of PBASIC, unless a directive in the text names another
    utf8: bool = False  # Its strings hold UTF-8, since the file was saved as Unicode.
    origins: tuple[SourceOrigin, ...] = ()
    notices: tuple[Message, ...] = ()
