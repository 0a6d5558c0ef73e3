"""Follows the last number printed, as `sweeps.routines` would find it in the output."""

from __future__ import annotations

from typing import Literal, NamedTuple

from bs2.proofs import terms
from bs2.proofs.exact import Exact
from bs2.proofs.terms import Value, bounds
from bs2.render.plain_text import CR, LF, TAB, argument_count
from bs2vm.image.entries import digits, radix
from bs2vm.image.instructions import FORMAT_FIXED, FORMAT_SIGNED

_LINE_CODES = (TAB, LF, CR)
_LONGEST_CODE = 3  # bytes: a control code may take the next two as its arguments

# What the text ends in. "unclear" may be any of the others.
Tail = Literal["other", "minus", "digits", "point", "fraction", "unclear"]


class SymbolicOutput(NamedTuple):
    number: Literal["none", "known", "unclear"] = "none"
    tail: Tail = "other"
    places: int = 0  # after the number's point
    hidden: int = 0  # the next bytes, which may be a control code's arguments
    size: Value = 0  # its digits, with no point
    is_negative: Value = 0

    @property
    def shape(self) -> tuple[object, ...]:
        """Two that have the same shape can be merged."""
        return self[:4]

    @property
    def value(self) -> Exact:
        signed = terms.choose(self.is_negative, terms.subtract(0, self.size), self.size)
        return Exact(signed, 10**self.places)

    def merged(self, truth: Value, other: SymbolicOutput) -> SymbolicOutput:
        return self._replace(
            size=terms.choose(truth, self.size, other.size),
            is_negative=terms.choose(truth, self.is_negative, other.is_negative),
        )

    def with_byte(self, byte: Value) -> SymbolicOutput:
        if not isinstance(byte, int) or (byte < 16 and byte not in _LINE_CODES):
            # It may be a code that prints nothing, and so joins two numbers into one.
            low, high = bounds(byte)
            if isinstance(byte, int) and not self.hidden:
                tail: Tail = "other" if self.tail == "other" else "unclear"
                return self._replace(tail=tail, hidden=argument_count(byte))
            number = "unclear" if low <= ord("9") and high >= ord("0") else self.number
            return self._replace(number=number, tail="unclear", hidden=UNCLEAR.hidden)
        if chr(byte) in "0123456789":
            return self._with_digits(byte - ord("0"), 1)
        if self.hidden:
            return self._replace(tail="unclear", hidden=self.hidden - 1)
        return self._replace(tail=_TAILS.get((chr(byte), self.tail), "other"))

    def with_repeat(self, byte: Value, count: Value) -> SymbolicOutput:
        once = self.with_byte(byte)
        if once == self or count == 0:
            return self
        if once.with_byte(byte) == once and not self.hidden:
            return once if bounds(count)[0] > 0 else once._replace(tail="unclear")
        return UNCLEAR

    def with_number(self, word: int, value: Value) -> SymbolicOutput:
        if radix(word) != 10:
            return UNCLEAR._replace(hidden=self.hidden)
        is_negative = terms.at_most(0x8000, value) if word & FORMAT_SIGNED else 0
        size = terms.choose(is_negative, terms.subtract(0x10000, value), value)
        size = terms.divide(size, 10 ** digits(word))[1]
        if is_negative == 0:
            return self._with_digits(size, digits(word) if word & FORMAT_FIXED else None)
        if self.hidden or self.tail not in ("other", "minus"):
            return UNCLEAR._replace(hidden=self.hidden)
        is_negative = 1 if self.tail == "minus" else is_negative
        return SymbolicOutput("known", "digits", size=size, is_negative=is_negative)

    def _with_digits(self, value: Value, width: int | None) -> SymbolicOutput:
        if not self.hidden and self.tail in ("other", "minus"):
            return SymbolicOutput(
                "known", "digits", size=value, is_negative=int(self.tail == "minus")
            )
        if self.hidden or self.tail == "unclear" or width is None:
            return UNCLEAR._replace(hidden=max(0, self.hidden - 1))
        size = terms.add(value, self.size, 10**width)
        if self.tail == "digits":
            return self._replace(size=size)
        return self._replace(size=size, tail="fraction", places=self.places + width)


UNCLEAR = SymbolicOutput("unclear", "unclear", hidden=_LONGEST_CODE - 1)
# A minus or a point after other text. Any pair that is not here ends the number.
_TAILS: dict[tuple[str, Tail], Tail] = {
    **{("-", tail): "minus" for tail in ("other", "minus", "point")},
    (".", "digits"): "point",
    ("-", "unclear"): "unclear",
    (".", "unclear"): "unclear",
}
