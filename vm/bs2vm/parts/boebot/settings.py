"""What a Boe-Bot can be told, and what it tells."""

from collections.abc import Sequence

from bs2vm.parts.boebot.arena import Arena
from bs2vm.parts.boebot.circuits import EYES, SIDES
from bs2vm.parts.declaration import Choice, Declaration, Takes

DECLARATION = Declaration(
    "boebot",
    settings={
        "arena": (Takes.ARENA, "where it drives, as for --arena; else an open floor"),
        "servos": (Takes.PINS, "left, right: 13,12 in the book"),
        "whiskers": (Takes.PINS, "left, right, 0 when pressed: 5,7 in the book"),
        "ir_leds": (Takes.PINS, "left, right: 8,2 in the book"),
        "ir_receivers": (Takes.PINS, "left, right: 9,0 in the book"),
        "light": (Takes.PINS, "the light sensors, left, right: 6,3 in the book"),
        "leds": (Takes.PINS, "the indicators, left, right: 10,1 in the book"),
        "piezo": (Takes.PIN, "4 in the book"),
        "qti": (Takes.PINS, "line sensors, left to right, such as 7,6,5,4"),
        "ping": (Takes.PIN, "the PING))) sonar: 15 unless given"),
        "turret": (Takes.PIN, "the servo that turns the sonar: 14 unless given"),
        "sonars": (Takes.SONARS, "more sonars, turned so far left: 4:5 is an HC-SR04, 6@90 a PING"),
        "trim": (Takes.TIMES, "the pulse at which each wheel stands still: 1.5ms,1.5ms if centred"),
        "ir_aim": (
            Takes.WORD,
            "ahead or floor; unless given, floor where there is a drop, or tape and no inner wall",
        ),
        "ir_ohms": (Takes.AMOUNT, "the IR LEDs' resistors; with less, they see further"),
        "light_sensor": (Takes.WORD, " or ".join(EYES)),
        "qti_spacing": (Takes.AMOUNT, "centimetres between line sensors"),
        "mismatch": (Takes.SHARE, "one wheel is faster, by between half of this and all of it"),
        "noise": (Takes.SHARE, "the standard deviation of IR, light, QTI and sonar readings"),
        "seed": (Takes.INTEGER, "chooses the mismatch and the noise"),
    },
    state={
        "x": "of the axle's middle, in centimetres from the left",
        "y": "in centimetres from the bottom",
        "heading": "degrees anticlockwise from +x",
        "distance": "the centimetres driven",
        "collisions": "how often the body met a wall",
        "touches": "how often the whiskers met one",
        "fell": "whether it went over an edge",
        "reached": "the seconds at which it first entered each goal, by name",
        "pressed": "the whiskers that are pressed now",
        "shaded": "the light sensors that a person shades now",
        "lit": "the indicator LEDs that are on now",
        "beeps": "how many tones the piezo played",
    },
    controls={"press": Choice(tuple(SIDES), 2), "shade": Choice((*SIDES, "both"), 3)},
)


def check_settings(arena: object, ir_aim: str | None, light_sensor: str) -> None:
    if not isinstance(arena, Arena | None):
        raise TypeError(f"for the arena {arena!r}, use bs2.arena({str(arena)!r})")
    if ir_aim not in (None, "ahead", "floor"):
        raise ValueError(f"ir_aim is ahead or floor, not {ir_aim}")
    if light_sensor not in EYES:
        raise ValueError(f"light_sensor is {' or '.join(EYES)}, not {light_sensor}")


def check_trim(trim: Sequence[float]) -> None:
    if len(trim) != 2 or not all(1e-3 <= each <= 2e-3 for each in trim):
        raise ValueError("trim is two pulses from 1ms to 2ms, left then right: 1.52ms,1.49ms")


def check_amounts(amounts: dict[str, float], mismatch: float, noise: float) -> None:
    for name, amount in amounts.items():
        if not amount > 0:
            raise ValueError(f"{name} must be above 0, not {amount:g}")
    for name, share in (("mismatch", mismatch), ("noise", noise)):
        if not 0 <= share <= 1:
            raise ValueError(f"{name} is from 0 to 1, such as 0.05 or 5%, not {share:g}")
