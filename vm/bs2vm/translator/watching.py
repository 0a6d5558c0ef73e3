"""Traces with observers' tests and tallies written into them, so that the machine need not step."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import Store
from bs2vm.image.instructions import IO_BITS, Access, Run
from bs2vm.translator.expressions import Operand
from bs2vm.translator.reader import CodeReader
from bs2vm.translator.trace import TRACE_STEPS, Meaning, Trace

ALWAYS = "True"

# After these the machine may change course by itself, which observers must see.
_STEPPED = ("RUN", "POLLIN", "POLLOUT", "POLLMODE", "POLLRUN", "POLLWAIT")


def may_read_pins(expressions: Iterable[Run]) -> bool:
    """Even if only by an index that runs off the end of RAM."""
    accesses = (item for each in expressions for item in each if isinstance(item, Access))
    return any(access.indexed or access.bit < IO_BITS for access in accesses)


class Begun(NamedTuple):
    instruction: Instruction
    ahead: int  # when it began, in nanoseconds after what the clock shows


class Observer:
    """Sees every instruction, one step at a time, unless it says that it `can_trace`.

    Then traces run, with what it writes into them, and it is shown only some instructions.
    """

    can_trace = False

    def before(self, instruction: Instruction) -> None:
        pass

    def after(self, instruction: Instruction) -> None:
        pass

    def step_if(self, trace: "WatchedTrace", instruction: Instruction) -> list[str]:
        """Source for conditions, any of which takes the instruction out of the trace, to be
        stepped between `before` and `after`."""
        return []

    def write_before(self, trace: "WatchedTrace", instruction: Instruction) -> None:
        """Add lines for an instruction that stays in the trace."""

    def write_tally(self, trace: "WatchedTrace", stretch: Sequence[Begun]) -> None:
        """Add lines for instructions that have just begun, one straight after the other."""

    def before_traces(self) -> None:
        pass

    def after_traces(self) -> None:
        """Stands for `after` of the last instruction that they ran."""


class WatchedTrace(Trace):
    def __init__(
        self,
        code: CodeReader,
        meanings: Mapping[str, Meaning],
        entry: int,
        is_witnessed: Callable[[Instruction], bool],
        observers: Sequence[Observer],
    ) -> None:
        super().__init__(code, meanings, entry, TRACE_STEPS, is_witnessed)
        self._observers = observers
        self.bound: dict[str, Any] = {}  # the observers' objects, by their names in the source
        # A local that is None, or is to be told of the instruction's store as `cpu.on_store` is.
        self.store_listener = ""
        self._is_onlooker = False

    def bind(self, thing: object) -> str:
        """A name for it in the source."""
        known = (name for name, each in self.bound.items() if each is thing)
        name = next(known, f"bound{len(self.bound)}")
        self.bound[name] = thing
        return name

    def once(self, condition: str) -> list[str]:
        """For `step_if`: one that depends only on locals need not be tested twice in a pass."""
        tested, self._path.tested = self._path.tested, self._path.tested | {condition}
        return [] if condition in tested else [condition]

    def peek(self, expression: Run) -> str:
        """A value for an observer. INS is right only if no events are waiting."""
        with self._looking_on():
            return self.value(expression)

    def peek_at(self, access: Access, index: Operand | None) -> Operand:
        with self._looking_on():
            term = self._read(access, index)
        return Operand(self.name(term.text), term.top)

    @contextmanager
    def _looking_on(self) -> Iterator[None]:
        self._is_onlooker = True
        yield
        self._is_onlooker = False

    def read_ins(self, is_meant: bool) -> str:
        return "pins.levels()" if self._is_onlooker else super().read_ins(is_meant)

    def store(self, store: Store | None, value: Operand, listener: str = "") -> None:
        super().store(store, value, self.store_listener)

    def _translate(self, instruction: Instruction) -> None:
        conditions = [ALWAYS] if instruction.name in _STEPPED else []
        for observer in self._observers:
            conditions += observer.step_if(self, instruction)
        if ALWAYS in conditions:
            self.leave(f"ask_for_step({instruction.address})")
            return
        if conditions:
            with self.branch(" or ".join(conditions)):
                self.leave(f"ask_for_step({instruction.address})")
        self.store_listener = ""
        for observer in self._observers:
            observer.write_before(self, instruction)
        self._path.begun += ((instruction, self._path.time),)
        super()._translate(instruction)

    def _add(self, steps: int, time: int) -> None:
        stretch, self._path.begun = [Begun(*each) for each in self._path.begun], ()
        for observer in self._observers if stretch else ():
            observer.write_tally(self, stretch)
        super()._add(steps, time)
