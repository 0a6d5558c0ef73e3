"""Loads the page's project as the command line would, and keeps the messages for the editor."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from bs2.board.images import is_image, with_recovered_source
from bs2.board.project import Project
from bs2.errors import InputError, NotCompiled, message_of
from bs2.rigs.setup import Setup
from bs2.targets.advice import advice_on
from bs2.targets.finding import open_rig
from bs2.targets.loader import load_target
from bs2parser.errors import messages_of
from bs2parser.message import Message
from bs2web.worker.folder import Folder

LISTING = "(listing)"  # stands for a file's name, where the program is taken out of a document


@dataclass
class Loaded:
    setup: Setup = field(default_factory=Setup)
    project: Project | None = None  # None if it cannot run
    guess: dict[str, Any] = field(default_factory=dict)  # the keys of a rig that are in `setup`
    messages: list[Message] = field(default_factory=list)

    @property
    def is_listing(self) -> bool:
        return bool(self.setup.listing or (self.project and self.project.main.is_listing))

    @cached_property
    def advice(self) -> list[Message]:
        """This takes a trial run."""
        return advice_on(self.setup, self.project) if self.project else []

    def file_of(self, filename: str) -> str:
        if not filename or (
            self.is_listing and os.path.isfile(filename) and not is_image(Path(filename))
        ):
            return filename
        return LISTING if self.is_listing else os.path.normpath(filename)

    def as_problem(self, message: Message) -> dict[str, object]:
        """The shape that the page reads: `Problem` in requests.ts."""
        if message.pins:  # The usual fix names flags, which the page does not have.
            fix = "attach something with Add part on the Board, or in the program's rig"
            message = message._replace(fix=fix)
        file, line, column, part = message.place
        is_hazard = message.severity == "hazard"
        text = message.unplaced if is_hazard else message.with_fix
        return {
            "severity": "warning" if is_hazard else message.severity,
            "message": f"{part}: {text}" if part else text,
            "file": self.file_of(file),
            "line": line,
            "column": column,
        }


def load(folder: Folder) -> Loaded:
    loaded = Loaded()
    try:
        setup = open_rig(folder.target).setup.with_note(folder.document)
        folder.check_inputs(setup)
        loaded.setup = setup
        project = with_recovered_source(load_target(setup))
        is_bare = folder.target.suffix.lower() != ".toml" and not setup.part
        if is_bare if setup.guess is None else setup.guess:
            loaded.guess = setup.guess_for(project).keys(has_person=True)
            loaded.setup = setup.with_guess(loaded.guess)
        loaded.setup.build(project)  # This finds what is wrong with the parts and feeds.
        loaded.project, loaded.messages = project, project.shown_notices
    except NotCompiled as failure:
        loaded.messages = messages_of(failure.error)
    except InputError as error:
        loaded.messages = [message_of(error)]
    return loaded
