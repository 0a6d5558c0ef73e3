"""Numbered lines from a file or a pipe, in any usual encoding, a few at a time."""

import codecs
import io
import os
import queue
import re
import sys
import threading
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TypeVar

from bs2.errors import InputError, reading
from bs2.waiting import while_waiting
from bs2parser.files import DOS_END_OF_FILE, wide_encoding

T = TypeVar("T")
Line = tuple[int, str]  # its number, and its text

MAX_LINE = 8_000_000  # characters: room for a million samples on one line
BATCH_LINES = 500
_CHUNK_BYTES = 1 << 16
_POLL_SECONDS = 0.1
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password: save it as plain .xlsx or CSV",
    b"PK\x03\x04": "a workbook or an archive, which cannot come through a pipe: name its file",
    b"\x1f\x8b": "compressed: unpack it first",
    b"%PDF": "a PDF: save its table as CSV",
}
# Bytes that are not UTF-8 are read as Latin-1, as they are in a program's source.
_AS_LATIN1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


class Interrupted(Exception):
    """The wait for a pipe was called off. Unlike its end, this leaves a half line unread."""


def file_chunks(path: Path) -> Iterator[bytes]:
    with reading(path), path.open("rb") as file:
        yield from iter(partial(file.read, _CHUNK_BYTES), b"")


def pipe_chunks(path: Path) -> Iterator[bytes]:
    """Even opening a FIFO waits, until it has a writer."""
    with reading(path), _patiently(partial(io.FileIO, path)) as file:
        yield from iter(lambda: _patiently(partial(file.read, _CHUNK_BYTES)), b"")


def stdin_chunks() -> Iterator[bytes]:
    if sys.stdin is None or sys.stdin.closed:
        raise InputError("standard input is closed, so it cannot be a source")

    def chunks() -> Iterator[bytes]:
        with reading("standard input"):
            read = partial(os.read, sys.stdin.fileno(), _CHUNK_BYTES)
            yield from iter(lambda: _patiently(read), b"")

    return chunks()


def _patiently(action: Callable[[], T]) -> T:
    """Waits in a thread, since Windows has no `select` for pipes."""
    outcomes: queue.SimpleQueue[T | OSError] = queue.SimpleQueue()

    def work() -> None:
        try:
            outcomes.put(action())
        except OSError as error:
            outcomes.put(error)

    # A daemon, so that a read which never returns does not keep the process alive.
    thread = threading.Thread(target=work, daemon=True)
    while all(keep_waiting() for keep_waiting in while_waiting):
        if thread.ident is None:
            thread.start()
        try:
            outcome = outcomes.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            continue
        if isinstance(outcome, OSError):
            raise outcome
        return outcome
    raise Interrupted


def line_batches(chunks: Iterator[bytes], name: str) -> Iterator[list[Line]]:
    """Each batch holds only lines that have arrived, so a live stream is never waited for."""
    row, unfinished, after_return = 1, "", False
    for text in _decoded(chunks, name):
        if after_return:
            text = text.removeprefix("\n")  # the other half of a CR LF
        after_return = text.endswith("\r")
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        lines[0] = unfinished + lines[0]
        if len(lines[0]) > MAX_LINE:
            problem = f"more than {MAX_LINE:,} characters; put the samples on separate lines"
            raise InputError(f"{name}, row {row}: {problem}")
        unfinished = lines.pop()
        for at in range(0, len(lines), BATCH_LINES):
            yield list(enumerate(lines[at : at + BATCH_LINES], row + at))
        row += len(lines)
    if unfinished:
        yield [(row, unfinished)]


def _decoded(chunks: Iterator[bytes], name: str) -> Iterator[str]:
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= len(codecs.BOM_UTF32) or start.endswith((b"\n", b"\r")):
            break
    encoding = wide_encoding(start) or "utf-8"
    _check_is_text(start, encoding, name)
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    past_end = False
    for chunk in chain([start], chunks, [b""]):
        text = decoder.decode(chunk, final=not chunk)
        if not text.isascii():
            # Files that were joined end to end have a byte-order mark at each joint.
            text = text.replace("\ufeff", "").translate(_AS_LATIN1)
        if past_end or DOS_END_OF_FILE in text:
            body = text.rstrip("\x1a\0\r\n ")
            padding, mark, _ = text[len(body) :].partition(DOS_END_OF_FILE)
            if past_end and not body:
                continue
            if mark:
                text, past_end = body + padding, True
        if text:
            yield text


def _check_is_text(start: bytes, encoding: str, name: str) -> None:
    for signature, what in _NOT_TEXT.items():
        if start.startswith(signature):
            raise InputError(f"{name} is {what}")
    text = start.decode(encoding, "replace")
    if len(text) > 1 and not text.partition(DOS_END_OF_FILE)[2].strip("\x1a\0\r\n "):
        text = text.partition(DOS_END_OF_FILE)[0]
    # A serial log may begin with a little line noise; random bytes are a tenth controls.
    if len(re.findall(r"[\x00-\x08\x0e-\x1f]", text)) > 8 + len(text) // 20:
        raise InputError(f"{name} is not text: a feed needs numbers written in digits")
