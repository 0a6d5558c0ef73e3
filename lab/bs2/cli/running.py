"""`bs2 run`."""

import os
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import click

from bs2.board.board import Board
from bs2.board.flow import reads_port
from bs2.board.project import Project
from bs2.board.result import Result
from bs2.checks.advice.adviser import advise
from bs2.checks.advice.evidence import wiring_of
from bs2.cli.connections import connection_options, pseudo_terminal, recording
from bs2.cli.options import (
    Flags,
    all_hazards_option,
    project_for,
    setup_for,
    setup_options,
    typed_command,
)
from bs2.errors import InputError
from bs2.realtime.driver import Driver
from bs2.realtime.interrupts import on_interrupt
from bs2.render.remarks import AdviceShown, Remarks
from bs2.render.summary import pin_lines, stop_line, variables_line
from bs2.rigs.setup import Setup
from bs2.terminal.reporting import FAILED, INTERRUPTED, say, tell
from bs2.terminal.run_output import RunOutput
from bs2vm.clock import MS
from bs2vm.pins import PORT

_EXIT_CODES = {"hang": FAILED, "break": INTERRUPTED}


@click.command("run")
@click.argument("target")
@setup_options
@connection_options
@click.option("--hazards", is_flag=True, help="Point out what the chip does silently.")
@all_hazards_option
@click.option(
    "--panel/--no-panel",
    default=None,
    help="Show the live board. The default at a terminal, with no feed, limit or plot.",
)
@click.option("-q", "--quiet", is_flag=True, help="Leave out the summary and the advice.")
def run_command(target: str, **flags: Any) -> None:
    """Run a program. Its output goes to stdout, and a summary to stderr."""
    setup = setup_for(target, flags)
    flags["hazards"] |= flags["all_hazards"]
    project = project_for(target, setup)
    run = _run_live if _wants_panel(setup, flags) else _run_streaming
    needs_limit = run is _run_streaming and setup.steps is None and setup.time is None
    stop = run(setup, project, _Commentary(flags, target, needs_limit), flags, target)
    raise click.exceptions.Exit(_EXIT_CODES.get(stop, 0))


class _Commentary:
    """What is said on stderr about a run: warnings and advice as they arise, and a summary."""

    def __init__(self, flags: Flags, target: str, needs_limit: bool) -> None:
        self._target, self._needs_limit = target, needs_limit  # for a command that it suggests
        self._is_quiet, self._as_json = flags["quiet"], flags["as_json"]
        self._remarks = Remarks(flags["all_hazards"])
        self._advice = AdviceShown(not self._is_quiet)
        self._has_output = False
        self._keeps_eeprom = bool(flags["eeprom"])

    def on(self, board: Board, result: Result) -> list[str]:
        if self._as_json or not self._is_quiet:
            advise(board, result)
        self._has_output |= bool(result.output)
        return [*self._remarks.of(result), *self._advice.of(result.advice)]

    def close(self, board: Board, stop: str) -> None:
        lines = [*self._advice.rest(), *self._remarks.count_of_rest()]
        if not self._is_quiet or stop == "hang":
            results = [] if self._has_output or self._as_json else variables_line(board)
            lines += [stop_line(board, stop), *pin_lines(board), *results]
        for line in lines:
            tell(line)
        if not self._is_quiet:
            _suggest_wiring(board, self._target, self._advice.open_pins, self._needs_limit)
            if stop in ("end", "stop") and not self._has_output:
                _suggest_second_start(board, self._target, self._keeps_eeprom)


def _wants_panel(setup: Setup, flags: Flags) -> bool:
    is_at_terminal = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()
    is_possible = is_at_terminal and os.environ.get("TERM") != "dumb" and not setup.reads_stdin
    is_possible &= not any(flags[name] for name in ("as_json", "raw", "pty"))
    if flags["panel"] and not is_possible:
        raise InputError("--panel needs a terminal to itself, so no pipe, --json, --raw or --pty")
    if flags["panel"] is not None:
        return bool(flags["panel"])
    is_limited = setup.steps is not None or setup.time is not None
    is_batch = is_limited or setup.feed or setup.call or flags["plot"] or flags["realtime"] is False
    return is_possible and not is_batch


