"""The Debug Terminal as a grid of text, on which a program's control codes act."""

from abc import ABC, abstractmethod

from bs2.render import plain_text as codes
from bs2.render.plain_text import PlainText

KEPT_LINES = 10_000
TAB_STOP = 8
_COLUMNS = 256  # as far as CRSRX reaches


class Cursor(PlainText, ABC):
    """Turns each code into a move, an erasure or a bell. A subclass has the screen."""

    def __init__(self) -> None:
        super().__init__()
        self.row = self.column = 0

    def show(self, data: bytes) -> None:
        for byte in data:
            if glyph := self._render_byte(byte):
                self._put(glyph)

    @abstractmethod
    def _put(self, glyph: str) -> None: ...

    @abstractmethod
    def _go_to(self, column: int, row: int) -> None: ...

    @abstractmethod
    def _erase_rest_of_line(self) -> None: ...

    @abstractmethod
    def _erase_from_this_line(self) -> None: ...

    @abstractmethod
    def _ring(self) -> None: ...

    def _second_of_pair(self, code: int) -> str:
        if code == codes.CR:
            self._go_to(0, self.row)
        return ""

    def _control(self, code: int, arguments: list[int]) -> str:
        column, row = self.column, self.row
        first, second = [*arguments, 0, 0][:2]
        places = {
            codes.CLS: (0, 0),
            codes.HOME: (0, 0),
            codes.CRSRXY: (first, second),
            codes.CRSRLF: (column - 1, row),
            codes.CRSRRT: (column + 1, row),
            codes.CRSRUP: (column, row - 1),
            codes.CRSRDN: (column, row + 1),
            codes.BKSP: (column - 1, row),
            codes.TAB: (column + TAB_STOP - column % TAB_STOP, row),
            codes.LF: (column, row + 1),
            codes.CR: (0, row + 1),
            codes.CRSRX: (first, row),
            codes.CRSRY: (column, first),
        }
        actions = {
            codes.CLS: self._erase_from_this_line,
            codes.CLRDN: self._erase_from_this_line,
            codes.CLREOL: self._erase_rest_of_line,
            codes.BELL: self._ring,
        }
        if code in places:
            self._go_to(*(max(0, each) for each in places[code]))
        if code in actions:
            actions[code]()
        return ""


class DebugScreen(Cursor):
    def __init__(self) -> None:
        super().__init__()
        self.lines = [""]
        self.dropped = 0  # lines that have left the top
        self.bells = 0

    def _put(self, glyph: str) -> None:
        if self.column >= _COLUMNS:
            self._go_to(0, self.row + 1)
        line = self.lines[self.row].ljust(self.column)
        self.lines[self.row] = line[: self.column] + glyph + line[self.column + 1 :]
        self.column += 1

    def _go_to(self, column: int, row: int) -> None:
        self.lines += [""] * (row + 1 - len(self.lines))
        excess = max(0, len(self.lines) - KEPT_LINES)
        del self.lines[:excess]
        self.dropped += excess
        self.column, self.row = min(column, _COLUMNS), max(0, row - excess)

    def _erase_rest_of_line(self) -> None:
        self.lines[self.row] = self.lines[self.row][: self.column]

    def _erase_from_this_line(self) -> None:
        self.lines[self.row :] = [""]

    def _ring(self) -> None:
        self.bells += 1
