"""The cases of a project's rigs, judged by the runner of `bs2 test`."""

from collections.abc import Callable
from functools import partial

from bs2.errors import InputError
from bs2.rigs.rig import Case
from bs2.targets.discovery import is_rig
from bs2.targets.finding import open_rig
from bs2.testing.runner import Runner, expects_nothing
from bs2web.worker.folder import Folder
from bs2web.worker.loading import Loaded


def cases_in(folder: Folder, loaded: Loaded) -> dict[str, Callable[[], object]]:
    """By title. A rig whose own program is absent, such as a teacher's, judges the project's."""
    found: dict[str, Callable[[], object]] = {}
    for path in (it for it in folder.paths if it == folder.target or is_rig(it)):
        try:
            rig = open_rig(path, with_expectations=True)
        except InputError as error:
            found[str(path)] = partial(_verdict, [str(error)], [])
            continue
        own, mine = rig.setup.program, loaded.setup.program
        if mine and not rig.setup.note and not (own and folder.holds(own)):
            rig = rig.for_program(mine)
        for case in rig.cases:
            if case.name != "default" or not expects_nothing(case):
                title = str(path) if case.name == "default" else f"{path}: {case.name}"
                found[title] = partial(_judge, folder, case)
    return found


def _judge(folder: Folder, case: Case) -> object:
    try:
        folder.check_inputs(case.setup.with_note(folder.document if case.setup.note else None))
    except InputError as error:
        return _verdict([str(error)], [])
    outcome = Runner(folder.document).run(case)
    return _verdict(outcome.problems, outcome.warnings)


def _verdict(problems: list[str], remarks: list[str]) -> object:
    return {"hasPassed": not problems, "lines": [*problems, *remarks]}
