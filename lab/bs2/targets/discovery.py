"""Tells rigs from other files. It imports little, as every pytest run may load it."""

import os
import re
from pathlib import Path

SOURCE_SUFFIXES = (".bs2", ".bse", ".bsx", ".bsp", ".bpe")

_EXPECTING_COMMENT = re.compile(rb"""'\s*expect(:|\s+[\w."()]+\s*=)""", re.IGNORECASE)
_NAMES_PROGRAM = re.compile(
    rb"""(?im)^\s*(\w+\s*=\s*["'][^\n]*\.(bs[2exp]|bpe)["']|program\s*=.*\.(bin|hex|obj)["']"""
    rb"""|listing\s*=\s*\[?\s*["']?[\d{]|note\s*=\s*true)"""
)
# Other tools' files extend each other too, but expect nothing.
_EXTENDS_RIG = re.compile(rb"""(?ms)\A(?=.*^\s*extends\s*=\s*["']).*^\s*\[*(case\.)?expect\b""")


def programs_in(target: str) -> list[Path]:
    """The sources in a folder and below it, but for hidden ones. A file that is named is taken."""
    from bs2.errors import InputError

    if not os.path.exists(top := Path(target)):
        raise InputError(f"there is no file or folder {target}")
    if not top.is_dir():
        return [top]
    found = [
        path
        for path in sorted(top.rglob("*"))
        if path.suffix.lower() in SOURCE_SUFFIXES and not path.is_dir()
        if not any(name.startswith(".") for name in path.relative_to(top).parts)
    ]
    if not found:
        raise InputError(f"{target} holds no program: none ends in {', '.join(SOURCE_SUFFIXES)}")
    return found


def is_rig(path: Path) -> bool:
    """A TOML file that names a Stamp program, or a source file with expectations in comments."""
    suffix = path.suffix.lower()
    if path.name == "pyproject.toml" or (suffix != ".toml" and suffix not in SOURCE_SUFFIXES):
        return False
    try:
        # Without its zeros and marks, UTF-16 reads as ASCII.
        data = path.read_bytes().replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    except OSError:
        return False
    signs = (_NAMES_PROGRAM, _EXTENDS_RIG) if suffix == ".toml" else (_EXPECTING_COMMENT,)
    return any(sign.search(data.replace(b"\r", b"\n")) for sign in signs)
