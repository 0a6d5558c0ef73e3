"""From a TARGET, which is a path or the name of something in programs/, to a rig."""

import os
from contextlib import suppress
from pathlib import Path

from bs2.errors import InputError, suggestion
from bs2.rigs.rig import Rig, read_commented_source, read_rig
from bs2.rigs.setup import Setup
from bs2.rigs.shipped import PROGRAMS, program_names
from bs2.targets.discovery import SOURCE_SUFFIXES
from bs2parser.files import MAX_SOURCE_BYTES


def find(target: str, folders: bool = False) -> Path:
    """The user's own file comes first."""
    candidates = [
        Path(target),
        PROGRAMS / f"{target}.toml",
        *([PROGRAMS / target] if folders else []),
    ]
    for path in candidates:
        if os.path.exists(path) and (folders or not os.path.isdir(path)):
            return path
    if os.path.isdir(target):
        raise InputError(f"{target} is a folder, not a program or a rig")
    if Path(target).suffix:
        raise InputError(f"there is no file {target}")
    raise InputError(f"there is no file or program {target}{suggestion(target, program_names())}")


def open_rig(path: Path, with_expectations: bool = False) -> Rig:
    if path.suffix.lower() == ".toml":
        return read_rig(path)
    if path.suffix.lower() in SOURCE_SUFFIXES and path.stat().st_size <= MAX_SOURCE_BYTES:
        return read_commented_source(path, with_expectations)
    return Rig(path, Setup(program=path))


def rig_beside(program: Path) -> Rig | None:
    """The rig that runs a program and has its name, as p.toml or p-2.toml has that of p.bs2."""
    for ending in ("", *(f"-{number}" for number in range(2, 10))):
        with suppress(InputError, OSError):
            path = program.parent / f"{program.stem}{ending}.toml"
            if program.suffix.lower() != ".toml" and path.is_file():
                rig = read_rig(path)
                if rig.setup.program and rig.setup.program.samefile(program):
                    return rig
    return None
