"""`bs2 sweep`."""

import math
import re
import runpy
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any

import click

from bs2.cli.grouped_help import GroupedHelp
from bs2.cli.options import options, pairs, plot_option, project_for, setup_for, setup_options
from bs2.errors import InputError, located
from bs2.files import check_outputs
from bs2.literals import integer_range
from bs2.render import plots
from bs2.sweeps.routines import Routine
from bs2.sweeps.runner import run_sweep
from bs2.sweeps.trials import Formula, Function, Inputs, Plan, SweepResult, Trial
from bs2.terminal.progress import progress_bar
from bs2.terminal.reporting import FAILED, say
from bs2.text import counted

_IN_FILE = re.compile(r"(.+\.py):(\w+)")
_LONGEST_EXAMPLE = 60  # characters


def question_options(required: bool) -> Callable[[Any], Any]:
    """Those that `prove` shares."""
    return options(
        click.option(
            "--over",
            metavar="NAME=LOW..HIGH[:STEP]",
            multiple=True,
            required=required,
            help="An input: a variable, an array, or a name for --samples to use. "
            "NAME[7] is a list of seven.",
        ),
        click.option(
            "--reference",
            metavar="PYTHON",
            required=required,
            help="The right result: an expression of the inputs, or FILE.py:FUNCTION.",
        ),
        click.option(
            "--result", metavar="PBASIC", help="What to judge. By default, the last number printed."
        ),
        click.option("--samples", metavar="PYTHON", help="The feed's values: '[a] + [b] * 5'."),
        click.option("--tolerance", type=click.FloatRange(0), default=0, help="The error allowed."),
        click.option("--signed", is_flag=True, help="Read the result as two's complement."),
    )


@click.command("sweep", cls=GroupedHelp)
@click.argument("target")
@question_options(required=True)
@click.option("--sample", type=click.IntRange(1), metavar="N", help="Try only N combinations.")
@click.option("--seed", type=int, default=0, help="For --sample.")
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="By default, all cores.")
@plot_option("the error against the first input")
@setup_options
def sweep_command(target: str, **flags: Any) -> None:
    """Compare a routine with a formula over ranges of inputs.

    \b
    bs2 sweep smooth --over a=0..4095 --samples '[a] * 4' --reference a
    """
    picture = plots.picture_file(flags["plot"])
    inputs = input_ranges(flags["over"])
    setup = setup_for(target, flags)
    formulas = filter(None, (flags["reference"], flags["samples"]))
    scripts = [Path(found[1]) for text in formulas if (found := _IN_FILE.fullmatch(text))]
    check_outputs([picture], [*setup.input_files, *scripts])
    if setup.reads_stdin:
        raise InputError("a sweep runs many times, so it cannot be fed from standard input")
    board = setup.build(project_for(target, setup))
    plan = Plan(
        inputs,
        formula_of(flags["reference"]),
        samples=flags["samples"] and formula_of(flags["samples"]),
        steps=setup.steps,
        seconds=setup.time,
        **{name: flags[name] for name in ("result", "tolerance", "signed", "sample", "seed")},
    )
    with progress_bar("sweeping") as progress:
        outcome = run_sweep(board, plan, flags["jobs"], progress, isolated=True)
    tried = counted(outcome.count, "input")
    say(f"{outcome.failures:,} of {tried} failed, with a tolerance of {flags['tolerance']:g}")
    if outcome.count < outcome.combinations:
        total = Decimal(outcome.combinations)
        size = f"{total:,}" if total < 10**15 else f"{total:.3g}"
        say(f"this was only a sample of the {size} inputs, so the rest may still fail")
    for line in _what_was_judged(outcome, Routine(board, plan), flags["result"]):
        say(line)
    if outcome.worst:
        error = outcome.worst.error
        say(f"worst error: {f'{error:.6g}' if math.isfinite(error) else 'no result'}")
        say(_describe(outcome.worst))
    if outcome.smallest:
        say("\n".join(["smallest failing inputs:", *map(_describe, outcome.smallest)]))
    if flags["plot"] and outcome.errors:
        starts, least, most = zip(*outcome.errors, strict=True)
        series: plots.Series = {"greatest error": (starts, most), "least error": (starts, least)}
        plots.draw(series, flags["plot"], target, next(iter(inputs)))
    raise click.exceptions.Exit(0 if outcome.passed else FAILED)


def _what_was_judged(outcome: SweepResult, routine: Routine, result: str | None) -> Iterator[str]:
    """One input is run again, for its output and its warnings."""
    assert outcome.worst
    report = routine(outcome.worst.inputs).report
    if outcome.unfinished < outcome.count:
        line = "" if result else routine.judged_line(report).strip().expandtabs(1)
        example = f' (as in "{line[-_LONGEST_EXAMPLE:]}")' if line else ""
        yield f"judged: {result or 'the last number printed'}{example}, {outcome.judged}"
    if outcome.unfinished:
        yield f"not judged, and so failed: {counted(outcome.unfinished, 'input')} did not finish"
    yield from (f"warning: {each}" for each in report.warnings)


def input_ranges(texts: tuple[str, ...]) -> dict[str, Sequence[int]]:
    ranges: dict[str, Sequence[int]] = {}
    for text in texts:
        [(name, values)] = pairs("over", (text,)).items()
        if name in ranges:
            raise InputError(f"--over {name} is given twice: give one range, or a list of values")
        with located(f"--over {name}"):
            ranges[name] = integer_range(values)
    return ranges


def formula_of(text: str) -> Formula:
    match = _IN_FILE.fullmatch(text)
    return Function(text, partial(_call_in_file, *match.groups())) if match else text


def _call_in_file(filename: str, name: str, /, **inputs: Any) -> Any:
    """The file is loaded at the first call, which is in a worker."""
    return _function_in(filename, name)(**inputs)


@cache
def _function_in(filename: str, name: str) -> Any:
    try:
        function = runpy.run_path(filename).get(name)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {filename}: {error}") from None
    if not callable(function):
        raise InputError(f"{filename} has no function {name}")
    return function


def _describe(trial: Trial) -> str:
    return f"  {describe_trial(trial.inputs, trial.got, trial.expected)}"


def describe_trial(inputs: Inputs, got: float | str, expected: float) -> str:
    named = " ".join(f"{name}={value}".replace(" ", "") for name, value in inputs.items())
    return f"{named}: got {got}, expected {round(expected, 3):.12g}"
