"""Builds one Python function from the instructions that follow an address.

A trace follows forward jumps, calls and both sides of a branch until its budget is spent, and a
jump back to its entry becomes a loop. With a budget of one it is a single step. Steps and time
are added up while translating, and reach the machine only where something could see them.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy

from bs2vm.clock import MS
from bs2vm.errors import RunError
from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import Store
from bs2vm.image.instructions import GOSUB_LEVELS, IO_BITS
from bs2vm.processor import CALLER
from bs2vm.translator.expressions import Operand, Writer
from bs2vm.translator.reader import CodeReader

# The most that a trace does between two looks at the machine's fences.
TRACE_STEPS = 96
TRACE_TIME = 50 * MS
_DEEPEST_BRANCH = 12

Meaning = Callable[["Trace", Instruction], None]


class _Path:
    """What is known along one way through the trace."""

    def __init__(self, budget: int) -> None:
        self.budget = budget
        self.steps = 0  # not yet added to the machine
        self.time = 0  # likewise
        self.total_time = 0
        self.returns: tuple[int, ...] = ()  # pushed by this trace
        self.visited: frozenset[int] = frozenset()
        self.touched_outside = False  # so a fence may have been passed, or moved
        self.closed = False
        # For observers: the instructions that they have yet to tally, and when each began.
        self.begun: tuple[tuple[Instruction, int], ...] = ()
        self.tested: frozenset[str] = frozenset()  # their conditions that were found false


class Trace(Writer):
    def __init__(
        self,
        code: CodeReader,
        meanings: Mapping[str, Meaning],
        entry: int,
        budget: int,
        is_witnessed: Callable[[Instruction], bool],
    ) -> None:
        super().__init__()
        self.code = code
        self._meanings, self._is_witnessed = meanings, is_witnessed
        self._entry = entry
        self._single = budget == 1
        self._path = _Path(budget)
        self._current = code.instruction(entry)
        self.quiet_time = 0  # of a single step: until it first reaches beyond RAM, if it does

    def source(self) -> str:
        with self.indented("def trace()"), self.indented("while True"):
            self._translate(self._current)
        return "\n".join(self.lines)

    def operands(self, instruction: Instruction, *names: str) -> str:
        """Source for an argument list."""
        return ", ".join(self.value(instruction.operands[name]) for name in names)

    def read_ins(self, is_meant: bool) -> str:
        if is_meant:
            self._touch_outside(self._path.time)
        return f"pins.sense({self._path.time})"

    def _touch_outside(self, time: int) -> None:
        self._path.touched_outside = True
        self.quiet_time = self.quiet_time or time

    def sync(self, uncharged: int = 0) -> None:
        """Bring the machine up to date, before a call that may look at it, or stop it.

        The current instruction is not yet counted, and `uncharged` of its time is held back.
        """
        path = self._path
        self.line(f"cpu.pc = {self._current.address}")
        self._add(path.steps - 1, path.time - uncharged)
        self._touch_outside(path.time - uncharged)
        path.steps, path.time, self.known = 1, uncharged, {}

    def begin(self, call: Callable[[], str], uncharged: int = 0) -> None:
        """The first half of an instruction that can be suspended, which is done only once.

        The call passes the `uncharged` time itself. The second half ends with `end`.
        """
        fetch = self.fetch_time(self._current)
        self.sync(uncharged=fetch)
        self._touch_outside(fetch - uncharged)
        self._path.time = 0
        with self.indented("if not cpu.suspended"):
            self._add(0, fetch - uncharged)
            self.line("if clock.events: clock.settle()")
            self.line(call())
            self.line("cpu.suspended = True")
        self.line("if cpu.agenda: cpu.proceed()")

    def end(self, call: str) -> str:
        """The second half, which is run until it returns. Gives the name of its result."""
        result = self.name(call)
        self.line("cpu.suspended = False")
        return result

    def hand_over(self, time: int) -> None:
        """Time that a call passes itself, after a `sync` that held it back."""
        self._path.time -= time

    def fetch_time(self, instruction: Instruction) -> int:
        return (instruction.end - instruction.address) * self.code.model.token_bit

    def store(self, store: Store | None, value: Operand, listener: str = "") -> None:
        assert store is not None
        if listener := "cpu.on_store" if self._single else listener:
            value = Operand(self.name(value.masked))
        bit = self.assign(store, value)
        if listener:
            self.line(f"if {listener}: {listener}({bit}, {store.access.size}, {value.text})")
        if not bit.isdigit():
            self.line(f"if {bit} < {IO_BITS}: pins.latch({self._path.time})")
        elif int(bit) < IO_BITS:
            self.line(f"pins.latch({self._path.time})")
        if store.access.bit < IO_BITS or (bit.isdigit() and int(bit) < IO_BITS):
            self._touch_outside(self._path.time)

    @contextmanager
    def branch(self, condition: str) -> Iterator[None]:
        """The body must close its path, by a jump or by leaving."""
        fall_through = self._path
        self._path = copy(fall_through)
        share = self._path.budget = fall_through.budget // 2 if self.depth < _DEEPEST_BRANCH else 0
        current = self._current
        with self.indented(f"if {condition}", leaves=True):
            yield
        fall_through.budget -= share - self._path.budget
        self._path, self._current = fall_through, current

    def jump(self, address: int) -> None:
        """A backward jump ends the trace, so that each loop gets one that begins at its top."""
        self.charge(self.code.model.jump)
        if address > self._current.address:
            self._follow(address)
        else:
            self._end_pass(address, turns_back=True)

    def call(self, address: int, return_address: int) -> None:
        if address <= self._current.address:
            # Only calls that overflow the stack can go round for ever with no other jump back.
            with self.branch(f"len(stack) == {GOSUB_LEVELS}"):
                self.line(f"stack.append({return_address})")
                self.jump_to(str(address))
        self.line(f"stack.append({return_address})")
        self._path.returns = (*self._path.returns, return_address)[-GOSUB_LEVELS:]
        self.charge(self.code.model.jump)
        self._follow(address)

    def return_(self) -> None:
        path = self._path
        if path.returns:
            address, path.returns = path.returns[-1], path.returns[:-1]
            self.line("stack.pop()")
            self.charge(self.code.model.jump)
            self._follow(address)
        else:
            restart = f"stall.alert({self.code.start()})"
            name = self.name(f"stack.pop() if stack else {restart}")
            self.charge(self.code.model.jump)
            self.leave(f"{name} if {name} != {CALLER} else cpu.return_to_caller()")

    def jump_to(self, address: str) -> None:
        """Jump to an address that is only known at run time, and so may lie behind."""
        self.charge(self.code.model.jump)
        self._flush()
        self._turn_back(address)

    def leave(self, address: str) -> None:
        self._flush()
        self.line(f"return {address}")
        self._path.closed = True

    def halt(self, reason: str) -> None:
        self.line(f"cpu.pc = {self._current.address}")
        self.leave(f"cpu.halt({reason!r})")

    def _turn_back(self, address: str) -> None:
        self.line(f"if w == seen or cpu.steps >= stall.due: return stall.alert({address})")
        self.leave(address)

    def _flush(self) -> None:
        path = self._path
        self._add(path.steps, path.time)
        path.steps = path.time = 0

    def charge(self, time: int) -> None:
        self._path.time += time
        self._path.total_time += time

    def _add(self, steps: int, time: int) -> None:
        if steps:
            self.line(f"cpu.steps += {steps}")
        if time:
            self.line(f"clock.now += {time}")

    def _translate(self, instruction: Instruction) -> None:
        path = self._path
        self._current = instruction
        path.budget -= 1
        path.steps += 1
        path.visited |= {instruction.address}
        if self._is_witnessed(instruction):
            self.line(f"witness.see({instruction.address}, {path.time})")
        self.charge(self.fetch_time(instruction))
        self._meanings[instruction.name](self, instruction)
        if not self._path.closed:
            self._follow(instruction.end)

    def _end_pass(self, address: int, turns_back: bool) -> None:
        self._flush()
        if address == self._entry and not self._single:
            inside_fences = "cpu.steps < cpu.step_fence and clock.now < cpu.time_fence"
            self.line(f"if {inside_fences} and w != seen: continue")
        if turns_back:
            self._turn_back(str(address))
        else:
            self.leave(str(address))

    def _follow(self, address: int) -> None:
        path = self._path
        if address == self._entry:
            self._end_pass(address, turns_back=False)
            return
        instruction = self._affordable(address)
        if instruction is None:
            self.leave(str(address))
            return
        if path.touched_outside:
            with self.branch("clock.now >= cpu.time_fence"):
                self.leave(str(address))
            path.touched_outside, self.known = False, {}  # a hook or SERIN may have changed RAM
        self._translate(instruction)

    def _affordable(self, address: int) -> Instruction | None:
        path = self._path
        if path.budget <= 0 or (address in path.visited and not path.returns):
            return None
        try:
            instruction = self.code.instruction(address)
        except RunError:
            return None  # it is only an error if the program gets there
        return instruction if path.total_time + self.fetch_time(instruction) < TRACE_TIME else None
