"""A class's work for `bs2 test --rig`: thirty robots that each roam a maze for a minute."""

import re
from pathlib import Path

from bs2.rigs.shipped import PROGRAMS

STUDENTS = 30
RIG = 'arena = "maze"\ntime = "60s"\nexpect.stop = "time"\nexpect.parts.boebot.fell = false\n'


def write_class(folder: Path) -> Path:
    """Half go by whiskers and half by infrared, each with its own speed and pause."""
    for number in range(STUDENTS):
        source = (PROGRAMS / f"roam-{'ir' if number % 2 else 'whiskers'}.bs2").read_text()
        source = source.replace("CON 850", f"CON {850 - 2 * number}")
        source = re.sub(r"PAUSE \d+", f"PAUSE {16 + number % 5}", source)
        (folder / f"student{number:02}.bs2").write_text(source)
    (rig := folder / "maze.toml").write_text(RIG)
    return rig
