"""How a part describes itself. Flags, rigs, JSON, expectations and `bs2 parts` all read this."""

from collections.abc import Iterable, Mapping
from enum import Enum
from typing import Any, NamedTuple, TypeAlias

from bs2vm.parts.part import Part


class Takes(Enum):
    """The type of a setting. Its value is how help shows it."""

    PIN = "PIN"
    PINS = "PIN,..."
    ADDRESS = "ADDRESS"  # tells apart the parts that share a bus
    DATE = "DATE"  # and time of day
    KEYS = "KEY@TIME,..."
    SONARS = "PIN[:ECHO][@DEGREES],..."
    LEVEL = "0|1"
    INTEGER = "N"
    AMOUNT = "NUMBER"  # above 0, and perhaps a fraction
    SHARE = "SHARE"  # from 0 to 1, or a percentage
    WORD = "WORD"  # one of a few, which its meaning lists
    ARENA = "NAME|FILE"
    TIME = "TIME"
    TIMES = "TIME,..."
    SOURCE = "SOURCE"  # readings, or one that never changes


class Push(NamedTuple):
    """A control whose method takes nothing."""


class Choice(NamedTuple):
    """A control whose method takes one of the keys."""

    keys: tuple[str, ...]
    columns: int  # how many keys make a row


class Knob(NamedTuple):
    """A control whose method takes a number, which then stands in for the sensor's source."""

    state: str  # the attribute that shows where it stands
    least: float
    most: float
    step: float


class Switches(NamedTuple):
    """A control whose method takes the number of a switch, from 0, and flips it."""

    state: str  # the attribute that lists their levels


Control: TypeAlias = Push | Choice | Knob | Switches


class Declaration(NamedTuple):
    kind: str
    settings: dict[str, tuple[Takes, str]]  # for each keyword of the class: its type and meaning
    state: dict[str, str]  # the attributes that show what it has done, and their meanings
    controls: Mapping[str, Control] = {}  # what a person can do to it as it runs, by method


def declaration_of(part: Part | type[Part]) -> Declaration:
    """A part that a user wrote need have none, and is then known by the name of its class."""
    declared = getattr(part, "DECLARATION", None)
    if isinstance(declared, Declaration):
        return declared
    return Declaration((part if isinstance(part, type) else type(part)).__name__, {}, {})


def describe(part: Part) -> dict[str, Any]:
    """Its kind, pins and state, as JSON can hold them."""
    declared = declaration_of(part)
    values = {name: _plain(getattr(part, name)) for name in declared.state}
    return {"kind": declared.kind, "pins": [*dict.fromkeys(part.pins)], **values}


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(each) for each in value]
    return value
