"""A program: its text as it was read, and its slots once it is compiled."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bs2.board.slot import Slot, SourceOrigin
from bs2parser.message import Message
from bs2vm.image.instructions import SLOT_BYTES


class ProgramText(NamedTuple):
    text: str
    name: str
    version: str  # of PBASIC, unless a directive in the text names another
    utf8: bool = False  # Its strings hold UTF-8, since the file was saved as Unicode.
    origins: tuple[SourceOrigin, ...] = ()
    notices: tuple[Message, ...] = ()


class Project:
    def __init__(self, slots: Sequence[Slot], notices: Iterable[Message] = ()) -> None:
        self.slots = list(slots)
        self.main = self.slots[0]
        self.model = self.main.model
        self.notices = list(notices)

    @property
    def shown_notices(self) -> list[Message]:
        return [each for each in self.notices if each.likely]

    def slot(self, number: int) -> Slot:
        """A program can switch to a slot that the project leaves empty."""
        return self.slots[number] if number < len(self.slots) else empty_slot(number, self.model)


def empty_slot(number: int, model: str) -> Slot:
    return Slot(bytes(SLOT_BYTES), model, f"slot {number}")
