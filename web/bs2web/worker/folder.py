"""Puts the page's files into the worker's own file system, where the rest of bs2lab reads them.

That file system is in memory, and holds nothing of the computer's. Still, a work may come from a
stranger's link: its files stay inside one folder, from which Python imports nothing.
"""

import os
import re
import shutil
from pathlib import Path

from bs2.errors import InputError
from bs2.rigs.setup import Setup
from bs2.rigs.shipped import PROGRAMS
from bs2web.work import File, Work, bytes_of

_BAD_NAME = re.compile(r"(^|/)\.{0,2}(/|$)|[\\\0]")


class Folder:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._files: dict[str, File] = {}
        self.target = Path()
        self.document: str | None = None
        self._empty()

    def _empty(self) -> None:
        os.chdir(self._path.parent)
        shutil.rmtree(self._path, ignore_errors=True)
        self._path.mkdir()
        os.chdir(self._path)  # so that messages name files as the page does
        self._files = {}

    def put(self, work: Work) -> None:
        files = {file["name"]: file for file in work["files"]}
        for name in files:
            if _BAD_NAME.search(name):
                raise InputError(f"{name!r} cannot be the name of a file here")
        if files.keys() != self._files.keys():
            self._empty()
        for name, file in files.items():
            if file != self._files.get(name):
                Path(name).parent.mkdir(parents=True, exist_ok=True)
                Path(name).write_bytes(bytes_of(file))
                self._files[name] = file
        self.target = self.path_of(work["target"])
        self.document = work.get("document")

    def path_of(self, name: str) -> Path:
        if name not in self._files:
            raise InputError(f"there is no file {name}")
        return Path(name)

    @property
    def paths(self) -> list[Path]:
        return [*map(Path, self._files)]

    def is_editable(self, name: str) -> bool:
        return name in self._files and self._files[name]["encoding"] != "bytes"

    def holds(self, path: Path) -> bool:
        return os.path.normpath(path) in self._files

    def free_name(self, path: Path) -> Path:
        names = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in range(1, 10_000))
        return next(name for name in names if not name.exists())

    def check_inputs(self, setup: Setup) -> None:
        if setup.reads_stdin:
            raise InputError("a page has no standard input: feed it a file or a signal")
        if setup.note and not setup.note_file:
            raise InputError("this rig runs the note: open your copy of it together with the rig")
        for path in setup.input_files:
            if not (self.holds(path) or path.resolve().is_relative_to(PROGRAMS.resolve())):
                raise InputError(f"{path} is not among this project's files: open it as well")
