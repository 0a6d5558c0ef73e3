"""A program that does not compile: its errors, and the command that would fix them."""

from dataclasses import replace

from bs2.board.slot import Slot
from bs2.errors import InputError
from bs2.render.command_line import CommandLine, Flag
from bs2.rigs.setup import Setup
from bs2parser.errors import CompileError
from bs2vm.image.instructions import Access

_SAMPLES = "1,2,3"
_MODELS = ("BS2e", "BS2p")  # the first with each larger set of instructions


def compile_report(error: CompileError, setup: Setup, typed: CommandLine | None = None) -> str:
    """`typed` is the command that failed, where a person can type a better one."""
    if "\0" in error.source_line:
        return f"{error}\nThis is not a text file. An image's name must end in .bin or .obj"
    lines = [error.report(), *feed_hints(error, setup)]
    if typed and all(each.missing_label for each in error.errors):
        lines.append(f"  {typed.plus(*guessed_feeds(missing_labels(error), setup))}")
    elif typed:
        lines += dialect_hint(setup, typed)
    return "\n".join(lines)


def dialect_hint(setup: Setup, typed: CommandLine) -> list[str]:
    """A flag that stands in for a missing directive, if that is all it takes."""
    others = [
        ("pbasic", "2.5", "as PBASIC 2.5"),
        *(("model", it, f"for the {it}") for it in _MODELS),
    ]
    for key, value, words in others:
        if not getattr(setup, key) and try_loading(setup.overridden({key: value})):
            return [f"It compiles {words}:", f"  {typed.plus((f'--{key}', value))}"]
    return []


def feed_hints(error: CompileError, setup: Setup) -> list[str]:
    labels, hints = missing_labels(error), []
    for label, (flag, value) in zip(labels, guessed_feeds(labels, setup), strict=True):
        feed = f"{value}, whose variable is a guess" if flag == "--feed" else f"{label}:VAR=1,2,3"
        hints.append(
            f"{label} is called but not defined. To supply its values, add --feed {feed}; "
            f"--stub {label} makes it only return."
        )
    return hints


def guessed_feeds(labels: list[str], setup: Setup) -> list[Flag]:
    """For each missing subroutine, a feed; or a stub, if nothing seems to take its result."""
    slot = try_loading(replace(setup, stub=(*setup.stub, *labels))) if labels else None
    variables = [slot and _first_read_after(slot, label) for label in labels]
    return [
        ("--feed", f"{label}:{variable}={_SAMPLES}") if variable else ("--stub", label)
        for label, variable in zip(labels, variables, strict=True)
    ]


def try_loading(setup: Setup) -> Slot | None:
    try:
        return setup.load().main
    except (CompileError, InputError):
        return None


def missing_labels(error: CompileError) -> list[str]:
    return [each.name for each in error.errors if each.name and each.missing_label]


def _first_read_after(slot: Slot, label: str) -> str | None:
    """A subroutine's result is most likely the variable that its caller looks at next."""
    called = False
    for instruction in slot.instructions:
        items = (item for run in instruction.expressions() for item in run) if called else ()
        target = instruction.store.access if instruction.store else None
        reads = [item for item in items if isinstance(item, Access)]
        if reads:
            read = next((r for r in reads if not target or r.bit != target.bit), reads[0])
            return slot.name_of(read.bit, read.size, slot.text(slot.line_at(instruction.address)))
        called = called or slot.label(label).address in instruction.targets
    return None
