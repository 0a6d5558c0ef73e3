"""What the keys can do to the board: flip inputs, press buttons, turn knobs and choose keys."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from bs2.debugger.controller import Controller, Press
from bs2.debugger.pin_meter import PinState
from bs2vm.parts.boebot.robot import BoeBot, fittings_of
from bs2vm.parts.declaration import Choice, Control, Knob, Push, Switches, declaration_of

PIN_KEYS = "0123456789abcdef"
_SHORTEST_TAP, _LONGEST_TAP = 0.1, 3  # seconds of the Stamp's time


@dataclass
class Handle:
    """One control of one part."""

    part: int  # its place among the board's parts
    method: str
    control: Control
    cursor: int = 0  # among its keys or switches


class _Tap(NamedTuple):
    """A press for a moment. It lasts until the program has looked at its pins."""

    began: float
    polls: int
    let_go: Callable[[], None]


class Controls:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self.handles = [
            Handle(number, method, control)
            for number, part in enumerate(controller.board.parts)
            for method, control in declaration_of(part).controls.items()
        ]
        self.selected = next((it for it in self.handles if not isinstance(it.control, Push)), None)
        self.is_swapped = False  # A key then taps a bare pin, and holds a button down.
        self._presses = self._presses_by_pin()
        self._taps: dict[Press | int, _Tap] = {}

    def _presses_by_pin(self) -> dict[int, Press]:
        parts, found = self._controller.board.parts, {}
        for handle in self.handles:
            if isinstance(part := parts[handle.part], BoeBot):
                for name, circuit in fittings_of(part).circuits.items():
                    if circuit.kind == "whiskers":
                        found[circuit.pins[0]] = Press(handle.part, "press", (name.split()[0],))
            elif isinstance(handle.control, Push) and part.pins:
                found[part.pins[0]] = Press(handle.part, handle.method)
        return found

    def key_of(self, pin: PinState) -> str:
        """The key that flips it or presses its button, if one does."""
        is_free = not (pin.is_output or pin.is_wired)
        return PIN_KEYS[pin.pin : pin.pin + 1] if is_free or pin.pin in self._presses else ""

    def touch(self, pin: PinState) -> None:
        controller = self._controller
        if not (press := self._presses.get(pin.pin)):
            if pin.pin not in self._taps:
                controller.flip(pin.pin)
            if self.is_swapped:
                self._tap(pin.pin, partial(controller.flip, pin.pin))
        elif controller.is_held(press) and press not in self._taps:
            controller.release(press)
        elif self.is_swapped:
            controller.hold(press)
        else:
            self._press(press)

    def _press(self, press: Press) -> None:
        self._controller.hold(press)
        self._tap(press, partial(self._controller.release, press))

    def _tap(self, what: Press | int, let_go: Callable[[], None]) -> None:
        board = self._controller.board
        self._taps[what] = _Tap(board.seconds, board.cpu.polls, let_go)

    @property
    def is_tapping(self) -> bool:
        return bool(self._taps)

    def end_taps(self) -> None:
        board = self._controller.board
        for what, (began, polls, let_go) in [*self._taps.items()]:
            is_seen = board.cpu.polls != polls or board.cpu.suspended
            if board.seconds - began >= (_SHORTEST_TAP if is_seen else _LONGEST_TAP):
                del self._taps[what]
                let_go()

    def select(self, step: int) -> None:
        if self.handles:
            place = self.handles.index(self.selected) + step if self.selected else 0
            self.selected = self.handles[place % len(self.handles)]

    def value_of(self, handle: Handle) -> object:
        state = getattr(handle.control, "state", None)
        return getattr(self._controller.board.parts[handle.part], state) if state else None

    def nudge(self, step: int) -> None:
        """Turn the selected knob, or move among the keys or switches."""
        handle = self.selected
        if not handle:
            return
        control, value = handle.control, self.value_of(handle)
        if isinstance(control, Knob):
            start = value if isinstance(value, int | float) else control.most
            turned = round(min(control.most, max(control.least, start + step * control.step)), 9)
            self._controller.operate(handle.part, handle.method, turned)
        elif isinstance(control, Choice):
            handle.cursor = (handle.cursor + step) % len(control.keys)
        elif isinstance(value, list):
            handle.cursor = (handle.cursor + step) % len(value)

    def press(self) -> None:
        handle = self.selected
        if not handle or isinstance(control := handle.control, Knob):
            return
        if isinstance(control, Push):
            self._press(Press(handle.part, handle.method))
        else:
            chosen = handle.cursor if isinstance(control, Switches) else control.keys[handle.cursor]
            self._controller.operate(handle.part, handle.method, chosen)
