"""Reading users' files, and changing them without risk of loss."""

import codecs
import os
from pathlib import Path

from bs2.errors import InputError
from bs2parser.files import MODELS_BY_EXTENSION, decode_text

_HANDWRITTEN = (*MODELS_BY_EXTENSION, ".toml", ".csv", ".py", ".md")
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def read_text(path: Path) -> str:
    try:
        return decode_text(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def write_atomically(path: Path, data: bytes) -> None:
    """A crash leaves either the old file or the new one."""
    target = path.resolve()
    if target.exists() and not target.is_file():
        target.write_bytes(data)  # a device or a pipe must not be replaced
        return
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Refuse early, rather than after a long run."""
    if path.suffix.lower() in _HANDWRITTEN and path.exists():
        raise InputError(f"{path} looks like one of your own files, so it is not overwritten")
    if path.is_dir() or not os.access(path if path.exists() else path.resolve().parent, os.W_OK):
        raise InputError(
            f"cannot write {path}: it is a folder, or it is locked, or its folder is missing"
        )


def rewrite_text(path: Path, text: str) -> None:
    """Replace a file's text, in the encoding and with the line ends that it has."""
    old = path.read_bytes()
    mark = next((mark for mark in _MARKS if old.startswith(mark)), b"")
    encoding = _MARKS.get(mark, "utf-8")
    try:
        old_text = old.decode(encoding)
    except UnicodeDecodeError:
        encoding, old_text = "latin-1", old.decode("latin-1")
    line_end = next((end for end in ("\r\n", "\n", "\r") if end in old_text), "\n")
    write_atomically(path, mark + text.replace("\n", line_end).encode(encoding, "replace"))
