"""All the listings of a document: first those in fences, spans and <pre>, then the rest.

The rest come second so that finding more of them never changes a marked listing's number.
"""

import re
from collections.abc import Iterator
from pathlib import PurePath
from textwrap import dedent
from typing import NamedTuple

from bs2parser.documents.find.flattened import is_run_together
from bs2parser.documents.find.marked import WALL, Excerpt, extract, wall_for
from bs2parser.documents.find.pages import PageLine, page_lines
from bs2parser.documents.find.repairs import repair_pasting, repair_typography, without_line_numbers
from bs2parser.documents.find.shapes import Shape, any_dialect, rows_of
from bs2parser.documents.find.unmarked import find_runs
from bs2parser.documents.find.wrapping import Wrapping, is_wrapped_listing, unwrap, wrapping_of
from bs2parser.documents.language import intact
from bs2parser.message import Message

_SOURCE_SUFFIXES = {".bs2", ".bse", ".bsx", ".bsp", ".bpe"}
_MARKDOWN_SUFFIXES = {".md", ".markdown"}
_HTML_SUFFIXES = {".htm", ".html", ".xhtml"}
_HTML_START = re.compile(r"\s*<(!doctype html|html|\?xml)", re.IGNORECASE)
_PART_OF_A_PAGE = re.compile(r"\s*<(blockquote|body|div|dl|p|table)[\s>]", re.IGNORECASE)
# Behind a comma, `[code]` is a list that holds a variable of that name.
_FORUM_TAG = re.compile(
    r"(?<!,)(?<!, )\[(?:code|pre|highlight|sourcecode)(?:[= ][^\[\]\n]*+)?\]"
    r"|(?P<closer>\[/(?:code|pre|highlight|sourcecode)\])",
    re.IGNORECASE,
)
_STRAY_TAG = re.compile(
    r"^\[(?:code|quote)(?:=[^\[\]\n]*+)?\]|\[/(?:code|quote)\]$", re.IGNORECASE | re.MULTILINE
)
_QUOTATION = re.compile(r"(?:> ?)++")
_SENTENCE = re.compile(r"(?:[A-Za-z]++,? ){7}")
FEWEST_SENTENCES = 2  # in a block that is a whole message, and no listing with a mistake


class Found(NamedTuple):
    line: int
    original: str  # as the document has it, without its markup
    text: str  # with what the page did to it undone
    notices: tuple[Message, ...] = ()
    holds_others: bool = False  # it is a whole message, and its code has numbers of its own


class Contents(NamedTuple):
    listings: list[Found]
    prose: str  # everything between them


def find_listings(text: str, filename: str, is_html: bool = False) -> Contents:
    suffix = PurePath(filename).suffix.lower()
    if suffix in _SOURCE_SUFFIXES:
        return Contents([Found(1, text, text)] if text.strip() else [], "")
    is_html = is_html or suffix in _HTML_SUFFIXES or bool(_HTML_START.match(text))
    marked, rest = extract(text, is_html)
    if is_html or (suffix not in _MARKDOWN_SUFFIXES and _PART_OF_A_PAGE.match(text)):
        lines = page_lines(rest)
        seen = "\n".join([*(line.text for line in lines), *(each.text for each in marked)])
    else:
        lines, seen = _numbered(rest, 1), text
    wrapping = wrapping_of(seen.split("\n"))
    listings = [_repaired(each, wrapping) for each in marked]
    others, outside = _search(lines, wrapping)
    prose = [outside]
    for index, block in enumerate(marked):
        if _is_message(block, wrapping):
            inside = _search_message(block, wrapping)
            listings[index] = listings[index]._replace(holds_others=bool(inside.listings))
            others += inside.listings
            prose.append(inside.prose)
    return Contents(listings + sorted(others, key=lambda found: found.line), "\n".join(prose))


def _numbered(text: str, first: int) -> list[PageLine]:
    return [PageLine(number, line) for number, line in enumerate(text.split("\n"), first)]


