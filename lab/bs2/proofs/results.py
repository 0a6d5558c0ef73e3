"""What both kinds of proof ask of the end of a path."""

from fractions import Fraction
from typing import Any

from bs2.board import variables
from bs2.board.board import Board
from bs2.proofs import terms
from bs2.proofs.exact import Exact, choose
from bs2.proofs.executor import Executor
from bs2.proofs.paths import SymbolicPath
from bs2.proofs.terms import Value
from bs2.proofs.verdict import Undecided
from bs2.sweeps.trials import Plan
from bs2vm.image.entries import Store
from bs2vm.image.instructions import Access


def result_of(executor: Executor, board: Board, path: SymbolicPath, plan: Plan) -> Any:
    """An Exact, or None if no number was printed."""
    if isinstance(plan.result, str):
        result = Exact(executor.value(path, variables.expression(board.slot, plan.result)))
    elif path.printed.number == "unclear":
        raise Undecided("it is not clear which number is printed last: name a result to judge")
    elif path.printed.number == "none":
        return None
    else:
        result = path.printed.value
    if plan.signed and result.bottom == 1:
        is_negative = terms.both(
            terms.at_most(0x8000, result.top), terms.at_most(result.top, 0xFFFF)
        )
        return Exact(terms.add(result.top, is_negative, -0x10000))
    return result


def store_of(board: Board, name: str) -> Store:
    *index, access = variables.expression(board.project.main, name)
    assert isinstance(access, Access)
    return Store(access, tuple(index))


def is_true(comparison: Any) -> Value:
    """Of a comparison in which either side, or neither, is symbolic."""
    return comparison.top if isinstance(comparison, Exact) else int(comparison)


def least(a: Any, b: Any) -> Any:
    return choose(a <= b, a, b)


def greatest(a: Any, b: Any) -> Any:
    return choose(a >= b, a, b)


def as_written(number: float) -> Fraction:
    return Fraction(repr(number))
