"""Quick tests, written into traces, for whether an instruction's checks have anything to do.

A test may be true in vain, but never false when a check would report or remember something. It
looks for the first thing that is out of the ordinary, and so may take all before it to be plain.
"""

from typing import NamedTuple

from bs2.checks.hazards.arithmetic import UNLIMITED
from bs2.checks.hazards.expression_checks import NEEDS_TRUE_VALUES, ExpressionChecks
from bs2.checks.hazards.origins import (
    KEEPS_A_PATTERN,
    MAKES_A_PATTERN,
    SIGN_EXTENSION,
    SIGNED_RESULTS,
)
from bs2.checks.hazards.sites import Site
from bs2.checks.hazards.undocumented import OPERATOR_CHOICES, Assumption
from bs2vm.image.instructions import IO_BITS, Access, Run
from bs2vm.image.operators import WORD, Operator
from bs2vm.translator.expressions import Operand
from bs2vm.translator.watching import ALWAYS, WatchedTrace

Tests = tuple[str, ...]  # source for conditions, of which any one counts


class Screened(NamedTuple):
    """A value, and when there may be more to it than its bits."""

    term: Operand
    wrapped: Tests = ()  # unlimited integers would give another
    tinted: Tests = ()  # it has an origin that most operators would drop
    inherited: Tests = ()  # it has an origin that comes from a variable or a pin


class QuickTests:
    """Gathers the `tests` of one instruction."""

    def __init__(self, trace: WatchedTrace, site: Site, expressions: ExpressionChecks) -> None:
        self._trace, self._expressions = trace, expressions
        self._wrapped = trace.bind(site.findings.wrapped)
        self._origins = trace.bind(site.findings.provenance.words)
        self.tests: list[str] = []

    def add(self, *tests: str) -> None:
        self.tests += [test for test in tests if test not in self.tests]

    def choice(self, choice: Assumption, *values: Screened) -> None:
        texts = [value.term.text for value in values]
        if not all(map(str.isdigit, texts)):
            self.add(f"{self._trace.bind(choice.applies)}({', '.join(texts)})")
        elif choice.applies(*map(int, texts)):
            self.add(ALWAYS)

    def expression(self, expression: Run) -> Screened:
        stack: list[Screened] = []
        for item in expression:
            if isinstance(item, int):
                is_negative = item in self._expressions.negatives
                stack.append(
                    Screened(Operand(str(item), item), tinted=(ALWAYS,) if is_negative else ())
                )
            elif isinstance(item, Access):
                stack.append(self._read(item, stack.pop() if item.indexed else None))
            else:
                stack.append(self._apply(item, [stack.pop() for _ in range(item.arity)][::-1]))
        return stack.pop()

    def index(self, access: Access, index: Screened | None) -> tuple[Tests, Tests]:
        """Tests that it is in range. Gives those for a wrapped result and an origin in its word."""
        words = [access.bit >> 4]
        if index:
            last = self._expressions.last_index(access)
            self.add(*([f"{index.term.text} > {last}"] if index.term.top > last else []))
            words = [*range(words[0], (access.bit + max(0, last) * access.size >> 4) + 1)]
        wrapped = " or ".join(f"{word << 4} in {self._wrapped}" for word in words)
        origins = " or ".join(f"{word} in {self._origins}" for word in words)
        return (f"({self._wrapped} and ({wrapped}))",), (f"({self._origins} and ({origins}))",)

    def _read(self, access: Access, index: Screened | None) -> Screened:
        wrapped, origins = self.index(access, index)
        term = self._trace.peek_at(access, index.term if index else None)
        inherited = (ALWAYS,) if access.bit < IO_BITS else origins
        return Screened(term, wrapped * (access.size == 16), (), inherited)

    def _apply(self, operator: Operator, operands: list[Screened]) -> Screened:
        trace, symbol, (left, right) = self._trace, operator.symbol, (operands[0], operands[-1])
        if operator.compares or symbol in NEEDS_TRUE_VALUES:
            self._screen_operands(operator, left, right)
        elif symbol in OPERATOR_CHOICES:
            checked = operands
            if symbol in ("<<", ">>", "DIG", "REV"):  # only the count matters
                checked = [Screened(Operand("0")), right]
            self.choice(OPERATOR_CHOICES[symbol], *checked)
        unmasked = trace.apply(operator, *(operand.term for operand in operands))
        whole = Operand(trace.name(unmasked.text), unmasked.top)
        term = Operand(trace.name(whole.masked), min(whole.top, WORD))
        if operator.compares:
            return Screened(term)
        wrapped: Tests = ()
        if wide := UNLIMITED.get((symbol, operator.arity)):
            wrapped = left.wrapped + right.wrapped
            if term.text.isdigit():
                meant = wide(int(left.term.text), int(right.term.text))
                wrapped += (ALWAYS,) if meant != int(term.text) else ()
            elif not operator.modular:
                wrapped += (f"{trace.bind(wide)}({left.term.text}, {right.term.text}) > {WORD}",)
            elif whole.top > WORD:
                wrapped += (f"{whole.text} != {term.text}",)
        tinted = wrapped
        if wide or symbol in KEEPS_A_PATTERN:
            tinted += left.tinted + right.tinted
        if symbol in MAKES_A_PATTERN:
            tinted += (ALWAYS,)
        elif symbol in SIGNED_RESULTS and term.top >= SIGN_EXTENSION:
            tinted += (f"{term.text} >= {SIGN_EXTENSION}",)
        inherited = left.inherited + right.inherited
        return Screened(term, *(tuple(dict.fromkeys(it)) for it in (wrapped, tinted, inherited)))

    def _screen_operands(self, operator: Operator, left: Screened, right: Screened) -> None:
        if operator.symbol in ("/", "//") and not (right.term.text.isdigit() and right.term.top):
            self.add(f"not {right.term.text}")
        self.add(*left.wrapped, *right.wrapped)
        if operator.compares and (negatives := self._expressions.negatives):
            self.add(*(f"{each.term.text} in {(*negatives,)}" for each in (left, right)))
