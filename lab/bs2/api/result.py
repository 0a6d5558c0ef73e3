"""`bs2.Result`, `bs2.Hazard` and `bs2.Advice`: the public views of a run and its messages."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Self

from bs2.board.report import RunReport
from bs2parser.message import Message
from bs2vm.pins import PORT


class _HazardFields(NamedTuple):
    kind: str
    line: int  # 0 for an image with no source
    place: str
    message: str


class Hazard(_HazardFields):
    """Something that the chip does silently, at one line.

    It is a tuple of `kind`, `line`, `place` and `message`; `likely` stands beside those four.
    """

    _likely = True

    def __new__(
        cls, kind: str, line: int, place: str, message: str, *, likely: bool = True
    ) -> Self:
        hazard = super().__new__(cls, kind, line, place, message)
        hazard._likely = likely
        return hazard

    @property
    def likely(self) -> bool:
        """True if it is likely a bug, and false if it is probably intended."""
        return self._likely

    def _replace(self, /, **changes: Any) -> Self:
        likely = changes.pop("likely", self.likely)
        return type(self)(*super()._replace(**changes), likely=likely)

    __replace__ = _replace  # for copy.replace

    def __str__(self) -> str:
        return f"{self.place}: hazard ({self.kind}): {self.message}"


class Advice(NamedTuple):
    """A likely mistake in the wiring or the program, with its cause and its fix."""

    kind: str
    line: int  # 0 for an image with no source
    place: str
    message: str
    pins: tuple[int, ...] = ()  # those that nothing is wired to, if that is the matter

    def __str__(self) -> str:
        return f"{self.place}: advice ({self.kind}): {self.message}"


class Result:
    """What one `run` or `call` did."""

    # Beside the attributes, since results are equal whatever they advise.
    __slots__ = ("__dict__", "__weakref__", "_advice")
    _advice: list[Advice] | Callable[[], list[Advice]]

    def __init__(
        self,
        stop: str,
        steps: int,
        seconds: float,
        outputs: dict[int, bytes],
        warnings: list[str],
        hazards: list[Hazard],
        advice: Iterable[Advice] | Callable[[], list[Advice]] = (),
    ) -> None:
        self.stop, self.steps, self.seconds = stop, steps, seconds
        self.outputs = outputs  # by pin
        self.output = outputs.get(PORT, b"")
        self.warnings, self.hazards = warnings, hazards
        self._advice = advice if callable(advice) else list(advice)

    @property
    def advice(self) -> list[Advice]:
        """Likely mistakes in the wiring or the program, each in the first run that meets it."""
        if callable(self._advice):
            self._advice = self._advice()
        return self._advice

    @advice.setter
    def advice(self, advice: list[Advice] | Callable[[], list[Advice]]) -> None:
        self._advice = advice

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"advice": self.advice}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._advice = vars(self).pop("advice", [])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and vars(self) == vars(other)

    def __repr__(self) -> str:
        shown = ("stop", "steps", "seconds", "output")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


def result_of(report: RunReport) -> Result:
    def advice() -> list[Advice]:
        return [Advice(*_fields(each), each.pins) for each in report.advice()]

    warnings = [str(each) for each in report.warnings]
    hazards = [Hazard(*_fields(each), likely=each.likely) for each in report.hazards]
    return Result(
        report.stop, report.steps, report.seconds, report.outputs, warnings, hazards, advice
    )


def _fields(message: Message) -> tuple[str, int, str, str]:
    return message.kind, message.place.line, str(message.place), message.with_fix
