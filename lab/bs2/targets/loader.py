"""The loader that every front end uses. When loading fails, it suggests a command that works."""

from dataclasses import replace
from pathlib import Path

from bs2.board.project import Project
from bs2.errors import InputError, NotCompiled
from bs2.files import read_text
from bs2.render.command_line import CommandLine
from bs2.rigs.setup import Setup
from bs2parser.errors import CompileError
from bs2parser.files import MODELS_BY_EXTENSION
from bs2parser.message import Message


def load_target(
    setup: Setup, typed: CommandLine | None = None, stub_missing_labels: bool = False
) -> Project:
    """`typed` is the command that the user gave, if they can type another.

    Hints about a program that does compile are added to its notices.
    """
    is_by_number = bool(setup.listing) and all(isinstance(each, int) for each in setup.listing)
    if typed is None or typed.target.lower().endswith(".toml") or setup.note:
        is_by_number = False  # A rig chose the listings, so other flags would not help.
    try:
        project = setup.load()
    except CompileError as error:
        from bs2.targets.compile_hints import feed_hints, missing_labels

        report = _report(error, setup, typed, is_by_number)
        can_stub = all(each.missing_label for each in error.errors)
        if not (stub_missing_labels and can_stub):
            raise NotCompiled(report, error) from None
        project = replace(setup, stub=(*setup.stub, *missing_labels(error))).load()
        project.notices += [Message("note", hint) for hint in feed_hints(error, setup)]
    except InputError as error:
        if not (typed and is_by_number):
            raise
        from bs2.targets.document_hints import overview

        raise InputError("\n".join([str(error), *overview(setup.path, typed)])) from None
    if typed and is_by_number:
        from bs2.targets.document_hints import start_hints

        project.notices += [Message("note", it) for it in start_hints(setup, project.main, typed)]
    return project


def _report(
    error: CompileError, setup: Setup, typed: CommandLine | None, is_by_number: bool
) -> str:
    from bs2.targets.compile_hints import compile_report

    suffix = setup.path.suffix.lower()
    if not typed or (not is_by_number and (setup.listing or suffix in MODELS_BY_EXTENSION)):
        return compile_report(error, setup, typed)
    from bs2.board.listings import MAY_BE_SOURCE
    from bs2.targets.document_hints import failure_hints, overview
    from bs2.targets.fitting_rigs import fitting_rigs

    if is_by_number:
        hints = failure_hints(error, setup, typed)
        return "\n".join([error.report(), *hints]) if hints else compile_report(error, setup, typed)
    if "\0" in error.source_line or not (lines := overview(setup.path, typed)):
        return compile_report(error, setup, typed)
    if suffix in MAY_BE_SOURCE and not fitting_rigs(setup.path):
        if _is_all_code(setup.path):
            return compile_report(error, setup, typed)
        return "\n".join([str(error), "It can also be read as a document.", *lines])
    return "\n".join([f"{setup.path} is a document, not one program.", *lines])


def _is_all_code(path: Path) -> bool:
    from bs2.board.listings import open_document

    return open_document(path).listing(1).text.split() == read_text(path).split()
