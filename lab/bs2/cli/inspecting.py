"""The commands that look at a program without running it."""

import json
from pathlib import Path
from typing import Any

import click

from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2.cli.grouped_help import GroupedHelp
from bs2.cli.options import (
    Flags,
    load_options,
    project_for,
    setup_for,
    setup_options,
    typed_command,
)
from bs2.errors import InputError, NotCompiled
from bs2.files import check_outputs, save_beside, write_atomically
from bs2.literals import listing_numbers
from bs2.render import maps
from bs2.render.command_line import PROGRAM, CommandLine
from bs2.render.disassembly import disassemble
from bs2.render.remarks import Remarks
from bs2.render.transcript import message_as_json
from bs2.rigs.setup import Setup
from bs2.rigs.shipped import PROGRAMS, program_names
from bs2.targets.loader import load_target
from bs2.terminal.reporting import FAILED, WRONG_USAGE, say, tell
from bs2parser.message import Message
from bs2vm.errors import RunError
from bs2vm.image.decoder import Decoder
from bs2vm.image.instructions import SLOT_BYTES

_ERROR_FIELDS = ("code", "line", "column", "message", "hint")


@click.command("check", cls=GroupedHelp)
@click.argument("targets", metavar="TARGET...", nargs=-1, required=True)
@setup_options
@click.option("--json", "as_json", is_flag=True, help="Write the findings as JSON.")
@click.option("-q", "--quiet", is_flag=True, help="Leave out the advice.")
def check_command(targets: tuple[str, ...], **flags: Any) -> None:
    """Compile programs, and show errors, advice and memory use."""
    status, findings = 0, []
    for target in targets:
        finding, report, code = _check(target, flags)
        findings.append({"file": target, "ok": not code, "advice": []} | finding)
        status = max(status, code)
        if not flags["as_json"]:
            (tell if code else say)(report)
    if flags["as_json"]:
        say(json.dumps(findings, indent=1))
    raise click.exceptions.Exit(status)


def _check(target: str, flags: Flags) -> tuple[dict[str, object], str, int]:
    try:
        setup = setup_for(target, flags)
        project = load_target(setup, typed_command(target))
        slot = project.main
        if not slot.compiled:
            list(Decoder(slot.image, slot.model).program())
    except NotCompiled as failure:
        errors = [{key: getattr(it, key) for key in _ERROR_FIELDS} for it in failure.error.errors]
        return {"errors": errors}, str(failure), FAILED
    except (InputError, RunError) as error:
        errors = [dict.fromkeys(_ERROR_FIELDS) | {"message": str(error)}]
        status = FAILED if isinstance(error, RunError) else WRONG_USAGE
        return {"errors": errors}, f"error: {error}", status
    for notice in project.shown_notices:
        tell(notice)
    finding: dict[str, object] = {"errors": [], "model": slot.model}
    if flags["as_json"] or not flags["quiet"]:
        finding["advice"] = [message_as_json(each) for each in _advice(setup, project, flags)]
    finding["ram_bits"] = maps.ram_bits_used(slot)
    finding["eeprom_bytes"] = len(slot.image) - maps.eeprom_cells(slot).count(".")
    return finding, f"{target}: ok for the {slot.model}: {maps.usage(slot)}", 0


def _advice(setup: Setup, project: Project, flags: Flags) -> list[Message]:
    from bs2.targets.advice import advice_on

    advice, shown = advice_on(setup, project), Remarks(advice=not flags["as_json"])
    for line in [*map(str, shown.chosen(advice)), *shown.rest()]:
        tell(line)
    return advice


@click.command("build", cls=GroupedHelp)
@click.argument("target")
@click.option("-o", "--output", metavar="FILE.bin", help="By default, TARGET's name with .bin.")
@click.option("--all-slots", is_flag=True, help="Write every slot of a project, end to end.")
@click.option("--force", is_flag=True, help="Replace a file that holds a log, and keep a copy.")
@load_options
def build_command(
    target: str, output: str | None, all_slots: bool, force: bool, **flags: Any
) -> None:
    """Write a program's EEPROM image."""
    from bs2.board.eeprom_file import holds_written_data

    setup = setup_for(target, flags)
    project = project_for(target, setup)
    slots, path = project.slots, Path(output or Path(target).with_suffix(".bin").name)
    inputs = [*setup.input_files, *(Path(slot.filename) for slot in slots)]
    check_outputs([path], inputs, are_images=True)
    is_other_file = path.is_file() and path.stat().st_size % SLOT_BYTES
    if is_other_file or holds_written_data(path, project):
        if not (force or (output and is_other_file)):
            raise InputError(
                f"{path} holds data that the image would replace, such as a run's log: "
                "choose another name with -o, or add --force"
            )
        tell(f"what {path} held is kept in {save_beside(path, 'old', path.read_bytes())}")
    write_atomically(path, b"".join(slot.image for slot in (slots if all_slots else slots[:1])))
    tell(f"{path}: {maps.usage(slots[0])}")


def _slots(target: str, flags: Flags) -> list[Slot]:
    return project_for(target, setup_for(target, flags)).slots


@click.command("map", cls=GroupedHelp)
@click.argument("target")
@load_options
def map_command(target: str, **flags: Any) -> None:
    """Draw RAM and EEPROM: who owns each bit, and what is left."""
    for number, slot in enumerate(slots := _slots(target, flags)):
        title = [f"slot {number}: {slot.filename}"] if len(slots) > 1 else []
        say("\n".join([*title, *maps.ram_map(slot), "", *maps.eeprom_map(slot)]))


@click.command("disasm", cls=GroupedHelp)
@click.argument("target")
@click.option("--bits", is_flag=True, help="Show each instruction's bits too.")
@load_options
def disasm_command(target: str, bits: bool, **flags: Any) -> None:
    """Show the image's tokens beside the source lines."""
    for number, slot in enumerate(slots := _slots(target, flags)):
        if len(slots) > 1:
            say(f"slot {number}: {slot.filename}")
        for line in disassemble(slot, bits):
            say(line)


@click.command("listings")
@click.argument("document", type=click.Path(path_type=Path))
@click.argument("numbers", metavar="[N[,N...]]", required=False)
def listings_command(document: Path, numbers: str | None) -> None:
    """List a document's listings, or print one as it is compiled."""
    from bs2.board.listings import open_document
    from bs2.targets.document_hints import contents
    from bs2.targets.fitting_rigs import ready_routines
    from bs2parser.documents import DocumentError

    found = open_document(document)
    try:
        if numbers is None:
            for line in contents(found):
                say(line)
            for line in ready_routines(document, CommandLine(f"{PROGRAM} run", str(document))):
                tell(line)
            return
        chosen = listing_numbers(numbers)
        for number in chosen:
            listing = found.listing(number, context=chosen)
            for notice in listing.notices if listing.is_code else [f"listing {number} is not code"]:
                tell(notice)
            say(listing.text.removesuffix("\n"))
    except DocumentError as error:
        raise InputError(str(error)) from None


@click.command("programs")
def programs_command() -> None:
    """List the programs and rigs that run by name."""
    import tomllib

    for name in program_names():
        about = tomllib.loads((PROGRAMS / f"{name}.toml").read_text("utf-8"))["about"]
        say(f"{name:<19} {about}")
    tell(f"Their files are in {PROGRAMS}")
