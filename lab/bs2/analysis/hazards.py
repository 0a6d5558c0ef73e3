"""Points at what the chip does silently. It only watches, and never changes the run."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from bs2.analysis.arithmetic import Step, Value, follow
from bs2.analysis.choices import (
    ENTRY_CHOICES,
    OPERAND_CHOICES,
    OPERATOR_CHOICES,
    SHIFT_CHOICE,
    Choice,
)
from bs2.analysis.wear import Wear
from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import BYTE_NUMBER, ENDS_EARLY
from bs2vm.image.instructions import GOSUB_LEVELS, IO_BITS, RAM_BITS, SLOT_BYTES, Access, Run
from bs2vm.image.operators import UNARY, WORD, Operator, signed
from bs2vm.memory import P_SLOT_LOCATION, locate

if TYPE_CHECKING:
    from bs2.stamp import Stamp

KINDS = (
    *("index", "gosub-depth", "stray-return", "for-limit", "truncation", "wrap", "negative"),
    *("zero-divisor", "undefined", "code-write", "wear"),
)
_SILENCER = re.compile(r"'.*\bhazard-ok\b(?::([\w\s,-]*))?", re.IGNORECASE)
_NEEDS_TRUE_VALUES = ("/", "//", "MIN", "MAX")
_MAY_TRUNCATE = ("NEXT", "RANDOM", "BUTTON")  # the instruction does so, not the programmer


class Hazard(NamedTuple):
    kind: str
    line: int  # 0 for an image with no source
    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: hazard ({self.kind}): {self.message}"


class HazardWatcher:
    def __init__(self, stamp: Stamp) -> None:
        self._stamp = stamp
        self._machine = stamp._machine
        self._machine.observers.append(self)
        self._machine.on_store = self._stored
        self._found: list[Hazard] = []
        self._seen: set[tuple[str, str]] = set()
        self._wear = Wear(self._machine)
        # The words that hold a wrapped result, by bit address, and the line where it wrapped.
        self._wrapped: dict[int, tuple[Value, int]] = {}
        self._wrapped_at = 0  # the line behind a wrapped word that this instruction has read
        self._instruction = Instruction("END", 0, 0, {})
        self._assigned = Value(0, 0)

    def take(self) -> list[Hazard]:
        found, self._found = self._found, []
        return found

    def forget(self, reports: bool) -> None:
        """The past has changed: the debugger went back, or the REPL has a new program."""
        self._wrapped.clear()
        self._wear = Wear(self._machine)
        if reports:
            self._seen.clear()

    def before(self, instruction: Instruction) -> None:
        self._instruction, self._wrapped_at = instruction, 0
        name, values = instruction.name, {}
        for operand, expression in instruction.operands.items():
            self._assigned = self._evaluate(expression)
            value = values[operand] = self._assigned.value
            if choice := OPERAND_CHOICES.get((name, operand)) or OPERAND_CHOICES.get(("", operand)):
                self._check_choice(choice, name, value)
        for entry in instruction.entries:
            results = [self._evaluate(expression).value for expression in entry.values]
            if entry.kind in ENTRY_CHOICES:
                self._check_string(entry.kind, *results[-2:])
            elif name in ("SHIFTIN", "SHIFTOUT"):
                self._check_choice(SHIFT_CHOICE, name, results[0])
            elif name == "NEXT":
                self._check_next(*results, **values)
        for store in instruction.stores():
            if store.index_run:
                self._check_index(store.access, self._evaluate(store.index_run).value)
        if name in _CHECKS:
            _CHECKS[name](self, **values)

    def after(self, instruction: Instruction) -> None:
        pass

    def _report(self, kind: str, message: str, address: int | None = None) -> None:
        slot = self._stamp._slot
        address = self._instruction.address if address is None else address
        place = slot.place(address)
        if (kind, place) not in self._seen and not self._silenced(kind, address):
            self._seen.add((kind, place))
            self._found.append(Hazard(kind, slot.line_at(address), place, message))

    def _source(self, address: int) -> str:
        slot = self._stamp._slot
        span = slot.spans.get(address)
        return "\n".join(map(slot.text, range(span.line, span.end_line + 1))) if span else ""

    def _silenced(self, kind: str, address: int) -> bool:
        source = self._source(address) + "\n" + self._source(self._instruction.address)
        for match in _SILENCER.finditer(source):
            named = [word for word in re.split(r"[\s,]+", match[1] or "") if word in KINDS]
            if kind in named or not named:
                return True
        return False

    def _name(self, bit: int, size: int) -> str:
        return self._stamp._slot.name_of(bit, size, self._source(self._instruction.address))

    # Expressions

    def _read(self, bit: int, size: int) -> Value:
        value = self._machine.memory.read(bit, size)
        if size == 16 and bit in self._wrapped and self._wrapped[bit][0].value == value:
            known, self._wrapped_at = self._wrapped[bit]
            return known
        return Value(value, value)

    def _evaluate(self, expression: Run) -> Value:
        if len(expression) == 1 and isinstance(expression[0], int):
            return Value(expression[0], expression[0])
        for step in follow(expression, self._read):
            if isinstance(step.item, Operator):
                self._check_operator(step.item, step, expression)
            elif isinstance(step.item, Access) and step.item.indexed:
                self._check_index(step.item, step.operands[0].value)
        return step.result

    def _check_operator(self, operator: Operator, step: Step, expression: Run) -> None:
        symbol, (first, *_, last) = operator.symbol, step.operands * 2
        if symbol in OPERATOR_CHOICES:
            self._check_choice(OPERATOR_CHOICES[symbol], symbol, *(o.value for o in step.operands))
        if not (operator.compares or symbol in _NEEDS_TRUE_VALUES):
            return
        if symbol in ("/", "//") and last.value == 0:
            outcome = f"{first.value} {symbol} 0 gives {step.result.value} here"
            self._report("zero-divisor", f"{outcome}; the chip's result is undocumented")
        if first.value < 0x8000 and last.value < 0x8000 and not (first.wrapped or last.wrapped):
            return
        worked = f"{first.value} {symbol} {last.value}"
        suspects = list(step.operands)
        if symbol in ("=", "<>"):  # equal bits are equal, signed or not
            suspects = [each for each in suspects if each.unlimited != signed(each.value)]
        for operand in suspects:
            if operator.compares and self._is_negative_constant(operand, expression):
                meant = f"{signed(operand.value)} is compared as {operand.value}"
                self._report("negative", f"{meant}, since comparisons are unsigned: {worked}")
            elif operand.wrapped:
                meant = f"{operand.unlimited} wrapped to {operand.value}"
                if self._wrapped_at:
                    meant = f"a result wrapped at line {self._wrapped_at}"
                self._report("wrap", f"{meant}, and then reached {worked}")

    def _is_negative_constant(self, operand: Value, expression: Run) -> bool:
        negated = (-operand.value & WORD, UNARY["-"])
        if negated in pairwise(expression):
            return True
        slot, source = self._stamp._slot, self._source(self._instruction.address).upper()
        return any(
            constant.value == operand.value
            and name in source
            and re.search(r"(?i)\bCON\s*-", slot.text(constant.line))
            for name, constant in slot.constants.items()
        )

    def _check_choice(self, choice: Choice, name: str, *values: int) -> None:
        if choice.applies(*values):
            shown = f"{name} with {', '.join(map(str, values))}"
            self._report(
                "undefined", f"{shown}: {choice.what} is undocumented; the chip may differ"
            )

    # Memory

    def _check_index(self, access: Access, index: int) -> None:
        owner = self._stamp._slot.owner(access.bit)
        if owner:
            end = owner.bit + owner.size * owner.length
        else:
            end = access.bit - access.bit % 16 + 16 if access.bit < IO_BITS else RAM_BITS
        if access.bit + index * access.size >= end and (owner or access.size < 16 or index > 2):
            name = self._name(access.bit, access.size)
            hit = self._stamp._slot.name_of(locate(access, index), access.size, exact=False)
            last = (end - access.bit) // access.size - 1
            self._report("index", f"{name}({index}) is past {name}({last}), and hits {hit}")

    def _check_string(self, kind: str, control: int, count: int) -> None:
        self._check_choice(ENTRY_CHOICES[kind], "a formatter", count)
        if count and (kind == "string_until" or (kind == "string" and not control & ENDS_EARLY)):
            self._check_index(Access((control & BYTE_NUMBER) * 8, 8), count - 1)

    def _stored(self, bit: int, size: int, value: int) -> None:
        instruction = self._instruction
        self._wrapped.pop(bit - bit % 16, None)
        if size == 16:
            wrapped = instruction.name == "LET" and self._assigned.wrapped
            if wrapped and not self._silenced("wrap", instruction.address):
                line = self._wrapped_at or self._stamp._slot.line_at(instruction.address)
                self._wrapped[bit] = (self._assigned, line)
        elif value >> size and instruction.name not in _MAY_TRUNCATE:
            inverts = UNARY["~"] in instruction.operands.get("value", ())[-1:]
            if not inverts:
                kept = f"{self._name(bit, size)}, which keeps {value % (1 << size)}"
                self._report("truncation", f"{value} does not fit the {size} bits of {kept}")

    def _check_byte(self, value: int) -> None:
        source = self._source(self._instruction.address).partition("'")[0]
        if value > 255 and not re.search(r"(?i)\bWORD\b", source):
            kept = f"{self._instruction.name} keeps {value & 255}"
            self._report("truncation", f"{value} does not fit in a byte; {kept}")

    def _check_write(self, value: int, location: int) -> None:
        self._check_byte(value)
        slot, location = self._machine.memory.data_slot, location % SLOT_BYTES
        if location >= (start := self._stamp.program._slot(slot).code_start):
            self._report(
                "code-write", f"location {location} is in the code, which begins at {start}"
            )
        if warning := self._wear.record(slot, location):
            self._report("wear", warning)

    def _check_scratchpad(self, location: int, value: int = 0) -> None:
        self._check_byte(value)
        size = self._machine.model.scratchpad
        if self._instruction.name == "PUT":
            size = min(size - 1, P_SLOT_LOCATION)
        choice = Choice(lambda at: at >= size, f"a location above {size - 1}")
        self._check_choice(choice, self._instruction.name, location)

    # Control

    def _check_next(self, counter: int, step: int, end: int, start: int) -> None:
        assert self._instruction.store
        access, limit = self._instruction.store.access, max(start, end)
        total = counter + (step if start <= end else -step)
        if limit >> access.size:
            problem = f"holds at most {(1 << access.size) - 1}, so it cannot reach {limit}"
        elif total >> 16 and min(start, end) <= total & WORD <= limit:
            problem = f"wraps from {counter} to {total & WORD}, so the loop runs on past {end}"
        else:
            return
        # The FOR is the instruction before the body.
        body = self._instruction.targets[0]
        opening = max((at for at in self._stamp._slot.spans if at < body), default=None)
        self._report("for-limit", f"{self._name(access.bit, access.size)} {problem}", opening)

    def _check_gosub(self) -> None:
        if len(stack := self._machine.stack) == GOSUB_LEVELS:
            lost = f"back to {self._stamp._slot.place(stack[0])}" if stack[0] > 0 else "back out"
            self._report("gosub-depth", f"a fifth nested GOSUB loses the way {lost}")

    def _check_return(self) -> None:
        if not self._machine.stack:
            self._report("stray-return", "RETURN with no GOSUB starts the program again")

    def _check_run(self, slot: int) -> None:
        pending = Choice(lambda _: bool(self._machine.stack), "leaving a GOSUB pending")
        self._check_choice(pending, "RUN", slot)


_CHECKS: dict[str, Callable[..., None]] = {
    "GOSUB": HazardWatcher._check_gosub,
    "RETURN": HazardWatcher._check_return,
    "HOOK": HazardWatcher._check_return,
    "WRITE": HazardWatcher._check_write,
    "GET": HazardWatcher._check_scratchpad,
    "PUT": HazardWatcher._check_scratchpad,
    "RUN": HazardWatcher._check_run,
}
