"""Gives a board's results their advice, which is only worked out when somebody reads it."""

from __future__ import annotations

from collections import deque
from functools import partial
from typing import TYPE_CHECKING

from bs2.board.board import Board
from bs2.board.report import RunReport
from bs2.checks.advice.evidence import Evidence, gather, servo_widths, wired_parts
from bs2parser.message import Message

if TYPE_CHECKING:
    from bs2.checks.advice.review import Review

_MOST_UNREAD = 200  # runs whose evidence is kept, so that memory stays flat


def advise(board: Board, result: RunReport) -> bool:
    """Give the result of the run that has just ended its advice. False if it surely has none."""
    if not isinstance(board.adviser, _Adviser):
        board.adviser = _Adviser()
    return board.adviser.advise(board, result)


class _Adviser:
    def __init__(self) -> None:
        self._unread: deque[tuple[Evidence, list[Message]]] = deque()
        self._review: Review | None = None
        self._known: tuple[object, ...] = ()

    def advise(self, board: Board, result: RunReport) -> bool:
        parts = board.parts and (servo_widths(board), wired_parts(board))
        strays = [feed.stray for feed in board.feeds]
        known = (board.project, result.stop, len(board.sent_to), parts, strays)
        if known == self._known and not board.machine.witness.sightings:
            return False
        self._known, found = known, list[Message]()
        self._unread.append((gather(board, result.stop), found))
        result.advice = partial(self._read, found)
        if len(self._unread) > _MOST_UNREAD:
            self._read(found)
        return True

    def _read(self, wanted: list[Message]) -> list[Message]:
        from bs2.checks.advice.review import Review

        while self._unread:
            evidence, found = self._unread.popleft()
            if not self._review or self._review.project is not evidence.project:
                self._review = Review(evidence.project)
            found += self._review.of_run(evidence)
        return wanted
