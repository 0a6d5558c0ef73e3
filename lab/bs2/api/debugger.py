"""`bs2.Debugger`."""

from bs2.api.result import Result, result_of
from bs2.api.stamp import Stamp
from bs2.debugger.breakpoints import Breakpoint, Watch
from bs2.debugger.engine import Engine
from bs2.debugger.explain import Operation


class Debugger:
    """Steps its `stamp` both ways. `steps` and `seconds` limit the Stamp's totals.

    A move gives a `Result`, whose stop is "break" unless the program itself stopped. The Stamp
    stays yours: set its variables or feed it between moves, and that too is undone on the way back.
    """

    def __init__(
        self, stamp: Stamp, *, steps: int | None = None, seconds: float | None = None
    ) -> None:
        self.stamp = stamp
        self._engine = Engine(stamp._board, steps, seconds)

    @property
    def points(self) -> dict[int, Breakpoint | Watch]:
        """The breakpoints and watches, by number."""
        return self._engine.points

    @property
    def hits(self) -> list[Breakpoint | Watch]:
        """Those that ended the last move."""
        return self._engine.hits

    @property
    def line(self) -> int:
        """Of the statement that runs next; 0 where there is no source."""
        return self._engine.line

    @property
    def output(self) -> bytes:
        """What pin 16 has sent up to now, as far back as the history reaches."""
        return self._engine.output

    def where(self) -> list[int]:
        """The current line, then that of each pending GOSUB, innermost first."""
        return [self.stamp._board.slot.line_at(address) for address in self._engine.frames()]

    def explain(self, expression: str | None = None) -> list[Operation]:
        """The operations of an expression, or of the statement that runs next."""
        return self._engine.explain(expression)

    def break_at(self, where: str | int, condition: str | None = None) -> int:
        """Halt before a label or a line, if the PBASIC condition holds. Gives its number."""
        return self._engine.break_at(where, condition)

    def watch(self, expression: str) -> int:
        """Halt after an instruction that changes the value. Gives its number."""
        return self._engine.watch(expression)

    def delete(self, number: int | None = None) -> None:
        """Remove one breakpoint or watch, or all."""
        self._engine.delete(number)

    def interrupt(self) -> None:
        """End the current move early. For signal handlers, hooks and other threads."""
        self._engine.interrupt()

    def step(self, count: int = 1) -> Result:
        """Run source statements."""
        return result_of(self._engine.step(count))

    def stepi(self, count: int = 1) -> Result:
        """Run instructions."""
        return result_of(self._engine.stepi(count))

    def next(self, count: int = 1) -> Result:
        """Run statements, taking a GOSUB as one."""
        return result_of(self._engine.next(count))

    def finish(self) -> Result:
        """Run until the current subroutine has returned."""
        return result_of(self._engine.finish())

    def until(self, where: str | int | None = None) -> Result:
        """Run to a label or a line; with neither, to a later statement, and so out of a loop."""
        return result_of(self._engine.until(where))

    def resume(self) -> Result:
        """Run until a breakpoint or a watch fires, or the program stops."""
        return result_of(self._engine.resume())

    def back(self, count: int = 1) -> bool:
        """Undo statements. False if the history ends first."""
        return self._engine.back(count)

    def backi(self, count: int = 1) -> bool:
        """Undo instructions. False if the history ends first."""
        return self._engine.backi(count)

    def reverse_continue(self) -> bool:
        """Go back to a breakpoint, or to just before a watch fired. False if there was neither."""
        return self._engine.reverse_continue()
