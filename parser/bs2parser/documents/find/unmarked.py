"""Listings that no markup encloses: runs of lines that parse, with some sign of being PBASIC."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bs2parser.documents.find.clues import LIKELY, SURE
from bs2parser.documents.find.flattened import is_run_together
from bs2parser.documents.find.marked import WALL
from bs2parser.documents.find.shapes import CODE, Shape, TextLine, any_dialect, rows_of, weight_of
from bs2parser.documents.find.wrapping import Wrapping, is_wrapped_listing, may_be_spilt
from bs2parser.documents.language.intact import (
    LONGEST_AVERAGE_LINE,
    LONGEST_SINGLE_LINE,
    reads_as_prose,
)
from bs2parser.documents.recover.notices import quoted
from bs2parser.message import Message

INSET = 2  # columns to the right of the prose, at least, for a block that is set off
MARKDOWN_INSET = 4
LONGEST_GAP = 2  # lines that do not parse, in a row within one listing

_OPENING = (*CODE, Shape.MISTAKE)
_FILLING = (Shape.WORD, Shape.SCRAP)
_MODEL = re.compile(r"'\s*\{\s*\$STAMP", re.IGNORECASE)
_AFTER_DIRECTIVE = re.compile(r"^\s*'\s*\{\s*\$[^{}]*\}\s+\w")  # the rest of a flattened program
_ABOUT_PBASIC = re.compile(r"\b(?:PBASIC|BASIC Stamp|BS2)\b", re.IGNORECASE)
_RST_DIRECTIVE = re.compile(r"\s*\.\. (?:code-block|code|sourcecode)::\s*(\S*)")
_RST_OPTION = re.compile(r"\s+:[\w-]+:")
_BASIC = re.compile(r"|.*basic.*|bs2.*|stamp|vb.*|text|none", re.IGNORECASE)


class Run(NamedTuple):
    start: int
    stop: int
    warnings: tuple[Message, ...] = ()


def find_runs(lines: Sequence[str], wrapping: Wrapping) -> list[Run]:
    """Each run is a range of these lines."""
    return _Finder(lines, wrapping).runs()


class _Finder:
    def __init__(self, lines: Sequence[str], wrapping: Wrapping) -> None:
        self.lines = lines
        self.wrapping = wrapping
        self.rows = rows_of(lines)
        self.flattened = list(self._take_flattened())
        self._mark_spilt_ends()
        self._mark_slips()
        self.insets = _insets(self.rows)
        self.written = [at for at, row in enumerate(self.rows) if row.shape is not Shape.BLANK]
        self.above = dict(zip(self.written[1:], self.written, strict=False))
        self.below = dict(zip(self.written, self.written[1:], strict=False))

    def runs(self) -> list[Run]:
        stretches = [each for whole in self._stretches() for each in self._programs(whole)]
        is_about_pbasic = any(_ABOUT_PBASIC.search(line) for line in self.lines) or any(
            weight_of(self.rows[each[0] : each[-1] + 1]) >= SURE for each in stretches
        )
        found = [
            Run(each[0], each[-1] + 1, tuple(self._doubts(each[0], each[-1])))
            for each in stretches
            if self._is_listing(each, is_about_pbasic)
        ]
        return sorted([*self.flattened, *found])

    def _take_flattened(self) -> Iterator[Run]:
        """A whole listing in one long line, or in one wrapped paragraph, stands by itself."""
        rows = self.rows
        for places in self._paragraphs():
            start, stop = places[0], places[-1] + 1
            if is_wrapped_listing(self.lines[start:stop], self.wrapping):
                found = [Run(start, stop)]
            else:
                found = [Run(at, at + 1) for at in places if self._is_flattened(at, len(places))]
            for run in found:
                rows[run.start : run.stop] = [TextLine("", Shape.PROSE, [], {})] * (
                    run.stop - run.start
                )
            yield from found

    def _paragraphs(self) -> Iterator[range]:
        start = 0
        for at, line in enumerate([*self.lines, ""]):
            if not line.strip() or _is_bullet(line) or self._borders_on_prose(at):
                if at > start:
                    yield range(start, at)
                start = at if line.strip() else at + 1

    def _borders_on_prose(self, at: int) -> bool:
        """With no blank line between paragraphs, a line that had room to spare ends one."""
        if not at or self._follows_full_line(at):
            return False
        ending, line = "".join(self.lines[max(at - 2, 0) : at]), self.lines[at]
        ends_prose = ending.rstrip().endswith((".", ":")) and " '" not in ending
        opens_prose = line[0].isupper() and " '" not in line
        return (ends_prose and self.rows[at - 1].shape is Shape.PROSE) or (
            opens_prose and self.rows[at].shape is Shape.PROSE
        )

    def _is_flattened(self, at: int, paragraph_size: int) -> bool:
        row = self.rows[at]
        is_long = len(row.text) > LONGEST_AVERAGE_LINE
        is_apart = paragraph_size == 1 or not any(
            near.shape is Shape.STATEMENT for near in self.rows[max(at - 1, 0) : at + 2]
        )
        may_be_code = row.shape in CODE and not _AFTER_DIRECTIVE.search(row.text)
        return (is_long or (is_apart and not may_be_code)) and is_run_together(row.text)

    def _mark_spilt_ends(self) -> None:
        """The end of a wrapped line goes with its start, be that code or prose."""
        rows = self.rows
        for at in range(1, len(rows)):
            if rows[at].shape in CODE or not self._follows_full_line(at):
                continue
            goes_on = self._follows_full_line(at + 1) and rows[at + 1].shape not in CODE
            if rows[at - 1].shape is Shape.PROSE:
                rows[at] = rows[at]._replace(shape=Shape.PROSE)
            elif rows[at - 1].shape in _OPENING and not goes_on and not _is_bullet(rows[at].text):
                rows[at] = rows[at]._replace(shape=Shape.COMMENT)

    def _mark_slips(self) -> None:
        """Between two lines of code, a command or a line of the same block belongs with them."""
        rows, insets = self.rows, _insets(self.rows)
        for at in range(1, len(rows) - 1):
            above, row, below = rows[at - 1 : at + 2]
            if (
                above.shape not in CODE
                or row.shape in (*CODE, Shape.BLANK)
                or below.shape not in CODE
            ):
                continue
            inset = insets[at - 1] + min(row.indent - above.indent, 0)
            if row.opens_with_command or (inset >= MARKDOWN_INSET and WALL not in row.text):
                rows[at] = row._replace(shape=Shape.MISTAKE)

    def _follows_full_line(self, at: int) -> bool:
        return 0 < at < len(self.lines) and self.wrapping.is_full(*self.lines[at - 1 : at + 1])

    def _stretches(self) -> Iterator[list[int]]:
        """The places of lines that may be code, from one piece of prose to the next."""
        stretch: list[int] = []
        gap, is_inset = 0, True
        for at in self.written:
            gap = 0 if self.rows[at].shape in _OPENING else gap + 1
            if gap <= LONGEST_GAP and self._belongs(at, is_inset):
                stretch.append(at)
                is_inset = is_inset and self.insets[at] >= MARKDOWN_INSET
            else:
                yield stretch
                stretch, is_inset = [], True
        yield stretch

    def _belongs(self, at: int, follows_inset_block: bool) -> bool:
        shape = self.rows[at].shape
        above, below = self.above.get(at, at), self.below.get(at, at)
        if shape is Shape.LEAD_IN and follows_inset_block and self.insets[at] < INSET:
            return below <= at + 1 or self.insets[below] < MARKDOWN_INSET
        if shape in _OPENING:
            return True
        if self.insets[at] >= INSET:
            return shape is not Shape.PROSE
        return shape in _FILLING and (above == at - 1 or below == at + 1)

    def _programs(self, stretch: list[int]) -> Iterator[list[int]]:
        """A second $STAMP directive begins another program, with the comments above it."""
        start, header, has_model = 0, 0, False
        for index, at in enumerate(stretch):
            row = self.rows[at]
            if row.shape is not Shape.COMMENT:
                header = index + 1
            elif _MODEL.search(row.text):
                if has_model and header > start:
                    yield from self._trimmed(stretch[start:header])
                    start = header
                has_model = True
        yield from self._trimmed(stretch[start:])

    def _trimmed(self, stretch: list[int]) -> Iterator[list[int]]:
        def may_be_edge(at: int) -> bool:
            shape = self.rows[at].shape
            is_title = self.rows[self.below.get(at, at)].shape is Shape.COMMENT
            is_in_block = shape is Shape.SCRAP and self.insets[at] >= INSET
            return shape in _OPENING or (is_in_block and not is_title)

        edges = [index for index, at in enumerate(stretch) if may_be_edge(at)]
        while edges and self._is_afterword(stretch[edges[-1]]):
            edges.pop()
        if edges:
            yield stretch[edges[0] : edges[-1] + 1]

    def _is_afterword(self, at: int) -> bool:
        """Such as "Notes:", or "n = the number of turns" below a listing."""
        row = self.rows[at]
        is_apart = self.above.get(at) != at - 1 and self.insets[at] < INSET
        is_legend = (
            row.shape is Shape.MISTAKE and is_apart and reads_as_prose(row.text, any_dialect())
        )
        return is_legend or row.shape is Shape.LEAD_IN

    def _is_listing(self, stretch: list[int], is_about_pbasic: bool) -> bool:
        rows = [self.rows[at] for at in stretch]
        statements = sum(row.shape is Shape.STATEMENT for row in rows)
        faults = sum(row.shape not in CODE for row in rows)
        language = self._announced_language(stretch[0])
        if not statements or (language is not None and not _BASIC.fullmatch(language)):
            return False
        needed = SURE
        if self._is_set_off(stretch):
            needed = 0 if (is_about_pbasic and not faults) or language else LIKELY
        return faults <= statements + LONGEST_GAP and weight_of(rows) >= needed

    def _is_set_off(self, stretch: list[int]) -> bool:
        """Whether it is the whole of an indented block."""
        around = (self._introduction(stretch[0]), self.below.get(stretch[-1]))
        margin = min(self.rows[at].indent for at in stretch)
        is_inset = all(at is None or self.rows[at].indent + INSET <= margin for at in around)
        is_apart = around[0] is None or around[0] < stretch[0] - 1
        return margin >= INSET and is_inset and is_apart

    def _introduction(self, first: int) -> int | None:
        at = self.above.get(first)
        while at is not None and _RST_OPTION.match(self.rows[at].text):
            at = self.above.get(at)
        return at

    def _announced_language(self, first: int) -> str | None:
        at = self._introduction(first)
        directive = None if at is None else _RST_DIRECTIVE.match(self.rows[at].text)
        return directive[1] if directive else None

    def _doubts(self, first: int, last: int) -> Iterator[Message]:
        """A listing that is cut short may well compile, so an unclear edge is reported."""
        for edge, beyond in ((first, self.above), (last, self.below)):
            at = beyond.get(edge)
            if at is not None and self._may_be_code(at, edge, beyond.get(at, at)):
                text = f"the line beside it was taken for prose: {quoted(self.lines[at])}"
                yield Message("warning", text)
        if self._follows_full_line(first) and may_be_spilt(*self.rows[first - 1 : first + 1]):
            yield self.wrapping.warning("the listing's first line may be the end of another")
        if self._follows_full_line(last + 1) and not _is_bullet(self.lines[last + 1]):
            yield self.wrapping.warning("the listing may go on behind its last line")

    def _may_be_code(self, at: int, edge: int, beyond: int) -> bool:
        """Of a line between a listing's edge and the next written line beyond it."""
        row = self.rows[at]
        code_resumes = self.rows[beyond].shape is Shape.STATEMENT
        if row.shape is Shape.SCRAP:
            is_outside_block = row.indent + MARKDOWN_INSET <= self.rows[edge].indent
            return (code_resumes and not is_outside_block) or abs(at - edge) == 1
        is_squeezed = code_resumes and abs(beyond - edge) == 2
        is_short = len(row.text) <= LONGEST_SINGLE_LINE and not _is_bullet(row.text)
        leads_in = row.text.rstrip().endswith(":")
        return row.shape is Shape.MISTAKE or (is_squeezed and is_short and not leads_in)


def _is_bullet(line: str) -> bool:
    """A bullet or a heading begins a paragraph of its own."""
    return line.lstrip().startswith(("\u2022", "\x95", "# ", "## ", WALL))


def _insets(rows: list[TextLine]) -> list[int]:
    """How far to the right of the prose above it each line begins."""
    insets, margin = [], 0
    for row in rows:
        if row.shape is Shape.PROSE and not _RST_OPTION.match(row.text):
            margin = row.indent
        insets.append(row.indent - margin)
    return insets
