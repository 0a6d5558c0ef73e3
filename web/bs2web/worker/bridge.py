"""The requests that the page can make. `src/python/requests.ts` has their types."""

import json
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bs2.errors import InputError, message_of
from bs2vm.errors import RunError
from bs2web.work import Work, file_of
from bs2web.worker import checking
from bs2web.worker.folder import Folder
from bs2web.worker.loading import Loaded, load
from bs2web.worker.session import Session

if TYPE_CHECKING:
    from bs2web.worker.downloading import Transfer
    from bs2web.worker.rig_edits import RigEdit

_OF_THE_SESSION = (
    *("aim", "advance", "back", "seek", "set_breakpoints"),
    *("type", "operate", "flip", "explain"),
)


class Bridge:
    """A method whose name begins with `on_` answers a request. Slow imports wait for their use."""

    _session: Session
    _transfer: "Transfer"
    _cases: dict[str, Callable[[], object]]

    def __init__(self, folder: Path) -> None:
        self._folder, self._loaded = Folder(folder), Loaded()

    def handle(self, request: str, arguments: str) -> str:
        try:
            answer: Callable[..., object] = (
                getattr(self._session, request)
                if request in _OF_THE_SESSION
                else getattr(self, f"on_{request}")
            )
            return json.dumps({"value": answer(*json.loads(arguments))}, allow_nan=False)
        except (InputError, RunError) as error:
            return json.dumps({"error": str(error)})
        except Exception as error:
            traceback.print_exc()  # to the browser's console
            return json.dumps({"error": f"bs2lab itself has failed, with {error!r}"})

    # The project

    def on_check(self, work: Work) -> object:
        """Every other request is about the project that was checked last."""
        before = self._folder.target, self._loaded
        try:
            self._folder.put(work)
            self._loaded = load(self._folder)
        except (InputError, OSError) as error:
            self._loaded = Loaded(messages=[message_of(error)])
        if not self._loaded.project and before[0] == self._folder.target and before[1].guess:
            # A typing mistake does not take the guessed circuit away.
            self._loaded.setup, self._loaded.guess = before[1].setup, before[1].guess
        return checking.report(self._folder, self._loaded)

    def on_decode(self, name: str, data: str) -> object:
        """`data` has one character for each byte of a file that the user has opened."""
        return file_of(name, data.encode("latin-1"))

    def on_advice(self) -> object:
        return checking.advice(self._loaded)

    def on_fixes(self, text: str, line: int) -> object:
        return checking.fixes(self._loaded, text, line)

    def on_reset(self, hazards: bool, keeps_eeprom: bool = False) -> object:
        try:
            self._session = Session(self._loaded, hazards, self._session if keeps_eeprom else None)
        except InputError:  # in its circuit, as the check has said
            self._session = Session(Loaded(), hazards)
        return {"layout": self._session.layout(), "scene": self._session.scene()}

    # Instruments

    def on_plot(self) -> object:
        series = self._session.terminal.series()
        return [{"name": name, "x": xs, "y": ys} for name, (xs, ys) in series.items()]

    def on_waves(self, start: float, end: float, columns: int) -> object:
        return [wave._asdict() for wave in self._session.trace.waves(start, end, columns)]

    # Tests

    def on_cases(self) -> list[str]:
        from bs2web.worker.testing import cases_in

        self._cases = cases_in(self._folder, self._loaded)
        return [*self._cases]

    def on_test(self, title: str) -> object:
        return self._cases[title]()

    # The circuit and the arena

    def _edit(self, change: Callable[["RigEdit"], None]) -> object:
        from bs2web.worker.rig_edits import RigEdit

        change(rig := RigEdit(self._folder, self._loaded))
        return rig.result()

    def on_keep_guess(self) -> object:
        return self._edit(lambda _: None)

    def on_drop_guess(self) -> object:
        self._loaded.guess = {}
        return self._edit(lambda _: None)

    def on_put_part(self, number: int | None, kind: str, settings: dict[str, str]) -> object:
        return self._edit(lambda rig: rig.put_part(number, kind, settings))

    def on_remove_part(self, number: int) -> object:
        return self._edit(lambda rig: rig.remove_part(number))

    def on_set_arena(self, name: str) -> object:
        return self._edit(lambda rig: rig.set_arena(name))

    def on_edit_arena(self, action: str, numbers: list[Any]) -> object:
        from bs2web.worker.arena_edits import edit_arena

        return self._edit(lambda rig: edit_arena(rig, action, numbers))

    # The note

    def on_routines(self, document: str) -> object:
        from bs2web.worker.note import routines_in

        return routines_in(self._folder.path_of(document))

    def on_listing(self, document: str, number: int) -> str:
        from bs2web.worker.note import listing_of

        return listing_of(self._folder.path_of(document), number)

    def on_columns(self, table: str) -> list[str]:
        from bs2web.worker.note import columns_of

        return columns_of(self._folder.path_of(table))

    def on_trial(self) -> object:
        from bs2web.worker.trial import trial

        return trial(self._loaded)

    # A real Stamp

    def on_download_plan(self) -> object:
        from bs2web.worker.downloading import Transfer

        if not self._loaded.project:
            raise InputError("the program does not compile, so there is nothing to download")
        self._transfer = Transfer(self._loaded.project)
        return self._transfer.plan

    def on_download_step(self, reply: list[int] | None) -> object:
        return self._transfer.next(reply)

    def on_download_abandon(self, failure: str) -> object:
        return self._transfer.abandon(failure)

    def on_download_heard(self, data: list[int]) -> object:
        self._transfer.terminal.show(bytes(data))
        return self._transfer.terminal.changes()
