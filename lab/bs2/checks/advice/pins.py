"""Advice on pins: open inputs, uncharged capacitors, wrong directions, and outputs in sleep."""

from collections.abc import Iterator

from bs2.board.slot import Slot
from bs2.checks.advice.evidence import Evidence, Wiring
from bs2.checks.advice.execution import DIRS, OUTS, Execution, lone_variable
from bs2.checks.silencing import silenced
from bs2parser.message import Message
from bs2vm.clock import MS
from bs2vm.image.instructions import IO_BITS
from bs2vm.io.buses import I2C_PINS
from bs2vm.pins import PORT, wire_name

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
        "it floats on a board, and here PULSIN waits for its timeout and reads 0",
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
_INFRARED = 30_000  # hertz, from which a tone is for an infrared receiver
_JUST_NOW = 2 * MS  # a capacitor that was let go within this time may still hold its charge


def floating(execution: Execution, wiring: Wiring) -> Iterator[Message]:
    wire, name = execution.wire, execution.name.partition("_")[0]
    if not execution.seen and _has_second_group(execution.slot):
        return
    if name.startswith("I2C") and wire is not None and wire % 16 not in I2C_PINS:
        yield execution.advice(
            "i2c-pin",
            f"{name} works only on P0 and P8, so nothing on {wire_name(wire)} can answer",
            "move SDA to P0 or P8 and SCL to the next pin, or use SHIFTOUT and SHIFTIN",
        )
    elif name in _OPEN and wire is not None and wire != PORT and wiring.floats(wire):
        yield _open_advice(execution, [wire], *_OPEN[name])
    open_wires = []
    for wires in execution.pins_read():
        inputs = [each for each in wires if _is_input(execution, each)]
        if all(map(wiring.floats, inputs)):  # else the program may well mask the open ones out
            open_wires += inputs
    if open_wires:
        outcome, flags = _LEVEL
        if (led := _infrared_before(execution)) is not None:
            flags = f"--part 'ir-pair led={led} receiver={{0}}'"
        yield _open_advice(execution, sorted(set(open_wires)), outcome, flags)


def _infrared_before(execution: Execution) -> int | None:
    """The pin of the burst that the instruction before has sent, if it has."""
    slot, address = execution.slot, execution.instruction.address
    for each in (Execution(slot, it) for it in slot.instructions if it.end == address):
        if each.name.startswith("FREQOUT") and is_infrared(each):
            return each.wire
    return None


def is_infrared(tone: Execution) -> bool:
    return (tone.operand("first") or 0) * tone.model.hertz_unit >= _INFRARED


def _open_advice(execution: Execution, wires: list[int], outcome: str, flags: str) -> Message:
    if len(wires) > 1:
        outcome = "they float on a board, and read 0 here"
    fix = "attach something with " + flags.format(wire_name(wires[0]).removeprefix("P"))
    text = f"nothing is wired to {names(wires)}: {outcome}"
    return execution.advice("floating", text, fix, wires)


def names(wires: list[int]) -> str:
    *others, last = map(wire_name, wires)
    if len(others) > 1 and wires == [*range(wires[0], wires[-1] + 1)]:
        return f"{others[0]} to {last}"
    return f"{', '.join(others)} and {last}" if others else last


def _has_second_group(slot: Slot) -> bool:
    return any(each.name in ("AUXIO", "IOTERM") for each in slot.instructions)


def _is_input(execution: Execution, wire: int) -> bool:
    return not (execution.bit(DIRS, wire) if execution.seen else may_drive(execution.slot, wire))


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


def uncharged(execution: Execution, wiring: Wiring) -> Iterator[Message]:
    wire, state = execution.wire, execution.operand("state")
    if execution.name != "RCTIME" or wire is None or state is None:
        return
    has_capacitor = wiring.roles.get(wire, {"none"}) <= {"rc", "qti"}
    if not has_capacitor and not (wiring.is_open(wire) and _follows_charging(execution)):
        return
    name, pin, verb = wire_name(wire), wire % 16, ("LOW", "HIGH")[state & 1]
    fix = f"put {verb} {pin} and PAUSE 1 before each RCTIME"
    if not execution.bit(DIRS, wire):
        if not (execution.seen and execution.seen.quiet) and _is_untouched(execution, wire):
            yield execution.advice("uncharged", f"{name} was never charged, so RCTIME gives 1", fix)
        elif (
            execution.seen
            and (execution.seen.quiet or 0) > _JUST_NOW
            and not _has_pwm(execution.slot)
        ):
            yield execution.advice(
                "uncharged", f"{name} was not charged again for this RCTIME", fix
            )
    elif execution.bit(OUTS, wire) != state & 1:
        held = ("high", "low")[state & 1]
        yield execution.advice(
            "uncharged",
            f"{name} was held {held}, so RCTIME with state {state & 1} ends at once",
            f"use state {~state & 1}, or charge it with {verb} {pin}",
        )


