"""`bs2 lsp`: the Language Server Protocol, over the compiler and the reference."""

import logging
import re
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from bs2.editor import explaining
from bs2.editor.channel import BadMessage, Channel, Json
from bs2.editor.draft import Draft, Occurrence
from bs2.render.maps import usage
from bs2.targets.fixes import fixes_for
from bs2parser.message import Message
from bs2parser.reference.entries import entry_for
from bs2parser.syntax.lexer import MAX_NAME_LENGTH
from bs2parser.syntax.scanner import NAME, code_of

_PARSE_ERROR, _INVALID_REQUEST, _INVALID_PARAMS, _REQUEST_FAILED = -32700, -32600, -32602, -32803
_MANY_INSTRUCTIONS = 200
_LULL = 0.3  # seconds
_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "note": lsp.DiagnosticSeverity.Information,
}
_KINDS = {
    "VAR": (lsp.SymbolKind.Variable, lsp.CompletionItemKind.Variable),
    "label": (lsp.SymbolKind.Function, lsp.CompletionItemKind.Function),
}
_CONSTANT = (lsp.SymbolKind.Constant, lsp.CompletionItemKind.Constant)


class PbasicServer(LanguageServer):
    def __init__(self) -> None:
        full = lsp.TextDocumentSyncKind.Full
        super().__init__("bs2", version("bs2lab"), text_document_sync_kind=full)
        self.drafts: dict[str, Draft] = {}
        self.unpublished: dict[str, None] = {}  # the addresses of those that have changed
        self.advised: set[str] = set()  # the addresses of those that show advice
        self.unadvised: dict[str, None] = {}  # and of those whose advice waits for a lull

    def draft(self, params: Any) -> Draft:
        if (draft := self.drafts.get(params.text_document.uri)) is None:
            raise JsonRpcException("that document is not open", _INVALID_PARAMS)
        _ = draft.errors
        return draft

    def cursor(self, params: Any) -> tuple[Draft, int, int]:
        """The column counts characters, where the editor may count UTF-16 units or bytes."""
        draft, line = self.draft(params), params.position.line
        text = draft.lines[line] if line < len(draft.lines) else ""
        units, column = params.position.character, 0
        while column < len(text) and units > 0:
            units -= self._units(text[column])
            column += 1
        return draft, line, column

    def range(self, draft: Draft, line: int, start: int, end: int) -> lsp.Range:
        text = draft.lines[line]
        return lsp.Range(*(lsp.Position(line, self._units(text[:it])) for it in (start, end)))

    def range_of(self, draft: Draft, word: Occurrence) -> lsp.Range:
        return self.range(draft, word.line, word.start, word.end)

    def _units(self, text: str) -> int:
        return int(self.workspace.position_codec.client_num_units(text))

    def report_server_error(self, error: Exception, source: Any) -> None:
        """The reply carries the error, so no second notice pops up."""


server = PbasicServer()


def serve() -> None:
    """Diagnostics are worked out when no message waits, so fast typing builds up no backlog."""
    channel = Channel()
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # It logs each refusal as a traceback.
    server.protocol.set_writer(channel, include_headers=False)
    while True:
        try:
            message = channel.receive(_LULL if server.unadvised else None)
            if message is not None:
                _handle(channel, message)
        except BadMessage as error:
            _refuse(channel, None, _PARSE_ERROR, str(error))
            message = {}
        except EOFError:
            return
        waiting = server.unadvised if message is None else server.unpublished
        while waiting and channel.is_idle:
            try:
                _publish(waiting.popitem()[0], may_wait=message is not None)
            except Exception as error:  # One document must not end the service for the others.
                server.window_log_message(lsp.LogMessageParams(lsp.MessageType.Error, repr(error)))


def _handle(channel: Channel, message: Json) -> None:
    """pygls gives no reply to a message that it cannot read."""
    identity, method = message.get("id"), message.get("method")
    if "result" in message or "error" in message:
        return
    if message.get("jsonrpc") != "2.0" or not isinstance(method, str):
        _refuse(channel, identity, _INVALID_REQUEST, "this is not a request of JSON-RPC 2.0")
        return
    try:
        server.protocol.handle_message(server.protocol.structure_message(message))
    except JsonRpcException:
        if "id" in message:
            _refuse(channel, identity, _INVALID_PARAMS, f"these are no parameters for {method}")


