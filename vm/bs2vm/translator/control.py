"""The meaning of the instructions that compute and jump."""

from bs2vm.image.decoder import Instruction
from bs2vm.image.operators import OPERATORS, WORD
from bs2vm.translator.expressions import Operand
from bs2vm.translator.trace import Meaning, Trace


def next_random(seed: int) -> int:
    """Sixteen shifts of a maximal register (taps 16, 15, 13, 4). Not the chip's sequence."""
    for _ in range(4):
        feedback = ~(seed >> 12 ^ seed >> 11 ^ seed >> 9 ^ seed) & 15
        seed = (seed << 4 | feedback) & WORD
    return seed


def _let(trace: Trace, instruction: Instruction) -> None:
    trace.store(instruction.store, trace.term(instruction.operands["value"]))


def _goto(trace: Trace, instruction: Instruction) -> None:
    if instruction.targets[0] == instruction.address:
        with trace.branch("not polling.active"):
            trace.halt("stop")  # an empty loop is the idiom for idling
    trace.jump(instruction.targets[0])


def _gosub(trace: Trace, instruction: Instruction) -> None:
    trace.call(instruction.targets[0], trace.code.header(instruction.number))


def _hook(trace: Trace, instruction: Instruction) -> None:
    trace.sync(uncharged=trace.fetch_time(instruction))
    trace.line("if clock.events: clock.settle()")  # the hook may look at pins and parts
    trace.line(f"hooks[{instruction.address}]()")
    trace.line("cpu.progress += 1")
    trace.return_()


def _if(trace: Trace, instruction: Instruction) -> None:
    with trace.branch(trace.operands(instruction, "condition")):
        trace.jump(instruction.targets[0])


def _next(trace: Trace, instruction: Instruction) -> None:
    end, start = (trace.name(trace.operands(instruction, name)) for name in ("end", "start"))
    counter, step = (trace.value(value) for value in instruction.entries[0].values)
    if start.isdigit() and end.isdigit():
        sign = "-" if int(start) > int(end) else "+"
        low, high = sorted((start, end), key=int)
    else:
        sign = f"+ (-1 if {start} > {end} else 1) *"
        low, high = (trace.name(f"{start} if {start} {side} {end} else {end}") for side in "<>")
    total = trace.name(f"{counter} {sign} {step} & {WORD}")
    trace.store(instruction.store, Operand(total))
    with trace.branch(f"{total} <= {high}" + (f" and {total} >= {low}" if low != "0" else "")):
        trace.jump(instruction.targets[0])


def _branch(trace: Trace, instruction: Instruction) -> None:
    index = trace.name(trace.operands(instruction, "index"))
    with trace.branch(f"{index} < {len(instruction.targets)}"):
        trace.jump_to(f"{instruction.targets}[{index}]")


def _choices(trace: Trace, instruction: Instruction) -> str:
    return "(" + "".join(f"{trace.value(entry.values[0])}, " for entry in instruction.entries) + ")"


def _lookup(trace: Trace, instruction: Instruction) -> None:
    index = trace.name(trace.operands(instruction, "index"))
    with trace.indented(f"if {index} < {len(instruction.entries)}"):
        trace.store(instruction.store, Operand(f"{_choices(trace, instruction)}[{index}]"))


def _lookdown(trace: Trace, instruction: Instruction) -> None:
    target = Operand(trace.name(trace.operands(instruction, "target")))
    index, choice = trace.fresh_name(), trace.fresh_name()
    with trace.indented(f"for {index}, {choice} in enumerate({_choices(trace, instruction)})"):
        holds = trace.apply(OPERATORS[instruction.number], target, Operand(choice))
        with trace.indented(f"if {holds.text}"):
            trace.store(instruction.store, Operand(index))
            trace.line("break")


def _random(trace: Trace, instruction: Instruction) -> None:
    trace.store(instruction.store, Operand(f"next_random({trace.operands(instruction, 'seed')})"))


def _run(trace: Trace, instruction: Instruction) -> None:
    trace.leave(f"run_slot({trace.name(trace.operands(instruction, 'slot'))})")


MEANINGS: dict[str, Meaning] = {
    "END": lambda trace, _: trace.halt("end"),
    "STOP": lambda trace, _: trace.halt("stop"),
    "RETURN": lambda trace, _: trace.return_(),
    "LET": _let,
    "GOTO": _goto,
    "GOSUB": _gosub,
    "HOOK": _hook,
    "IF": _if,
    "NEXT": _next,
    "BRANCH": _branch,
    "LOOKUP": _lookup,
    "LOOKDOWN": _lookdown,
    "RANDOM": _random,
    "RUN": _run,
}
