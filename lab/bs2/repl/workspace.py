"""The REPL's program: all that was loaded and typed, with each new entry compiled behind it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from bs2.errors import InputError, suggestion
from bs2.repl import source_text
from bs2.repl.source_text import definitions, has_statements, named, replaced
from bs2.rigs.setup import Setup
from bs2.targets.compile_hints import missing_labels
from bs2parser.compiled import Compiled
from bs2parser.compiler import compile_source
from bs2parser.errors import CompileError
from bs2parser.syntax.scanner import names_in

TYPED = "input"


class Piece(NamedTuple):
    """A file, some listings, a pasted program, or a declaration or subroutine that was typed."""

    text: str
    name: str = TYPED
    setup: Setup | None = None  # of one that was loaded
    is_main: bool = False  # it is what `continue` runs
    is_old: bool = False  # it is PBASIC 2.0, and may use the words of 2.5 as names

    @property
    def title(self) -> str:
        return self.name if self.setup else "what you typed"

    @property
    def source(self) -> str:
        """An END keeps it from running into the next."""
        return self.text.removesuffix("\n") + ("\nEND\n" if has_statements(self.text) else "\n")


@dataclass(frozen=True)
class Workspace:
    """Immutable, so that a mistake costs nothing but its own line."""

    model: str = "BS2"
    pieces: tuple[Piece, ...] = ()
    stubs: tuple[str, ...] = ()  # subroutines that are fed, or called and still missing
    version: str = "2.5"
    utf8: bool = False  # strings hold UTF-8, as those of a loaded file must

    # Compiling

    def layout(self) -> Iterator[tuple[Piece, range]]:
        """Each piece with its lines. A main one comes first where it can, to keep its numbers."""
        line, has_main = 1, any(piece.is_main for piece in self.pieces)
        for piece in self.pieces if has_main else (Piece("END"), *self.pieces):
            yield piece, range(line, line := line + piece.source.count("\n"))

    @property
    def source(self) -> str:
        return "".join(piece.source for piece, _ in self.layout())

    def compile(self, entry: str = "") -> Compiled:
        """An error's line is counted from the start of its piece, or of the entry."""
        name = next((piece.name for piece in self.pieces if piece.is_main), TYPED)
        try:
            return compile_source(
                self.source + entry,
                model=self.model,
                filename=name,
                stubs=self.stubs,
                version=self.version,
                utf8=self.utf8,
            )
        except CompileError as error:
            starts = [(piece.name, lines.start) for piece, lines in self.layout()]
            starts.append((TYPED, self.source.count("\n") + 1))
            for each in (each for each in error.errors if each.line):
                each.filename, first = [start for start in starts if start[1] <= each.line][-1]
                each.line -= first - 1
            raise

    def settled(self) -> Workspace:
        """With a version that it compiles in, and a stub for each missing subroutine."""
        defined = {name for piece in self.pieces for name in named(piece.text)}
        stubs = tuple(stub for stub in self.stubs if stub.upper() not in defined)
        new_words = (
            source_text.NEW_WORDS & {*names_in(it.text)} for it in self.pieces if it.is_old
        )
        failures = []
        for version in ("2.0", "2.5") if any(new_words) else ("2.5", "2.0"):
            trial = replace(self, version=version, stubs=stubs)
            try:
                try:
                    compiled = trial.compile()
                except CompileError as error:
                    trial = replace(trial, stubs=(*stubs, *missing_labels(error)))
                    compiled = trial.compile()
                return replace(trial, model=compiled.model, version=compiled.version)
            except CompileError as error:
                failures.append(error)
        raise failures[0]

    # Changing

    def with_program(self, program: Piece) -> tuple[Workspace, list[str]]:
        """With a new main piece; and a notice for each older one that had to make way."""
        names, notices, others = named(program.text), [], []
        for old in self.making_way_for(program.text).pieces:
            common = [it.name for key, it in named(old.text).items() if key in names]
            is_earlier_copy = old.name == program.name and (old.setup or old.is_main)
            if not common and not (is_earlier_copy and old.setup):
                others.append(old._replace(is_main=False))
            elif not is_earlier_copy:
                fate = "unloaded" if old.setup else "forgotten"
                new = program.name if program.setup else "the new program"
                notices.append(
                    f"names clash: {new} and {old.title} both define {', '.join(common)}, "
                    f"so {old.title if old.setup else 'yours'} is {fate}"
                )
        try:
            return self._beside(program, others), notices
        except CompileError as error:
            programs = [piece for piece in others if piece.setup]
            if not programs:
                raise
            typed = [piece for piece in others if not piece.setup]
            gone = " and ".join(piece.name for piece in programs)
            notice = f"{gone} is unloaded, since the two do not compile together: {error.message}"
            return self._beside(program, typed), [*notices, notice]

    def _beside(self, program: Piece, others: list[Piece]) -> Workspace:
        program = program._replace(is_main=True)
        called = [
            {name for it in side for name in source_text.jump_targets(it.text)}
            for side in (self.pieces, (program, *others))
        ]
        stubs = tuple(stub for stub in self.stubs if stub.upper() not in called[0] - called[1])
        try:
            return replace(self, pieces=(program, *others), stubs=stubs).settled()
        except CompileError:
            if not others:
                raise
            # Its declarations may need those of the others above them.
            return replace(self, pieces=(*others, program), stubs=stubs).settled()

    def making_way_for(self, text: str) -> Workspace:
        """Of two directives of one kind, the newer holds."""
        kinds = source_text.directives(text)
        pieces = [
            p._replace(text=source_text.without_directives(p.text, kinds)) for p in self.pieces
        ]
        return replace(self, pieces=tuple(pieces))

    def redefining(self, entry: str) -> tuple[Workspace, str]:
        """With the entry's names in place of older ones; and what is left of the entry."""
        workspace = self.making_way_for(entry)
        for new in reversed(definitions(entry)):
            if not (found := workspace.find(new.name)):
                continue
            number, old = found
            piece = workspace.pieces[number]
            if old.is_label != new.is_label:
                what = "a label" if old.is_label else "declared"
                raise InputError(
                    f"names clash: {old.name} is already {what} in {piece.title}; "
                    f"choose another, or first type: forget {old.name}"
                )
            declaration = "" if new.is_label else entry[new.start : new.end]
            later_names = workspace.declared_after(number, old)
            if not declaration or later_names.intersection(names_in(declaration)):
                workspace = workspace.without(number, old)
            else:  # in its old place, since later declarations may need it
                text = replaced(piece.text, old, declaration)
                workspace, entry = workspace.with_text(number, text), replaced(entry, new)
        return workspace, entry

    def keeping(self, *texts: str) -> Workspace:
        return replace(self, pieces=(*self.pieces, *(Piece(text.rstrip()) for text in texts)))

    def forgetting(self, name: str) -> Workspace:
        """Without a declaration, a subroutine, or something that was loaded."""
        stubs = tuple(stub for stub in self.stubs if stub.upper() != name.upper())
        rest = tuple(piece for piece in self.pieces if not _goes_by(piece, name))
        loaded = [piece for piece in rest if piece.setup]
        if loaded and not any(piece.is_main for piece in rest):  # the one before takes its place
            rest = (loaded[0]._replace(is_main=True), *(it for it in rest if it is not loaded[0]))
        workspace = replace(self, stubs=stubs, pieces=rest)
        if found := self.find(name):
            workspace = self.without(*found)
        elif workspace == self:
            hint = suggestion(name, [piece.name for piece in loaded])
            raise InputError(f"nothing is called {name}{hint}")
        try:
            return workspace.settled()
        except CompileError as error:
            place = f"{error.filename}: {error.source_line.strip()}"
            raise InputError(f"{name} is kept, since it is still used in {place}") from None

    def find(self, name: str) -> tuple[int, source_text.Definition] | None:
        for number, piece in enumerate(self.pieces):
            if definition := named(piece.text).get(name.upper()):
                return number, definition
        return None

    def declared_after(self, number: int, definition: source_text.Definition) -> set[str]:
        texts = [self.pieces[number].text[definition.end :]]
        texts += [piece.text for piece in self.pieces[number + 1 :]]
        return {name for text in texts for name in named(text)}

    def without(self, number: int, definition: source_text.Definition) -> Workspace:
        """A subroutine that was typed goes whole. In a program, its code is only left unnamed."""
        piece = self.pieces[number]
        is_whole = source_text.opening_label(piece.text) == definition.name.upper()
        goes_whole = is_whole and not piece.setup and not piece.is_main
        return self.with_text(number, "" if goes_whole else replaced(piece.text, definition))

    def with_text(self, number: int, text: str) -> Workspace:
        changed = [self.pieces[number]._replace(text=text)] if text.strip() else []
        return replace(self, pieces=(*self.pieces[:number], *changed, *self.pieces[number + 1 :]))


def _goes_by(piece: Piece, name: str) -> bool:
    if not piece.setup:
        return False
    rigs = [path.with_suffix("").as_posix() for path in piece.setup.rig_files]
    names = [piece.name, piece.setup.path.as_posix(), *rigs]
    return any(f"/{each}".endswith(f"/{name}") for each in names)
