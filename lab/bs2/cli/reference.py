"""`bs2 help`."""

import click

from bs2.render.reference import contents, explanation
from bs2.terminal.reporting import say
from bs2parser.reference.entries import entry_for


@click.command("help", context_settings={"ignore_unknown_options": True})
@click.argument("word", required=False)
@click.pass_context
def help_command(context: click.Context, word: str | None) -> None:
    """Explain a word of PBASIC, or list them all.

    For a command of bs2, use `bs2 COMMAND --help`.
    """
    root = context.find_root()
    assert isinstance(root.command, click.Group)
    command = root.command.get_command(root, word) if word else None
    if not word:
        say(f"{contents()}\n\nTry `bs2 help PULSOUT`. `bs2 --help` lists the commands.")
    elif command and not entry_for(word):
        say(command.get_help(click.Context(command, root, word)))
    else:
        say(explanation(word) + (f"\n\nFor the command: bs2 {word} --help" if command else ""))