def _refuse(channel: Channel, identity: object, code: int, text: str) -> None:
    channel.send({"jsonrpc": "2.0", "id": identity, "error": {"code": code, "message": text}})


# Diagnostics


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
def take_text(params: Any) -> None:
    uri = params.text_document.uri
    path = Path((uri.startswith("file:") and to_fs_path(uri)) or "untitled.bs2")
    text = server.workspace.get_text_document(uri).source
    server.drafts[uri] = Draft(path, text, server.drafts.get(uri))
    server.unpublished[uri] = None


@server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
@server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def check_all(_params: Any) -> None:
    """The file may be another program's rig, or one of its slots."""
    for uri, draft in server.drafts.items():
        server.drafts[uri] = Draft(draft.path, draft.line_end.join(draft.lines), draft)
        server.unpublished[uri] = None


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def forget(params: lsp.DidCloseTextDocumentParams) -> None:
    server.drafts.pop(params.text_document.uri, None)
    server.unpublished[params.text_document.uri] = None


def _publish(uri: str, may_wait: bool) -> None:
    """A long program's advice is slow, so it waits for a lull, unless it would then flicker."""
    draft, found, number = server.drafts.get(uri), [], None
    if draft:
        messages = [*draft.errors]
        is_long = draft.project and len(draft.project.main.spans) > _MANY_INSTRUCTIONS
        if may_wait and is_long and uri not in server.advised:
            server.unadvised[uri] = None
        else:
            messages += draft.advice
            (server.advised.add if draft.advice else server.advised.discard)(uri)
        found = [_diagnostic(draft, each) for each in messages]
        number = server.workspace.get_text_document(uri).version
    server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found, number))


def _diagnostic(draft: Draft, message: Message) -> lsp.Diagnostic:
    """What is about another file, or no line, is shown on the first."""
    file, number, column, _ = message.place
    is_here = file in ("", str(draft.path))
    line = min(max(number, 1), len(draft.lines)) - 1 if is_here else 0
    text = draft.lines[line]
    code = code_of(text).rstrip() or text
    start, end = len(code) - len(code.lstrip()), len(code)
    if is_here and column:
        start = min(column - 1, len(text))
        word = re.match(r"[#$%]?\w+|.|", text[start:])
        end = start + len(word[0] if word else "")
    return lsp.Diagnostic(
        server.range(draft, line, start, end),
        message.with_fix if is_here else str(message),
        _SEVERITIES.get(message.severity, lsp.DiagnosticSeverity.Warning),
        code=message.kind if message.kind not in ("", "0") else None,
        source="bs2",
    )


