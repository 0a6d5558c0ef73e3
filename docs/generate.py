"""Writes the pages that are made from the product: python3 start.py docs.generate"""

from pathlib import Path

import click

from bs2.cli import commands
from bs2.render.reference import short_title
from bs2parser.reference.entries import TOPICS, entries

MADE = "<!-- docs/generate.py writes this page. -->"


def language() -> str:
    parts = ["# PBASIC", MADE, "`bs2 help WORD` shows the same entries. Tests run each example."]
    for topic, heading in TOPICS.items():
        parts.append(f"## {heading}")
        for entry in (each for each in entries() if each.topic == topic):
            parts += [f"### `{short_title(entry)}`", entry.as_markdown()]
    return "\n\n".join(parts) + "\n"


def command_line() -> str:
    root = click.Context(commands, info_name="bs2", terminal_width=100, **commands.context_settings)
    parts = ["# Commands", MADE, f"```text\n{commands.get_help(root)}\n```"]
    for name in commands.list_commands(root):
        command = commands.get_command(root, name)
        text = command.get_help(click.Context(command, root, name))
        parts += [f"## bs2 {name}", f"```text\n{text}\n```"]
    return "\n\n".join(parts) + "\n"


PAGES = {"language.md": language, "commands.md": command_line}

if __name__ == "__main__":
    for name, make in PAGES.items():
        Path(__file__).with_name(name).write_text(make(), "utf-8")
