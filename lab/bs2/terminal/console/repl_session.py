"""A session of `bs2 repl`, in which each typed line is PBASIC, unless it is a command."""

import re
from collections import deque
from collections.abc import Callable
from difflib import get_close_matches
from functools import partial

from bs2.errors import InputError
from bs2.repl.controller import ReplController
from bs2.repl.entries import Incomplete
from bs2.repl.pasting import as_entries, is_plainly_whole, may_be_program, program_length
from bs2.repl.workspace import TYPED
from bs2.terminal.console.commands import COMMANDS
from bs2.terminal.console.console import Console
from bs2.terminal.console.debug_session import DebugSession, split_command
from bs2.terminal.console.repl_commands import ReadTarget, ReplCommands
from bs2.terminal.console.screen import in_all_bases
from bs2.terminal.console.show_commands import ASSIGNMENT
from bs2parser.diagnostics.mentions import DECLARERS
from bs2parser.errors import CompileError
from bs2parser.syntax.scanner import code_of, names_in, without_comments
from bs2parser.words import vocabulary

_OPENS_EXPRESSION = ("VARIABLE", "NUMBER", "UNARY", "NOT")
_NO_OPERATOR = re.compile(r"(?i)(?!(MIN|MAX|DIG|REV|ATN|HYP|AND|OR|XOR)\b)\w|/[a-z]\s+\w")
_PROMPT, _MORE = "bs2> ", "...  "
_LOOK_AHEAD = 20_000  # lines: more than a program can have


