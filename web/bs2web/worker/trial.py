"""What a routine does to some data: its results by name, beside the exact ones."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from bs2.board.board import Board
from bs2.errors import InputError
from bs2.realtime.driver import Driver
from bs2.render.plain_text import Lines
from bs2.render.plots import Columns, Quantity, numbers_in
from bs2.render.summary import STOPS
from bs2.rigs.claims import Claim
from bs2.rigs.rig import read_rig
from bs2.rigs.setup import Setup
from bs2.rigs.shipped import PROGRAMS
from bs2.sweeps.trials import function_of
from bs2web.worker.loading import Loaded

MOST_SAMPLES, _MOST_STEPS, _MOST_LINES = 1000, 400_000, 2000
_INPUT = "sample"  # What a rig's `prints` calls the input.

Series = dict[str, Any]  # "name", "x" and "y"


def trial(loaded: Loaded) -> dict[str, object]:
    """A run of its own, as `bs2 run` would make it, on the first samples of its feed."""
    setup, project = loaded.setup, loaded.project
    if project is None:
        raise InputError(next(it.with_fix for it in loaded.messages if it.severity == "error"))
    board, taken, claims = setup.build(project), list[int](), _shipped_claims(setup)
    before = {name.upper(): value for name, value in board.variables.items()}
    for key, source in islice(setup.feed.items(), 1):
        label, _, variable = key.partition(":")
        samples = source.open(variable, warn=board.cpu.warn)
        board.feed(label, variable, _noting(islice(samples, MOST_SAMPLES), taken))
    splitter = Lines()
    lines: list[tuple[int, str]] = []  # each with the sample that it was printed after

    def hear(data: bytes) -> None:
        if len(lines) < _MOST_LINES:
            lines.extend((len(taken), each) for each in splitter.ended_by(data))

    board.listen(hear)
    stop = Driver(board, min(setup.steps or _MOST_STEPS, _MOST_STEPS), setup.time).run()
    hear(b"\r")
    numbered = [each for each in lines if numbers_in(each[1])]
    outputs = _outputs(numbered, setup.prints) if taken else []
    streams = [each for each in outputs if len(each["x"]) > 1]
    inputs = [_series(_INPUT, taken)] if taken else []
    inputs += [_series(name, values) for name, values in setup.set.items() if len(values) > 1]
    answers = {each["name"]: each["y"][0] for each in outputs if each not in streams}
    output = "\n".join(text for _, text in lines).strip("\n")
    if not numbered:
        results = (claim.question.get("result") for claim in claims)
        answers |= {name: board.read(name) for name in results if name}
    ending = "" if stop in ("feed", "return", "end") else STOPS[stop]
    if len(taken) == MOST_SAMPLES:
        ending = f"only the first {MOST_SAMPLES:,} samples are taken"
    last = [number for _, text in numbered[-1:] for _, number in numbers_in(text)][-1:]
    return {
        "series": [*inputs, *streams, *islice(_exact_filters(claims, taken), 1)],
        "samples": taken[:64],
        "answers": answers,
        "output": output,
        "isOutputTheAnswer": bool(output) and not outputs,
        "variables": {k: v for k, v in board.variables.items() if k not in answers},
        "range": [setup.range[0], setup.range[-1]] if setup.range else None,
        "strays": sum(each not in setup.range for each in taken) if setup.range else 0,
        "claims": [
            {
                "name": claim.name,
                "holds": claim.question.get("holds", True),
                "onThisData": _compared(claim, board, before, taken, last),
            }
            for claim in claims
        ],
        "ending": ending,
        "warnings": [*board.cpu.warnings],
    }


def _shipped_claims(setup: Setup) -> Sequence[Claim]:
    """A formula is Python, so none is ever taken from a project, which may be a stranger's."""
    shipped = [it for it in setup.rig_files if it.resolve().is_relative_to(PROGRAMS.resolve())]
    return read_rig(shipped[0]).claims if shipped else ()


def _exact_filters(claims: Iterable[Claim], taken: list[int]) -> Iterator[Series]:
    for formula in (each.question["filter"] for each in claims if "filter" in each.question):
        step, exact = function_of(formula, "filter"), taken[:1]
        for sample in taken[1:]:
            exact.append(step({"x": sample, "y": exact[-1]}))
        yield _series("exact", [round(each, 2) for each in exact])


def _compared(
    claim: Claim, board: Board, before: dict[str, Any], taken: list[int], last: list[float]
) -> dict[str, float] | None:
    """The routine's result and the exact one, and whether the claim covers these inputs."""
    question, inputs = claim.question, dict[str, Any]()
    if "reference" not in question or claim.settings:
        return None
    for key in question["over"]:
        name, _, length = key.removesuffix("]").partition("[")
        if length and int(length) != len(taken):
            return None
        inputs[name] = taken if length else before.get(name.upper())
    results = [board.read(question["result"])] if "result" in question else last
    if not results or None in inputs.values():
        return None
    each_input = ([it] if isinstance(it, int) else it for it in inputs.values())
    pairs = zip(each_input, question["over"].values(), strict=True)
    is_covered = all(value in allowed for values, allowed in pairs for value in values)
    if not (is_covered or question.get("holds", True)):
        return None
    exact = function_of(question["reference"], "reference")(inputs)
    if isinstance(exact, list):  # Any of several answers is right.
        exact = results[0] if results[0] in exact else exact[0]
    is_printed = "result" not in question and claim.setup.prints
    scale = claim.setup.prints[-1].scale if is_printed else 1
    return {"got": results[0] / scale, "exact": round(exact / scale, 2), "isCovered": is_covered}


def _series(name: str, values: Sequence[float]) -> Series:
    return {"name": name, "x": [*range(1, len(values) + 1)], "y": values}


def _noting(samples: Iterable[int], taken: list[int]) -> Iterator[int]:
    for sample in samples:
        taken.append(sample)
        yield sample


def _outputs(lines: list[tuple[int, str]], prints: Sequence[Quantity]) -> list[Series]:
    """The output's columns by sample, in the input's units, less one that only repeats it."""
    columns = Columns(prints)
    columns.add_lines(text for _, text in lines)
    return [
        {"name": name, "x": [lines[int(row)][0] for row in rows], "y": ys}
        for name, (rows, ys) in columns.series().items()
        if name != _INPUT
    ]
