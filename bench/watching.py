"""The ways of watching a run. Each gives a Stamp, and what runs it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import bs2
from bs2.checks.coverage import Recorder
from bs2vm.native import tier

Watched = tuple[bs2.Stamp, Callable[[], bs2.Result]]
Watch = Callable[[bs2.Program], Watched]


def unwatched(program: bs2.Program, hazards: bool = False) -> Watched:
    stamp = bs2.Stamp(program, hazards=hazards)
    return stamp, stamp.run


def with_coverage(program: bs2.Program) -> Watched:
    stamp = bs2.Stamp(program)
    Recorder(stamp._board)  # noqa: SLF001, since only the command line offers it
    return stamp, stamp.run


def with_a_watch(program: bs2.Program) -> Watched:
    """It is on the first variable, and never fires. The debugger also keeps its history."""
    stamp = bs2.Stamp(program)
    debugger = bs2.Debugger(stamp)
    debugger.watch("W0 >> 15")
    return stamp, debugger.resume


WAYS: dict[str, Watch] = {
    "hazards": lambda program: unwatched(program, hazards=True),
    "coverage": with_coverage,
    "a watch": with_a_watch,
}


@contextmanager
def python_only() -> Iterator[None]:
    before, tier.USE = tier.USE, "never"
    try:
        yield
    finally:
        tier.USE = before
