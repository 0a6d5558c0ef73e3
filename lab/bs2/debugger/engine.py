"""Steps a board both ways."""

from __future__ import annotations

from collections.abc import Callable

from bs2.board.board import Board
from bs2.board.report import RunReport
from bs2.checks.advice.adviser import advise
from bs2.debugger.breakpoints import Breakpoint, Lookout, Watch, locate
from bs2.debugger.explain import Explainer, Operation
from bs2.debugger.history import History
from bs2.errors import InputError
from bs2.realtime.driver import Driver
from bs2vm.clock import SECOND
from bs2vm.processor import CALLER

Goal = Callable[[], bool]  # asked after each instruction, to tell whether a move has arrived


class Engine:
    """`bs2.Debugger` wraps it for users. `steps` and `seconds` limit the board's totals."""

    def __init__(self, board: Board, steps: int | None, seconds: float | None) -> None:
        self.board, self._machine, self._cpu = board, board.machine, board.cpu
        self.points: dict[int, Breakpoint | Watch] = {}  # by number
        self.hits: list[Breakpoint | Watch] = []  # those that ended the last move
        self._numbered = 0
        self._lookout = Lookout([])  # kept while the points stay the same, and with it its traces
        self.driver = Driver(board, steps, seconds)
        self.begin_history()
        # A front end takes each slice of a move as it comes, and then none is kept.
        self.stream: Callable[[RunReport], None] | None = None

    @property
    def line(self) -> int:
        return self.board.slot.line_at(self._cpu.pc)

    @property
    def output(self) -> bytes:
        return bytes(self._history.output)

    def explain(self, expression: str | None = None) -> list[Operation]:
        slot = self.board.slot
        explainer = Explainer(self.board, expression or slot.text(self.line))
        if expression:
            explainer.add_text(expression)
        else:
            explainer.add_instruction(self._machine.instruction())
        return explainer.operations

    def break_at(
        self, where: str | int, condition: str | None = None, is_temporary: bool = False
    ) -> int:
        return self.add(Breakpoint(self._numbered + 1, str(where), condition, is_temporary))

    def watch(self, expression: str) -> int:
        return self.add(Watch(self._numbered + 1, expression))

    def delete(self, number: int | None = None) -> None:
        if number is None:
            self.points.clear()
        else:
            del self.points[self.point(number).number]

    def point(self, number: int) -> Breakpoint | Watch:
        if number not in self.points:
            raise InputError(f"there is no breakpoint or watch {number}")
        return self.points[number]

    def interrupt(self) -> None:
        self.driver.interrupt()

    def step(self, count: int = 1) -> RunReport:
        return self._advance(_times(count, self.goal("step")))

    def stepi(self, count: int = 1) -> RunReport:
        return self._advance(_times(count, lambda: True))

    def next(self, count: int = 1) -> RunReport:
        return self._advance(_times(count, self.goal("next")))

    def finish(self) -> RunReport:
        if not self._cpu.stack:
            raise InputError("no GOSUB is pending, so there is nothing to finish")
        return self._advance(self.goal("finish"))

    def goal(self, move: str) -> Goal:
        """Tells when "step", "next" or "finish", begun from here, has arrived."""
        stack = self._cpu.stack
        depth, returned = len(stack), False

        def is_next() -> bool:
            nonlocal depth
            if len(stack) > depth or not self._at_statement():
                return False
            depth = len(stack)
            return True

        def is_finished() -> bool:
            nonlocal returned
            returned = returned or len(stack) < depth
            return returned and self._at_statement()

        return {"step": self._at_statement, "next": is_next, "finish": is_finished}[move]

    def until(self, where: str | int | None = None) -> RunReport:
        cpu = self._cpu
        if where is not None:
            place = locate(self.board, str(where))
            return self._advance(lambda: (cpu.slot, cpu.pc) == place)
        start = (-len(cpu.stack), cpu.pc)
        return self._advance(lambda: (-len(cpu.stack), cpu.pc) > start and self._at_statement())

    def resume(self) -> RunReport:
        return self._advance(None)

    def run_for(self, seconds: float, goal: Goal | None = None) -> RunReport:
        """Resume for so much of the Stamp's time, as a front end does between two frames."""
        return self._advance(goal, seconds)

    def back(self, count: int = 1) -> bool:
        return self._retreat(count, self._at_statement)

    def back_over(self, count: int = 1) -> bool:
        """Like `back`, but a subroutine that has returned counts as one statement."""
        cpu, depth = self._cpu, len(self._cpu.stack)
        return self._retreat(count, lambda: len(cpu.stack) <= depth and self._at_statement())

    def backi(self, count: int = 1) -> bool:
        return self._retreat(count, lambda: True)

    def reverse_continue(self) -> bool:
        cpu, origin = self._cpu, self._cpu.steps
        found: tuple[int, Breakpoint | Watch, object] | None = None
        previous = origin

        def visit() -> None:
            nonlocal found, previous
            for point in self.points.values():
                if not point.fires():
                    continue
                if isinstance(point, Watch) and cpu.steps == previous + 1:
                    found = (previous, point, point.new)
                elif isinstance(point, Breakpoint) and cpu.steps < origin:
                    found = (cpu.steps, point, None)
            previous = cpu.steps

        self._history.prepare()
        target = self._history.first_step
        for searched_to in self._history.stretches(visit) if self.points else ():
            if found or self.driver.interrupted:
                target = found[0] if found else searched_to
                break
        self.driver.interrupted, self.hits = False, [found[1]] if found else []
        self._history.go_to(target)
        if found and isinstance(watch := found[1], Watch):
            watch.new = found[2]
            watch.fires()
        return found is not None

    def begin_history(self) -> None:
        """Make the present the furthest that moves can go back to."""
        self._history = History(self.board)
        self.driver.slice_steps = self._history.prepare
        if caller := self._cpu.caller:
            self._cpu.caller = (*caller[:3], "return")  # nothing follows the subroutine

    def add(self, point: Breakpoint | Watch) -> int:
        point.bind(self.board)
        self.points[point.number] = point
        self._lookout.can_trace = False  # if a hook adds one, the rest of this move is stepped
        self._cpu.leave_trace()
        self._numbered = max(self._numbered, point.number)
        return point.number

    def frames(self) -> list[int]:
        """Addresses: the next instruction's, then each pending GOSUB's."""
        returns = [address for address in reversed(self._cpu.stack) if address != CALLER]
        calls = [self.board.slot.address_before(back, default=back) for back in returns]
        return [self._cpu.pc, *calls]

    def _at_statement(self) -> bool:
        cpu, slot = self._cpu, self.board.slot
        if cpu.halted or cpu.pc in self._machine.code[cpu.slot].hooks:
            return False
        return cpu.pc in slot.statements or not slot.compiled

    def _advance(self, arrived: Goal | None, seconds: float | None = None) -> RunReport:
        def look() -> None:
            self._machine.clock.settle()
            self.hits = [point for point in self.points.values() if point.fires()]
            if self.hits or (arrived and arrived()):
                self._cpu.request_stop("break")

        slices: list[RunReport] = []
        steps, start = self.board.steps, self._machine.clock.now

        def gather(result: RunReport) -> None:
            self._history.ran(result.output)
            may_advise = advise(self.board, result)
            if self.stream:
                self.stream(result)
            elif result.outputs or result.warnings or may_advise:
                slices.append(result)

        for point in self.points.values():
            point.fires()  # a watch compares with the value as it is now
        self.hits, self.driver.on_slice = [], gather
        if self._lookout.shapes != [point.shape for point in self.points.values()]:
            self._lookout = Lookout(self.points.values())
        self._lookout.look, self._lookout.can_trace = look, arrived is None
        lookouts = [self._lookout] if arrived or self.points else []
        observers = self._machine.observers
        self._machine.observers = [*observers, *lookouts]
        try:
            stop = self.driver.run(seconds)
        finally:
            self._machine.observers = observers
        elapsed = (self._machine.clock.now - start) / SECOND
        return _joined(slices, stop, self.board.steps - steps, elapsed)

    def _retreat(self, count: int, is_stop: Callable[[], bool]) -> bool:
        cpu, origin = self._cpu, self._cpu.steps
        stops: set[int] = set()
        _check_count(count)

        def visit() -> None:
            if cpu.steps < origin and is_stop():
                stops.add(cpu.steps)

        self.hits = []
        for _ in self._history.stretches(visit):
            if len(stops) >= count:
                break
        reached = len(stops) >= count
        self._history.go_to(sorted(stops)[-count] if reached else self._history.first_step)
        return reached


def _joined(slices: list[RunReport], stop: str, steps: int, seconds: float) -> RunReport:
    wires = {wire for each in slices for wire in each.outputs}
    outputs = {wire: b"".join(each.outputs.get(wire, b"") for each in slices) for wire in wires}
    # A hazard that first seemed intended is replaced by a likely one of its kind and place.
    warnings = {
        (it.kind, it.place) if it.kind else it: it for each in slices for it in each.warnings
    }
    advice = [advice for each in slices for advice in each.advice()]
    return RunReport(stop, steps, seconds, outputs, [*warnings.values()], advice.copy)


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
