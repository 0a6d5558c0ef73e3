"""The commands that only the REPL has: load, forget, edit and save."""

from collections.abc import Callable
from pathlib import Path

from bs2.errors import InputError
from bs2.files import check_not_input, check_writable, write_atomically
from bs2.render.command_line import CommandLine, split_words
from bs2.repl.controller import ReplController
from bs2.repl.source_text import jump_targets, named
from bs2.rigs.setup import Setup
from bs2.targets.discovery import SOURCE_SUFFIXES
from bs2.targets.document_hints import overview
from bs2.targets.loader import load_target
from bs2.terminal.console.commands import command_row
from bs2.terminal.console.console import Console
from bs2.terminal.console.editing import edit_file, edit_text
from bs2parser.errors import CompileError
from bs2parser.files import MODELS_BY_EXTENSION

# From what follows `load`, to its setup and the command as it was typed.
ReadTarget = Callable[[str], tuple[Setup, CommandLine]]


class ReplCommands:
    def __init__(
        self,
        console: Console,
        bench: ReplController,
        read_target: ReadTarget,
        retype: Callable[[str], None],
    ) -> None:
        """`retype` takes text as if it had been pasted."""
        self._console, self._bench = console, bench
        self._read_target, self._retype = read_target, retype
        self._saved: set[Path] = set()
        self._draft: str | None = None  # an edit that did not compile
        self.commands = (
            command_row("load TARGET [N,N...]", "add a file, a rig or listings", self._load),
            command_row("forget NAME...", "remove names, or what was loaded", self._forget),
            command_row("edit [NAME | FILE]", "change what you defined, or a file", self._edit),
            command_row("save [-f] FILE", "write it all as one program", self._save),
        )

    def load(self, setup: Setup, typed: CommandLine) -> None:
        say, bench = self._console.screen.say, self._bench
        try:
            bench.load(setup)
        except CompileError:
            is_document = not setup.listing and setup.path.suffix.lower() not in SOURCE_SUFFIXES
            if is_document and (lines := overview(setup.path, typed, in_full=True)):
                self._console.screen.lines(lines)
                return
            # The loader's report is fuller, unless the clash is with what was typed before.
            load_target(setup, typed, stub_missing_labels=True)
            raise
        assert bench.main
        own = {*named(bench.main.text), *jump_targets(bench.main.text)}
        labels = [it for key, it in self._console.board.slot.labels.items() if key in own]
        names = [f"{it.name} (missing: feed it)" if bench.lacks(it) else it.name for it in labels]
        say(f"loaded {bench.main.name}" + (f"; labels: {', '.join(names)}" if names else ""))

    def missing_labels(self) -> list[str]:
        labels = self._console.board.slot.labels.values()
        return [label.name for label in labels if self._bench.lacks(label)]

    def _load(self, _: Console, argument: str) -> None:
        self.load(*self._read_target(argument))

    def _forget(self, _: Console, argument: str) -> None:
        for name in _words(argument):
            self._bench.forget(name.removesuffix(","))

    def _edit(self, console: Console, argument: str) -> None:
        bench, name = self._bench, " ".join(_words(argument))
        pieces = bench.workspace.pieces
        home = next((piece for piece in pieces if name.upper() in named(piece.text)), None)
        if not name and not self._draft and bench.main and bench.main.setup:
            home = bench.main
        if home and home.setup:
            edit_file(home.setup.path)
            self.load(home.setup, CommandLine("load", str(home.setup.path)))
        elif home or not name:
            self._edit_typed()
        elif Path(name).suffix or Path(name).exists():
            edit_file(Path(name))
            self._load(console, argument)
        else:
            raise InputError(f"nothing is called {name}, and no file is")

    def _edit_typed(self) -> None:
        bench, before = self._bench, self._bench.workspace
        typed = [piece for piece in before.pieces if not piece.setup]
        old = "".join(piece.text.rstrip() + "\n" for piece in typed)
        text, self._draft = edit_text(self._draft or old), None
        if text == old:
            return
        try:
            with bench.retyping():
                self._retype(text)
        except (CompileError, InputError):
            self._draft = text
            self._console.screen.complain("nothing is changed; `edit` opens your text again")
            raise

    def _save(self, console: Console, argument: str) -> None:
        words = _words(argument)
        if not (name := " ".join(word for word in words if word != "-f")):
            raise InputError("use it as: save [-f] FILE")
        path, workspace = Path(name).expanduser(), self._bench.workspace
        if not path.name:
            raise InputError(f"{name} is a folder, not a file")
        if not path.suffix:
            suffixes = {model: suffix for suffix, model in MODELS_BY_EXTENSION.items()}
            path = path.with_suffix(suffixes[workspace.model])
        setups = [self._bench.setup, *(piece.setup for piece in workspace.pieces if piece.setup)]
        inputs = [each for setup in setups for each in setup.input_files]
        check_not_input(path, [it for it in inputs if it.suffix.lower() not in SOURCE_SUFFIXES])
        check_writable(path)
        if path.exists() and "-f" not in words and path.resolve() not in self._saved:
            raise InputError(f"{path} exists; to replace it, type: save -f {argument}")
        text = self._bench.saved_source()
        is_latin1 = not workspace.utf8 and max(text) <= "\xff"
        write_atomically(path, text.encode("latin-1" if is_latin1 else "utf-8", "replace"))
        self._saved.add(path.resolve())
        stubs = [label.name for label in console.board.slot.labels.values() if label.stub]
        console.screen.say(
            f"saved {path}" + (f"; {', '.join(stubs)} only returns there" if stubs else "")
        )


def _words(argument: str) -> list[str]:
    try:
        return split_words(argument)
    except ValueError as error:
        raise InputError(f"{argument}: {str(error).lower()}") from None
