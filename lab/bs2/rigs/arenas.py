"""Reads an arena from its TOML file. See docs/arenas.md."""

import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

from bs2.errors import InputError, PlacedError, located, suggestion
from bs2.files import read_text
from bs2.rigs.shipped import ARENAS, arena_names
from bs2.rigs.toml_text import parse_toml
from bs2parser.files import encoding_of
from bs2parser.message import Place
from bs2vm.parts.boebot.arena import EDGES, Arena, Box, Goal, Lamp, Strip
from bs2vm.parts.boebot.body import placed
from bs2vm.parts.boebot.geometry import Segment

T = TypeVar("T")

FORMAT = 1  # the newest that this release reads, and that of an arena which names none
MOST_CM = 10_000  # for any length or coordinate
MOST_SEGMENTS = 2000  # of wall, and again of tape: each slows every reading
MOST_TABLES = {"wall": MOST_SEGMENTS, "tape": MOST_SEGMENTS, "lamp": 20, "shade": 100, "goal": 20}
LONGEST_NAME = 40
TAPE_WIDTH = 1.9  # electrical tape

_KEYS = {
    "": ("format", "about", "size", "start", "edge", *MOST_TABLES),
    "wall": ("points", "closed"),
    "tape": ("points", "closed", "width"),
    "lamp": ("at", "brightness"),
    "shade": ("box",),
    "goal": ("name", "box", "after"),
}
# An 8-bit file is read as Latin-1. Other code pages show as signs, or as a run of accents.
_DOUBTFUL_LETTERS = re.compile("[\x80-\xaf\xb1-\xbf\xd7\xf7]|[\xc0-\xff]{3}")
_USE_UTF8 = "save the file as UTF-8"
_NEEDED = object()


def arena(name: str | os.PathLike[str]) -> Arena:
    """An arena for a `BoeBot`: a TOML file, or the name of one that is shipped, such as "room"."""
    return read_arena(find_arena(name, Path()), warnings.warn)


def read_arena(path: Path, warn: Callable[[str], None]) -> Arena:
    text = read_text(path)
    with located(path):
        table = parse_toml(text)
    made = _read(_Table(table, path, text.split("\n")))
    accented = [goal.name for goal in made.goals if not goal.name.isascii()]
    if accented and encoding_of(path.read_bytes()) == "latin-1":
        if any(map(_DOUBTFUL_LETTERS.search, accented)):
            raise InputError(f"{path}: {accented[0]!r} is in an unknown code page: {_USE_UTF8}")
        warn(f"{path} is read as Western European text; if {accented[0]!r} is wrong, {_USE_UTF8}")
    return made


def find_arena(name: object, folder: Path) -> Path:
    """The user's own file comes first."""
    if not isinstance(name, str | os.PathLike) or not str(name):
        raise InputError(f"expected an arena's name or file, not {name!r}")
    if os.path.exists(path := folder / name) and not os.path.isdir(path):
        return path
    if name in arena_names():
        return ARENAS / f"{name}.toml"
    if os.path.isfile(f"{path}.toml"):
        return Path(f"{path}.toml")
    if path.suffix:
        raise InputError(f"there is no file {path}")
    raise InputError(f"there is no arena {name}{suggestion(str(name), arena_names())}")


class _Table:
    """The top of the file, or one of its [[tables]]. A fault in it is given its line."""

    def __init__(
        self, values: dict[str, Any], path: Path, lines: list[str], kind: str = "", number: int = 0
    ) -> None:
        self._values, self._path, self._lines = values, path, lines
        self._kind, self.number = kind, number

    def check_keys(self) -> None:
        for key in self._values:
            if key not in (known := _KEYS[self._kind]):
                with self.blaming(key):
                    if key in _KEYS[""]:
                        raise InputError("it belongs at the top, before the first [[table]]")
                    raise InputError(f"unknown key{suggestion(key, known)}")

    def get(self, key: str, read: Callable[[Any], T], default: object = _NEEDED) -> T:
        with self.blaming(key):
            if (value := self._values.get(key, default)) is _NEEDED:
                raise InputError("it is missing")
            return read(value)

    def tables(self, kind: str) -> list["_Table"]:
        values = self._values.get(kind, [])
        with self.blaming(kind):
            if not isinstance(values, list) or not all(isinstance(it, dict) for it in values):
                raise InputError(f"begin each with [[{kind}]], in double brackets")
            if len(values) > MOST_TABLES[kind]:
                raise InputError(f"an arena has at most {MOST_TABLES[kind]:,}")
        tables = [_Table(it, self._path, self._lines, kind, n) for n, it in enumerate(values)]
        for table in tables:
            table.check_keys()
        return tables

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            keys = (f"{self._kind} {self.number + 1}", key) if self._kind else (key,)
            raise PlacedError(str(error), Place(str(self._path), self._line(key)), keys) from None

    def _line(self, key: str) -> int:
        """TOML readers keep no positions, so look for the table's heading and then the key."""
        if not self._kind:
            return next(iter(self._naming(key)), 1)
        begins = self._naming(self._kind)
        if len(begins) <= self.number:  # a list of inline tables
            return next(iter(begins), 1)
        first = begins[self.number]
        headings = (n for n in self._matching(r"\s*\[+\s*[A-Za-z]") if n > first)
        end = next(headings, len(self._lines) + 1)
        return next((n for n in self._naming(key) if first <= n < end), first)

    def _naming(self, key: str) -> list[int]:
        return self._matching(rf"""[\s\[]*["']?{re.escape(key)}["']?\s*[=.\]]""")

    def _matching(self, pattern: str) -> list[int]:
        return [n for n, line in enumerate(self._lines, 1) if re.match(pattern, line)]


