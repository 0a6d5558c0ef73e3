"""The chip: it owns the state, and runs translated code until something stops it."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Protocol

from bs2vm.clock import NEVER, Clock
from bs2vm.errors import RunError, Stop
from bs2vm.image.decoder import Instruction
from bs2vm.image.instructions import GOSUB_LEVELS
from bs2vm.io.buses import Buses
from bs2vm.io.pins import Pins
from bs2vm.io.polling import Polling
from bs2vm.io.serial import Serial
from bs2vm.io.signals import Signals
from bs2vm.memory import Memory
from bs2vm.models import MODELS
from bs2vm.stall import StallDetector
from bs2vm.translator.cache import CodeCache
from bs2vm.translator.trace import CALLER, TRACE_STEPS, TRACE_TIME

RUNNABLE_SLOTS = 8


class Observer(Protocol):
    """Sees every instruction. With none attached, the machine runs whole traces instead."""

    def before(self, instruction: Instruction) -> None: ...

    def after(self, instruction: Instruction) -> None: ...


class Machine:
    STATE = (
        *("pc", "slot", "stack", "steps", "halted", "suspended", "owed", "caller"),
        *("progress", "polls", "pauses", "warnings"),
    )

    def __init__(self, images: Sequence[bytes], model: str) -> None:
        self.model = MODELS[model]
        self.slot = 0
        self.steps = 0
        self.stack: deque[int] = deque(maxlen=GOSUB_LEVELS)
        self.halted: str | None = None
        self.suspended = False  # the instruction at pc has begun, and waits for the outside
        self.owed = 0  # the rest of a pause that a time limit cut short
        self.caller: tuple[int, int, tuple[int, ...], str | None] | None = None
        self.warnings: list[str] = []
        # Signs of life, counted for the stall detector.
        self.progress = self.polls = self.pauses = 0

        self.deadline = NEVER
        # A trace goes back to the run loop once it passes either fence.
        self.step_fence = self.time_fence = 0
        self.requested: str | None = None
        self.running = False
        self.observers: list[Observer] = []
        # For an observer: told the bit, the size and the whole value of each store.
        self.on_store: Callable[[int, int, int], None] | None = None

        self.clock = Clock()
        self.memory = Memory(self, images)
        self.pins = Pins(self)
        self.signals = Signals(self)
        self.serial = Serial(self)
        self.buses = Buses(self)
        self.polling = Polling(self)
        self.stall = StallDetector(self)
        self.code = [CodeCache(self, slot) for slot in range(self.model.slots)]
        self.pc = self.code[0].start()

    def instruction(self) -> Instruction:
        return self.code[self.slot].instruction(self.pc)

    def run(self, steps: int | None = None, duration: int | None = None) -> str:
        """Run for at most so many steps and nanoseconds, and give the reason for stopping."""
        self._check_idle()
        self.deadline = NEVER if duration is None else self.clock.now + duration
        self.running = True
        try:
            return self.halted or self._run(NEVER if steps is None else self.steps + steps)
        except Stop as stop:
            return stop.reason
        finally:
            self.running = False
            self.deadline = NEVER
            self.clock.settle()
            self.requested = None

    def _run(self, last_step: int) -> str:
        clock, stall, ram, seen = self.clock, self.stall, self.memory.ram, self.stall.ram_seen
        if self.owed:
            owed, self.owed = self.owed, 0
            self.pause(owed)
        while True:
            if self.requested:
                return self.requested
            if clock.now >= self.deadline and (self.owed or self.steps < last_step):
                return "time"
            if self.steps >= last_step:
                return "steps"
            # Near a limit the machine steps, so that it stops exactly there.
            self.step_fence = min(last_step - TRACE_STEPS, stall.due)
            self.time_fence = self.deadline - TRACE_TIME
            fenced = self.steps >= self.step_fence or clock.now >= self.time_fence
            if fenced or self.observers or self.polling.active:
                self._step()
            else:
                traces = self.code[self.slot].traces
                self.pc = traces[self.pc]()
                while self.steps < self.step_fence and clock.now < self.time_fence and ram != seen:
                    self.pc = traces[self.pc]()
                if self.polling.active:
                    self.polling.check()
            if self.steps >= stall.due or ram == seen:
                stall.review()

    def _step(self) -> None:
        code = self.code[self.slot]
        instruction, steps = code.instruction(self.pc), self.steps
        for observer in self.observers:
            observer.before(instruction)
        try:
            self.pc = code.single(self.pc)()
            if self.polling.active:
                self.polling.check()
        finally:
            if self.steps > steps:
                for observer in self.observers:
                    observer.after(instruction)

    def request_stop(self, reason: str) -> None:
        """Stop between two instructions. Safe in a signal handler."""
        self.requested = self.requested or reason
        self.leave_trace()

    def leave_trace(self) -> None:
        self.time_fence = -1

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def jump(self, address: int, slot: int = 0) -> None:
        """Go on from somewhere else, abandoning whatever was under way."""
        self._check_idle()
        self.pc, self.slot = address, slot
        self.stack.clear()
        self.halted = self.caller = None
        self.suspended = False
        self.owed = 0
        self.progress += 1

    def enter(self, address: int) -> None:
        """Begin a subroutine of slot 0 from outside. Its RETURN puts the program back as it was."""
        caller = self.caller or (self.pc, self.slot, tuple(self.stack), self.halted)
        self.jump(address)
        self.caller = caller
        self.stack.append(CALLER)

    def _check_idle(self) -> None:
        if self.running:
            raise RunError("the Stamp is already running: a hook cannot run it or call into it")

    # What follows is for translated code.

    def return_to_caller(self) -> int:
        assert self.caller is not None
        self.pc, self.slot, stack, self.halted = self.caller
        self.caller = None
        self.stack.clear()
        self.stack.extend(stack)
        raise Stop("return")

    def halt(self, reason: str) -> None:
        self.halted = reason
        raise Stop(reason)

    def pause(self, duration: int) -> None:
        clock = self.clock
        self.pauses += 1
        clock.now += duration
        if clock.now > self.deadline:
            self.owed = min(duration, clock.now - self.deadline)
            clock.now -= self.owed

    def await_outside(self, latest: int = NEVER) -> None:
        """Pass time to the next event, or to `latest`. Suspends the instruction if it cannot."""
        clock = self.clock
        wake = min(latest, clock.next_event)
        if self.requested or wake == NEVER:
            raise Stop(self.requested or "input")
        clock.now = max(clock.now, min(wake, self.deadline))
        if wake > self.deadline:
            raise Stop("time")
        clock.settle()

    def run_slot(self, slot: int) -> int:
        self.slot = self.memory.data_slot = slot % RUNNABLE_SLOTS
        self.stack.clear()
        self.clock.now += self.model.slot_switch
        self.leave_trace()
        return self.code[self.slot].start()
