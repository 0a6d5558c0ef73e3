"""Files as the page holds them. `src/work/work.ts` has the same shapes."""

import re
from pathlib import Path
from typing import NotRequired, TypedDict

from bs2.files import as_eight_bit
from bs2parser.files import MODELS_BY_EXTENSION, decode_text, encoding_of

SOURCE_SUFFIXES = (*MODELS_BY_EXTENSION, ".bas")
_EDITED_SUFFIXES = (*SOURCE_SUFFIXES, ".toml", ".csv", ".tsv")
_DIRECTIVE = re.compile(r"(?im)^[ \t]*'[ \t]*\{[ \t]*\$(STAMP|PBASIC)")
_MARKED_UP = (".md", ".markdown", ".htm", ".html", ".rst", ".tex")


class File(TypedDict):
    name: str  # a relative path, with forward slashes
    text: str
    # "utf-8" or "latin-1", which decides the bytes of a program's strings; or "bytes", for a file
    # that is not edited, and whose text has one character for each of its bytes.
    encoding: str


class Work(TypedDict):
    target: str  # what the command line would be given
    files: list[File]
    document: NotRequired[str]  # the file that routines are picked from


def file_of(name: str, data: bytes) -> File:
    suffix = Path(name).suffix.lower()
    if suffix not in _EDITED_SUFFIXES and (suffix in _MARKED_UP or not _begins_as_source(data)):
        return File(name=name, text=data.decode("latin-1"), encoding="bytes")
    encoding = "latin-1" if encoding_of(data) == "latin-1" else "utf-8"
    return File(name=name, text=decode_text(data), encoding=encoding)


def _begins_as_source(data: bytes) -> bool:
    """Whether a directive is among the comments at its top."""
    top = re.match(r"(\s*'.*)*", decode_text(data[:8192]))
    return bool(top and _DIRECTIVE.search(top[0]))


def bytes_of(file: File) -> bytes:
    """Text that Windows-1252 cannot hold becomes UTF-8, as it would in any editor."""
    if (
        file["encoding"] != "utf-8"
        and max(text := as_eight_bit(file["text"]), default="") <= "\xff"
    ):
        return text.encode("latin-1")
    return file["text"].encode("utf-8", "replace")
