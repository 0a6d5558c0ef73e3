"""Recognises LCDs, seven-segment digits and steppers, by the patterns that they are sent."""

from itertools import pairwise

from bs2.checks.advice.execution import DIRS, OUTS, Execution
from bs2.checks.advice.serial import INVERTED
from bs2.wire.survey import PINS, PinSurvey, Setting, listed

# The digits 0 to 9, with segment a in bit 0; 6, 7 and 9 have two shapes.
_DIGITS = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x7C, 0x07, 0x27, 0x7F, 0x6F, 0x67}
_SEGMENT_ORDERS = (
    [14, 15, 10, 9, 8, 13, 12, 11],  # What's a Microcontroller
    *([*range(first, first + 8)] for first in (0, 8)),
    *([*range(first + 6, first - 1, -1), first + 7] for first in (0, 8)),
)
_FULL_STEPS = {0b0011, 0b0110, 0b1100, 0b1001}
_BACKPACK_COMMAND = 254
_SERIAL_LCD_SETUP = {12, 17, 22}  # clear, backlight on, display on


def lcds(survey: PinSurvey) -> None:
    for e in survey.pins_with("LCD"):
        pins = [e, *range(e & 8 | 2, (e & 8) + 8)]
        survey.add("lcd", f"LCD instructions have P{e} as E", pins, e=e)
    for e in survey.pins_with("PULSOUT", "HIGH"):
        _bit_banged_lcd(survey, e)
    for pin in survey.pins_with("SEROUT"):
        sent, modes = set(survey.sent(pin, "SEROUT")), survey.values(pin, "SEROUT", "baud")
        is_inverted = any(mode & INVERTED for mode in modes)
        has_codes = _BACKPACK_COMMAND in sent if is_inverted else len(sent & _SERIAL_LCD_SETUP) > 1
        has_codes &= not survey.names(pin) or survey.mentions("lcd")
        is_only = len(survey.pins_with("SER")) == 1 and not survey.names(pin)
        is_named = survey.is_named(pin, "lcd") or (survey.mentions("serial lcd") and is_only)
        is_named |= survey.mentions("lcd") and 12 in sent and not survey.names(pin)
        if (has_codes or is_named) and not survey.on(pin, "SERIN"):
            why = "an LCD's control codes" if has_codes else "text for what the source calls an LCD"
            kind = "lcd-backpack" if is_inverted else "serial-lcd"
            survey.add(kind, f"SEROUT on P{pin} sends {why}", [pin], pin=pin)


def _bit_banged_lcd(survey: PinSurvey, e: int) -> None:
    """An HD44780 is woken by the nibble 3, and put in 4-bit mode by the nibble 2."""
    strobes = [each for each in survey.on(e, "PULSOUT", "HIGH") if each.seen]
    for data in range(13):
        bus = [*range(data, data + 4)]
        nibbles = [_levels(each, bus) for each in strobes[:6]]
        if e in bus or nibbles[:1] != [3] or (3, 2) not in pairwise(nibbles):
            continue
        others = [pin for pin in sorted(survey.free) if pin not in (e, *bus)]
        selects = [
            pin
            for pin in others
            if (survey.on(pin, "HIGH") or survey.stored[pin]) and not strobes[0].bit(OUTS, pin)
        ]
        selects.sort(key=lambda pin: (not survey.is_named(pin, r"rs\b|reg"), abs(pin - data + 1)))
        if not selects:
            continue
        pins = {"e": e, "rs": selects[0]}
        for pin in others:
            if pin != selects[0] and survey.is_named(pin, r"r/?w\b"):
                pins["rw"] = pin
        if "rw" not in pins and not survey.text and (selects[0], data) == (e + 2, e + 3):
            pins["rw"] = e + 1
        reason = f"P{e} strobes the nibbles 3 and 2 on P{data} to P{data + 3}, as an HD44780 needs"
        if survey.add("lcd", reason, [*pins.values(), *bus], **pins, data=data):
            return


def _levels(execution: Execution, pins: list[int]) -> int:
    return sum((execution.bit(OUTS, pin) or 0) << place for place, pin in enumerate(pins))


def _patterns(survey: PinSurvey, pins: list[int]) -> set[int]:
    """What the pins were seen to show, while all of them were outputs."""
    mask = sum(1 << pin for pin in pins)
    states = {it.seen.ram[1]: it for it in survey.seen if it.seen and it.seen.ram[2] & mask == mask}
    return {_levels(each, pins) for each in states.values()}


def patterns(survey: PinSurvey) -> None:
    for pins in _SEGMENT_ORDERS:
        shown = _patterns(survey, pins[:7]) - {0} if survey.stored[pins[0]] else set()
        for active in (1, 0):
            digits = {each if active else each ^ 0x7F for each in shown} & _DIGITS
            is_named = survey.mentions("segment|7.?seg") and len(digits - {0x7F}) >= 2 - active
            if (len(digits) >= 3 or is_named) and 2 * len(digits) >= len(shown):
                _seven_segment(survey, pins, active)
    if survey.mentions("segment|7.?seg|bafg") and _patterns(survey, _SEGMENT_ORDERS[0]):
        _seven_segment(survey, _SEGMENT_ORDERS[0], 1)
    for first in PINS[::4]:
        pins = [*range(first + 3, first - 1, -1)]
        shown = _patterns(survey, pins)
        if shown >= _FULL_STEPS and not shown & {0b0101, 0b1010, 0b0111, 0b1110}:
            survey.add("stepper", f"{listed(pins)} step through a motor's coils", pins, pins=pins)


def _seven_segment(survey: PinSurvey, pins: list[int], active: int) -> None:
    settings: dict[str, Setting] = {"pins": pins} | ({} if active else {"active": 0})
    digits = [pin for pin in sorted(survey.free - {*pins}) if survey.is_named(pin, "dig")]
    digits = [pin for pin in digits[::-1] if any(it.bit(DIRS, pin) for it in survey.seen)]
    if digits:
        settings["digits"] = digits
    survey.add(
        "7seg", f"{listed(pins[:7])} light the segments of a digit", pins + digits, **settings
    )
