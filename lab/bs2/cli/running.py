"""`bs2 run`."""

import os
import sys
import time
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from bs2.board.board import Board
from bs2.board.ending import Ending, ending_of, step_limit
from bs2.board.flow import is_switched_by_reset, reads_port
from bs2.board.project import Project
from bs2.board.report import RunReport
from bs2.checks.advice.adviser import advise
from bs2.checks.advice.evidence import wiring_of
from bs2.cli.connections import connection_options, pseudo_terminal, recording
from bs2.cli.grouped_help import GroupedHelp
from bs2.cli.options import (
    HAZARDS_HELP,
    Flags,
    all_hazards_option,
    project_for,
    rig_table,
    setup_for,
    setup_options,
    typed_command,
)
from bs2.errors import InputError, located
from bs2.realtime.driver import Driver
from bs2.realtime.interrupts import on_interrupt
from bs2.realtime.port_input import has_keyboard, is_interactive, standard_input
from bs2.render.remarks import Remarks
from bs2.render.summary import pin_lines, stop_line, variables_line
from bs2.render.transcript import Transcript
from bs2.rigs.setup import Setup
from bs2.system import is_terminal
from bs2.targets.finding import find, open_rig
from bs2.terminal.output import ProgramOutput
from bs2.terminal.reporting import FAILED, INTERRUPTED, say, tell
from bs2parser.message import Message
from bs2vm.clock import MS
from bs2vm.pins import PORT, wire_number

_SILENCE = 2.0  # seconds without output, after which a person is told what is going on


@click.command("run", cls=GroupedHelp)
@click.argument("target")
@click.option("--rig", metavar="RIG", help="Run it in this rig, as `bs2 test --rig` does.")
@setup_options
@connection_options
@click.option("--hazards", is_flag=True, help=HAZARDS_HELP)
@all_hazards_option
@click.option(
    "--panel/--no-panel",
    default=None,
    help="Show the live board. The default at a terminal, with no feed, limit or plot.",
)
@click.option("-q", "--quiet", is_flag=True, help="Leave out the summary and the advice.")
def run_command(target: str, **flags: Any) -> None:
    """Run a program. Its output goes to stdout, and a summary to stderr."""
    setup = _graded_setup(target, flags) if flags["rig"] else setup_for(target, flags)
    flags["hazards"] |= flags["all_hazards"]
    project = project_for(target, setup)
    run = _run_live if _wants_panel(setup, flags) else _run_streaming
    needs_limit = run is _run_streaming and setup.steps is None and setup.time is None
    stop = run(setup, project, _Commentary(flags, target, needs_limit), flags, target)
    has_hung = ending_of(stop) is Ending.HUNG
    raise click.exceptions.Exit(INTERRUPTED if stop == "break" else FAILED if has_hung else 0)


def _graded_setup(target: str, flags: Flags) -> Setup:
    rig = open_rig(find(flags["rig"]), with_expectations=True).for_program(find(target))
    names = [case.name for case in rig.cases]
    if not (rig.setup.is_from_rig and names):
        raise InputError(f"--rig {flags['rig']}: it is no rig, or it has no case")
    if names[1:] and not flags["case"]:
        tell(f"this is the case {names[0]!r}; --case chooses among {', '.join(map(repr, names))}")
    setup = rig.setup_of(flags["case"] or names[0])
    setup = replace(setup, steps=step_limit(setup.steps, setup.time), input=setup.input or b"")
    return setup.overridden(rig_table(flags))


class _Commentary:
    """What is said on stderr about a run: warnings and advice as they arise, and a summary."""

    def __init__(self, flags: Flags, target: str, needs_limit: bool) -> None:
        self._target, self._needs_limit = target, needs_limit  # for a command that it suggests
        self._is_quiet, self._as_json = flags["quiet"], flags["as_json"]
        self._remarks = Remarks(flags["all_hazards"], advice=not self._is_quiet)
        self.silent_since: float | None = None  # Set this to be told of a long silence.
        self.last_stop = ""
        self._has_output = False
        self._keeps_eeprom = bool(flags["eeprom"])
        self._all_hazards = flags["all_hazards"]

    def restart(self) -> None:
        self._remarks = Remarks(self._all_hazards, advice=not self._is_quiet)

    def on(self, board: Board, result: RunReport) -> list[Message]:
        if self._as_json or not self._is_quiet:
            advise(board, result)
        self._has_output |= bool(result.output)
        self.last_stop = result.stop
        messages = self._remarks.chosen([*result.warnings, *result.advice()])
        waited = time.monotonic() - self.silent_since if self.silent_since else 0
        if waited > _SILENCE and not self._has_output:
            self.silent_since = None
            text = "running, with no output so far: Ctrl-C sums it up, and --time 10s sets a limit"
            messages.append(Message("note", text))
        return messages

    def close(self, setup: Setup, board: Board, stop: str) -> None:
        lines = self._remarks.rest()
        if not self._is_quiet or stop == "hang":
            results = [] if self._has_output or self._as_json else variables_line(board)
            lines += [stop_line(board, stop), *pin_lines(board), *results]
        for line in lines:
            tell(line)
        if not self._is_quiet:
            _suggest_wiring(setup, board, self._target, self._remarks.open_pins, self._needs_limit)
            if stop in ("end", "stop") and not self._has_output:
                _suggest_second_start(board, self._target, self._keeps_eeprom)


def _wants_panel(setup: Setup, flags: Flags) -> bool:
    is_possible = is_interactive() and os.environ.get("TERM") != "dumb" and not setup.reads_stdin
    is_possible &= not any(flags[name] for name in ("as_json", "raw", "pty"))
    if flags["panel"] and not is_possible:
        raise InputError("--panel needs a terminal to itself, so no pipe, --json, --raw or --pty")
    if flags["panel"] is not None:
        return bool(flags["panel"])
    is_limited = (setup.steps is not None or setup.time is not None) and not setup.guessed
    is_batch = is_limited or setup.feed or setup.call or flags["plot"] or flags["realtime"] is False
    return is_possible and not is_batch


