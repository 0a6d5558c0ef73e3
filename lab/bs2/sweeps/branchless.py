"""Rewrites a formula so that it can be evaluated on arrays, or on a solver's symbols.

Neither has a truth value, so each choice becomes a call of `_choose(condition, first, second)`.
Each element of a list goes through `_certain`, and each subscript through `_pick`.
"""

import ast
import math
from collections.abc import Collection
from functools import partial, reduce
from types import CodeType
from typing import Any


class NotArithmetic(Exception):
    """The formula has more than numbers, lists, operators, calls and comprehensions."""


_NODES = (
    *(ast.Expression, ast.Name, ast.Load, ast.Store, ast.Call, ast.BinOp, ast.UnaryOp, ast.BoolOp),
    *(ast.operator, ast.unaryop, ast.boolop, ast.Compare, ast.IfExp, ast.List, ast.Tuple),
    *(ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Subscript, ast.Slice),
    *(ast.ListComp, ast.GeneratorExp, ast.comprehension),
)


class _WithoutBranches(ast.NodeTransformer):
    """Turns each choice into a call of `_choose`, and refuses all but plain arithmetic."""

    def __init__(self, inputs: Collection[str]) -> None:
        self._inputs = inputs

    def visit(self, node: ast.AST) -> Any:
        match node:
            case ast.Constant(int() | float()):
                return node
            case ast.Attribute(ast.Name("math"), name) if "math" not in self._inputs:
                if name == "pow" or not hasattr(math, name):
                    raise NotArithmetic
                return ast.Name(f"math.{name}", ast.Load())  # No variable can hide this name.
            case ast.Name(name, ast.Store()) if name == "math" or name.startswith("_"):
                raise NotArithmetic
        if not isinstance(node, _NODES):
            raise NotArithmetic
        match self.generic_visit(node):
            case ast.IfExp(test, first, second):
                return _choice(test, first, second)
            case ast.List(items, ast.Load()) | ast.Tuple(items, ast.Load()):
                items[:] = [_call("_certain", item) for item in items]
            case ast.ListComp(item) | ast.GeneratorExp(item) as comprehension:
                comprehension.elt = _call("_certain", item)
            case ast.Subscript(items, index) if not isinstance(index, ast.Slice):
                return _call("_pick", items, index)
            case ast.UnaryOp(ast.Not(), operand):
                return _choice(operand, ast.Constant(False), ast.Constant(True))
            case ast.BoolOp(ast.And(), operands):
                return reduce(lambda a, b: _choice(a, b, a), operands)
            case ast.BoolOp(ast.Or(), operands):
                return reduce(lambda a, b: _choice(a, a, b), operands)
            case ast.Compare(left, ops, rights):
                links = zip([left, *rights], ops, rights, strict=False)
                tests: list[ast.expr] = [ast.Compare(a, [op], [b]) for a, op, b in links]
                return reduce(lambda a, b: _choice(a, b, a), tests)
        return node


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), [*arguments], [])


_choice = partial(_call, "_choose")


def compile_branchless(formula: str, inputs: Collection[str]) -> CodeType:
    try:
        tree = _WithoutBranches(inputs).visit(ast.parse(formula.strip(), mode="eval"))
        return compile(ast.fix_missing_locations(tree), "formula", "eval")
    except RecursionError:
        raise NotArithmetic from None
