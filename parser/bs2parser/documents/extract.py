"""Finding the listings of a text, Markdown or HTML document."""

import html
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from pathlib import PurePath
from typing import NamedTuple

# Inside a sentence, a span shorter than this is a mention of some code, not a listing.
SHORTEST_INLINE_LISTING = 25

_SOURCE_SUFFIXES = {".bs2", ".bse", ".bsx", ".bsp", ".bpe"}
_HTML_SUFFIXES = {".htm", ".html", ".xhtml"}
_HTML_START = re.compile(r"\s*<(!doctype html|html|\?xml)", re.IGNORECASE)

_ELEMENT = r"<(?P<element>pre|code|tt|script|style)(?:\s[^<>]*)?>|(?P<hidden><!--)"
_FENCE = r"^(?P<margin>[ \t\xa0>]*)(?P<fence>`{3,}+|~{3,}+)(?P<info>[^`\n]*)\n"
_HTML_OPENER = re.compile(_ELEMENT, re.IGNORECASE)
_TEXT_OPENER = re.compile(rf"{_FENCE}|(?P<ticks>`+)|{_ELEMENT}", re.IGNORECASE | re.MULTILINE)

# Old pages leave `<` unescaped, as in `IF a<b THEN`, so only a well-formed, known tag is markup.
_TAG_NAMES = (
    "a|b|big|blockquote|br|center|code|div|em|font|h[1-6]|hr|i|img|kbd|li|mark|nobr|ol|p|s|samp"
    "|small|span|strong|sub|sup|table|tbody|td|tr|tt|u|ul|var|wbr"
)
_ATTRIBUTE = r"""\s++[\w:-]++\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s"'<>]++)"""
_TAG = re.compile(rf"</?(?:{_TAG_NAMES})(?:{_ATTRIBUTE})*+\s*+/?>|<!--[^<>]*-->", re.IGNORECASE)
_LINE_END_TAG = re.compile(r"(?:<br\b[^<>]*>|</(?:div|p|li|tr)>)\n?", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w{1,32};")


class Excerpt(NamedTuple):
    """A listing as the document has it, without its markup."""

    line: int
    text: str


class Contents(NamedTuple):
    excerpts: list[Excerpt]
    prose: str  # everything between them


class _Block(NamedTuple):
    end: int
    text: str = ""  # empty for what is passed over: a script, a mention, a stray backtick
    text_start: int = 0


def extract(text: str, filename: str) -> Contents:
    suffix = PurePath(filename).suffix.lower()
    if suffix in _SOURCE_SUFFIXES:
        return Contents([Excerpt(1, text)] if text.strip() else [], "")
    scanner = _Scanner(text)
    if suffix in _HTML_SUFFIXES or _HTML_START.match(text):
        # In a web page a backtick is just a character, unless nothing else marks the listings.
        contents = scanner.scan(_HTML_OPENER)
        if contents.excerpts:
            return contents
        marked = scanner.scan(_TEXT_OPENER)
        excerpts = [found._replace(text=_html_text(found.text)) for found in marked.excerpts]
        return marked._replace(excerpts=[found for found in excerpts if found.text.strip()])
    return scanner.scan(_TEXT_OPENER)


def _html_text(markup: str) -> str:
    text = _TAG.sub("", _LINE_END_TAG.sub("\n", markup))
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]).replace("\xa0", " "), text)


def _after(positions: list[int], position: int) -> int | None:
    index = bisect_left(positions, position)
    return positions[index] if index < len(positions) else None


class _Scanner:
    """Closing marks are indexed first, so that unclosed ones cannot make the scan quadratic."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
        self.blank_lines = [found.start() for found in re.finditer(r"\n[ \t]*(?=\n)", text)]
        self.closers: dict[str, list[int]] = defaultdict(list)
        for found in re.finditer(r"`+|-->|</[a-zA-Z]+>", text):
            self.closers[found[0].lower()].append(found.start())
        # Where the writing on each line begins and ends.
        self.line_edges = {
            edge for found in re.finditer(r"\S(?:.*\S)?", text) for edge in found.span()
        }

    def scan(self, openers: re.Pattern[str]) -> Contents:
        readers = {
            "info": self._fence,
            "ticks": self._span,
            "element": self._element,
            "hidden": self._html_comment,
        }
        excerpts, prose = [], []
        position = prose_start = 0
        while opener := openers.search(self.text, position):
            block = readers[str(opener.lastgroup)](opener)
            position = block.end
            if block.text.strip():
                line = bisect_right(self.line_starts, block.text_start)
                excerpts.append(Excerpt(line, block.text))
                prose.append(self.text[prose_start : opener.start()])
                prose_start = position
        prose.append(self.text[prose_start:])
        return Contents(excerpts, "\n".join(prose))

    def _fence(self, opener: re.Match[str]) -> _Block:
        fence, margin = opener["fence"], opener["margin"]
        # A comment right behind the fence is the first line of code, not a language's name.
        start = opener.start("info") if opener["info"].startswith("'") else opener.end()
        marks = f"{fence[0]}{{{len(fence)},}}+"
        own_line = rf"^[ \t\xa0>]*+{marks}[ \t\xa0]*+$"
        behind_code = rf"(?<!`){marks}$" if fence[0] == "`" else own_line
        closers = re.compile(f"{own_line}|{behind_code}", re.MULTILINE)
        closer = closers.search(self.text, start)
        stop, end = closer.span() if closer else (len(self.text), len(self.text))
        lines = self.text[start:stop].removesuffix("\n").split("\n")
        lines = ["" if line == margin.rstrip() else line.removeprefix(margin) for line in lines]
        return _Block(end, "\n".join(lines), start)

    def _span(self, opener: re.Match[str]) -> _Block:
        start = opener.end()
        stop = _after(self.closers[opener["ticks"]], start)
        if stop is None:
            return _Block(start)
        end = stop + len(opener["ticks"])
        if not self._stands_alone(opener.start(), end):
            paragraph_end = _after(self.blank_lines, start) or len(self.text)
            opens_next_listing = self.text[stop - 1] == "\n" and end not in self.line_edges
            if stop > paragraph_end or opens_next_listing:
                return _Block(start)
        return self._unless_mention(opener, _Block(end, self.text[start:stop], start))

    def _element(self, opener: re.Match[str]) -> _Block:
        name, start = opener["element"].lower(), opener.end()
        closer = f"</{name}>"
        stop = _after(self.closers[closer], start)
        if stop is None:
            return _Block(start)
        end = stop + len(closer)
        if name in ("script", "style"):
            return _Block(end)
        text = _html_text(self.text[start:stop])
        if text.startswith("\n"):
            text, start = text[1:], self.text.find("\n", start, stop) + 1 or start
        block = _Block(end, text.removesuffix("\n"), start)
        return block if name == "pre" else self._unless_mention(opener, block)

    def _html_comment(self, opener: re.Match[str]) -> _Block:
        return _Block(_after(self.closers["-->"], opener.end()) or opener.end())

    def _unless_mention(self, opener: re.Match[str], block: _Block) -> _Block:
        is_long = len(block.text) >= SHORTEST_INLINE_LISTING and len(block.text.split()) > 1
        if is_long or self._stands_alone(opener.start(), block.end):
            return block
        return _Block(block.end)

    def _stands_alone(self, start: int, end: int) -> bool:
        return start in self.line_edges and end in self.line_edges
