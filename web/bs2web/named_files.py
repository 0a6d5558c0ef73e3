"""The files that `bs2 web TARGET` was given, and those that the page has added beside them."""

import hashlib
import os
import threading
from contextlib import suppress
from pathlib import Path

from bs2.errors import InputError
from bs2.files import read_bytes, rewrite_text, save_new
from bs2.rigs.setup import Setup, note_path
from bs2.rigs.shipped import PROGRAMS
from bs2.targets.finding import find, open_rig, rig_beside
from bs2parser.errors import CompileError
from bs2web.work import SOURCE_SUFFIXES, File, bytes_of, file_of

MOST_BYTES = 20_000_000  # of one file
_CREATED_SUFFIXES = (*SOURCE_SUFFIXES, ".toml", ".csv", ".tsv", ".xlsx", ".txt", ".log", ".dat")


class ChangedMeanwhile(Exception):
    """The file is not the one that the page read."""


class NamedFiles:
    """No saved rig can lead the page to a file that it was not given and did not create."""

    def __init__(self, target: str, note: str | None = None) -> None:
        given = find(target)
        path = rig.path if (rig := rig_beside(given)) else given
        setup = _setup_of(path)
        self._example = None if os.path.exists(target) and not os.path.isdir(target) else target
        # What ships with bs2lab is in the site already, and is never saved to.
        inputs = [each for each in _inputs(setup) if _is_own(each, path)]
        paths = [] if self._example else [path, *inputs]
        document = note_path(note) if note or setup.note else None
        if document and not document.is_file():
            raise InputError(f"there is no file {document}")
        paths = [Path(os.path.abspath(each)) for each in paths if each.is_file()]
        if not (paths or self._example):
            raise InputError(f"{path} is not an ordinary file")
        folder = self._folder = Path(os.path.commonpath([it.parent for it in paths] or [Path()]))
        self._open_folders = {each.parent for each in paths}
        self._paths = {each.relative_to(folder).as_posix(): each for each in paths}
        self._target = next(iter(self._paths), "")
        self._document = document.name if document else None
        if document:
            self._paths.setdefault(document.name, document)
        self._identity = _digest(os.fsencode(os.path.abspath(given)))
        self._lock = threading.Lock()
        self.read()  # so that a file that cannot be used is reported at the start

    def read(self) -> dict[str, object]:
        """The files as they are now, each with the revision that a save must name."""
        contents = self._contents()
        return {
            "identity": self._identity,
            "example": self._example,
            "target": self._target,
            "document": self._document,
            "files": [
                {**file_of(name, data), "revision": self._revision(data)}
                for name, data in contents.items()
            ],
        }

    def revisions(self) -> dict[str, str]:
        return {name: self._revision(data) for name, data in self._contents().items()}

    def _contents(self) -> dict[str, bytes]:
        return {name: _read(path) for name, path in [*self._paths.items()] if path.exists()}

    def create(self, file: File) -> tuple[str, str]:
        """Gives the name and the revision. If the name is taken, it takes one such as p-2.toml."""
        path = self._paths.get(file["name"], self._folder / file["name"])
        is_plain = path.suffix.lower() in _CREATED_SUFFIXES and not set(path.name) & {*"\\:\0"}
        is_allowed = is_plain and path.parent in self._open_folders and path.name[0] != "."
        if not (is_allowed or file["name"] in self._paths):
            raise InputError(
                f"{file['name']} is not saved: only programs, rigs and data are added, "
                "and only beside the other files"
            )
        with self._lock:
            path = save_new(path, data := bytes_of(file))
            name = (Path(file["name"]).parent / path.name).as_posix()
            self._paths[name] = path
        return name, self._revision(data)

    def save(self, name: str, text: str, revision: str) -> str:
        """Gives the new revision. Raises KeyError for a file that was not named."""
        path = self._paths[name]
        with self._lock:
            if not path.is_file() or self._revision(data := _read(path)) != revision:
                raise ChangedMeanwhile(f"{name} has changed on disk, so it is not overwritten")
            if file_of(name, data)["encoding"] == "bytes":
                raise InputError(f"{name} is not a file that the page edits")
            rewrite_text(path, text)
            return self._revision(_read(path))

    def _revision(self, data: bytes) -> str:
        """A tab left open from another `bs2 web` must not save to a file that only looks alike."""
        return f"{self._identity}-{_digest(data)}"


def _setup_of(path: Path) -> Setup:
    """A rig with a mistake is opened all the same, to be fixed on the page."""
    try:
        return open_rig(path).setup
    except InputError:
        if path.suffix.lower() != ".toml":
            return Setup(program=path)
    import tomllib

    for line in path.read_text("utf-8", "replace").splitlines():
        with suppress(tomllib.TOMLDecodeError):
            if isinstance(program := tomllib.loads(line).get("program"), str):
                return Setup(program=path.parent / program)
    return Setup()


def _inputs(setup: Setup) -> list[Path]:

    paths = [each for each in setup.input_files if str(each) != os.environ.get("BS2_NOTE")]
    if setup.program and not setup.listing:
        with suppress(CompileError, InputError):
            paths += [Path(slot.filename) for slot in setup.load().slots if slot.compiled]
    return paths


def _is_own(path: Path, target: Path) -> bool:
    return target.is_relative_to(PROGRAMS) or not path.is_relative_to(PROGRAMS)


def _read(path: Path) -> bytes:
    return read_bytes(path, MOST_BYTES, "too long for the page")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]
