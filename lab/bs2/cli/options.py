"""The flags that say what to load and how to set it up. Each is a key of a rig."""

from collections.abc import Callable
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from bs2.board.project import Project
from bs2.errors import InputError
from bs2.literals import feed_entry, unescape
from bs2.render.command_line import PROGRAM, CommandLine, Flag
from bs2.rigs.setup import KEYS, Setup
from bs2.targets.finding import find, open_rig
from bs2.targets.loader import load_target
from bs2.terminal.reporting import tell

F = TypeVar("F", bound=Callable[..., Any])
Flags = dict[str, Any]


def options(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _many(name: str, metavar: str, text: str) -> Callable[[Any], Any]:
    return click.option(name, metavar=metavar, multiple=True, help=text)


note_option = click.option(
    "--note", "note_path", metavar="FILE", help="Your copy of the note, for note/... [or BS2_NOTE]."
)
program_options: Callable[[Any], Any] = options(
    click.option(
        "--listing", metavar="N[,N...]", help="Take these listings of a document: 2,8-11."
    ),
    _many("--define", "'NAME CON 1'", "Replace a declaration, or add it last."),
    click.option("--model", metavar="MODEL", help="BS2, BS2e, BS2sx, BS2p or BS2pe, if no $STAMP."),
    click.option("--pbasic", metavar="2.0|2.5", help="The version, if there is no $PBASIC."),
    note_option,
    click.option("--case", metavar="NAME", help="Use this case of the rig."),
)


def stand_in_options(hidden: bool = False) -> Callable[[Any], Any]:
    feed = (
        "Replace a subroutine with one that stores the next sample. SOURCE is 1,2,3, "
        "data.csv[:column], - for stdin, or a signal: 'step(100,900)+noise(20,count=80)'. "
        "A SOURCE alone replaces a rig's only feed."
    )
    stub = "Replace a subroutine, or supply a missing one, with one that only returns."
    return options(
        click.option("--feed", metavar="LABEL:VAR=SOURCE", multiple=True, help=feed, hidden=hidden),
        click.option("--stub", metavar="LABEL", multiple=True, help=stub, hidden=hidden),
    )


load_options: Callable[[Any], Any] = options(program_options, stand_in_options())
setup_options: Callable[[Any], Any] = options(
    load_options,
    _many("--set", "NAME=V[,V...]", "Set a variable or an array first."),
    click.option("--call", metavar="LABEL", help="Run this subroutine, not the whole program."),
    click.option("--input", metavar="TEXT", help=r"Bytes for DEBUGIN; \r is Enter."),
    _many("--send", "PIN[@TIME]=TEXT", "Bytes for SERIN on any pin."),
    _many("--pin", "PIN[@TIME]=LEVEL", "Drive a pin from outside: 3@2s=1."),
    _many("--pulse", "PIN[@TIME]=WIDTH[,COUNT[,PERIOD]]", "Pulse a pin: 3@1s=2ms,50,20ms."),
    _many("--part", "'KIND KEY=VALUE...'", "Attach a part: 'ping pin=15 source=30'."),
    click.option(
        "--arena",
        metavar="NAME|FILE",
        help="Put a Boe-Bot in room, maze, line, tape-maze, table, light, or an arena of your own.",
    ),
    click.option(
        "--guess/--no-guess",
        default=None,
        help="Also wire the guessed circuit. The default for the live board, with nothing wired.",
    ),
    click.option("--steps", type=int, metavar="N", help="Stop after N instructions."),
    click.option("--time", metavar="TIME", help="Stop after this much Stamp time: 10s, 5min, 30d."),
)
HAZARDS_HELP = "Warn of overflow, truncation and bad indexes."
all_hazards_option = click.option(
    "--all-hazards", is_flag=True, help="Also show the hazards that are probably intended."
)
coverage_options: Callable[[Any], Any] = options(
    click.option("--coverage", is_flag=True, help="Show which lines and branches ran."),
    click.option("--lcov", metavar="FILE", help="Write the coverage as LCOV."),
    click.option("--profile", is_flag=True, help="Show Stamp time by line."),
)


def plot_option(what: str) -> Callable[[Any], Any]:
    text = f"Plot {what}, in the terminal or to a picture."
    return click.option("--plot", is_flag=False, flag_value="-", metavar="[FILE.png]", help=text)


def pairs(flag: str, texts: tuple[str, ...]) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            command = click.get_current_context().command
            form = next(
                getattr(each, "metavar", "") for each in command.params if each.name == flag
            )
            raise InputError(f"--{flag} {text}: write it as {form}")
    return {key.strip(): value for key, _, value in (text.partition("=") for text in texts)}


def rig_table(flags: Flags) -> dict[str, Any]:
    table = {key: flags[key] for key in KEYS if flags.get(key) not in (None, ())}
    for key, value in table.items():
        if key == "feed":
            table[key] = dict(map(feed_entry, value))
        elif key in ("set", "pin", "pulse"):
            table[key] = pairs(key, value)
        elif key == "send":
            table[key] = {pin: unescape(text) for pin, text in pairs(key, value).items()}
        elif key == "input":
            table[key] = unescape(value)
        elif key == "part":
            from bs2.rigs.part_specs import part_table

            table[key] = list(map(part_table, value))
        elif isinstance(value, tuple):
            table[key] = list(value)
    return table


def setup_for(target: str | None, flags: Flags) -> Setup:
    setup = Setup() if target is None else open_rig(find(target)).setup_of(flags["case"])
    return setup.overridden(rig_table(flags)).with_note(flags["note_path"])


def typed_command(target: str, verb: str | None = None) -> CommandLine:
    """The command that is running, with those of its flags that were typed."""
    context, flags = click.get_current_context(), list[Flag]()
    for option in context.command.params:
        name = option.name or ""
        if not isinstance(option, click.Option):
            continue
        if context.get_parameter_source(name) is not ParameterSource.COMMANDLINE:
            continue
        spelling, value = max(option.opts, key=len), context.params[name]
        if isinstance(value, bool):
            flags.append((spelling if value else option.secondary_opts[0], None))
        else:
            flags += [(spelling, str(each)) for each in (value if option.multiple else [value])]
    return CommandLine(verb or f"{PROGRAM} {context.info_name}", target, tuple(flags))


def project_for(target: str, setup: Setup) -> Project:
    project = load_target(setup, typed_command(target))
    for notice in project.shown_notices:
        tell(notice)
    return project