def _repaired(excerpt: Excerpt, wrapping: Wrapping, notices: tuple[Message, ...] = ()) -> Found:
    unwrapped = unwrap(excerpt.text, wrapping)
    text, repairs = repair_pasting(unwrapped.text)
    return Found(excerpt.line, excerpt.text, text, (*notices, *unwrapped.notices, *repairs))


def _from_running_text(excerpt: Excerpt, wrapping: Wrapping, notices: tuple[Message, ...]) -> Found:
    found = _repaired(excerpt, wrapping, notices)
    text, repairs = repair_typography(found.text)
    return found._replace(text=dedent(text), notices=found.notices + repairs)


def _is_message(block: Excerpt, wrapping: Wrapping) -> bool:
    """Archives put a whole message in <pre>, and a title's underline passes for a fence."""
    lines = intact.plain(block.text).split("\n")
    if not block.is_block or not lines[1:] or is_wrapped_listing(lines, wrapping):
        return False
    lines = lines[intact.leading_prose(lines, any_dialect()) :]
    sentences = sum(bool(_SENTENCE.match(line.lstrip())) for line in lines)
    has_lead = len(lines) <= block.text.count("\n")
    is_prose = (has_lead or sentences) and not intact.is_code(lines, any_dialect())
    return sentences >= FEWEST_SENTENCES or bool(is_prose and intact.has_line_breaks(block.text))


def _search_message(block: Excerpt, wrapping: Wrapping) -> Contents:
    marked, rest = extract(block.text, is_html=False)
    listings = [
        _repaired(each._replace(line=block.line + each.line - 1), wrapping) for each in marked
    ]
    others, prose = _search(_numbered(rest, block.line), wrapping)
    return Contents(listings + others, prose)


def _search(page: list[PageLine], wrapping: Wrapping) -> Contents:
    text = "\n".join(line.text for line in page)
    listings, rest, position = [], [], 0
    index = 0  # of the line at that position
    for opener, closer in _forum_blocks(text):
        code = text[opener.end() : closer.start()]
        if _holds_code(code):
            index += text.count("\n", position, opener.start())
            blank = code[: len(code) - len(code.lstrip())].count("\n")
            excerpt = Excerpt(page[index + blank].number, code.split("\n", blank)[-1].rstrip())
            listings.append(_from_running_text(excerpt, wrapping, ()))
            rest += [text[position : opener.start()], wall_for(code)]
            index, position = index + code.count("\n"), closer.end()
    lines = _STRAY_TAG.sub("", "".join([*rest, text[position:]])).split("\n")
    lines = without_line_numbers(list(_unquoted(lines)))
    for start, stop, warnings in find_runs(lines, wrapping):
        first, last = page[start].number, page[stop - 1].number
        place = f"lines {first} to {last}" if last > first else f"line {first}"
        notices = (Message("note", f"no markup shows where it ends: took {place}"), *warnings)
        excerpt = Excerpt(first, "\n".join(lines[start:stop]))
        listings.append(_from_running_text(excerpt, wrapping, notices))
        lines[start:stop] = [""] * (stop - start)
    return Contents(listings, "\n".join(lines))


def _forum_blocks(text: str) -> Iterator[tuple[re.Match[str], re.Match[str]]]:
    opener = None
    for tag in _FORUM_TAG.finditer(text):
        if tag["closer"] and opener:
            yield opener, tag
        opener = None if tag["closer"] else tag


def _holds_code(text: str) -> bool:
    """Forums have their tags put round logs and other languages too."""
    if WALL in text:
        return False
    rows = rows_of(without_line_numbers(text.split("\n")))
    written = [row for row in rows if row.shape is not Shape.BLANK]
    code = sum(row.shape in (Shape.STATEMENT, Shape.MISTAKE, Shape.COMMENT) for row in written)
    return 2 * code > len(written) or is_run_together(text.replace("\n", " "))


def _unquoted(lines: list[str]) -> Iterator[str]:
    for line in lines:
        marks = _QUOTATION.match(line)
        yield line[marks.end() :] if marks else line
