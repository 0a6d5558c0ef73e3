"""What advice on a run rests on, as plain data that later runs leave alone."""

from collections.abc import Sequence
from itertools import filterfalse
from typing import NamedTuple

from bs2.board.board import Board
from bs2.board.project import Project
from bs2vm.parts.part import Part, doubt_of, is_guess, shifted_lines
from bs2vm.witness import Sighting


class WiredPart(NamedTuple):
    kind: str
    pins: tuple[int, ...]
    shifted: list[int]  # its clock and then its data lines, if it is on SHIFTIN or SHIFTOUT
    doubt: tuple[str, str] | None  # why the program does not reach it, and the fix


class Wiring(NamedTuple):
    roles: dict[int, set[str]]  # by wire: the kinds of its parts, and "driven" if it is set by hand
    sent_to: frozenset[int]  # the wires that were given serial bytes
    lit_by: dict[int, int]  # by wire: the level that turns its light on
    # A guess causes no advice, so its wires count as open, except that they do not float.
    guessed: frozenset[int]
    parts: list[WiredPart]

    def floats(self, wire: int) -> bool:
        return self.is_open(wire) and wire not in self.guessed

    def is_open(self, wire: int) -> bool:
        return wire not in self.roles and wire not in self.sent_to


class Evidence(NamedTuple):
    project: Project
    sightings: list[Sighting]
    wiring: Wiring
    stop: str
    halted_at: tuple[int, int]  # a slot and an address
    outputs: dict[int, int]  # by wire: the level that the Stamp was left driving
    servo_widths: dict[int, tuple[float, float]]
    strays: dict[int, tuple[int, Sequence[int]]]  # by a feed's address: a sample, and its range


def gather(board: Board, stop: str) -> Evidence:
    """It takes the sightings away from the machine."""
    witness, pins = board.machine.witness, board.machine.pins
    sightings = list(witness.sightings)
    witness.sightings.clear()
    outputs = {wire: it.level for wire, it in pins.activity.items() if it.level is not None}
    place = board.cpu.slot, board.cpu.pc
    wiring, widths = wiring_of(board), servo_widths(board)
    return Evidence(board.project, sightings, wiring, stop, place, outputs, widths, strays(board))


def strays(board: Board) -> dict[int, tuple[int, Sequence[int]]]:
    feeds = ((address, board.feed_at(address)) for address in board.hooks)
    return {address: feed.stray for address, feed in feeds if feed and feed.stray}


def wiring_of(board: Board) -> Wiring:
    roles = {wire: {"driven"} for wire in board.driven}
    lit_by, parts = {}, wired_parts(board)
    for part in filterfalse(is_guess, board.parts):
        kind = _kind(part)
        for wire in part.pins:
            roles.setdefault(wire, set()).add("servo" if wire in _servos(part) else kind)
            if kind in ("led", "7seg", "bicolour-led"):
                level = board.machine.pins.driven(wire)
                is_lit = getattr(part, "lit", None) if kind == "led" else None
                lit_by[wire] = 1 if level is None or is_lit is None else int(level == is_lit)
    guessed = frozenset(wire for part in filter(is_guess, board.parts) for wire in part.pins)
    return Wiring(roles, frozenset(board.sent_to), lit_by, guessed, parts)


def wired_parts(board: Board) -> list[WiredPart]:
    parts = filterfalse(is_guess, board.parts)
    return [WiredPart(_kind(it), it.pins, shifted_lines(it), doubt_of(it)) for it in parts]


def servo_widths(board: Board) -> dict[int, tuple[float, float]]:
    """The shortest and the longest pulse that each servo was sent, in nanoseconds."""
    activity = board.machine.pins.activity
    parts = filterfalse(is_guess, board.parts)
    wires = (wire for part in parts for wire in _servos(part) if wire in activity)
    spreads = ((wire, activity[wire].pulses[1]) for wire in wires)
    return {wire: (it.least, it.most) for wire, it in spreads if it.count}


def _kind(part: object) -> str:
    return str(getattr(getattr(type(part), "DECLARATION", None), "kind", "other"))


def _servos(part: Part) -> tuple[int, ...]:
    return part.pins[: {"servo": 1, "boebot": 2}.get(_kind(part), 0)]
