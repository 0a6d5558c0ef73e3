"""A web page as the lines that its reader sees."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from bs2parser.documents.find.marked import ENTITY, INLINE_TAGS

_BLOCK_TAGS = (
    "article|aside|blockquote|body|center|dd|div|dl|dt|fieldset|footer|form|h[1-6]|head|header"
    "|hr|html|legend|li|main|nav|ol|p|pre|section|table|tbody|td|textarea|th|title|tr|ul|xmp"
)
_BLOCK_TAG = re.compile(rf"<(/?)({_BLOCK_TAGS})(?=[\s/>])[^<>]*+>", re.IGNORECASE)
_BREAK = re.compile(r"<br\b[^<>]*+>[ \t]*+\n?", re.IGNORECASE)
_OTHER_TAG = re.compile(
    rf"{INLINE_TAGS.pattern}|</?(?:\w++:\w++|meta|link|label|button|input|time)\b[^<>]*+>",
    re.IGNORECASE,
)
# The boxes that forum software draws around code.
_CODE_BOX = re.compile(
    r"""class=["']?(?:[\w-]++\s++)*?(?:bbc_|bbcode_?)?code_?(?:box|block|content|main|text)?"""
    r"""["'\s>]""",
    re.IGNORECASE,
)
_KEEPS_LINES = ("pre", "textarea", "xmp")
_ONE_LINE_EACH = ("div", "li", "tr", "td")  # editors wrap each line of a text in these


class PageLine(NamedTuple):
    number: int  # in the page's source
    text: str


def page_lines(markup: str) -> list[PageLine]:
    """A forum's box of code comes out between [code] and [/code], as its writer typed it."""
    lines: list[PageLine] = []
    number, start = 1, 0
    opener: re.Match[str] | None = None
    for tag in (*_BLOCK_TAG.finditer(markup), None):
        chunk = markup[start : tag.start() if tag else None]
        name = opener[2].lower() if opener and not opener[1] else ""
        found = list(_chunk_lines(chunk, number, name in _KEEPS_LINES))
        if opener and found and tag and tag[1] and _CODE_BOX.search(opener[0]):
            found[0] = found[0]._replace(text="[code]" + found[0].text)
            found[-1] = found[-1]._replace(text=found[-1].text + "[/code]")
        lines += found
        if tag:
            number += chunk.count("\n") + tag[0].count("\n")
            if tag[2].lower() not in _ONE_LINE_EACH:
                lines.append(PageLine(number, ""))
            start, opener = tag.end(), tag
    return lines


def _chunk_lines(chunk: str, number: int, keeps_lines: bool) -> Iterator[PageLine]:
    """Where <br> ends the lines, a line end in the source is only a space."""
    if not chunk.strip():
        return
    breaks = list(_BREAK.finditer(chunk))
    start = 0
    for stop, end in (*(found.span() for found in breaks), (len(chunk), len(chunk))):
        text = _OTHER_TAG.sub("", chunk[start:stop])
        if breaks and not keeps_lines:
            text = text.strip("\n").replace("\n", " ")
        for offset, line in enumerate(text.split("\n")):
            line = ENTITY.sub(lambda entity: html.unescape(entity[0]), line)
            yield PageLine(number + offset, line.replace("\n", " ").replace("\r", " "))
        number += chunk.count("\n", start, end)
        start = end
