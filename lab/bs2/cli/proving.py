"""`bs2 prove`."""

import json
import time
from collections import Counter
from collections.abc import Iterator
from importlib.util import find_spec
from textwrap import indent
from typing import Any

import click

from bs2.cli.grouped_help import GroupedHelp
from bs2.cli.options import Flags, project_for, rig_table, setup_for, setup_options, typed_command
from bs2.cli.sweeping import describe_trial, formula_of, input_ranges, question_options
from bs2.cli.testing import rigs_of, title_of
from bs2.errors import InputError, located
from bs2.literals import seconds
from bs2.proofs.replaying import case_text, debug_command
from bs2.proofs.verdict import Verdict
from bs2.render.command_line import PROGRAM, CommandLine
from bs2.rigs.claims import CLAIM_KEYS, Claim, checked
from bs2.rigs.shipped import PROGRAMS
from bs2.system import install_command
from bs2.targets.finding import open_rig
from bs2.targets.loader import load_target
from bs2.terminal.progress import progress_bar
from bs2.terminal.reporting import FAILED, INTERRUPTED, say
from bs2.text import counted

UNKNOWN = 3
_OWN_FLAGS = ("--limit", "--json", *(f"--{key}" for key in CLAIM_KEYS))
_STOPPED = Verdict("unknown", "it was interrupted")
_LONGEST_SIGNAL = 400  # samples, beyond which only --json lists them


@click.command("prove", cls=GroupedHelp)
@click.argument("target", required=False)
@question_options(required=False)
@click.option("--signal", metavar="LABEL:VAR=LOW..HIGH", help="A filter's feed, and its range.")
@click.option("--filter", metavar="PYTHON", help="The exact filter: 'y + (x - y) / 16'.")
@click.option(
    "--scale",
    type=click.FloatRange(0, 1e9, min_open=True),
    help="A filter's result is this many times y: 10 for tenths.",
)
@click.option("--limit", metavar="TIME", default="60s", help="Wall time for one claim [60s].")
@click.option("--json", "as_json", is_flag=True, help="Print the verdicts as JSON.")
@setup_options
def prove_command(target: str | None, **flags: Any) -> None:
    """Prove or refute a claim for every input, or for every signal.

    With only a TARGET, decide each [[claim]] of a rig, of a folder's rigs, or of `note`. With
    none, those of the programs that come with bs2lab. The exit code is 0 if all is as claimed,
    1 if not, and 3 if that is unknown.

    \b
    bs2 prove smooth --filter 'y + (x - y) / 16' --tolerance 1
    """
    if not (find_spec("z3") and find_spec("numpy")):
        raise InputError(f"a proof needs z3 and numpy: run `{install_command('z3-solver numpy')}`")
    with located("--limit"):
        limit = seconds(flags["limit"])
    is_asked = any(flags.get(key) for key in CLAIM_KEYS)
    claims = [_asked_claim(target, flags)] if is_asked else [*_stored_claims(target, flags)]
    if not claims:
        raise InputError(
            f"{target or 'bs2lab'} has no [[claim]]{' of that name' if flags['case'] else ''}: "
            "state one with --over and --reference, or with --signal and --filter"
        )
    outcomes, reports, verdict = Counter[str](), [], None
    for command, claim in claims:
        verdict = verdict if verdict is _STOPPED else _decide(command, claim, limit, is_asked)
        outcome = _outcome(claim, verdict)
        outcomes[outcome] += 1
        reports.append(_report(command, claim, verdict))
        if not flags["as_json"]:
            say(
                _text(
                    command, claim, verdict, is_asked, outcome != "as claimed" or len(claims) == 1
                )
            )
    if flags["as_json"]:
        say(json.dumps(reports[0] if is_asked else reports))
    elif not is_asked:
        counts = ", ".join(f"{count} {outcome}" for outcome, count in outcomes.items())
        say(f"{counted(len(claims), 'claim')}: {counts}")
    code = FAILED if outcomes["not as claimed"] else UNKNOWN if outcomes["unknown"] else 0
    raise click.exceptions.Exit(INTERRUPTED if verdict is _STOPPED else code)


