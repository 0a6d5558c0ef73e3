"""Parts from a rig's tables, or from text such as `ping pin=15 source=30`."""

import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from bs2.errors import InputError, located, suggestion
from bs2.feeds.sources import SourceSpec
from bs2.feeds.tables.reader import number
from bs2.literals import integer, seconds
from bs2.rigs.arenas import find_arena, read_arena
from bs2vm.parts.catalogue import kinds
from bs2vm.parts.declaration import Takes, declaration_of
from bs2vm.parts.part import Part, mark_as_guess

REQUIRED = inspect.Parameter.empty
ROBOT = "boebot"


def _each(value: Any) -> list[Any]:
    return [*value] if isinstance(value, list | tuple) else str(value).split(",")


def _positive(value: Any) -> float:
    if (result := number(str(value), whole=False)) <= 0:
        raise InputError(f"{value} is not above 0")
    return result


def _share(value: Any) -> float:
    text = str(value).strip()
    return number(text.removesuffix("%"), whole=False) / (100 if text.endswith("%") else 1)


def _pins(value: Any) -> list[str]:
    """`7,6,5,4`, or `7-4`."""
    pins = []
    for each in (str(each).strip() for each in _each(value)):
        if match := re.fullmatch(r"([PX]?)(\d\d?)-\1?(\d\d?)", each.upper()):
            first, last = int(match[2]), int(match[3])
            step = 1 if first <= last else -1
            pins += [f"{match[1]}{pin}" for pin in range(first, last + step, step)]
        else:
            pins.append(each)
    return pins


def _press(value: Any) -> tuple[str, float]:
    key, at, time = str(value).strip().partition("@")
    if not at:
        raise InputError(f"{value!r} needs a key and a time, such as 5@1.5s")
    return key, seconds(time)


def _readings(value: Any, folder: Path, warn: Callable[[str], None]) -> object:
    if re.fullmatch(r"-?[\d.]+", str(value)):
        return number(str(value), whole=False)  # a steady reading
    return SourceSpec(value, folder).open(whole=False, warn=warn)


# From a setting as it is written, to the part's argument. A source needs more than its text.
_READERS: dict[Takes, Callable[[Any], object]] = {
    Takes.PIN: str,
    Takes.PINS: _pins,
    Takes.ADDRESS: lambda value: integer(str(value)),
    Takes.DATE: str,
    Takes.KEYS: lambda value: [*map(_press, _each(value))],
    Takes.SONARS: _each,
    Takes.LEVEL: lambda value: integer(str(value)),
    Takes.INTEGER: lambda value: integer(str(value)),
    Takes.AMOUNT: _positive,
    Takes.SHARE: _share,
    Takes.WORD: lambda value: str(value).lower(),
    Takes.TIME: seconds,
    Takes.TIMES: lambda value: [*map(seconds, _each(value))],
}


class PartSpec(NamedTuple):
    kind: str
    settings: dict[str, Any]
    folder: Path
    is_guess: bool = False

    @property
    def identity(self) -> tuple[str, ...]:
        """The kind, pins and address: a flag replaces the rig's part that has the same."""
        if self.kind == ROBOT:
            return (ROBOT,)  # a Stamp rides on only one
        settings = defaults(self.kind) | self.settings
        place = [self.kind]
        with located(f"part {self.kind}"):
            for key, value in settings.items():
                if value is not None and self._type(key) is Takes.ADDRESS:
                    place.append(f"{key}={integer(str(value))}")
                elif value is not None and self._type(key) in (Takes.PIN, Takes.PINS):
                    place += [pin.upper().lstrip("P") for pin in _pins(value)]
        return tuple(place)

    @property
    def sources(self) -> list[SourceSpec]:
        return [SourceSpec(value, self.folder) for value in self._values(Takes.SOURCE)]

    @property
    def arena(self) -> Path | None:
        return next(iter(self._values(Takes.ARENA)), None)

    def build(self, warn: Callable[[str], None]) -> Part:
        readers = _READERS | {Takes.SOURCE: lambda value: _readings(value, self.folder, warn)}
        # A fault in an arena has a place of its own, in its file.
        arguments: dict[str, Any] = {"arena": read_arena(self.arena, warn)} if self.arena else {}
        with located(f"part {self.kind}"):
            for key, value in self.settings.items():
                if key not in arguments:
                    arguments[key] = readers[self._type(key)](value)
            part = part_class(self.kind)(**arguments)
        if self.is_guess:
            mark_as_guess(part)
        return part

    def _type(self, key: str) -> Takes:
        return declaration_of(part_class(self.kind)).settings[key][0]

    def _values(self, wanted: Takes) -> list[Any]:
        return [value for key, value in sorted(self.settings.items()) if self._type(key) is wanted]


def part_class(kind: str) -> type[Part]:
    if kind not in kinds():
        raise InputError(f"there is no part of kind {kind!r}{suggestion(kind, kinds())}")
    return kinds()[kind]


def defaults(kind: str) -> dict[str, Any]:
    """Of each setting; REQUIRED where there is none."""
    parameters = inspect.signature(part_class(kind)).parameters
    return {key: parameters[key].default for key in declaration_of(part_class(kind)).settings}


def part_table(text: str) -> dict[str, str]:
    kind, *pairs = re.split(r"\s+(?=\w+=(?![^(]*\)))", text.strip())
    return {"kind": kind} | dict(pair.split("=", 1) for pair in pairs)


def part_spec(table: dict[str, Any], folder: Path) -> PartSpec:
    settings = dict(table)
    kind = str(settings.pop("kind", "")).lower()
    known = defaults(kind)
    for key in settings:
        if key not in known:
            raise InputError(f"{kind} has no setting {key}{suggestion(key, known)}")
    needed = [name for name, default in known.items() if default is REQUIRED]
    if lacking := [f"{name}=" for name in needed if name not in settings]:
        raise InputError(f"{kind} needs {', '.join(lacking)}")
    if "arena" in settings:
        settings["arena"] = find_arena(settings["arena"], folder)
    return PartSpec(kind, settings, folder)


def with_robot(
    parts: dict[tuple[str, ...], PartSpec], place: Path, is_guess: bool
) -> dict[tuple[str, ...], PartSpec]:
    """With their robot in this arena, or if they have none, one that is wired as in its book."""
    robot = parts.get((ROBOT,), PartSpec(ROBOT, {}, Path(), is_guess))
    return parts | {(ROBOT,): robot._replace(settings=robot.settings | {"arena": place})}
