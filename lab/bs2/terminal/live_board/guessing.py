"""The guessed circuit of a live run, which can be turned off, or kept as a rig."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from bs2.board.project import Project
from bs2.rigs.setup import Setup
from bs2.wire.circuit import Guess


class LiveGuess:
    def __init__(self, setup: Setup, project: Project, save: Callable[[Guess], Path]) -> None:
        """`save` writes a rig, and returns its name."""
        self._bare, self._project, self._save = replace(setup, guess=False), project, save
        is_wanted = (
            not (setup.is_wired or setup.is_from_rig) if setup.guess is None else setup.guess
        )
        self._guess = setup.guess_for(project) if is_wanted else Guess([], None, None, [])
        self.is_on = self.exists = bool(self._guess.parts)
        self.kept: Path | None = None

    def target(self) -> tuple[Setup, Project]:
        keys = self._guess.keys(has_person=True) if self.is_on else {}
        return self._bare.with_guess(keys), self._project

    def keep(self) -> Path:
        self.kept = self.kept or self._save(self._guess)
        return self.kept

    @property
    def reasons(self) -> list[str]:
        return [f"{part.kind}: {part.reason}" for part in self._guess.parts if self.is_on]
