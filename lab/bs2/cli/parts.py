"""`bs2 parts`."""

import inspect
import re
import shutil
import textwrap

import click

from bs2.rigs.part_specs import REQUIRED, defaults, part_class
from bs2.terminal.reporting import say
from bs2.text import duration
from bs2vm.parts.catalogue import kinds
from bs2vm.parts.declaration import Choice, Control, Knob, Switches, Takes, declaration_of


@click.command("parts")
@click.argument("kind", required=False)
def parts_command(kind: str | None) -> None:
    """List the kinds of part, or show the settings of one."""
    for line in _details(kind.lower()) if kind else _overview():
        say(line)


def _overview() -> list[str]:
    titles = {kind: re.split(r"\.(?:\s|$)", _about(kind))[0] for kind in kinds()}
    return [*_table(titles, margin=""), "", "`bs2 parts KIND` gives a kind's pins and settings."]


def _details(kind: str) -> list[str]:
    declared, default = declaration_of(part_class(kind)), defaults(kind)
    settings = {
        f"{key}={takes.value}": meaning + _default_text(takes, default[key])
        for key, (takes, meaning) in declared.settings.items()
    }
    needed = [
        usage for usage, key in zip(settings, default, strict=True) if default[key] is REQUIRED
    ]
    controls = {name: _control_text(each) for name, each in declared.controls.items()}
    return [
        *textwrap.wrap(" ".join(_about(kind).split()), _width()),
        f"\n  --part '{' '.join([kind, *needed])}'",
        "\nSettings:",
        *_table(settings),
        f"\nState, in --json and for expect.parts.{kind}:",
        *_table(declared.state),
        *(["\nControls, while it runs:", *_table(controls)] if controls else []),
    ]


def _width() -> int:
    return min(100, max(shutil.get_terminal_size().columns - 1, 40))


def _table(rows: dict[str, str], margin: str = "  ") -> list[str]:
    indent = margin + " " * (max(map(len, rows)) + 2)
    lines = []
    for name, text in rows.items():
        first = (margin + name).ljust(len(indent))
        lines += textwrap.wrap(text, _width(), initial_indent=first, subsequent_indent=indent)
    return lines


def _about(kind: str) -> str:
    return inspect.getdoc(part_class(kind)) or ""


def _control_text(control: Control) -> str:
    match control:
        case Choice(keys):
            return f"one of the keys {' '.join(keys)}"
        case Knob(state, least, most):
            return f"a knob for {state}, from {least:g} to {most:g}"
        case Switches(state):
            return f"a switch for each of the {state}"
    return "a push"


def _default_text(takes: Takes, default: object) -> str:
    if default is REQUIRED:
        return ""
    if default is None or default == ():
        return " (optional)"
    if takes is Takes.TIME and isinstance(default, int | float):
        default = duration(default).replace(" ", "")
    elif takes is Takes.ADDRESS:
        default = f"${default:02X}"
    elif isinstance(default, tuple):
        default = ",".join(map(str, default))
    return f" (default {default})"
