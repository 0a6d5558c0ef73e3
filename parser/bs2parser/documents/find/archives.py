"""The page inside a web archive (.mhtml), which is a MIME message."""

import re
from email import message_from_bytes, message_from_string
from email.errors import CloseBoundaryNotFoundDefect
from email.message import Message
from pathlib import PurePath
from typing import NamedTuple

from bs2parser.files import decode_text

_SUFFIXES = {".mht", ".mhtml"}
_HEADERS = re.compile(r"(?:[\w-]++:.*+\n(?:[ \t].*+\n)*+)++")
_RELATED = re.compile(r"^content-type:\s*multipart/related", re.IGNORECASE | re.MULTILINE)
_META_CHARSET = re.compile(rb"""<meta[^<>]*?charset=["']?([\w-]+)""", re.IGNORECASE)
_TRANSFER_ENCODINGS = ("base64", "quoted-printable")
HEAD_SIZE = 4096  # the headers, or a page's charset, are within this much of the start


class BrokenArchive(Exception):
    """The message says what is wrong with it."""


class Page(NamedTuple):
    text: str
    is_html: bool


def is_archive(head: str, filename: str) -> bool:
    headers = _HEADERS.match(head[:HEAD_SIZE].lstrip())
    has_suffix = PurePath(filename).suffix.lower() in _SUFFIXES
    return bool(headers and (has_suffix or _RELATED.search(headers[0])))


def page_of(archive: bytes | str) -> Page:
    """The page and its frames, one after the other. Pictures and styles are left out."""
    try:
        if isinstance(archive, bytes):
            message = message_from_bytes(archive.lstrip(b"\xef\xbb\xbf \t\r\n"))
        else:
            message = message_from_string(archive.lstrip("\ufeff \t\r\n"))
        parts = list(message.walk())
    except (RecursionError, ValueError):
        raise BrokenArchive("the web archive cannot be read") from None
    is_cut = any(isinstance(each, CloseBoundaryNotFoundDefect) for each in message.defects)
    for kind in ("text/html", "text/plain"):
        pages = [part for part in parts if part.get_content_type() == kind]
        if not pages:
            continue
        text = "\n".join(_text_of(part, isinstance(archive, str)) for part in pages)
        if is_cut and pages[-1] is parts[-1] and not text.rstrip().lower().endswith("</html>"):
            raise BrokenArchive("the web archive is cut short in its page")
        return Page(text, kind == "text/html")
    raise BrokenArchive("the web archive holds no page")


def _text_of(part: Message, is_decoded: bool) -> str:
    encoding = str(part.get("content-transfer-encoding", "")).strip().lower()
    if is_decoded and encoding not in _TRANSFER_ENCODINGS:
        return str(part.get_payload())
    data = part.get_payload(decode=True)
    assert isinstance(data, bytes)  # a part that holds text has no parts
    meta = _META_CHARSET.search(data[:HEAD_SIZE])
    try:
        charset = part.get_content_charset() or (meta[1].decode() if meta else "")
        return data.decode(charset).lstrip("\ufeff")
    except (LookupError, ValueError):
        return decode_text(data)  # the charset is missing, unknown or untrue
