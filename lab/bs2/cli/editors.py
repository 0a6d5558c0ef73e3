"""`bs2 lsp` and `bs2 dap`."""

from importlib.util import find_spec

import click

from bs2.errors import InputError
from bs2.system import install_command


@click.command("lsp")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # Editors add it.
def lsp_command() -> None:
    """Serve an editor with errors, help and completion (Language Server Protocol)."""
    if not find_spec("pygls"):
        raise InputError(f"the language server needs pygls: run `{install_command('pygls')}`")
    from bs2.editor.language_server import serve

    serve()


@click.command("dap")
def dap_command() -> None:
    """Let an editor step through a program (Debug Adapter Protocol)."""
    from bs2.editor.debug_adapter import DebugAdapter

    DebugAdapter().serve()
