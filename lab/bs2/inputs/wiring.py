"""Parts from a rig's tables, or from text such as `ping pin=15 source=30`."""

import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from bs2.errors import InputError, located, suggestion
from bs2.inputs.literals import integer, seconds
from bs2.inputs.sources import SourceSpec
from bs2.inputs.tables import number
from bs2vm.parts.clocked import ADC0831, DS1620, LTC1298
from bs2vm.parts.inputs import RC, Button, Ping
from bs2vm.parts.outputs import HC595, LED, Piezo, Servo
from bs2vm.parts.part import Part

KINDS: dict[str, Callable[..., Part]] = {
    "led": LED,
    "button": Button,
    "rc": RC,
    "servo": Servo,
    "piezo": Piezo,
    "ping": Ping,
    "adc0831": ADC0831,
    "ltc1298": LTC1298,
    "ds1620": DS1620,
    "74hc595": HC595,
}


def _times(value: Any) -> list[float]:
    return [seconds(each) for each in (value if isinstance(value, list) else str(value).split(","))]


def _positive(value: Any) -> float:
    if (result := number(str(value), whole=False)) <= 0:
        raise InputError(f"{value} is not above 0")
    return result


# Any other setting is a source or a pin.
_SETTINGS: dict[str, Callable[[Any], object]] = {
    "presses": _times,
    "hold": seconds,
    "active": lambda value: integer(str(value)),
    "chips": lambda value: integer(str(value)),
    "microfarads": _positive,
}


class PartSpec(NamedTuple):
    kind: str
    settings: dict[str, Any]
    folder: Path

    @property
    def identity(self) -> tuple[str, ...]:
        """The kind and the pins: a flag replaces the rig's part that has the same."""
        pins = {k: v for k, v in self.settings.items() if k not in _SETTINGS and "source" not in k}
        return (self.kind, *(str(pins[key]).upper().lstrip("P") for key in sorted(pins)))

    @property
    def sources(self) -> list[SourceSpec]:
        return [SourceSpec(v, self.folder) for k, v in self.settings.items() if "source" in k]

    def build(self) -> Part:
        with located(f"part {self.kind}"):
            return KINDS[self.kind](**{key: self._argument(key) for key in self.settings})

    def _argument(self, key: str) -> object:
        value = self.settings[key]
        if "source" not in key:
            return _SETTINGS.get(key, str)(value)
        if re.fullmatch(r"-?[\d.]+", str(value)):
            return number(str(value), whole=False)  # a steady reading
        return SourceSpec(value, self.folder).open(whole=False)


def part_table(text: str) -> dict[str, str]:
    kind, *pairs = re.split(r"\s+(?=\w+=(?![^(]*\)))", text.strip())
    return {"kind": kind} | dict(pair.split("=", 1) for pair in pairs)


def part_spec(table: dict[str, Any], folder: Path) -> PartSpec:
    settings = dict(table)
    kind = str(settings.pop("kind", "")).lower()
    if kind not in KINDS:
        raise InputError(f"there is no part of kind {kind!r}{suggestion(kind, KINDS)}")
    parameters = inspect.signature(KINDS[kind]).parameters
    for key in settings:
        if key not in parameters:
            raise InputError(f"{kind} has no setting {key}{suggestion(key, parameters)}")
    needed = [name for name, each in parameters.items() if each.default is each.empty]
    if lacking := [f"{name}=" for name in needed if name not in settings]:
        raise InputError(f"{kind} needs {', '.join(lacking)}")
    return PartSpec(kind, settings, folder)
