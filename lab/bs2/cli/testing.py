"""`bs2 test`."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from textwrap import indent
from typing import Any

import click

from bs2.cli.connections import coverage_for, report_coverage
from bs2.cli.grouped_help import GroupedHelp
from bs2.cli.options import HAZARDS_HELP, Flags, all_hazards_option, coverage_options, note_option
from bs2.errors import InputError
from bs2.files import check_outputs, write_atomically
from bs2.render.command_line import PROGRAM, quoted
from bs2.rigs.rig import Case, Rig
from bs2.rigs.setup import Setup, note_path
from bs2.rigs.shipped import PROGRAMS, note_rig_names, program_names
from bs2.targets.discovery import SOURCE_SUFFIXES, programs_in
from bs2.targets.finding import find, open_rig
from bs2.terminal.reporting import FAILED, say, tell
from bs2.testing.reports import CaseResult, csv_report, json_report, junit_report
from bs2.testing.runner import Outcome, Runner, expects_nothing, find_rigs

_FEWEST_FOR_WORKERS = 4  # files; for fewer, starting processes costs more than it saves


@click.command("test", cls=GroupedHelp)
@click.argument("targets", metavar="[PATH | NAME]...", nargs=-1)
@click.option("--rig", metavar="RIG", help="Test every program in the paths with this one rig.")
@note_option
@click.option("--case", metavar="TEXT", default="", help="Only the cases with this in their name.")
@click.option("--update", is_flag=True, help="Record the results as the expectations.")
@click.option("--junit", metavar="FILE", type=click.Path(path_type=Path), help="Write a report.")
@click.option("--csv", metavar="FILE", type=click.Path(path_type=Path), help="Write a table.")
@click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")
@click.option("--hazards", is_flag=True, help=HAZARDS_HELP)
@all_hazards_option
@coverage_options
def test_command(targets: tuple[str, ...], **flags: Any) -> None:
    """Run rigs, and sources with expectations in their comments. By default, this folder's.

    With only --note FILE, test the routines of the note.
    """
    shared = _shared_rig(flags["rig"], flags["update"]) if flags["rig"] else None
    gather = programs_in if shared else rigs_of
    gathered = {target: gather(target) for target in targets or ["."]}
    paths = [path for found in gathered.values() for path in found]
    if flags["note_path"] and not targets and not flags["update"] and not shared:
        paths += _note_rigs(unless_among=paths)
    if any(outputs := [flags["junit"], flags["csv"], flags["lcov"]]):
        rigs = [*paths, shared.path] if shared else paths
        check_outputs(outputs, _inputs(rigs, flags["note_path"]))
    if paths and all(path.parent == PROGRAMS / "note" for path in paths):
        note_path(flags["note_path"])  # one message, rather than one for each case
    runner = Runner(flags["note_path"], flags["hazards"], coverage_for(flags), flags["all_hazards"])
    results: list[CaseResult] = []
    show = tell if flags["as_json"] else say
    for found in _results([*dict.fromkeys(paths)], runner, shared, flags):
        results += found
        for number, each in enumerate(() if flags["as_json"] else found):
            say(_describe(each, found[:number]))

    for target in targets if results else ():
        if not any(map(_is_test, gathered[target])) and not shared:
            empty = Outcome(Case("default", Setup(), {}), ["it holds no tests"])
            results.append(CaseResult.of(target, empty))
            show(_describe(results[-1], []))

    if runner.coverage:
        report_coverage(runner.coverage, flags, show)
    for key, report in (("junit", junit_report), ("csv", csv_report)):
        if flags[key]:
            write_atomically(flags[key], report(results))
    if flags["as_json"]:
        say(json_report(results))
    failures = [bool(each.problems) for each in results]
    if not failures:
        tell("no tests found: a test is a rig (.toml), or a source with ' expect: comments")
        for path in paths:
            if not _is_test(path):
                command = f"{PROGRAM} test note --note {quoted(str(path))}"
                tell(f"If {path} is Tracy Allen's note: {command}")
    show(f"{failures.count(False)} passed, {failures.count(True)} failed")
    raise click.exceptions.Exit(FAILED if any(failures) or not failures else 0)


def _results(
    paths: list[Path], runner: Runner, shared: Rig | None, flags: Flags
) -> Iterator[list[CaseResult]]:
    """For each path, in order. Coverage, updates and standard input need this one process."""

    def work(number: int) -> list[CaseResult]:
        path = paths[number]
        outcomes = _run_rig(runner, path, flags["case"], shared)
        if flags["update"] and _updated(path, outcomes):
            (tell if flags["as_json"] else say)(f"updated {title_of(path)}")
            outcomes = _run_rig(Runner(flags["note_path"]), path, flags["case"])
        return [CaseResult.of(title_of(path), each) for each in outcomes]

    numbers = range(len(paths))
    if len(paths) < _FEWEST_FOR_WORKERS or runner.coverage or flags["update"]:
        return map(work, numbers)
    import bs2.workers as workers

    if any(setup.reads_stdin for setup in _setups([shared.path] if shared else paths)):
        return map(work, numbers)
    return workers.map_in_workers(work, lambda: work, numbers, workers.cores())


def _is_test(path: Path) -> bool:
    return path.suffix.lower() in (".toml", *SOURCE_SUFFIXES)


def _shared_rig(name: str, updating: bool) -> Rig:
    """A fault in the rig or its arena is told once, and not as every program's failure."""
    if updating:
        raise InputError("--update cannot record many programs in one --rig")
    rig = open_rig(find(name), with_expectations=True)
    if not rig.cases or all(map(expects_nothing, rig.cases)):
        raise InputError(f"--rig {name}: it is no rig, or it expects nothing")
    for part in (part for case in rig.cases for part in case.setup.part.values() if part.arena):
        part.build(tell)
    return rig


