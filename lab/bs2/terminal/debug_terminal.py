"""Shows a program's bytes on a real terminal, where its codes act as in the Debug Terminal."""

import os
import sys
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from bs2.render.debug_screen import TAB_STOP, Cursor

if TYPE_CHECKING:
    from prompt_toolkit.output import Output


def _size() -> tuple[int, int]:
    try:
        columns, rows = os.get_terminal_size(sys.stdout.fileno())
    except OSError:
        columns = rows = 0
    return columns or 80, rows or 24


class DebugTerminal(Cursor):
    """Rows count from where the output began, so that HOME and CLS leave the shell's text alone."""

    def __init__(self) -> None:
        super().__init__()
        self._last_row = 0
        self._width, self._height = _size()

    def show(self, data: bytes) -> None:
        self._width, self._height = _size()
        super().show(data)
        sys.stdout.flush()

    def finish(self) -> None:
        """Go below all output. Whatever follows begins a new screen."""
        if self.column or self.row < self._last_row:
            self._go_to(0, self._last_row + 1)
        sys.stdout.flush()
        self.row = self._last_row = 0
        self.mid_line = False

    @cached_property
    def _screen(self) -> "Output":
        """It knows the consoles of Windows. Plain text never needs it, and so starts sooner."""
        from prompt_toolkit.output import create_output

        return create_output()

    def _act(self, action: Callable[["Output"], None]) -> None:
        sys.stdout.flush()
        action(self._screen)
        self._screen.flush()

    def _put(self, glyph: str) -> None:
        if self.column >= self._width:  # the terminal wraps
            self.column, self.row = 0, min(self.row + 1, self._height - 1)
        sys.stdout.write(glyph)
        self.column += 1
        self._last_row = max(self._last_row, self.row)

    def _go_to(self, column: int, row: int) -> None:
        column, rows = min(column, self._width - 1), min(row, self._height) - self.row
        if not rows and self.column < column == self.column + TAB_STOP - self.column % TAB_STOP:
            sys.stdout.write("\t")
        else:
            sys.stdout.write("\n" * rows or "\r")  # a line feed, unlike a cursor move, makes room
            if rows < 0:
                self._act(lambda screen: screen.cursor_up(-rows))
            if column:
                self._act(lambda screen: screen.cursor_forward(column))
        self.column, self.row = column, min(self.row + rows, self._height - 1)

    def _erase_rest_of_line(self) -> None:
        self._act(lambda screen: screen.erase_end_of_line())

    def _erase_from_this_line(self) -> None:
        column = self.column
        self._go_to(0, self.row)
        self._act(lambda screen: screen.erase_down())
        self._last_row = self.row
        self._go_to(column, self.row)

    def _ring(self) -> None:
        self._act(lambda screen: screen.bell())
