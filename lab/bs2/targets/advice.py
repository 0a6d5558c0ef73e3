"""Advice for `bs2 check`: from the source, and from a short trial run."""

from dataclasses import replace

from bs2.board.project import Project
from bs2.checks.advice.evidence import gather, wiring_of
from bs2.checks.advice.execution import unrun_instructions
from bs2.checks.advice.review import Review
from bs2.checks.advice.trial import trial
from bs2.errors import InputError
from bs2.rigs.setup import Setup
from bs2parser.message import Message

TRIAL_STEPS, TRIAL_SECONDS = 1000, 20


def advice_on(setup: Setup, project: Project) -> list[Message]:
    """A rig whose parts cannot be built gets none: running it gives the error."""
    review, found = Review(project), []
    # A pipe can be read only once, and that is for the real run.
    is_repeatable = not setup.reads_stdin and all(
        source.path.is_file() for source in setup.sources if source.path
    )
    try:
        board = (setup if is_repeatable else _without_sources(setup)).build(project)
    except InputError:
        return []
    start, wiring = board.cpu.pc, wiring_of(board)
    if is_repeatable:
        found += review.of_run(gather(board, trial(board, TRIAL_STEPS, TRIAL_SECONDS)))
    else:
        wiring.roles.update({wire: {"other"} for wire in range(16) if setup.part})
    found += review.of_text(unrun_instructions(project.main, start, [*board.hooks]), wiring)
    for slot in project.slots[1:]:
        found += review.of_text(unrun_instructions(slot), wiring)
    return sorted(found, key=lambda advice: advice.place[:2])


def _without_sources(setup: Setup) -> Setup:
    return replace(setup, feed={}, stub=tuple(setup.stubs), part={})
