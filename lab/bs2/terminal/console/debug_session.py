"""A session of `bs2 debug`, in which each typed line is a command."""

import re
from collections.abc import Callable
from functools import partial

from bs2.errors import InputError, NotCompiled
from bs2.terminal.console.commands import COMMANDS, Command, find_command, help_command
from bs2.terminal.console.console import Console
from bs2.terminal.console.show_commands import ASSIGNMENT
from bs2parser.errors import CompileError
from bs2vm.errors import RunError


def split_command(line: str) -> tuple[str, str]:
    """Its first word, and the rest. The word of `p/x n` ends at the slash."""
    found = re.fullmatch(r"([^\s/]*)\s*(.*)", line, re.DOTALL)
    assert found
    return found[1], found[2]


class DebugSession:
    prompt = "(bs2) "
    takes_pbasic = False

    def __init__(self, console: Console, commands: tuple[Command, ...] = COMMANDS) -> None:
        self.console = console
        self.commands = (*commands, help_command(commands))
        self._repeat = ""

    def handle(self, lines: list[str]) -> None:
        """Lines that arrived together: one that was typed, or several pasted or piped."""
        for line in lines:
            if line.strip():
                self.console.history.append(line)
            self.guarded(partial(self._handle, line))

    def guarded(self, action: Callable[[], None]) -> None:
        """A mistake is reported, and costs nothing."""
        try:
            action()
        except CompileError as error:
            self.console.screen.complain(error.report())
        except NotCompiled as error:
            self.console.screen.complain(str(error))
        except (InputError, RunError) as error:
            self.console.screen.complain(f"error: {error}")
        except OSError as error:
            if isinstance(error, BrokenPipeError):
                raise
            self.console.screen.complain(f"error: {error.filename}: {error.strerror}")
        self.console.screen.settle()

    def abandon(self) -> None:
        """Ctrl-C at the prompt."""

    def finish(self) -> None:
        """The end of input."""

    def _handle(self, line: str) -> None:
        line = line.strip() or self._repeat
        if ASSIGNMENT.match(line):
            line = "set " + line
        if line and not line.startswith(("#", "'")):
            self._command(line)

    def _command(self, line: str) -> None:
        word, argument = split_command(line)
        self._repeat = ""
        command = find_command(word, self.commands)
        command.run(self.console, argument)
        self._repeat = line if command.repeats else ""
