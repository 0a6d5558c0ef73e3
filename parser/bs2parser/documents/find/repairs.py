"""Undoing what pages do to code. Each repair applies only where the text could not be PBASIC."""

import html
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bs2parser.documents.language.intact import LONGEST_SINGLE_LINE, has_line_breaks
from bs2parser.message import Message
from bs2parser.syntax.scanner import COMMENT, STRING, code_of

FEWEST_NUMBERED_LINES = 3

_STRINGS = re.compile(STRING)
_DOT = re.compile("\xc2?\xb7")  # with what UTF-8 becomes when it is read as Latin-1
_LINE_NUMBER = re.compile(r"[ \t]*+(\d{1,5})[.:]?(?:[ \t]|$)")
_ODD_SPACE = re.compile("\xc2?\xa0|[\u2000-\u200a\u202f\u3000]")
_CURLED = re.compile(
    rf"""{STRING}|{COMMENT}
      | [\u201c\u201d\u2033\x93\x94"] (?P<string> [^\u201c\u201d\u2033\x93\x94"\n]*+ )
        [\u201c\u201d\u2033\x93\x94"]
      | [\u2018\u2019\x91\x92] (?P<comment> .* )
      | (?P<minus> [\u2013\u2212\x96] )""",
    re.VERBOSE,
)
_STRAIGHT = {"string": '"{}"', "comment": "'{}", "minus": "-"}


class Repaired(NamedTuple):
    text: str
    notices: tuple[Message, ...]


class _Damage(NamedTuple):
    mark: re.Pattern[str]
    repair: Callable[[re.Match[str]], str]
    in_strings: bool  # is repaired too, once the code has shown it
    notice: str


_DAMAGES = (
    _Damage(
        re.compile(r"\[noparse\](.{,8}?)\[/noparse\]", re.IGNORECASE),
        lambda found: found[1],
        True,
        "removed a forum's [noparse] tags",
    ),
    # A forum draws a rule for the dashes of ' -----[ Variables ]-----, and leaves the rest.
    _Damage(
        re.compile(r"(?m)(?<!,\n)^[ \t]*+(\[ [A-Z][\w /&.-]+ \])[ \t-]*+$"),
        lambda found: f"' {found[1]}",
        True,
        "read headings in brackets as comments",
    ),
    _Damage(
        re.compile(r"&(?:lt|gt|amp|quot|nbsp|#\d{2,3});"),
        lambda found: html.unescape(found[0]),
        True,
        "decoded HTML entities",
    ),
    _Damage(_DOT, lambda _: " ", False, "read middle dots as spaces"),
    _Damage(re.compile("\xc2\xa0"), lambda _: " ", True, "read garbled no-break spaces as spaces"),
    _Damage(re.compile("\xad"), lambda _: "", False, "removed soft hyphens"),
    _Damage(
        re.compile(r"\\([*\[\]<>#|])"), lambda found: found[1], False, "removed Markdown's escapes"
    ),
)


def repair_pasting(text: str) -> Repaired:
    notices = []
    lines = text.split("\n")
    bare = without_line_numbers(lines)
    if all(old != new or not old.strip() for old, new in zip(lines, bare, strict=True)):
        text = "\n".join(bare)
        notices.append(Message("note", "removed line numbers"))
    for damage in _DAMAGES:
        if not damage.mark.search(text) or not damage.mark.search(_code_of(text)):
            continue
        text = (
            damage.mark.sub(damage.repair, text)
            if damage.in_strings
            else _repair_code(text, damage)
        )
        notices.append(Message("note", damage.notice))
        if damage.mark.search(text) and not damage.in_strings:
            notices.append(Message("warning", f"{damage.notice}, but not in strings: check those"))
    return Repaired(text, tuple(notices))


def repair_typography(text: str) -> Repaired:
    """For code in running text, where blogs and word processors curl quotes and fix spaces."""
    spaced = _ODD_SPACE.sub(" ", text)
    straight = _CURLED.sub(_straightened, spaced)
    notice = Message("note", "read typographic quotes and dashes as plain ones")
    return Repaired(straight, () if straight == spaced else (notice,))


def as_typed(line: str) -> str:
    """One line with every repair made, only to judge it by."""
    for damage in _DAMAGES:
        line = damage.mark.sub(damage.repair, line)
    return line if line.isascii() else repair_typography(line).text


def without_line_numbers(lines: Sequence[str]) -> list[str]:
    """Numbers are taken for a viewer's where they count up by one from line to line."""
    numbered: list[list[tuple[int, re.Match[str]]]] = [[]]
    for at, line in enumerate(lines):
        found = _LINE_NUMBER.match(line)
        if found and numbered[-1] and int(found[1]) == int(numbered[-1][-1][1][1]) + 1:
            numbered[-1].append((at, found))
        elif line.strip():
            numbered.append([(at, found)] if found else [])
    bare = list(lines)
    for run in numbered:
        for at, found in run if len(run) >= FEWEST_NUMBERED_LINES else ():
            bare[at] = lines[at][found.end() :]
    return bare


def _code_of(text: str) -> str:
    """Where line breaks are lost, it is not yet known where comments end."""
    has_lines = len(text) <= LONGEST_SINGLE_LINE or has_line_breaks(text)
    return code_of(text) if has_lines else _STRINGS.sub('""', text)


def _repair_code(text: str, damage: _Damage) -> str:
    between = (damage.mark.sub(damage.repair, piece) for piece in _STRINGS.split(text))
    strings = (*_STRINGS.findall(text), "")
    return "".join(code + string for code, string in zip(between, strings, strict=True))


def _straightened(found: re.Match[str]) -> str:
    return (
        _STRAIGHT[found.lastgroup].format(found[found.lastgroup]) if found.lastgroup else found[0]
    )
