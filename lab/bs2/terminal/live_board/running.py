"""`bs2 run` at a terminal: the live board, and what stays on the screen after it."""

from contextlib import suppress

from bs2.board.flow import is_switched_by_reset
from bs2.realtime.interrupts import on_interrupt
from bs2.render.debug_screen import DebugScreen
from bs2.terminal.live_board.session import LiveSession
from bs2.terminal.reporting import say, tell
from bs2parser.message import Message
from bs2vm.pins import wire_name

# A program that is over this soon, in seconds of its own time, needs no panel.
_PRELUDE = 0.1
_SECOND_START = "it ended at once and wrote to its EEPROM, so its reset button was pressed again"


def run_live(session: LiveSession, may_press_reset: bool) -> str:
    """Returns the reason why it stopped."""
    try:
        with on_interrupt(session.end):
            session.run_for(_PRELUDE)
            board = session.controller.board
            if (
                session.stop
                and may_press_reset
                and is_switched_by_reset(board.project, board.eeprom)
            ):
                session.restart(keeps_eeprom=True)
                session.messages.append(Message("note", _SECOND_START))
                session.run_for(_PRELUDE)
            if not session.stop:
                from bs2.terminal.live_board.application import show_live

                show_live(session)
    finally:
        with suppress(OSError):  # the terminal may have gone
            _leave_behind(session.screen)
            for wire, screen in session.other_screens.items():
                tell(f"sent on {wire_name(wire)}:")
                _leave_behind(screen)
        for message in session.messages:
            tell(message)
    return session.stop or "break"


def _leave_behind(screen: DebugScreen) -> None:
    if screen.dropped:
        tell(f"({screen.dropped:,} earlier lines are not kept; piped output has them all)")
    if text := "\n".join(line.rstrip() for line in screen.lines).rstrip("\n"):
        say(text)
