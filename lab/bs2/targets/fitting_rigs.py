"""The shipped rigs that fit a document, and the commands that run them."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from bs2.board.listings import find_listings, open_document
from bs2.errors import InputError
from bs2.render.command_line import PROGRAM, CommandLine, quoted
from bs2.rigs.rig import Rig, read_rig
from bs2.rigs.shipped import PROGRAMS, note_rig_names
from bs2.text import ranges


class Fit(NamedTuple):
    name: str
    rig: Rig
    listings: tuple[int, ...]

    def command(self, typed: CommandLine, document: Path) -> CommandLine:
        """What was typed, with the rig in place of all that it supplies."""
        kept = typed.on(self.name).without("--listing", "--define", "--note", "--case")
        return kept._replace(flags=(("--note", str(document)), *kept.flags))


def fitting_rigs(path: Path) -> list[Fit]:
    """In the order of the document."""
    document, fits = open_document(path), []
    for name in note_rig_names():
        rig = read_rig(PROGRAMS / f"{name}.toml")
        with suppress(InputError):
            numbers, _ = find_listings(document, rig.setup.listing)
            fits.append(Fit(name, rig, tuple(numbers)))
    return sorted(fits, key=lambda fit: max(fit.listings))


def rigs_for(path: Path, numbers: Collection[int]) -> list[Fit]:
    """Those that run these listings with the fewest others."""
    fits = [fit for fit in fitting_rigs(path) if set(fit.listings) >= set(numbers)]
    return [fit for fit in fits if len(fit.listings) == min(len(it.listings) for it in fits)]


def ready_routines(path: Path, typed: CommandLine) -> list[str]:
    """Lines that offer every routine of the document, if there are any."""
    if not (fits := fitting_rigs(path)):
        return []
    lines = ["These routines are ready to run, with what their listings leave out supplied:"]
    for fit in fits:
        lines.append(f"  {fit.rig.about} (listing {ranges(sorted(fit.listings))}):")
        lines.append(f"    {fit.command(typed, path)}")
    if not typed.verb.startswith(PROGRAM):  # It was typed in the REPL.
        return lines
    return [*lines, f"To test them all: {PROGRAM} test note --note {quoted(str(path))}"]
