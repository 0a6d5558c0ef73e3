"""A REPL session as one source file."""

from collections.abc import Sequence
from textwrap import indent
from typing import NamedTuple

from bs2.board.flow import is_subroutine
from bs2.board.slot import Slot
from bs2.repl.source_text import directives, has_statements, without_directives
from bs2.repl.workspace import Workspace
from bs2parser.compiler import compile_source
from bs2parser.errors import CompileError

_KINDS = {"STAMP", "PBASIC"}


class Typed(NamedTuple):
    """Statements that were typed and run."""

    text: str
    step: int  # the board's count before them
    follows_main: bool  # the main program had already begun


def session_source(workspace: Workspace, typed: Sequence[Typed], call: str | None) -> str:
    """The statements that were typed, in order; then the main program, or its subroutine `call`.

    A statement that no longer compiles, or that came after the program began, is a comment.
    """
    header = f"' {{$STAMP {workspace.model}}}\n' {{$PBASIC {workspace.version}}}\n"
    pieces = [it._replace(text=_bare(it.text)) for it in workspace.pieces if _bare(it.text).strip()]
    first_code = next((n for n, it in enumerate(pieces) if has_statements(it.text)), len(pieces))
    code, compiled = pieces[first_code:], workspace.compile()
    runs_on = code and code[0].is_main and not is_subroutine(Slot.of(compiled))
    labels = compiled.labels.values()
    stubs = [f"{it.name}:  ' missing: write it, or feed it\n  RETURN\n" for it in labels if it.stub]
    above = [header, "".join(piece.source for piece in pieces[:first_code])]
    below = [] if runs_on else [f"GOSUB {call}\nEND\n" if call and not typed else "END\n"]
    below += [*(piece.source for piece in code), *stubs]

    def source(statements: list[str]) -> str:
        return "\n".join(filter(None, [*above, "".join(statements), *below]))

    def compiles(statements: list[str]) -> bool:
        try:
            return bool(compile_source(source(statements), utf8=workspace.utf8))
        except CompileError:
            return False

    late = [each.text for each in typed if runs_on and each.follows_main]
    if late:
        below.append(indent("\n".join(["Typed after the program began:", *late]), "' ") + "\n")
    statements = [each.text.strip("\n") + "\n" for each in typed[: len(typed) - len(late)]]
    if compiles(statements):
        return source(statements)
    kept: list[str] = []
    for text in statements:
        kept.append(text if compiles([*kept, text]) else indent(text, "' "))
    return source(kept)


def _bare(text: str) -> str:
    """Without the directives, which the file has once, at its top."""
    lines = text.split("\n")
    lines = [it for it in lines if not (directives(it) & _KINDS and it.lstrip().startswith("'"))]
    return without_directives("\n".join(lines), _KINDS)