def _is_untouched(execution: Execution, wire: int) -> bool:
    return not _has_pwm(execution.slot) if execution.seen else not may_drive(execution.slot, wire)


def _has_pwm(slot: Slot) -> bool:
    return any(each.name == "PWM" for each in slot.instructions)


def _follows_charging(execution: Execution) -> bool:
    before = [
        it.name for it in execution.slot.instructions if it.end <= execution.instruction.address
    ]
    return before[-2:] in (["HIGH", "PAUSE"], ["LOW", "PAUSE"])


def pin_variable(execution: Execution, _: Wiring) -> Iterator[Message]:
    access = lone_variable(execution.instruction.operands.get("pin", ()))
    if access and access.size == 1 and access.bit < IO_BITS:
        name, pin = execution.slot.name_of(access.bit, 1, execution.code), access.bit % 16
        yield execution.advice(
            "pin-name",
            f"{name} is a pin's state, 0 or 1, so this acts on P0 or P1",
            f"for P{pin}, write {pin} or a name declared with PIN {pin}",
        )


def direction(execution: Execution, wiring: Wiring) -> Iterator[Message]:
    written = execution.pins_written(OUTS)
    if (
        written
        and execution.name == "LET"
        and not any(may_drive(execution.slot, it) for it in written)
    ):
        is_alone = not execution.seen or not (
            execution.seen.slot or execution.bit(DIRS, written[0])
        )
        if is_alone and execution.operand("value") != 0:
            fix = f"OUTPUT {written[0] % 16}" if len(written) == 1 else "their bits of DIRS"
            yield execution.advice(
                "direction",
                f"nothing makes {names(written)} an output, so this does not reach the outside",
                f"{'put' if len(written) == 1 else 'set'} {fix} first",
            )
    for wire, *others in execution.pins_read():
        if not others and execution.bit(DIRS, wire) and wiring.roles.get(wire) == {"button"}:
            yield execution.advice(
                "direction",
                f"{wire_name(wire)} is an output, so this reads the Stamp's own level and not "
                "the button",
                f"put INPUT {wire % 16} first",
            )


def asleep(execution: Execution, wiring: Wiring) -> Iterator[Message]:
    if execution.name != "SLEEP" or execution.model.wake_gap < MS:
        return
    wires = [execution.group + pin for pin in range(16) if execution.bit(DIRS, pin)]
    outputs = {wire: execution.bit(OUTS, wire) or 0 for wire in wires}
    if lit := _lit(execution.slot, outputs, wiring):
        yield execution.advice(
            "sleep",
            f"outputs blink off for 18 ms every 2.3 s during SLEEP, here {names(lit)}",
            "PAUSE holds them",
        )


def after_end(evidence: Evidence, past: list[Execution]) -> Iterator[Message]:
    slot = evidence.project.slot(evidence.halted_at[0])
    if evidence.stop != "end" or not past or past[-1].model.wake_gap < MS:
        return
    if silenced("advice", ["end"], slot.source_at(evidence.halted_at[1])):
        return
    lit = _lit(slot, evidence.outputs, evidence.wiring)
    setters = [
        each
        for each in past
        if (each.name in _PLAIN_OUTPUTS and each.wire in lit)
        or {*each.pins_written(OUTS), *each.pins_written(DIRS)} & {*lit}
    ]
    if setters:
        yield setters[-1].advice(
            "end",
            f"the program ends with {names(lit)} on, but after END outputs blink off for 18 ms "
            "every 2.3 s",
            "end with STOP, which holds them",
        )


def _lit(slot: Slot, outputs: dict[int, int], wiring: Wiring) -> list[int]:
    """The outputs that hold something on. A high pin beside a bus is only an idle line."""
    has_bus = any(each.name.startswith(_BUSES) for each in slot.instructions)
    executions = (Execution(slot, each) for each in slot.instructions)
    idle = {each.wire for each in executions if each.name.startswith(("SER", "RCTIME", "PULSOUT"))}
    return [
        wire
        for wire, level in sorted(outputs.items())
        if wiring.lit_by.get(wire) == level
        or (level and wiring.is_open(wire) and not has_bus and wire not in idle)
    ]
