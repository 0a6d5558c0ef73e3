"""Recognises a Boe-Bot by its two wheels, and moves the parts that were guessed onto it."""

import re
from itertools import pairwise

from bs2.checks.advice.servos import CENTRE
from bs2.wire.survey import PINS, GuessedPart, PinSurvey, Setting, listed
from bs2vm.clock import US
from bs2vm.parts.boebot.circuits import BOOK, MOST_QTIS

_FEELERS = "whisk|bump|touch|feel|switch"
_TURNING = 60 * US  # from the centre, where a wheel is surely meant to turn
_LEFT, _RIGHT = r"\b(l_\w+|\w*(_|motor|servo|wheel)l)\b", r"\b(r_\w+|\w*(_|motor|servo|wheel)r)\b"


def mount(survey: PinSurvey) -> str | None:
    """If it is a robot's program, the arena that suits it."""
    if not (wheels := _wheels(survey)):
        return None
    carried: dict[str, list[int]] = {"servos": wheels}
    reasons = [f"{listed(wheels)} are pulsed as the left and right wheels of a robot"]

    def carry(key: str, kind: str, counts: range, noun: str, only: list[int] | None = None) -> None:
        taken = {pin for pins in carried.values() for pin in pins}
        found = [it for it in survey.parts if it.kind == kind and not taken & {*it.pins}]
        found = [each for each in found if only is None or each.pins[0] in only]
        if len(found) in counts and key not in carried:
            found = _left_first(survey, found, BOOK[key])
            carried[key] = [each.pins[0] for each in found]
            if key == "ir_leds":
                carried["ir_receivers"] = [each.pins[1] for each in found]
            reasons.append(f"{noun} on {listed(pin for each in found for pin in each.pins)}")

    one, two = range(1, 2), range(2, 3)
    carry("ir_leds", "ir-pair", two, "infrared pairs")
    carry("qti", "qti", range(1, MOST_QTIS + 1), "line sensors")
    carry("light", "rc", two, "light sensors")
    carry("light", "button", two, "light sensors", only=[*BOOK["light"]])
    carry("whiskers", "button", two, "whiskers", only=[*BOOK["whiskers"]])
    feelers = [pin for pin in PINS if not survey.names(pin) or survey.is_named(pin, _FEELERS)]
    carry("whiskers", "button", two, "whiskers", only=feelers)
    carry("ping", "ping", one, "a sonar")
    if "ping" in carried:
        carry("turret", "servo", one, "the sonar's servo")
    carry("piezo", "piezo", one, "a speaker")
    carry("leds", "led", two, "LEDs")

    pins = tuple(pin for each in carried.values() for pin in each)
    table: dict[str, Setting] = {"kind": "boebot"}
    for key, each in carried.items():
        if tuple(each) != BOOK[key]:
            table[key] = each if key == "qti" or len(each) > 1 else each[0]
    others = [each for each in survey.parts if not {*each.pins} & {*pins}]
    others = [each for each in others if not _is_in_book(each, pins)]
    survey.parts = [GuessedPart(table, "; ".join(reasons), pins), *others]
    return _arena(survey, carried)


def _is_in_book(part: GuessedPart, moved: tuple[int, ...]) -> bool:
    """Whether it is one half of a pair that the robot has anyway."""
    pairs = [*zip(BOOK["ir_leds"], BOOK["ir_receivers"], strict=True)]
    singles = {"led": BOOK["leds"], "rc": BOOK["light"], "button": BOOK["whiskers"]}
    if part.kind == "ir-pair":
        return part.pins in pairs
    return part.pins[0] in singles.get(part.kind, ()) and not {*singles[part.kind]} & {*moved}


def _arena(survey: PinSurvey, carried: dict[str, list[int]]) -> str:
    if "qti" in carried or ("ir_leds" in carried and survey.mentions("stripe|line.?follow")):
        return "line"
    if "ir_leds" in carried and survey.mentions(r"table.?edge|drop.?off"):
        return "table"
    return (
        "light" if "light" in carried and len(carried.keys() & {"ir_leds", "ping"}) == 0 else "room"
    )


def _left_first(
    survey: PinSurvey, parts: list[GuessedPart], book: tuple[int, ...]
) -> list[GuessedPart]:
    def place(part: GuessedPart) -> tuple[int, int, int]:
        pin = part.pins[0]
        in_book = book.index(pin) * 2 - 1 if pin in book else 0
        return _side(survey, pin), in_book, -pin

    ordered = sorted(parts, key=place)
    if len(parts) > 2:  # a row of line sensors keeps the order of its pins
        is_rising = ordered[0].pins < ordered[-1].pins
        return sorted(parts, key=lambda part: part.pins, reverse=not is_rising)
    return ordered


def _side(survey: PinSurvey, pin: int) -> int:
    """-1 for a pin that the source calls left, 1 for right, and else 0."""
    names = " ".join(re.findall(r"(\w+)\s+(?:pin|con|var)\s", survey.names(pin)))
    for text in (names, survey.names(pin)):  # a comment counts only if the names say nothing
        for left, right in (("left", "right"), (_LEFT, _RIGHT)):
            if side := bool(re.search(right, text)) - bool(re.search(left, text)):
                return side
    return 0


def _wheels(survey: PinSurvey) -> list[int] | None:
    """Left and right. To drive ahead, the left one gets the longer pulse."""
    servos = [each for each in survey.parts if each.kind == "servo"]
    pins = {each.pins[0] for each in servos}
    if len(pins) < 2 or survey.mentions(r"toddler|stride"):
        return None
    ahead = []
    for executions in (survey.seen, survey.written):
        pulses = [each for each in executions if each.name == "PULSOUT" and each.wire in pins]
        for pair in pairwise(pulses):
            a, b = ((it.operand("duration") or 0) * it.model.pulsout_unit - CENTRE for it in pair)
            is_mirrored = min(abs(a), abs(b)) >= _TURNING and abs(a + b) <= _TURNING
            if is_mirrored and pair[0].wire != pair[1].wire:
                ahead.append([each.wire or 0 for each in (pair if a > b else pair[::-1])])
    servos = [it for it in servos if not survey.is_named(it.pins[0], "ping|turret")] or servos
    sided = [each.pins[0] for each in _left_first(survey, servos, BOOK["servos"])]
    if _side(survey, sided[0]) < 0 < _side(survey, sided[-1]):
        return [sided[0], sided[-1]]
    if pins >= {*BOOK["servos"]}:
        return [*BOOK["servos"]]
    if ahead:
        return ahead[0]
    return sided if len(pins) == 2 and survey.mentions("boe.?bot|wheel") else None
