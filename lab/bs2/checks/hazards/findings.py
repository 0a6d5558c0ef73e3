"""The hazards found so far, and what the checks of all instructions share."""

from bs2.board.board import Board
from bs2.checks.hazards.provenance import Provenance
from bs2.checks.hazards.wear import Wear
from bs2parser.message import Message, Place


class Findings:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._found: list[Message] = []
        self._seen: dict[tuple[str, Place], bool] = {}  # by kind and place: whether it was likely
        self.wear = Wear(board.machine)
        self.provenance = Provenance(board.machine)
        # The words that hold a wrapped result, by bit address: what they hold, what unlimited
        # integers would give, and the line where it wrapped.
        self.wrapped: dict[int, tuple[int, int, int]] = {}

    def take(self) -> list[Message]:
        found, self._found = self._found, []
        return found

    def forget(self, reports: bool) -> None:
        self.wrapped.clear()
        self.wear = Wear(self._board.machine)
        if reports:
            self._seen.clear()
            self.provenance.clear()

    def report(self, kind: str, address: int, message: str, likely: bool) -> None:
        """Once for a line, except that a likely one supersedes one that was probably intended."""
        place = self._board.slot.place(address)
        if (kind, place) in self._seen and (self._seen[kind, place] or not likely):
            return
        self._seen[kind, place] = likely
        hazard = Message("hazard", message, kind, place, likely=likely)
        for at, earlier in enumerate(self._found):
            if (earlier.kind, earlier.place) == (kind, place):
                self._found[at] = hazard
                return
        self._found.append(hazard)
