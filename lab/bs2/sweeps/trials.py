"""What a sweep is asked to try, and how each result is judged."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bs2.errors import InputError
from bs2vm.image.operators import signed as as_signed

_NAMES = {
    name: getattr(module, name)
    for module in (math, statistics)
    for name in dir(module)
    if callable(getattr(module, name)) or name in ("pi", "e", "tau")
} | {"signed": as_signed, "pow": pow, "math": math, "statistics": statistics}

Inputs = dict[str, Any]
Formula = str | Callable[..., Any]  # of the inputs, by name


class Trial(NamedTuple):
    inputs: Inputs
    got: float | str  # or why there was no result
    expected: float
    error: float


@dataclass
class SweepResult:
    """How many inputs were tried and failed, with the worst and the smallest failing trials."""

    count: int = 0
    failures: int = 0
    worst: Trial | None = None
    smallest: list[Trial] = field(default_factory=list)  # failing, by the size of their inputs
    # For a plot: a first input, and the least and greatest error from there to the next.
    errors: list[tuple[float, float, float]] = field(default_factory=list)
    combinations: int = 0  # in the ranges; more than `count` if this was only a sample
    unfinished: int = 0  # the failures that hung, or that got less far than other inputs
    judged: str = ""  # when the results were taken, such as "when it finished"

    @property
    def passed(self) -> bool:
        """Whether some inputs were tried, and none failed."""
        return self.count > 0 and not self.failures


class Plan(NamedTuple):
    """What to try, and what is right. `bs2.sweep` explains each field."""

    inputs: Mapping[str, Iterable[int]]
    reference: Formula
    result: str | Callable[[], float] | None = None
    samples: Formula | None = None
    call: str | None = None
    tolerance: float = 0
    signed: bool = False
    sample: int | None = None
    seed: int = 0
    steps: int | None = None
    seconds: float | None = None


def judge(inputs: Inputs, got: float | str, answers: Any) -> Trial:
    try:
        answers = [a + 0 for a in answers] if isinstance(answers, Collection) else [answers + 0]
        for answer in answers:
            float(answer)  # fails for what no result could be compared with
        if isinstance(got, str):
            return Trial(inputs, got, answers[0], math.inf)
        expected = min(answers, key=lambda answer: abs(got - answer))
    except OverflowError:
        raise InputError(f"the reference gives too large a number for {inputs}") from None
    except (TypeError, ValueError, IndexError):
        raise InputError(f"the reference gives {answers!r} for {inputs}: no number") from None
    return Trial(inputs, got, expected, got - expected)


class Function:
    """A formula as a function of the inputs by name. Its errors become InputErrors."""

    def __init__(self, title: str, function: Callable[..., Any]) -> None:
        self._title, self._function = title, function

    def __call__(self, /, **inputs: Any) -> Any:
        try:
            return self._function(**inputs)
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            reason = "it exits" if isinstance(error, SystemExit) else repr(error)
            raise InputError(f"{self._title} fails for {inputs}: {reason}") from None


def function_of(formula: Formula, role: str) -> Callable[[Inputs], Any]:
    """A user's own function raises what it will."""
    function = formula if callable(formula) else _expression(formula, role)
    # It may sort an array in place, and the report must still name the input.
    return lambda inputs: function(
        **{k: v.copy() if type(v) is list else v for k, v in inputs.items()}
    )


def _expression(formula: str, role: str) -> Function:
    try:
        code = compile(formula.strip(), role, "eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        reason = getattr(error, "msg", "it is nested too deeply")
        raise InputError(f"the {role} {formula!r} is not Python: {reason}") from None
    names = dict(_NAMES)

    def function(**inputs: Any) -> Any:
        names.update(inputs)
        return eval(code, names)

    return Function(f"the {role} {formula!r}", function)


def flat(inputs: Inputs) -> list[int]:
    return [v for each in inputs.values() for v in (each if isinstance(each, list) else [each])]
