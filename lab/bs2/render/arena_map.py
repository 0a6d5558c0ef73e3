"""The arena from above, with the Boe-Bot and its trail, as lines of text."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from bs2vm.parts.boebot.arena import Arena, Box
from bs2vm.parts.boebot.body import Body
from bs2vm.parts.boebot.geometry import Segment, clipped, polygon
from bs2vm.parts.boebot.robot import BoeBot, body_of

_GROWTH = 50  # centimetres at a time, by which the view of an open floor widens
_BRAILLE = 0x2800
_DOT_BITS = ((0, 3), (1, 4), (2, 5), (6, 7))  # by row and column within a character


class _Marks(NamedTuple):
    wall: str
    edge: str
    tape: str
    shade: str
    goal: str
    lamp: str
    start: str
    collision: str
    robot: str  # by heading, anticlockwise from +x


_UNICODE = _Marks("█", "~", "▒", "░", "+", "*", "o", "x", "→↗↑↖←↙↓↘")
_ASCII = _Marks("#", "~", "=", ":", "+", "*", "o", "x", ">^<v")


class _View(NamedTuple):
    """A character is taken to be twice as tall as wide, and has 2 by 4 dots."""

    box: Box
    scale: float  # dots to a centimetre
    columns: int
    rows: int

    def dot(self, point: complex) -> complex:
        """With the box's edges in the middles of the outermost characters."""
        across, down = point.real - self.box.left, self.box.top - point.imag
        return complex(1 + across * self.scale, 2 + down * self.scale)

    def cell(self, dot: complex) -> int:
        column = min(self.columns - 1, max(0, int(dot.real) // 2))
        return min(self.rows - 1, max(0, int(dot.imag) // 4)) * self.columns + column

    def dots(self, segments: Iterable[Segment]) -> Iterator[complex]:
        sides = polygon(*(start for start, _ in self.box.outline))
        for segment in segments:
            is_inside = all(map(self.box.holds, segment))
            if seen := segment if is_inside else clipped(*segment, sides):
                start, end = map(self.dot, seen)
                count = math.ceil(abs(end - start)) or 1
                yield from (start + (end - start) * n / count for n in range(count + 1))


def draw_arena(robot: BoeBot, width: int, height: int, ascii_only: bool = False) -> list[str]:
    """At most `height` lines, all of one length of at most `width`, and true to scale."""
    if width < 1 or height < 1:
        return []
    body, marks = body_of(robot), _ASCII if ascii_only else _UNICODE
    view = _view(extent(body), width, height)
    floor, solid = _background(body.arena, view, marks)
    cells, trail = [*floor], 0
    for piece in path(body):
        trail |= _inked(piece, view)
    for cell, dots in enumerate(trail.to_bytes(len(cells), "little")):
        if dots and cell not in solid:
            cells[cell] = "." if ascii_only else chr(_BRAILLE + dots)
    arrow = marks.robot[round(body.angle / math.tau * len(marks.robot)) % len(marks.robot)]
    crosses = [(each, marks.collision) for each in body.marks]
    for point, mark in [(body.start, marks.start), *crosses, (body.place, arrow)]:
        cells[view.cell(view.dot(point))] = mark
    return ["".join(cells[at : at + view.columns]) for at in range(0, len(cells), view.columns)]


def legend(robot: BoeBot, ascii_only: bool = False) -> str:
    """What the marks of `draw_arena` mean, for those that it shows."""
    body, marks = body_of(robot), _ASCII if ascii_only else _UNICODE
    arena, box = body.arena, extent(body)
    shown = {
        f"{marks.start} start": True,
        f"{marks.robot[0]} robot": True,
        f"{marks.collision} collision": body.marks,
        f"{marks.edge} drop": arena.edge == "drop",
        f"{marks.tape} tape": arena.tape,
        f"{marks.shade} shade": arena.shades,
        f"{marks.lamp} lamp": arena.lamps,
        f"{marks.goal} goal": arena.goals,
        "(the latest part of the path)": body.trail.is_cut,
    }
    size = f"{box.right - box.left:g} x {box.top - box.bottom:g} cm"
    return "  ".join([size, *(text for text, is_there in shown.items() if is_there)])


def path(body: Body) -> list[tuple[complex, ...]]:
    """The pieces of the trail, up to where the robot is."""
    return [*body.trail.pieces, (body.trail.pieces[-1][-1], body.place)]


def extent(body: Body) -> Box:
    """The arena; and where nothing bounds it, wherever the robot has been as well."""
    floor = body.arena.floor
    if body.arena.edge != "open":
        return floor
    points = [point for piece in path(body) for point in piece]
    xs, ys = [each.real for each in points], [each.imag for each in points]

    def beyond(overshoot: float) -> float:
        return max(0, math.ceil(overshoot / _GROWTH)) * _GROWTH

    return Box(
        floor.left - beyond(floor.left - min(xs)),
        floor.bottom - beyond(floor.bottom - min(ys)),
        floor.right + beyond(max(xs) - floor.right),
        floor.top + beyond(max(ys) - floor.top),
    )


def _view(box: Box, width: int, height: int) -> _View:
    across, down = box.right - box.left, box.top - box.bottom
    scale = min(2 * (width - 1) / across, 4 * (height - 1) / down)
    return _View(box, scale, int(across * scale + 1) // 2 + 1, int(down * scale + 2) // 4 + 1)


@lru_cache(maxsize=256)
def _inked(piece: tuple[complex, ...], view: _View) -> int:
    """A byte of Braille dots for each character. Most pieces are the same from frame to frame."""
    cells = bytearray(view.columns * view.rows)
    for dot in view.dots(pairwise(piece)):
        cells[view.cell(dot)] |= 1 << _DOT_BITS[int(dot.imag) % 4][int(dot.real) % 2]
    return int.from_bytes(cells, "little")


@lru_cache(maxsize=4)
def _background(arena: Arena, view: _View, marks: _Marks) -> tuple[str, frozenset[int]]:
    """Every character, and those that the trail must not hide."""
    cells = [" "] * (view.columns * view.rows)

    def draw(segments: Iterable[Segment], mark: str) -> None:
        for dot in view.dots(segments):
            cells[view.cell(dot)] = mark

    def strokes(span: float) -> list[float]:
        """From 0 to 1, close enough to fill so many centimetres."""
        count = min(math.ceil(span * view.scale), 4 * view.rows + 2 * view.columns) or 1
        return [n / count for n in range(count + 1)]

    for left, bottom, right, top in arena.shades:
        heights = (bottom + (top - bottom) * share for share in strokes(top - bottom))
        draw(((complex(left, y), complex(right, y)) for y in heights), marks.shade)
    for start, end, width in arena.tape:
        across = (end - start) / abs(end - start) * 1j * width if end != start else width
        shares = strokes(width) if width * view.scale > 2 else [0.5]
        draw(((start + across * (n - 0.5), end + across * (n - 0.5)) for n in shares), marks.tape)
    for goal in arena.goals:
        draw(goal.box.outline, marks.goal)
    draw(arena.floor.outline if arena.edge == "drop" else (), marks.edge)
    draw(arena.walls, marks.wall)
    draw(((lamp.at, lamp.at) for lamp in arena.lamps), marks.lamp)
    solid = (at for at, mark in enumerate(cells) if mark in (marks.wall, marks.lamp))
    return "".join(cells), frozenset(solid)
