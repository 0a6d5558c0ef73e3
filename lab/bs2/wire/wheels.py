"""Which two servos are a robot's wheels, and which of them is the left one."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from bs2.board.board import Board
from bs2.checks.advice.execution import Execution
from bs2.checks.advice.servos import CENTRE
from bs2.checks.advice.trial import trial
from bs2.wire.survey import GuessedPart, PinSurvey
from bs2parser.syntax.scanner import code_of
from bs2vm.clock import US
from bs2vm.parts.boebot.circuits import BOOK
from bs2vm.parts.boebot.robot import BoeBot, body_of

_TURNING = 20 * US  # from the centre, where a wheel is surely meant to turn
_MIRRORED = 60 * US  # the most by which two wheels' speeds differ, when they drive straight
_DRIVE = "(_|m(o?t)?o?r?|se?rvo|wheel)"
_LEFT, _RIGHT = (rf"\b({it}{_DRIVE}\w*|\w*(_|motor|servo|wheel){it})\b" for it in "lr")
_FORWARD, _BACKWARD = r"fo?re?wa?r?d|fwd|ahead|straight|advance", r"back|bwd|revers|\brev\b"
_OTHER_AIMS = "clockwise|ccw|edge|stripe|line.?follow"
_TRIAL_STEPS, _TRIAL_SECONDS = 3000, 60
_LEAST_CM = 3  # that a robot must travel, for its way to count


def find_wheels(survey: PinSurvey) -> list[int] | None:
    """Left and right, as far as names and the book tell."""
    servos = [each for each in survey.parts if each.kind == "servo"]
    pins = {each.pins[0] for each in servos}
    if len(pins) < 2 or survey.mentions(r"toddler|stride"):
        return None
    servos = [it for it in servos if not survey.is_named(it.pins[0], "ping|turret")] or servos
    sided = [each.pins[0] for each in left_first(survey, servos, BOOK["servos"])]
    if side_of(survey, sided[0]) < 0 < side_of(survey, sided[-1]):
        return [sided[0], sided[-1]]
    if pins >= {*BOOK["servos"]}:
        return [*BOOK["servos"]]
    for executions in (survey.seen, survey.written):
        for longer, shorter in _opposed(executions, pins):
            if abs(_offset(longer) + _offset(shorter)) <= _MIRRORED < _offset(longer):
                return [longer.wire or 0, shorter.wire or 0]
    return sided if len(pins) == 2 and survey.mentions("boe.?bot|wheel") else None


def why_swapped(survey: PinSurvey, wheels: list[int], settings: dict[str, Any]) -> str | None:
    """Why the wheels must be the other way round, if they must.

    Many people name a robot's sides as they face it, so what it does counts for more than names.
    """
    pairs = (pair for each in (survey.seen, survey.written) for pair in _opposed(each, {*wheels}))
    votes, longest = 0, {longer.instruction.address: longer for longer, _ in pairs}
    for longer in longest.values():  # To go forward, the left wheel gets the longer pulse.
        if way := _way_named(longer):
            votes += way if longer.wire == wheels[0] else -way
    if votes:
        return "what the source calls forward would drive it backwards" if votes < 0 else None
    # An open floor says nothing of a robot that looks at the floor, or is meant to back.
    if not longest or "qti" in settings or survey.mentions(f"{_BACKWARD}|{_OTHER_AIMS}"):
        return None
    return "it would drive backwards" if way_driven(survey, settings) < 0 else None


def way_driven(survey: PinSurvey, settings: dict[str, Any]) -> int:
    """On an open floor: 1 for mostly forward, -1 for mostly backward, and else 0."""
    board = Board(survey.project)
    board.attach(robot := BoeBot(**settings))
    trial(board, _TRIAL_STEPS, _TRIAL_SECONDS)
    body = body_of(robot)
    least = max(_LEAST_CM, body.distance / 2)
    return (body.net_travel > least) - (body.net_travel < -least)


def _offset(pulse: Execution) -> int:
    number = pulse.operand("duration")
    return number * pulse.model.pulsout_unit - CENTRE if number else 0


def _opposed(executions: Iterable[Execution], pins: set[int]) -> Iterator[list[Execution]]:
    """Two pulses in a row that turn two servos opposite ways, the longer first."""
    for pair in pairwise(executions):
        if all(it.name == "PULSOUT" and it.wire in pins for it in pair):
            shorter, longer = sorted(pair, key=_offset)
            if longer.wire != shorter.wire and min(_offset(longer), -_offset(shorter)) >= _TURNING:
                yield [longer, shorter]


def _way_named(pulse: Execution) -> int:
    """1 if the nearest label or comment says forward, -1 if it says backward, and else 0."""
    slot = pulse.slot
    line = slot.line_at(pulse.instruction.address)
    for text in map(slot.text, range(line, max(0, line - 5), -1)):
        is_label = re.match(r"\s*\w+\s*:", text) or re.match(r"(?i)\s*CASE\b", text)
        words = (text if is_label else text[len(code_of(text).rstrip()) :]).lower()
        way = bool(re.search(_FORWARD, words)) - bool(re.search(_BACKWARD, words))
        if way or is_label or re.match(r"(?i)\s*(NEXT|RETURN|LOOP|ELSE\w*|ENDIF)\b", text):
            return way
    return 0


def left_first(
    survey: PinSurvey, parts: list[GuessedPart], book: tuple[int, ...]
) -> list[GuessedPart]:
    def place(part: GuessedPart) -> tuple[int, int, int]:
        pin = part.pins[0]
        in_book = book.index(pin) * 2 - 1 if pin in book else 0
        return side_of(survey, pin), in_book, -pin

    ordered = sorted(parts, key=place)
    if len(parts) > 2:  # a row of line sensors keeps the order of its pins
        is_rising = ordered[0].pins < ordered[-1].pins
        return sorted(parts, key=lambda part: part.pins, reverse=not is_rising)
    return ordered


def side_of(survey: PinSurvey, pin: int) -> int:
    """-1 for a pin that the source calls left, 1 for right, and else 0."""
    names = " ".join(re.findall(r"(\w+)\s+(?:pin|con|var)\s", survey.names(pin)))
    for text in (names, survey.names(pin)):  # a comment counts only if the names say nothing
        for left, right in (("left", "right"), (_LEFT, _RIGHT)):
            if side := bool(re.search(right, text)) - bool(re.search(left, text)):
                return side
    return 0
