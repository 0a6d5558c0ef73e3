"""Makes a Project from text, a source file, an image, or the listings of a document."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bs2.board.listing_description import ListingDescription
from bs2.board.project import Project, empty_slot
from bs2.board.slot import Slot
from bs2.errors import InputError, suggestion
from bs2parser.compiled import Compiled
from bs2parser.errors import CompileError
from bs2vm.image.instructions import SLOT_BYTES
from bs2vm.models import MODELS


class Additions(NamedTuple):
    """What a source leaves out, and is told from outside."""

    model: str | None = None  # if it has no $STAMP directive
    stubs: tuple[str, ...] = ()  # labels that it calls but lacks
    defines: tuple[str, ...] = ()  # each replaces the declaration of its name, or is added last
    version: str | None = None  # of PBASIC, if it has no $PBASIC directive


def compile_project(text: str, additions: Additions) -> Project:
    return Project([Slot.of(_compile(text, "<source>", additions))])


def load_project(
    path: Path, additions: Additions, listings: Sequence[int | ListingDescription] = ()
) -> Project:
    if listings:
        return _load_listings(path, listings, additions)
    model, stubs, defines, version = additions
    if path.suffix.lower() == ".bin":
        return _load_image(path, model or "BS2")
    from bs2parser.files import load_source

    slots: list[Slot] = []
    notices = []
    for each in load_source(
        path, model=model, stubs=stubs, defines=defines, version=version or "2.0"
    ):
        if isinstance(each, CompileError):
            notices.append(f"slot {len(slots)} is left empty: {each}")
            slots.append(empty_slot(len(slots), slots[0].model))
        else:
            slots.append(Slot.of(each))
    return Project(slots, notices)


def _load_image(path: Path, model_name: str) -> Project:
    models = {name.upper(): model for name, model in MODELS.items()}
    if model_name.upper() not in models:
        raise InputError(f"the model {model_name} is unsupported{suggestion('', MODELS)}")
    model = models[model_name.upper()]
    size = path.stat().st_size
    if size % SLOT_BYTES or not 0 < size // SLOT_BYTES <= model.slots:
        more = f" for each of up to {model.slots} slots" if model.slots > 1 else ""
        raise InputError(f"{path} has {size} bytes; a {model.name} image has {SLOT_BYTES}{more}")
    data = path.read_bytes()
    starts = range(0, len(data), SLOT_BYTES)
    return Project([Slot(data[at : at + SLOT_BYTES], model.name, str(path)) for at in starts])


def _load_listings(
    path: Path, wanted: Sequence[int | ListingDescription], additions: Additions
) -> Project:
    from bs2.board.listings import join_listings

    joined = join_listings(path, wanted, additions.defines, additions.version)
    compiled = _compile(joined.text, joined.name, additions._replace(version=joined.version))
    return Project([Slot.of(compiled, joined.origins)], joined.notices)


def _compile(text: str, filename: str, additions: Additions) -> Compiled:
    from bs2parser.compiler import compile_source

    model, stubs, defines, version = additions
    return compile_source(
        text,
        model=model or "BS2",
        filename=filename,
        stubs=stubs,
        defines=defines,
        version=version or "2.0",
    )
