"""The chip: it puts the pieces together, and runs translated code until something stops it."""

from collections.abc import Mapping, Sequence

from bs2vm.clock import MS, NEVER, Clock
from bs2vm.eeprom import Eeprom
from bs2vm.errors import RunError, Stop
from bs2vm.image.decoder import Instruction
from bs2vm.image.instructions import RAM_BITS
from bs2vm.io.buses import Buses
from bs2vm.io.inbox import Inbox
from bs2vm.io.polling import Polling
from bs2vm.io.pulses import Pulses
from bs2vm.io.scratchpad import Scratchpad
from bs2vm.io.serial import Serial
from bs2vm.io.shifting import Shifter
from bs2vm.io.sleep import Sleep
from bs2vm.io.tones import Tones
from bs2vm.memory import Memory
from bs2vm.models import MODELS
from bs2vm.native.tier import NativeTier
from bs2vm.pins import Pins
from bs2vm.processor import CALLER, Processor
from bs2vm.stall import StallDetector
from bs2vm.translator.cache import Block, CodeCache
from bs2vm.translator.reader import CodeReader
from bs2vm.translator.trace import TRACE_STEPS, TRACE_TIME
from bs2vm.translator.watching import Observer
from bs2vm.witness import Witness

RUNNABLE_SLOTS = 8
# Traces give way this often, and this soon after an event is due, so that no backlog builds up.
LONGEST_STRETCH = 4096  # steps
EVENT_SLACK = 5 * MS
# In `cpu.concluding`, it stands for whichever instruction a watched trace ran last.
TRACED = Instruction("TRACED", 0, 0, {})