def _read(top: _Table) -> Arena:
    top.get("format", _check_format, FORMAT)
    top.check_keys()
    tables = {kind: top.tables(kind) for kind in MOST_TABLES}
    floor = Box(0, 0, *top.get("size", _size))
    middle = [floor.right / 2, floor.top / 2, 0]
    x, y, heading = top.get("start", lambda it: _numbers(it, "x", "y", "heading"), middle)
    made = Arena(
        floor,
        top.get("edge", _edge, "wall"),
        complex(x, y),
        heading,
        tuple(segment for _, segments in _lines(tables["wall"]) for segment in segments),
        tuple(
            Strip(*segment, table.get("width", _positive, TAPE_WIDTH))
            for table, segments in _lines(tables["tape"])
            for segment in segments
        ),
        tuple(
            Lamp(it.get("at", _point), it.get("brightness", _positive, 1)) for it in tables["lamp"]
        ),
        tuple(table.get("box", _box) for table in tables["shade"]),
        _goals(tables["goal"]),
    )
    with top.blaming("start"):
        if made.edge != "open" and not floor.holds(made.start):
            raise InputError(f"it is outside the arena, which is {floor.right:g} by {floor.top:g}")
        placed(made)
    if made.edge != "open":
        for table, (_, box, _) in zip(tables["goal"], made.goals, strict=True):
            with table.blaming("box"):
                if box.left >= floor.right or box.bottom >= floor.top or min(box[2:]) <= 0:
                    raise InputError("it is outside the arena, so it could never be reached")
    return made


def _lines(tables: list[_Table]) -> Iterator[tuple[_Table, list[Segment]]]:
    count = 0
    for table in tables:
        points = table.get("points", _points)
        closing = points[:1] if table.get("closed", _flag, False) else []
        segments = [*pairwise(points + closing)]
        count += len(segments)
        with table.blaming("points"):
            if count > MOST_SEGMENTS:
                raise InputError(f"an arena has at most {MOST_SEGMENTS:,} straight pieces of this")
        yield table, segments


def _goals(tables: list[_Table]) -> tuple[Goal, ...]:
    goals: dict[str, Goal] = {}
    for table in tables:
        name = table.get("name", _name, f"goal{table.number + 1 if len(tables) > 1 else ''}")
        with table.blaming("name"):
            if name in goals:
                raise InputError("two goals have this name")
        after = table.get("after", lambda it: None if it is None else _name(it), None)
        goals[name] = Goal(name, table.get("box", _box), after)
    for table, goal in zip(tables, goals.values(), strict=True):
        chain = [goal.name]
        with table.blaming("after"):
            while (after := goals[chain[-1]].after) is not None:
                if after not in goals:
                    raise InputError(f"there is no goal {after!r}{suggestion(str(after), goals)}")
                if after in chain:
                    raise InputError(f"{after!r} would have to come after itself")
                chain.append(after)
    return tuple(goals.values())


def _shown(value: object) -> str:
    return text if len(text := repr(value)) <= 60 else f"{text[:57]}..."


def _check_format(value: object) -> None:
    if type(value) is not int or value < 1:
        raise InputError(f"expected {FORMAT}, not {_shown(value)}")
    if value > FORMAT:
        raise InputError(f"this release reads format {FORMAT}; upgrade bs2lab")


def _number(value: Any) -> float:
    if type(value) not in (int, float) or not -MOST_CM <= value <= MOST_CM:
        raise InputError(f"expected a number from -{MOST_CM} to {MOST_CM}, not {_shown(value)}")
    return round(float(value), 6)


def _positive(value: object) -> float:
    if (number := _number(value)) <= 0:
        raise InputError(f"{value} is not above 0")
    return number


def _numbers(value: object, *names: str) -> list[float]:
    if not isinstance(value, list) or len(value) != len(names):
        raise InputError(f"expected [{', '.join(names)}], not {_shown(value)}")
    return [*map(_number, value)]


def _size(value: object) -> list[float]:
    return [*map(_positive, _numbers(value, "width", "height"))]


def _point(value: object) -> complex:
    return complex(*_numbers(value, "x", "y"))


def _points(value: object) -> list[complex]:
    if not isinstance(value, list) or len(value) < 2 or not isinstance(value[0], list):
        raise InputError(f"expected two or more points, as [[x, y], [x, y]], not {_shown(value)}")
    return [*map(_point, value)]


def _box(value: object) -> Box:
    box = Box(*_numbers(value, *Box._fields))
    if box.left >= box.right or box.bottom >= box.top:
        raise InputError(f"{value} is empty: give the lower left corner, then the upper right")
    return box


def _edge(value: object) -> str:
    if value not in EDGES:
        raise InputError(f"there is no edge {_shown(value)}{suggestion(str(value), EDGES)}")
    return str(value)


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected true or false, not {_shown(value)}")
    return value


def _name(value: object) -> str:
    if isinstance(value, str) and re.search("[\x80-\xa0]", value):
        raise InputError(f"{value!r} is in an unknown code page: {_USE_UTF8}")
    if not (isinstance(value, str) and value.isprintable() and 0 < len(value) <= LONGEST_NAME):
        raise InputError(f"expected 1 to {LONGEST_NAME} printable characters, not {_shown(value)}")
    return value
