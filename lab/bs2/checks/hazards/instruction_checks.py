"""The hazards that one instruction can run into."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from bs2.board.board import Board
from bs2.checks.hazards.arithmetic import follower
from bs2.checks.hazards.expression_checks import ExpressionChecks
from bs2.checks.hazards.findings import Findings
from bs2.checks.hazards.origins import LOWER, Value, if_wired
from bs2.checks.hazards.quick_tests import QuickTests
from bs2.checks.hazards.sites import Site
from bs2.checks.hazards.store_checks import StoreChecks
from bs2.checks.hazards.undocumented import ENTRY_CHOICES, OPERAND_CHOICES, SHIFT_CHOICE, Assumption
from bs2.checks.hazards.uses import Uses
from bs2.checks.silencing import silenced
from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import BYTE_NUMBER, Entry, constant
from bs2vm.image.instructions import ENTRY_ENDS_EARLY, GOSUB_LEVELS, IO_BITS, SLOT_BYTES, Access
from bs2vm.image.operators import WORD
from bs2vm.io.scratchpad import P_SLOT_LOCATION
from bs2vm.translator.devices import WAITING
from bs2vm.translator.watching import ALWAYS, WatchedTrace, may_read_pins

KINDS = (
    *("index", "gosub-depth", "stray-return", "for-limit", "truncation", "wrap", "negative"),
    *("zero-divisor", "undefined", "code-write", "wear"),
)
_STEPPED = ("WRITE", "BUTTON")  # their checks need the time, or the pins
_SCREENS = {"GOSUB": f"len(stack) == {GOSUB_LEVELS}", "RETURN": "not stack", "HOOK": "not stack"}

Rule = tuple[Callable[..., None], slice]  # with the expressions whose values it takes


class Checks:
    """All that depends on the instruction alone is worked out once."""

    def __init__(
        self, board: Board, findings: Findings, uses: Uses, instruction: Instruction
    ) -> None:
        self._board, self._machine, self.instruction = board, board.machine, instruction
        self._site = site = Site(board.slot, uses, findings, instruction)
        source = f"{site.source}\n{site.slot.source_at(site.loop)}"
        site.open = set(KINDS) - silenced("hazard", KINDS, source)
        self.stores = StoreChecks(site, board.machine)
        self._expressions = ExpressionChecks(site, board.machine.memory)
        self._followers = [follower(e, self._expressions) for e in instruction.expressions()]
        self._rules = self._find_rules()
        self._tests: list[str] = []  # from `step_if`, for `write_before`

    def run(self) -> None:
        self._site.wrapped_at = 0
        self.stores.results = results = [follow() for follow in self._followers]
        for rule, places in self._rules:
            rule(*results[places])

    def _run_and_listen(self) -> Callable[[int, int, int], None]:
        self.run()
        return self.stores.on_store

    # In a trace

    def step_if(self, trace: WatchedTrace) -> list[str]:
        """Checks can run inside a trace if they need nothing but RAM to be up to date."""
        instruction = self.instruction
        if instruction.name in _STEPPED or instruction.name in WAITING:
            return [ALWAYS]
        self._tests = tests = self._screen(trace)
        touched = [*instruction.expressions(), *((each.access,) for each in instruction.stores())]
        if not tests or not may_read_pins(touched):
            return []
        items = (item for each in touched for item in each)
        if any(isinstance(item, Access) and item.bit < IO_BITS for item in items):
            return ["clock.events"]
        return [f"(clock.events and ({' or '.join(tests)}))"]

    def write_before(self, trace: WatchedTrace) -> None:
        if self._tests:
            needed = ALWAYS if ALWAYS in self._tests else " or ".join(self._tests)
            run = f"{trace.bind(self._run_and_listen)}() if {needed} else None"
            trace.store_listener = trace.name(run)

    def _screen(self, trace: WatchedTrace) -> list[str]:
        """Tests for all that `_find_rules` looks for."""
        instruction, name = self.instruction, self.instruction.name
        screen = QuickTests(trace, self._site, self._expressions)
        values = [screen.expression(each) for each in instruction.expressions()]
        for operand, value in zip(instruction.operands, values, strict=False):
            if choice := _choice_for(name, operand):
                screen.choice(choice, value)
        at = len(instruction.operands)
        for entry in instruction.entries:
            at += len(entry.values)
            if entry.kind in ENTRY_CHOICES:
                screen.add(ALWAYS)
            elif name == "SHIFTOUT":
                screen.choice(SHIFT_CHOICE, values[at - 2])
        if name == "NEXT" and instruction.store:
            size, (end, start, counter, step) = instruction.store.access.size, values[:4]
            ends = [each.term for each in (start, end)]
            screen.add(*(f"{each.text} >> {size}" for each in ends if each.top >> size))
            is_fixed = all(each.text.isdigit() for each in ends)
            signs = "+-"[ends[0].top > ends[1].top] if is_fixed else "+-"
            screen.add(*(f"{counter.term.text} {sign} {step.term.text} >> 16" for sign in signs))
        elif name in self._RULES:
            screen.add(_SCREENS.get(name, ALWAYS))
        self.stores.screen(screen, values, trace)
        return screen.tests

    def _find_rules(self) -> list[Rule]:
        instruction, name, check_choice = (
            self.instruction,
            self.instruction.name,
            self._site.check_choice,
        )
        rules: list[Rule] = []
        for at, (operand, run) in enumerate(instruction.operands.items()):
            if choice := _choice_for(name, operand):
                number = constant(run)
                if number is None or choice.applies(number):
                    # One address can serve all slots, if STORE is given its high bits.
                    spans = (
                        operand == "location" and number is None and self._site.uses.chooses_slots
                    )
                    rules.append(
                        (partial(check_choice, choice, name, meant=spans), slice(at, at + 1))
                    )
        at = len(instruction.operands)
        for entry in instruction.entries:
            at += len(entry.values)
            if entry.kind in ENTRY_CHOICES:
                rules.append((self._count_rule(entry), slice(at - 1, at)))
            elif name in ("SHIFTIN", "SHIFTOUT"):
                rules.append((partial(check_choice, SHIFT_CHOICE, name), slice(at - 2, at - 1)))
        if name in self._RULES:
            rules.append((partial(self._RULES[name], self), slice(at)))
        for place, store in enumerate((s for s in instruction.stores() if s.index_run), at):
            rules.append((self._expressions.index_rule(*store), slice(place, place + 1)))
        if self.stores.senses:
            rules.append((self.stores.before_sensing, slice(0)))
        return rules

    # Memory

    def _count_rule(self, entry: Entry) -> Callable[[Value], None]:
        kind, control = entry.kind, constant(entry.values[-2]) or 0
        fills = kind == "string_until" or (kind == "string" and not control & ENTRY_ENDS_EARLY)
        check_index = self._expressions.index_rule(Access((control & BYTE_NUMBER) * 8, 8), ())

        def rule(count: Value) -> None:
            self._site.check_choice(ENTRY_CHOICES[kind], "a formatter", count)
            if fills:
                check_index((count[0] - 1, count[1] - 1, count[2]))

        return rule

    def _check_write(self, value: Value, where: Value) -> None:
        site, slot, location = self._site, self._machine.eeprom.data_slot, where[0] % SLOT_BYTES
        self.stores.check_byte(value, location)
        if location >= (start := self._board.project.slot(slot).code_start):
            site.report(
                "code-write",
                lambda: f"location {location} is in the code, from {start} up",
                likely=not if_wired(where) & LOWER,
            )
        if warning := site.findings.wear.record(slot, location):
            site.report("wear", lambda: warning)

    def _check_scratchpad(self, location: Value, value: Value | None = None) -> None:
        size = self._machine.model.scratchpad
        if value:
            self.stores.check_byte(value, location[0])
            size = min(size - 1, P_SLOT_LOCATION)
        choice = Assumption(lambda at: at >= size, f"a location above {size - 1}")
        self._site.check_choice(choice, self.instruction.name, location)

    # Control

    def _check_next(self, last: Value, first: Value, now: Value, by: Value) -> None:
        assert self.instruction.store
        bit, size, *_ = self.instruction.store.access
        end, start, counter, step = last[0], first[0], now[0], by[0]
        low, high, total = (
            (start, end, counter + step) if start <= end else (end, start, counter - step)
        )
        if high >> size:
            problem = f"holds at most {(1 << size) - 1}, so it cannot reach {high}"
        elif total >> 16 and low <= total & WORD <= high:
            problem = f"wraps from {counter} to {total & WORD}, so the loop runs on past {end}"
        else:
            return
        likely = not if_wired(last if start <= end else first) & LOWER
        self._site.report("for-limit", lambda: f"{self._site.name(bit, size)} {problem}", likely)

    def _check_gosub(self) -> None:
        if len(stack := self._machine.cpu.stack) == GOSUB_LEVELS:
            lost = f"back to {self._site.slot.place(stack[0])}" if stack[0] > 0 else "back out"
            self._site.report("gosub-depth", lambda: f"a fifth nested GOSUB loses the way {lost}")

    def _check_return(self) -> None:
        if not self._machine.cpu.stack:
            self._site.report(
                "stray-return", lambda: "RETURN with no GOSUB starts the program again"
            )

    def _check_run(self, slot: Value) -> None:
        pending = Assumption(lambda _: bool(self._machine.cpu.stack), "leaving a GOSUB pending")
        self._site.check_choice(pending, "RUN", slot)

    # Each takes the values of the instruction's operands, then those of its entries.
    _RULES: ClassVar[dict[str, Callable[..., None]]] = {
        "NEXT": _check_next,
        "GOSUB": _check_gosub,
        "RETURN": _check_return,
        "HOOK": _check_return,
        "WRITE": _check_write,
        "GET": _check_scratchpad,
        "PUT": _check_scratchpad,
        "RUN": _check_run,
    }


def _choice_for(name: str, operand: str) -> Assumption | None:
    return OPERAND_CHOICES.get((name, operand)) or OPERAND_CHOICES.get(("", operand))
