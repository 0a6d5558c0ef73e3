"""Reads lines for a session: from a person, with completion and history, or from a pipe."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import BufferedIOBase
from pathlib import Path
from typing import cast

from bs2.errors import InputError
from bs2.realtime.port_input import is_interactive
from bs2.terminal.console.commands import Quit
from bs2.terminal.console.debug_session import DebugSession
from bs2parser.words import reserved_words

MAX_PIPED_LINE = 1_000_000  # bytes
_WORD = re.compile(r"^[\w-]+")  # matched against the text read backwards


def converse(session: DebugSession) -> None:
    read = _terminal_reader(session) if is_interactive() else _read_from_pipe
    with suppress(Quit):
        while True:
            try:
                session.handle(read())
            except KeyboardInterrupt:
                if not is_interactive():
                    raise
                session.abandon()
            except EOFError:
                session.finish()
                return


def _read_from_pipe() -> list[str]:
    """All the lines that have arrived, and at least one."""
    stream = cast(BufferedIOBase, sys.stdin.buffer)
    if not (data := stream.read1(MAX_PIPED_LINE)):
        raise EOFError
    if not data.endswith(b"\n"):
        data += stream.readline(MAX_PIPED_LINE)
    lines = data.removesuffix(b"\n").split(b"\n")
    if len(lines[-1]) >= MAX_PIPED_LINE:
        raise InputError(f"a line of standard input has more than {MAX_PIPED_LINE:,} bytes")
    return [_decoded(line).rstrip("\r") for line in lines]


def _decoded(line: bytes) -> str:
    try:
        return line.decode("utf-8-sig")
    except UnicodeDecodeError:
        return line.decode("latin-1")


def completions(session: DebugSession, before: str, word: str) -> Iterator[str]:
    """`before` is the line up to the word that is being typed."""
    slot, commands = session.console.board.slot, session.commands
    tables = (slot.variables, slot.constants, slot.labels)
    names = [table[key].name for table in tables for key in table]
    if before.strip() in ("", "help"):
        names = [command.names[0] for command in commands] + (names if session.takes_pbasic else [])
    if session.takes_pbasic and word:
        names += sorted(reserved_words(slot.model))
    return (name for name in names if name.lower().startswith(word.lower()))


def _terminal_reader(session: DebugSession) -> Callable[[], list[str]]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.application import get_app
    from prompt_toolkit.completion import CompleteEvent, Completer, Completion
    from prompt_toolkit.document import Document
    from prompt_toolkit.filters import Condition
    from prompt_toolkit.history import FileHistory, InMemoryHistory
    from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
    from prompt_toolkit.keys import Keys
    from prompt_toolkit.layout.processors import TabsProcessor
    from prompt_toolkit.shortcuts import CompleteStyle

    class NameCompleter(Completer):
        def get_completions(self, document: Document, _: CompleteEvent) -> Iterator[Completion]:
            word = document.get_word_before_cursor(pattern=_WORD)
            before = document.text_before_cursor.removesuffix(word)
            return (Completion(name, -len(word)) for name in completions(session, before, word))

    def _is_indenting() -> bool:
        """Completion needs the start of a word, and a person."""
        app = get_app()
        line = app.current_buffer.document.current_line_before_cursor
        is_pasted = "\n" in app.current_buffer.text or len(app.key_processor.input_queue) > 1
        return is_pasted or (not line.strip() and session.prompt != type(session).prompt)

    keys = KeyBindings()

    @keys.add("enter")
    @keys.add("c-j")
    def accept(event: KeyPressEvent) -> None:
        """Keys that are already behind an Enter were pasted, by a terminal that does not say so."""
        if any(key.key != Keys.CPRResponse for key in event.key_processor.input_queue):
            event.current_buffer.insert_text("\n")
        else:
            event.current_buffer.validate_and_handle()

    @keys.add("tab", filter=Condition(_is_indenting))
    def indent(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text("  ")

    path = _history_file()
    prompter: PromptSession[str] = PromptSession(
        history=FileHistory(path) if path else InMemoryHistory(),
        completer=NameCompleter(),
        key_bindings=keys if session.takes_pbasic else None,
        input_processors=[TabsProcessor(char1=" ", char2=" ")],
        complete_style=CompleteStyle.READLINE_LIKE,
    )
    return lambda: prompter.prompt(session.prompt).removesuffix("\n").split("\n")


def _history_file() -> Path | None:
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "bs2lab"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "history").touch(mode=0o600)
    except (OSError, RuntimeError):
        return None
    return folder / "history"
