"""`bs2.sweep`."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from bs2.api.program import Program
from bs2.api.stamp import Stamp
from bs2.sweeps.runner import run_sweep
from bs2.sweeps.trials import Formula, Plan, SweepResult


def sweep(
    target: Stamp | Program,
    inputs: Mapping[str, Iterable[int]],
    reference: Formula,
    *,
    result: str | Callable[[Stamp], float] | None = None,
    samples: Formula | None = None,
    call: str | None = None,
    tolerance: float = 0,
    signed: bool = False,
    sample: int | None = None,
    seed: int = 0,
    steps: int | None = None,
    seconds: float | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> SweepResult:
    """Run from the Stamp's present state once for each combination of `inputs`.

    An input that names a variable is stored in it; each element of an array ranges by itself.
    `samples` gives the values for the Stamp's feed. `result` is a PBASIC expression or a function
    of the Stamp; without it, the last number printed. `reference` may give several right answers.
    `sample` tries only so many combinations, drawn with `seed`.

    An input fails if it hangs, or does not finish where others do. Where none finishes within
    `steps` or `seconds`, all are judged there. With no `steps`, a million count as a hang.
    """
    stamp = target if isinstance(target, Stamp) else Stamp(target)
    plan = Plan(
        inputs,
        reference,
        result=partial(result, stamp) if callable(result) else result,
        samples=samples,
        call=call,
        tolerance=tolerance,
        signed=signed,
        sample=sample,
        seed=seed,
        steps=steps,
        seconds=seconds,
    )
    return run_sweep(stamp._board, plan, jobs, progress)
