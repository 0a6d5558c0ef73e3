"""Steps a Stamp both ways."""

from __future__ import annotations

from collections.abc import Callable

from bs2.debug.breakpoints import Breakpoint, Watch, locate
from bs2.debug.explain import Explainer, Operation
from bs2.debug.history import AfterEach, History
from bs2.errors import InputError
from bs2.live.driver import Driver
from bs2.stamp import Result, Stamp
from bs2vm.clock import SECOND
from bs2vm.translator.trace import CALLER


class Debugger:
    """A move gives a `Result`, whose stop is "break" unless the program itself stopped.

    The Stamp stays yours: set its variables or feed it between moves, and that too is undone on
    the way back. `steps` and `seconds` limit the Stamp's totals.
    """

    def __init__(
        self, stamp: Stamp, *, steps: int | None = None, seconds: float | None = None
    ) -> None:
        self.stamp, self._machine = stamp, stamp._machine
        self.points: dict[int, Breakpoint | Watch] = {}  # by number
        self.hits: list[Breakpoint | Watch] = []  # those that ended the last move
        self._numbered = 0
        self._driver = Driver(stamp, steps, seconds)
        self._begin_history()
        # A console takes each slice of a move as it comes, and then none is kept.
        self._stream: Callable[[Result], None] | None = None

    @property
    def line(self) -> int:
        """Of the statement that runs next; 0 where there is no source."""
        return self.stamp._slot.line_at(self._machine.pc)

    @property
    def output(self) -> bytes:
        """What pin 16 has sent up to now, as far back as the history reaches."""
        return bytes(self._history.output)

    def where(self) -> list[int]:
        """The current line, then that of each pending GOSUB, innermost first."""
        return [self.stamp._slot.line_at(address) for address in self._frames()]

    def explain(self, expression: str | None = None) -> list[Operation]:
        """The operations of an expression, or of the statement that runs next."""
        slot = self.stamp._slot
        explainer = Explainer(self.stamp, expression or slot.text(self.line))
        if expression:
            explainer.add_text(expression)
        else:
            explainer.add_instruction(self._machine.instruction())
        return explainer.operations

    def break_at(self, where: str | int, condition: str | None = None) -> int:
        """Halt before a label or a line, if the PBASIC condition holds. Gives its number."""
        return self._add(Breakpoint(self._numbered + 1, str(where), condition))

    def watch(self, expression: str) -> int:
        """Halt after an instruction that changes the value. Gives its number."""
        return self._add(Watch(self._numbered + 1, expression))

    def delete(self, number: int | None = None) -> None:
        """One breakpoint or watch, or all."""
        if number is None:
            self.points.clear()
        elif not self.points.pop(number, None):
            raise InputError(f"there is no breakpoint or watch {number}")

    def interrupt(self) -> None:
        """End the current move early. For signal handlers, hooks and other threads."""
        self._driver.interrupt()

    def step(self, count: int = 1) -> Result:
        """Run source statements."""
        return self._advance(_times(count, self._at_statement))

    def stepi(self, count: int = 1) -> Result:
        """Run instructions."""
        return self._advance(_times(count, lambda: True))

    def next(self, count: int = 1) -> Result:
        """Run statements, taking a GOSUB as one."""
        stack = self._machine.stack
        depth = len(stack)

        def arrived() -> bool:
            nonlocal depth
            if len(stack) > depth or not self._at_statement():
                return False
            depth = len(stack)
            return True

        return self._advance(_times(count, arrived))

    def finish(self) -> Result:
        """Run until the current subroutine has returned."""
        stack = self._machine.stack
        depth, returned = len(stack), False
        if not depth:
            raise InputError("no GOSUB is pending, so there is nothing to finish")

        def arrived() -> bool:
            nonlocal returned
            returned = returned or len(stack) < depth
            return returned and self._at_statement()

        return self._advance(arrived)

    def until(self, where: str | int | None = None) -> Result:
        """Run to a label or a line; with neither, to a later statement, and so out of a loop."""
        machine = self._machine
        if where is not None:
            place = locate(self.stamp, str(where))
            return self._advance(lambda: (machine.slot, machine.pc) == place)
        start = (-len(machine.stack), machine.pc)
        return self._advance(
            lambda: (-len(machine.stack), machine.pc) > start and self._at_statement()
        )

    def resume(self) -> Result:
        """Run until a breakpoint or a watch fires, or the program stops."""
        return self._advance(None)

    def back(self, count: int = 1) -> bool:
        """Undo statements. False if the history ends first."""
        return self._retreat(count, self._at_statement)

    def backi(self, count: int = 1) -> bool:
        """Undo instructions. False if the history ends first."""
        return self._retreat(count, lambda: True)

    def reverse_continue(self) -> bool:
        """Go back to a breakpoint, or to just before a watch fired. False if there was neither."""
        machine, origin = self._machine, self._machine.steps
        found: tuple[int, Breakpoint | Watch, object] | None = None
        previous = origin

        def visit() -> None:
            nonlocal found, previous
            for point in self.points.values():
                if not point.fires():
                    continue
                if isinstance(point, Watch) and machine.steps == previous + 1:
                    found = (previous, point, point.new)
                elif isinstance(point, Breakpoint) and machine.steps < origin:
                    found = (machine.steps, point, None)
            previous = machine.steps

        self._history.prepare()
        target = self._history.first_step
        for searched_to in self._history.stretches(visit) if self.points else ():
            if found or self._driver.interrupted:
                target = found[0] if found else searched_to
                break
        self._driver.interrupted, self.hits = False, [found[1]] if found else []
        self._history.go_to(target)
        if found and isinstance(watch := found[1], Watch):
            watch.new = found[2]
            watch.fires()
        return found is not None

    def _begin_history(self) -> None:
        self._history = History(self.stamp)
        self._driver.slice_steps = self._history.prepare
        if caller := self._machine.caller:
            self._machine.caller = (*caller[:3], "return")  # nothing follows the subroutine

    def _add(self, point: Breakpoint | Watch) -> int:
        point.bind(self.stamp)
        self.points[point.number] = point
        self._numbered = max(self._numbered, point.number)
        return point.number

    def _frames(self) -> list[int]:
        """Addresses: the next instruction's, then each pending GOSUB's."""
        returns = [address for address in reversed(self._machine.stack) if address != CALLER]
        calls = [self.stamp._slot.address_before(back, default=back) for back in returns]
        return [self._machine.pc, *calls]

    def _at_statement(self) -> bool:
        machine, slot = self._machine, self.stamp._slot
        if machine.halted or machine.pc in machine.code[machine.slot].hooks:
            return False
        return machine.pc in slot.statements or not slot.compiled

    def _advance(self, arrived: Callable[[], bool] | None) -> Result:
        def look() -> None:
            self._machine.clock.settle()
            self.hits = [point for point in self.points.values() if point.fires()]
            if self.hits or (arrived and arrived()):
                self._machine.request_stop("break")

        slices: list[Result] = []
        steps, start = self.stamp.steps, self._machine.clock.now

        def gather(result: Result) -> None:
            self._history.ran(result.output)
            if self._stream:
                self._stream(result)
            elif result.outputs or result.warnings:
                slices.append(result)

        for point in self.points.values():
            point.fires()  # a watch compares with the value as it is now
        self.hits, self._driver.on_slice = [], gather
        lookouts = [AfterEach(look)] * bool(arrived or self.points)
        observers = self._machine.observers
        self._machine.observers = [*observers, *lookouts]
        try:
            stop = self._driver.run()
        finally:
            self._machine.observers = observers
        seconds = (self._machine.clock.now - start) / SECOND
        return _joined(slices, stop, self.stamp.steps - steps, seconds)

    def _retreat(self, count: int, is_stop: Callable[[], bool]) -> bool:
        machine, origin = self._machine, self._machine.steps
        stops: set[int] = set()
        _check_count(count)

        def visit() -> None:
            if machine.steps < origin and is_stop():
                stops.add(machine.steps)

        self.hits = []
        for _ in self._history.stretches(visit):
            if len(stops) >= count:
                break
        reached = len(stops) >= count
        self._history.go_to(sorted(stops)[-count] if reached else self._history.first_step)
        return reached


def _joined(slices: list[Result], stop: str, steps: int, seconds: float) -> Result:
    wires = {wire for each in slices for wire in each.outputs}
    outputs = {wire: b"".join(each.outputs.get(wire, b"") for each in slices) for wire in wires}
    warnings = [warning for each in slices for warning in each.warnings]
    hazards = [hazard for each in slices for hazard in each.hazards]
    return Result(stop, steps, seconds, outputs, warnings, hazards)


def _check_count(count: int) -> None:
    if count < 1:
        raise InputError(f"a count is 1 or more, not {count}")


def _times(count: int, condition: Callable[[], bool]) -> Callable[[], bool]:
    """Holds the `count`th time that the condition does."""
    _check_count(count)

    def counted() -> bool:
        nonlocal count
        count -= condition()
        return count <= 0

    return counted
