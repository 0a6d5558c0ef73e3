"""The slices of a run, gathered for `--json`."""

import json
from collections import defaultdict

from bs2.board.board import Board
from bs2.board.result import Advice, Result
from bs2.render.summary import pin_lines
from bs2vm.parts.declaration import describe
from bs2vm.pins import PORT, wire_name


def advice_as_json(advice: list[Advice]) -> list[dict[str, object]]:
    keys = ("kind", "line", "place", "message")
    return [{key: getattr(each, key) for key in keys} for each in advice]


class Transcript:
    def __init__(self) -> None:
        self._outputs: defaultdict[int, bytearray] = defaultdict(bytearray)
        self._warnings: list[str] = []
        self._advice: list[Advice] = []

    def add(self, result: Result) -> None:
        self._warnings += result.warnings
        self._advice += [each for each in result.advice if each not in self._advice]
        for wire, data in result.outputs.items():
            self._outputs[wire] += data

    def as_json(self, board: Board, stop: str) -> str:
        outputs = sorted(self._outputs.items())
        texts = {wire_name(wire): data.decode("latin-1") for wire, data in outputs}
        return json.dumps(
            {
                "output": texts.get(wire_name(PORT), ""),
                "stop": stop,
                "steps": board.steps,
                "seconds": board.seconds,
                "variables": board.variables,
                "warnings": self._warnings,
                "advice": advice_as_json(self._advice),
                "outputs": texts,
                "summary": pin_lines(board),
                "parts": [describe(part) for part in board.parts],
            }
        )
