"""Opens the person's own editor, which VISUAL or EDITOR names."""

from pathlib import Path

import click

from bs2.errors import InputError


def edit_file(path: Path) -> None:
    try:
        click.edit(filename=str(path))
    except click.ClickException as error:
        raise InputError(f"{error.message}; EDITOR names your editor") from None


def edit_text(text: str) -> str:
    try:
        return click.edit(text, extension=".bs2", require_save=False) or ""
    except click.ClickException as error:
        raise InputError(f"{error.message}; EDITOR names your editor") from None
    except UnicodeDecodeError:
        raise InputError("the editor must save as UTF-8") from None
