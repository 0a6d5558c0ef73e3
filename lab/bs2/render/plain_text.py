"""The Debug Terminal's control codes, and a program's bytes as plain text."""

import re
from typing import ClassVar

from bs2.text import harmless

NO_NUMBER = "no number printed"
_MOST_DIGITS = 300  # A float holds no more.

CLS, HOME, CRSRXY, CRSRLF, CRSRRT, CRSRUP, CRSRDN, BELL = range(8)
BKSP, TAB, LF, CLREOL, CLRDN, CR, CRSRX, CRSRY = range(8, 16)
LONGEST_LINE = 4096  # characters that `Lines` is sure to keep, so that memory stays flat
_ARGUMENTS = {CRSRXY: 2, CRSRX: 1, CRSRY: 1}
_GLYPHS = harmless(bytes(range(256)).decode("cp1252", "replace"))
_ORDINARY = re.compile(rb"[\t\r -~]*")


class PlainText:
    """Line ends become newlines. A jump to another row starts a line; other codes vanish."""

    _CODES: ClassVar[dict[int, str]] = {TAB: "\t", LF: "\n", CR: "\n"}
    _CHANGES_ROW = (CLS, HOME, CRSRXY, CRSRY)

    def __init__(self) -> None:
        self.mid_line = False
        self._pending: list[int] = []  # a control code, and its arguments so far
        self._line_end: int | None = None  # the last byte, if it ended a line

    def render(self, data: bytes) -> str:
        """A control code's arguments may come in a later call."""
        if data and not self._pending and self._line_end != LF and _ORDINARY.fullmatch(data):
            self.mid_line = data[-1] != CR
            self._line_end = None if self.mid_line else CR
            return data.decode().replace("\r", self._CODES[CR])
        return "".join(map(self._render_byte, data))

    def _render_byte(self, byte: int) -> str:
        line_end, self._line_end = self._line_end, None
        if not self._pending and byte > CRSRY:
            self.mid_line = True
            return _GLYPHS[byte]
        self._pending.append(byte)
        code, *arguments = self._pending
        if len(arguments) < _ARGUMENTS.get(code, 0):
            return ""
        self._pending.clear()
        if code in (CR, LF):
            if line_end not in (None, code):
                return self._second_of_pair(code)
            self._line_end, self.mid_line = code, False
        return self._control(code, arguments)

    def _second_of_pair(self, code: int) -> str:
        return ""

    def _control(self, code: int, arguments: list[int]) -> str:
        if code in self._CHANGES_ROW and self.mid_line:
            self.mid_line = False
            return "\n"
        return self._CODES.get(code, "")


class Lines:
    """Splits a program's output into lines of plain text, as it streams by."""

    def __init__(self) -> None:
        self._text = PlainText()
        self.unfinished = ""

    def ended_by(self, data: bytes) -> list[str]:
        *lines, rest = (self.unfinished + self._text.render(data)).split("\n")
        self.unfinished = rest[: LONGEST_LINE + 1]
        return lines


def argument_count(code: int) -> int:
    return _ARGUMENTS.get(code, 0)


def last_number(text: str) -> float | str:
    """Or why there is none."""
    numbers = re.findall(r"(?<![0-9])-?[0-9]+(?:\.[0-9]+)?", text)
    if not numbers:
        return NO_NUMBER
    if len(numbers[-1]) > _MOST_DIGITS:
        return "a number too long to judge"
    return float(numbers[-1]) if "." in numbers[-1] else int(numbers[-1])


def plain_text(data: bytes) -> str:
    return PlainText().render(data)
