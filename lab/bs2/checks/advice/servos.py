"""Advice on the pulses that a servo gets: their width, their rate and their level."""

import re
from collections.abc import Iterator

from bs2.board.slot import Slot
from bs2.checks.advice.evidence import Evidence, Wiring
from bs2.checks.advice.execution import OUTS, Execution
from bs2.text import duration
from bs2parser.message import Message
from bs2vm.clock import MS, SECOND, US
from bs2vm.image.entries import constant
from bs2vm.models import MODELS, Model
from bs2vm.pins import wire_name

SHORTEST, CENTRE, LONGEST = 400 * US, 1500 * US, 2600 * US  # with room for servos that go further
_USUAL = range(1 * MS, 2 * MS + 1)
_BS1_NUMBERS = range(100, 201)  # 1 to 2 ms, in the BS1's units of 10 us
_BS2_NUMBERS = range(500, 901)
# The gaps between pulses, by name: the shortest, the longest, and how many in a row make a habit.
_PACES = {
    "fast": (0, 4 * MS, 8),
    "right": (10 * MS, 50 * MS, 3),
    "slow": (55 * MS, 3600 * SECOND, 2),
}
LIGHTS = r"led|light|lamp|red|gr(ee)?n|yellow|amber|blue"  # in the name of a pin
_TIMERS = ("RCTIME", "PULSIN")  # On an open pin, these may wait for their timeout.
_EVERY = "a servo needs a pulse every 10 to 50 ms"


class Servos:
    def __init__(self) -> None:
        self._streaks: dict[int, tuple[str, int, int]] = {}  # by wire: pace, length, last pulse

    def at(self, execution: Execution, wiring: Wiring) -> Iterator[Message]:
        wire, number = execution.wire, execution.operand("duration")
        if execution.name != "PULSOUT" or wire is None or not number:
            return
        is_servo = "servo" in wiring.roles.get(wire, ())
        if not is_servo and not wiring.is_open(wire):
            return
        width, habit = number * execution.model.pulsout_unit, self._habit(execution, wire)
        is_fixed = constant(execution.instruction.operands["duration"]) is not None
        is_named = bool(re.search("(?i)servo", execution.code))
        is_foreign = number in _BS1_NUMBERS or _is_for_bs2(number, execution.model)
        if is_servo or (is_fixed and (is_named or (habit == "right" and is_foreign))):
            is_misread = is_fixed and _is_for_bs2(number, execution.model) and number % 50 == 0
            if (is_misread or not SHORTEST <= width <= LONGEST) and not _is_unsensed(
                execution, wiring
            ):
                yield _width_advice(execution, width)
        is_likely = width in _USUAL and not re.search(
            rf"(?i)PULSOUT\s+\w*({LIGHTS})", execution.code
        )
        if not (SHORTEST <= width <= LONGEST and (is_servo or is_named or is_likely)):
            return
        name, gap = (
            wire_name(wire),
            duration(((execution.seen and execution.seen.quiet) or 0) / SECOND),
        )
        if execution.bit(OUTS, wire) and (is_servo or is_named):
            yield execution.advice(
                "servo-width",
                f"{name} is high, so PULSOUT makes a low pulse, which a servo cannot follow",
                f"put LOW {wire % 16} first",
            )
        elif habit == "slow" and not _uses_open_pin(execution.slot, wiring, _TIMERS):
            yield execution.advice(
                "servo-rate",
                f"the pulses on {name} are {gap} apart, but {_EVERY}, or it twitches and goes limp",
                "repeat the PULSOUT in a loop with PAUSE 20",
            )
        elif habit == "fast":
            yield execution.advice(
                "servo-rate",
                f"the pulses on {name} are only {gap} apart, but {_EVERY}",
                "put PAUSE 20 in the loop",
            )

    def _habit(self, execution: Execution, wire: int) -> str | None:
        """The pace that the latest pulses on a wire have all kept."""
        if not execution.seen or not execution.seen.pulses:
            return None
        gap, count = execution.seen.quiet or 0, execution.seen.pulses
        pace = next((name for name, (least, most, _) in _PACES.items() if least <= gap <= most), "")
        earlier, length, last = self._streaks.get(wire, ("", 0, 0))
        length = length + 1 if (earlier, last + 1) == (pace, count) else 1
        self._streaks[wire] = pace, length, count
        return pace if pace and length >= _PACES[pace][2] else None

    def in_all(self, evidence: Evidence, past: list[Execution]) -> Iterator[Message]:
        """What the first few pulses of each line cannot show."""
        for wire, widths in evidence.servo_widths.items():
            pulses = [each for each in past if each.name == "PULSOUT" and each.wire == wire]
            varying = [it for it in pulses if constant(it.instruction.operands["duration"]) is None]
            wrong = [width for width in widths if not SHORTEST <= width <= LONGEST]
            is_only_cause = (
                len(varying)
                == 1
                == sum(each.wire == wire for each in past)
                - sum(each.wire == wire and each.name == "LOW" for each in past)
            )
            if wrong and is_only_cause and not _is_unsensed(varying[0], evidence.wiring):
                yield _width_advice(varying[0], wrong[0])
            is_over = evidence.stop in ("end", "stop")
            if is_over and pulses and pulses[-1].seen and not pulses[-1].seen.pulses:
                yield pulses[-1].advice(
                    "servo-rate",
                    f"one pulse hardly moves the servo on {wire_name(wire)}, as {_EVERY}",
                    "repeat the PULSOUT in a loop with PAUSE 20",
                )


def _is_for_bs2(number: int, model: Model) -> bool:
    return number in _BS2_NUMBERS and model.pulsout_unit != MODELS["BS2"].pulsout_unit


def _is_unsensed(execution: Execution, wiring: Wiring) -> bool:
    """Whether the width may come from a sensor that is not attached, which has its own advice."""
    is_fixed = constant(execution.instruction.operands["duration"]) is not None
    return not is_fixed and _uses_open_pin(execution.slot, wiring, (*_TIMERS, "COUNT", "SHIFTIN"))


def _uses_open_pin(slot: Slot, wiring: Wiring, names: tuple[str, ...]) -> bool:
    wires = (Execution(slot, each).wire for each in slot.instructions if each.name in names)
    return any(wire is not None and wiring.is_open(wire) for wire in wires)


def _width_advice(execution: Execution, width: float) -> Message:
    model = execution.model
    least, centre, most = (round(it / model.pulsout_unit) for it in (MS, CENTRE, 2 * MS))
    verdict = "out of a servo's range" if not SHORTEST <= width <= LONGEST else "far off centre"
    return execution.advice(
        "servo-width",
        f"{round(width / model.pulsout_unit)} makes a pulse of {duration(width / SECOND)} on a "
        f"{model.name}, which is {verdict}",
        f"1 to 2 ms is {least} to {most}, and the centre is {centre}",
    )
