"""The meaning of the instructions that reach beyond RAM: each is a call into `bs2vm.io`."""

from collections.abc import Callable

from bs2vm.clock import MS
from bs2vm.image.decoder import Instruction
from bs2vm.models import LIST_BITS
from bs2vm.translator.expressions import Operand
from bs2vm.translator.lists import input_list, output_list, shifted_list
from bs2vm.translator.trace import Meaning, Trace

# A call's fields are the instruction's operands. What it returns goes to the instruction's
# variable, if it has one. `output`, `inputs` and `values` stand for its list.
_CALLS = {
    "HIGH": "pins.output({pin}, 1)",
    "LOW": "pins.output({pin}, 0)",
    "TOGGLE": "pins.toggle({pin})",
    "OUTPUT": "pins.direct({pin}, 1)",
    "INPUT": "pins.direct({pin}, 0)",
    "REVERSE": "pins.reverse({pin})",
    "MAINIO": "pins.choose_group(0)",
    "AUXIO": "pins.choose_group(1)",
    "IOTERM": "pins.choose_group({group})",
    "PAUSE": f"cpu.pause({{duration}} * {MS})",
    "NAP": "sleep.nap({period})",
    "SLEEP": "sleep.sleep({period})",
    "PULSOUT": "pulses.pulse_out({pin}, {duration})",
    "PWM": "pulses.pwm({pin}, {duty}, {cycles})",
    "FREQOUT": "tones.frequency_out({pin}, {duration}, {first})",
    "FREQOUT2": "tones.frequency_out({pin}, {duration}, {first}, {second})",
    "DTMFOUT": "tones.dial({pin}, {on}, {off}, {values})",
    "SHIFTOUT": "shifter.shift_out({pin}, {clock_pin}, {mode}, {values})",
    "SEROUT": "serial.transmit({pin}, {baud}, {output}, {pace})",
    "READ": "eeprom.read({location})",
    "WRITE": "eeprom.write({value}, {location})",
    "STORE": "eeprom.choose_data_slot({slot})",
    "GET": "scratchpad.get({location})",
    "PUT": "scratchpad.put({location}, {value})",
    "LCDCMD": "buses.lcd_command({pin}, {command})",
    "LCDOUT": "buses.lcd_out({pin}, {command}, {output})",
    "I2COUT": "buses.i2c_out({pin}, {slave}, ({address},), {output})",
    "I2COUT_LOW": "buses.i2c_out({pin}, {slave}, ({address}, {low}), {output})",
    "OWOUT": "buses.one_wire_out({pin}, {mode}, {output})",
    "POLLIN": "polling.watch({pin}, {state})",
    "POLLOUT": "polling.respond({pin}, {state})",
    "POLLMODE": "polling.set_mode({mode})",
    "POLLRUN": "polling.set_slot({slot})",
}
# These wait for the outside, so a run can end before they have their result. The first call is
# made once, and the second again in each run, until it returns.
_SERIN = (
    "serial.begin_receiving({pin}, {baud}, {flow_pin}, {timeout}, {checks_parity})",
    "serial.receive({inputs})",
)
_WAITING_CALLS = {
    "PULSIN": ("pulses.begin_pulse_in({pin}, {state})", "pulses.measure()"),
    "RCTIME": ("pulses.begin_rc_time({pin}, {state})", "pulses.measure()"),
    "COUNT": ("pulses.begin_count({pin}, {duration})", "pulses.count()"),
    "SHIFTIN": ("shifter.begin_in({pin}, {clock_pin}, {mode})", "shifter.shift_in({shifted})"),
    "LCDIN": ("buses.lcd_in({pin}, {command})", "buses.read({inputs})"),
    "I2CIN": ("buses.i2c_in({pin}, {slave}, ({address},))", "buses.read({inputs})"),
    "I2CIN_LOW": ("buses.i2c_in({pin}, {slave}, ({address}, {low}))", "buses.read({inputs})"),
    "OWIN": ("buses.one_wire_in({pin}, {mode})", "buses.read({inputs})"),
    "POLLWAIT": ("polling.begin_wait({period})", "polling.wait()"),
    "XOUT": ("buses.begin_x10({pin}, {zero_pin}, {values})", "buses.x10_out()"),
    "SERIN": _SERIN,
    "SERIN_FLOW": _SERIN,
    "SEROUT_FLOW": (
        "serial.begin_with_flow({pin}, {baud}, {output}, {flow_pin}, {timeout})",
        "serial.transmit_with_flow()",
    ),
}
WAITING = frozenset(_WAITING_CALLS)
# These set their pin up while the last of their tokens are still to be read.
_EARLY = ("SEROUT", "SEROUT_FLOW", "SERIN", "SERIN_FLOW")


def _value_list(trace: Trace, instruction: Instruction) -> str:
    rows = [", ".join(map(trace.value, entry.values)) for entry in instruction.entries]
    return "[" + ", ".join(f"({row})" for row in rows) + "]"


_LISTS: dict[str, Callable[[Trace, Instruction], str]] = {
    "output": output_list,
    "inputs": input_list,
    "shifted": shifted_list,
    "values": _value_list,
}


def _fill(trace: Trace, instruction: Instruction, call: str, **fixed: object) -> str:
    operands = instruction.operands.items()
    fields = {name: trace.value(run) for name, run in operands if f"{{{name}}}" in call}
    fields |= {name: f(trace, instruction) for name, f in _LISTS.items() if f"{{{name}}}" in call}
    return call.format_map({"pace": 0, "flow_pin": None, "timeout": None} | fields | fixed)


def _early_time(trace: Trace, instruction: Instruction) -> int:
    return LIST_BITS * trace.code.model.token_bit if instruction.name in _EARLY else 0


def _call(trace: Trace, instruction: Instruction) -> None:
    early = _early_time(trace, instruction)
    trace.charge(trace.code.model.work(instruction.name))
    trace.sync(uncharged=early)
    trace.hand_over(early)
    call = _fill(trace, instruction, _CALLS[instruction.name])
    if instruction.store:
        trace.store(instruction.store, Operand(trace.name(call)))
    else:
        trace.line(call)


def _waiting_call(trace: Trace, instruction: Instruction) -> None:
    """What the second call returns goes to the variable, or names the label to jump to."""
    first, second = _WAITING_CALLS[instruction.name]
    exits = instruction.exits()
    fixed: dict[str, object] = {"checks_parity": "on_parity" in exits}
    if "on_timeout" not in exits:
        fixed["timeout"] = None
    trace.begin(lambda: _fill(trace, instruction, first, **fixed), _early_time(trace, instruction))
    result = trace.end(_fill(trace, instruction, second))
    if instruction.store:
        trace.store(instruction.store, Operand(result))
    for name, address in exits.items():
        with trace.branch(f"{result} == {name!r}"):
            trace.jump(address)


def _button(trace: Trace, instruction: Instruction) -> None:
    trace.sync()
    call = "pulses.button({pin}, {state}, {delay}, {rate}, {target}, {workspace})"
    outcome = trace.name(_fill(trace, instruction, call))
    trace.store(instruction.store, Operand(f"{outcome}[0]"))
    with trace.branch(f"{outcome}[1]"):
        trace.jump(instruction.targets[0])


MEANINGS: dict[str, Meaning] = {
    **dict.fromkeys(_CALLS, _call),
    **dict.fromkeys(_WAITING_CALLS, _waiting_call),
    "BUTTON": _button,
}
