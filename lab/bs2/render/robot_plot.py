"""`--plot` for a Boe-Bot: its path through the arena, in the terminal or as a picture."""

import shutil
import sys
from collections.abc import Iterable
from itertools import chain
from typing import TYPE_CHECKING, Any

from bs2.render.arena_map import draw_arena, extent, legend, path
from bs2.render.plots import TERMINAL
from bs2.system import can_show
from bs2.text import harmless
from bs2vm.parts.boebot.arena import Arena, Box
from bs2vm.parts.boebot.body import RADIUS, SPINE, Body
from bs2vm.parts.boebot.geometry import direction
from bs2vm.parts.boebot.robot import BoeBot, body_of
from bs2vm.parts.boebot.senses import WHISKER

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 30
_MARGIN = 0.03  # of the picture's longer side
_ROUND = range(0, 181, 15)  # the degrees at which a half circle gets its corners


def draw_path(robot: BoeBot, destination: str, title: str) -> None:
    if destination != TERMINAL:
        _draw_picture(body_of(robot), destination, harmless(title))
        return
    columns, rows = shutil.get_terminal_size()
    ascii_only = not can_show("┤⠿", sys.stderr)
    lines = draw_arena(robot, columns - 1, min(max(rows - 3, 8), _MOST_ROWS), ascii_only)
    print(*map(str.rstrip, lines), legend(robot, ascii_only), sep="\n", file=sys.stderr)


def _draw_picture(body: Body, destination: str, title: str) -> None:
    from matplotlib.figure import Figure

    left, bottom, right, top = extent(body)
    shape = min(1.2, max(0.3, (top - bottom) / (right - left)))
    figure = Figure(figsize=(7, 6.2 * shape + 1.1), dpi=100, layout="constrained")
    axes = figure.subplots()
    _draw_plan(axes, body.arena)
    label = "path (its latest part)" if body.trail.is_cut else "path"
    axes.plot(*_xy(chain(*path(body))), color="tab:blue", linewidth=1.3, label=label)
    axes.plot(*_xy([body.start]), "o", color="tab:blue", label="start")
    if body.marks:
        axes.plot(*_xy(body.marks), "x", color="tab:red", label="collision", zorder=5)
    _draw_robot(axes, body)
    margin = _MARGIN * max(right - left, top - bottom)
    axes.set(xlim=(left - margin, right + margin), ylim=(bottom - margin, top + margin))
    axes.set(aspect="equal", xlabel="cm", ylabel="cm")
    axes.set_title(f"{title}: {body.time:,.1f} s", parse_math=False)
    figure.legend(loc="outside lower center", ncols=6, frameon=False)
    figure.savefig(destination, bbox_inches="tight")


def _draw_plan(axes: "Axes", arena: Arena) -> None:
    def fill(box: Box, **style: Any) -> None:
        axes.fill(*_xy(start for start, _ in box.outline), **style)

    if arena.edge == "drop":
        axes.set_facecolor("0.55")
        fill(arena.floor, color="white")
    for box in arena.shades:
        fill(box, color="0.88", linewidth=0)
    for name, box, _ in arena.goals:
        fill(box, color="tab:green", alpha=0.2)
        axes.text(box.left + 1, box.top - 1, name, va="top", parse_math=False, clip_on=True)
    for start, end, width in arena.tape:
        along = (end - start) / abs(end - start) if end != start else 1
        outline = _capsule(start, end, along, width / 2)
        axes.fill(*_xy(outline), color="0.25", linewidth=0)
    for wall in arena.walls:
        axes.plot(*_xy(wall), color="saddlebrown", linewidth=3, solid_capstyle="round", marker=",")
    if arena.lamps:
        places = _xy(lamp.at for lamp in arena.lamps)
        axes.plot(*places, "*", color="orange", markersize=16, label="lamp")


def _draw_robot(axes: "Axes", body: Body) -> None:
    def on_floor(points: Iterable[complex]) -> tuple[list[float], list[float]]:
        return _xy(body.place + each * body.facing for each in points)

    colour, label = ("tab:orange", "robot") if body.fell_at is None else ("tab:red", "fallen")
    outline = _capsule(SPINE[0], SPINE[1], 1, RADIUS)
    axes.fill(*on_floor(outline), color=colour, alpha=0.8, label=label, zorder=4)
    for whisker in (WHISKER[:3], [each.conjugate() for each in WHISKER[:3]]):
        axes.plot(*on_floor(whisker), color=colour, linewidth=1, zorder=4)


def _capsule(start: complex, end: complex, along: complex, radius: float) -> list[complex]:
    """The outline of all that is within `radius` of a segment."""
    half = [along * radius * direction(degrees - 90) for degrees in _ROUND]
    return [end + each for each in half] + [start - each for each in half]


def _xy(points: Iterable[complex]) -> tuple[list[float], list[float]]:
    listed = [*points]
    return [each.real for each in listed], [each.imag for each in listed]
