"""Writes a guess out: as a rig, or as the command that tries it."""

import re
from collections.abc import Mapping

from bs2.render.command_line import PROGRAM, CommandLine, Flag
from bs2.wire.circuit import Guess
from bs2.wire.survey import GuessedPart

_REMARKS = {
    "guessed": "take this out once you have checked the parts, and they can draw advice",
    "time": "the program may never end",
    "arena": "for the robot below",
}
_MOST_FLAGS = 3  # beyond which a rig is easier to read
_LOADING_FLAGS = ("--listing", "--model", "--pbasic", "--define", "--stub", "--note", "--case")


def rig_text(guess: Guess, keys: Mapping[str, object], remarks: Mapping[str, str]) -> str:
    """`keys` say what to load, and `remarks` are comments on some of them."""
    keys = {**keys, "guessed": True, "arena": guess.arena, "time": guess.time}
    remarks = {**_REMARKS, **remarks}
    lines = ["# A guess by `bs2 wire`, from the program alone: check it against your circuit."]
    if any("source" in part.table for part in guess.parts):
        lines.append(
            "# Each `source` is a made-up reading. `bs2 parts KIND` explains the settings."
        )
    for key, value in keys.items():
        if value:
            lines.append(
                f"{key} = {_toml(value)}" + (f"  # {remarks[key]}" if key in remarks else "")
            )
    for part in guess.parts:
        lines += ["", f"# {part.reason}", "[[part]]"]
        lines += [f"{key} = {_toml(value)}" for key, value in part.table.items()]
    notes = guess.notes or ([] if guess.parts else ["no pin calls for a part"])
    return "\n".join([*lines, *([""] if notes else []), *(f"# Left open: {it}" for it in notes)])


def _toml(value: object) -> str:
    """In ASCII, so that no terminal's or pipe's encoding can spoil it."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(it)}" for key, it in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, str):
        return '"' + re.sub(r'["\\]|[^ -~]', lambda it: _escaped(it[0]), value) + '"'
    return str(value).lower()


def _escaped(character: str) -> str:
    return f"\\{character}" if character in '"\\' else f"\\U{ord(character):08X}"


def next_command(guess: Guess, typed: CommandLine, open_pins: set[int], needs_limit: bool) -> str:
    """The line that helps a run with open inputs, or with a robot's pulses; or else nothing."""
    parts = [it for it in guess.parts if it.kind == "boebot" or open_pins & {*it.pins}]
    flags: list[Flag] = [("--arena", guess.arena)] if guess.arena else []
    flags += [("--part", _words(part)) for part in parts if part.table != {"kind": "boebot"}]
    if not flags:
        return ""
    if len(flags) > _MOST_FLAGS:
        kept = tuple(flag for flag in typed.flags if flag[0] in _LOADING_FLAGS)
        wire = CommandLine(f"{PROGRAM} wire", typed.target, kept)
        return f"for a rig with a guess at the circuit: {wire}"
    if guess.time and needs_limit:
        flags.append(("--time", guess.time))
    aim = (
        "these look like a Boe-Bot's wheels; to drive it"
        if guess.arena
        else "to try a guess at the wiring"
    )
    return f"{aim}: {typed.plus(*flags)}"


def _words(part: GuessedPart) -> str:
    settings = (
        f"{key}={','.join(map(str, value)) if isinstance(value, list) else value}"
        for key, value in part.table.items()
        if key != "kind"
    )
    return " ".join([part.kind, *settings])
