"""Plots of the numbers that a program prints, in the terminal or to a picture."""

import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from bs2.errors import InputError
from bs2.files import PICTURE_SUFFIXES
from bs2.render.plain_text import Lines
from bs2.system import can_show, install_command, is_terminal
from bs2.text import harmless

Series = dict[str, tuple[Sequence[float], Sequence[float]]]  # x and y, by name

TERMINAL = "-"
_MOST_ROWS = 4000  # beyond this, every other row is dropped, so that memory stays flat
_MOST_COLUMNS = 8
_AS_ASCII = str.maketrans("─│┌┐└┘├┤┬┴┼", "-|+++++++++")
_NUMBER = re.compile(
    r"(?:((?:[A-Za-z]{1,30} ){0,3}[A-Za-z]\w*) *[=:] *|(?<![\w.]))(-?\d{1,15}(?:\.\d+)?)"
)


class Quantity(NamedTuple):
    """What a printed number is."""

    name: str
    scale: float = 1  # It is printed as this many times its value: 10 for tenths.


def numbers_in(line: str) -> list[tuple[str, float]]:
    """Each number, with the words before it where they name it, as in `left IR = 20`."""
    return [
        (name, float(text) if "." in text else int(text)) for name, text in _NUMBER.findall(line)
    ]


class Columns:
    """Gathers the numeric columns of a program's output. Only lines that have ended count."""

    def __init__(self, quantities: Sequence[Quantity] = ()) -> None:
        self._lines, self._quantities = Lines(), quantities
        self._rows: list[tuple[int, list[tuple[str, float]]]] = []
        self._count, self._stride = 0, 1

    def add(self, data: bytes) -> None:
        self.add_lines(self._lines.ended_by(data))

    def add_lines(self, lines: Iterable[str]) -> None:
        for numbers in filter(None, map(numbers_in, lines)):
            if self._count % self._stride == 0:
                self._rows.append((self._count, numbers))
            self._count += 1
            if len(self._rows) == _MOST_ROWS:
                self._rows, self._stride = self._rows[::2], self._stride * 2

    def series(self) -> Series:
        """From the lines that have the usual number of columns, which leaves out any title."""
        if not self._rows:
            return {}
        width = Counter(len(numbers) for _, numbers in self._rows).most_common(1)[0][0]
        rows = [(x, numbers) for x, numbers in self._rows if len(numbers) == width]
        xs, series = [x for x, _ in rows], Series()
        for column, (name, _) in enumerate(rows[0][1][:_MOST_COLUMNS]):
            label = name if name and name not in series else f"column {column + 1}"
            ys = [numbers[column][1] for _, numbers in rows]
            if width == len(self._quantities):
                label, scale = self._quantities[column]
                ys = [each / scale for each in ys]
            series[harmless(label)] = (xs, ys)
        return series


def picture_file(destination: str | None) -> str | None:
    """The file that a plot will be written to, if any."""
    if not destination or destination == TERMINAL:
        return None
    if Path(destination).suffix.lower() not in PICTURE_SUFFIXES:
        raise InputError(f"--plot {destination}: a picture ends in {', '.join(PICTURE_SUFFIXES)}")
    if not find_spec("matplotlib"):
        command = install_command("matplotlib")
        raise InputError(f"a picture needs matplotlib: run `{command}`, or use --plot with no file")
    return destination


def draw(series: Series, destination: str, title: str, x_label: str) -> None:
    title, x_label = harmless(title), harmless(x_label)
    if not series:
        print("nothing to plot: no numbers were printed", file=sys.stderr)
    elif destination == TERMINAL:
        _draw_in_terminal(series, title, x_label)
    else:
        _draw_picture(series, destination, title, x_label)


def _draw_in_terminal(series: Series, title: str, x_label: str) -> None:
    import plotext

    columns, rows = shutil.get_terminal_size()
    is_ascii = not can_show("┤⠿", sys.stderr)
    coloured = is_terminal(sys.stderr) and not is_ascii
    plotext.clear_figure()
    plotext.theme("clear")
    plotext.plot_size(columns, min(rows - 2, 24))
    colours = ("cyan", "orange", "green", "magenta", "blue", "red", "gray", "white")
    for (name, (xs, ys)), mark, colour in zip(series.items(), ".*+ox#@=", colours, strict=False):
        plotext.plot(xs, ys, label=name, color=colour, marker="braille" if coloured else mark)
    plotext.title(title)
    plotext.xlabel(x_label)
    picture = plotext.build()
    picture = picture if coloured else plotext.uncolorize(picture)
    print((picture.translate(_AS_ASCII) if is_ascii else picture).rstrip("\n"), file=sys.stderr)


def _draw_picture(series: Series, destination: str, title: str, x_label: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.2), dpi=100, layout="constrained")
    axes = figure.subplots()
    for name, (xs, ys) in series.items():
        axes.plot(xs, ys, label=name, linewidth=1.3, marker="." if len(xs) < 30 else "")
    axes.set_title(title, parse_math=False)
    axes.set_xlabel(x_label)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(destination)
