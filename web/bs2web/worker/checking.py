"""What the editor shows of a loaded project: its problems, names and free memory."""

from bs2.board.slot import Slot
from bs2.render.maps import eeprom_cells, ram_bits_used, type_of
from bs2web.worker.folder import Folder
from bs2web.worker.loading import LISTING, Loaded

_NO_SOURCE = "' No source could be recovered from this image."


def report(folder: Folder, loaded: Loaded) -> dict[str, object]:
    project, program = loaded.project, loaded.setup.program or loaded.setup.note_file
    name = LISTING if loaded.is_listing else loaded.file_of(str(program or ""))
    is_shown_apart = name == LISTING or not folder.is_editable(name)
    return {
        "canRun": project is not None,
        "problems": [loaded.as_problem(each) for each in loaded.messages],
        "listing": "\n".join(project.main.lines or [_NO_SOURCE])
        if project and is_shown_apart
        else None,
        "slots": [_slot(slot, loaded) for slot in project.slots] if project else [],
    }


def advice(loaded: Loaded) -> list[dict[str, object]]:
    """Apart from the report, since it takes a trial run, which Run should not wait for."""
    return [loaded.as_problem(each) for each in loaded.advice]


def fixes(loaded: Loaded, text: str, line: int) -> list[dict[str, object]]:
    """For the problems on a line of the main program, whose text this is."""
    from bs2.targets.fixes import fixes_for

    found = loaded.advice if loaded.project else loaded.messages
    here = [it for it in found if it.place[:2] == (str(loaded.setup.program), line)]
    return [each._asdict() for message in here for each in fixes_for(message, text, loaded.setup)]


def _slot(slot: Slot, loaded: Loaded) -> dict[str, object]:
    cells = eeprom_cells(slot)
    names = [
        *((it.name, "variable", type_of(it), it.line) for it in slot.variables.values()),
        *((it.name, it.kind.lower(), str(it.value), it.line) for it in slot.constants.values()),
        *((it.name, "label", "", it.line) for it in slot.labels.values()),
    ]
    return {
        "file": loaded.file_of(slot.filename),
        "model": slot.model,
        "ramBits": ram_bits_used(slot),
        "codeBytes": cells.count("#"),
        "dataBytes": cells.count("d"),
        "names": [
            {"name": name, "kind": kind, "detail": detail, "declaration": slot.text(line).strip()}
            for name, kind, detail, line in names
        ],
    }
