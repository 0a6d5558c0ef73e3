"""A live run: it keeps to the wall clock, and answers keys. It draws nothing."""

from collections.abc import Callable

from bs2.board.flow import serial_inputs
from bs2.debugger.controller import Controller
from bs2.debugger.pin_meter import PinMeter
from bs2.errors import InputError
from bs2.realtime.pacer import Pacer
from bs2.render.debug_screen import DebugScreen
from bs2.terminal.live_board.controls import Controls
from bs2.terminal.live_board.guessing import LiveGuess
from bs2parser.message import Message
from bs2vm.parts.boebot.robot import BoeBot
from bs2vm.pins import PORT

SPEEDS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000)  # times the chip's
_WORK_SECONDS = 0.04  # of the wall clock in one frame, so that keys are always answered
_TAP_SLICE = 0.05  # seconds of the Stamp's time, between looks at whether a tap is over


class LiveSession:
    def __init__(
        self, controller: Controller, output_pin: int = PORT, guess: LiveGuess | None = None
    ) -> None:
        """The controller has had its first reset."""
        self.controller, self.output_pin, self.guess = controller, output_pin, guess
        self.is_paused = False
        self.speed: float = 1
        self.messages: list[Message] = []
        self.on_restart: Callable[[], None] = lambda: None
        self._begin()

    def _begin(self) -> None:
        board = self.controller.board
        self.screen = DebugScreen()
        self.other_screens: dict[int, DebugScreen] = {}  # for SEROUT on pins with no part
        board.machine.serial.listeners.append(self._hear)
        self.controls = Controls(self.controller)
        self._meter = PinMeter(board)
        self.pins = self._meter.read()
        is_given = self.controller.setup.input is not None
        self._serial_pins = [
            it for it in serial_inputs(board.project) if it != PORT or not is_given
        ]
        self.takes_typing = bool(self._serial_pins)
        self.is_typing = self.takes_typing  # keys go to the program, and not to the board
        self._chosen_pin: int | None = None  # by Tab; until then, typing follows the SERINs
        self.pacer = Pacer(board)
        self.stop: str | None = None  # why it is over

    def restart(self, keeps_eeprom: bool = False) -> None:
        eeprom = self.controller.board.eeprom
        self.controller.reset()
        if keeps_eeprom:
            self.controller.board.eeprom = eeprom
        self.messages.clear()
        self.on_restart()
        self._begin()

    def add_messages(self, messages: list[Message]) -> None:
        """Here the keyboard is wired to each SERIN, so its pin is not open."""
        typed = {*self._serial_pins}
        self.messages += [it for it in messages if not (it.pins and typed.issuperset(it.pins))]

    def _hear(self, wire: int, data: bytes) -> None:
        parts = self.controller.board.machine.pins.parts.get(wire, ())
        if wire == self.output_pin:
            self.screen.show(data)
        elif wire != PORT and all(isinstance(part, BoeBot) for part in parts):
            self.other_screens.setdefault(wire, DebugScreen()).show(data)

    def advance(self) -> None:
        """Run the Stamp up to the present."""
        self.pacer.speed = 0 if self.is_paused else self.speed
        self.pacer.advance(self.run_for, self.pacer.owed(), _WORK_SECONDS)
        self.pins = self._meter.read()

    def run_for(self, seconds: float) -> str | None:
        while seconds > 0 and not self.stop:
            length = min(seconds, _TAP_SLICE) if self.controls.is_tapping else seconds
            self.stop = self.controller.run_for(length) or self.stop
            self.controls.end_taps()
            seconds -= length
        return self.stop

    def end(self) -> None:
        self.stop = self.stop or "break"
        self.controller.interrupt()

    @property
    def typing_pin(self) -> int:
        return self.controller.typing_pin if self._chosen_pin is None else self._chosen_pin

    def switch_focus(self) -> None:
        """From each pin that a SERIN reads to the next, then to the board, and round again."""
        later = [pin for pin in self._serial_pins if pin < self.typing_pin or not self.is_typing]
        self.is_typing = bool(later)
        self._chosen_pin = later[0] if later and self._serial_pins[1:] else None

    def type(self, data: bytes) -> None:
        if self.typing_pin == PORT:
            self.screen.show(data)  # the programming port echoes all it receives
        self.controller.board.send(data, self.typing_pin)

    def press(self, key: str) -> None:
        """A key for the board."""
        if key in ("+", "=", "-", "_"):
            place = SPEEDS.index(self.speed) + (1 if key in "+=" else -1)
            self.speed = SPEEDS[min(max(place, 0), len(SPEEDS) - 1)]
        elif key in (" ", "p"):
            self.is_paused = not self.is_paused
        elif key == "q":
            self.end()
        elif key == "\r":
            self.controls.press()
        elif key == "m":
            self.controls.is_swapped = not self.controls.is_swapped
        elif key == "g" and self.guess and self.guess.exists:
            self.guess.is_on = not self.guess.is_on
            self.restart()
            self.is_typing = False
        elif key == "k" and self.guess and self.guess.is_on:
            try:
                self.messages.append(Message("note", f"the guess is saved as {self.guess.keep()}"))
            except InputError as error:
                self.messages.append(Message("error", f"the guess is not saved: {error}"))
        for pin in self.pins:
            if key and self.controls.key_of(pin) == key.lower():
                self.controls.touch(pin)
