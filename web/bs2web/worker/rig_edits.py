"""Changes to the circuit, made in the text of a rig, whose comments and cases stay as they are."""

import re
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT

from bs2.errors import InputError
from bs2.files import read_text
from bs2.rigs.part_specs import ROBOT, part_spec
from bs2.rigs.rig import FORMAT, RIG_COMMENT
from bs2vm.pins import wire_name
from bs2web.worker.folder import Folder
from bs2web.worker.loading import Loaded
from bs2web.worker.parts import settings_of

_ON_THE_ROBOT = ("servo", "ping", "ir-pair", "button", "rc")


class RigEdit:
    """A source that has no rig gets one, which starts from its comments and from the guess."""

    def __init__(self, folder: Folder, loaded: Loaded) -> None:
        self.folder, self.setup = folder, loaded.setup
        self.other_files: dict[str, str] = {}
        self._remark = ""
        target = folder.target
        if not (loaded.setup.program or loaded.setup.note):
            raise InputError(f"fix {target} first: it cannot be read as it is")
        if target.suffix.lower() == ".toml":
            self.path, self._rig = target, tomlkit.parse(read_text(target))
            return
        self.path = folder.free_name(target.with_suffix(".toml"))
        is_text = folder.is_editable(str(target))
        comments = RIG_COMMENT.findall(read_text(target)) if is_text else []
        head = tomlkit.dumps({"format": FORMAT, "program": target.name})
        self._rig = tomlkit.parse(head + "".join(f"{line}\n" for _, line in comments))
        for key, value in loaded.guess.items():
            if key == "part":
                for table in value:
                    self._append(table)
            else:
                self._rig[key] = value

    def result(self) -> dict[str, object]:
        texts = {str(self.path): tomlkit.dumps(self._rig), **self.other_files}
        return {"target": str(self.path), "texts": texts, "remark": self._remark}

    def put_part(self, number: int | None, kind: str, typed: dict[str, str]) -> None:
        """Replace the part with that number, or add one."""
        settings = {key: _value(text) for key, text in typed.items() if text.strip()}
        spec = part_spec({"kind": kind, **settings}, self.path.parent)
        pins = {*spec.build(lambda _: None).pins}
        others = [it for n, it in enumerate(self.setup.part.values()) if n != number]
        if spec.identity in (each.identity for each in others):
            raise InputError(f"the circuit already has this {kind}")
        # Parts on one bus do share pins, so this is no error.
        shared = [
            f"{', '.join(map(wire_name, sorted(both)))} with the {other.kind}"
            for other in others
            if (both := pins & {*other.build(lambda _: None).pins})
        ]
        self._remark = f"the {kind} shares {'; '.join(shared)}" if shared else ""
        if number is None or (place := self._place_of(number)) is None:
            self._append({"kind": kind, **settings})
            return
        table, before = self._parts()[place], settings_of([*self.setup.part.values()][number])
        for key in before.keys() - settings.keys():
            del table[key]
        table.update({key: it for key, it in settings.items() if typed[key] != before.get(key)})

    def remove_part(self, number: int) -> None:
        if [*self.setup.part][number] == (ROBOT,):
            self._rig.pop("arena", None)
        if (place := self._place_of(number)) is not None:
            del self._parts()[place]

    def set_arena(self, name: str) -> None:
        """The robot brings its own servos and sensors, which loose ones would only displace."""
        self._rig["arena"] = name
        if (ROBOT,) in self.setup.part:
            return
        robot_pins = {*part_spec({"kind": ROBOT}, Path()).build(lambda _: None).pins}
        for number, spec in reversed([*enumerate(self.setup.part.values())]):
            if spec.kind in _ON_THE_ROBOT and {*spec.build(lambda _: None).pins} <= robot_pins:
                self.remove_part(number)

    def _append(self, table: dict[str, Any]) -> None:
        if "part" not in self._rig:
            self._rig["part"] = tomlkit.array().multiline(True)
        parts = self._parts()
        if isinstance(parts, AoT):
            parts.append(table)
        else:
            parts.append(tomlkit.value(f"{{ {', '.join(tomlkit.dumps(table).splitlines())} }}"))

    def _parts(self) -> Any:
        parts = self._rig.get("part", [])
        if isinstance(parts, dict):
            raise InputError(f"write the part in {self.path} as a list, as in part = [{{...}}]")
        return parts

    def _place_of(self, number: int) -> int | None:
        """Among the rig's own tables. None for a robot that only the `arena` key brings."""
        identity = [*self.setup.part][number]
        own = [part_spec(it.unwrap(), self.path.parent).identity for it in self._parts()]
        if identity in own:
            return len(own) - 1 - own[::-1].index(identity)
        if identity != (ROBOT,):
            raise InputError(f"this part comes from the rig that {self.path} extends")
        return None


def _value(text: str) -> object:
    return int(text) if re.fullmatch(r" *(0|[1-9]\d{0,8}) *", text) else text.strip()
