"""What differs between operating systems, and between ways of installing bs2lab."""

import sys
from pathlib import Path
from typing import TextIO


def is_terminal(stream: TextIO | None) -> bool:
    if stream is None or not stream.isatty():
        return False
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        # Windows calls any character device a terminal, NUL too. Only a console has a mode.
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True


def can_show(characters: str, stream: TextIO) -> bool:
    encoding = stream.encoding or "ascii"
    return characters.encode(encoding, "replace").decode(encoding) == characters


def install_command(requirement: str) -> str:
    """The command, for a clone of bs2lab, that adds one or more requirements to this install."""
    home, python = Path(sys.prefix), f'"{sys.executable}"'
    if (home / "pipx_metadata.json").exists():
        return f"pipx inject {home.name} {requirement}"
    if (home / "uv-receipt.toml").exists():
        return f"uv tool install --reinstall . --with {requirement.replace(' ', ' --with ')}"
    if not any(home.glob("*/pip*")) and (home / "pyvenv.cfg").exists():
        return f"uv pip install --python {python} {requirement}"
    return f"{python if ' ' in python else sys.executable} -m pip install {requirement}"
