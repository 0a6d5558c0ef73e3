"""Styled lines of text, and boxes and columns made of them."""

from itertools import zip_longest

from prompt_toolkit.utils import get_cwidth

from bs2.text import harmless

Line = list[tuple[str, str]]  # pieces, each a style of prompt_toolkit and a text

DIM = "fg:ansibrightblack"


def plain(text: str, style: str = "") -> Line:
    return [(style, text)]


def fitted(line: Line, width: int) -> Line:
    """Cut or padded to exactly this width."""
    pieces: Line = []
    for style, text in line:
        text = harmless(text.replace("\t", " ").replace("\n", " "))
        while get_cwidth(text := text[: max(width, 0)]) > width:
            text = text[:-1]
        pieces.append((style, text))
        width -= get_cwidth(text)
    return [*pieces, ("", " " * width)]


def boxed(
    title: str, lines: list[Line], width: int, height: int, is_lit: bool = False
) -> list[Line]:
    style, inner = "fg:ansicyan" if is_lit else DIM, width - 4
    body = [*lines, *[plain("")] * height][: height - 2]
    top = fitted([(style, "╭─ "), ("bold", title), (style, " " + "─" * width)], width - 1)
    return [
        [*top, (style, "╮")],
        *([(style, "│ "), *fitted(line, inner), (style, " │")] for line in body),
        plain("╰" + "─" * (width - 2) + "╯", style),
    ]


def side_by_side(left: list[Line], right: list[Line]) -> list[Line]:
    return [[*a, *b] for a, b in zip_longest(left, right, fillvalue=plain(""))]
