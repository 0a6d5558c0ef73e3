"""The hazard of a store that drops bits, and what later checks need to know of each store."""

from collections.abc import Callable

from bs2.checks.hazards.idioms import StorePurpose, purpose_of, takes_low_bits
from bs2.checks.hazards.origins import (
    EITHER,
    HIGHER,
    Value,
    ValueOrigin,
    if_wired,
    is_down_to_wiring,
    origin_of,
)
from bs2.checks.hazards.quick_tests import QuickTests, Screened
from bs2.checks.hazards.sites import Site
from bs2.checks.hazards.uses import is_signed_format
from bs2parser.syntax.scanner import names_in
from bs2vm.image.entries import BYTE_NUMBER, constant
from bs2vm.image.instructions import RAM_BITS, SLOT_BYTES
from bs2vm.image.operators import UNARY, signed
from bs2vm.io.scratchpad import P_SLOT_LOCATION
from bs2vm.machine import Machine
from bs2vm.translator.watching import ALWAYS, WatchedTrace

_MAY_TRUNCATE = ("NEXT", "RANDOM", "BUTTON")  # the instruction does so, not the programmer
# These give a reading even when nothing is on their pin.
_SENSING = ("PULSIN", "RCTIME", "COUNT", "SHIFTIN", "I2CIN", "I2CIN_LOW", "OWIN", "LCDIN")
_STRINGS = ("string", "string_until")
_SCRATCHPAD = -1  # in place of an EEPROM slot's number


