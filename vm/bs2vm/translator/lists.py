"""Python source for the lists of SEROUT, SERIN and their kin."""

from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import Entry, constant
from bs2vm.io.formats import percent_format
from bs2vm.translator.expressions import Operand
from bs2vm.translator.trace import Trace

# Fields count the entry's values, first pushed first.
_OUTPUTS = {
    "number": "formats.number({0}, {1})",
    "string": "formats.string(memory, {0}, {1})",
    "repeat": "formats.repeat({0}, {2})",
}
_INPUTS = {
    "byte": "take()",
    "number": "scanner.number(take, {0})",
    "string": "scanner.string(take, memory, {0}, {1})",
    "string_until": "scanner.string(take, memory, {1}, {2}, {0} & 255)",
    "skip": "scanner.skip(take, {1})",
    "scratchpad": "scanner.fill(take, scratchpad, {1})",
    "wait_string": "scanner.wait_string(take, memory, {0}, {1})",
    "wait": "scanner.wait(take, [{reversed}])",
}


def output_list(trace: Trace, instruction: Instruction) -> str:
    """One `%` expression that gives all the bytes."""
    pieces = [_output_piece(trace, entry) for entry in instruction.entries]
    template = b"".join(piece for piece, _ in pieces)
    arguments = "".join(f"{argument}, " for _, argument in pieces if argument)
    return f"{template!r} % ({arguments})" if arguments else repr(template % ())


def _output_piece(trace: Trace, entry: Entry) -> tuple[bytes, str | None]:
    first = constant(entry.values[0])
    values = [trace.value(value) for value in entry.values]
    if entry.kind == "byte":
        if first is None:
            return b"%c", f"{values[0]} & 255"
        return bytes([first & 255]).replace(b"%", b"%%"), None
    if entry.kind == "number" and first is not None and (direct := percent_format(first)):
        return direct, values[1]
    return b"%b", _OUTPUTS[entry.kind].format(*values)


def input_list(trace: Trace, instruction: Instruction) -> str:
    """A function for each entry, which reads its bytes from `take` and stores the result."""
    names = []
    for entry in instruction.entries:
        names.append(trace.fresh_name())
        with trace.indented(f"def {names[-1]}(take)"):
            values = [trace.value(value) for value in entry.values]
            call = _INPUTS[entry.kind].format(*values, reversed=", ".join(values[-3::-1]))
            if entry.store:
                trace.line(f"received = {call}")
                trace.store(entry.store, Operand("received"))
            else:
                trace.line(call)
    return f"[{', '.join(names)}]"


def shifted_list(trace: Trace, instruction: Instruction) -> str:
    """The same for SHIFTIN, whose `take` gives a number of so many bits."""
    names = []
    for entry in instruction.entries:
        names.append(trace.fresh_name())
        with trace.indented(f"def {names[-1]}(take)"):
            trace.line(f"received = take({trace.value(entry.values[0])})")
            trace.store(entry.store, Operand("received"))
    return f"[{', '.join(names)}]"
