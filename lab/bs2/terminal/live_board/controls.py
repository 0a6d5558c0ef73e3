"""What the keys can do to the board: flip inputs, press buttons, turn knobs and choose keys."""

from dataclasses import dataclass

from bs2.debugger.controller import Controller
from bs2.debugger.pin_meter import PinState
from bs2vm.parts.declaration import Choice, Control, Knob, Push, Switches, declaration_of

PIN_KEYS = "0123456789abcdef"


@dataclass
class Handle:
    """One control of one part."""

    part: int  # its place among the board's parts
    method: str
    control: Control
    cursor: int = 0  # among its keys or switches


class Controls:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self.handles = [
            Handle(number, method, control)
            for number, part in enumerate(controller.board.parts)
            for method, control in declaration_of(part).controls.items()
        ]
        self.selected = next((it for it in self.handles if not isinstance(it.control, Push)), None)

    def button_on(self, pin: int) -> Handle | None:
        parts = self._controller.board.parts
        pushes = (each for each in self.handles if isinstance(each.control, Push))
        return next((each for each in pushes if parts[each.part].pins[:1] == (pin,)), None)

    def key_of(self, pin: PinState) -> str:
        """The key that flips it or presses its button, if one does."""
        is_free = not (pin.is_output or pin.is_wired)
        return PIN_KEYS[pin.pin : pin.pin + 1] if is_free or self.button_on(pin.pin) else ""

    def touch(self, pin: PinState) -> None:
        if button := self.button_on(pin.pin):
            self._controller.operate(button.part, button.method)
        else:
            self._controller.flip(pin.pin)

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
        arguments: list[object] = [handle.cursor] if isinstance(control, Switches) else []
        if isinstance(control, Choice):
            arguments = [control.keys[handle.cursor]]
        self._controller.operate(handle.part, handle.method, *arguments)
