"""Makes a Project from text, a source file, an image, or the listings of a document."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bs2.board.images import is_image, load_image
from bs2.board.listing_description import ListingDescription
from bs2.board.project import ProgramText, Project, empty_slot
from bs2.board.slot import Slot
from bs2parser.compiled import Compiled
from bs2parser.compiler import compile_source
from bs2parser.errors import CompileError
from bs2parser.files import MODELS_BY_EXTENSION, project_slots, read_source
from bs2parser.message import Message, Place


class Additions(NamedTuple):
    """What a source leaves out, and is told from outside."""

    model: str | None = None  # if it has no $STAMP directive
    stubs: tuple[str, ...] = ()  # labels that it calls but lacks
    defines: tuple[str, ...] = ()  # each replaces the declaration of its name, or is added last
    version: str | None = None  # of PBASIC, if it has no $PBASIC directive
    unsaved: str | None = None  # its text in an editor, which is taken in place of the file's


def compile_project(text: str, additions: Additions) -> Project:
    program = ProgramText(text, "<source>", additions.version or "2.0")
    return Project([Slot.of(_compile(program, additions.model or "BS2", additions))])


def read_program(
    path: Path, additions: Additions, listings: Sequence[int | ListingDescription]
) -> ProgramText:
    if listings:
        from bs2.board.listings import join_listings

        return join_listings(path, listings, additions.defines, additions.version)
    if additions.unsaved is None:
        text, utf8 = read_source(path)
    else:  # It will be saved in the encoding that its file has.
        text, utf8 = additions.unsaved, not path.is_file() or read_source(path)[1]
    return ProgramText(text, str(path), additions.version or "2.0", utf8)


def load_project(
    path: Path, additions: Additions, listings: Sequence[int | ListingDescription] = ()
) -> Project:
    if is_image(path) and not listings:
        return load_image(path, additions.model)
    model = additions.model or MODELS_BY_EXTENSION.get(path.suffix.lower(), "BS2")
    program = read_program(path, additions, listings)
    try:
        main = _compile(program, model, additions)
    except CompileError as error:
        if listings or additions.unsaved or path.suffix.lower() in MODELS_BY_EXTENSION:
            raise
        from bs2.board.listings import plain_program

        if (number := plain_program(path, error.line)) is None:
            raise
        try:
            project = load_project(path, additions, [number])
        except CompileError:
            raise error from None
        text = f"it is a document, and listing {number} is taken as its program"
        project.notices.insert(0, Message("note", text, place=Place(str(path))))
        return project
    slots, notices = [Slot.of(main, program.origins)], list(program.notices)
    for each in [] if listings else project_slots(path, main, program.version):
        if isinstance(each, CompileError):
            notices.append(Message("warning", f"slot {len(slots)} is left empty: {each}", "slot"))
            slots.append(empty_slot(len(slots), main.model))
        else:
            slots.append(Slot.of(each))
    return Project(slots, notices)


def _compile(program: ProgramText, model: str, additions: Additions) -> Compiled:
    return compile_source(
        program.text,
        model=model,
        filename=program.name,
        stubs=additions.stubs,
        defines=additions.defines,
        version=program.version,
        utf8=program.utf8,
    )
