"""Turns a small subset of Python into WebAssembly text. It knows nothing of PBASIC.

Every value is a 64-bit integer. A product may wrap, which leaves its low bits right, and the
translator masks whatever it compares, divides or shifts to the right. A call is replaced by the
body of the routine of that name. Whatever lies outside the subset becomes `GIVE_UP`.
"""

import ast
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from typing import Any

from bs2vm.native.layout import MemoryLayout

Value = int | str  # a constant, or the text that computes it

GIVE_UP = "(br $give_up)"

_NARROW = "(i64.extend_i32_u (i32.{} (i32.wrap_i64 {{}}) (i32.wrap_i64 {{}})))"
_BINARY: dict[type, tuple[Callable[[int, int], int], str]] = {
    ast.Add: (operator.add, "(i64.add {} {})"),
    ast.Sub: (operator.sub, "(i64.sub {} {})"),
    ast.Mult: (operator.mul, "(i64.mul {} {})"),
    ast.FloorDiv: (operator.floordiv, _NARROW.format("div_u")),
    ast.Mod: (operator.mod, _NARROW.format("rem_u")),
    ast.BitAnd: (operator.and_, "(i64.and {} {})"),
    ast.BitOr: (operator.or_, "(i64.or {} {})"),
    ast.BitXor: (operator.xor, "(i64.xor {} {})"),
    ast.LShift: (operator.lshift, "(i64.shl {} {})"),
    ast.RShift: (operator.rshift, "(i64.shr_s {} {})"),
}
_COMPARISONS: dict[type, tuple[Callable[[int, int], bool], str]] = {
    ast.Eq: (operator.eq, "eq"),
    ast.NotEq: (operator.ne, "ne"),
    ast.Lt: (operator.lt, "lt_s"),
    ast.LtE: (operator.le, "le_s"),
    ast.Gt: (operator.gt, "gt_s"),
    ast.GtE: (operator.ge, "ge_s"),
}
_BUILT_IN = {
    "isqrt": "(i64.trunc_sat_f64_s (f64.sqrt (f64.convert_i64_s {})))",
    "bit_length": "(i64.sub (i64.const 64) (i64.clz {}))",
}
_LONGEST_SHIFT = 63  # WebAssembly would take a longer one modulo 64


class Unsupported(Exception):
    """The statement cannot be lowered, so native code gives up when it gets there."""


def text(value: Value) -> str:
    return value if isinstance(value, str) else f"(i64.const {(value + 2**63) % 2**64 - 2**63})"


def dotted(node: ast.expr) -> str:
    if isinstance(node, ast.Attribute):
        return f"{dotted(node.value)}.{node.attr}".removeprefix("state.")
    return node.id if isinstance(node, ast.Name) else "?"


