"""`bs2 web`. The workbench is a distribution of its own, so this only finds it and starts it."""

import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

import click

from bs2.errors import InputError
from bs2.system import install_command


@click.command("web")
@click.argument("target", required=False)
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="0 takes any free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--note", metavar="FILE", help="Your copy of the note, to pick routines from.")
@click.option("--export", "folder", metavar="FOLDER", help="Write the site, for any static host.")
def web_command(
    target: str | None, port: int | None, no_browser: bool, note: str | None, folder: str | None
) -> None:
    """Write, run, watch, step and download programs in a browser.

    The page opens TARGET, and saves back to it.
    """
    if folder is None:
        _workbench().serve(target, note, port, not no_browser)
    elif target or note or port is not None:
        raise InputError("--export writes only the site, so it takes no TARGET, --note or --port")
    else:
        _workbench().export_site(Path(folder))


def _workbench() -> ModuleType:
    in_clone = Path(__file__).resolve().parents[3] / "web"
    if (in_clone / "bs2web" / "command.py").is_file():
        sys.path.insert(0, str(in_clone))
        return import_module("bs2web.command")
    from importlib.metadata import packages_distributions, version

    problem = "is not installed"
    if find_spec("bs2web"):
        problem = "is from another version of bs2lab"
        with suppress(ImportError, KeyError):
            if version(packages_distributions()["bs2web"][0]) == version("bs2lab"):
                return import_module("bs2web.command")
    raise InputError(
        f"the workbench {problem}. In a clone of bs2lab, run `{install_command('./web')}` "
        "to add it, or `python3 start.py bs2 web` to use it from there"
    )
