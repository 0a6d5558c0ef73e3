"""Reads a rig: a TOML file, or the comments of a source file."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from bs2.errors import InputError, PlacedError, located, suggestion
from bs2.files import read_text
from bs2.rigs.claims import CLAIM_KEYS, Claim, read_claim
from bs2.rigs.setup import KEYS, Setup, check_keys, listed, typed
from bs2.rigs.shipped import PROGRAMS, program_names
from bs2.rigs.toml_text import parse_toml
from bs2parser.syntax.scanner import comment_pattern

FORMAT = 1  # the newest that this release reads, and that of a rig which names none
MOST_BASES = 20  # in a chain of rigs that extend each other
EXPECT_KEYS = (
    "output",
    "lines",
    "pattern",
    "variables",
    "between",
    "pins",
    "parts",
    "time",
    "stop",
    "hazards",
    "error",
)
PIN_KEYS = ("level", "pulses", "width", "tones", "output")

_ASSIGNMENT = r"""([\w."()@:]+[ \t]*=.*)"""
OUTPUT_COMMENT = comment_pattern(r"[ \t]*expect: ?(.*)")
EXPECT_COMMENT = comment_pattern(r"[ \t]*expect[ \t]+" + _ASSIGNMENT)
RIG_COMMENT = comment_pattern(r"[ \t]*rig:[ \t]*" + _ASSIGNMENT)


class Case(NamedTuple):
    name: str
    setup: Setup
    expect: dict[str, Any]
    number: int | None = None  # among the rig's [[case]] tables; None for its top level


@dataclass(frozen=True)
class Rig:
    path: Path
    setup: Setup
    cases: tuple[Case, ...] = ()
    about: str = ""
    claims: tuple[Claim, ...] = ()

    def setup_of(self, name: str | None) -> Setup:
        setups = {claim.name: claim.setup for claim in self.claims}
        setups |= {case.name: case.setup for case in self.cases}
        if name is not None and name not in setups:
            raise InputError(f"{self.path} has no case {name!r}{suggestion(name, setups)}")
        return self.setup if name is None else setups[name]

    def for_program(self, program: Path) -> "Rig":
        """The same cases, with another program in place of any that they name."""
        cases = (
            case._replace(setup=replace(case.setup, program=program, note=False, listing=()))
            for case in self.cases
        )
        return replace(self, cases=tuple(cases))


def read_rig(path: Path, extenders: tuple[Path, ...] = ()) -> Rig:
    """`extenders` are the rigs that led to this one."""
    text = read_text(path)
    with located(path):
        table = parse_toml(text)
    return _rig(path, table, text, extenders)


def read_commented_source(path: Path, with_expectations: bool, unsaved: str | None = None) -> Rig:
    """`' rig: KEY = VALUE`, `' expect KEY = VALUE`, and `' expect: TEXT` for a line of output."""
    text = read_text(path) if unsaved is None else unsaved
    toml, lines = [], []
    for line in text.split("\n") if re.search(r"(?i)rig:|expect", text) else []:
        toml.append("")  # so that TOML's line numbers are the file's
        if match := RIG_COMMENT.match(line):
            toml[-1] = match[2]
        elif with_expectations and (match := EXPECT_COMMENT.match(line)):
            toml[-1] = "expect." + match[2]
        elif with_expectations and (match := OUTPUT_COMMENT.match(line)):
            lines.append(match[2].rstrip())
    with located(path):
        table = {"program": path.name} | (parse_toml("\n".join(toml)) if any(toml) else {})
        if lines:
            typed(table.setdefault("expect", {}), dict)["lines"] = lines
    return _rig(path, table, text)


def _rig(path: Path, table: dict[str, Any], text: str, extenders: tuple[Path, ...] = ()) -> Rig:
    try:
        with located(path):
            return _build(path, table, extenders)
    except PlacedError as error:
        if key := error.unknown_key or next(iter(error.keys), None):
            error.place = error.place._replace(line=_line_of(key, text))
        raise


def _line_of(key: str, text: str) -> int:
    """TOML readers keep no positions, so look for the first line that has the key."""
    found = re.search(rf"""(?m)^[^#\n]*?\b{re.escape(key)}"?\s*[=.\]]""", text)
    return text.count("\n", 0, found.end()) + 1 if found else 0


def _build(path: Path, table: dict[str, Any], extenders: tuple[Path, ...]) -> Rig:
    with located("format"):
        if not 1 <= typed(table.get("format", FORMAT), int) <= FORMAT:
            raise InputError(f"this release reads format {FORMAT}; upgrade bs2lab")
    check_keys(table, [*KEYS, "format", "about", "extends", "expect", "case", "claim"])
    if "extends" in table:
        with located("extends"):
            base = _base(typed(table["extends"], str), (*extenders, path))
        setup = base.setup.overridden(_settings(table), path.parent)
    else:
        setup = Setup().updated(_settings(table), path.parent)
    setup = replace(setup, rig_files=(path, *setup.rig_files))
    has_default = "expect" in table or not (table.get("case") or table.get("claim"))
    cases = [Case("default", setup, _expectations(table))] if has_default else []
    names, claims = {case.name for case in cases}, []
    for kind, own_keys in (("case", ["expect"]), ("claim", [*CLAIM_KEYS])):
        with located(kind):
            tables = listed(table.get(kind, []), dict)
        for number, each in enumerate(tables):
            name = str(each.get("name", f"{kind} {number + 1}"))
            with located(f"in {name!r}"):
                check_keys(each, [*KEYS, "name", *own_keys])
                if name in names:
                    raise InputError("two cases or claims have this name")
                names.add(name)
                own_setup = setup.updated(_settings(each), path.parent)
                if kind == "case":
                    cases.append(Case(name, own_setup, _expectations(each), number))
                else:
                    claims.append(read_claim(name, own_setup, each))
    return Rig(path, setup, tuple(cases), str(table.get("about", "")), tuple(claims))


def _base(name: str, extenders: tuple[Path, ...]) -> Rig:
    """A file beside the rig comes first; but `smooth.toml` may extend the shipped `smooth`."""
    folder, taken = extenders[-1].parent, [each.resolve() for each in extenders]
    paths = [folder / name, folder / f"{name}.toml", PROGRAMS / f"{name}.toml"]
    found = [path for path in paths if path.suffix.lower() == ".toml" and os.path.isfile(path)]
    if not found:
        raise InputError(f"there is no rig {name}{suggestion(name, program_names())}")
    fresh = [path for path in found if path.resolve() not in taken]
    if not fresh:
        raise InputError(f"{name} leads back to itself")
    if len(extenders) > MOST_BASES:
        raise InputError(f"a chain of more than {MOST_BASES} rigs")
    return read_rig(fresh[0], extenders)


def _settings(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if key in KEYS}


def _expectations(table: dict[str, Any]) -> dict[str, Any]:
    with located("expect"):
        expect = typed(table.get("expect", {}), dict)
        check_keys(expect, EXPECT_KEYS)
        for pin in typed(expect.get("pins", {}), dict).values():
            check_keys(typed(pin, dict), PIN_KEYS)
    return expect