class Lowering:
    """Lowers the code of one WebAssembly function."""

    def __init__(
        self,
        layout: MemoryLayout,
        routines: str,
        constants: Mapping[str, Any],
        registers: Sequence[str],
    ) -> None:
        """`routines` is source, in which `a__b` stands for `a.b`. `constants` may hold functions,
        to be called while lowering. `registers` are variables that all routines share."""
        self.layout, self.constants = layout, constants
        self.routines: dict[str, ast.FunctionDef] = {}
        self.define(routines)
        self._registers = registers
        self.locals = dict.fromkeys(registers)
        self._routine = ""  # the one that is being inlined
        self._scope: dict[str, Value] = {}

    def define(self, routines: str) -> None:
        for node in ast.parse(routines).body:
            if isinstance(node, ast.FunctionDef):
                self.routines[node.name.replace("__", ".")] = node

    @property
    def is_outermost(self) -> bool:
        """Whether this is the code that was inlined with no name, and not a routine it calls."""
        return not self._routine

    # Statements

    def block(self, statements: Sequence[ast.stmt]) -> str:
        lines = []
        for statement in statements:
            try:
                lines.append(self.statement(statement))
            except Unsupported:
                lines.append(GIVE_UP)
                break
        return "\n".join(lines)

    def statement(self, node: ast.stmt) -> str:
        match node:
            case ast.Assign([target], value):
                return self.assign(target, self.value(value))
            case ast.AugAssign(target, op, value):
                return self.assign(target, self.value(ast.BinOp(target, op, value)))
            case ast.Expr(value):
                return f"(drop {text(self.value(value))})"
            case ast.If(test, body, otherwise):
                skip = self.jump(test, False, "$else")
                if skip in ("", "(br $else)"):
                    return self.block(otherwise if skip else body)
                first = f"(block $else {skip} {self.block(body)} (br $endif))"
                return f"(block $endif {first} {self.block(otherwise)})"
            case ast.While(test, body):
                one_pass = self.jump(test, False, "$break") + self.block(body)
                return f"(block $break (loop $continue {one_pass} (br $continue)))"
            case ast.For(
                ast.Tuple([index, item]), ast.Call(ast.Name("enumerate"), [ast.Tuple(items)]), body
            ):
                passes = [
                    self.assign(index, at) + self.assign(item, value) + self.block(body)
                    for at, value in enumerate([*map(self.value, items)])
                ]
                return f"(block $break {' '.join(passes)})"
            case ast.Try(body, [handler]):
                attempt = f"(block $give_up {self.block(body)} (br $endtry))"
                return f"(block $endtry {attempt} {self.block(handler.body)})"
            case ast.Break() | ast.Continue():
                return f"(br ${type(node).__name__.lower()})"
            case ast.Return(value):
                return f"(br $return {text(self.value(value) if value else 0)})"
        raise Unsupported

    def assign(self, target: ast.expr, value: Value) -> str:
        if isinstance(target, ast.Subscript):
            return self.store(dotted(target.value), self.value(target.slice), text(value))
        name = dotted(target)
        if name in self._registers:
            return f"(local.set ${name} {text(value)})"
        if name in self.layout.cells:
            return self.store("cells", self.layout.cells[name], text(value))
        if "." in name:
            raise Unsupported
        self._scope[name] = f"(local.get {self._local(name)})"
        return f"(local.set {self._local(name)} {text(value)})"

    def store(self, array: str, index: Value, value: str) -> str:
        return self.layout.arrays[array].store(index, value)

    def _local(self, name: str) -> str:
        self.locals[f"{self._routine}:{name}"] = None
        return f"${self._routine}:{name}"

    # Expressions

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(int(number)):
                return int(number)
            case ast.Call(ast.Name("ord"), [ast.Constant(str(letter))]):
                return ord(letter)
            case ast.Compare(item, [ast.In()], [ast.Tuple(choices)]):
                return self._all_or_any(ast.BitOr, [(item, ast.Eq(), each) for each in choices])
            case ast.Compare(left, ops, rights):
                return self._all_or_any(ast.BitAnd, zip([left, *rights], ops, rights, strict=False))
            case ast.Name() | ast.Attribute():
                return self.variable(dotted(node))
            case ast.BinOp(ast.Constant(10), ast.Pow(), exponent):
                return self.call("power_of_ten", [self.value(exponent)])
            case ast.BinOp(left, op, right) if type(op) in _BINARY:
                return self._binary(type(op), self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return self._binary(ast.Sub, 0, self.value(operand))
            case ast.UnaryOp(ast.Invert(), operand):
                return self._binary(ast.BitXor, -1, self.value(operand))
            case ast.IfExp(test, first, second):
                return self._choice(self.test(test), first, second)
            case ast.Subscript(ast.Tuple(items), index):
                return self._pick([*map(self.value, items)], self.value(index))
            case ast.Subscript(array, index) if dotted(array) in self.layout.arrays:
                return self.load(dotted(array), self.value(index))
            case ast.Call(ast.Attribute(number, "bit_length"), []):
                return self.call("bit_length", [self.value(number)])
            case ast.Call(function, arguments):
                return self.call(dotted(function), [*map(self.value, arguments)])
        raise Unsupported

    def test(self, node: ast.expr) -> Value:
        """A truth value, which has 32 bits."""
        match node:
            case ast.Compare(left, [op], [right]) if type(op) in _COMPARISONS:
                a, b, (compare, name) = self.value(left), self.value(right), _COMPARISONS[type(op)]
                if isinstance(a, int) and isinstance(b, int):
                    return int(compare(a, b))
                return f"(i64.{name} {text(a)} {text(b)})"
        value = self.value(node)
        return int(bool(value)) if isinstance(value, int) else f"(i64.ne {value} (i64.const 0))"

    def jump(self, node: ast.expr, when: bool, label: str) -> str:
        """Go to a label if a condition's truth is `when`. Jumps are much quicker than values."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return self.jump(operand, not when, label)
            case ast.BoolOp(op, operands) if isinstance(op, ast.Or) == when:
                return "".join(self.jump(operand, when, label) for operand in operands)
            case ast.BoolOp(_, [*firsts, last]):
                skips = "".join(self.jump(first, not when, f"{label}_not") for first in firsts)
                return f"(block {label}_not {skips} {self.jump(last, when, label)})"
        holds = self.test(node)
        if isinstance(holds, int):
            return f"(br {label})" if holds == when else ""
        return f"(br_if {label} {holds if when else f'(i32.eqz {holds})'})"

    def variable(self, name: str) -> Value:
        if name in self._scope:
            return self._scope[name]
        if name in self.constants:
            return int(self.constants[name])
        if name in self._registers:
            return f"(local.get ${name})"
        if name in self.layout.cells:
            return self.load("cells", self.layout.cells[name])
        raise Unsupported

    def load(self, array: str, index: Value) -> str:
        return self.layout.arrays[array].load(index)

    def call(self, name: str, arguments: Sequence[Value]) -> Value:
        if name in _BUILT_IN:
            return _BUILT_IN[name].format(*map(text, arguments))
        if name in self.constants and all(isinstance(each, int) for each in arguments):
            return int(self.constants[name](*arguments))
        if name not in self.routines:
            raise Unsupported
        routine = self.routines[name]
        return self.inline(name, routine, arguments)

    def inline(self, name: str, routine: ast.FunctionDef, arguments: Sequence[Value]) -> str:
        """A routine never assigns to its parameters, so a constant stays one."""
        outer, self._routine, self._scope = (self._routine, self._scope), name, {}
        pushes, pops = "", ""
        for parameter, argument in zip(routine.args.args, arguments, strict=True):
            if isinstance(argument, str):
                local = self._local(parameter.arg)
                pushes, pops = pushes + argument, f"(local.set {local})" + pops
                argument = f"(local.get {local})"
            self._scope[parameter.arg] = argument
        body = self.block(routine.body)
        self._routine, self._scope = outer
        return f"(block $return (result i64) {pushes} {pops}\n{body} (i64.const 0))"

    def _binary(self, op: type, left: Value, right: Value) -> Value:
        function, template = _BINARY[op]
        if isinstance(left, int) and isinstance(right, int):
            with suppress(ZeroDivisionError):
                return function(left, right)
        if op is ast.RShift and isinstance(right, int):
            right = min(right, _LONGEST_SHIFT)
        elif op is ast.RShift:
            right = self.call("min", [right, _LONGEST_SHIFT])
        return template.format(text(left), text(right))

    def _all_or_any(
        self, join: type, comparisons: Iterable[tuple[ast.expr, ast.cmpop, ast.expr]]
    ) -> Value:
        values = []
        for left, op, right in comparisons:
            if type(op) not in _COMPARISONS:
                raise Unsupported
            holds = self.test(ast.Compare(left, [op], [right]))
            values.append(self._choice(holds, ast.Constant(1), ast.Constant(0)))
        return reduce(partial(self._binary, join), values)

    def _choice(self, holds: Value, first: ast.expr, second: ast.expr) -> Value:
        if isinstance(holds, int):
            return self.value(first if holds else second)
        a, b = self._arm(first), self._arm(second)
        if all(isinstance(arm, ast.Name | ast.Constant) for arm in (first, second)):
            return f"(select {a} {b} {holds})"  # no branch to predict
        return f"(if (result i64) {holds} (then {a}) (else {b}))"

    def _arm(self, node: ast.expr) -> str:
        try:
            return text(self.value(node))
        except Unsupported:
            return GIVE_UP

    def _pick(self, items: Sequence[Value], index: Value) -> str:
        """An element of a tuple. As in Python, all are evaluated."""
        numbers = [item for item in items if isinstance(item, int)]
        if len(numbers) == len(items):
            return self.layout.table(str(numbers), numbers).load(text(index))
        choices = (
            f"{text(item)} (i64.ne {text(index)} {text(at)}) select"
            for at, item in enumerate(items)
        )
        return f"(block (result i64) (i64.const 0) {' '.join(choices)})"
