"""Changes to an arena, made in its text. A shipped arena is first copied into the project."""

import os
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomlkit

from bs2.errors import InputError, PlacedError
from bs2.files import read_text
from bs2.rigs.arenas import FORMAT, arena
from bs2vm.parts.boebot.geometry import nearest
from bs2web.worker.rig_edits import RigEdit

_OPEN_FLOOR = f'format = {FORMAT}\nsize = [200, 150]\nedge = "open"\nstart = [100, 75, 0]\n'
_REACH = 6  # centimetres, within which the eraser finds a line


def edit_arena(rig: RigEdit, action: str, numbers: list[Any]) -> None:
    """The action is "start", with x, y and heading; "wall" or "tape", with points; or "erase"."""
    path = rig.setup.arena
    plan = tomlkit.parse(read_text(path) if path else _OPEN_FLOOR)
    if action == "start":
        plan["start"] = numbers
    elif action == "erase":
        _erase(plan, complex(*numbers))
    else:
        plan.setdefault(action, tomlkit.aot())
        lines: Any = plan[action]
        lines.append({"points": numbers})
    text = tomlkit.dumps(plan)
    _check(text)
    if not (path and rig.folder.holds(path)):
        path = rig.folder.free_name(
            rig.path.with_name(f"{path.stem if path else 'floor'}-arena.toml")
        )
        rig.set_arena(path.name)
    rig.other_files[os.path.normpath(path)] = text


def _erase(plan: Any, point: complex) -> None:
    def distance(table: Any) -> float:
        corners = [complex(*each) for each in table["points"]]
        pieces = pairwise([*corners, corners[0]] if table.get("closed") else corners)
        return min(abs(nearest(point, *piece) - point) for piece in pieces)

    lines = [
        (distance(table), kind, number)
        for kind in ("wall", "tape")
        for number, table in enumerate(plan.get(kind, []))
    ]
    if not lines or min(lines)[0] > _REACH:
        raise InputError("there is no wall or tape at that place")
    _, kind, number = min(lines)
    del plan[kind][number]


def _check(text: str) -> None:
    """Refuse a change that the arena's reader would, such as a wall through the robot."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "arena.toml")).write_text(text, "utf-8")
        try:
            arena(path)
        except PlacedError as error:
            raise InputError(error.text) from None
