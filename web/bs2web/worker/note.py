"""The routines of a document: which are there, a rig for one, and its input beside its output."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from bs2.board.listings import open_document
from bs2.errors import InputError
from bs2.realtime.driver import Driver
from bs2.render.plain_text import Lines
from bs2.render.plots import Columns, Quantity, numbers_in
from bs2.render.summary import STOPS
from bs2.targets.fitting_rigs import fitting_rigs
from bs2.text import ranges
from bs2web.worker.loading import Loaded

MOST_SAMPLES, _MOST_STEPS, _MOST_LINES = 1000, 400_000, 2000


def routines_in(document: Path) -> dict[str, object]:
    routines = []
    for name, rig, listings in fitting_rigs(document):
        feed, source = next(iter(rig.setup.feed.items()), (None, None))
        routines.append(
            {
                "name": name,
                "about": rig.about,
                "listings": ranges(sorted(listings)),
                "feed": feed,
                "source": source.value if source else None,
                "set": {key: ",".join(map(str, it)) for key, it in rig.setup.set.items()},
            }
        )
    return {"routines": routines, "listings": len(open_document(document))}


def listing_of(document: Path, number: int) -> str:
    return open_document(document).listing(number).text


def trial(loaded: Loaded) -> dict[str, object]:
    """A run of its own, as `bs2 run` would make it, on the first samples of its feed."""
    setup, project = loaded.setup, loaded.project
    if project is None:
        raise InputError(next(it.with_fix for it in loaded.messages if it.severity == "error"))
    board, taken = setup.build(project), list[int]()
    series: list[dict[str, object]] = []
    for key, source in islice(setup.feed.items(), 1):
        label, _, variable = key.partition(":")
        samples = source.open(variable, warn=board.cpu.warn)
        board.feed(label, variable, _noting(islice(samples, MOST_SAMPLES), taken))
    splitter = Lines()
    lines: list[tuple[int, str]] = []  # each with the sample that it was printed after

    def hear(data: bytes) -> None:
        if len(lines) < _MOST_LINES:
            lines.extend((len(taken), each) for each in splitter.ended_by(data))

    board.listen(hear)
    stop = Driver(board, min(setup.steps or _MOST_STEPS, _MOST_STEPS), setup.time).run()
    hear(b"\r")
    if taken:
        series.append({"name": "input", "x": [*range(1, len(taken) + 1)], "y": taken})
        series += _outputs([each for each in lines if numbers_in(each[1])], taken, setup.prints)
    for name, values in setup.set.items():
        if len(values) > 1:
            series.append({"name": f"input {name}", "x": [*range(len(values))], "y": values})
    ending = "" if stop == "feed" else STOPS[stop]
    if len(taken) == MOST_SAMPLES:
        ending = f"only the first {MOST_SAMPLES:,} samples are taken"
    return {
        "series": series,
        "output": "\n".join(text for _, text in lines).strip("\n"),
        "variables": board.variables,
        "ending": ending,
        "warnings": [*board.cpu.warnings],
    }


def _noting(samples: Iterable[int], taken: list[int]) -> Iterator[int]:
    for sample in samples:
        taken.append(sample)
        yield sample


def _outputs(
    lines: list[tuple[int, str]], taken: list[int], prints: Sequence[Quantity]
) -> list[dict[str, Any]]:
    """The output's columns by sample, less any that only repeats the input."""
    columns = Columns(prints)
    columns.add_lines(text for _, text in lines)
    found = []
    for name, (rows, ys) in columns.series().items():
        xs = [lines[int(row)][0] for row in rows]
        if len(xs) == 1 or any(x == 0 or taken[x - 1] != y for x, y in zip(xs, ys, strict=True)):
            found.append({"name": name, "x": xs, "y": ys})
    if len(found) == 1 and not prints:
        found[0]["name"] = "output"
    return found
