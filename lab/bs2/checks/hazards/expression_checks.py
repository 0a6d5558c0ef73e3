"""The hazards inside expressions: wraps, negative constants, zero divisors and indexes."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from bs2.checks.hazards import idioms
from bs2.checks.hazards.arithmetic import Look
from bs2.checks.hazards.origins import HIGHER, LOWER, Value, ValueOrigin, if_wired, origin_of
from bs2.checks.hazards.sites import Site
from bs2.checks.hazards.undocumented import OPERATOR_CHOICES
from bs2.checks.hazards.uses import operands_at
from bs2vm.image.instructions import IO_BITS, RAM_BITS, Access, Run
from bs2vm.image.operators import UNARY, WORD, Operator, signed
from bs2vm.memory import Memory, locate

NEEDS_TRUE_VALUES = ("/", "//", "MIN", "MAX")


class ExpressionChecks:
    """Guides the followers of one instruction's expressions."""

    def __init__(self, site: Site, memory: Memory) -> None:
        self._site, self._read_ram = site, memory.read
        self._wrapped, self._provenance = site.findings.wrapped, site.findings.provenance
        self.negatives = _negative_constants(site)
        items = (item for expression in site.instruction.expressions() for item in expression)
        self._has_word = any(isinstance(item, Access) and item.size == 16 for item in items)

    def read(self, bit: int, size: int) -> Value:
        meant = value = self._read_ram(bit, size)
        wrapped, provenance = self._wrapped, self._provenance
        if wrapped and size == 16 and bit in wrapped and wrapped[bit][0] == value:
            _, meant, self._site.wrapped_at = wrapped[bit]
        if bit < 16:
            return value, meant, provenance.of_inputs(bit, size, value)
        if bit >> 4 in provenance.words:
            return value, meant, provenance.recall(bit, size, value)
        return value, meant, None

    def constant(self, number: int) -> Value:
        if number in self.negatives:
            return number, number, ValueOrigin(signed(number), is_pattern=number == WORD)
        return number, number, None

    def wraps_on_purpose(self, expression: Run, position: int) -> bool:
        return idioms.wraps_on_purpose(expression, position, self._site.uses)

    def look_at(self, expression: Run, position: int) -> Look | None:
        item = expression[position]
        if isinstance(item, Access) and item.indexed:
            rule = self.index_rule(item, operands_at(expression, position)[0])
            return lambda index, _: rule(index[0])
        if not isinstance(item, Operator):
            return None
        if item.compares or item.symbol in NEEDS_TRUE_VALUES:
            return partial(self._check_operands, idioms.Consumer(expression, position, item))
        if choice := OPERATOR_CHOICES.get(item.symbol):
            check = partial(self._site.check_choice, choice, item.symbol)
            if item.symbol not in ("SIN", "COS"):
                return lambda operands, _: check(*operands)
            # An angle that is shifted, or negative, is meant to go round.
            shifted = idioms.is_phase_shift(operands_at(expression, position)[0])
            return lambda angle, _: check(*angle, meant=shifted or _goes_round(angle[0]))
        return None

    def _check_operands(
        self, consumer: idioms.Consumer, operands: tuple[Value, ...], result: Value
    ) -> None:
        left, right = operands
        if right[0] == 0 and consumer.operator.symbol in ("/", "//"):
            self._report_zero(consumer.operator, operands, result)
        if left[0] != left[1] or left[0] in self.negatives:
            self._check_operand(consumer, operands, 0)
        if right[0] != right[1] or right[0] in self.negatives:
            self._check_operand(consumer, operands, 1)

    def _report_zero(self, operator: Operator, operands: tuple[Value, ...], result: Value) -> None:
        self._site.report(
            "zero-divisor",
            lambda: (
                f"{_worked(operator, operands)} gives {result[0]} here; "
                "the chip's result is undocumented"
            ),
            likely=not if_wired(operands[1]) & HIGHER,
        )

    def _check_operand(
        self, consumer: idioms.Consumer, operands: tuple[Value, ...], side: int
    ) -> None:
        site, operator, (value, meant, origin) = self._site, consumer.operator, operands[side]
        if operator.symbol in ("=", "<>") and self._has_word and meant in (value, signed(value)):
            return  # equal bits are equal, signed or not; but only a Word can be negative
        if operator.compares and value in self.negatives:
            site.report(
                "negative",
                lambda: (
                    f"{signed(value)} is compared as {value}, since comparisons are unsigned: "
                    + _worked(operator, operands)
                ),
                likely=not consumer.can_equal_a_negative(side),
            )
        elif value != meant:
            takes_carry = consumer.takes_carry(operands, side)
            if takes_carry and origin and origin.intended != value:
                self._provenance.forgive(origin)

            def message() -> str:
                cause = f"{meant} wrapped to {value}"
                if site.wrapped_at:
                    cause = f"a result wrapped at line {site.wrapped_at}"
                return f"{cause}, and then reached {_worked(operator, operands)}"

            site.report("wrap", message, not takes_carry and consumer.is_misled(operands, side))

    def last_index(self, access: Access) -> int:
        if owner := self._site.slot.owner(access.bit):
            end = owner.end
        elif access.bit < IO_BITS:
            end = IO_BITS if access.size == 16 else access.bit - access.bit % 16 + 16
        else:
            end = RAM_BITS
        return (end - access.bit) // access.size - 1

    def index_rule(self, access: Access, index_run: Run) -> Callable[[Value], None]:
        site, slot, last = self._site, self._site.slot, self.last_index(access)

        def message(index: int) -> str:
            name = site.name(access.bit, access.size)
            hit = slot.name_of(locate(access, index), access.size, exact=False)
            return f"{name}({index}) is past {name}({last}), and hits {hit}"

        def rule(index: Value) -> None:
            if index[0] > last and "index" in site.open:
                meant = if_wired(index) & LOWER or idioms.spans_neighbours(
                    slot, access, index[0], index_run
                )
                site.report("index", partial(message, index[0]), likely=not meant)

        return rule


def _worked(operator: Operator, operands: tuple[Value, ...]) -> str:
    return f"{operands[0][0]} {operator.symbol} {operands[1][0]}"


def _goes_round(angle: Value) -> bool:
    origin = origin_of(angle)
    return origin.intended < 0 or origin.is_pattern


def _negative_constants(site: Site) -> set[int]:
    """The image holds `-5` as a 5 and a negation, but a CON of -5 only as 65531."""
    slot, source = site.slot, site.source.upper()
    pairs = (pair for expression in site.instruction.expressions() for pair in pairwise(expression))
    written = {-item & WORD for item, sign in pairs if isinstance(item, int) and sign == UNARY["-"]}
    named = {
        constant.value
        for name, constant in slot.constants.items()
        if name in source and re.search(r"(?i)\bCON\s*-", slot.text(constant.line))
    }
    return {value for value in written | named if value >= idioms.SIGN_BIT}
