"""Advice on pins: open inputs, uncharged capacitors, wrong directions, and outputs in sleep."""

from collections.abc import Iterator

from bs2.board.slot import Slot
from bs2.checks.advice.evidence import Evidence, Wiring
from bs2.checks.advice.execution import DIRS, OUTS, Execution, Tip, lone_variable
from bs2vm.clock import MS
from bs2vm.image.instructions import IO_BITS
from bs2vm.pins import PORT, wire_name

ATTACH = "; attach something with "  # flags follow, which other front ends replace
_LEVEL = ("it floats on a board, and reads 0 here", "--pin {0}=1 or --part 'button pin={0}'")
_CHIP = "--part and the chip (`bs2 parts` lists them)"
# By instruction: what comes of an open pin, and what to attach to it.
_OPEN = {
    "BUTTON": _LEVEL,
    "RCTIME": (
        "it floats on a board, and reads 0 here, so RCTIME times nothing",
        "--part 'rc pin={0} source=5000'",
    ),
    "PULSIN": (
        "it floats on a board, and PULSIN reads 0 here",
        "--pulse {0}=1ms,100,20ms or a sensor's --part",
    ),
    "COUNT": ("it floats on a board, and COUNT reads 0 here", "--pulse {0}=1ms,1000"),
    "POLLIN": _LEVEL,
    "SHIFTIN": ("it floats on a board, and SHIFTIN reads 0 here", _CHIP),
    "SERIN": ("it floats on a board, and SERIN hears no bytes here", "--send {0}=TEXT"),
    "I2CIN": ("I2CIN gets no answer", _CHIP),
    "OWIN": ("OWIN gets no answer", _CHIP),
    "LCDIN": ("LCDIN gets no answer", "--part 'lcd e={0}'"),
}
_PLAIN_OUTPUTS = ("HIGH", "LOW", "TOGGLE", "OUTPUT", "REVERSE")
_BUSES = ("SHIFT", "LCD", "I2C", "OW")
_JUST_NOW = 2 * MS  # a capacitor that was let go within this time may still hold its charge


def floating(moment: Execution, wiring: Wiring) -> Iterator[Tip]:
    wire, name = moment.wire, moment.name.partition("_")[0]
    if not moment.seen and _has_second_group(moment.slot):
        return
    if name in _OPEN and wire is not None and wire != PORT and wiring.is_open(wire):
        yield _open_tip(moment, [wire], *_OPEN[name])
    open_wires = []
    for wires in moment.pins_read():
        inputs = [each for each in wires if _is_input(moment, each)]
        if all(map(wiring.is_open, inputs)):  # else the program may well mask the open ones out
            open_wires += inputs
    if open_wires:
        yield _open_tip(moment, sorted(set(open_wires)), *_LEVEL)


def _open_tip(moment: Execution, wires: list[int], outcome: str, flags: str) -> Tip:
    if len(wires) > 1:
        outcome = "they float on a board, and read 0 here"
    cure = flags.format(wire_name(wires[0]).removeprefix("P"))
    message = f"nothing is wired to {names(wires)}: {outcome}{ATTACH}{cure}"
    return moment.tip("floating", message, wires)


def names(wires: list[int]) -> str:
    *others, last = map(wire_name, wires)
    if len(others) > 1 and wires == [*range(wires[0], wires[-1] + 1)]:
        return f"{others[0]} to {last}"
    return f"{', '.join(others)} and {last}" if others else last


def _has_second_group(slot: Slot) -> bool:
    return any(each.name in ("AUXIO", "IOTERM") for each in slot.instructions)


def _is_input(moment: Execution, wire: int) -> bool:
    return not (moment.bit(DIRS, wire) if moment.seen else may_drive(moment.slot, wire))


def may_drive(slot: Slot, wire: int) -> bool:
    """Whether any instruction could make it an output."""
    for each in (Execution(slot, instruction) for instruction in slot.instructions):
        if each.name in (*_PLAIN_OUTPUTS, "PULSOUT", "PWM", "SEROUT", "SHIFTOUT", "POLLOUT"):
            if each.wire in (None, wire % 16):
                return True
        elif each.name.startswith(("LCD", "RUN")) or any(
            access.indexed and access.bit < IO_BITS for access, _ in each.instruction.stores()
        ):
            return True
        elif wire % 16 in each.pins_written(DIRS):
            value = each.operand("value")
            if value is None or value >> each.pins_written(DIRS).index(wire % 16) & 1:
                return True
    return False


