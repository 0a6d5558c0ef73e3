"""An image's instructions and their tokens, beside the source lines they came from."""

from collections.abc import Iterator

from bs2.board.slot import Slot
from bs2.text import harmless
from bs2vm.image.decoder import Decoder, Instruction
from bs2vm.image.entries import Entry, Store
from bs2vm.image.instructions import Access, Item, Run
from bs2vm.image.operators import OPERATORS


def disassemble(slot: Slot, with_bits: bool) -> Iterator[str]:
    """Addresses count bits from the top of EEPROM. Expressions are postfix, as stored."""
    decoder = Decoder(slot.image, slot.model)
    yield f"{slot.model}: starts at {decoder.header(0)}; columns are bit address, bits, tokens"
    shown = 0
    for instruction in slot.instructions:
        for label in slot.labels.values():
            if label.address == instruction.address:
                yield f"{label.name}:"
        span = slot.spans.get(instruction.address)
        if span and span.line and span.line != shown:
            for line in range(span.line, span.end_line + 1):
                yield f"{line:>5}| {harmless(slot.text(line).strip())}"
            shown = span.line
        size = instruction.end - instruction.address
        yield f"      {instruction.address:>5} {size:>4}  {tokens(slot, instruction)}"
        if with_bits:
            yield " " * 18 + decoder.bits(instruction)
    if not slot.compiled:
        list(decoder.program())  # raises at any damage that cut the listing short


def tokens(slot: Slot, instruction: Instruction) -> str:
    source = slot.text(slot.line_at(instruction.address))

    def item(each: Item) -> str:
        if isinstance(each, Access):
            return slot.name_of(each.bit, each.size, source) + ("()" if each.indexed else "")
        if isinstance(each, int):
            return str(each)
        return "NEG" if (each.symbol, each.arity) == ("-", 1) else each.symbol

    def run(items: Run) -> str:
        return " ".join(map(item, items))

    def store(target: Store | None) -> str:
        return f" -> {run((*target.index_run, target.access))}" if target else ""

    def entry(each: Entry) -> str:
        values = "; ".join(map(run, each.values))
        text = values if each.kind in ("byte", "values") else f"{each.kind}({values})"
        return (text + store(each.store)).strip()

    def operand(name: str, value: Run) -> str:
        exits = instruction.exits()
        return f"{name}({f'@{exits[name]}' if name in exits else run(value)})"

    parts = [instruction.name, *(operand(*each) for each in instruction.operands.items())]
    if instruction.name == "GOSUB":
        parts.append(f"#{instruction.number}")
    if instruction.name == "LOOKDOWN":
        parts.append(OPERATORS[instruction.number].symbol)
    if instruction.entries:
        parts.append(f"[{', '.join(map(entry, instruction.entries))}]")
    targets = "".join(f" @{target}" for target in instruction.targets)
    return " ".join(parts) + store(instruction.store) + targets