class Machine:
    def __init__(self, images: Sequence[bytes], model_name: str) -> None:
        self.model = model = MODELS[model_name]
        self.observers: list[Observer] = []
        self._must_step = False  # a watched trace has left its next instruction to the observers

        ram = [0] * (RAM_BITS // 16)
        self.clock = clock = Clock()
        self.cpu = cpu = Processor(clock)
        clock.on_fault = cpu.fail
        inbox = Inbox(cpu)
        self.pins = pins = Pins(ram, clock, cpu)
        self.memory = Memory(ram, pins)
        self.eeprom = Eeprom(images, model, cpu)
        self.serial = Serial(model, clock, cpu, pins, inbox)
        self.tones = Tones(model, clock, cpu, pins)
        self.polling = Polling(model, clock, cpu, pins)
        self.scratchpad = Scratchpad(model.scratchpad, cpu, self.eeprom, self.polling)
        self.stall = StallDetector(ram, clock, cpu, self.serial, self._state_beyond_ram)
        self.witness = Witness(clock, cpu, pins, self.memory)

        # Every piece, by the name that translated code knows it by.
        self.pieces = {
            "clock": clock,
            "cpu": cpu,
            "pins": pins,
            "memory": self.memory,
            "eeprom": self.eeprom,
            "scratchpad": self.scratchpad,
            "serial": self.serial,
            "polling": self.polling,
            "stall": self.stall,
            "buses": Buses(model, clock, cpu, pins, self.serial, inbox),
            "inbox": inbox,
            "pulses": Pulses(model, clock, cpu, pins),
            "tones": self.tones,
            "shifter": Shifter(model, clock, cpu, pins),
            "sleep": Sleep(model, clock, cpu, pins),
        }
        short_cuts = {"w": ram, "stack": cpu.stack, "seen": self.stall.ram_seen}
        names = self.pieces | short_cuts | {"run_slot": self._run_slot, "step": self._step_alone}
        names |= {"witness": self.witness, "ask_for_step": self._ask_for_step}
        self.native = NativeTier(names)
        self.code: list[CodeCache] = []
        for slot in range(model.slots):
            self.code.append(CodeCache(CodeReader(self.eeprom, slot, model), cpu, names))
            self.eeprom.on_change[slot] = self.code[slot].written
        cpu.pc = self.code[0].reader.start()

    def instruction(self) -> Instruction:
        """The one that runs next."""
        return self.code[self.cpu.slot].reader.instruction(self.cpu.pc)

    def run(self, steps: int | None = None, duration: int | None = None) -> str:
        """Run for at most so many steps and nanoseconds, and give the reason for stopping."""
        cpu, clock = self.cpu, self.clock
        self._check_idle()
        start, stop = clock.now, ""
        cpu.deadline = NEVER if duration is None else start + duration
        cpu.running, cpu.fault = True, None
        clock.now += cpu.ahead
        try:
            stop = self._run(NEVER if steps is None else cpu.steps + steps)
        except Stop as stopped:
            stop = stopped.reason
        finally:
            stop = self._end_run(start, stop)
        fault, cpu.fault = self.cpu.fault, None
        if isinstance(fault, Stop):
            return fault.reason
        if fault:
            raise fault
        return stop

    def _end_run(self, start: int, stop: str) -> str:
        """Leave the clock, and all that can be seen, at the very moment where the run ends."""
        cpu, clock = self.cpu, self.clock
        if stop != "time":
            cpu.requested = None
        elif cpu.interrupted:
            stop = "break"
        end = cpu.deadline if stop == "time" else min(max(start, clock.now), cpu.deadline)
        cpu.ahead, clock.now = clock.now - end, end
        self._catch_up()
        if cpu.agenda:
            with cpu.inside_instruction():
                self.serial.deliver_so_far()
        cpu.running = cpu.interrupted = False
        cpu.deadline = NEVER
        return stop

    def _run(self, last_step: int) -> str:
        cpu, clock, stall, native = self.cpu, self.clock, self.stall, self.native
        if cpu.halted and not cpu.ahead:
            return cpu.halted
        while True:
            # First, whatever is left of the latest instruction.
            if cpu.agenda:
                cpu.resume()
            if cpu.agenda or clock.now > cpu.deadline:
                return "time"
            if clock.events:
                self._catch_up()
            if cpu.concluding:
                self._conclude(cpu.concluding)
                if clock.now > cpu.deadline:
                    return "time"
            if stall.alerted:
                stall.review()

            if not cpu.suspended and (cpu.requested or cpu.interrupted):
                return cpu.requested or "break"
            if cpu.steps >= last_step:
                return "steps"
            if not cpu.suspended and clock.now == cpu.deadline:
                return "time"

            # Near a limit the machine steps, so that it stops exactly there.
            is_near = cpu.steps >= last_step - TRACE_STEPS or clock.now >= cpu.deadline - TRACE_TIME
            if is_near or cpu.suspended or self._must_step or self.polling.active:
                self._step()
            elif self.observers:
                self._run_watched(last_step)
            elif not (
                native.python_steps >= native.due and native.run(self.code[cpu.slot], last_step)
            ):
                self._run_unwatched(last_step)

    def _run_unwatched(self, last_step: int) -> None:
        cpu, native, first_step = self.cpu, self.native, self.cpu.steps
        stretch = min(LONGEST_STRETCH, native.due - native.python_steps)
        self._run_traces(self.code[cpu.slot].traces, last_step, stretch)
        native.python_steps += cpu.steps - first_step
        if self.polling.active and not cpu.concluding:
            self._poll()

    def _run_watched(self, last_step: int) -> None:
        cpu, observers, first_step = self.cpu, self.observers, self.cpu.steps
        for observer in observers:
            if not observer.can_trace:
                self._step()
                return
            observer.before_traces()
        self._run_traces(self.code[cpu.slot].watched_by(observers), last_step, LONGEST_STRETCH)
        if cpu.steps != first_step:
            cpu.concluding = TRACED

    def _ask_for_step(self, address: int) -> int:
        self._must_step = True
        self.cpu.leave_trace()
        return address

    def _run_traces(self, traces: Mapping[int, Block], last_step: int, stretch: int) -> None:
        cpu, clock = self.cpu, self.clock
        cpu.step_fence = min(last_step - TRACE_STEPS, self.stall.due, cpu.steps + stretch)
        cpu.time_fence = min(cpu.deadline - TRACE_TIME, clock.next_event + EVENT_SLACK)
        cpu.pc = traces[cpu.pc]()
        while cpu.steps < cpu.step_fence and clock.now < cpu.time_fence:
            cpu.pc = traces[cpu.pc]()

    def _step(self) -> None:
        cpu, self._must_step = self.cpu, False
        instruction, block, quiet_time = self.code[cpu.slot].single(cpu.pc)
        if not cpu.suspended:
            if self.clock.now + quiet_time > cpu.deadline:
                raise Stop("time")
            for observer in self.observers:
                observer.before(instruction)
        cpu.pc = block()
        cpu.concluding = instruction

    def _step_alone(self) -> int:
        """Stands in for the trace of an instruction that is too long for one."""
        self._step()
        self.cpu.leave_trace()
        return self.cpu.pc

    def _conclude(self, instruction: Instruction) -> None:
        cpu = self.cpu
        cpu.concluding = None
        if self.polling.active and not cpu.halted:
            self._poll()
        for observer in self.observers:
            if instruction.name == TRACED.name:
                observer.after_traces()
            else:
                observer.after(instruction)

    def _catch_up(self) -> None:
        """Run the events that are due, for observers. How often this is done must not matter, so a
        stop that an event asks for is put off until the chip itself would have met that event."""
        cpu, clock = self.cpu, self.clock
        requested = cpu.requested
        clock.settle()
        if cpu.requested and not requested:
            clock.at(clock.now + 1, cpu.request_stop, cpu.requested)
            cpu.requested = None

    def _poll(self) -> None:
        if (slot := self.polling.check()) is not None:
            self.cpu.pc = self._run_slot(slot)

    def _run_slot(self, slot: int) -> int:
        """Switch to another program, and give the address where it starts."""
        cpu = self.cpu
        cpu.slot = self.eeprom.data_slot = slot % RUNNABLE_SLOTS
        cpu.stack.clear()
        self.clock.now += self.model.slot_switch
        cpu.leave_trace()
        return self.stall.alert(self.code[cpu.slot].reader.start())

    def jump(self, address: int, slot: int = 0) -> None:
        """Go on from somewhere else. Output under way is finished first, and a wait given up."""
        cpu = self.cpu
        self._check_idle()
        self.clock.now += max(0, cpu.ahead)
        while any(action for _, action, _ in cpu.agenda):
            cpu.interrupted = False
            cpu.resume()
        cpu.agenda.clear()
        cpu.pc, cpu.slot = address, slot
        cpu.stack.clear()
        cpu.halted = cpu.caller = cpu.requested = cpu.concluding = None
        cpu.suspended, cpu.ahead = False, 0
        cpu.progress += 1

    def enter(self, address: int) -> None:
        """Begin a subroutine of slot 0 from outside. Its RETURN puts the program back as it was."""
        cpu = self.cpu
        caller = cpu.caller or (cpu.pc, cpu.slot, tuple(cpu.stack), cpu.halted)
        self.jump(address)
        cpu.caller = caller
        cpu.stack.append(CALLER)

    def _check_idle(self) -> None:
        if self.cpu.running:
            raise RunError("the Stamp is already running: a hook cannot run it or call into it")

    def _state_beyond_ram(self) -> tuple[object, ...]:
        return (
            self.cpu.pc,
            self.cpu.slot,
            tuple(self.cpu.stack),
            bytes(self.scratchpad.cells),
            self.eeprom.data_slot,
            self.pins.group,
            self.pins.shelved,
            self.polling.setup,
        )
