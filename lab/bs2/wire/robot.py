"""Recognises a Boe-Bot by its two wheels, and moves the parts that were guessed onto it."""

from bs2.wire.survey import PINS, GuessedPart, PinSurvey, Setting, listed
from bs2.wire.wheels import find_wheels, left_first, side_of, way_driven, why_swapped
from bs2vm.parts.boebot.circuits import BOOK, MOST_QTIS

_FEELERS = "whisk|bump|touch|feel|switch"
_CLEAR_CM = 50  # to an object that an infrared pair does not see


def mount(survey: PinSurvey) -> str | None:
    """If it is a robot's program, the arena that suits it."""
    if not (wheels := find_wheels(survey)):
        return None
    carried: dict[str, list[int]] = {"servos": wheels}
    reasons = []

    def carry(key: str, kind: str, counts: range, noun: str, only: list[int] | None = None) -> None:
        taken = {pin for pins in carried.values() for pin in pins}
        found = [it for it in survey.parts if it.kind == kind and not taken & {*it.pins}]
        found = [each for each in found if only is None or each.pins[0] in only]
        if len(found) in counts and key not in carried:
            found = left_first(survey, found, BOOK[key])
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
    if "qti" not in carried or survey.mentions("whisk|bump"):
        carry("whiskers", "button", two, "whiskers", only=feelers)
    sonars = [each for each in survey.parts if each.kind in ("ping", "hc-sr04")]
    if len(sonars) == 1:
        carry("ping", "ping", one, "a sonar")
    aimed = [] if "ping" in carried else _aimed(survey, sonars)
    if aimed:
        carried["sonars"] = [pin for each in sonars for pin in each.pins]
        reasons.append(f"sonar on {listed(carried['sonars'])}")
    if len(sonars) == 1 and not survey.mentions("grip|claw|arm\\b"):
        carry("turret", "servo", one, "the sonar's servo")
    carry("piezo", "piezo", one, "a speaker")
    carry("leds", "led", two, "LEDs")

    pins = tuple(pin for each in carried.values() for pin in each)
    table: dict[str, Setting] = {}
    for key, each in carried.items():
        if tuple(each) != BOOK.get(key):
            table[key] = aimed if key == "sonars" else each if key == "qti" or each[1:] else each[0]
    if why := why_swapped(survey, wheels, table):
        wheels.reverse()
        table.pop("servos", None)
        table = table if tuple(wheels) == BOOK["servos"] else {"servos": wheels} | table
    elif tuple(wheels) == BOOK["servos"][::-1]:
        why = "it would not be as the source names them"
    order = f"; the wheels are swapped, since otherwise {why}" if why else ""
    reasons.insert(0, f"{listed(wheels)} are pulsed as a robot's left and right wheels{order}")
    others = [each for each in survey.parts if not {*each.pins} & {*pins}]
    others = [_seeing_nothing(each) for each in others if not _is_in_book(each, pins)]
    survey.parts = [GuessedPart({"kind": "boebot"} | table, "; ".join(reasons), pins), *others]
    return _arena(survey, carried, table)


def _aimed(survey: PinSurvey, sonars: list[GuessedPart]) -> list[str]:
    """As the robot's `sonars` are written. None, unless their names tell them apart."""
    sides = [side_of(survey, each.pins[0]) or side_of(survey, each.pins[-1]) for each in sonars]
    if len({*sides}) < len(sides):
        return []
    degrees = 90 if 0 in sides else 30  # A pair with none ahead must look forward too.
    return [
        ":".join(map(str, each.pins)) + (f"@{-side * degrees}" if side and sides[1:] else "")
        for each, side in zip(sonars, sides, strict=True)
    ]


def _seeing_nothing(part: GuessedPart) -> GuessedPart:
    """A sensor that always saw an obstacle would keep the robot backing away."""
    return (
        part._replace(table=part.table | {"source": _CLEAR_CM}) if part.kind == "ir-pair" else part
    )


def _is_in_book(part: GuessedPart, moved: tuple[int, ...]) -> bool:
    """Whether it is one half of a pair that the robot has anyway."""
    pairs = [*zip(BOOK["ir_leds"], BOOK["ir_receivers"], strict=True)]
    singles = {"led": BOOK["leds"], "rc": BOOK["light"], "button": BOOK["whiskers"]}
    if part.kind == "ir-pair":
        return part.pins in pairs
    return part.pins[0] in singles.get(part.kind, ()) and not {*singles[part.kind]} & {*moved}


def _arena(survey: PinSurvey, carried: dict[str, list[int]], table: dict[str, Setting]) -> str:
    if "qti" in carried and survey.mentions("maze|junction|intersection"):
        return "tape-maze"
    if "qti" in carried or ("ir_leds" in carried and survey.mentions("stripe|line.?follow")):
        return "line"
    # A robot that looks for a table's edge drives on only while its infrared comes back.
    needs_floor = "ir_leds" in carried and way_driven(survey, table | {"ir_aim": "floor"}) > 0
    if needs_floor and (way_driven(survey, table) < 0 or survey.mentions("table.?edge|drop.?off")):
        return "table"
    return (
        "light"
        if "light" in carried and len(carried.keys() & {"ir_leds", "ping", "sonars"}) == 0
        else "room"
    )
