"""`bs2 download`, `bs2 identify` and `bs2 monitor`: the commands for a real Stamp."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bs2.board.project import Project
from bs2.cli.grouped_help import GroupedHelp
from bs2.cli.options import (
    Flags,
    options,
    plot_option,
    program_options,
    project_for,
    setup_for,
    stand_in_options,
)
from bs2.download.failures import Failure
from bs2.download.packets import describe, packets_for
from bs2.download.protocol import BAUD, UNTOUCHED, Download, identify
from bs2.download.saved_table import Table
from bs2.errors import InputError, NotCompiled, located
from bs2.files import check_outputs, check_writable
from bs2.literals import seconds
from bs2.realtime.interrupts import Terminated, on_interrupt
from bs2.realtime.port_input import standard_input
from bs2.render import plots
from bs2.terminal.output import ProgramOutput
from bs2.terminal.progress import progress_bar
from bs2.terminal.reporting import FAILED, INTERRUPTED, WRONG_USAGE, say, tell
from bs2.text import counted

if TYPE_CHECKING:  # `bs2 --help` imports this file, and must not wait for pyserial
    from bs2.download.serial_line import SerialLine

_MIDWAY_SECONDS = 0.05  # bytes that come this soon after opening may be the rest of a line
_MISSED_RESET = ("no answer", "garbled", "unknown chip")

_port_option = click.option(
    "--port", metavar="PORT", help="A device or a pyserial URL. By default, the only likely port."
)
_terminal_options: Callable[[Any], Any] = options(
    click.option("--time", "limit", metavar="TIME", help="Close the terminal after 10s, 5min, 2h."),
    click.option("--raw", is_flag=True, help="Write the bytes as they are, control codes too."),
)


@click.command("download", cls=GroupedHelp)
@click.argument("target")
@_port_option
@click.option("--no-terminal", is_flag=True, help="End once the program is sent.")
@click.option("--dry-run", is_flag=True, help="Say what would be written, and open no port.")
@_terminal_options
@program_options
@stand_in_options(hidden=True)  # These are only taken so that the refusal can give its reason.
def download_command(target: str, port: str | None, **flags: Any) -> None:
    """Put a program on a real Stamp, and show its Debug Terminal.

    No real chip has been tried: only a mock one.
    """
    download = None
    with _failures(lambda: download.verdict if download else UNTOUCHED), ExitStack() as stack:
        limit = _limit(flags)
        project = _project(target, flags)
        download = Download(project.model, packets_for(project))
        for text in describe(project):
            (say if flags["dry_run"] else tell)(text)
        if flags["dry_run"]:
            return
        compiled = project.main.compiled
        line = stack.enter_context(_opened(port, hint=compiled.port if compiled else None))
        with progress_bar("downloading") as show:
            chip = line.converse(download.steps(), lambda: show(download.accepted, download.total))
        tell(f"sent {counted(download.total, 'block')} to the {chip}, on {line.name}")
        if not flags["no_terminal"]:
            _terminal(line, limit, flags["raw"], first_output=download.first_output)


@click.command("identify")
@_port_option
def identify_command(port: str | None) -> None:
    """Say which Stamp is connected. Its program restarts."""
    with _failures(lambda: UNTOUCHED), _opened(port) as line:
        say(f"{line.name}: {line.converse(identify())}")


@click.command("monitor")
@_port_option
@click.option(
    "--baud", type=click.IntRange(50, 4_000_000), default=BAUD, metavar="N", help="If not 9600."
)
@_terminal_options
@plot_option("the numbers received, at the end")
@click.option("--save", metavar="FILE.csv", help="Save the numbers as a table that a feed reads.")
@click.option("--force", is_flag=True, help="Let --save replace a file, keeping a copy.")
def monitor_command(port: str | None, save: str | None, plot: str | None, **flags: Any) -> None:
    """Show the Debug Terminal of a real Stamp."""
    limit, columns = _limit(flags), plots.Columns()
    _check_files(save, plots.picture_file(plot), flags["force"])
    table: Table | None = None
    with (
        _failures(lambda: f"saved so far in {table.saved}" if table else UNTOUCHED),
        _opened(port, flags["baud"]) as line,
    ):
        first_output = b""
        with suppress(Failure):  # the terminal will meet it too, and say so
            first_output = line.read(_MIDWAY_SECONDS)
        recorders = [columns.add] if plot else []
        if table := Table(Path(save), flags["force"], tell) if save else None:
            # What is behind a socket or a pty usually starts when it is opened.
            table.starts_midway = bool(first_output) and line.has_signals
            recorders.append(table.add)
        try:
            _terminal(line, limit, flags["raw"], *recorders, first_output=first_output)
        finally:
            if table:
                tell(table.close())
    if plot:
        plots.draw(columns.series(), plot, line.name, "line")


def _limit(flags: Flags) -> float:
    with located("--time"):
        return float("inf") if flags["limit"] is None else seconds(flags["limit"])


def _check_files(save: str | None, picture: str | None, force: bool) -> None:
    check_outputs([picture], [])
    if save is None:
        return
    path = Path(save)
    check_writable(path)
    if path.suffix.lower() not in (".csv", ".txt", ".log", ".dat", ""):
        raise InputError(f"--save {save}: the table is CSV, so end its name in .csv")
    if save == "-" or (path.exists() and not path.is_file()):
        raise InputError(f"--save {save}: a table is saved in an ordinary file")
    if os.path.lexists(path) and not force:
        raise InputError(f"{save} exists, and is kept: choose another name, or add --force")


def _project(target: str, flags: Flags) -> Project:
    if flags["stub"] or flags["feed"]:
        raise InputError("a chip has no stubs or feeds: leave out --stub and --feed")
    setup = setup_for(target, flags)
    try:
        project = project_for(target, setup)
    except NotCompiled as failure:
        if any(each.missing_label for each in failure.error.errors):  # its advice is to stub them
            raise NotCompiled(failure.error.report(), failure.error) from None
        raise
    left_out = [f"stand-in for {name}" for name in setup.stubs if not project.main.label(name).stub]
    left_out += [f"`{key}`" for key in ("set", "call") if getattr(setup, key)]
    if left_out:
        tell(f"the chip runs the program as written, without the rig's {', '.join(left_out)}")
    return project


@contextmanager
def _failures(verdict: Callable[[], str]) -> Iterator[None]:
    """However the command fails, it says what became of the chip's program."""
    try:
        yield
    except (KeyboardInterrupt, Terminated):
        message, code = "interrupted", INTERRUPTED
    except NotCompiled as error:
        message, code = str(error), FAILED
    except (Failure, InputError) as error:
        message, code = f"error: {error}", FAILED if isinstance(error, Failure) else WRONG_USAGE
    else:
        return
    tell(f"{message}\n{verdict()}")
    raise click.exceptions.Exit(code)


