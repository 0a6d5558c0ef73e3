"""Recognises chips on I2C, on 1-Wire, and on SHIFTIN and SHIFTOUT."""

import re
from typing import NamedTuple

from bs2.checks.advice.execution import Execution
from bs2.wire.survey import PinSurvey, Setting, listed

_LSB_FIRST, _MSB_POST = 0, 2
_DS1620_COMMANDS, _DS1302_COMMANDS = {0xAA, 0xEE}, {0x8E, 0xBE, 0xBF, 0x81, 0x80}
_MAX7219_SETUP = {0x0B, 0x0C}  # the registers for the scan limit, and for waking
_CONVERT_TEMPERATURE = 0x44
# By kind: its name in a source, the setting for its third pin, and its other settings.
_SHIFTED: dict[str, tuple[str, str, dict[str, Setting]]] = {
    "ds1620": ("1620", "rst", {"source": 22}),
    "ds1302": ("1302", "rst", {}),
    "adc0831": ("adc?0?831", "cs", {"source": 128}),
    "ltc1298": ("1298", "cs", {"source": 2048}),
    "max7219": ("7219", "load", {}),
    "74hc595": ("595", "latch", {}),
    "74hc165": ("(hc|ls|74|x)165", "load", {}),
}
_INPUT_ONLY, _OUTPUT_ONLY = ("adc0831", "74hc165"), ("max7219", "74hc595")


class _Link(NamedTuple):
    data: int
    clock: int
    ins: list[Execution]
    outs: list[Execution]

    def widths(self, executions: list[Execution]) -> set[int | None]:
        return {each.value(it.values[0]) for each in executions for it in each.instruction.entries}


def buses(survey: PinSurvey) -> None:
    for pin in survey.pins_with("I2C"):
        executions = survey.on(pin, "I2C")
        # With no address, the compiler puts the slave in the address's place.
        slaves = [each.operand("slave") or each.operand("address") for each in executions]
        is_wide = any(each.name.endswith("LOW") for each in executions)
        _i2c(survey, pin, pin + 1, [it for it in slaves if it], is_wide)
    for pin in survey.pins_with("OW"):
        if _CONVERT_TEMPERATURE in survey.sent(pin, "OWOUT"):
            kind = "ds1822" if survey.mentions("1822") else "ds18b20"
            survey.add(
                kind, f"OWOUT on P{pin} sends $44, which takes a temperature", [pin], pin=pin
            )
        else:
            survey.give_up([pin], f"P{pin} is a 1-Wire bus, to a chip that was not recognised")


def _i2c(survey: PinSurvey, sda: int, scl: int, slaves: list[int], is_wide: bool) -> None:
    pins, found = (sda, scl), dict[str, int]()
    is_other_clock = survey.mentions("8583")  # it has the address of an EEPROM
    for slave in (each & 0xFE for each in slaves):
        if slave & 0xF0 == 0xA0 and not is_other_clock:
            size = re.search(r"24\w{0,2}(32|64|128|256|512)", survey.text)
            found.setdefault(f"24lc{size[1] if size else 32}" if is_wide else "24lc16", slave)
        elif slave == 0xD0:
            found.setdefault("ds1307", slave)
        elif slave & 0xF0 in (0x40, 0x70):
            found.setdefault("pcf8574", slave)
    if not survey.free >= set(pins):
        return
    for kind, slave in found.items():
        settings: dict[str, Setting] = {"sda": sda} | ({"scl": scl} if scl != sda + 1 else {})
        if kind not in ("24lc16", "ds1307"):
            settings["address"] = f"${slave:02X}"
        survey.free |= set(pins)  # a bus is shared
        survey.add(kind, f"I2C on {listed(pins)} addresses ${slave:02X}", pins, **settings)
    if not found:
        survey.give_up(pins, f"{listed(pins)} are an I2C bus, to a chip that no part models")


def shifted(survey: PinSurvey) -> None:
    links, clocks = [], set(survey.free)
    for data in survey.pins_with("SHIFT"):
        executions = survey.on(data, "SHIFT")
        for clock in dict.fromkeys(survey.values(data, "SHIFT", "clock_pin")):
            mine = [each for each in executions if each.operand("clock_pin") == clock]
            ins, outs = ([it for it in mine if it.name == name] for name in ("SHIFTIN", "SHIFTOUT"))
            links.append(_Link(data, clock & 15, ins, outs))
    for link in links:
        if link.data in survey.free and not _both_registers(survey, link):
            survey.free |= {link.clock} & clocks  # chips may share one
            _shifted_chip(survey, link)