def uncharged(moment: Execution, wiring: Wiring) -> Iterator[Tip]:
    wire, state = moment.wire, moment.operand("state")
    if moment.name != "RCTIME" or wire is None or state is None:
        return
    has_capacitor = wiring.roles.get(wire, {"none"}) <= {"rc", "qti"}
    if not has_capacitor and not (wiring.is_open(wire) and _follows_charging(moment)):
        return
    name, pin, verb = wire_name(wire), wire % 16, ("LOW", "HIGH")[state & 1]
    cure = f"put {verb} {pin} and PAUSE 1 before each RCTIME"
    if not moment.bit(DIRS, wire):
        if not (moment.seen and moment.seen.quiet) and _is_untouched(moment, wire):
            yield moment.tip("uncharged", f"{name} was never charged, so RCTIME gives 1: {cure}")
        elif moment.seen and (moment.seen.quiet or 0) > _JUST_NOW and not _has_pwm(moment.slot):
            yield moment.tip("uncharged", f"{name} was not charged again for this RCTIME: {cure}")
    elif moment.bit(OUTS, wire) != state & 1:
        held = ("high", "low")[state & 1]
        yield moment.tip(
            "uncharged",
            f"{name} was held {held}, so RCTIME with state {state & 1} ends at once: "
            f"use state {~state & 1}, or charge it with {verb} {pin}",
        )


def _is_untouched(moment: Execution, wire: int) -> bool:
    return not _has_pwm(moment.slot) if moment.seen else not may_drive(moment.slot, wire)


def _has_pwm(slot: Slot) -> bool:
    return any(each.name == "PWM" for each in slot.instructions)


def _follows_charging(moment: Execution) -> bool:
    before = [it.name for it in moment.slot.instructions if it.end <= moment.instruction.address]
    return before[-2:] in (["HIGH", "PAUSE"], ["LOW", "PAUSE"])


def pin_variable(moment: Execution, _: Wiring) -> Iterator[Tip]:
    access = lone_variable(moment.instruction.operands.get("pin", ()))
    if access and access.size == 1 and access.bit < IO_BITS:
        name, pin = moment.slot.name_of(access.bit, 1, moment.code), access.bit % 16
        yield moment.tip(
            "pin-name",
            f"{name} is a pin's state, 0 or 1, so this acts on P0 or P1: "
            f"for P{pin}, write {pin} or a name declared with PIN {pin}",
        )


def direction(moment: Execution, wiring: Wiring) -> Iterator[Tip]:
    written = moment.pins_written(OUTS)
    if written and moment.name == "LET" and not any(may_drive(moment.slot, it) for it in written):
        is_alone = not moment.seen or not (moment.seen.slot or moment.bit(DIRS, written[0]))
        if is_alone and moment.operand("value") != 0:
            cure = f"OUTPUT {written[0] % 16}" if len(written) == 1 else "their bits of DIRS"
            yield moment.tip(
                "direction",
                f"nothing makes {names(written)} an output, so this does not reach the outside: "
                f"{'put' if len(written) == 1 else 'set'} {cure} first",
            )
    for wire, *others in moment.pins_read():
        if not others and moment.bit(DIRS, wire) and wiring.roles.get(wire) == {"button"}:
            yield moment.tip(
                "direction",
                f"{wire_name(wire)} is an output, so this reads the Stamp's own level and not "
                f"the button: put INPUT {wire % 16} first",
            )


def asleep(moment: Execution, wiring: Wiring) -> Iterator[Tip]:
    if moment.name != "SLEEP" or moment.model.wake_gap < MS:
        return
    wires = [moment.group + pin for pin in range(16) if moment.bit(DIRS, pin)]
    outputs = {wire: moment.bit(OUTS, wire) or 0 for wire in wires}
    if lit := _lit(moment.slot, outputs, wiring):
        yield moment.tip(
            "sleep",
            f"outputs blink off for 18 ms every 2.3 s during SLEEP, here {names(lit)}: "
            "PAUSE holds them",
        )


def after_end(evidence: Evidence, past: list[Execution]) -> Iterator[Tip]:
    slot = evidence.project.slot(evidence.halted_at[0])
    if evidence.stop != "end" or not past or past[-1].model.wake_gap < MS:
        return
    if "advice-ok" in slot.source_at(evidence.halted_at[1]).lower():
        return
    lit = _lit(slot, evidence.outputs, evidence.wiring)
    setters = [
        each
        for each in past
        if (each.name in _PLAIN_OUTPUTS and each.wire in lit)
        or {*each.pins_written(OUTS), *each.pins_written(DIRS)} & {*lit}
    ]
    if setters:
        yield setters[-1].tip(
            "end",
            f"the program ends with {names(lit)} on, but after END outputs blink off for 18 ms "
            "every 2.3 s: end with STOP, which holds them",
        )


def _lit(slot: Slot, outputs: dict[int, int], wiring: Wiring) -> list[int]:
    """The outputs that hold something on. A high pin beside a bus is only an idle line."""
    has_bus = any(each.name.startswith(_BUSES) for each in slot.instructions)
    moments = (Execution(slot, each) for each in slot.instructions)
    idle = {each.wire for each in moments if each.name.startswith(("SER", "RCTIME", "PULSOUT"))}
    return [
        wire
        for wire, level in sorted(outputs.items())
        if wiring.lit_by.get(wire) == level
        or (level and wiring.is_open(wire) and not has_bus and wire not in idle)
    ]
