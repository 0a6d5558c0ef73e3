"""What the console shows. All of it is built as Text, so nothing is ever read as markup."""

import sys
from collections.abc import Callable, Iterable, Sequence

from rich.console import Console
from rich.text import Text

from bs2.board.slot import Slot
from bs2.errors import InputError
from bs2.system import is_terminal
from bs2.terminal.output import ProgramOutput
from bs2.text import columns, harmless
from bs2parser.syntax.scanner import pieces
from bs2parser.words import vocabulary
from bs2vm.image.operators import signed

_STYLES = {"comment": "dim italic", "string": "green", "number": "cyan"}
_WORD_STYLES = {"NUMBER": "cyan", "VARIABLE": "", "MODIFIER": ""}


def _end_session() -> None:
    raise BrokenPipeError


class Screen:
    def __init__(self, raw: bool) -> None:
        self._on_terminal = is_terminal(sys.stdout)
        self._rich = Console(markup=False, highlight=False, emoji=False)
        self.output = ProgramOutput(raw, _end_session, moves_cursor=False)

    def say(self, text: str | Text, style: str = "") -> None:
        self.settle()
        if isinstance(text, str):
            text = Text(harmless(text), style)
        if self._on_terminal:
            self._rich.print(text, no_wrap=text.no_wrap, overflow=text.overflow)
        else:
            print(text.plain, flush=True)

    def lines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.say(line)

    def complain(self, text: str, style: str = "red") -> None:
        if self._on_terminal:
            self.say(text, style)
        else:
            self.settle()
            print(harmless(text), file=sys.stderr, flush=True)

    def table(self, rows: Sequence[Sequence[str]]) -> None:
        self.lines(columns(rows))

    def settle(self) -> None:
        """Write the program's output, and leave the cursor at the start of a line."""
        self.output.end_line(on_stdout=True)

    def source(self, slot: Slot, lines: Iterable[int], current: int, marked: set[int]) -> None:
        words = vocabulary(slot.model, slot.compiled.version if slot.compiled else "2.5")
        for number in lines:
            if not 0 < number <= len(slot.lines):
                continue
            code = Text(harmless(slot.text(number).expandtabs(8).rstrip()))
            for token in pieces(code.plain):
                word = words.get(token[0].upper())
                word_style = _WORD_STYLES.get(word.kind, "magenta") if word else ""
                code.stylize(_STYLES.get(token.lastgroup or "", word_style), *token.span())
            margin = Text("*" if number in marked else " ", "red")
            margin.append(
                f"{'>' if number == current else ' '}{number:>4}  ",
                "yellow" if number == current else "dim",
            )
            line = Text.assemble(margin, code, no_wrap=True, overflow="ellipsis")
            line.rstrip()
            if number == current:
                line.stylize("bold")
            self.say(line)


def in_all_bases(value: int | list[int]) -> str:
    if isinstance(value, list):
        return str(value)
    return f"{value}  signed {signed(value)}  ${value:04X}  %{value:016b}"


# gdb's letters.
_FORMATS: dict[str, Callable[[int], str]] = {
    "x": "${:04X}".format,
    "t": "%{:016b}".format,
    "d": lambda value: str(signed(value)),
    "u": str,
    "o": "0{:o}".format,
    "c": lambda value: f'{value} "{chr(value & 255)}"',
}


def formatted(value: int | list[int], letter: str) -> str:
    if not letter:
        return in_all_bases(value)
    if letter not in _FORMATS:
        raise InputError(f"there is no format /{letter}; choose from /{', /'.join(_FORMATS)}")
    show = _FORMATS[letter]
    return f"[{', '.join(map(show, value))}]" if isinstance(value, list) else show(value)
