"""A progress bar on stderr, which is only drawn at a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bs2.system import is_terminal

_REDRAW_SECONDS = 0.1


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
        task, drawn = bar.add_task(escape(title)), 0.0

        def show(done: float, total: float, doing: str = "") -> None:
            nonlocal drawn
            if done >= total or time.monotonic() - drawn > _REDRAW_SECONDS:
                text, drawn = escape(f"{title}: {doing}" if doing else title), time.monotonic()
                bar.update(task, completed=done, total=total, description=text, refresh=True)

        yield show