def _asked_claim(target: str | None, flags: Flags) -> tuple[CommandLine, Claim]:
    if target is None:
        raise InputError("name the TARGET that the claim is about")
    question = {key: flags[key] for key in CLAIM_KEYS if flags.get(key) not in (None, ())}
    question |= {key: formula_of(flags[key]) for key in question.keys() & {"reference", "samples"}}
    if flags["over"]:
        question["over"] = input_ranges(flags["over"])
    claim = checked(Claim(target, setup_for(target, flags), question, rig_table(flags)), "--")
    return _debugging(target, claim), claim


def _stored_claims(target: str | None, flags: Flags) -> Iterator[tuple[CommandLine, Claim]]:
    for path in rigs_of(target) if target else sorted(PROGRAMS.glob("*.toml")):
        for claim in open_rig(path).claims:
            if (flags["case"] or "").lower() in claim.name.lower():
                setup = claim.setup.overridden(rig_table(flags)).with_note(flags["note_path"])
                claim = claim._replace(setup=setup, settings=claim.settings | rig_table(flags))
                command = _debugging(title_of(path), claim).without("--case")
                yield command.plus(("--case", claim.name)) if claim.settings else command, claim


def _debugging(target: str, claim: Claim) -> CommandLine:
    """The command that opens the claim's routine in the debugger."""
    if claim.setup.reads_stdin:
        raise InputError("a proof runs many times, so it cannot be fed from standard input")
    return typed_command(target, f"{PROGRAM} debug").without(*_OWN_FLAGS)


def _decide(command: CommandLine, claim: Claim, limit: float, is_asked: bool) -> Verdict:
    from bs2.proofs.deciding import decide

    setup, began = claim.setup, time.monotonic()
    try:
        with progress_bar(_title(command, claim, is_asked)) as progress:
            board = setup.build(
                project_for(command.target, setup) if is_asked else load_target(setup)
            )
            return decide(
                board, claim, limit, lambda it: progress(time.monotonic() - began, limit, it)
            )
    except KeyboardInterrupt:
        return _STOPPED


def _title(command: CommandLine, claim: Claim, is_asked: bool) -> str:
    return command.target if is_asked else f"{command.target}: {claim.name}"


def _outcome(claim: Claim, verdict: Verdict) -> str:
    if verdict.answer == "unknown":
        return "unknown"
    holds = claim.question.get("holds", True)
    return "as claimed" if holds == (verdict.answer == "proved") else "not as claimed"


def _text(
    command: CommandLine, claim: Claim, verdict: Verdict, is_asked: bool, in_full: bool
) -> str:
    is_fault, found = not claim.question.get("holds", True), verdict.counterexample
    remarks = {"refuted": " (a known fault)", "proved": " (but the rig says holds = false)"}
    remark = remarks.get(verdict.answer, "") if is_fault else ""
    lines = [f"{'because' if verdict.answer == 'unknown' else 'by'} {verdict.method}"]
    if verdict.answer == "proved":
        lines += [f"assuming {each}" for each in verdict.assumptions]
    if found and len(found.samples or ()) > _LONGEST_SIGNAL:
        result = describe_trial({}, found.got, found.expected)
        lines.append(
            f"after {counted(len(found.samples or ()), 'sample')}, as --json lists{result}"
        )
    elif found:
        lines.append(describe_trial(found.inputs, found.got, found.expected))
        lines.append(f"to step through it: {debug_command(command, claim, found)}")
        if in_full:
            lines += [
                "a case for a rig, which fails until this is mended:",
                case_text(claim, found),
            ]
    heading = f"{verdict.answer:<8} {_title(command, claim, is_asked)}{remark}"
    return "\n".join([heading, indent("\n".join(lines), " " * 9)])


def _report(command: CommandLine, claim: Claim, verdict: Verdict) -> dict[str, Any]:
    found = verdict.counterexample
    report = {
        "target": command.target,
        "claim": claim.name,
        "holds": claim.question.get("holds", True),
        "verdict": verdict.answer,
        "method": verdict.method,
        "assumptions": verdict.assumptions,
        "counterexample": found and found.inputs,
    }
    if found:
        report |= {"got": found.got, "expected": float(found.expected)}
        report |= {"command": str(debug_command(command, claim, found))}
        report |= {"case": case_text(claim, found)}
    return report
