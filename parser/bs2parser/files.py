"""Reading files as people save them."""

import codecs
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from bs2parser.compiled import Compiled
from bs2parser.compiler import MAX_SOURCE_CHARACTERS, compile_source
from bs2parser.errors import CompileError
from bs2parser.syntax.source import unify_line_ends as unify_line_ends

MODELS_BY_EXTENSION = {
    ".bs2": "BS2",
    ".bse": "BS2e",
    ".bsx": "BS2sx",
    ".bsp": "BS2p",
    ".bpe": "BS2pe",
    ".bs1": "BS1",
    ".bpx": "BS2px",
}
MAX_SOURCE_BYTES = 4 * MAX_SOURCE_CHARACTERS  # the most that they take in any encoding
DOS_END_OF_FILE = "\x1a"

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def decode_text(data: bytes) -> str:
    """A file's text, with "\\n" line ends. An 8-bit file is read as Latin-1: bytes stay bytes."""
    text = data.removeprefix(codecs.BOM_UTF8).decode(encoding_of(data), "replace").lstrip("\ufeff")
    body, mark, rest = text.partition(DOS_END_OF_FILE)
    if mark and not rest.strip("\x1a\0\r\n "):
        text = body
    return unify_line_ends(text)


def project_slots(path: Path, main: Compiled, version: str) -> list[Compiled | CompileError]:
    """The files that the $STAMP directive of a main file names, for slots 1 and up.

    A file that is missing or does not compile has its error in its place.
    """
    return [_project_file(path, name, main.model, version) for name in main.project_files]


def read_source(path: Path) -> tuple[str, bool]:
    """A source file's text, and whether it was saved as Unicode, so that strings hold UTF-8."""
    with path.open("rb") as file:
        data = file.read(MAX_SOURCE_BYTES + 1)
    if len(data) > MAX_SOURCE_BYTES:
        message = f"the file is too long: more than {MAX_SOURCE_BYTES:,} bytes"
        raise CompileError(0, message, filename=str(path))
    return decode_text(data), encoding_of(data) != "latin-1"


def _project_file(main: Path, name: str, model: str, version: str) -> Compiled | CompileError:
    try:
        path = _find_project_file(main, name, model)
        if path is None:
            return CompileError(0, f"the project file '{name}' is missing", filename=str(main))
        text, utf8 = read_source(path)
        slot = compile_source(text, model=model, filename=str(path), version=version, utf8=utf8)
    except OSError as error:
        message = f"cannot read the project file '{name}': {error.strerror}"
        return CompileError(0, message, filename=str(main))
    except CompileError as error:
        return error
    if slot.model != model:
        message = f"this file is for the {slot.model}, but its project is for the {model}"
        return CompileError(0, message, filename=slot.filename)
    return slot


def _find_project_file(main: Path, name: str, model: str) -> Path | None:
    """Names were written on Windows: in any case, and perhaps with their author's folders."""
    written = PureWindowsPath(name)
    usual = [extension for extension, its in MODELS_BY_EXTENSION.items() if its == model]
    for folders in ((),) if written.anchor else (written.parts[:-1], ()):
        for extension in ("", main.suffix, *usual):
            path = _follow(main.parent, (*folders, written.name + extension))
            if path and path.is_file():
                return path
    return None


def _follow(path: Path, parts: Iterable[str]) -> Path | None:
    for part in parts:
        if not path.is_dir():
            return None
        exact = path / part
        alike = (child for child in sorted(path.iterdir()) if child.name.lower() == part.lower())
        path = exact if exact.exists() else next(alike, exact)
    return path


def encoding_of(data: bytes) -> str:
    if encoding := wide_encoding(data):
        return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "latin-1"
    return "utf-8"


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if the start of a file shows it to be one of them."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero in most of the odd bytes, or of the even ones.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