class Repl(DebugSession):
    prompt = _PROMPT
    takes_pbasic = True

    def __init__(self, console: Console, bench: ReplController, read_target: ReadTarget) -> None:
        self.own = ReplCommands(console, bench, read_target, self._retype)
        replaced = {command.names[0] for command in self.own.commands}
        others = [command for command in COMMANDS if command.names[0] not in replaced]
        super().__init__(console, (*self.own.commands, *others))
        self._bench = bench
        self._lines: list[str] = []  # of an entry that is not yet complete

    def abandon(self) -> None:
        self._lines, self.prompt = [], _PROMPT

    def finish(self) -> None:
        if self._lines:
            self.guarded(lambda: self._enter(more=False))

    def handle(self, lines: list[str]) -> None:
        self._take(lines, self.guarded)

    def _retype(self, text: str) -> None:
        """Take text from the editor. The first mistake in it is raised."""
        try:
            self._take(text.split("\n"), lambda action: action(), record=False)
            if self._lines:
                self._enter(more=False)
        finally:
            self.abandon()

    def _take(
        self, lines: list[str], run: Callable[[Callable[[], None]], None], record: bool = True
    ) -> None:
        pending = deque(lines)
        while pending:
            ahead = [] if self._lines else self._program_ahead(pending)
            taken = [pending.popleft() for _ in ahead or range(1)]
            if record:
                self.console.history += [line for line in taken if line.strip()]
            if may_be_program("\n".join(ahead)):
                run(partial(self._paste, taken))
            for line in as_entries(taken):
                run(partial(self._handle, line))

    def _program_ahead(self, pending: deque[str]) -> list[str]:
        first = pending[0].strip()
        if not first or (not self._is_statement(first) and self._is_command(first)):
            return []
        lines = [line for line, _ in zip(pending, range(_LOOK_AHEAD), strict=False)]
        declared = [*self.console.board.slot.variables, *self.console.board.slot.constants]
        return lines[: program_length(lines, self._is_command, self._is_statement, declared)]

    def _paste(self, lines: list[str]) -> None:
        """Empties `lines` if they are taken as one program, or refused as one."""
        text, self._repeat = "\n".join(lines), ""
        try:
            if not self._bench.paste(text):
                return
        except (CompileError, InputError):
            if is_plainly_whole(text) and len(lines) > 1:
                lines.clear()
                raise
            return
        lines.clear()
        missing = self.own.missing_labels()
        if self._bench.main_can_end and not missing:
            self.console.move("resume", quiet=True)
            return
        for label in missing:
            self.console.screen.say(f"{label} is missing: type it, or `feed {label}:VAR=1,2,3`")
        self.console.screen.say("the program is kept, and `continue` runs it")

    def _handle(self, line: str) -> None:
        text = line.strip()
        if text.startswith("?") and text[1:].strip() and not self._is_command(text[1:].strip()):
            text = line = f"print {text[1:]}"  # as after DEBUG; alone, it asks for help
        if text.lower() in ("run", "r") and self._is_command(text) and not self._bench.main:
            raise InputError("no program is loaded or pasted; what you type runs at once")
        if self._lines and self._closes_entry(text):
            self._enter(more=False)
        if self._lines or self._is_statement(text):
            self._repeat = ""
            self._lines.append(line.rstrip())
            self._enter(more=True)
        elif not text or self._is_command(text):
            if feed := re.match(r"(?i)feed\s+(\w+):\w+.*=", text):
                self._bench.make_room_for(feed[1])
            super()._handle(line)
            self._bench.leave_entry()
        else:
            self._repeat = ""
            self._check_spelling(text)
            self.console.screen.say(in_all_bases(self.console.board.read(text)))

    def _closes_entry(self, text: str) -> bool:
        """A command ends a labelled entry, unless it may be PBASIC, as NEXT and EXIT are."""
        if not text or _is_plainly_pbasic(text):
            return False
        is_pbasic = split_command(text)[0].upper() in vocabulary(self._bench.workspace.model, "2.5")
        return not is_pbasic and self._is_command(text) and not self._lines[-1].endswith(",")

    def _is_statement(self, text: str) -> bool:
        if _is_plainly_pbasic(text):
            return True
        first, *rest = re.split(r"\W", text.upper(), maxsplit=1)
        word = vocabulary(self._bench.workspace.model, "2.5").get(first)
        if not word or word.kind in _OPENS_EXPRESSION or self._is_declared(first):
            return False
        return not self._is_command(text) or (first == "RUN" and bool(rest))

    def _is_declared(self, name: str) -> bool:
        slot = self.console.board.slot
        return name.upper() in slot.variables or name.upper() in slot.constants

    def _is_command(self, text: str) -> bool:
        """A variable hides the command of its name, unless what follows is no operator."""
        word, rest = split_command(text)
        if not any(word.lower() in command.names for command in self.commands):
            return False
        return not self._is_declared(word) or bool(_NO_OPERATOR.match(rest))

    def _check_spelling(self, text: str) -> None:
        """A word that means nothing may be nearer to a command than to any name."""
        word, slot = split_command(text)[0].lower(), self.console.board.slot
        names = [name.lower() for name in (*slot.variables, *slot.constants)]
        words = [name.lower() for name in vocabulary(slot.model, "2.5")]
        commands = [name for command in self.commands for name in command.names if len(name) > 2]
        if not word.replace("-", "").isalpha() or {*word.split("-")} & {*names, *words}:
            return
        nearest = get_close_matches(word, [*names, *words, *commands], n=1, cutoff=0.7)
        meant = [name for name in commands if sorted(name) == sorted(word) or name in nearest]
        if meant and not {*nearest} & {*names}:
            raise InputError(f"there is no command {word}; did you mean {meant[0]}?")

    def _enter(self, more: bool) -> None:
        lines, cpu = self._lines, self.console.board.cpu
        self.abandon()
        is_assignment = (
            len(lines) == 1 and ASSIGNMENT.match(lines[0]) and ":" not in code_of(lines[0])
        )
        if is_assignment and self._bench.is_in_entry and cpu.stack:
            # This is done as `set`, so that the halted subroutine can go on.
            self._command("set " + without_comments(lines[0]))
            return
        try:
            has_statements = self._bench.enter("\n".join(lines), more)
        except Incomplete:
            self._lines, self.prompt = lines, _MORE
            return
        except CompileError as error:
            if more and len(lines) > 1 and (error.filename, error.line) == (TYPED, len(lines)):
                self._lines, self.prompt = lines[:-1], _MORE
            raise
        if has_statements:
            self.console.move("resume", quiet=True)
            self._bench.leave_entry()


def _is_plainly_pbasic(text: str) -> bool:
    """A comment, a directive, a pasted listing, a label, a declaration or an assignment."""
    first, *others = names_in(text) or [""]
    rest = text[len(first) :].lstrip().upper() if text.upper().startswith(first) else ""
    declares = others and others[0] in DECLARERS and rest.startswith(others[0])
    return bool(
        text.startswith(("'", "#", "`"))
        or (first and (rest.startswith(":") or declares))
        or ASSIGNMENT.match(text)
    )
