"""`bs2.Stamp` and `bs2.rig`."""

import os
from collections.abc import Callable, Iterable
from copy import deepcopy
from functools import partial
from typing import Any, TypeVar

from bs2.api.program import Program
from bs2.api.result import Result, result_of
from bs2.board.board import Board
from bs2.checks.advice.adviser import advise
from bs2vm.parts.part import Part
from bs2vm.pins import PORT

P = TypeVar("P", bound=Part)


class Stamp:
    """A chip with its `program` in it, just after reset. Times are in virtual seconds.

    With `hazards`, each run also lists what the chip did silently.
    """

    def __init__(self, program: Program, *, hazards: bool = False) -> None:
        if not isinstance(program, Program):
            raise TypeError("a Stamp takes a Program: make one with bs2.load or bs2.compile")
        self.program = program
        self._board = Board(program._project)
        if hazards:
            from bs2.checks.hazards.watcher import watch_hazards

            watch_hazards(self._board)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Stamp":
        """An independent Stamp at the same moment, with copies of the parts and feeds."""
        twin = memo[id(self)] = object.__new__(type(self))
        memo[id(self.program)] = self.program
        vars(twin).update(deepcopy(vars(self), memo))
        if found := twin._board.watcher:
            from bs2.checks.hazards.watcher import watch_hazards

            watch_hazards(twin._board)
            vars(twin._board.watcher).update(vars(found))
        return twin

    def run(self, steps: int | None = None, seconds: float | None = None) -> Result:
        """Go on from where the program is, until it stops or a limit is reached."""
        report = self._board.run(steps, seconds)
        advise(self._board, report)
        return result_of(report)

    def call(self, label: str, steps: int | None = None, seconds: float | None = None) -> Result:
        """Run one subroutine. It takes one of the four GOSUB levels."""
        self._board.enter(label)
        return self.run(steps, seconds)

    def interrupt(self) -> None:
        """Stop with "break" after the current instruction, or inside one that is slow to simulate.

        For hooks, threads and signals.
        """
        self._board.interrupt()

    @property
    def steps(self) -> int:
        """The instructions run since reset."""
        return self._board.steps

    @property
    def seconds(self) -> float:
        """The Stamp's time since reset."""
        return self._board.seconds

    def __getitem__(self, expression: str) -> Any:
        """The value of a PBASIC expression; for the bare name of an array, a list."""
        return self._board.read(expression)

    def __setitem__(self, variable: str, value: int | Iterable[int]) -> None:
        """Set a variable, or an array from a list."""
        self._board.write(variable, value)

    @property
    def variables(self) -> dict[str, Any]:
        """The value of every declared variable, by name."""
        return self._board.variables

    @property
    def eeprom(self) -> bytes:
        """All of the model's slots, end to end, code included. It can be set."""
        return self._board.eeprom

    @eeprom.setter
    def eeprom(self, data: bytes) -> None:
        self._board.eeprom = data

    def hook(self, label: str, action: Callable[["Stamp"], object]) -> None:
        """Call `action(stamp)` in place of a subroutine, missing or present."""
        self._board.hook(label, partial(action, self))

    def feed(self, label: str, variable: str, samples: Iterable[int]) -> None:
        """In place of a subroutine, store the next sample. One label can feed several variables."""
        self._board.feed(label, variable, samples)

    def send(self, data: bytes | str, pin: int | str = PORT, *, at: float | None = None) -> None:
        """Bytes for SERIN and DEBUGIN. They wait to be read, unless sent `at` a given time."""
        self._board.send(data, pin, at=at)

    def listen(self, callback: Callable[[bytes], object], pin: int | str = PORT) -> None:
        """Call back with the bytes of each DEBUG or SEROUT on a pin, as they are sent.

        A run that ends in the middle of one gives the bytes so far, and the next run the rest.
        """
        self._board.listen(callback, pin)

    def drive(self, pin: int | str, level: int | None, *, at: float | None = None) -> None:
        """Hold a pin at 0 or 1 from outside, or let go of it (None), now or `at` a time."""
        self._board.drive(pin, level, at=at)

    def pulse(
        self,
        pin: int | str,
        width: float,
        *,
        at: float | None = None,
        count: int = 1,
        period: float | None = None,
        level: int = 1,
    ) -> None:
        """Pulses from outside. Before, between and after them the pin has the other level."""
        self._board.pulse(pin, width, at=at, count=count, period=period, level=level)

    def level(self, pin: int | str) -> int:
        """The level on a pin, whoever drives it. An open pin reads 0."""
        return self._board.level(pin)

    def attach(self, part: P) -> P:
        """Wire a part to the pins that it names, and give it back."""
        self._board.attach(part)
        return part

    def summary(self) -> list[str]:
        """A line for each pin that did something, and for each part."""
        from bs2.render.summary import pin_lines

        return pin_lines(self._board)


def rig(
    target: str | os.PathLike[str],
    *,
    note: str | os.PathLike[str] | None = None,
    case: str | None = None,
    hazards: bool = False,
) -> Stamp:
    """A Stamp set up as a rig says, ready to run. The rig's limits are left to the caller."""
    from bs2.targets.finding import find, open_rig

    setup = open_rig(find(os.fspath(target))).setup_of(case).with_note(note)
    stamp = Stamp(Program(setup.load()), hazards=hazards)
    setup.prepare(stamp._board)
    return stamp
