"""The one exception that the compiler raises."""

from bs2parser.message import Message, Place

SHOWN_COLUMNS = 120


class CompileError(Exception):
    """A fault in a source. Lines and columns count from 1; line 0 is no place in the source."""

    def __init__(
        self,
        code: int,
        message: str,
        line: int = 0,
        column: int = 0,
        filename: str = "<source>",
        source_line: str = "",
        hint: str | None = None,
        name: str | None = None,
        missing_label: bool = False,
    ) -> None:
        super().__init__(code, message)
        self.code = code  # Parallax's number; 0 for limits and refusals of our own
        self.message = message
        self.line = line
        self.column = column
        self.filename = filename
        self.source_line = source_line
        self.hint = hint
        self.name = name  # the undefined name, when the error is about one
        self.missing_label = missing_label  # a GOSUB calls that name, and nothing defines it
        self.later_errors: list[CompileError] = []
        # On the first error: all that the source uses and does not declare, but for labels.
        self.undefined_names: tuple[str, ...] = ()

    @property
    def errors(self) -> list["CompileError"]:
        """All independent errors of the file. The first is this one, which Parallax gives."""
        return [self, *self.later_errors]

    def __str__(self) -> str:
        place = _place_of(self)
        label = f"error {self.code}" if self.code else "error"
        return _harmless(f"{place}: {label}: {self.message}")

    def report(self) -> str:
        """Every error, each with its source line, a caret and its hint."""
        lines = []
        for error in self.errors:
            lines.append(str(error))
            if error.source_line.strip():
                lines += ["    " + line for line in _excerpt(error.source_line, error.column)]
            if error.hint:
                lines.append("    hint: " + _harmless(error.hint))
        named = {error.name.upper() for error in self.errors if error.name}
        if any(name.upper() not in named for name in self.undefined_names):
            names = _harmless(", ".join(self.undefined_names))
            lines.append(f"{_harmless(self.filename)}: names that are not defined: {names}")
        return "\n".join(lines)


def messages_of(error: CompileError) -> list[Message]:
    return [
        Message("error", each.message, str(each.code), _place_of(each), each.hint or "")
        for each in error.errors
    ]


def _place_of(error: CompileError) -> Place:
    return Place(error.filename, error.line, error.column if error.line else 0)


def _excerpt(line: str, column: int) -> tuple[str, str]:
    """The part of a line around a column, and a caret to print below it."""
    at = max(column - 1, 0)
    start = max(0, min(at - SHOWN_COLUMNS // 2, len(line) - SHOWN_COLUMNS))
    end = start + SHOWN_COLUMNS
    before = ("..." if start else "") + line[start:at]
    after = line[at:end] + ("..." if end < len(line) else "")
    return _harmless((before + after).expandtabs(4)), " " * len(before.expandtabs(4)) + "^"


def _harmless(text: str) -> str:
    """Keep a source's control characters from acting on the terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)
