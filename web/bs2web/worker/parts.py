"""Parts as the page draws them, and the tones that they play."""

from typing import Any

from bs2.board.board import Board
from bs2.rigs.part_specs import PartSpec
from bs2vm.parts.boebot.robot import BoeBot, fittings_of
from bs2vm.parts.declaration import describe
from bs2vm.parts.led import LED
from bs2vm.parts.part import Part
from bs2vm.parts.piezo import Piezo

_LONGEST_LIST = 64  # of a part's state, such as the bytes of an EEPROM
_MOST_TONES = 8  # in one frame


def settings_of(spec: PartSpec) -> dict[str, str]:
    """As they would be typed."""
    return {
        key: ",".join(map(str, value)) if isinstance(value, list) else str(value)
        for key, value in spec.settings.items()
        if key != "arena"
    }


class PartWatch:
    """Each look covers the time since the one before."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._lit: dict[int, tuple[float, float, int]] = {}  # time, seconds lit and flashes
        self._tones: dict[int, int] = {}  # how many each pin has played

    def states(self, is_moving: bool) -> list[dict[str, Any]]:
        states = []
        for number, part in enumerate(self._board.parts):
            state = {
                key: value[:_LONGEST_LIST] if isinstance(value, list) else value
                for key, value in describe(part).items()
            }
            if isinstance(part, LED):
                state["glow"] = self._glow(number, part, is_moving)
            states.append(state)
        return states

    def _glow(self, number: int, led: LED, is_moving: bool) -> float:
        """Of flashes that come quicker than the looks, as with PWM, an eye sees the average."""
        now, (then, lit_then, flashes) = self._board.seconds, self._lit.get(number, (0, 0, 0))
        self._lit[number] = (now, led.lit_seconds, led.flashes)
        if is_moving and now > then and led.flashes - flashes > (1 if led.lit else 0):
            return round((led.lit_seconds - lit_then) / (now - then), 3)
        return float(led.lit)

    def new_tones(self) -> list[tuple[tuple[float, ...], float]]:
        parts: list[Part] = [*self._board.parts]
        parts += [
            it
            for each in parts
            if isinstance(each, BoeBot)
            for it in fittings_of(each).parts.values()
        ]
        tones = []
        for piezo in (part for part in parts if isinstance(part, Piezo)):
            activity = self._board.machine.pins.activity.get(pin := piezo.pins[0])
            count = activity.tones.count if activity else 0
            if (new := count - self._tones.get(pin, 0)) > 0:
                tones += [*piezo.tones][-min(new, _MOST_TONES) :]
            self._tones[pin] = count
        return tones