def _run_live(setup: Setup, project: Project, said: _Commentary, flags: Flags, title: str) -> str:
    from bs2.debugger.controller import Controller
    from bs2.terminal.live_board.running import run_live

    controller = Controller(lambda: (setup, project), hazards=flags["hazards"], is_live=True)
    controller.connect = lambda setup, board, _: recording(setup, board, flags, title)
    with closing(controller):
        controller.reset()
        stop = run_live(controller, flags["output_pin"], said.on)
        said.close(controller.board, stop)
    return stop


def _run_streaming(
    setup: Setup, project: Project, said: _Commentary, flags: Flags, title: str
) -> str:
    board = setup.build(project, flags["hazards"])
    driver = Driver(board, setup.steps, setup.time)
    screen = RunOutput(flags["raw"], flags["as_json"], on_closed=driver.interrupt)
    if not flags["as_json"] and not (flags["pty"] and flags["output_pin"] == str(PORT)):
        board.listen(screen.unwritten.append, flags["output_pin"])
    driver.on_slice = lambda result: screen.update(result, said.on(board, result))
    driver.on_idle = screen.flush
    with recording(setup, board, flags, title):
        with on_interrupt(driver.interrupt) as signals, ExitStack() as stack:
            stack.callback(screen.end_line)
            _connect(driver, board, setup, flags, screen, stack)
            stop = driver.run()
        if screen.is_closed and not signals:  # its reader has seen enough
            stop = "hang" if screen.last_stop == "hang" else "end"
        if screen.transcript:
            say(screen.transcript.as_json(board, stop))
        if not screen.is_closed or stop == "hang":
            said.close(board, stop)
    return stop


def _suggest_wiring(board: Board, target: str, open_pins: set[int], needs_limit: bool) -> None:
    wiring = wiring_of(board)
    pulsed = (it for wire, it in board.machine.pins.activity.items() if wiring.is_open(wire))
    servos = sum(it.pulses[1].count > 1 and MS <= it.pulses[1].most <= 2 * MS for it in pulsed)
    if not open_pins and servos < 2:
        return
    from bs2.wire.circuit import guess_circuit
    from bs2.wire.writing import next_command

    guess = guess_circuit(board.project, {*wiring.roles, *wiring.sent_to})
    if line := next_command(guess, typed_command(target), open_pins, needs_limit):
        tell(line)


def _suggest_second_start(board: Board, target: str, keeps_eeprom: bool) -> None:
    """Many robots use reset as an on-off switch: each start flips a flag in EEPROM."""
    slot = board.project.main
    has_written = not board.eeprom.startswith(slot.image)
    if has_written and any(each.name.startswith("READ") for each in slot.instructions):
        command = typed_command(target).plus(("--eeprom", f"{Path(target).stem}.eeprom"))
        cure = "run it again" if keeps_eeprom else f"run this twice: {command}"
        tell(f"it wrote to its EEPROM; if the reset button switches it on, {cure}")


def _connect(
    driver: Driver, board: Board, setup: Setup, flags: Flags, screen: RunOutput, stack: ExitStack
) -> None:
    typing = False
    if flags["pty"]:
        driver.line = port = stack.enter_context(pseudo_terminal(lambda: not driver.interrupted))
        board.listen(port.write)
    elif _takes_stdin(board, setup):
        if typing := sys.stdin.isatty():
            from bs2.realtime.keyboard import Typing, keyboard

            driver.line = Typing(stack.enter_context(keyboard()), screen.echo, lambda: True)
        else:
            from bs2.realtime.piped_input import PipedInput

            driver.line = PipedInput()
    driver.realtime = typing if flags["realtime"] is None else flags["realtime"]
    if driver.realtime or driver.line or setup.steps or setup.time:
        screen.silent_since = None


def _takes_stdin(board: Board, setup: Setup) -> bool:
    is_free = sys.stdin is not None and setup.input is None and not setup.reads_stdin
    return is_free and reads_port(board.project)