def _run_live(setup: Setup, project: Project, said: _Commentary, flags: Flags, title: str) -> str:
    from bs2.cli.wire import save_guess
    from bs2.debugger.controller import Controller
    from bs2.terminal.live_board.guessing import LiveGuess
    from bs2.terminal.live_board.running import run_live
    from bs2.terminal.live_board.session import LiveSession

    setup = replace(setup, steps=None, time=None) if setup.guessed else setup
    guess = LiveGuess(setup, project, partial(save_guess, setup=setup, flags=flags))
    controller = Controller(guess.target, hazards=flags["hazards"], is_live=True)
    controller.connect = lambda setup, board, _: recording(setup, board, flags, title)
    with closing(controller):
        controller.reset()
        with located("--output-pin"):
            session = LiveSession(controller, wire_number(flags["output_pin"], port=True), guess)
        session.on_restart = said.restart
        controller.on_slice = lambda it: session.add_messages(said.on(controller.board, it))
        has_robot = guess.is_on and controller.setup.arena is not None
        stop = run_live(session, may_press_reset=has_robot and not flags["eeprom"])
        said.close(controller.setup, controller.board, stop)
        if guess.is_on and not flags["quiet"]:
            kept = f"it is saved as {guess.kept}" if guess.kept else "`bs2 wire` writes it as a rig"
            tell(f"The circuit was a guess. --no-guess leaves it out, and {kept}.")
            tell("\n".join(f"  {reason}" for reason in guess.reasons))
    return stop


def _run_streaming(
    setup: Setup, project: Project, said: _Commentary, flags: Flags, title: str
) -> str:
    if setup.guess:
        guess = setup.guess_for(project)
        setup = setup.with_guess(guess.keys())
        for part in () if flags["quiet"] else guess.parts:
            tell(f"guessed {part.kind}: {part.reason}")
    board = setup.build(project, flags["hazards"])
    driver = Driver(board, setup.steps, setup.time)
    screen = ProgramOutput(flags["raw"], driver.interrupt, moves_cursor=not flags["as_json"])
    transcript = Transcript() if flags["as_json"] else None
    if not flags["as_json"] and not (flags["pty"] and flags["output_pin"] == str(PORT)):
        board.listen(screen.unwritten.append, flags["output_pin"])

    def show(report: RunReport) -> None:
        screen.flush()
        for message in said.on(board, report):
            screen.end_line()
            tell(message)
        if transcript:
            transcript.add(report)

    driver.on_slice, driver.on_idle = show, screen.flush
    with recording(setup, board, flags, title):
        with on_interrupt(driver.interrupt) as signals, ExitStack() as stack:
            stack.callback(screen.end_line)
            _connect(driver, board, setup, flags, screen, stack)
            is_open_ended = not (driver.realtime or driver.line or setup.steps or setup.time)
            if is_open_ended and is_terminal(sys.stderr):
                said.silent_since = time.monotonic()
            stop = driver.run()
        if screen.is_closed and not signals:  # The reader closed the pipe, as `head` does.
            stop = "hang" if said.last_stop == "hang" else "end"
        if transcript:
            say(transcript.as_json(board, stop))
        if not screen.is_closed or stop == "hang":
            said.close(setup, board, stop)
    return stop


def _suggest_wiring(
    setup: Setup, board: Board, target: str, open_pins: set[int], needs_limit: bool
) -> None:
    """It goes by the setup, so keys that were pressed on the live board make no difference."""
    wiring = wiring_of(board)
    given = {wire_number(key.partition("@")[0].strip()) for key in (*setup.pin, *setup.pulse)}
    flipped = board.driven - given
    open_pins = open_pins | flipped
    pulsed = (it for wire, it in board.machine.pins.activity.items() if wiring.floats(wire))
    servos = sum(it.pulses[1].count > 1 and MS <= it.pulses[1].most <= 2 * MS for it in pulsed)
    if not open_pins and servos < 2:
        return
    from bs2.wire.circuit import guess_circuit
    from bs2.wire.writing import next_command

    guess = guess_circuit(
        board.project, {*wiring.roles, *wiring.sent_to, *wiring.guessed} - flipped
    )
    if line := next_command(guess, typed_command(target), open_pins, needs_limit):
        tell(line)


def _suggest_second_start(board: Board, target: str, keeps_eeprom: bool) -> None:
    if is_switched_by_reset(board.project, board.eeprom):
        command = typed_command(target).plus(("--eeprom", f"{Path(target).stem}.eeprom"))
        fix = "run it again" if keeps_eeprom else f"run this twice: {command}"
        tell(f"it wrote to its EEPROM; if the reset button switches it on, {fix}")


def _connect(
    driver: Driver,
    board: Board,
    setup: Setup,
    flags: Flags,
    screen: ProgramOutput,
    stack: ExitStack,
) -> None:
    typing = False
    if flags["pty"]:
        driver.line = port = stack.enter_context(pseudo_terminal(lambda: not driver.interrupted))
        board.listen(port.write)
    elif _takes_stdin(board, setup):
        driver.line, typing = stack.enter_context(standard_input(screen.echo)), has_keyboard()
    driver.realtime = typing if flags["realtime"] is None else flags["realtime"]


def _takes_stdin(board: Board, setup: Setup) -> bool:
    is_free = sys.stdin is not None and setup.input is None and not setup.reads_stdin
    return is_free and reads_port(board.project)
