"""Recognises what takes a pin or two: sensors, servos, speakers, buttons and lights."""

import re
from itertools import pairwise

from bs2.checks.advice.execution import DIRS, OUTS, Execution
from bs2.checks.advice.pins import is_infrared
from bs2.checks.advice.servos import LIGHTS, LONGEST, SHORTEST
from bs2.wire.survey import PinSurvey, listed
from bs2vm.clock import MS, US
from bs2vm.image.instructions import Access
from bs2vm.image.operators import BINARY, UNARY

_LONGEST_TRIGGER = 100 * US
_VISIBLE = 10 * MS  # as a flash
_USUAL_PULSES, _USUAL_GAPS = range(900 * US, 2100 * US), range(5 * MS, 60 * MS)  # for a servo
_LONGEST_DECAY = 5  # milliseconds, of a line sensor
_LOADS = r"motor|relay|solenoid|pump|valve|bridge|heater"
_SWITCHES = r"button|btn|switch|whisk|bump|key|\bpb|\bsw|press|start"


def widths(survey: PinSurvey, pin: int) -> list[int]:
    """Of its PULSOUTs, in nanoseconds."""
    unit = survey.on(pin, "PULSOUT")[0].model.pulsout_unit
    return [number * unit for number in survey.values(pin, "PULSOUT", "duration") if number]


def tones(survey: PinSurvey) -> None:
    for pin in survey.pins_with("FREQOUT", "DTMFOUT"):
        bursts = [*filter(is_infrared, survey.on(pin, "FREQOUT"))]
        for receiver in _read_after(survey, bursts):
            reason = f"P{pin} sends infrared bursts, and P{receiver} is read just after"
            survey.add("ir-pair", reason, [pin, receiver], led=pin, receiver=receiver, source=15)
        if not bursts:
            survey.add("piezo", f"P{pin} plays tones", [pin], pin=pin)


def _read_after(survey: PinSurvey, bursts: list[Execution]) -> list[int]:
    following = [it for each in bursts[:1] for it in survey.near(each, 2)]
    following += [after for each, after in zip(survey.seen, survey.seen[1:], strict=False)
                  if bursts and each is bursts[0]]  # fmt: skip
    return [wires[0] for each in following for wires in each.pins_read() if len(wires) == 1][:1]


def pulses_in(survey: PinSurvey) -> None:
    for pin in survey.pins_with("PULSIN", "RCTIME"):
        if survey.on(pin, "PULSOUT") and max(widths(survey, pin), default=0) <= _LONGEST_TRIGGER:
            reason = f"P{pin} sends a short pulse, and times the echo"
            survey.add("ping", reason, [pin], pin=pin, source=50)
        elif (trigger := _trigger_for(survey, pin)) is not None:
            reason = f"P{trigger} sends a short pulse, and P{pin} times the echo"
            survey.add("hc-sr04", reason, [trigger, pin], trigger=trigger, echo=pin, source=50)
        elif not survey.on(pin, "HIGH", "LOW", "PWM") and _is_remote(survey, pin):
            reason = f"P{pin} times a train of low pulses; the key presses are made up"
            survey.add("ir-remote", reason, [pin], pin=pin, presses="2@1s,5@3s")
    timed = survey.pins_with("PULSIN")
    is_pair = len(timed) == 2 and {*survey.values(timed[0], "PULSIN", "state")} == {1}
    if timed and (survey.mentions("memsic|2125|accel") or (is_pair and not survey.text)):
        x, y, *_ = *timed, timed[0] ^ 1
        survey.add("memsic2125", f"PULSIN times an accelerometer on P{x}", [x, y], x=x, y=y)
    for pin in survey.pins_with("PULSIN", "COUNT"):
        survey.give_up([pin], f"P{pin} measures pulses: try --pulse {pin}=1ms,500,20ms")


def _trigger_for(survey: PinSurvey, echo: int) -> int | None:
    """The pin that is briefly pulsed just before a high pulse is timed."""
    timings = [each for each in survey.on(echo, "PULSIN", "RCTIME") if each.operand("state") == 1]
    if not timings or survey.on(echo, "HIGH"):
        return None
    before = survey.near(timings[0], -3)
    for each in before[:2]:
        width = (each.operand("duration") or 0) * each.model.pulsout_unit
        is_pulsed = each.name == "PULSOUT" and 0 < width <= _LONGEST_TRIGGER
        is_toggled = [it.name for it in before if it.wire == each.wire][:2] == ["LOW", "HIGH"]
        if each.wire != echo and (is_pulsed or is_toggled):
            return each.wire
    return None


