"""What each pin that a program uses is doing now, for a front end that draws it."""

from collections.abc import Iterator
from dataclasses import dataclass

from bs2.board.board import Board
from bs2.board.slot import Slot
from bs2.text import duration
from bs2vm.activity import Activity, Spread
from bs2vm.clock import SECOND
from bs2vm.image.entries import constant
from bs2vm.image.instructions import Access
from bs2vm.pins import PORT, wire_name

_AFTERGLOW = 0.25  # seconds of the Stamp's time, for which something brief stays on show
_LONGEST_PULSE = 0.1  # seconds; anything slower can be seen as a level
_PIN_OPERANDS = ("pin", "clock_pin", "flow_pin", "zero_pin")


@dataclass(frozen=True)
class PinState:
    pin: int
    name: str  # such as "P3"
    alias: str  # what the program calls it, if anything
    is_output: bool
    level: int
    is_wired: bool  # to a part
    doing: str  # such as "1.5 ms pulses" or "440 Hz"; empty when it is only at a level


class PinMeter:
    """Each reading compares the pins' tallies with those of the one before."""

    def __init__(self, board: Board, from_now: bool = False) -> None:
        """`from_now`: what the pins have done so far is no news."""
        self._board = board
        self._used = {pin for slot in board.project.slots for pin in _pins_named_in(slot)}
        so_far = board.machine.pins.activity if from_now else {}
        self._tallies = {wire: each.copy() for wire, each in so_far.items()}
        self._doing: dict[int, tuple[str, float, int]] = {}  # the words; their time and step

    def read(self) -> list[PinState]:
        board, pins = self._board, self._board.machine.pins
        constants = board.slot.constants.values()
        aliases = {each.value: each.name for each in constants if each.kind == "PIN"}
        self._used |= {
            wire
            for wire, it in pins.activity.items()
            if it.level is not None or it.counts or it.tones.count
        }
        return [
            PinState(
                pin=wire,
                name=wire_name(wire),
                alias=aliases.get(wire, ""),
                is_output=pins.driven(wire) is not None,
                level=pins.level(wire),
                is_wired=wire in pins.parts,
                doing=self._words(wire, pins.activity.get(wire, Activity())),
            )
            for wire in sorted(self._used - {PORT})
        ]

    def _words(self, wire: int, now: Activity) -> str:
        board, before = self._board, self._tallies.get(wire, Activity())
        self._tallies[wire] = now.copy()
        if words := _news(before, now):
            self._doing[wire] = (words, board.seconds, board.steps)
        words, since, step = self._doing.get(wire, ("", 0, 0))
        # A tone lasts for as long as its instruction does.
        is_sounding = words.endswith("Hz") and board.steps == step
        return words if is_sounding or 0 <= board.seconds - since < _AFTERGLOW else ""


def _news(before: Activity, now: Activity) -> str:
    if hertz := _mean(before.tones, now.tones):
        return f"{hertz:.0f} Hz"
    if counts := now.counts - before.counts:
        return f"{next(iter(counts))}s"
    low, high = (_mean(*pair) / SECOND for pair in zip(before.pulses, now.pulses, strict=True))
    if 0 < high < _LONGEST_PULSE and not (now.idle and low):
        return f"{duration(high)} pulses"
    return f"{duration(low)} low pulses" if 0 < low < _LONGEST_PULSE else ""


def _mean(before: Spread, now: Spread) -> float:
    count = now.count - before.count
    return (now.total - before.total) / count if count > 0 else 0


def _pins_named_in(slot: Slot) -> Iterator[int]:
    """Those that can be told without running. The others show once they are driven."""
    if any(instruction.name in ("AUXIO", "IOTERM") for instruction in slot.instructions):
        return  # a number may then stand for either of two pins
    for instruction in slot.instructions:
        operands = (constant(instruction.operands.get(name, ())) for name in _PIN_OPERANDS)
        yield from (pin for pin in operands if pin is not None and pin < PORT)
        for item in (item for run in instruction.expressions() for item in run):
            if isinstance(item, Access) and item.bit < PORT:  # some of INS
                yield from range(item.bit, PORT if item.indexed else item.bit + item.size)
