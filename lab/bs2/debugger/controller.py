"""Powers a board up, gives it programs and input, and moves it both ways."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from bs2.board import variables
from bs2.board.board import Board
from bs2.board.flow import serial_inputs
from bs2.board.images import with_recovered_source
from bs2.board.project import Project
from bs2.board.report import RunReport
from bs2.debugger.breakpoints import Breakpoint
from bs2.debugger.engine import Engine, Goal
from bs2.debugger.history import History
from bs2.debugger.state import State, state_of
from bs2.errors import InputError
from bs2.feeds.sources import SourceSpec
from bs2.realtime.driver import Driver
from bs2.rigs.setup import Setup
from bs2parser.compiled import Label
from bs2parser.syntax.scanner import STRING
from bs2vm.clock import NEVER, SECOND, nanoseconds
from bs2vm.errors import Stop
from bs2vm.parts.declaration import declaration_of
from bs2vm.pins import PORT

# Reads the program and its rig, as they are now.
Target = Callable[[], tuple[Setup, Project]]
# Connects each new board to a front end's screen, files and ports for as long as it lives.
Connect = Callable[[Setup, Board, Driver], AbstractContextManager[object]]

MOVES: dict[str, Callable[..., RunReport | bool]] = {
    "step": Engine.step,
    "stepi": Engine.stepi,
    "next": Engine.next,
    "finish": Engine.finish,
    "until": Engine.until,
    "resume": Engine.resume,
    "run_for": Engine.run_for,
    "back": Engine.back,
    "back_over": Engine.back_over,
    "backi": Engine.backi,
    "reverse_continue": Engine.reverse_continue,
}


_REPEAT = 0.04  # seconds after which a held control is pressed again, well before it lets go


class Press(NamedTuple):
    part: int
    method: str
    arguments: tuple[object, ...] = ()


class Controller:
    """A front end sets the three callbacks, and then calls `reset` for its first board."""

    def __init__(self, target: Target, *, hazards: bool = False, is_live: bool = False) -> None:
        """`is_live`: a person is there, so a program that waits for input goes on waiting."""
        self.connect: Connect = lambda *_: nullcontext()
        self.on_slice: Callable[[RunReport], None] = lambda _: None  # a move runs in slices
        self.on_notice: Callable[[str], None] = lambda _: None
        self._target, self._hazards, self._is_live = target, hazards, is_live
        self._engine: Engine | None = None
        self._connections = ExitStack()
        self.stop = "break"  # why the last move ended
        self._supplied: dict[str, SourceSpec] = {}  # the feeds given since, which outlast a reset
        self._read_files: dict[Path, object] = {}  # the revision of each, when it was read
        self._held: dict[Press, float] = {}  # when each is due to be pressed again
        self._told_of: list[object] = []  # the changes to them that were pointed out

    @property
    def engine(self) -> Engine:
        assert self._engine, "reset comes first"
        return self._engine

    @property
    def board(self) -> Board:
        return self.engine.board

    def state(self) -> State:
        return state_of(self.engine, self.stop)

    def close(self) -> None:
        self._connections.close()

    # Programs

    def reset(self) -> None:
        """Begin again with a new board, the files as they are now, and the same breakpoints."""
        changed = self._changed_files()
        setup, project = self._target()
        project = with_recovered_source(project)
        for notice in project.shown_notices if changed or not self._engine else ():
            self.on_notice(str(notice))
        self._power_up(setup, project)
        self._watch_files(self._files())
        if changed:
            self.on_notice(f"{' and '.join(map(str, changed))} changed, and the new code is taken")

    def _power_up(self, setup: Setup, project: Project) -> None:
        supplied = applicable(Setup(feed=self._supplied), project)
        setup = setup.joined(supplied)
        board, old = setup.build(project, self._hazards), self._engine
        if self._is_live:
            board.clock.at(NEVER - 1, _never)  # a wait ends only when nothing at all is due
        self.close()
        self.setup, self._engine = setup, Engine(board, setup.steps, setup.time)
        self.stop, self._typing_pin = "break", next(iter(serial_inputs(project)), PORT)
        self._held.clear()
        self.engine.stream = lambda result: self.on_slice(result)
        self._connections.enter_context(self.connect(setup, board, self.engine.driver))
        if old:
            self.engine.points.update(old.points)
        self._rebind(old.board.project if old else project)

    def _rebind(self, old: Project) -> None:
        """In a new program, breakpoints must find their places again."""
        points = list(self.engine.points.values())
        self.engine.delete()
        for point in points:
            try:
                if isinstance(point, Breakpoint):
                    point.follow_edit(old, self.board.project)
                self.engine.add(point)
            except InputError as error:
                self.on_notice(f"{point} is deleted: {error}")
        self._await_feeds()

    def _await_feeds(self) -> None:
        for label in self.board.project.main.labels.values():
            if self.lacks(label):
                self.board.hooks[label.address] = _ask_for_feed

    def lacks(self, label: Label) -> bool:
        """Whether a subroutine is missing, and nothing has been put in its place."""
        is_stubbed = label.name.upper() in map(str.upper, self.setup.stub)
        return label.stub and not is_stubbed and not self.board.feed_at(label.address)

    @property
    def has_changed(self) -> bool:
        """Whether a file of the program was edited since it was read."""
        return bool(self._changed_files())

    def _files(self) -> list[Path]:
        slots = [Path(slot.filename) for slot in self.board.project.slots[1:] if slot.compiled]
        return [*dict.fromkeys([*self.setup.rig_files, self.setup.path, *slots])]

    def _watch_files(self, paths: list[Path]) -> None:
        self._read_files = {path: _revision_of(path) for path in paths}

    def _changed_files(self) -> list[Path]:
        return [path for path, look in self._read_files.items() if _revision_of(path) != look]

    # Moves

    def move(self, name: str, *arguments: object) -> bool:
        """Make one of MOVES. False if it went backwards, and the history ended first."""
        for path in self._changed_files() if name != "run_for" else ():
            if _revision_of(path) not in self._told_of:
                self._told_of.append(_revision_of(path))
                self.on_notice(f"{path} has changed, but this is the old code: `reload` takes it")
        outcome = MOVES[name](self.engine, *arguments)
        self.stop = outcome.stop if isinstance(outcome, RunReport) else "break"
        self._delete_spent_breakpoints()
        return outcome is not False

    def run_for(self, seconds: float, goal: Goal | None = None) -> str | None:
        """Run a slice of time. Returns the reason to stop, or None if the run can go on."""
        while seconds > 0:
            length = min(seconds, _REPEAT) if self._held else seconds
            for press, due in [*self._held.items()]:
                if not 0 < due - self.board.seconds <= _REPEAT * 1.01:
                    self.hold(press)
            self.move("run_for", length, goal)
            is_at_limit = self.setup.time is not None and self.board.seconds >= self.setup.time
            if self.stop != "time" or is_at_limit:
                return self.stop
            seconds -= length
        return None

    @property
    def is_waiting(self) -> bool:
        """Whether the program waits for a person to type."""
        serial = self.board.machine.serial
        return serial.awaited is not None and not serial.backlog(serial.awaited)

    @property
    def typing_pin(self) -> int:
        """Where typing should go: to the SERIN that waits, or else to the last that did."""
        if (awaited := self.board.machine.serial.awaited) is not None:
            self._typing_pin = awaited
        return self._typing_pin

    @property
    def span(self) -> tuple[float, float]:
        """The seconds between which `seek` can go."""
        first, last = History.of(self.board).span
        return first / SECOND, last / SECOND

    def seek(self, seconds: float) -> None:
        """Show a moment of the run. The later ones stay in reach until the next move or input."""
        History.of(self.board).seek(nanoseconds(seconds))
        self.stop, self.engine.hits = "break", []

    def halt_if_at_breakpoint(self) -> bool:
        """Stepping skips a breakpoint on the current line, so check it before a fresh run."""
        points = self.engine.points.values()
        self.engine.hits = [it for it in points if isinstance(it, Breakpoint) and it.fires()]
        self._delete_spent_breakpoints()
        return bool(self.engine.hits)

    def _delete_spent_breakpoints(self) -> None:
        for point in self.engine.hits:
            if isinstance(point, Breakpoint) and point.is_temporary:
                self.engine.delete(point.number)

    def interrupt(self) -> None:
        """End the current move early. For signal handlers and other threads."""
        self.engine.interrupt()

    # Input

    def operate(self, part: int, method: str, *arguments: object) -> None:
        """Use one of the controls that a part declares. Parts count from 0, as in the state."""
        chosen = self.board.parts[part]
        if method not in declaration_of(chosen).controls:
            raise InputError(f"the {declaration_of(chosen).kind} has no control {method}")
        getattr(chosen, method)(*arguments)
        self.board.cpu.progress += 1

    def hold(self, press: Press) -> None:
        self.operate(press.part, press.method, *press.arguments)
        self._held[press] = self.board.seconds + _REPEAT

    def is_held(self, press: Press) -> bool:
        return press in self._held

    def release(self, press: Press) -> None:
        self._held.pop(press, None)

    def assign(self, name: str, text: str) -> None:
        """`text` is an expression, or one for each element of an array."""
        expressions = re.findall(rf"(?:{STRING}|[^,])+", text.strip(" []")) or [text]
        numbers = [self.board.read(each) for each in expressions]
        self._store(name, numbers[0] if len(numbers) == 1 else numbers)

    def _store(self, name: str, value: int | list[int]) -> None:
        self.board.write(name, value)

    def flip(self, pin: int) -> None:
        """Hold an input at its other level."""
        self.board.drive(pin, self.board.level(pin) ^ 1)

    def supply(self, table: dict[str, Any]) -> None:
        """Apply some keys of a rig now. A feed also outlasts a reset."""
        known = Setup(feed=self.setup.feed).overridden(table)  # so that a bare source has a label
        feeds = {key: it for key, it in known.feed.items() if it is not self.setup.feed.get(key)}
        supplied = replace(known, feed=feeds)
        refuse_stdin(supplied)
        supplied.apply(self.board)
        self.setup = self.setup.joined(Setup(feed=feeds))
        self._supplied = Setup(feed=self._supplied).joined(supplied).feed

    def _forget_supplied(self, newer: Setup) -> None:
        replaced = {key.upper() for key in newer.feed}
        self._supplied = {k: v for k, v in self._supplied.items() if k.upper() not in replaced}


def applicable(setup: Setup, project: Project) -> Setup:
    """Without what refers to a name that the program no longer has."""

    def is_known(variable: str) -> bool:
        try:
            return bool(variables.expression(project.main, variable))
        except InputError:
            return False

    labels = project.main.labels
    pairs = {key: key.partition(":") for key in setup.feed}
    feeds = [
        key for key, (label, _, name) in pairs.items() if label.upper() in labels and is_known(name)
    ]
    return replace(
        setup,
        feed={key: setup.feed[key] for key in feeds},
        set={name: values for name, values in setup.set.items() if is_known(name)},
        stub=tuple(label for label in setup.stub if label.upper() in labels),
    )


def refuse_stdin(setup: Setup) -> None:
    if setup.reads_stdin:
        raise InputError("standard input carries the commands, so it cannot be a feed too")


def _revision_of(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return path, status.st_size, status.st_mtime_ns


def _never() -> None:
    raise AssertionError("time cannot reach this event")


def _ask_for_feed() -> None:
    raise Stop("feed")
