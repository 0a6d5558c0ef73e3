"""`bs2.Program`, `bs2.compile` and `bs2.load`."""

import os
from collections.abc import Iterable
from pathlib import Path

from bs2.board.compiling import Additions, compile_project, load_project
from bs2.board.project import Project


class Program:
    """A compiled program. Make one with `bs2.compile` or `bs2.load`.

    `notices` lists what loading did or found, for the user to know.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        self.notices = [str(each) for each in project.notices]

    @property
    def image(self) -> bytes:
        """The 2048 bytes of slot 0."""
        return self._project.main.image

    @property
    def model(self) -> str:
        """The Stamp that it is for, such as "BS2"."""
        return self._project.model

    @property
    def source(self) -> str:
        """Slot 0's text, to which line numbers refer. An image has none."""
        compiled = self._project.main.compiled
        return compiled.source if compiled else ""

    def __repr__(self) -> str:
        return f"<Program {self._project.main.filename} for the {self.model}>"


def compile(
    text: str,
    model: str = "BS2",
    *,
    stubs: Iterable[str] = (),
    defines: Iterable[str] = (),
    pbasic: str | None = None,
) -> Program:
    """Compile PBASIC. `model` and `pbasic` ("2.5") apply where the text has no directive.

    `stubs` are labels that the text calls but lacks. Each of `defines` replaces the declaration
    of its name, or is added last.
    """
    return Program(compile_project(text, Additions(model, _each(stubs), _each(defines), pbasic)))


def load(
    path: str | os.PathLike[str],
    model: str | None = None,
    *,
    stubs: Iterable[str] = (),
    defines: Iterable[str] = (),
    listings: Iterable[int] = (),
    pbasic: str | None = None,
) -> Program:
    """Load a source file, an image (`.bin`, `.hex` or `.obj`), or listings of a document."""
    additions = Additions(model, _each(stubs), _each(defines), pbasic)
    return Program(load_project(Path(path), additions, tuple(listings)))


def _each(texts: Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)
