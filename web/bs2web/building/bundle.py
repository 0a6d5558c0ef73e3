"""Packs the worker's Python. It runs under Pyodide, since bytecode suits only its own version.

The folders of the build's plan are mounted under /sources, and the results are left in /out.
"""

import json
import os
import py_compile
import sys
import sysconfig
import zipfile
import zlib
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

SOURCES, OUT = Path("/sources"), Path("/out")
HOME = Path("/bundle")  # where the worker unpacks it
_NEVER_IN_A_BROWSER = ("bs2/cli", "bs2/terminal", "bs2web/building")
_ON_FIRST_USE = (
    "bs2parser.documents",
    *(f"bs2web.worker.{name}" for name in ("note", "trial", "downloading", "testing")),
)


def main(packages: list[str], libraries: list[str]) -> None:
    for name in packages:
        for path, inner in _files(SOURCES / "packages" / name.replace("/", "+"), name):
            if not inner.startswith(_NEVER_IN_A_BROWSER):
                inner, data = _compiled(inner, path.read_bytes())
                (HOME / inner).parent.mkdir(parents=True, exist_ok=True)
                (HOME / inner).write_bytes(data)
    os.environ["XDG_CACHE_HOME"] = str(HOME / "cache")
    sys.dont_write_bytecode = True
    sys.path[:0] = [str(HOME), str(SOURCES / "libraries"), str(SOURCES / "tools")]
    facts = _rehearse()
    used = {getattr(module, "__file__", None) for module in [*sys.modules.values()]}

    with zipfile.ZipFile(HOME / "libraries.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in libraries:
            for path, inner in _files(SOURCES / "libraries" / name, name):
                entry = (inner, path.read_bytes())
                archive.writestr(*_compiled(*entry) if str(path) in used else entry)
    _pack_standard_library(used)
    _pack_home()
    (OUT / "facts.json").write_text(json.dumps(facts), "utf-8")


def _rehearse() -> object:
    """Do what a visit does. That caches the grammar's tables, and shows which modules it needs."""
    from bs2web.worker.facts import facts, rehearse

    for name in ("tomlkit", *_ON_FIRST_USE):
        import_module(name)
    rehearse()
    return facts()


def _pack_home() -> None:
    """A line of JSON with each file's path and size, and then the files, all deflated as one.

    The browser unpacks that while Python loads, where a zip file would have to wait for it.
    """
    files = {str(path): path.read_bytes() for path, _ in _files(HOME, "")}
    index = json.dumps([(path, len(data)) for path, data in files.items()]).encode()
    (OUT / "bs2lab.bundle").write_bytes(zlib.compress(b"".join([index, b"\n", *files.values()]), 9))


def _pack_standard_library(used: set[str | None]) -> None:
    """Pyodide's holds only sources. Those that a visit uses are compiled here, once."""
    original = f"/lib/python{sysconfig.get_config_var('py_version_nodot')}.zip"
    with (
        zipfile.ZipFile(original) as old,
        zipfile.ZipFile(OUT / "python_stdlib.zip", "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            entry = (name, old.read(name))
            new.writestr(*_compiled(*entry) if f"{original}/{name}" in used else entry)


def _files(folder: Path, name: str) -> Iterator[tuple[Path, str]]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            yield path, f"{name}/{path.relative_to(folder)}"


def _compiled(name: str, data: bytes) -> tuple[str, bytes]:
    if not name.endswith(".py"):
        return name, data
    source, result = Path("/tmp/module.py"), Path("/tmp/module.pyc")
    source.write_bytes(data)
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(str(source), str(result), name, doraise=True, invalidation_mode=unchecked)
    return f"{name}c", result.read_bytes()