@contextmanager
def _opened(port: str | None, baud: int = BAUD, hint: str | None = None) -> Iterator[SerialLine]:
    from bs2.download.ports import choose_port
    from bs2.download.serial_line import open_line

    if port is None:
        tell(f"using {(port := choose_port(hint))}")
    with closing(open_line(port, baud)) as line:
        try:
            yield line
        except Failure as failure:
            if failure.kind in _MISSED_RESET and not line.has_signals:
                tell(f"{port} carries no DTR or break, so it cannot reset a real chip")
            raise


def _terminal(
    line: SerialLine,
    limit: float,
    raw: bool,
    *recorders: Callable[[bytes], None],
    first_output: bytes,
) -> None:
    """Ctrl-C, the time limit and the loss of the port are all ordinary ends.

    Nothing typed is shown from here, since the chip echoes it. Recorders get no echo.
    """
    from bs2.download.listening import listen

    ends: list[str] = []
    screen = ProgramOutput(raw, lambda: ends.append("nothing reads the output"))

    def take(echo: bytes, output: bytes) -> None:
        for record in recorders:
            record(output)
        if echo or output:
            screen.unwritten.append(echo + output)
            screen.flush()

    with on_interrupt(lambda: ends.append("interrupted")), standard_input() as typist:
        tell(f"Debug Terminal on {line.name}; Ctrl-C ends it")
        give_up = time.monotonic() + limit
        try:
            take(b"", first_output)
            for heard in listen(line, typist):
                take(*heard)
                if time.monotonic() >= give_up:
                    ends.append("the time is up")
                if ends:
                    break
        except Failure as failure:
            ends.append(f"{failure}. That leaves the chip's program as it is")
        finally:
            screen.end_line()
    tell(f"the terminal is closed: {ends[0]}")
