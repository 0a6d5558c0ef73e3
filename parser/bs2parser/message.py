"""The one record for all that the user is told. Code reads its fields, and never its text."""

from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "hazard", "advice", "note"]


class Place(NamedTuple):
    """Lines and columns count from 1. A field that is not known is empty or 0."""

    file: str = ""
    line: int = 0
    column: int = 0
    part: str = ""  # such as "listing 3", or "bit 120" in an image that has no source

    def __str__(self) -> str:
        position = ":".join(str(each) for each in (self.file, self.line, self.column) if each)
        return (": " if self.line else ", ").join(filter(None, [position, self.part]))


class Message(NamedTuple):
    severity: Severity
    text: str
    kind: str = ""  # a short name, or Parallax's number for a compile error
    place: Place = Place()
    fix: str = ""
    likely: bool = True  # False for a hazard that is probably intended, or a doubt that is slight
    pins: tuple[int, ...] = ()  # the unconnected pins that some advice is about
    edit: tuple[str, str] | None = None  # the fix as code on its line, and what to put in its place

    @property
    def with_fix(self) -> str:
        return f"{self.text}; {self.fix}" if self.fix else self.text

    @property
    def unplaced(self) -> str:
        """The message as it is printed after its place."""
        if self.severity in ("hazard", "advice"):
            return f"{self.severity} ({self.kind}): {self.with_fix}"
        is_labelled = self.severity == "warning" and any(self.place)
        return f"warning: {self.with_fix}" if is_labelled else self.with_fix

    def __str__(self) -> str:
        return f"{self.place}: {self.unplaced}" if any(self.place) else self.unplaced
