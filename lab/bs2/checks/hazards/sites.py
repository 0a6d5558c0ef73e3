"""One instruction as a place where hazards arise: its source, and what it has yet to report."""

from collections.abc import Callable

from bs2.board.slot import Slot
from bs2.checks.hazards.findings import Findings
from bs2.checks.hazards.origins import Value, if_wired
from bs2.checks.hazards.undocumented import Assumption
from bs2.checks.hazards.uses import Uses
from bs2vm.image.decoder import Instruction


class Site:
    def __init__(
        self, slot: Slot, uses: Uses, findings: Findings, instruction: Instruction
    ) -> None:
        self.slot, self.uses, self.findings, self.instruction = slot, uses, findings, instruction
        self.source = slot.source_at(instruction.address)
        # A loop is reported at its FOR, which is the instruction before its body.
        self.loop = instruction.address
        if instruction.name == "NEXT":
            self.loop = slot.address_before(instruction.targets[0], default=self.loop)
        self.open: set[str] = set()  # the kinds that are not silenced, nor yet reported as likely
        self.meant: set[str] = set()  # those reported as probably intended
        self.wrapped_at = 0  # the line behind a wrapped word that has just been read

    def report(self, kind: str, message: Callable[[], str], likely: bool = True) -> None:
        if kind not in self.open or (kind in self.meant and not likely):
            return
        if likely:
            self.open.remove(kind)
        else:
            self.meant.add(kind)
        address = self.loop if kind == "for-limit" else self.instruction.address
        self.findings.report(kind, address, message(), likely)

    def name(self, bit: int, size: int) -> str:
        return self.slot.name_of(bit, size, self.source)

    def check_choice(
        self, choice: Assumption, name: str, *values: Value, meant: bool = False
    ) -> None:
        numbers = [value[0] for value in values]
        if choice.applies(*numbers):
            self.report(
                "undefined",
                lambda: (
                    f"{name} with {', '.join(map(str, numbers))}: "
                    f"{choice.what} is undocumented; the chip may differ"
                ),
                likely=not (meant or choice.is_usual or _is_down_to_wiring(choice, values)),
            )


def _is_down_to_wiring(choice: Assumption, values: tuple[Value, ...]) -> bool:
    """Whether it would pass if the values that come from open pins were ordinary ones."""
    return not choice.applies(*(1 if if_wired(value) else value[0] for value in values))
