"""The circuits on a Boe-Bot, and which pins they get."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from bs2vm.parts.ir_pair import IRPair
from bs2vm.parts.part import Part, require_distinct
from bs2vm.parts.qti import QTI
from bs2vm.parts.rc import FALL, Capacitor
from bs2vm.parts.reading import Reading
from bs2vm.parts.sonars import HCSR04, Ping

Pins: TypeAlias = Sequence[int | str] | int | str | None  # None is the book's; "none" is none

MOST_QTIS = 8
SIDES = {"left": 1, "right": -1}
# As in Robotics with the Boe-Bot, left first; the last two as Parallax's PING))) bracket has them.
BOOK = {
    "servos": (13, 12),
    "whiskers": (5, 7),
    "ir_leds": (8, 2),
    "ir_receivers": (9, 0),
    "light": (6, 3),
    "leds": (10, 1),
    "piezo": (4,),
    "qti": (),
    "ping": (15,),
    "turret": (14,),
}
_NOUNS = {"servos": "servo", "whiskers": "whisker", "light": "light sensor", "leds": "LED"}


class Circuit(NamedTuple):
    kind: str  # the setting that moves it; "ir" for a pair
    pins: tuple[int, ...]
    # 1 for left and -1 for right. For a QTI, spacings left of the middle; for a sonar, degrees.
    position: float
    is_given: bool  # the user chose its pins, so it gives way to nothing


class Fittings(NamedTuple):
    """What a robot carries, by the name of each circuit."""

    parts: Mapping[str, Part]
    circuits: Mapping[str, Circuit]
    looks_down: bool  # its infrared pairs are aimed at the floor
    qti_spacing: float


def wiring(given: Mapping[str, Pins], sonars: Sequence[str | int]) -> dict[str, Circuit]:
    """Each circuit by name. One that the book puts on a pin given to another is left off."""
    pins = {key: _pins(key, given[key]) for key in BOOK}
    chosen = {key for key in BOOK if given[key] is not None} | {"servos"}
    taken = tuple(pin for key in BOOK if key in chosen for pin in pins[key])
    circuits = {f"sonar {number}": _sonar(str(text)) for number, text in enumerate(sonars, 1)}
    taken += tuple(pin for each in circuits.values() for pin in each.pins)
    require_distinct(taken)
    extra, circuits = circuits, {}
    for key, noun in _NOUNS.items():
        for (name, side), pin in zip(SIDES.items(), pins[key], strict=False):
            circuits[f"{name} {noun}"] = Circuit(key, (pin,), side, key in chosen)
    for (name, side), *pair in zip(
        SIDES.items(), pins["ir_leds"], pins["ir_receivers"], strict=False
    ):
        halves = zip(("ir_leds", "ir_receivers"), pair, strict=True)
        if all(key in chosen or pin not in taken for key, pin in halves):
            is_given = bool(chosen & {"ir_leds", "ir_receivers"})
            circuits[f"{name} IR pair"] = Circuit("ir", tuple(pair), side, is_given)
    for number, pin in enumerate(pins["qti"]):
        middle = (len(pins["qti"]) - 1) / 2
        circuits[f"QTI {number + 1}"] = Circuit("qti", (pin,), middle - number, True)
    for key in ("piezo", "ping", "turret"):
        if pins[key]:
            circuits[key] = Circuit(key, pins[key], 0, key in chosen)
    return {
        name: each
        for name, each in (circuits | extra).items()
        if each.is_given or not any(pin in taken for pin in each.pins)
    }


def _sonar(text: str) -> Circuit:
    if not (match := re.fullmatch(r"(\w+)(?::(\w+))?(?:@(-?\d{1,3}))?", text.strip())):
        raise ValueError(f"a sonar is PIN or TRIGGER:ECHO, then perhaps @DEGREES left: not {text}")
    return Circuit("ping", Part(*filter(None, match.groups()[:2])).pins, int(match[3] or 0), True)


def _pins(key: str, given: Pins) -> tuple[int, ...]:
    if given is None:
        return BOOK[key]
    listed = [given] if isinstance(given, int | str) else [*given]
    if [str(each).lower() for each in listed] in ([], ["none"]) and key != "servos":
        return ()
    if key == "qti":
        if len(listed) > MOST_QTIS:
            raise ValueError(f"qti takes at most {MOST_QTIS} pins, not {len(listed)}")
    elif len(listed) != len(BOOK[key]):
        wanted = "two pins, left then right" if len(BOOK[key]) == 2 else "one pin"
        raise ValueError(f"{key} takes {wanted}, not {len(listed)}")
    return Part(*listed).pins


class Sensed(Reading):
    """A reading that is worked out from where the robot is."""

    def __init__(self, measure: Callable[[], float]) -> None:
        self._measure, self.value = measure, 0.0

    def next(self) -> float:
        return self._measure()


class Mounted(Part):
    """A sensor on the robot. Going back in time replaces it with a copy, so its timers must
    not hold it: they go through the robot, which finds it by name."""

    schedule: Callable[..., None]  # takes the seconds, a method's name, and its arguments

    def after(self, seconds: float, action: Callable[..., None], *arguments: object) -> None:
        self.schedule(seconds, action.__name__, *arguments)


class MountedIRPair(Mounted, IRPair):
    pass


class MountedQTI(Mounted, QTI):
    pass


class MountedPing(Mounted, Ping):
    def on_attach(self) -> None:
        """Until it is triggered it leaves its pin alone, for a program that has other plans."""


class MountedHCSR04(Mounted, HCSR04):
    pass


class Eye(NamedTuple):
    """A kind of light sensor. Light is a multiple of the room's."""

    decay: float  # seconds to the pin's threshold, in the room's light
    power: float  # the decay goes as the light to minus this
    threshold: float  # the light from which the circuit with no capacitor reads 1


EYES = {"photoresistor": Eye(220e-6, 0.8, 0.5), "phototransistor": Eye(3e-3, 1, 12)}


class LightSensor(Mounted, Capacitor):
    """The book's divider, until the program drives the pin: then it is the RCTIME circuit."""

    def __init__(self, pin: int, eye: Eye, source: Reading) -> None:
        super().__init__(pin)
        self._eye, self._input = eye, source
        self.is_timed = False

    def shine(self, light: float) -> None:
        """For the divider."""
        self.drive(self.pins[0], int(light >= self._eye.threshold))

    def on_pin(self, pin: int, level: int | None) -> None:
        self.is_timed = True
        super().on_pin(pin, level)

    def _time_constant(self) -> float:
        decay = self._eye.decay / math.pow(self._take(self._input), self._eye.power)
        return decay / FALL
