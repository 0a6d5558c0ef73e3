"""A Setup is what a rig or the flags say about one run, and builds the board for it."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from bs2.board.board import Board
from bs2.board.compiling import Additions, load_project
from bs2.board.listing_description import ListingDescription
from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2.errors import InputError, PlacedError, located, reading, suggestion
from bs2.feeds.sources import SourceSpec
from bs2.literals import integer, latin1, listing_numbers, sample_range, seconds
from bs2.render.plots import Quantity
from bs2parser.message import Place

if TYPE_CHECKING:
    from bs2.rigs.part_specs import PartSpec
    from bs2.wire.circuit import Guess

T = TypeVar("T")

NOTE_NEEDED = (
    'this rig runs listings of Tracy Allen\'s "Stamp II math note #5", which is not part of '
    "bs2lab. Save your copy as text or HTML, and pass --note FILE or set BS2_NOTE"
)
_TYPE_NAMES = {str: "text", int: "a whole number", bool: "true or false", dict: "a table"}


@dataclass(frozen=True)
class Setup:
    program: Path | None = None
    note: bool = False  # the program is the user's copy of the note
    note_file: Path | None = None  # that copy, if BS2_NOTE is not to name it
    listing: tuple[int | ListingDescription, ...] = ()
    model: str | None = None
    pbasic: str | None = None
    define: dict[str, str] = field(default_factory=dict)  # by upper-case name
    stub: tuple[str, ...] = ()
    feed: dict[str, SourceSpec] = field(default_factory=dict)  # by "label:variable"
    set: dict[str, list[int]] = field(default_factory=dict)
    call: str | None = None
    input: bytes | None = None
    send: dict[str, bytes] = field(default_factory=dict)  # these three by "pin" or "pin@time"
    pin: dict[str, int] = field(default_factory=dict)
    pulse: dict[str, dict[str, Any]] = field(default_factory=dict)
    part: dict[tuple[str, ...], PartSpec] = field(default_factory=dict)
    arena: Path | None = None  # the robot among the parts is in it, and stays there if replaced
    guess: bool | None = None  # also wire the guessed circuit; None leaves that to the front end
    guessed: bool = False  # the limits are only those that came with a guess
    steps: int | None = None
    time: float | None = None
    range: Sequence[int] = ()  # the samples that the routine is good for
    prints: tuple[Quantity, ...] = ()  # what the numbers on a line of output are
    unsaved: str | None = None  # the program's text, as an editor has it
    rig_files: tuple[Path, ...] = ()  # the rig that says all this, and those that it extends

    def updated(self, table: dict[str, Any], folder: Path) -> Setup:
        """With the keys of a rig or a case, each replacing what was there."""
        return self._with(self._parse(table, folder))

    def overridden(self, table: dict[str, Any], folder: Path | None = None) -> Setup:
        """With flags, or the keys of a rig in `folder` that extends this one.

        They replace single entries, and either limit replaces both.
        """
        values = self._parse(table, folder or Path(), prefix="" if folder else "--")
        if "program" in values:
            values.setdefault("note", False)
        for key, value in values.items():
            if isinstance(value, dict):
                values[key] = _merged(getattr(self, key), value)
        if "stub" in values:
            skipped = tuple(f"{label.upper()}:" for label in values["stub"])
            feeds = values.get("feed", self.feed).items()
            values["feed"] = {k: v for k, v in feeds if not k.upper().startswith(skipped)}
            values["stub"] += self.stub
        if "steps" in values or "time" in values:
            values = {"steps": None, "time": None, "guessed": False} | values
        elif "guessed" in values:
            values["guessed"] &= self.steps is None and self.time is None
        return self._with(values)

    def _with(self, values: dict[str, Any]) -> Setup:
        setup = replace(self, **values)
        # A new robot that names an arena of its own goes there, unless the key is given too.
        named = (it.arena for key, it in values.get("part", {}).items() if it != self.part.get(key))
        if not (arena := values.get("arena") or next(filter(None, named), self.arena)):
            return setup
        from bs2.rigs.part_specs import with_robot

        parts = with_robot(setup.part, arena, values.get("guessed", False))
        return replace(setup, arena=arena, part=parts)

    @property
    def is_wired(self) -> bool:
        """Whether the user has put anything on the pins."""
        return bool(self.part or self.pin or self.pulse or self.send)

    @property
    def is_from_rig(self) -> bool:
        """And not from a source, whose comments are a kind of rig too."""
        return any(path.suffix.lower() == ".toml" for path in self.rig_files)

    def wired_pins(self, project: Project) -> frozenset[int]:
        from bs2.checks.advice.evidence import wiring_of

        bare = replace(self, feed={}, set={}, stub=(), call=None, guess=False)
        wiring = wiring_of(bare.build(project))
        return wiring.sent_to.union(wiring.roles, wiring.guessed)

    def guess_for(self, project: Project) -> Guess:
        """At the rest of the circuit."""
        from bs2.wire.circuit import guess_circuit

        return guess_circuit(project, self.wired_pins(project) if self.is_wired else ())

    def with_guess(self, keys: dict[str, Any]) -> Setup:
        """`keys` are those of a Guess."""
        setup = self.overridden(keys | {"guessed": True}, Path())
        return replace(setup, guess=False, guessed=self.guessed)

    def joined(self, other: Setup) -> Setup:
        """With all that another feeds, sets and attaches."""
        tables: dict[str, Any] = {
            key: _merged(getattr(self, key), getattr(other, key))
            for key in ("feed", "set", "send", "pin", "pulse", "part")
        }
        return replace(self, **tables, stub=self.stub + other.stub, input=other.input or self.input)

    def _parse(self, table: dict[str, Any], folder: Path, prefix: str = "") -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in table.items():
            with located(prefix + key):
                values[key] = KEYS[key](self._labelled(value) if key == "feed" else value, folder)
        if values.get("guessed") and "part" in values:
            values["part"] = {key: it._replace(is_guess=True) for key, it in values["part"].items()}
        return values

    def _labelled(self, feeds: object) -> dict[str, object]:
        """A source with no label, or with an empty one, is for the rig's only feed."""
        table = dict(feeds) if isinstance(feeds, dict) else {"": feeds}
        if "" not in table:
            return table
        if len(self.feed) != 1:
            has = f"are the feeds {', '.join(self.feed)}" if self.feed else "is no feed to replace"
            raise InputError(
                f"there {has}, so name the subroutine and the variable that get the samples: "
                "LABEL:VAR=SOURCE, such as getX:x=1,2,3"
            )
        return {next(iter(self.feed)): table.pop("")} | table

    def with_note(self, path: str | os.PathLike[str] | None) -> Setup:
        return replace(self, note_file=Path(path)) if path else self

    @property
    def sources(self) -> list[SourceSpec]:
        return [*self.feed.values(), *(it for part in self.part.values() for it in part.sources)]

    @property
    def reads_stdin(self) -> bool:
        return any(source.is_stdin for source in self.sources)

    @property
    def input_files(self) -> list[Path]:
        note = self.note_file or (os.environ.get("BS2_NOTE") if self.note else None)
        paths = [*self.rig_files, self.program, note, *(source.path for source in self.sources)]
        paths += [part.arena for part in self.part.values()]
        return [Path(path) for path in paths if path]

    @property
    def stubs(self) -> list[str]:
        labels = [*self.stub, *(key.partition(":")[0] for key in self.feed)]
        return list({label.upper(): label for label in labels}.values())

    @property
    def path(self) -> Path:
        path = note_path(self.note_file) if self.note else self.program
        if path is None:
            raise InputError('the rig names nothing to run: add program = "FILE.bs2"')
        return path

    @property
    def additions(self) -> Additions:
        defines = tuple(self.define.values())
        return Additions(self.model, tuple(self.stubs), defines, self.pbasic, self.unsaved)

    def load(self) -> Project:
        path = self.path
        with reading(path):
            project = load_project(path, self.additions, self.listing)
        for label in self.stubs:
            _check_called(project.main, label)
        return project

    def build(self, project: Project, hazards: bool = False) -> Board:
        if self.guess:
            return self.with_guess(self.guess_for(project).keys()).build(project, hazards)
        board = Board(project)
        if hazards:
            from bs2.checks.hazards.watcher import watch_hazards

            watch_hazards(board)
        self.prepare(board)
        return board

    def prepare(self, board: Board) -> None:
        self.apply(board)
        if self.call:
            board.enter(self.call)

    def apply(self, board: Board) -> None:
        """Attach, feed and set."""
        for part in self.part.values():
            board.attach(part.build(board.cpu.warn))
        for label in self.stub:
            board.hook(label, lambda: None)
        for key, source in self.feed.items():
            label, _, variable = key.partition(":")
            with located(f"feed {key}"):
                board.feed(label, variable, source.open(variable, warn=board.cpu.warn))
        if len(self.feed) == 1:
            board.feeds[-1].range = self.range
        for name, values in self.set.items():
            board.write(name, values)
        if self.input:
            board.send(self.input)
        for key, data in self.send.items():
            board.send(data, **_pin_and_time(key))
        for key, level in self.pin.items():
            board.drive(level=level, **_pin_and_time(key))
        for key, train in self.pulse.items():
            board.pulse(**train, **_pin_and_time(key))


