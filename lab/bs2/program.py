"""Programs: from text, a source file, an image, or the listings of a document."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from bs2.errors import InputError, suggestion
from bs2.slot import Origin, Slot
from bs2parser.errors import CompileError
from bs2vm.image.instructions import SLOT_BYTES
from bs2vm.models import MODELS


class Program:
    """A compiled program. Make one with `bs2.compile` or `bs2.load`."""

    def __init__(self, slots: Sequence[Slot], notices: Iterable[str] = ()) -> None:
        self._slots = list(slots)
        self.notices = list(notices)  # what loading did or found, for the user to know

    @property
    def image(self) -> bytes:
        """The 2048 bytes of slot 0."""
        return self._slots[0].image

    @property
    def model(self) -> str:
        return self._slots[0].model

    @property
    def source(self) -> str:
        """Slot 0's text, to which line numbers refer. An image has none."""
        compiled = self._slots[0].compiled
        return compiled.source if compiled else ""

    def _slot(self, number: int) -> Slot:
        if number < len(self._slots):
            return self._slots[number]
        return _empty_slot(number, self.model)

    def __repr__(self) -> str:
        return f"<Program {self._slots[0].filename} for the {self.model}>"


def compile(
    text: str, model: str = "BS2", *, stubs: Iterable[str] = (), defines: Iterable[str] = ()
) -> Program:
    """Compile PBASIC. `model` applies when the text has no $STAMP directive.

    `stubs` are labels that the text calls but lacks. Each of `defines` replaces the declaration
    of its name, or is added last.
    """
    from bs2parser.compiler import compile_source

    compiled = compile_source(text, model=model, stubs=_each(stubs), defines=_each(defines))
    return Program([Slot.of(compiled)])


def load(
    path: str | os.PathLike[str],
    model: str | None = None,
    *,
    stubs: Iterable[str] = (),
    defines: Iterable[str] = (),
    listings: Iterable[int] = (),
) -> Program:
    """Load a source file, a `.bin` image, or the numbered listings of a document."""
    path, numbers = Path(path), list(listings)
    if numbers:
        return _load_listings(path, numbers, model or "BS2", _each(stubs), _each(defines))
    if path.suffix.lower() == ".bin":
        return _load_image(path, model or "BS2")
    from bs2parser.files import load_source

    slots: list[Slot] = []
    notices = []
    for each in load_source(path, model=model, stubs=_each(stubs), defines=_each(defines)):
        if isinstance(each, CompileError):
            notices.append(f"slot {len(slots)} is left empty: {each}")
            slots.append(_empty_slot(len(slots), slots[0].model))
        else:
            slots.append(Slot.of(each))
    return Program(slots, notices)


def _each(texts: Iterable[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _empty_slot(number: int, model: str) -> Slot:
    return Slot(bytes(SLOT_BYTES), model, f"slot {number}")


def _load_image(path: Path, model_name: str) -> Program:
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
    return Program([Slot(data[at : at + SLOT_BYTES], model.name, str(path)) for at in starts])


def _load_listings(
    path: Path, numbers: list[int], model: str, stubs: list[str], defines: list[str]
) -> Program:
    from bs2parser.compiler import compile_source

    text, name, origins, notices = join_listings(path, numbers, defines)
    compiled = compile_source(text, model=model, filename=name, stubs=stubs, defines=defines)
    return Program([Slot.of(compiled, origins)], notices)


def join_listings(
    path: Path, numbers: Sequence[int], defines: Sequence[str]
) -> tuple[str, str, tuple[Origin, ...], list[str]]:
    """The text, a name for it, where each listing begins in it, and the loader's notices."""
    from bs2parser.documents import DocumentError, read_document

    try:
        document = read_document(path)
        text, notices = document.join(numbers, defines)
        origins, line = [], 1
        for number in numbers:
            origins.append(Origin(f"{path}#{number}", line))
            listing = document.listing(number, context=numbers, defines=defines)
            line += listing.text.removesuffix("\n").count("\n") + 1
    except DocumentError as error:
        raise InputError(str(error)) from None
    return text, f"{path.name}#{','.join(map(str, numbers))}", tuple(origins), notices
