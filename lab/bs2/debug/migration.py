"""Puts a new program into a live Stamp, keeping variables, data, feeds and hooks by name."""

from bs2.errors import InputError
from bs2.program import Program
from bs2.slot import Slot
from bs2.stamp import Stamp
from bs2.variables import Feed
from bs2parser.compiled import Variable
from bs2vm.image.instructions import RAM_BITS


def migrate(stamp: Stamp, program: Program) -> None:
    old, new = stamp.program._slots[0], program._slots[0]
    stamp.program = program
    stamp._machine.jump(0)
    _move_variables(stamp, old, new)
    _renew_eeprom(stamp, old, new)
    _move_hooks(stamp, old, new)
    stamp._machine.jump(stamp._machine.code[0].start())
    if stamp._watcher:
        stamp._watcher.forget(reports=True)


def _cells(variable: Variable) -> range:
    end = min(RAM_BITS, variable.end)
    return range(0) if variable.alias_of else range(variable.bit, end, variable.size)


def _move_variables(stamp: Stamp, old: Slot, new: Slot) -> None:
    memory = stamp._machine.memory
    values = {
        name: [memory.read(bit, variable.size) for bit in _cells(variable)]
        for name, variable in old.variables.items()
    }
    for variable in old.variables.values():
        for bit in _cells(variable):
            memory.write(bit, variable.size, 0)
    for name, variable in new.variables.items():
        for bit, value in zip(_cells(variable), values.get(name, ()), strict=False):
            memory.write(bit, variable.size, value)


def _renew_eeprom(stamp: Stamp, old: Slot, new: Slot) -> None:
    """Bytes that were written at run time stay, unless the new image changes them."""
    memory = stamp._machine.memory
    contents = bytearray(new.image)
    for location in range(min(old.code_start, new.code_start)):
        if old.image[location] == new.image[location]:
            contents[location] = memory.slots[0][location]
    memory.replace_slot(0, bytes(contents))


def _move_hooks(stamp: Stamp, old: Slot, new: Slot) -> None:
    code = stamp._machine.code[0]
    hooks = {name: code.hooks.get(label.address) for name, label in old.labels.items()}
    code.hooks.clear()
    for name, hook in hooks.items():
        if not hook or name not in new.labels or old.labels[name].stub > new.labels[name].stub:
            continue  # a subroutine that has now been typed in takes the place of its stub
        try:
            if feed := Feed.behind(hook):
                feed.sources = {
                    variable: (stamp._storer(new, variable), samples)
                    for variable, (_, samples) in feed.sources.items()
                }
        except InputError:
            continue  # its variable is gone
        code.hook(new.labels[name].address, hook)
    stamp._hook_idle_stubs()
