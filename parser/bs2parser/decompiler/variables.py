"""Declares variables that lie where an image's instructions find them, and names their parts."""

from collections import Counter
from collections.abc import Sequence

from bs2parser.words import PINS, SIZES, vocabulary
from bs2vm.image.decoder import Instruction
from bs2vm.image.entries import BYTE_NUMBER, constant
from bs2vm.image.instructions import IO_BITS, RAM_BITS, Access

_SIZE_NAMES = {size: name.title() for name, size in SIZES.items()}
_FIXED_NAMES = {
    word.value: name for name, word in vocabulary("BS2", "2.5").items() if word.kind == "VARIABLE"
}
_BYTE_NAMES = ("LOWBYTE", "HIGHBYTE")
_STRINGS = ("string", "string_until", "wait_string")
# By the instruction that stores to it.
_ROLES = {
    "NEXT": "counter",
    "RANDOM": "seed",
    "BUTTON": "workspace",
    **dict.fromkeys(("PULSIN", "RCTIME", "COUNT"), "reading"),
    **dict.fromkeys(("SERIN", "SERIN_FLOW", "SHIFTIN", "OWIN", "I2CIN", "I2CIN_LOW"), "received"),
}


def pin_read_and_written(instruction: Instruction) -> int | None:
    """Only a PIN name can stand for an input where it is read, and an output where it is set."""
    operands, store = instruction.operands, instruction.store
    counter = instruction.entries[0].values[0] if instruction.name == "NEXT" else ()
    read = (operands.get("seed") or operands.get("workspace") or counter or (0,))[-1]
    is_pair = store and isinstance(read, Access) and read.bit + PINS == store.access.bit
    return store.access.bit - PINS if store and is_pair else None


class Variables:
    """The compiler places Words first, then Bytes, Nibs and Bits, so each gap needs a filler."""

    def __init__(self, instructions: Sequence[Instruction]) -> None:
        self._used: set[Access] = set()
        self._lengths: dict[Access, int] = {}  # the least that each array is known to have
        self._roles: dict[Access, str] = {}
        self._pins: set[int] = set()
        for instruction in instructions:
            self._survey(instruction)
        self._names: dict[Access, str] = {}
        self.declarations = [f"{f'Pin{pin}':<11} PIN {pin}" for pin in sorted(self._pins)]
        counts, bit = Counter[str](), IO_BITS
        for size in sorted(_SIZE_NAMES, reverse=True):
            while any(each.size == size and each.bit >= bit for each in self._used):
                variable = Access(bit, size)
                role, length = self._role(variable), self._length(variable)
                counts[role] += 1
                name = self._names[variable] = f"{role}{counts[role]}"
                count = f"({length})" if length > 1 else ""
                remark = "  ' its length is a guess" if role == "array" else ""
                self.declarations.append(f"{name:<11} VAR {_SIZE_NAMES[size]}{count}{remark}")
                bit += size * length

    def _survey(self, instruction: Instruction) -> None:
        stores = [(*store.index_run, store.access) for store in instruction.stores()]
        for run in (*instruction.expressions(), *stores):
            for before, item in zip((None, *run), run, strict=False):
                if isinstance(item, Access):
                    index = before if isinstance(before, int) else 1
                    self._use(item, index + 1 if item.indexed else 0)
        for entry in (each for each in instruction.entries if each.kind in _STRINGS):
            length = constant(entry.values[-1]) or 2
            self._use(_string_at(constant(entry.values[-2]) or 0), length if length < 32 else 2)
        if (pin := pin_read_and_written(instruction)) is not None:
            self._pins.add(pin)
        for store in instruction.stores() if instruction.name in _ROLES else ():
            self._roles.setdefault(Access(*store.access[:2]), _ROLES[instruction.name])

    def _use(self, access: Access, length: int) -> None:
        self._used.add(variable := Access(access.bit, access.size))
        if length:
            self._lengths[variable] = max(length, self._lengths.get(variable, 0))

    def _role(self, variable: Access) -> str:
        if not any(0 <= each.bit - variable.bit < variable.size for each in self._used):
            return "unused"
        if variable in self._lengths:
            return "array"
        return self._roles.get(variable, "flag" if variable.size == 1 else "value")

    def _length(self, variable: Access) -> int:
        """An array, or a filler, reaches as far as the next variable that is used."""
        if self._role(variable) not in ("array", "unused"):
            return 1
        later = [each.bit for each in self._used if each.bit >= variable.bit + variable.size]
        room = (min(later, default=RAM_BITS) - variable.bit) // variable.size
        return room if later else min(room, self._lengths[variable])

    def name_of(self, access: Access) -> str:
        """All that is used lies in a declared variable, or in the first element of an array."""
        bit, size = access.bit, access.size
        if bit < IO_BITS:
            return _FIXED_NAMES[Access(bit, size)]
        holders = (Access(bit - bit % it, it) for it in _SIZE_NAMES if it >= size)
        whole = next(each for each in holders if each in self._names)
        if whole.size == size:
            return self._names[whole]
        place = (bit - whole.bit) // size
        part = _BYTE_NAMES[place] if size == 8 else f"{_SIZE_NAMES[size].upper()}{place}"
        return f"{self._names[whole]}.{part}"

    def string_name(self, control: int) -> str:
        """STR takes no modifier, so a byte of a Word goes by its fixed name."""
        variable = _string_at(control)
        return self._names.get(variable) or _FIXED_NAMES[variable]


def _string_at(control: int) -> Access:
    return Access(8 * (control & BYTE_NUMBER), 8)
