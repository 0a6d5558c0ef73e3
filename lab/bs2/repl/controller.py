"""The REPL's controller: its program grows and changes while the board stays live."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from bs2.board.flow import is_subroutine, reachable
from bs2.board.project import Project
from bs2.board.reprogramming import reprogram
from bs2.board.slot import Slot
from bs2.debugger.controller import Controller, applicable, refuse_stdin
from bs2.errors import InputError
from bs2.repl import entries
from bs2.repl.pieces import loaded_piece, pasted_piece
from bs2.repl.saving import Typed, session_source
from bs2.repl.source_text import directives, jumps_ahead
from bs2.repl.workspace import Piece, Workspace
from bs2.rigs.setup import Setup
from bs2parser.compiled import Compiled
from bs2parser.errors import CompileError
from bs2parser.message import Message
from bs2vm.processor import CALLER


class _Bookmark(NamedTuple):
    """Where the main program is. Each place is a stub's name or the number of an instruction,
    since addresses change with every entry."""

    pc: str | int
    stack: tuple[str | int, ...]
    halted: str | None


class ReplController(Controller):
    def __init__(self, base: Setup, *, hazards: bool = False) -> None:
        """`base` has the limits and the parts that hold whatever is loaded."""
        self._base, self.workspace = base, Workspace(base.model or "BS2")
        self._typed: list[Typed] = []  # since the last reset, or since a program came
        self._main_has_run = False
        self._bookmark: _Bookmark | None = None
        self.is_in_entry = False  # the machine is in what was typed last, not in the main program
        self._carried: dict[str, Any] = {}  # values that wait for their names to be typed again
        super().__init__(self._read_again, hazards=hazards)

    # What is typed

    def enter(self, entry: str, more: bool) -> bool:
        """Keep what it declares. True if it has statements, which the next move then runs."""
        entered = entries.enter(self.workspace, entry, more)
        self._install(entered.workspace, entered.compiled)
        if entered.start is None:
            return False
        self._note(entered.statements, self.board.steps)
        self.is_in_entry = True
        self.board.machine.jump(entered.start)
        return True

    def _store(self, name: str, value: int | list[int]) -> None:
        super()._store(name, value)
        self._note_assignment(name, value if isinstance(value, list) else [value])

    def _note_assignment(self, name: str, values: list[int]) -> None:
        """So that a saved program gives the same results. It counts as part of the last step."""
        base, bracket, index = name.removesuffix(")").partition("(")
        lines = [f"{name} = {values[0]}"]
        if len(values) > 1:
            offset = f"{index} + " if bracket else ""
            lines = [f"{base}({offset}{at}) = {value}" for at, value in enumerate(values)]
        self._note("\n".join(lines), self.board.steps - 1)

    def _note(self, text: str, step: int) -> None:
        self._typed = [*self._not_undone(), Typed(text, step, self._main_has_run)]

    def _not_undone(self) -> list[Typed]:
        return [each for each in self._typed if each.step < self.board.steps]

    def move(self, name: str, *arguments: object) -> bool:
        self._main_has_run |= not self.is_in_entry
        return super().move(name, *arguments)

    def paste(self, text: str) -> bool:
        """Make a whole program the main one. False, and no change, if it is only subroutines."""
        piece, notices = pasted_piece(text)
        workspace, clashes = self.workspace.with_program(piece)
        slot = Slot.of(workspace.compile())
        start, is_file = _main_address(workspace, slot), directives(text) and jumps_ahead(text)
        if start is None or (is_subroutine(slot, start) and not is_file):
            return False
        self._begin(workspace, [*notices, *clashes])
        return True

    def load(self, setup: Setup) -> None:
        refuse_stdin(setup)
        piece, notices, reading = loaded_piece(setup, self.workspace)
        workspace, clashes = reading.with_program(piece)
        # A bad feed or part is met on a spare board, so that it changes nothing here.
        if all(path.is_file() for path in setup.input_files):  # a pipe can be read only once
            setup.build(Project([Slot.of(workspace.compile())]))
        new_parts = {key: it for key, it in setup.part.items() if key not in self.setup.part}
        self._begin(workspace, [*notices, *clashes])
        replace(setup, part=new_parts).apply(self.board)
        for name, values in setup.set.items():
            self._note_assignment(name, values)
        self._forget_supplied(setup)
        self.setup = self.setup.joined(setup)
        self._watch_files(self._files())
        self._await_feeds()

    def forget(self, name: str) -> None:
        self._use(self.workspace.forgetting(name))

    @contextmanager
    def retyping(self) -> Iterator[None]:
        """What is entered inside takes the place of all that was typed, unless it fails."""
        before, values = self.workspace, self.board.variables
        try:
            loaded = tuple(piece for piece in before.pieces if piece.setup)
            self._carried = dict(values)
            self._use(replace(before, pieces=loaded).settled())
            yield
        except (CompileError, InputError):
            self._carried = dict(values)
            self._use(before)
            raise
        finally:
            self._carried = {}

    def _use(self, workspace: Workspace) -> None:
        self._install(workspace, workspace.compile())

    def make_room_for(self, label: str) -> None:
        """So that a subroutine can be fed before anything calls it."""
        if label.upper() not in self.board.slot.labels:
            self._use(replace(self.workspace, stubs=(*self.workspace.stubs, label)))

    def saved_source(self) -> str:
        return session_source(self.workspace, self._not_undone(), self._main_call)

    # The main program

    @property
    def main(self) -> Piece | None:
        return next((piece for piece in self.workspace.pieces if piece.is_main), None)

    @property
    def main_can_end(self) -> bool:
        start = _main_address(self.workspace, self.board.slot)
        return any(each.name in ("END", "STOP") for each in reachable(self.board.slot, start))

    @property
    def _main_call(self) -> str | None:
        return self.main.setup.call if self.main and self.main.setup else None

    def leave_entry(self) -> None:
        """Once an entry has run to its end, go back to where the main program was."""
        if self.is_in_entry and self.board.cpu.halted:
            self.is_in_entry = False
            if self.main:
                self._go_to_bookmark()

    def reset(self) -> None:
        super().reset()
        self._typed, self._main_has_run = [], False
        self.is_in_entry, self._bookmark = False, None
        self._go_to_bookmark()

    def _begin(self, workspace: Workspace, notices: list[Message | str]) -> None:
        self._use(workspace)
        self._typed, self._main_has_run, self._bookmark = [], False, None
        self._go_to_bookmark()
        for notice in notices:
            self.on_notice(str(notice))

    def _install(self, workspace: Workspace, compiled: Compiled) -> None:
        if not self.is_in_entry:
            self._bookmark = self._mark()
        if _code_lines(workspace) != _code_lines(self.workspace):
            self._bookmark = None
        self.workspace, self.is_in_entry = workspace, False
        project, old = Project([Slot.of(compiled)]), self.board.project
        if project.model == old.model:
            reprogram(self.board, project)
            self._rebind(old)
            self._give_back_values()
        else:
            self._power_up(applicable(self._joined_setups(), project), project)
            self._bookmark = None
            self.on_notice(f"the Stamp is now a {project.model}, with its RAM cleared")
        self._go_to_bookmark()
        self.engine.begin_history()

    def _give_back_values(self) -> None:
        declared = self.board.slot.variables
        for name in [name for name in self._carried if name.upper() in declared]:
            value, variable = self._carried.pop(name), declared[name.upper()]
            cells = value if isinstance(value, list) else [value]
            if not variable.alias_of:
                self.board.write(
                    name, [it % (1 << variable.size) for it in cells[: variable.length]]
                )

    def _mark(self) -> _Bookmark | None:
        cpu, slot = self.board.cpu, self.board.slot
        places: dict[int, str | int] = {
            at: n for n, at in enumerate(slot.spans) if slot.line_at(at)
        }
        places |= {it.address: it.name.upper() for it in slot.labels.values() if it.stub}
        places[CALLER] = CALLER
        if cpu.slot or not all(address in places for address in (cpu.pc, *cpu.stack)):
            return None
        return _Bookmark(places[cpu.pc], tuple(places[at] for at in cpu.stack), cpu.halted)

    def _go_to_bookmark(self) -> None:
        """With none, to the start of the main program."""
        board, slot, mark = self.board, self.board.project.main, self._bookmark
        addresses: dict[str | int, int] = {**dict(enumerate(slot.spans)), CALLER: CALLER}
        addresses |= {name: label.address for name, label in slot.labels.items()}
        start = _main_address(self.workspace, slot)
        board.machine.jump(min(slot.spans, default=0) if start is None else start)
        if mark and all(place in addresses for place in (mark.pc, *mark.stack)):
            board.cpu.pc, board.cpu.halted = addresses[mark.pc], mark.halted
            board.cpu.stack.extend(addresses[place] for place in mark.stack)
        elif self._main_call:
            with suppress(InputError):  # its label may have been forgotten
                board.enter(self._main_call)
        if CALLER in board.cpu.stack:
            board.cpu.caller = (start or 0, 0, (), "return")

    # Resetting

    def _read_again(self) -> tuple[Setup, Project]:
        workspace, changed = self.workspace, self._changed_files()
        for piece in self.workspace.pieces:
            if piece.setup and piece.setup.path in changed:
                fresh, _, workspace = loaded_piece(piece.setup, workspace)
                pieces = [
                    fresh._replace(is_main=it.is_main) if it is piece else it
                    for it in workspace.pieces
                ]
                workspace = replace(workspace, pieces=tuple(pieces))
        self.workspace = workspace.settled()
        project = Project([Slot.of(self.workspace.compile())])
        return applicable(self._joined_setups(), project), project

    def _joined_setups(self) -> Setup:
        setup = self._base
        for piece in sorted(self.workspace.pieces, key=lambda piece: piece.is_main):
            setup = setup.joined(piece.setup) if piece.setup else setup
        return setup

    def _files(self) -> list[Path]:
        return [piece.setup.path for piece in self.workspace.pieces if piece.setup]


def _main_address(workspace: Workspace, slot: Slot) -> int | None:
    lines = next((lines for piece, lines in workspace.layout() if piece.is_main), range(0))
    return next((at for at, span in slot.spans.items() if span.line in lines), None)


def _code_lines(workspace: Workspace) -> list[tuple[str, int]]:
    """While these stay the same, so do the numbers of the main program's instructions."""
    pieces = workspace.pieces
    last = max((n for n, piece in enumerate(pieces) if piece.is_main), default=-1)
    return [(piece.name, piece.source.count("\n")) for piece in pieces[: last + 1]]
