"""Pictures of RAM and EEPROM: who owns each bit, and what is left."""

from collections.abc import Callable
from string import ascii_letters, digits

from bs2.board.slot import Slot
from bs2.text import counted
from bs2parser.compiled import Variable
from bs2vm.image.instructions import IO_BITS, RAM_BITS, SLOT_BYTES, VARIABLE_BITS

_SIZES = {1: "Bit", 4: "Nib", 8: "Byte", 16: "Word"}
_MARKS = ascii_letters + digits
_BYTES_PER_CELL, _CELLS_PER_ROW = 4, 64


def type_of(variable: Variable) -> str:
    return _SIZES[variable.size] + (f"({variable.length})" if variable.length > 1 else "")


def ram_bits_used(slot: Slot) -> int:
    return sum(v.size * v.length for v in slot.variables.values() if not v.alias_of)


def eeprom_cells(slot: Slot) -> list[str]:
    """For each byte: "#" for code, "d" for DATA, "." for free."""
    cells = ["d" if byte else "." for byte in slot.image]
    for block in slot.data:
        cells[block.start : block.start + block.length] = "d" * block.length
    cells[slot.code_start :] = "#" * (SLOT_BYTES - slot.code_start)
    return cells


def usage(slot: Slot) -> str:
    eeprom = f"{SLOT_BYTES - eeprom_cells(slot).count('.')} of {SLOT_BYTES} bytes of EEPROM"
    if not slot.compiled:
        return eeprom
    return f"{ram_bits_used(slot) / 8:g} of {VARIABLE_BITS // 8} bytes of RAM, {eeprom}"


def ram_map(slot: Slot) -> list[str]:
    if not slot.compiled:
        return ["RAM: an image has no names, so its owners are unknown"]
    owners = [variable for variable in slot.variables.values() if not variable.alias_of]
    marks = {owner: _MARKS[number % len(_MARKS)] for number, owner in enumerate(owners)}
    used = ram_bits_used(slot)
    free_bytes, free_bits = divmod(VARIABLE_BITS - used, 8)
    free = counted(free_bytes, "byte") + (f" and {counted(free_bits, 'bit')}" if free_bits else "")
    lines = [f"RAM: {used / 8:g} of {VARIABLE_BITS // 8} bytes used, {free} free"]
    lines.append("     15     8 7      0")
    for first in range(IO_BITS, RAM_BITS, 16):
        found = [slot.owner(bit) for bit in range(first, first + 16)]
        picture = "".join(marks[owner] if owner else "." for owner in reversed(found))
        present = dict.fromkeys(filter(None, found))
        names = [f"{marks[owner]}: {owner.name} {type_of(owner)}" for owner in present]
        word = f"W{(first - IO_BITS) // 16}"
        lines.append(f"{word:<4} {picture[:8]} {picture[8:]}  {', '.join(names)}".rstrip())
    aliases = [variable for variable in slot.variables.values() if variable.alias_of]
    return lines + [f"alias {each.name} = {each.alias_of}, {type_of(each)}" for each in aliases]


def ram_contents(slot: Slot, read: Callable[[int, int], int]) -> list[str]:
    """The 26 bytes as they stand, each with its owners and their aliases."""
    lines = []
    for first in range(IO_BITS, RAM_BITS, 8):
        owners = dict.fromkeys(filter(None, map(slot.owner, range(first, first + 8))))
        names = [
            f"{slot.name_of(bit, min(owner.size, 8), exact=False)}"
            for owner in owners
            for bit in range(first, first + 8, min(owner.size, 8))
            if slot.owner(bit) is owner
        ]
        aliases = [
            f"{each.name} = {each.alias_of}"
            for each in slot.variables.values()
            if each.alias_of and first <= each.bit < first + 8
        ]
        value, label = read(first, 8), f"B{(first - IO_BITS) // 8}"
        notes = ", ".join(names) + (f"  [{', '.join(aliases)}]" if aliases else "")
        lines.append(f"{label:<4}${value:02X} %{value:08b} {value:>3}  {notes}".rstrip())
    return lines


def eeprom_map(slot: Slot) -> list[str]:
    cells = eeprom_cells(slot)
    code, data, free = map(cells.count, "#d.")
    lines = [f"EEPROM: {code} bytes of code (#), {data} of DATA (d), {free} free"]
    row_bytes = _BYTES_PER_CELL * _CELLS_PER_ROW
    for start in range(0, SLOT_BYTES, row_bytes):
        groups = (
            cells[at : at + _BYTES_PER_CELL]
            for at in range(start, start + row_bytes, _BYTES_PER_CELL)
        )
        lines.append(f"{start:>4} " + "".join(min(group, key="#d.".index) for group in groups))
    for block in slot.data:
        if block.length:
            extent = f"{block.start}-{block.start + block.length - 1}"
            lines.append(f"{extent:>9}  {block.name or 'DATA'} (line {block.line})")
    return lines + ([f"{f'{slot.code_start}-{SLOT_BYTES - 1}':>9}  code"] if code else [])
