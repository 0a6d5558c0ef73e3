"""`bs2 decompile`."""

from contextlib import suppress
from pathlib import Path

import click

from bs2.board.images import IMAGE_SUFFIXES, is_image, load_image
from bs2.board.project import Project
from bs2.download.packets import LOADABLE_SLOTS
from bs2.errors import InputError
from bs2.files import check_outputs, write_atomically
from bs2.terminal.reporting import FAILED, say, tell
from bs2.text import counted
from bs2parser.compiled import Compiled
from bs2parser.files import MODELS_BY_EXTENSION
from bs2parser.lowering.instructions import DEBUG_OPERANDS
from bs2vm.errors import RunError
from bs2vm.image.decoder import Decoder
from bs2vm.models import MODELS


@click.command("decompile")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--model", metavar="NAME", help="The Stamp that it is for. By default, the first that fits."
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the source there, and each further slot beside it.",
)
def decompile_command(file: Path, model: str | None, output: Path | None) -> None:
    """Turn a .bin, .hex or .obj back into PBASIC.

    The source is compiled again, and compared with FILE. If it differs, the exit code is 1.
    """
    from bs2parser.decompiler.recovery import decompile

    if not is_image(file):
        raise InputError(f"{file} is no image: its name must end in {', '.join(IMAGE_SUFFIXES)}")
    is_known = model or file.suffix.lower() == ".obj"
    project = load_image(file, model) if is_known else _for_likeliest_model(file)
    if not is_known:
        tell(
            f"{file} does not name its model, and is taken to be for a {project.model}: see --model"
        )
    slots = project.slots
    while len(slots) > 1 and not slots[-1].image.strip(b"\0\xff"):
        slots.pop()
    suffix = next(it for it, name in MODELS_BY_EXTENSION.items() if name == project.model)
    main = output or file.with_suffix(suffix)
    paths = [main, *(main.with_stem(f"{main.stem}-slot{n}") for n in range(1, len(slots)))]
    if output:
        check_outputs(paths, [file])
    # A program that is only DATA leaves the top of EEPROM blank, as a rule.
    has_failed = any(slots[0].image[-2:]) and not Decoder(slots[0].image, project.model).has_code()
    if has_failed:
        tell(f"{file}: no program starts at EEPROM location 2047, so it is erased or damaged")
    for number, (slot, path) in enumerate(zip(slots, paths, strict=True)):
        others = [] if number else [f'"{each.name}"' for each in paths[1:LOADABLE_SLOTS]]
        source = decompile(slot.image, slot.model, slot.written or (), others)
        if output:
            write_atomically(path, source.text.encode())
        else:
            heading = f"' ===== {path.name} =====\n" if len(slots) > 1 else ""
            say(heading + source.text.rstrip("\n"))
        title = f"{file}, slot {number}" if len(slots) > 1 else str(file)
        tell(f"{title}: {_verdict(source.code_bytes, source.compiled, source.difference)}")
        has_failed |= not source.compiled
    raise click.exceptions.Exit(FAILED if has_failed else 0)


def _verdict(code_bytes: int, compiled: Compiled | None, difference: str) -> str:
    if not compiled:
        return f"the source does NOT give the same image: {difference}"
    data = counted(len(compiled.filled), "byte")
    if not code_bytes:
        return f"it holds no code, so the source is only DATA ({data})"
    rest = f", and the rest is kept as DATA ({data})" if compiled.filled else ""
    return f"the source gives the same image: the code is the same ({code_bytes} bytes){rest}"


def _for_likeliest_model(file: Path) -> Project:
    """Some opcodes differ between the models, and so does DEBUG's baudmode."""
    fitting: list[tuple[int, Project]] = []
    for model in MODELS:
        with suppress(InputError, RunError):
            project = load_image(file, model)
            code = Decoder(project.main.image, model).program()
            fitting.append((sum(each.operands == DEBUG_OPERANDS[model] for each in code), project))
    if fitting:
        return max(fitting, key=lambda each: each[0])[1]
    with suppress(InputError):
        return load_image(file, "BS2")
    return load_image(file, "BS2pe")  # It has the most slots.