def _merged(old: dict[Any, Any], new: dict[Any, Any]) -> dict[Any, Any]:
    replaced = {str(name).upper() for name in new}
    return {key: value for key, value in old.items() if str(key).upper() not in replaced} | new


def note_path(given: str | os.PathLike[str] | None) -> Path:
    if not (note := given or os.environ.get("BS2_NOTE")):
        raise InputError(NOTE_NEEDED)
    return Path(note)


def _check_called(slot: Slot, name: str) -> None:
    """A misspelt label would become a stub that nothing calls."""
    label = slot.label(name)
    if label.stub and not any(label.address in each.targets for each in slot.instructions):
        others = (each.name for each in slot.labels.values() if each is not label)
        raise InputError(f"the program never calls {name}{suggestion(name, others)}")


def _pin_and_time(key: str) -> dict[str, Any]:
    pin, _, time = key.partition("@")
    return {"pin": pin.strip(), "at": seconds(time) if time else None}


def typed(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise InputError(f"expected {_TYPE_NAMES[kind]}, not {value!r}")
    return value


def listed(value: object, kind: type[T]) -> list[T]:
    """One value stands for a list of one."""
    return [typed(each, kind) for each in (value if isinstance(value, list) else [value])]


def number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"expected a number, not {value!r}")
    return value


