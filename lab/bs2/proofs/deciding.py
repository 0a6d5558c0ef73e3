"""From a claim to its verdict."""

from collections.abc import Callable

from bs2.board.board import Board
from bs2.proofs.filter_runs import FilterRuns
from bs2.proofs.filters import FilterProof
from bs2.proofs.ranges import RangeProof
from bs2.proofs.solver import Solver
from bs2.proofs.verdict import Refuted, Undecided, Verdict
from bs2.rigs.claims import Claim
from bs2.sweeps.trials import Plan


def decide(
    board: Board, claim: Claim, seconds: float, on_progress: Callable[[str], object]
) -> Verdict:
    """`on_progress` is told often what is being done."""
    question, setup, solver = claim.question, claim.setup, Solver(seconds, on_progress)
    plan = Plan(
        question.get("over", {}),
        question.get("reference") or question["filter"],
        steps=setup.steps,
        seconds=setup.time,
        **{k: v for k, v in question.items() if k in ("result", "samples", "tolerance", "signed")},
    )
    try:
        with board.machine.witness.away():
            if "filter" not in question:
                return RangeProof(board, plan, solver).decide()
            runs = FilterRuns(board, plan, setup.range, question.get("scale", 1), solver)
            return FilterProof(runs, plan, solver).decide()
    except Refuted as refuted:
        return refuted.verdict
    except Undecided as obstacle:
        return Verdict("unknown", str(obstacle))
    except RecursionError:
        return Verdict("unknown", "an expression is too long to follow")
