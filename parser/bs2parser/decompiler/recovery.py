"""From one slot's image to source, with the verdict of compiling that again."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from bs2parser.compiled import Compiled
from bs2parser.compiler import compile_source
from bs2parser.decompiler.data import data_lines
from bs2parser.decompiler.expressions import Expressions
from bs2parser.decompiler.variables import Variables
from bs2parser.decompiler.writing import CodeWriter
from bs2parser.errors import CompileError
from bs2vm.errors import RunError
from bs2vm.image.decoder import Decoder, Instruction
from bs2vm.image.instructions import SLOT_BYTES


class RecoveredSource(NamedTuple):
    text: str
    code_bytes: int  # at the top of the image; all others are DATA
    compiled: Compiled | None  # only if its image is the same, byte for byte
    difference: str  # if it is not


def decompile(
    image: bytes, model: str, written: Collection[int] = (), other_files: Sequence[str] = ()
) -> RecoveredSource:
    """`written` are locations that a download is known to write. `other_files` are for $STAMP."""
    decoder, code, damage = Decoder(image, model), list[Instruction](), ""
    try:
        code.extend(_statements(decoder) if decoder.has_code() else ())
    except RunError as error:
        damage = str(error)
    code_bytes = (code[-1].end + 7) // 8 if code else 0
    variables = Variables(code)
    data = [*data_lines(image[: SLOT_BYTES - code_bytes], written)]
    head = [f"' {{$STAMP {', '.join([model, *other_files])}}}", "' {$PBASIC 2.5}"]

    def attempt(only_for_loops: bool) -> RecoveredSource:
        writer = CodeWriter(code, model, Expressions(variables), only_for_loops)
        try:
            body = writer.lines() if code else [] if data else ["DATA 0  ' This slot is empty."]
        except (LookupError, ValueError, RecursionError):  # a shape that no statement gives
            body = ["' The code has an instruction that PBASIC cannot express."]
        parts = (head, variables.declarations, data, body)
        text = "\n\n".join("\n".join(part).strip("\n") for part in parts if part) + "\n"
        if damage:
            return RecoveredSource(f"{text}' Here the code is damaged.\n", code_bytes, None, damage)
        return RecoveredSource(text, code_bytes, *_verdict(text, image))

    # Blocks have limits, such as 16 in each other, which jumps do not.
    best = attempt(only_for_loops=False)
    if best.compiled or damage:
        return best
    plain = attempt(only_for_loops=True)
    return plain if plain.compiled else best


def _statements(decoder: Decoder) -> Iterator[Instruction]:
    """ON...GOSUB is three instructions. It becomes one, named ON."""
    instructions = decoder.program()
    for each in instructions:
        if each.name == "GOSUB" and each.targets == (each.end,) != (decoder.header(each.number),):
            branch, back = next(instructions, each), next(instructions, each)
            each = branch._replace(name="ON", address=each.address, end=back.end)
        yield each


def _verdict(text: str, image: bytes) -> tuple[Compiled | None, str]:
    try:
        compiled = compile_source(text)
    except CompileError as error:
        return None, f"line {error.line} does not compile: {error.message}"
    unlike = int.from_bytes(compiled.image, "little") ^ int.from_bytes(image, "little")
    if not unlike:
        return compiled, ""
    bit = 8 * SLOT_BYTES - unlike.bit_length()  # the first, counted from the top as code is
    lines = [span.line for span in compiled.spans if span.address <= bit < compiled.code_bits]
    where = "the table of GOSUB returns" if bit < compiled.code_bits else "what follows the code"
    where = f"the code of line {lines[-1]}" if lines and lines[-1] else where
    return None, f"{where} differs, from EEPROM location {SLOT_BYTES - 1 - bit // 8} down"
