"""A progress bar on stderr, which is only drawn at a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bs2.system import is_terminal


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float, float], object]]:
    """Yields a function that takes how much is done, and of how much."""
    if not is_terminal(sys.stderr):
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.progress import Progress

    # No thread refreshes it, because a sweep's workers are forked.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(title)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)
