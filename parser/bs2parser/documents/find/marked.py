"""The listings that a document marks with fences, backticks or HTML elements."""

import html
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import NamedTuple

# Inside a sentence, a span shorter than this is a mention of some code, not a listing.
SHORTEST_INLINE_LISTING = 25

WALL = "\ufffc"  # stands where a block was taken out, so that no other listing runs across it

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
INLINE_TAGS = re.compile(
    rf"</?(?:{_TAG_NAMES})(?:{_ATTRIBUTE})*+\s*+/?>|<!--[^<>]*-->", re.IGNORECASE
)
_LINE_END_TAG = re.compile(r"(?:<br\b[^<>]*>|</(?:div|p|li|tr)>)\n?", re.IGNORECASE)
ENTITY = re.compile(r"&#?\w{1,32};")


class Excerpt(NamedTuple):
    """A listing as the document has it, without its markup."""

    line: int
    text: str
    is_block: bool = False  # a fence or <pre>, and no span


class Marked(NamedTuple):
    excerpts: list[Excerpt]
    rest: str  # the document without them, with every line in its place


class _Markup(NamedTuple):
    end: int
    text: str = ""  # empty for what is passed over: a script, a mention, a stray backtick
    text_start: int = 0
    is_hidden: bool = False  # from the page's reader


def extract(text: str, is_html: bool) -> Marked:
    scanner = _Scanner(text)
    if is_html:
        # In a web page a backtick is just a character, unless nothing else marks the listings.
        contents = scanner.scan(_HTML_OPENER)
        if contents.excerpts:
            return contents
        marked = scanner.scan(_TEXT_OPENER)
        excerpts = [found._replace(text=_html_text(found.text)) for found in marked.excerpts]
        return marked._replace(excerpts=[found for found in excerpts if found.text.strip()])
    return scanner.scan(_TEXT_OPENER)


def wall_for(text: str) -> str:
    return WALL + ("\n" + WALL) * text.count("\n")


def _html_text(markup: str) -> str:
    text = INLINE_TAGS.sub("", _LINE_END_TAG.sub("\n", markup))
    return ENTITY.sub(lambda entity: html.unescape(entity[0]).replace("\xa0", " "), text)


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

    def scan(self, openers: re.Pattern[str]) -> Marked:
        readers = {
            "info": self._fence,
            "ticks": self._span,
            "element": self._element,
            "hidden": self._html_comment,
        }
        excerpts, rest = [], []
        position = rest_start = 0
        while opener := openers.search(self.text, position):
            block = readers[str(opener.lastgroup)](opener)
            position = block.end
            if block.text.strip():
                line = bisect_right(self.line_starts, block.text_start)
                is_block = opener.lastgroup == "info" or opener[0].lower().startswith("<pre")
                excerpts.append(Excerpt(line, block.text, is_block))
            if block.text.strip() or block.is_hidden:
                taken = self.text[opener.start() : position]
                rest.append(self.text[rest_start : opener.start()])
                rest.append("\n" * taken.count("\n") if block.is_hidden else wall_for(taken))
                rest_start = position
        rest.append(self.text[rest_start:])
        return Marked(excerpts, "".join(rest))

    def _fence(self, opener: re.Match[str]) -> _Markup:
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
        return _Markup(end, "\n".join(lines), start)

    def _span(self, opener: re.Match[str]) -> _Markup:
        start = opener.end()
        stop = _after(self.closers[opener["ticks"]], start)
        if stop is None:
            return _Markup(start)
        end = stop + len(opener["ticks"])
        if not self._stands_alone(opener.start(), end):
            paragraph_end = _after(self.blank_lines, start) or len(self.text)
            opens_next_listing = self.text[stop - 1] == "\n" and end not in self.line_edges
            if stop > paragraph_end or opens_next_listing:
                return _Markup(start)
        return self._unless_mention(opener, _Markup(end, self.text[start:stop], start))

    def _element(self, opener: re.Match[str]) -> _Markup:
        name, start = opener["element"].lower(), opener.end()
        closer = f"</{name}>"
        stop = _after(self.closers[closer], start)
        if stop is None:
            return _Markup(start)
        end = stop + len(closer)
        if name in ("script", "style"):
            return _Markup(end, is_hidden=True)
        text = _html_text(self.text[start:stop])
        if text.startswith("\n"):
            text, start = text[1:], self.text.find("\n", start, stop) + 1 or start
        block = _Markup(end, text.removesuffix("\n"), start)
        return block if name == "pre" else self._unless_mention(opener, block)

    def _html_comment(self, opener: re.Match[str]) -> _Markup:
        stop = _after(self.closers["-->"], opener.end())
        return _Markup(stop + len("-->"), is_hidden=True) if stop else _Markup(opener.end())

    def _unless_mention(self, opener: re.Match[str], block: _Markup) -> _Markup:
        is_long = len(block.text) >= SHORTEST_INLINE_LISTING and len(block.text.split()) > 1
        if is_long or self._stands_alone(opener.start(), block.end):
            return block
        return _Markup(block.end)

    def _stands_alone(self, start: int, end: int) -> bool:
        return start in self.line_edges and end in self.line_edges
