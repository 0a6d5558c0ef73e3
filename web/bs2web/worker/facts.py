"""What the page knows before Python has started: the words, the parts and the examples."""

import inspect
import json
import re
from pathlib import Path
from tempfile import mkdtemp

from bs2.board.board import Board
from bs2.board.compiling import Additions, compile_project
from bs2.rigs.part_specs import REQUIRED, defaults, part_spec
from bs2.rigs.rig import read_rig
from bs2.rigs.shipped import ARENAS, PROGRAMS, arena_names, note_rig_names, program_names
from bs2parser.reference.entries import TOPICS, entries
from bs2parser.words import vocabulary
from bs2vm.image.instructions import SLOT_BYTES, VARIABLE_BITS
from bs2vm.models import MODELS
from bs2vm.parts.catalogue import kinds
from bs2vm.parts.declaration import Takes, declaration_of
from bs2web.work import file_of
from bs2web.worker.bridge import Bridge
from bs2web.worker.parts import PartWatch


def facts() -> dict[str, object]:
    words = {name: it.kind for model in MODELS for name, it in vocabulary(model, "2.5").items()}
    return {
        "words": words,
        "lacks": {it.upper(): sorted(words.keys() - vocabulary(it, "2.5").keys()) for it in MODELS},
        "ramBits": VARIABLE_BITS,
        "eepromBytes": SLOT_BYTES,
        "kinds": [*map(_kind, kinds())],
        "reference": [
            {**it._asdict(), "topic": TOPICS[it.topic], "facts": it.facts, "outcome": it.outcome}
            for it in entries()
        ],
        "arenas": arena_names(),
        "examples": [_example(name) for name in program_names() if name not in note_rig_names()],
    }


def rehearse() -> None:
    """Check and run every example, as a visit would."""
    bridge = Bridge(Path(mkdtemp(), "work"))
    for name in program_names():
        if name not in note_rig_names():
            for method, arguments in (
                ("check", [_example(name)]),
                ("advice", []),
                ("reset", [False]),
                ("advance", [0.05, True]),
            ):
                answer = json.loads(bridge.handle(method, json.dumps(arguments)))
                assert "error" not in answer, f"{name}: {answer['error']}"


def _kind(kind: str) -> dict[str, object]:
    declared, usual = declaration_of(kinds()[kind]), defaults(kind)
    return {
        "kind": kind,
        "about": re.split(r"\.(?:\s|$)", " ".join((inspect.getdoc(kinds()[kind]) or "").split()))[
            0
        ],
        "settings": [
            {
                "name": name,
                "takes": takes.value,
                "meaning": meaning,
                "isRequired": usual[name] is REQUIRED,
                "usual": _as_typed(usual[name], takes),
            }
            for name, (takes, meaning) in declared.settings.items()
            if takes is not Takes.ARENA
        ],
        "state": [*declared.state],
        "sample": _sample(kind, [name for name in declared.settings if usual[name] is REQUIRED]),
        "controls": [
            {"method": method, "type": type(control).__name__, **control._asdict()}
            for method, control in declared.controls.items()
        ],
    }


def _sample(kind: str, needed: list[str]) -> dict[str, object]:
    """The state of one that is new, from which its picture is drawn."""
    table = {"kind": kind, **{name: number for number, name in enumerate(needed, 3)}}
    board = Board(compile_project("END", Additions()))
    board.attach(part_spec(table, Path()).build(lambda _: None))
    return PartWatch(board).states(is_moving=False)[0]


def _as_typed(value: object, takes: Takes) -> str:
    if value is REQUIRED or value is None:
        return ""
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    return f"{value}s" if takes is Takes.TIME else str(value)


def _example(name: str) -> dict[str, object]:
    rig = read_rig(path := PROGRAMS / f"{name}.toml")
    own = [each for each in rig.setup.input_files if each.parent != ARENAS]
    files = [
        file_of(each.resolve().relative_to(PROGRAMS.resolve()).as_posix(), each.read_bytes())
        for each in dict.fromkeys([rig.setup.path, *own])
    ]
    target = path.relative_to(PROGRAMS).as_posix()
    return {"name": name, "about": rig.about, "target": target, "files": files}
