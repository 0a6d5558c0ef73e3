"""`bs2 debug` and `bs2 repl`."""

import shlex
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import click

from bs2.cli.options import Flags, options, program_for, setup_for, setup_options
from bs2.cli.outside import outside_options, pseudo_terminal, recording
from bs2.errors import InputError
from bs2.live.driver import Driver
from bs2.program import Program, compile
from bs2.rigs.setup import Setup
from bs2.stamp import Stamp

if TYPE_CHECKING:
    from bs2.console.console import Console

_console_options = (
    setup_options,
    outside_options,
    click.option("--hazards/--no-hazards", default=True, help="Point out silent faults. [on]"),
    click.option("-q", "--quiet", is_flag=True, help="Leave out the greeting."),
)


@click.command("debug")
@click.argument("target")
@options(*_console_options)
def debug_command(target: str, **flags: Any) -> None:
    """Step through a program, forwards and back. Commands can also be piped in."""
    from bs2.console.dialogue import Dialogue
    from bs2.console.prompt import converse

    setup = setup_for(target, flags)
    program = program_for(setup, flags, stub_missing_labels=True)
    with _console(setup, program, flags, target) as console:
        dialogue = Dialogue(console)
        _greet(console, f"{program._slots[0].filename} on a {program.model}. Try help.")
        dialogue.guarded(console.show_place)
        converse(dialogue)


@click.command("repl")
@click.argument("target", required=False)
@options(*_console_options)
def repl_command(target: str | None, **flags: Any) -> None:
    """Type PBASIC at a live Stamp. Lines can also be piped in."""
    from bs2.console.prompt import converse
    from bs2.console.repl import Repl

    def read_target(text: str) -> tuple[Setup, str | None]:
        try:
            given = _load_command.make_context("load", shlex.split(text)).params
        except (ValueError, click.ClickException) as error:
            raise InputError(f"load: {error}") from None
        given["listing"] = given["listing"] or given["numbers"]
        with click.Context(_load_command):
            return setup_for(given["target"], given), given["note_path"] or flags["note_path"]

    setup = setup_for(target, flags)
    first = Setup() if target else setup
    empty = compile("END", setup.model or "BS2")
    with _console(first, empty, flags, target or "repl") as console:
        repl = Repl(console, read_target)
        _greet(console, f"A live {empty.model}. Type PBASIC, an expression, or help.")
        if target:
            repl.load(setup, flags["note_path"])
        converse(repl)


@click.command("load", add_help_option=False)
@click.argument("target")
@click.argument("numbers", required=False)
@setup_options
def _load_command() -> None:
    """Only reads the arguments of the REPL's `load`."""


def _greet(console: "Console", text: str) -> None:
    from bs2.console.prompt import is_interactive

    if is_interactive() and not console.flags["quiet"]:
        console.screen.say(text, "dim")


@contextmanager
def _console(setup: Setup, program: Program, flags: Flags, title: str) -> Iterator["Console"]:
    from bs2.console.console import Console, refuse_stdin

    refuse_stdin(setup)
    with ExitStack() as stack:
        port = stack.enter_context(pseudo_terminal(lambda: False)) if flags["pty"] else None

        def connect(stamp: Stamp, driver: Driver) -> AbstractContextManager[None]:
            driver.line, driver.realtime = port, bool(flags["realtime"])
            if port:
                stamp.listen(port.write)
            return recording(stamp, flags, title)

        console = Console(setup, program, flags, connect)
        stack.callback(console.close)
        yield console
        if flags["as_json"]:
            print(console.transcript.as_json(console.stamp, console.stop))
