"""`bs2 run` at a terminal: the live board, and what stays on the screen after it."""

from collections.abc import Callable
from contextlib import suppress

from bs2.board.board import Board
from bs2.board.report import RunReport
from bs2.debugger.controller import Controller
from bs2.realtime.interrupts import on_interrupt
from bs2.render.debug_screen import DebugScreen
from bs2.terminal.live_board.session import LiveSession
from bs2.terminal.reporting import say, tell
from bs2parser.message import Message

# A program that is over this soon, in seconds of its own time, needs no panel.
_PRELUDE = 0.1


def run_live(
    controller: Controller, output_pin: str, remarks_on: Callable[[Board, RunReport], list[Message]]
) -> str:
    """Returns the reason why it stopped. The controller has had its first reset."""
    board, screen = controller.board, DebugScreen()
    board.listen(screen.show, output_pin)
    session = LiveSession(controller, screen, takes_typing=controller.setup.input is None)
    controller.on_slice = lambda result: session.messages.extend(remarks_on(board, result))
    try:
        with on_interrupt(session.end):
            session.run_for(_PRELUDE)
            if not session.stop:
                from bs2.terminal.live_board.application import show_live

                show_live(session)
    finally:
        with suppress(OSError):  # the terminal may have gone
            _leave_behind(screen)
        for message in session.messages:
            tell(message)
    return session.stop or "break"


def _leave_behind(screen: DebugScreen) -> None:
    if screen.dropped:
        tell(f"({screen.dropped:,} earlier lines are not kept; piped output has them all)")
    if text := "\n".join(line.rstrip() for line in screen.lines).rstrip("\n"):
        say(text)
