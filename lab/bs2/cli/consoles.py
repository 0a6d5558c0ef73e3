"""`bs2 debug` and `bs2 repl`."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import click

from bs2.board.board import Board
from bs2.board.project import Project
from bs2.cli.connections import connection_options, pseudo_terminal, recording
from bs2.cli.grouped_help import GroupedHelp
from bs2.cli.options import (
    HAZARDS_HELP,
    Flags,
    all_hazards_option,
    options,
    setup_for,
    setup_options,
    typed_command,
)
from bs2.errors import InputError
from bs2.files import check_outputs
from bs2.realtime.driver import Driver
from bs2.realtime.port_input import is_interactive
from bs2.render.command_line import CommandLine, split_words
from bs2.rigs.setup import Setup
from bs2.targets.loader import load_target
from bs2.terminal.reporting import say

if TYPE_CHECKING:
    from bs2.debugger.controller import Controller
    from bs2.terminal.console.console import Console

_console_options = (
    setup_options,
    connection_options,
    click.option("--hazards/--no-hazards", default=True, help=f"{HAZARDS_HELP} [on]"),
    all_hazards_option,
    click.option("-q", "--quiet", is_flag=True, help="Leave out the greeting and the advice."),
)


@click.command("debug", cls=GroupedHelp)
@click.argument("target")
@options(*_console_options)
def debug_command(target: str, **flags: Any) -> None:
    """Step through a program, forwards and back. Commands can also be piped in."""
    from bs2.debugger.controller import Controller, refuse_stdin
    from bs2.terminal.console.debug_session import DebugSession
    from bs2.terminal.console.prompt import converse

    def read_target() -> tuple[Setup, Project]:
        refuse_stdin(setup := setup_for(target, flags))
        return setup, load_target(setup, typed_command(target), stub_missing_labels=True)

    with _console(Controller(read_target, hazards=flags["hazards"]), flags, target) as console:
        session, project = DebugSession(console), console.board.project
        _greet(console, flags, f"{project.main.filename} on a {project.model}. Try help.")
        session.guarded(console.show_place)
        converse(session)


@click.command("repl", cls=GroupedHelp)
@click.argument("target", required=False)
@options(*_console_options)
def repl_command(target: str | None, **flags: Any) -> None:
    """Type PBASIC at a live Stamp. Lines can also be piped in."""
    from bs2.debugger.controller import refuse_stdin
    from bs2.repl.controller import ReplController
    from bs2.terminal.console.prompt import converse
    from bs2.terminal.console.repl_session import Repl

    def read_target(text: str) -> tuple[Setup, CommandLine]:
        try:
            context = _load_command.make_context("load", split_words(text))
        except (ValueError, click.ClickException) as error:
            raise InputError(f"load: {error}") from None
        given = dict(context.params)
        given["listing"] = given["listing"] or given["numbers"]
        given |= {key: given[key] or flags[key] for key in ("note_path", "pbasic", "model")}
        with context:
            setup = setup_for(given["target"], given)
            check_outputs(outputs, setup.input_files, are_images=True)
            return setup, typed_command(given["target"], "load")

    outputs = [flags[key] for key in ("eeprom", "vcd", "wav", "lcov")]
    refuse_stdin(setup := setup_for(target, flags))
    check_outputs(outputs, setup.input_files, are_images=True)
    if target:  # the limits are only those of the flags, since a rig's would end the whole session
        limits = {key: flags[key] for key in ("steps", "time") if flags[key] is not None}
        base = Setup(model=setup.model, note_file=setup.note_file).overridden(limits)
    elif setup.call or setup.stubs:
        raise InputError("--call, --feed and --stub need a TARGET; `load` takes them too")
    bench = ReplController(base if target else setup, hazards=flags["hazards"])
    with _console(bench, flags, target or "repl") as console:
        repl = Repl(console, bench, read_target)
        model = console.board.project.model
        _greet(console, flags, f"A live {model}. Type PBASIC, an expression, or help.")
        if target:
            repl.own.load(setup, CommandLine("load", target))
        converse(repl)


@click.command("load", add_help_option=False)
@click.argument("target")
@click.argument("numbers", required=False)
@setup_options
def _load_command() -> None:
    """Only reads the arguments of the REPL's `load`."""


def _greet(console: "Console", flags: Flags, text: str) -> None:

    if is_interactive() and not flags["quiet"]:
        console.screen.say(text, "dim")


@contextmanager
def _console(controller: "Controller", flags: Flags, title: str) -> Iterator["Console"]:
    from bs2.terminal.console.console import Console, Preferences

    if sys.stdin is None:
        raise InputError("standard input is closed, so no commands can be read")
    with ExitStack() as stack:
        port = stack.enter_context(pseudo_terminal(lambda: False)) if flags["pty"] else None

        def connect(setup: Setup, board: Board, driver: Driver) -> AbstractContextManager[None]:
            driver.line, driver.realtime = port, bool(flags["realtime"])
            if port:
                board.listen(port.write)
            return recording(setup, board, flags, title)

        preferences = Preferences(
            flags["raw"],
            flags["output_pin"],
            flags["as_json"],
            flags["all_hazards"],
            has_keyboard=is_interactive(),
            advice=not flags["quiet"],
        )
        stack.callback(controller.close)
        console = Console(controller, preferences, connect)
        yield console
        if console.transcript:
            say(console.transcript.as_json(console.board, controller.state().stop))