def _is_remote(survey: PinSurvey, pin: int) -> bool:
    lines = {each.instruction.address for each in survey.on(pin, "PULSIN", "RCTIME")}
    is_low = 0 in survey.values(pin, "PULSIN", "state") + survey.values(pin, "RCTIME", "state")
    return is_low and (survey.mentions("remote|sony|sirc") or len(lines) >= 7)


def capacitors(survey: PinSurvey) -> None:
    for pin in survey.pins_with("RCTIME"):
        if survey.mentions("qti") or survey.is_named(pin, r"line ?sen|^\s*\w*line"):
            pins = {"pin": pin}
            for each in survey.near(survey.on(pin, "RCTIME")[0], -3):
                if each.name == "HIGH" and each.wire and not survey.on(each.wire, "RCTIME"):
                    pins |= {"power": each.wire} if each.wire in survey.free else {}
            survey.add("qti", f"RCTIME times a line sensor on P{pin}", pins.values(), **pins)
        else:
            survey.add("rc", f"RCTIME times a capacitor on P{pin}", [pin], pin=pin, source=5000)
    for pin in sorted(survey.free, reverse=True):
        if any(_is_charged_then_read(survey, each, pin) for each in survey.read[pin][-4:]):
            survey.add("qti", f"P{pin} is charged, let go, and read a moment later", [pin], pin=pin)


def _is_charged_then_read(survey: PinSurvey, reading: Execution, pin: int) -> bool:
    events = ""
    for each in survey.near(reading, -12)[::-1]:
        if pin in each.pins_written(DIRS):
            events += "i" if each.operand("value") == 0 else "o"
        elif each.wire == pin:
            events += {"HIGH": "o", "INPUT": "i"}.get(each.name, "")
        elif each.name == "PAUSE" and (each.operand("duration") or 0) > _LONGEST_DECAY:
            events += "" if events.endswith("o") else "-"
        elif each.name in ("PAUSE", "PULSOUT"):
            events += "w"
    is_high = survey.on(pin, "HIGH") or any(it.operand("value") for it in survey.stored[pin])
    return bool(is_high and re.search("ow*iw+$" if not survey.mentions("qti") else "ow*i", events))


def servos(survey: PinSurvey) -> None:
    if survey.mentions("scribbler") and survey.on(12, "PULSOUT"):
        survey.give_up([12, 13], "P12, P13 drive a Scribbler's motors, which no part models")
    for pin in survey.pins_with("PULSOUT"):
        known = widths(survey, pin)
        fitting = [width for width in known if SHORTEST <= width <= LONGEST]
        is_named = survey.is_named(pin, "servo") or (survey.mentions("servo") and not known)
        # A PULSOUT may only serve as a short pause, or flash a light.
        is_other = survey.is_named(pin, LIGHTS) or survey.stored[pin]
        is_steady = any(gap in _USUAL_GAPS for gap in _gaps(survey, pin))
        is_likely = (
            is_steady or survey.mentions("servo") or any(it in _USUAL_PULSES for it in known)
        )
        fits = fitting and 2 * len(set(fitting)) >= len(set(known))
        is_likely = is_likely and (is_steady or not is_other)
        if survey.mentions(r"\bleds?\b") and not any(it in _USUAL_PULSES for it in known):
            is_likely = is_likely and survey.mentions("servo")
        is_paced = not known and any(_is_paced(survey, it) for it in survey.on(pin, "PULSOUT"))
        if (is_named or is_paced or (fits and is_likely)) and not survey.is_named(pin, "dummy"):
            why = "pulses of about 1 to 2 ms" if fitting else "pulses that seem to be for a servo"
            survey.add("servo", f"P{pin} sends {why}", [pin], pin=pin)


def _is_paced(survey: PinSurvey, pulse: Execution) -> bool:
    """Whether the pause that a servo needs comes soon after."""
    pauses = (it.operand("duration") for it in survey.near(pulse, 2) if it.name == "PAUSE")
    return any((each or 0) * MS in _USUAL_GAPS for each in pauses)


def _gaps(survey: PinSurvey, pin: int) -> list[int]:
    """Before its PULSOUTs, as the trials saw them."""
    return [each.seen.quiet or 0 for each in survey.on(pin, "PULSOUT") if each.seen]


def named(survey: PinSurvey) -> None:
    """Parts that only a name gives away, where they are wired as Parallax has them."""
    if survey.mentions("keypad") and all(survey.read[pin] for pin in range(4, 8)):
        survey.add("keypad", "the source names a keypad, and reads P4 to P7", range(8))
    if survey.mentions("5220|digital ?pot") and survey.on(6, "PULSOUT"):
        survey.add("ad5220", "the source names a digital potentiometer, clocked by P6", [5, 6])
    if survey.mentions("bi-?colou?r") and survey.on(14, "HIGH") and survey.on(15, "HIGH"):
        survey.add("bicolour-led", "the source names a bicolour LED, on P14 and P15", [14, 15])


