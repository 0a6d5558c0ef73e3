"""Collects rigs as tests, and offers the `stamp` fixture. The Stamp loads only if one is used."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from bs2.targets.discovery import is_rig
from bs2.text import harmless

if TYPE_CHECKING:
    from bs2.api.stamp import Stamp
    from bs2.rigs.rig import Case


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("bs2").addoption(
        "--bs2-note", metavar="FILE", help="your copy of the note, for the note/... rigs"
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    if not is_rig(file_path):
        return None
    rig = RigFile.from_parent(parent, path=file_path)
    if harmless(rig.nodeid) == rig.nodeid:
        return rig
    return RigFile.from_parent(parent, path=file_path, nodeid=harmless(rig.nodeid))


class RigFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from bs2.errors import InputError
        from bs2.targets.finding import open_rig

        try:
            rig = open_rig(self.path, with_expectations=True)
        except InputError as error:
            raise self.CollectError(harmless(str(error))) from None
        for case in rig.cases:
            yield CaseItem.from_parent(self, name=harmless(case.name), case=case)


class CaseItem(pytest.Item):
    def __init__(self, *, case: Case, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._case = case

    def runtest(self) -> None:
        from bs2.testing.runner import Runner

        if problems := Runner(self.config.getoption("bs2_note")).run(self._case).problems:
            pytest.fail(harmless("\n".join(problems)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return Path(harmless(str(self.path))), 0, harmless(f"{self.path.name}: {self.name}")


@pytest.fixture
def stamp(request: pytest.FixtureRequest) -> Callable[..., Stamp]:
    """Makes a Stamp: `stamp("filter.bs2", stubs=["getX"])`.

    It takes PBASIC text, a source file, a rig or the name of a program. A file is looked for
    beside the test first. Keywords go to `bs2.compile`, `bs2.load` or `bs2.rig`.
    """
    import bs2
    from bs2.rigs.shipped import program_names

    def make(target: str | os.PathLike[str], *, hazards: bool = False, **options: Any) -> Stamp:
        name = os.fspath(target)
        beside = request.path.parent / name
        path = beside if os.path.isfile(beside) else Path(name)
        if path.suffix == ".toml" or (not os.path.isfile(path) and name in program_names()):
            options.setdefault("note", request.config.getoption("bs2_note"))
            return bs2.rig(path, hazards=hazards, **options)
        if os.path.isfile(path) or (path.suffix and not any(map(str.isspace, name))):
            return bs2.Stamp(bs2.load(path, **options), hazards=hazards)
        return bs2.Stamp(bs2.compile(name, **options), hazards=hazards)

    return make
