"""Reading files as people save them."""

import codecs

DOS_END_OF_FILE = "\x1a"

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def decode_text(data: bytes) -> str:
    """A file's text, with "\\n" line ends. An 8-bit file is read as Latin-1: bytes stay bytes."""
    text = _decode(data).lstrip("\ufeff")
    body, mark, rest = text.partition(DOS_END_OF_FILE)
    if mark and not rest.strip("\x1a\0\r\n "):
        text = body
    return unify_line_ends(text)


def unify_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    if encoding := _wide_encoding(data):
        return data.decode(encoding, errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero in most of the odd bytes, or of the even ones.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