def levels(survey: PinSurvey) -> None:
    for pin in survey.pins_with("SERIN"):
        survey.give_up([pin], f"P{pin} receives serial bytes: try --send {pin}=TEXT")
    survey.free -= set(survey.pins_with("SEROUT"))
    unknown = []
    for pin in sorted(survey.free):
        is_read = survey.on(pin, "BUTTON", "POLLIN") or any(
            max(map(len, each.pins_read())) < 16 for each in survey.read[pin]
        )
        is_driven = survey.on(pin, "HIGH", "LOW", "TOGGLE", "PWM", "PULSOUT", "POLLOUT") or (
            survey.stored[pin] and any(each.bit(DIRS, pin) for each in survey.seen)
        )
        is_unnamed = survey.is_anonymous(pin)
        is_button = is_unnamed or survey.is_named(pin, _SWITCHES) or survey.on(pin, "BUTTON")
        if is_read and not is_driven and not is_button:
            survey.give_up([pin], f"P{pin} is read, from an unknown part: try --pin {pin}=1")
        elif is_read and not is_driven:
            active = _pressed_level(survey, pin)
            reason = f"P{pin} is read: a button that gives {active} when pressed, here once"
            press = f"{1 + sum(each.kind == 'button' for each in survey.parts)}s"
            survey.add("button", reason, [pin], pin=pin, active=active, presses=press)
        elif is_driven and _is_light(survey, pin, is_unnamed and not survey.on(pin, "INPUT")):
            sense = {"active": 0} if _are_lit_by_low(survey) else {}
            survey.add("led", f"P{pin} is switched on and off", [pin], pin=pin, **sense)
        elif is_driven and is_read:
            unknown.append(pin)
    if unknown:
        survey.give_up(unknown, f"{listed(unknown)}: both driven and read, by an unknown part")


def _is_light(survey: PinSurvey, pin: int, is_unnamed: bool) -> bool:
    is_switched = survey.on(pin, "HIGH", "TOGGLE", "POLLOUT") or any(
        len(each.pins_written(OUTS)) < 16 for each in survey.stored[pin]
    )
    shown = {each.bit(OUTS, pin) for each in survey.seen if each.bit(DIRS, pin)}
    is_switched = is_switched or (survey.stored[pin] and len(shown) > 1)
    is_flashed = survey.on(pin, "PULSOUT") and max(widths(survey, pin), default=0) >= _VISIBLE
    rivals = f"{_LOADS}|servo" if is_flashed else _LOADS
    may_be_load = survey.mentions(rivals) and not survey.mentions(r"leds?\b|light|lamp")
    is_plain = is_unnamed and (is_switched or is_flashed) and not may_be_load
    return survey.is_named(pin, LIGHTS) or bool(is_plain)


def _are_lit_by_low(survey: PinSurvey) -> bool:
    """Whether the lines that set a pin high mostly say off, and those that set one low say on."""
    votes = 0
    for each in survey.written:
        is_bit = len(each.pins_written(OUTS)) == 1
        level = each.operand("value") if is_bit else {"HIGH": 1, "LOW": 0}.get(each.name)
        words = {*re.findall(r"[A-Z]?[a-z]+|[A-Z]+", each.source)}  # IsOn is two words.
        said = bool(words & {"on", "On", "ON"}) - bool(words & {"off", "Off", "OFF"})
        votes += 0 if level is None else said if level & 1 else -said
    return votes < -1


def _pressed_level(survey: PinSurvey, pin: int) -> int:
    if states := survey.values(pin, "BUTTON", "state") + survey.values(pin, "POLLIN", "state"):
        return states[0] & 1
    if survey.is_named(pin, "active.low") or survey.mentions("whisker"):
        return 0
    tested = set[object]()
    for each in survey.read[pin]:
        value = each.instruction.operands.get("value", ())
        if any(
            isinstance(a, Access) and a.bit < OUTS and b == UNARY["~"] for a, b in pairwise(value)
        ):
            return 0
        run = each.instruction.operands.get("condition", ())
        for variable, level, test in zip(run, run[1:], run[2:], strict=False):
            if variable == Access(pin, 1) and level in (0, 1) and test == BINARY["="]:
                tested.add(level)
    return int(tested != {0} and (tested == {1} or not survey.mentions("active.low")))
