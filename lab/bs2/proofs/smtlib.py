"""Writes a question in SMT-LIB, over integers or over bit vectors.

Integers suit ordering and linear arithmetic, and bit vectors suit products and bit logic.
"""

from collections.abc import Iterator

from bs2.proofs.terms import Term, Value, bounds, subterms


def name_of(term: Term) -> str:
    return f"t{term.serial}"


class Encoding:
    """Each term is defined as a number. One that is 0 or 1 is also defined as a Boolean."""

    logic: str | None = None

    def script(self, question: Term) -> str:
        lines = [line for term in subterms([question]) for line in self._definitions(term)]
        return "\n".join([*lines, f"(assert {self.truth(question)})"])

    def _definitions(self, term: Term) -> Iterator[str]:
        name, sort, one = name_of(term), self.sort(term), self.number(1, term)
        if test := self._as_test(term):
            yield f"(define-fun is_{name} () Bool {test})"
            yield f"(define-fun {name} () {sort} (ite is_{name} {one} {self.number(0, term)}))"
            return
        if term.op == "variable":
            yield f"(declare-const {name} {sort})"
            low, high = (self.number(end, term) for end in bounds(term))
            yield f"(assert (and {self.at_most(low, name)} {self.at_most(name, high)}))"
        elif term.op == "choose":
            arms = " ".join(self.number(arm, term) for arm in term.args[1:])
            yield f"(define-fun {name} () {sort} (ite {self.truth(term.args[0])} {arms}))"
        else:
            yield f"(define-fun {name} () {sort} {self.arithmetic(term)})"
        if _is_truth(term):
            yield f"(define-fun is_{name} () Bool (= {name} {one}))"

    def _as_test(self, term: Term) -> str | None:
        match term.op, term.args:
            case "at_most_zero", [Term() as value]:
                return self.compare("<=", value)
            case "zero", [Term() as value]:
                return self.compare("=", value)
            case "sum", [value] if term.detail == (1, -1) and _is_truth(value):
                return f"(not {self.truth(value)})"
            case "choose", args if all(map(_is_truth, args)):
                return f"(ite {' '.join(map(self.truth, args))})"
        return None

    def truth(self, value: Value) -> str:
        return f"is_{name_of(value)}" if isinstance(value, Term) else ("false", "true")[value]

    def compare(self, sign: str, value: Term) -> str:
        name, zero = name_of(value), self.number(0, value)
        return f"(= {name} {zero})" if sign == "=" else self.at_most(name, zero)

    def sort(self, term: Term) -> str:
        raise NotImplementedError

    def number(self, value: Value, like: Term) -> str:
        """A value, in the sort of another term."""
        raise NotImplementedError

    def at_most(self, a: str, b: str) -> str:
        raise NotImplementedError

    def arithmetic(self, term: Term) -> str:
        raise NotImplementedError


def _is_truth(value: Value) -> bool:
    return bounds(value)[0] >= 0 and bounds(value)[1] <= 1


class Integers(Encoding):
    def sort(self, term: Term) -> str:
        return "Int"

    def number(self, value: Value, like: Term) -> str:
        if isinstance(value, Term):
            return name_of(value)
        return str(value) if value >= 0 else f"(- {-value})"

    def at_most(self, a: str, b: str) -> str:
        return f"(<= {a} {b})"

    def arithmetic(self, term: Term) -> str:
        args = [self.number(each, term) for each in term.args]
        if term.op == "sum":
            constant, *factors = (self.number(each, term) for each in term.detail)
            products = (f"(* {factor} {arg})" for factor, arg in zip(factors, args, strict=True))
            return f"(+ {constant} {' '.join(products)})"
        if sign := {"multiply": "*", "quotient": "div", "remainder": "mod"}.get(term.op):
            return f"({sign} {' '.join(args)})"
        bits = []
        for place in range(term.high.bit_length()):
            tests = " ".join(f"(= (mod (div {arg} {1 << place}) 2) 1)" for arg in args)
            bits.append(f"(ite ({term.op} {tests}) {1 << place} 0)")
        return f"(+ 0 {' '.join(bits)})"


class BitVectors(Encoding):
    """Each term is a signed vector just wide enough for its bounds, so nothing overflows."""

    logic = "QF_BV"

    def sort(self, term: Term) -> str:
        return f"(_ BitVec {_width(term)})"

    def number(self, value: Value, like: Term) -> str:
        return _resized(value, _width(like))

    def at_most(self, a: str, b: str) -> str:
        return f"(bvsle {a} {b})"

    def arithmetic(self, term: Term) -> str:
        width = _width(term)
        if term.op == "sum":  # The low bits of a sum depend only on the low bits of its parts.
            total = _resized(term.detail[0], width)
            for arg, factor in zip(term.args, term.detail[1:], strict=True):
                product = f"(bvmul {_resized(abs(factor), width)} {_resized(arg, width)})"
                total = f"({'bvadd' if factor > 0 else 'bvsub'} {total} {product})"
            return total
        wide = max(width, *map(_width, term.args))
        sign = {"multiply": "mul", "quotient": "udiv", "remainder": "urem"}.get(term.op, term.op)
        args = " ".join(_resized(each, wide) for each in term.args)
        return f"((_ extract {width - 1} 0) (bv{sign} {args}))"


def _width(value: Value) -> int:
    low, high = bounds(value)
    return max(high, ~low, 0).bit_length() + 1


def _resized(value: Value, width: int) -> str:
    if not isinstance(value, Term):
        return f"(_ bv{value % (1 << width)} {width})"
    name, own = name_of(value), _width(value)
    if own >= width:
        return f"((_ extract {width - 1} 0) {name})"
    if value.low >= 0:
        return f"((_ zero_extend {width - own + 1}) ((_ extract {own - 2} 0) {name}))"
    return f"((_ sign_extend {width - own}) {name})"
