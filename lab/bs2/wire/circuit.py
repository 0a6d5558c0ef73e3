"""The guess as a whole: plain data, for any front end."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from bs2.board.flow import is_subroutine
from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2.wire import chips, displays, keypads, robot, single_pins
from bs2.wire.survey import GuessedPart, PinSurvey

# The surest signs come first, and each takes the pins that it explains.
_RECOGNISERS = (
    *(chips.buses, displays.lcds, chips.shifted, displays.patterns),
    *(keypads.scanned, single_pins.named),
    *(single_pins.tones, single_pins.pulses_in, single_pins.capacitors, single_pins.servos),
    single_pins.levels,
)


class Guess(NamedTuple):
    parts: list[GuessedPart]  # each with its `table` for a rig, its `reason` and its `pins`
    arena: str | None  # the name of a shipped one, if the parts include a robot
    time: str | None  # a limit, if the program may never end
    notes: list[str]  # on pins that no part was found for

    def keys(self, has_person: bool = False) -> dict[str, Any]:
        """As in a rig. A person needs no made-up presses."""
        unwanted = "presses" if has_person else None
        parts = [{k: v for k, v in part.table.items() if k != unwanted} for part in self.parts]
        return {key: value for key, value in (("part", parts), ("arena", self.arena)) if value}


def guess_circuit(project: Project, taken: Iterable[int] = ()) -> Guess:
    """It leaves the pins that are `taken` alone. Each call tries the program on a new board."""
    survey = PinSurvey(project, taken)
    for recognise in _RECOGNISERS:
        recognise(survey)
    arena = robot.mount(survey)
    time = None if survey.stops <= {"end", "stop"} else "5min"
    if any(map(_may_go_round, project.slots)):
        time = "30s" if arena else "10s"
    return Guess(survey.parts, arena, time, survey.notes)


def _may_go_round(slot: Slot) -> bool:
    """Other than by FOR and NEXT."""
    return is_subroutine(slot) or any(
        each.name == "RUN" or (each.name not in ("NEXT", "GOSUB") and target <= each.address)
        for each in slot.instructions
        for target in (*each.targets, *each.exits().values(), each.end)
    )