def check_keys(table: dict[str, Any], known: Iterable[str]) -> None:
    for key in table:
        if key not in known:
            error = PlacedError(f"unknown key {key!r}{suggestion(key, known)}", Place())
            error.unknown_key = key
            raise error


def integers(value: object) -> list[int]:
    return [*map(integer, value.split(","))] if isinstance(value, str) else listed(value, int)


def listings(value: object) -> Iterator[int | ListingDescription]:
    """Numbers, text such as `2,8-11`, and tables that describe a listing."""
    for each in value if isinstance(value, list) else [value]:
        if isinstance(each, dict):
            check_keys(each, ListingDescription._fields)
            likeness = ListingDescription(
                **{key: tuple(listed(it, str)) for key, it in each.items()}
            )
            if not any(likeness):
                raise InputError("an empty table describes no listing")
            yield likeness
        elif isinstance(each, str):
            yield from listing_numbers(each)
        else:
            yield typed(each, int)


def _version(value: object) -> str:
    versions = {"2": "2.0", "2.0": "2.0", "2.5": "2.5"}
    if str(value) not in versions:
        raise InputError(f"the version is 2.0 or 2.5, not {value}")
    return versions[str(value)]


def _steps(value: object) -> int:
    if (steps := typed(value, int)) < 0:
        raise InputError(f"{steps} is negative")
    return steps


def _feeds(table: object, folder: Path) -> dict[str, SourceSpec]:
    for key in typed(table, dict):
        if not re.fullmatch(r"\w+:.+", key):
            raise InputError(f"{key!r} should be LABEL:VARIABLE, such as getX:X")
    return {key: SourceSpec(value, folder) for key, value in typed(table, dict).items()}


def _train(value: object) -> dict[str, Any]:
    """`WIDTH[,COUNT[,PERIOD]]`; with "low " before it, the pulses go low."""
    text = str(value).strip()
    fields = text.removeprefix("low").split(",")
    if len(fields) > 3:
        raise InputError(f"{text!r} should be WIDTH[,COUNT[,PERIOD]]")
    readers: dict[str, Callable[[str], float]] = {"width": seconds, "count": integer}
    pairs = zip(("width", "count", "period"), fields, strict=False)
    train = {name: readers.get(name, seconds)(each) for name, each in pairs}
    return train | {"level": int(not text.startswith("low"))}


def _quantity(value: object) -> Quantity:
    table = value if isinstance(value, dict) else {"name": value}
    check_keys(table, Quantity._fields)
    return Quantity(typed(table.get("name"), str), scale(table.get("scale", 1)))


def scale(value: object) -> float:
    if number(value) <= 0:
        raise InputError(f"a scale is above 0, not {value}")
    return number(value)


def _parts(tables: object, folder: Path) -> dict[tuple[str, ...], PartSpec]:
    from bs2.rigs.part_specs import part_spec

    return {spec.identity: spec for spec in (part_spec(t, folder) for t in listed(tables, dict))}


def _arena(name: object, folder: Path) -> Path:
    from bs2.rigs.arenas import find_arena

    return find_arena(name, folder)


def _each(read: Callable[[Any], object]) -> Callable[[Any, Path], object]:
    return lambda table, _: {key: read(value) for key, value in typed(table, dict).items()}


KEYS: dict[str, Callable[[Any, Path], object]] = {
    "program": lambda value, folder: folder / typed(value, str),
    "note": lambda value, _: typed(value, bool),
    "listing": lambda value, _: tuple(listings(value)),
    "model": lambda value, _: typed(value, str),
    "pbasic": lambda value, _: _version(value),
    "define": lambda value, _: {
        "".join(text.upper().split()[:1]): text for text in listed(value, str)
    },
    "stub": lambda value, _: tuple(listed(value, str)),
    "feed": _feeds,
    "set": _each(integers),
    "call": lambda value, _: typed(value, str),
    "input": lambda value, _: latin1(typed(value, str)),
    "send": _each(lambda value: latin1(typed(value, str))),
    "pin": _each(lambda value: integer(str(value))),
    "pulse": _each(_train),
    "part": _parts,
    "arena": _arena,
    "guess": lambda value, _: typed(value, bool),
    "guessed": lambda value, _: typed(value, bool),
    "steps": lambda value, _: _steps(value),
    "time": lambda value, _: seconds(value),
    "range": lambda value, _: sample_range(typed(value, str)),
    "prints": lambda value, _: tuple(map(_quantity, value if type(value) is list else [value])),
}
