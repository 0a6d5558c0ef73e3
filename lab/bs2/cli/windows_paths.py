"""Expands `~`, `%NAME%` and wildcards in file arguments, which Windows shells leave to us."""

import glob
import os
from typing import Any

import click

_FILE_METAVARS = ("FILE", "FOLDER", "RIG")
_NOT_FILES = ("kind", "numbers")


def expand_paths(command: click.Command) -> None:
    for parameter in command.params:
        is_argument = isinstance(parameter, click.Argument) and parameter.name not in _NOT_FILES
        if is_argument or any(word in (parameter.metavar or "") for word in _FILE_METAVARS):
            parameter.callback = _expanded


def _expanded(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(path for each in value for path in _matches(each))
    if value is None:
        return None
    if len(paths := _matches(os.fspath(value))) > 1:
        raise click.BadParameter(f"{value} matches {len(paths)} files", context, parameter)
    return type(value)(paths[0])


def _matches(pattern: str) -> list[str]:
    path = os.path.expandvars(os.path.expanduser(pattern))
    return [path] if os.path.exists(path) else sorted(glob.glob(path, recursive=True)) or [path]
