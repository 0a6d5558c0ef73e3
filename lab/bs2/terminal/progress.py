"""A progress bar on stderr, which is only drawn at a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bs2.system import is_terminal

_REDRAW_SECONDS = 0.1
_BAR_COLUMNS, _LEAST_TITLE = 30, 16


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[..., object]]:
    """Yields a function that takes how much is done, of how much, and perhaps what is going on."""
    if not is_terminal(sys.stderr):
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    # No thread refreshes it, because a sweep's workers are forked.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:

        def described(doing: str) -> str:
            """A long title would crowd out the bar."""
            ending = f": {doing}" if doing else ""
            room = max(_LEAST_TITLE, bar.console.width - _BAR_COLUMNS - len(ending))
            return escape((title if len(title) <= room else f"{title[: room - 3]}...") + ending)

        task, drawn = bar.add_task(described("")), 0.0

        def show(done: float, total: float, doing: str = "") -> None:
            nonlocal drawn
            if done >= total or time.monotonic() - drawn > _REDRAW_SECONDS:
                text, drawn = described(doing), time.monotonic()
                bar.update(task, completed=done, total=total, description=text, refresh=True)

        yield show
