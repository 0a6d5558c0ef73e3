"""Points at what the chip does silently. It only watches, and never changes the run."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bs2.analysis.arithmetic import Value
from bs2.analysis.checks import Checks
from bs2.analysis.wear import Wear
from bs2vm.image.decoder import Instruction

if TYPE_CHECKING:
    from bs2.stamp import Stamp


class Hazard(NamedTuple):
    """Something that the chip does silently, at one line."""

    kind: str
    line: int  # 0 for an image with no source
    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: hazard ({self.kind}): {self.message}"


class HazardWatcher:
    """Keeps what the checks of all instructions share."""

    def __init__(self, stamp: Stamp) -> None:
        self.stamp, self._machine = stamp, stamp._machine
        self._machine.observers.append(self)
        self._found: list[Hazard] = []
        self._seen: set[tuple[str, str]] = set()
        self._checks: dict[tuple[int, int], Checks] = {}  # by slot and address
        self.wear = Wear(self._machine)
        # The words that hold a wrapped result, by bit address, and the line where it wrapped.
        self.wrapped: dict[int, tuple[Value, int]] = {}

    def take(self) -> list[Hazard]:
        found, self._found = self._found, []
        return found

    def forget(self, reports: bool) -> None:
        """The past has changed: the debugger went back, or the REPL has a new program."""
        self.wrapped.clear()
        self.wear = Wear(self._machine)
        if reports:
            self._seen.clear()

    def report(self, kind: str, address: int, message: str) -> None:
        slot = self.stamp._slot
        place = slot.place(address)
        if (kind, place) not in self._seen:
            self._seen.add((kind, place))
            self._found.append(Hazard(kind, slot.line_at(address), place, message))

    def before(self, instruction: Instruction) -> None:
        key = (self._machine.slot, instruction.address)
        checks = self._checks.get(key)
        if checks is None or checks.instruction is not instruction:
            checks = self._checks[key] = Checks(self, instruction)
        self._machine.on_store = checks.on_store
        checks.run()

    def after(self, instruction: Instruction) -> None:
        pass
