"""The tutorial's programs, as examples for the page."""

import re
from pathlib import Path

_SAVED = re.compile(r"(?ms)^```\w+ file=(\S+)\n(.*?)^```")


def lessons(page: Path) -> list[dict[str, object]]:
    """One for each program, with its rig if it has one. It is named by its section."""
    text, found = page.read_text("utf-8"), list[dict[str, object]]()
    texts = dict(_SAVED.findall(text))
    for program in (each for each in _SAVED.finditer(text) if each[1].endswith(".bs2")):
        names = [it for it in (program[1], f"{Path(program[1]).stem}.toml") if it in texts]
        found.append(
            {
                "name": re.findall(r"(?m)^## (.*)", text[: program.start()])[-1],
                "about": re.findall(r"(?m)^' (\w.*)", program[2])[0],
                "target": names[-1],
                "files": [{"name": it, "text": texts[it], "encoding": "utf-8"} for it in names],
            }
        )
    return found
