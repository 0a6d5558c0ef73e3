"""The flags that connect a run to files, plots and ports, which `run` and `debug` share."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bs2.board.board import Board
from bs2.board.project import Project
from bs2.cli.options import Flags, coverage_options, options, plot_option
from bs2.errors import InputError
from bs2.files import check_outputs, write_atomically
from bs2.rigs.setup import Setup
from bs2.terminal.reporting import tell

if TYPE_CHECKING:
    from bs2.checks.coverage import Coverage
    from bs2.realtime.pseudo_terminal import PseudoTerminal

connection_options: Callable[[Any], Any] = options(
    click.option("--eeprom", metavar="FILE", help="Keep written data in this file, across runs."),
    click.option("--vcd", metavar="FILE", help="Write the pins' waveforms."),
    click.option("--wav", metavar="FILE", help="Write the tones as sound."),
    plot_option("the output's numeric columns, or a Boe-Bot's path"),
    coverage_options,
    click.option(
        "--pty",
        is_flag=True,
        hidden=os.name != "posix",
        help="Put pin 16 on a pseudo-terminal, for host software.",
    ),
    click.option(
        "--realtime/--no-realtime",
        default=None,
        help="Keep to the wall clock. The default for the live board, and while you type.",
    ),
    click.option("--output-pin", default="16", metavar="PIN", help="Show this pin's SEROUT."),
    click.option("--raw", is_flag=True, help="Write the exact bytes."),
    click.option("--json", "as_json", is_flag=True, help="Write the result as JSON."),
)


def check_files(setup: Setup, project: Project, flags: Flags) -> None:
    """Refuse now, rather than after a long run, a file that cannot or must not be written."""
    picture, inputs = None, [*setup.input_files, *(Path(slot.filename) for slot in project.slots)]
    if flags["plot"]:
        from bs2.render.plots import picture_file

        picture = picture_file(flags["plot"])
    reports = [flags["vcd"], flags["wav"], flags["lcov"], picture]
    check_outputs(reports, inputs)
    # An image may keep its own EEPROM.
    others = [path for path in inputs if path != setup.program or path.suffix.lower() != ".bin"]
    check_outputs([flags["eeprom"]], others, are_images=True)
    check_outputs([flags["eeprom"], *reports], [], are_images=True)


@contextmanager
def recording(setup: Setup, board: Board, flags: Flags, title: str) -> Iterator[None]:
    """Files are checked before the run, and written after it, however it ends."""
    check_files(setup, board.project, flags)
    with ExitStack() as stack:
        if flags["eeprom"]:
            from bs2.board.eeprom_file import kept_eeprom

            stack.enter_context(kept_eeprom(board, Path(flags["eeprom"]), tell))
        if flags["vcd"]:
            from bs2.render import waveforms

            stack.enter_context(waveforms.recording(board.machine, Path(flags["vcd"])))
        if flags["wav"]:
            from bs2.render import sound

            stack.enter_context(sound.recording(board.machine, Path(flags["wav"]), tell))
        if coverage := coverage_for(flags):
            from bs2.checks.coverage import Recorder

            recorder = Recorder(board)
        if flags["plot"]:
            from bs2.render import plots, robot_plot
            from bs2vm.parts.boebot.robot import BoeBot

            columns = plots.Columns(setup.prints)
            board.listen(columns.add, flags["output_pin"])
        yield
    if flags["plot"]:
        if robots := [part for part in board.parts if isinstance(part, BoeBot)]:
            robot_plot.draw_path(robots[-1], flags["plot"], title)
        else:
            columns.add(b"\r")  # The last line may have no end.
            plots.draw(columns.series(), flags["plot"], title, "line of output")
    if coverage:
        coverage.add(recorder)
        report_coverage(coverage, flags, tell)


def coverage_for(flags: Flags) -> "Coverage | None":
    if not (flags["coverage"] or flags["lcov"] or flags["profile"]):
        return None
    from bs2.checks.coverage import Coverage

    return Coverage()


def report_coverage(coverage: "Coverage", flags: Flags, show: Callable[[str], None]) -> None:
    if flags["coverage"]:
        show("\n".join(coverage.table()))
    if flags["profile"]:
        show("\n".join(coverage.profile()))
    if flags["lcov"]:
        write_atomically(Path(flags["lcov"]), os.fsencode(coverage.lcov()))


@contextmanager
def pseudo_terminal(keep_waiting: Callable[[], bool]) -> Iterator["PseudoTerminal"]:
    if os.name != "posix":
        raise InputError("--pty needs Linux or macOS")
    from bs2.realtime.pseudo_terminal import PseudoTerminal

    terminal = PseudoTerminal()
    try:
        tell(f"pin 16 is on {terminal.path}")
        terminal.await_host(keep_waiting)
        yield terminal
    finally:
        terminal.close()
