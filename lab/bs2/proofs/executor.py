"""Runs an image on symbols. Paths split at a condition, and are merged where they meet again.

The instructions here have a second meaning beside the translator's, and the tests compare the two.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count, product
from typing import Any

from bs2.board.board import Board
from bs2.checks.hazards.undocumented import OPERATOR_CHOICES
from bs2.proofs import terms
from bs2.proofs.exact import Exact
from bs2.proofs.formulas import apply
from bs2.proofs.paths import SymbolicPath
from bs2.proofs.printing import UNCLEAR
from bs2.proofs.ram import SymbolicRam
from bs2.proofs.terms import Value, at_most, both, bounds, negation
from bs2.proofs.verdict import Undecided, UsesPin
from bs2vm.clock import MS, US
from bs2vm.errors import RunError
from bs2vm.image.decoder import Instruction, operand_count
from bs2vm.image.entries import Store, constant
from bs2vm.image.instructions import GOSUB_LEVELS, IO_BITS, RAM_BITS, SLOT_BYTES, Access, Run
from bs2vm.image.operators import OPERATORS, Operator
from bs2vm.pins import PORT
from bs2vm.processor import CALLER
from bs2vm.translator.control import next_random

MOST_STEPS = 200_000  # well below the cap at which a run counts as hung
MOST_PASSES = 300  # of a loop whose end depends on the inputs
_ESTIMATED = ("SIN", "COS", "ATN", "HYP")
_PINLESS = (
    "WRITE",
    "GET",
    "PUT",
    "NAP",
    "SLEEP",
    "STORE",
)  # These are not followed, but can be run.
_SLOWEST_BIT, _SLOWEST_EXTRA = 20 * US, 2 * MS  # No model takes as long for an instruction.
_LONGEST_ENTRY = 18  # bytes, of a formatted number


# Stores the next samples of a hook's feed, given how many it has supplied. False if it has none.
Supply = Callable[["Executor", SymbolicPath, int], bool]


class Executor:
    def __init__(self, board: Board, is_possible: Callable[[Value], bool]) -> None:
        """`is_possible` tells whether any input makes a guard true."""
        self._board, self._is_possible = board, is_possible
        self._reader = board.machine.code[0].reader
        self.supplies: dict[int, Supply] = {}  # by the address of the hook
        self.assumptions: dict[str, None] = {}
        self.steps = self.longest_time = 0  # No run takes more steps, or more nanoseconds.
        self._address = 0  # of the instruction that is being run

    def start(self) -> SymbolicPath:
        cpu = self._board.cpu
        return SymbolicPath(
            cpu.pc, tuple(cpu.stack), SymbolicRam.of(self._board.machine.memory.ram)
        )

    def run(self, start: SymbolicPath, tick: Callable[[], None]) -> list[SymbolicPath]:
        """Returns the paths at their ends. The earliest place runs first, so that paths meet."""
        waiting: dict[tuple[object, ...], SymbolicPath] = {}
        order: list[tuple[Any, ...]] = []
        serials, loops, last_step = count(), dict[int, set[Value]](), self.steps + MOST_STEPS

        def enqueue(path: SymbolicPath, turns_back: bool) -> None:
            key = (path.key, turns_back)
            if key in waiting:
                waiting[key] = waiting[key].merged(path)
                return
            # A path that turns back waits at the loop's end for the others of the same pass.
            place = self._loop_ends.get(path.pc, self._address) + 0.5 if turns_back else path.pc
            callers = [address - 0.75 for address in path.stack]
            heapq.heappush(order, (bool(path.stop), [*callers, place], next(serials), key))
            waiting[key] = path

        enqueue(start, False)
        while order and not order[0][0]:
            key = heapq.heappop(order)[-1]
            path, self.steps = waiting.pop(key), self.steps + 1
            self._address, depth = path.pc, len(path.stack)
            if key[1]:
                tick()
                if not self._is_possible(path.guard):
                    continue
                loops.setdefault(path.pc, set()).add(path.guard)
            if len(loops.get(path.pc, ())) > MOST_PASSES or self.steps > last_step:
                raise Undecided(f"the loop at {self._place} may go round too often")
            for each in self._step(path):
                if each.guard != 0:
                    is_back = each.pc <= self._address and len(each.stack) == depth
                    enqueue(each, is_back and not each.stop)
        return list(waiting.values())

    @cached_property
    def _loop_ends(self) -> dict[int, int]:
        """For each address, the last instruction that jumps to it."""
        jumps = (each for each in self._board.project.main.instructions if each.name != "GOSUB")
        return {target: each.address for each in jumps for target in each.targets}

    @property
    def _place(self) -> str:
        return str(self._board.project.main.place(self._address))

    def refuse(self, truth: Value, what: str, error: type[Undecided] = Undecided) -> None:
        """Stop if something that is not modelled can happen."""
        if self._is_possible(truth):
            raise error(f"{self._place} {what}")

    def _assume(self, what: str, path: SymbolicPath, truth: Value = 1) -> None:
        if what not in self.assumptions and self._is_possible(both(path.guard, truth)):
            self.assumptions[what] = None

    # Expressions and stores

    def value(self, path: SymbolicPath, run: Run) -> Value:
        stack: list[Value] = []
        for item in run:
            operands = [stack.pop() for _ in range(operand_count(item))][::-1]
            if isinstance(item, int):
                stack.append(item)
            elif isinstance(item, Access):
                stack.append(self._read(path, item, operands[0] if operands else 0))
            else:
                self._note_choices(path, item, operands)
                stack.append(apply(item, *operands))
        return stack[-1]

    def _note_choices(self, path: SymbolicPath, operator: Operator, operands: list[Value]) -> None:
        if operator.symbol in ("/", "//"):
            self._assume("our choice for division by zero", path, terms.equal(operands[1], 0))
        if operator.symbol in _ESTIMATED:
            self._assume(f"our estimate of {operator.symbol}", path)
        if choice := OPERATOR_CHOICES.get(operator.symbol):
            # Each of those tests holds at an end of a range, or at 128, if it holds anywhere.
            ends = [(low, high, min(high, max(low, 128))) for low, high in map(bounds, operands)]
            if any(choice.applies(*each) for each in product(*ends)):
                self._assume(f"our choice for {operator.symbol} with {choice.what}", path)

    def _element(self, path: SymbolicPath, access: Access, index: Value, first_bit: int) -> Value:
        """The number of the element, counted from bit 0. Those below `first_bit` are pins."""
        element = terms.add(access.bit // access.size, index)
        owner = self._board.project.main.owner(access.bit)
        last = (owner.end if owner else RAM_BITS) // access.size - 1
        if owner and not self._is_possible(both(path.guard, at_most(last + 1, element))):
            return terms.clamped(element, 0, last)
        wraps, element = terms.divide(element, RAM_BITS // access.size)
        self._assume("our choice for an index past the end of RAM", path, at_most(1, wraps))
        is_pin = 1 if access.bit < first_bit else at_most(element, first_bit // access.size - 1)
        self.refuse(both(path.guard, is_pin), "uses a pin", UsesPin)
        return element

    def _read(self, path: SymbolicPath, access: Access, index: Value) -> Value:
        element, size = self._element(path, access, index, 16), access.size
        return terms.pick(element, lambda at: path.ram.read(at * size, size))

    def store(self, path: SymbolicPath, store: Store | None, value: Value, only: Value = 1) -> None:
        assert store
        index = self.value(path, store.index_run) if store.index_run else 0
        element, size = self._element(path, store.access, index, IO_BITS), store.access.size
        value, (low, high) = terms.field(value, 0, size), bounds(element)
        for at in range(low, high + 1):
            is_hit = both(only, terms.equal(element, at))
            old = 0 if is_hit == 1 else path.ram.read(at * size, size)
            path.ram.write(at * size, size, terms.choose(is_hit, value, old))

    # Instructions

    def _step(self, path: SymbolicPath) -> Iterator[SymbolicPath]:
        try:
            instruction = self._reader.instruction(path.pc)
        except RunError:
            self.refuse(path.guard, "is no instruction")
            return
        meaning = getattr(self, f"_do_{instruction.name.lower()}", None)
        if meaning is None:
            name = instruction.name.partition("_")[0]
            what = f"has {name}" if name in (*_PINLESS, "RUN") else f"uses a pin, with {name}"
            error = Undecided if name in _PINLESS else UsesPin
            self.refuse(path.guard, f"{what}, which a proof does not follow", error)
            path.pc = instruction.end
            return
        self.longest_time += (instruction.end - path.pc) * _SLOWEST_BIT + _SLOWEST_EXTRA
        operands = {name: self.value(path, run) for name, run in instruction.operands.items()}
        path.pc = instruction.end
        yield from meaning(path, instruction, operands) or [path]

    def _do_end(self, path: SymbolicPath, *_: object) -> None:
        path.pc, path.stack, path.stop = 0, (), "end"

    _do_stop = _do_end

    def _do_let(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> None:
        self.store(path, it.store, operands["value"])

    def _do_goto(self, path: SymbolicPath, it: Instruction, _: object) -> None:
        path.pc = it.targets[0]
        if path.pc == it.address:  # The machine takes an empty loop for a STOP.
            self._do_end(path)

    def _do_gosub(self, path: SymbolicPath, it: Instruction, _: object) -> None:
        if len(path.stack) == GOSUB_LEVELS:
            self.refuse(path.guard, "nests a fifth GOSUB")
            path.routes = ()
        path.pc, path.stack = it.targets[0], (*path.stack, self._reader.header(it.number))

    def _do_return(self, path: SymbolicPath, *_: object) -> None:
        if not path.stack:
            self.refuse(path.guard, "has a RETURN with no GOSUB, which restarts the program")
            path.routes = ()
        elif path.stack[-1] == CALLER:
            self._do_end(path)
        else:
            path.pc, path.stack = path.stack[-1], path.stack[:-1]

    def _do_hook(self, path: SymbolicPath, it: Instruction, _: object) -> None:
        if supply := self.supplies.get(it.address):
            if not supply(self, path, path.taken.count(it.address)):
                path.pc, path.stop = it.address, "feed"
                return
            path.taken = (*path.taken, it.address)
        self._do_return(path)

    def _do_if(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> Any:
        return _branch(path, negation(terms.equal(operands["condition"], 0)), it.targets[0])

    def _do_next(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> Any:
        start, end = operands["start"], operands["end"]
        counter, step = (self.value(path, run) for run in it.entries[0].values)
        goes_up = at_most(start, end)
        moved = terms.choose(goes_up, terms.add(counter, step), terms.subtract(counter, step))
        total = terms.field(moved, 0, 16)
        low, high = terms.choose(goes_up, start, end), terms.choose(goes_up, end, start)
        self.store(path, it.store, total)
        goes_on = both(at_most(low, total), at_most(total, high))
        is_cut = at_most(1 << it.store.access.size, total) if it.store else 0
        self._assume("our choice for a FOR limit above its counter", path, both(goes_on, is_cut))
        return _branch(path, goes_on, it.targets[0])

    def _do_branch(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> Any:
        index = self._index(path, operands)
        ways = [path.split(terms.equal(index, at), to) for at, to in enumerate(it.targets)]
        return [*ways, path.split(at_most(len(it.targets), index), path.pc)]

    def _index(self, path: SymbolicPath, operands: dict[str, Value]) -> Value:
        self._assume("our choice for an index above 255", path, at_most(256, operands["index"]))
        return operands["index"]

    def _do_lookup(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> None:
        index, last = self._index(path, operands), len(it.entries) - 1
        choices = [self.value(path, entry.values[0]) for entry in it.entries]
        is_listed = at_most(index, last)
        chosen = terms.pick(terms.clamped(index, 0, last), choices.__getitem__)
        self.store(path, it.store, chosen, only=is_listed)

    def _do_lookdown(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> None:
        found: Value = 0
        is_found: Value = 0
        for at, entry in reversed([*enumerate(it.entries)]):
            choice = self.value(path, entry.values[0])
            holds = at_most(1, apply(OPERATORS[it.number], operands["target"], choice))
            found, is_found = terms.choose(holds, at, found), terms.either(holds, is_found)
        self.store(path, it.store, found, only=is_found)

    def _do_random(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> None:
        self._assume("our sequence for RANDOM, which is not the chip's", path)
        shuffle: Any = next_random
        self.store(path, it.store, shuffle(Exact(operands["seed"])).whole)

    def _do_read(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> None:
        wraps, location = terms.divide(operands["location"], SLOT_BYTES)
        self._assume("our choice for a location above 2047", path, at_most(1, wraps))
        self.store(path, it.store, terms.pick(location, self._board.eeprom.__getitem__))

    def _do_pause(self, path: SymbolicPath, _: object, operands: dict[str, Value]) -> None:
        self.longest_time += bounds(operands["duration"])[1] * MS

    def _do_serout(self, path: SymbolicPath, it: Instruction, operands: dict[str, Value]) -> None:
        is_elsewhere = negation(terms.equal(operands["pin"], PORT))
        self.refuse(both(path.guard, is_elsewhere), "uses a pin, with SEROUT", UsesPin)
        baudmode, length = operands["baud"], 0
        if not (isinstance(baudmode, int) and self._board.machine.serial.plain_timing(baudmode)):
            self.refuse(path.guard, "has a baudmode with parity, or one that varies")
        for entry in it.entries:
            first, *others = (self.value(path, run) for run in entry.values)
            length += (
                bounds(others[-1])[1] if entry.kind in ("string", "repeat") else _LONGEST_ENTRY
            )
            if entry.kind == "byte":
                path.printed = path.printed.with_byte(terms.field(first, 0, 8))
            elif entry.kind == "number":
                path.printed = path.printed.with_number(constant(entry.values[0]) or 0, others[0])
            elif entry.kind == "repeat":
                path.printed = path.printed.with_repeat(terms.field(first, 0, 8), others[-1])
            else:
                path.printed = UNCLEAR
        bit_time = (bounds(baudmode)[1] % 0x2000 + 20) * US
        self.longest_time += length * (10 * bit_time + bounds(operands.get("pace", 0))[1] * MS)


class Survey(Executor):
    """Takes each instruction that can be reached once, with nothing known of RAM."""

    def __init__(self, board: Board) -> None:
        super().__init__(board, lambda truth: truth != 0)
        words = [terms.variable(f"word {number}", 0, 0xFFFF) for number in range(RAM_BITS // 16)]
        waiting, seen = [board.cpu.pc], {0}
        while waiting:
            if (address := waiting.pop()) not in seen:
                seen.add(address)
                self._address = address
                path = SymbolicPath(address, (CALLER,), SymbolicRam.of(words))
                waiting += [each.pc for each in self._step(path) if each.guard != 0]
                waiting += [path.pc, *(each for each in path.stack if each != CALLER)]

    def refuse(self, truth: Value, what: str, error: type[Undecided] = Undecided) -> None:
        """An index may seem to reach a pin, since nothing is known of it."""
        if error is UsesPin and truth == 1:
            super().refuse(truth, what, error)


def _branch(path: SymbolicPath, truth: Value, target: int) -> list[SymbolicPath]:
    if isinstance(truth, int):
        path.pc = target if truth else path.pc
        return [path]
    return [path.split(truth, target), path.split(negation(truth), path.pc)]