@server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]))
def quick_fixes(params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    draft, actions = server.draft(params), {}
    for message in [*draft.errors, *draft.advice]:
        if params.range.start.line < message.place.line <= params.range.end.line + 1:
            for title, number, text in fixes_for(message, draft.text, draft.setup):
                whole = server.range(draft, number - 1, 0, len(draft.lines[number - 1]))
                edits = [lsp.TextEdit(whole, text.replace("\n", draft.line_end))]
                actions[title, number] = lsp.CodeAction(
                    title,
                    lsp.CodeActionKind.QuickFix,
                    [_diagnostic(draft, message)],
                    edit=lsp.WorkspaceEdit({params.text_document.uri: edits}),
                )
    return [*actions.values()]


# Explaining


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
def hover(params: lsp.HoverParams) -> lsp.Hover | None:
    text = explaining.hover(*server.cursor(params))
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, text)) if text else None


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION)
def complete(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    draft, line, column = server.cursor(params)
    typed = draft.lines[line][:column] if line < len(draft.lines) else ""
    if not code_of(f"{typed}x").endswith("x"):
        return []  # It is in a string or a comment.
    start = len(re.sub(r"#?\w*$", "", typed))
    place = server.range(draft, line, start, column) if start < column else None
    items = [
        lsp.CompletionItem(
            each.name,
            kind=_KINDS.get(each.declares, _CONSTANT)[1],
            detail=explaining.detail(draft.slot, each.name) or each.declares,
            sort_text=f"0{each.name}",
        )
        for each in draft.declarations.values()
        if (each.line, each.start) != (line, start)
    ]
    for word in draft.reserved:
        entry, is_numbered = entry_for(word), word[-1].isdigit()
        items.append(
            lsp.CompletionItem(
                word,
                kind=lsp.CompletionItemKind.Keyword,
                detail=entry.syntax if entry and not is_numbered else None,
                documentation=entry.text if entry and not is_numbered else None,
                sort_text=f"{2 if is_numbered else 1}{word}",
                text_edit=lsp.TextEdit(place, word) if place and word[0] == "#" else None,
            )
        )
    return items


@server.feature(lsp.TEXT_DOCUMENT_SIGNATURE_HELP, lsp.SignatureHelpOptions([" ", ","]))
def signature(params: lsp.SignatureHelpParams) -> lsp.SignatureHelp | None:
    if not (found := explaining.signature(*server.cursor(params))):
        return None
    operands = [lsp.ParameterInformation(span) for span in found.operands]
    about = " ".join([found.entry.text, *found.entry.facts])
    known = found.active is not None
    shown = lsp.SignatureInformation(found.form, about, operands if known else [])
    return lsp.SignatureHelp([shown], 0, found.active)


@server.feature(lsp.TEXT_DOCUMENT_CODE_LENS)
def memory_use(params: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    draft = server.draft(params)
    if not draft.slot:
        return []
    title = usage(draft.slot) + ("" if draft.project else ", when it last compiled")
    return [lsp.CodeLens(server.range(draft, 0, 0, 0), lsp.Command(title, ""))]


# Names


@server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def outline(params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
    draft = server.draft(params)
    return [
        lsp.DocumentSymbol(
            each.name,
            _KINDS.get(each.declares, _CONSTANT)[0],
            server.range(draft, each.line, 0, len(draft.lines[each.line])),
            server.range_of(draft, each),
            explaining.detail(draft.slot, each.name) or None,
        )
        for each in draft.words
        if each.declares
    ]


def _occurrences(params: Any) -> Iterator[tuple[Occurrence, lsp.Range]]:
    """Of the name at the cursor, unless it is a reserved word."""
    draft, line, column = server.cursor(params)
    if (word := draft.word_at(line, column)) and word.name.upper() not in draft.reserved:
        yield from ((each, server.range_of(draft, each)) for each in draft.occurrences(word.name))


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(params: lsp.DefinitionParams) -> list[lsp.Location]:
    uri = params.text_document.uri
    return [lsp.Location(uri, place) for word, place in _occurrences(params) if word.declares]


@server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
def references(params: lsp.ReferenceParams) -> list[lsp.Location]:
    uri, wants_all = params.text_document.uri, params.context.include_declaration
    found = _occurrences(params)
    return [lsp.Location(uri, place) for word, place in found if wants_all or not word.declares]


@server.feature(lsp.TEXT_DOCUMENT_RENAME)
def rename(params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    draft, new, found = server.draft(params), params.new_name, [*_occurrences(params)]
    is_another = not found or found[0][0].name.upper() != new.upper()
    refusals = {
        "there is no name of the program's own here": not found,
        f"{new} is not a name": not re.fullmatch(NAME, new, re.ASCII) or len(new) > MAX_NAME_LENGTH,
        f"{new} is a reserved word": new.upper() in draft.reserved,
        f"{new} is already taken": is_another and bool(draft.occurrences(new)),
    }
    if reasons := [reason for reason, applies in refusals.items() if applies]:
        raise JsonRpcException(reasons[0], _REQUEST_FAILED)
    edits = [lsp.TextEdit(place, new) for _, place in found]
    return lsp.WorkspaceEdit({params.text_document.uri: edits})
