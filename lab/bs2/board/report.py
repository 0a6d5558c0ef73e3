"""What one run of a board did. `bs2.Result` is the public view of it."""

from collections.abc import Callable
from dataclasses import dataclass

from bs2parser.message import Message
from bs2vm.pins import PORT


@dataclass(slots=True)
class RunReport:
    stop: str
    steps: int
    seconds: float
    outputs: dict[int, bytes]  # by pin
    warnings: list[Message]  # with the hazards among them
    advice: Callable[[], list[Message]] = list  # Advice is slow, so it is worked out on demand.

    @property
    def output(self) -> bytes:
        return self.outputs.get(PORT, b"")

    @property
    def hazards(self) -> list[Message]:
        return [each for each in self.warnings if each.severity == "hazard"]