def _both_registers(survey: PinSurvey, link: _Link) -> bool:
    """A 74HC595 and a 74HC165 can share their data and clock, each with a strobe of its own."""
    latches = [it for each in link.outs[-1:] for it in survey.near(each, 1) if it.name == "PULSOUT"]
    loads = [it for each in link.ins[-1:] for it in survey.near(each, -1) if it.name == "PULSOUT"]
    strobes = {each.wire for each in (*latches, *loads)} & survey.free - {link.data, link.clock}
    if len(strobes) < 2:
        return False
    for kind, strobe in (("74hc595", latches[0]), ("74hc165", loads[0])):
        pins = {"data": link.data, "clock": link.clock, _SHIFTED[kind][1]: strobe.wire or 0}
        survey.free |= {link.data, link.clock}
        reason = f"bits are shifted both ways on P{link.data}, and P{strobe.wire} strobes this chip"
        survey.add(kind, reason, pins.values(), **pins)
    return True


def _shifted_chip(survey: PinSurvey, link: _Link) -> None:
    data, clock = link.data, link.clock
    if link.outs and 1 in link.widths(link.ins) and not survey.mentions(r"sht\s?1"):
        is_wide = survey.mentions(r"24\w{0,2}(32|64|65|128|256|512)")
        _i2c(survey, data, clock, _first_bytes(survey, link), is_wide)
        return
    third, (kind, why) = _select_pin(survey, link), _kind(survey, link)
    if kind and third is not None:
        _, key, settings = _SHIFTED[kind]
        reason = f"bits are shifted on P{data}, clocked by P{clock} and framed by P{third}; {why}"
        pins = {"data": data, "clock": clock, key: third}
        if survey.add(kind, reason, pins.values(), **pins, **settings):
            return
    wires = [data, clock, *([] if third is None else [third])]
    survey.give_up(wires, f"{listed(wires)} shift bits for a chip that was not recognised")


def _first_bytes(survey: PinSurvey, link: _Link) -> list[int]:
    """Of each I2C transfer: the byte that follows a start, where the data pin is pulled low."""
    found, has_started = [], False
    for each in survey.seen:
        if each.wire == link.data and each.name in ("LOW", "OUTPUT"):
            has_started = True
        elif each.wire == link.data and each.name == "SHIFTOUT" and has_started:
            found.append(each.value(each.instruction.entries[0].values[1]) or 0)
            has_started = False
    named = {"1307": 0xD0, "8574": 0x40, r"24l?c\d": 0xA0}
    return found[:1] or [slave for name, slave in named.items() if survey.mentions(name)]


def _select_pin(survey: PinSurvey, link: _Link) -> int | None:
    """The other pin that is most often worked just before or after a transfer."""
    executions = {each.instruction.address: each for each in (*link.ins, *link.outs)}.values()
    around = [it for each in executions for count in (-4, 3) for it in survey.near(each, count)]
    if not any(each.name in ("HIGH", "LOW", "PULSOUT") for each in around):
        at = next((n for n, it in enumerate(survey.seen) if it in (*link.ins, *link.outs)), 0)
        around = survey.seen[max(0, at - 2) : at + 4]
    pins = [
        each.wire
        for each in around
        if each.name in ("HIGH", "LOW", "PULSOUT")
        and each.wire in survey.free - {link.data, link.clock}
    ]
    return max(pins, key=pins.count, default=None)


def _kind(survey: PinSurvey, link: _Link) -> tuple[str | None, str]:
    unfit = (*(() if link.ins else _INPUT_ONLY), *(() if link.outs else _OUTPUT_ONLY))
    for text in (survey.names(link.data), survey.text):
        for kind, (name, _, _) in _SHIFTED.items():
            if kind not in unfit and re.search(rf"([a-z'-]{name}|{kind})(?!\d)", text):
                return kind, "the source names the chip"
    sent = set(survey.sent(link.data, "SHIFTOUT"))
    modes = {each.operand("mode") for each in link.outs}
    widths = link.widths(link.ins)
    after = [it.name for each in link.outs[-9:] for it in survey.near(each, 2)]
    before = [it.name for each in link.ins[-9:] for it in survey.near(each, -2)]
    is_post = any(each.operand("mode") == _MSB_POST for each in link.ins)
    is_two_way, is_latched = link.ins and _LSB_FIRST in modes, not link.ins and "PULSOUT" in after
    signs = (
        ("ds1620", is_two_way and sent & _DS1620_COMMANDS, "the commands are a DS1620's"),
        ("ds1302", is_two_way and sent & _DS1302_COMMANDS, "the commands are a DS1302's"),
        ("ltc1298", 12 in widths and link.widths(link.outs) == {4}, "4 bits go out, and 12 come"),
        ("adc0831", not link.outs and is_post and widths <= {8, 9}, "one byte comes in"),
        ("74hc165", not link.outs and "PULSOUT" in before, "a pulse loads, and bits come in"),
        ("max7219", not link.ins and sent >= _MAX7219_SETUP and _begins_with_setup(link),
         "it sets a MAX7219's registers"),
        ("74hc595", is_latched, "bits go out, and a pulse latches them"),
    )  # fmt: skip
    return next(((kind, why) for kind, fits, why in signs if fits), (None, ""))


def _begins_with_setup(link: _Link) -> bool:
    """Whether the first thing sent is the number of a register that sets a MAX7219 up."""
    first = link.outs[0]
    return (first.value(first.instruction.entries[0].values[1]) or 0) in range(9, 16)