class StoreChecks:
    def __init__(self, site: Site, machine: Machine) -> None:
        self._site, self._machine = site, machine
        self._wrapped, self._provenance = site.findings.wrapped, site.findings.provenance
        instruction, name = site.instruction, site.instruction.name
        self.results: list[Value] = []  # of the instruction's expressions, in their order
        self.senses = name in _SENSING
        self._pin_is_open = False
        self._pin_at = [*instruction.operands].index("pin") if self.senses else 0
        self.senses_strings = self.senses and any(e.kind in _STRINGS for e in instruction.entries)
        self._passes_on_wraps = name == "LET" and "wrap" in site.open
        if name in _MAY_TRUNCATE or UNARY["~"] in instruction.operands.get("value", ())[-1:]:
            site.open.discard("truncation")
        self._purpose = StorePurpose.QUANTITY
        if name == "LET" and (store := instruction.store):
            target = site.name(*store.access[:2])
            self._purpose = purpose_of(instruction.operands["value"], store, target, site.uses)
        elif name in ("WRITE", "PUT") and takes_low_bits(
            instruction.operands["value"], 8, site.uses
        ):
            self._purpose = StorePurpose.BITS
        self._origin: Callable[[int], ValueOrigin | None] = {
            "LET": self._assigned,
            "LOOKUP": self._looked_up,
            "RANDOM": lambda value: ValueOrigin(value, is_pattern=True),
            "READ": self._fetched,
            "GET": self._fetched,
        }.get(name, self._received)

    def on_store(self, bit: int, size: int, value: int) -> None:
        site, wrapped, origin = self._site, self._wrapped, self._origin(value)
        if wrapped:
            wrapped.pop(bit - bit % 16, None)
        if value >> size:
            site.report(
                "truncation",
                lambda: (
                    f"{value} does not fit the {size} bits of {site.name(bit, size)}, "
                    f"which keeps {value % (1 << size)}"
                ),
                likely=self._loses_bits(origin or ValueOrigin(value), size),
            )
        elif size == 16 and self._passes_on_wraps and self.results[0][1] != value:
            line = site.wrapped_at or site.slot.line_at(site.instruction.address)
            wrapped[bit] = (value, self.results[0][1], line)
        if origin:
            self._provenance.remember(bit, size, self._as_stored(origin, size, value))
        elif bit >> 4 in self._provenance.words:
            self._provenance.remember(bit, size, None)

    def screen(self, screen: QuickTests, values: list[Screened], trace: WatchedTrace) -> None:
        """Add the tests for whether `on_store` has anything to do."""
        site, instruction = self._site, self._site.instruction
        store, name = instruction.store, instruction.name
        if store is None:
            return
        for tests in screen.index(store.access, values[-1] if store.index_run else None):
            screen.add(*tests)
        size, stored = store.access.size, []
        if name == "LET":
            stored = values[:1]
        elif name == "LOOKUP":
            stored = values[1 : 1 + len(instruction.entries)]
        elif name == "READ" and size >= 8:
            screen.add(trace.bind(self._provenance.bytes))
        elif name != "NEXT" and (name != "LOOKDOWN" or len(instruction.entries) > 1 << size):
            screen.add(ALWAYS)
        for value in stored:
            screen.add(*value.tinted, *value.wrapped, *value.inherited)
            if value.term.top >> size and "truncation" in site.open:
                is_always_meant = self._purpose in (StorePurpose.COUNTER, StorePurpose.BITS)
                unsaid = (
                    f" and 'truncation' not in {trace.bind(site.meant)}" if is_always_meant else ""
                )
                screen.add(f"({value.term.text} >> {size}{unsaid})")

    def check_byte(self, value: Value, location: int) -> None:
        """For WRITE and PUT."""
        site, number = self._site, value[0]
        self._provenance.bytes[self._cell(location)] = (number & 255, if_wired(value))
        if number > 255 and "WORD" not in names_in(site.source):
            site.report(
                "truncation",
                lambda: (
                    f"{number} does not fit in a byte; {site.instruction.name} keeps {number & 255}"
                ),
                likely=self._loses_bits(origin_of(value), 8),
            )

    def _loses_bits(self, origin: ValueOrigin, size: int) -> bool:
        """Whether dropping the bits above `size` is likely a bug."""
        intended, purpose = origin.intended, self._purpose
        if purpose in (StorePurpose.COUNTER, StorePurpose.BITS) or 0 <= intended < 1 << size:
            return False
        if intended < 0 and purpose in (StorePurpose.NEGATIVE, StorePurpose.LOST_SIGN):
            return purpose is StorePurpose.LOST_SIGN or intended <= -(1 << size)
        return not (origin.is_pattern or is_down_to_wiring(intended, origin.if_wired))

    def _as_stored(self, origin: ValueOrigin, size: int, value: int) -> ValueOrigin | None:
        kept, intended, purpose = value % (1 << size), origin.intended, self._purpose
        if size < 16:
            stays_signed = purpose is StorePurpose.NEGATIVE and -(1 << size) < intended < 0
            if not stays_signed:
                intended = kept
        elif self._site.instruction.name == "LET" and (
            not self._passes_on_wraps
            or purpose is StorePurpose.BITS
            or (purpose is StorePurpose.COUNTER and intended > 0)
        ):
            intended = kept
        ways = EITHER if origin.if_wired and kept != value else origin.if_wired
        # A small variable that an operator has filled may as well hold a number.
        is_pattern = origin.is_pattern and (size == 16 or not origin.carry[0])
        if intended == kept and not ways and not is_pattern:
            return None
        stored = (intended, ways, is_pattern, origin.carry)
        return origin if stored == origin else ValueOrigin(*stored)

    # Where each instruction's value comes from

    def _assigned(self, _: int) -> ValueOrigin | None:
        return self.results[0][2]

    def _looked_up(self, _: int) -> ValueOrigin | None:
        return self.results[1 + self.results[0][0]][2]

    def _fetched(self, value: int) -> ValueOrigin | None:
        location = self.results[0][0]
        if self._site.instruction.name == "GET" and location == P_SLOT_LOCATION:
            return ValueOrigin(value, is_pattern=True)  # a slot's number in each nibble
        written, ways = self._provenance.bytes.get(self._cell(location), (0, 0))
        return ValueOrigin(value, ways) if ways and written == value else None

    def _cell(self, location: int) -> tuple[int, int]:
        if self._site.instruction.name in ("GET", "PUT"):
            return _SCRATCHPAD, location
        return self._machine.eeprom.data_slot, location % SLOT_BYTES

    def _received(self, value: int) -> ValueOrigin | None:
        if self._pin_is_open and self._provenance.is_open(self._pin()):
            return ValueOrigin(value, HIGHER if value <= 1 else EITHER)
        entries = self._site.instruction.entries
        if signed(value) < 0 and any(
            e.kind == "number" and is_signed_format(e.values) for e in entries
        ):
            return ValueOrigin(signed(value))
        return None

    def _pin(self) -> int:
        return self.results[self._pin_at][0]

    def before_sensing(self) -> None:
        self._pin_is_open = self._provenance.is_open(self._pin())

    def after_sensing(self) -> None:
        """STR fills its bytes with no store."""
        at = len(self._site.instruction.operands)
        for entry in self._site.instruction.entries:
            at += len(entry.values)
            if entry.kind in _STRINGS:
                first = (constant(entry.values[-2]) or 0) & BYTE_NUMBER
                for number in range(first, first + min(self.results[at - 1][0], RAM_BITS // 8)):
                    bit = number * 8 % RAM_BITS
                    origin = self._received(self._machine.memory.read(bit, 8))
                    self._provenance.remember(bit, 8, origin)
