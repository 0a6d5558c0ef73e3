"""Calls a reference that is not plain arithmetic for a whole batch of inputs, after their runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from keyword import iskeyword
from typing import Any

import numpy as np

from bs2.board.board import Board
from bs2.sweeps.columns import EXACT_IN_A_FLOAT, Column
from bs2.sweeps.trials import Function


class Touched(BaseException):
    """A user's function looked at the Stamp, so it must be called just after its own run."""


_touched: set[int] = set()  # boards, in case a function swallows the exception


class _Untouchable(Board):
    def __getattribute__(self, name: str) -> Any:
        _touched.add(id(self))
        raise Touched


@contextmanager
def untouchable(board: Board) -> Iterator[None]:
    """A batch leaves the board as it was, so what a function read from it would be wrong."""
    _touched.discard(id(board))
    kind, board.__class__ = type(board), _Untouchable
    try:
        yield
    finally:
        board.__class__ = kind
    if id(board) in _touched:
        raise Touched


@cache
def _caller(names: tuple[str, ...]) -> Callable[..., None]:
    """Keywords that are written out are several times as quick as `**inputs`."""
    values = [f"v{number}" for number in range(len(names))]
    arguments = ", ".join(f"{name}={value}" for name, value in zip(names, values, strict=True))
    if not all(n.isascii() and n.isidentifier() and not iskeyword(n) for n in names):
        arguments = f"**dict(zip({names!r}, ({', '.join(values)},)))"
    scope: dict[str, Any] = {}
    exec(
        "def call(function, answers, lists):\n"
        f"    for {', '.join(values)} in {'zip(*lists)' if len(names) > 1 else 'lists[0]'}:\n"
        f"        answer = function({arguments})\n"
        "        answers.append(answer.copy() if type(answer) is list else answer)",
        scope,
    )
    call: Callable[..., None] = scope["call"]
    return call


def call_for_each(
    reference: Function, columns: dict[str, Any]
) -> tuple[list[Any], BaseException | None]:
    """The answers, as far as the first error."""
    lists = [
        np.column_stack([each.values for each in value]).tolist()
        if isinstance(value, list)
        else value.values.tolist()
        for value in columns.values()
    ]
    answers: list[Any] = []
    function = reference.load()
    try:
        _caller(tuple(columns))(function, answers, lists)
    except (Exception, SystemExit) as error:
        return answers, error
    return answers, None


def answers_as_column(answers: list[Any]) -> Column | None:
    """If each is a single number that a float holds exactly."""
    kinds = set(map(type, answers))
    if kinds <= {int, float, bool}:
        with suppress(OverflowError):
            values = np.fromiter(answers, np.float64 if float in kinds else np.int64, len(answers))
            if values.min() > -EXACT_IN_A_FLOAT and values.max() < EXACT_IN_A_FLOAT:
                return Column(values, None if float in kinds else EXACT_IN_A_FLOAT)
    return None
