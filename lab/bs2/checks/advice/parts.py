"""Advice on a part that the program never reaches: wrong pins, swapped lines, a bad address."""

from collections.abc import Iterator

from bs2.board.project import Project
from bs2.checks.advice.evidence import WiredPart, Wiring
from bs2.checks.advice.execution import DIRS, OUTS, Execution
from bs2.checks.advice.pins import names
from bs2parser.message import Message
from bs2vm.image.instructions import IO_BITS, Access
from bs2vm.pins import PORT, wire_name

_OTHER_PINS = ("clock_pin", "flow_pin", "zero_pin")
_SHIFTS, _LEVELS = ("SHIFT", "I2C"), ("HIGH", "LOW", "TOGGLE", "PWM")
# By kind, the instructions that would work it. Others are taken to be on a clocked bus.
_WORKED_BY = {
    **dict.fromkeys(("serial-lcd", "lcd-backpack"), ("SEROUT",)),
    **dict.fromkeys(("ds18b20", "ds1822"), ("OW",)),
    **dict.fromkeys(("servo", "ping", "hc-sr04"), ("PULSOUT",)),
    **dict.fromkeys(("piezo", "ir-pair"), ("FREQOUT", "DTMFOUT")),
    **dict.fromkeys(("rc", "qti"), ("RCTIME",)),
    **dict.fromkeys(("memsic2125", "ir-remote"), ("PULSIN",)),
    "led": _LEVELS,
    "lcd": ("LCD",),
}


def unused(project: Project, wiring: Wiring) -> Iterator[Message]:
    """A part that no instruction can touch, beside one that works an open pin in its way."""
    everything = [Execution(slot, each) for slot in project.slots for each in slot.instructions]
    touched = [_wires_of(each) for each in everything]
    if None in touched:
        return
    used = {wire for wires in touched for wire in wires or ()}
    for part in (each for each in wiring.parts if not used & {*each.pins}):
        kinds = _WORKED_BY.get(part.kind, _SHIFTS if part.shifted else ())
        for each in (it for it in everything if it.name.startswith(kinds)):
            if each.wire not in (None, PORT) and wiring.is_open(each.wire or 0):
                yield each.advice(
                    "unreached",
                    f"{_title(part)} is never addressed: this uses {wire_name(each.wire or 0)}",
                    "move the part there, or change the pin here",
                )
                break


def _wires_of(execution: Execution) -> list[int] | None:
    """None if they cannot be told without running."""
    instruction = execution.instruction
    items = [item for run in instruction.expressions() for item in run]
    accesses = [it for it in items if isinstance(it, Access)]
    accesses += [store.access for store in instruction.stores()]
    if execution.name in ("AUXIO", "IOTERM") or any(
        it.indexed and it.bit < IO_BITS for it in accesses
    ):
        return None
    wires = [
        execution.operand(name) for name in ("pin", *_OTHER_PINS) if name in instruction.operands
    ]
    wires += [wire for read in execution.pins_read() for wire in read]
    wires += [*execution.pins_written(OUTS), *execution.pins_written(DIRS)]
    return None if None in wires else [wire for wire in wires if wire is not None]


def swapped(execution: Execution, wiring: Wiring) -> Iterator[Message]:
    data, clock = execution.wire, execution.operand("clock_pin")
    if data is None or not execution.name.startswith(_SHIFTS):
        return
    clock = data + 1 if execution.name.startswith("I2C") else clock
    if clock is None:
        return
    clock = execution.group + clock % 16
    chips = [it for it in wiring.parts if it.shifted and {data, clock} & {*it.pins}]
    is_reached = any(it.shifted[0] == clock and data in it.shifted[1:] for it in chips)
    # A chip that no part models may share the clock, with a data line of its own.
    suspects = [it for it in chips if data in it.pins or clock != it.shifted[0]]
    if suspects and not is_reached:
        its_clock, its_data, *_ = suspects[0].shifted
        yield execution.advice(
            "unreached",
            f"the {suspects[0].kind} is never addressed: this has data on {wire_name(data)} and "
            f"the clock on {wire_name(clock)}, but it has {names([its_data])} and "
            f"{names([its_clock])}",
            "swap its lines, or change the pins here",
        )


def doubted(wiring: Wiring, past: list[Execution]) -> Iterator[Message]:
    """What a part itself has found wrong."""
    for part in wiring.parts:
        transfers = [it for it in past if it.wire in part.pins and it.name.startswith(_SHIFTS)]
        if part.doubt and transfers:
            text, fix = part.doubt
            yield transfers[-1].advice("unreached", f"{_title(part)} {text}", fix)


def _title(part: WiredPart) -> str:
    return f"the {part.kind} on {names([*dict.fromkeys(part.pins)])}"
