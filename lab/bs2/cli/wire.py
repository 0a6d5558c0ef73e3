"""`bs2 wire`."""

import os
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from bs2.cli.grouped_help import GroupedHelp
from bs2.cli.options import Flags, load_options, project_for, rig_table, setup_for
from bs2.errors import InputError
from bs2.feeds.sources import SourceSpec
from bs2.files import save_new
from bs2.literals import feed_entry
from bs2.rigs.setup import Setup
from bs2.rigs.shipped import PROGRAMS
from bs2.targets.compile_hints import guessed_feeds, missing_labels
from bs2.terminal.reporting import say
from bs2.wire.circuit import Guess
from bs2.wire.survey import GuessedPart
from bs2.wire.writing import rig_text
from bs2parser.errors import CompileError


@click.command("wire", cls=GroupedHelp)
@click.argument("target")
@load_options
def wire_command(target: str, **flags: Any) -> None:
    """Guess a program's circuit, and print it as a rig.

    To keep it: bs2 wire p.bs2 > p.toml
    """
    setup = setup_for(target, flags)
    is_rig = setup.is_from_rig
    missing = _missing_labels(setup if is_rig else replace(setup, feed={}))
    project = project_for(target, replace(setup, stub=(*setup.stub, *missing)))
    guess = (setup if is_rig else Setup()).guess_for(project)
    if is_rig and (setup.steps or setup.time):
        guess = guess._replace(time=None)
    given = dict(map(_with_whole_path, flags["feed"]))
    fed = {key.partition(":")[0].upper() for key in given}
    supplies = guessed_feeds([label for label in missing if label.upper() not in fed], setup)
    keys: dict[str, object] = (
        {"extends": _path_from_rig(setup.rig_files[0])}
        if is_rig
        else {"program": _path_from_rig(setup.path), "listing": setup.listing}
    )
    keys |= {"model": setup.model, "pbasic": setup.pbasic, "define": [*setup.define.values()]}
    keys["stub"] = [*setup.stub, *(label for flag, label in supplies if flag == "--stub")]
    made_up = [str(value) for flag, value in supplies if flag == "--feed"]
    keys["feed"] = dict(map(feed_entry, made_up)) | given
    guessed = "for missing subroutines; the variables are guesses, and the samples made up"
    remarks = {"feed": guessed} if made_up else {}
    say(rig_text(guess, keys, remarks | {"stub": "these only return"}))


def save_guess(guess: Guess, setup: Setup, flags: Flags) -> Path:
    """Write a new rig beside the program or its rig, with the flags of this run. Returns it."""
    base = setup.rig_files[0] if setup.rig_files else setup.path
    folder = Path() if base.is_relative_to(PROGRAMS) else base.parent
    given = rig_table(flags)
    if folder != Path() and given.keys() & {"feed", "part", "arena"}:
        folder = Path()  # Those flags may name files, from here.
    name = Path(os.path.relpath(base, folder)).as_posix()
    keys = {"extends" if setup.is_from_rig else "program": name, "listing": flags["listing"]}
    keys |= {key: value for key, value in given.items() if key not in ("part", "guess")}
    own = [GuessedPart(table, "as given", ()) for table in given.get("part", [])]
    guess = guess._replace(parts=[*own, *guess.parts], arena=keys.pop("arena", guess.arena))
    guess = guess._replace(time=keys.pop("time", guess.time))
    return save_new(folder / f"{base.stem}.toml", f"{rig_text(guess, keys, {})}\n".encode())


def _with_whole_path(feed: str) -> tuple[str, str]:
    key, source = feed_entry(feed)
    path = SourceSpec(source, Path()).path
    return key, os.path.join(os.getcwd(), source) if path and path.is_file() else source


def _missing_labels(setup: Setup) -> list[str]:
    try:
        setup.load()
    except CompileError as error:
        return missing_labels(error)
    except InputError:
        pass  # loading it again says so, with hints
    return []


def _path_from_rig(path: Path) -> str:
    """A rig's paths start from its own folder, which is known only if stdout is a file close by."""
    with suppress(OSError, ValueError):
        output = os.fstat(sys.stdout.fileno())
        for folder in (path.parent, Path()):
            if any(os.path.samestat(output, each.lstat()) for each in folder.glob("*.toml")):
                return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    return path.resolve().as_posix()
