"""Makes a piece of the REPL's program from a file, from listings, or from pasted text."""

from collections.abc import Sequence
from dataclasses import replace

from bs2.board.compiling import read_program
from bs2.board.images import is_image
from bs2.errors import InputError
from bs2.repl.source_text import named, replaced
from bs2.repl.workspace import TYPED, Piece, Workspace
from bs2.rigs.setup import Setup
from bs2parser.documents import DocumentError, parse_document, version_for
from bs2parser.files import MODELS_BY_EXTENSION
from bs2parser.message import Message, Place


def loaded_piece(setup: Setup, workspace: Workspace) -> tuple[Piece, Sequence[Message], Workspace]:
    """The piece, what reading it had to say, and the workspace with the settings that it needs."""
    path = setup.path
    if is_image(path):
        raise InputError("the REPL needs source; `bs2 debug` takes an image")
    text, name, version, utf8, _, notices = read_program(path, setup.additions, setup.listing)
    for key, define in setup.define.items():
        old = named(text).get(key)
        text = replaced(text, old, define) if old else text.removesuffix("\n") + f"\n{define}\n"
    workspace = replace(
        workspace,
        model=setup.model or MODELS_BY_EXTENSION.get(path.suffix.lower(), workspace.model),
        stubs=(*workspace.stubs, *setup.stubs),
        utf8=workspace.utf8 or (utf8 and not text.isascii()),
    )
    is_old = version == "2.0" and version_for(text) is not None
    return Piece(text, name, setup, is_old=is_old), notices, workspace


def pasted_piece(text: str) -> tuple[Piece, list[Message]]:
    """It is read as a listing is, so a title or algebra is set aside and lost breaks come back."""
    notices: list[Message] = []
    try:
        listing = parse_document(text.strip("`\n") + "\n", f"{TYPED}.bs2").listing(1)
        if listing.is_code:
            text, notices = listing.text, [it._replace(place=Place()) for it in listing.notices]
    except DocumentError as error:
        raise InputError(str(error)) from None
    return Piece(text, is_old=version_for(text) == "2.0"), notices
