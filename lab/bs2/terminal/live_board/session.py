"""A live run: it keeps to the wall clock, and answers keys. It draws nothing."""

from bs2.board.flow import reads_port
from bs2.debugger.controller import Controller
from bs2.debugger.pin_meter import PinMeter
from bs2.realtime.pacer import Pacer
from bs2.render.debug_screen import DebugScreen
from bs2.terminal.live_board.controls import Controls
from bs2parser.message import Message

SPEEDS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000)  # times the chip's
_WORK_SECONDS = 0.04  # of the wall clock in one frame, so that keys are always answered


class LiveSession:
    def __init__(self, controller: Controller, screen: DebugScreen, takes_typing: bool) -> None:
        self.controller, self.screen = controller, screen
        self.controls = Controls(controller)
        self._meter = PinMeter(controller.board)
        self.pins = self._meter.read()
        self.takes_typing = takes_typing and reads_port(controller.board.project)
        self.is_typing = self.takes_typing  # keys go to the program, and not to the board
        self.is_paused = False
        self.pacer = Pacer(controller.board)
        self.speed: float = 1
        self.messages: list[Message] = []
        self.stop: str | None = None  # why it is over

    def advance(self) -> None:
        """Run the Stamp up to the present."""
        self.pacer.speed = 0 if self.is_paused else self.speed
        self.pacer.advance(self.run_for, self.pacer.owed(), _WORK_SECONDS)
        self.pins = self._meter.read()

    def run_for(self, seconds: float) -> str | None:
        self.stop = self.stop or self.controller.run_for(seconds)
        return self.stop

    def end(self) -> None:
        self.stop = self.stop or "break"
        self.controller.interrupt()

    def type(self, data: bytes) -> None:
        self.screen.show(data)  # the programming port echoes all it receives
        self.controller.board.send(data)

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
        for pin in self.pins:
            if key and self.controls.key_of(pin) == key.lower():
                self.controls.touch(pin)
