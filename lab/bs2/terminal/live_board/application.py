"""Puts a live session on the terminal, below the shell's text, until its run is over."""

import asyncio
from collections.abc import Callable
from functools import partial

from prompt_toolkit.application import Application
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import FormattedTextControl, Layout, Window

from bs2.realtime.keyboard import typed_bytes
from bs2.terminal.live_board.layout import frame
from bs2.terminal.live_board.session import LiveSession

_FRAME_SECONDS = 0.05


def show_live(session: LiveSession) -> None:
    def text() -> StyleAndTextTuples:
        rows, columns = application.output.get_size()
        pieces: StyleAndTextTuples = []
        # A character in the last column makes some terminals wrap.
        for line in frame(session, columns - 1, rows - 1):
            pieces += [*line, ("", "\n")]
        return pieces[:-1]

    window = Window(FormattedTextControl(text), always_hide_cursor=True, dont_extend_height=True)
    application: Application[None] = Application(
        Layout(window), key_bindings=_bindings(session), erase_when_done=True
    )
    application.renderer.cpr_not_supported_callback = None

    async def keep_time() -> None:
        try:
            while not session.stop:
                bells = session.screen.bells
                session.advance()
                if session.screen.bells > bells:
                    application.output.bell()
                application.invalidate()
                await asyncio.sleep(_FRAME_SECONDS / (10 if session.pacer.is_behind else 1))
            application.exit()
        except Exception as error:
            application.exit(exception=error)

    def begin() -> None:
        application.create_background_task(keep_time())

    try:
        application.run(pre_run=begin, handle_sigint=False, set_exception_handler=False)
    except EOFError:  # the terminal has gone
        session.end()


def _bindings(session: LiveSession) -> KeyBindings:
    def other_key(event: KeyPressEvent) -> None:
        data = typed_bytes(event.key_sequence[0])
        if not session.is_typing:
            session.press(data.decode("cp1252"))
        elif data:
            session.type(data)

    actions: dict[Keys, Callable[[], None]] = {
        Keys.ControlC: session.end,
        Keys.Tab: session.switch_focus,
        Keys.Up: lambda: session.controls.select(-1),
        Keys.Down: lambda: session.controls.select(1),
        Keys.Left: lambda: session.controls.nudge(-1),
        Keys.Right: lambda: session.controls.nudge(1),
    }
    bindings = KeyBindings()
    for key, action in actions.items():
        bindings.add(key)(partial(lambda act, _: act(), action))
    bindings.add(Keys.ControlZ)(lambda event: event.app.suspend_to_background())
    # prompt_toolkit has meanings of its own for the last four, which these take the place of.
    for key in (Keys.Any, Keys.Enter, Keys.ControlJ, Keys.Backspace, Keys.BracketedPaste):
        bindings.add(key)(other_key)
    return bindings
