"""The `bs2` command."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import Any, NoReturn

import click

from bs2.errors import InputError, NotCompiled
from bs2.realtime.interrupts import unwind_on_signals
from bs2.terminal.reporting import FAILED, INTERRUPTED, READER_IS_GONE, WRONG_USAGE, abandon, tell
from bs2parser.errors import CompileError
from bs2vm.errors import RunError

# A command's module is imported only when it is used.
_MODULES = {
    "run": "running",
    "debug": "consoles",
    "repl": "consoles",
    "test": "testing",
    "sweep": "sweeping",
    "prove": "proving",
    "check": "inspecting",
    "build": "inspecting",
    "map": "inspecting",
    "disasm": "inspecting",
    "decompile": "decompiling",
    "listings": "inspecting",
    "programs": "inspecting",
    "parts": "parts",
    "wire": "wire",
    "download": "downloading",
    "identify": "downloading",
    "monitor": "downloading",
    "web": "web",
    "help": "reference",
    "lsp": "editors",
    "dap": "editors",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Each summary wraps in a narrow terminal, where click would cut it short."""
        commands = filter(None, (self.get_command(ctx, name) for name in _MODULES))
        with formatter.section("Commands"):
            formatter.write_dl([(it.name or "", it.get_short_help_str(200)) for it in commands])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"bs2.cli.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, f"{cmd_name}_command")
        if os.name == "nt":
            from bs2.cli.windows_paths import expand_paths

            expand_paths(command)
        return command

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
            sys.stdout.flush()
        except OSError as error:
            is_closed = error.errno in READER_IS_GONE and not error.filename
            if not (is_closed or isinstance(error, BrokenPipeError)):
                raise
            abandon(sys.stdout)  # Whatever read a console's output has closed its pipe.
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)

    def main(self, *arguments: Any, **settings: Any) -> NoReturn:
        """Every error ends here, as a message and an exit code."""
        try:
            # Left to itself, click would also expand the `~` and `*` of a formula.
            settings |= {"standalone_mode": False, "windows_expand_args": False}
            sys.exit(super().main(*arguments, **settings) or 0)
        except click.ClickException as error:
            error.show(text := io.StringIO())
            message, code = text.getvalue().rstrip("\n"), error.exit_code
        except click.Abort:
            message, code = "", INTERRUPTED
        except NotCompiled as error:
            message, code = str(error), FAILED
        except CompileError as error:
            message, code = error.report(), FAILED
        except (RunError, InputError) as error:
            message, code = (
                f"error: {error}",
                FAILED if isinstance(error, RunError) else WRONG_USAGE,
            )
        except OSError as error:
            message, code = f"error: {error.filename or 'output'}: {error.strerror}", WRONG_USAGE
            if not error.filename:
                abandon(sys.stdout)
        tell(message)
        sys.exit(code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="bs2lab")
def commands() -> None:
    """Run, step and test BASIC Stamp 2 programs with no hardware.

    A TARGET is a source file, a .bin, .hex or .obj, a document with --listing, a name that
    `bs2 programs` lists, or a rig: a .toml file that names a program, what is wired to it and fed
    into it, and what it should do. Try: bs2 run follow-line --plot
    """


def main() -> None:
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        tell(f"error: standard output is closed; to drop the output, send it to {os.devnull}")
        sys.exit(WRONG_USAGE)
    unwind_on_signals()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    gc.set_threshold(50_000)  # start-up makes many objects and no garbage
    try:
        commands(prog_name="bs2")
    finally:
        gc.freeze()  # nor is there any need to collect them on the way out