def _updated(path: Path, outcomes: list[Outcome]) -> bool:
    """A file that cannot be rewritten keeps its failures, and the others still get their turn."""
    from bs2.testing.update import update

    try:
        return any(each.seen for each in outcomes) and update(path, outcomes)
    except InputError as error:
        tell(f"error: {error}")
        return False


def _note_rigs(unless_among: list[Path]) -> list[Path]:
    """`--note` alone asks for the note's tests, unless the folder has its own for the note."""
    for path in unless_among:
        with suppress(InputError):
            if any(case.setup.note for case in open_rig(path, with_expectations=True).cases):
                return []
    return [PROGRAMS / f"{name}.toml" for name in note_rig_names()]


def rigs_of(target: str) -> list[Path]:
    """A folder of the user's that holds no rigs does not hide the programs of its name."""
    found = list(find_rigs(find(target, folders=True)))
    named = [name for name in program_names() if f"{name}/".startswith(f"{target}/")]
    return found or [PROGRAMS / f"{name}.toml" for name in named]


def _setups(rigs: list[Path]) -> Iterator[Setup]:
    for path in rigs:
        with suppress(InputError):
            rig = open_rig(path, with_expectations=True)
            yield from [rig.setup, *(case.setup for case in rig.cases)]


def _inputs(rigs: list[Path], note: str | None) -> list[Path]:
    setups = [Setup().with_note(note), *_setups(rigs)]
    return [*dict.fromkeys(path for setup in setups for path in setup.input_files), *rigs]


def title_of(path: Path) -> str:
    if path.is_relative_to(PROGRAMS):
        return path.relative_to(PROGRAMS).with_suffix("").as_posix()
    return str(path)


def _run_rig(runner: Runner, path: Path, wanted: str, shared: Rig | None = None) -> list[Outcome]:
    try:
        rig = shared.for_program(path) if shared else open_rig(path, with_expectations=True)
    except InputError as error:
        return [Outcome(Case("cannot be read", Setup(), {}), [str(error)])]
    return [runner.run(case) for case in rig.cases if wanted.lower() in case.name.lower()]


def _describe(result: CaseResult, earlier: list[CaseResult]) -> str:
    title = result.target if result.case == "default" else f"{result.target}: {result.case}"
    problems = result.problems
    if result.is_compile_error and any(each.problems == problems for each in earlier):
        problems = ["it does not compile, as above"]
    details = [indent(text, "      ") for text in [*problems, *result.warnings]]
    return "\n".join([f"{'FAIL' if problems else 'ok':<5} {title}", *details])
