"""The slices of a run, gathered for `--json`."""

import json
from collections import defaultdict

from bs2.board.board import Board
from bs2.board.report import RunReport
from bs2.render.summary import pin_lines
from bs2parser.message import Message
from bs2vm.parts.declaration import describe
from bs2vm.pins import PORT, wire_name


def message_as_json(message: Message) -> dict[str, object]:
    place = {"line": message.place.line, "place": str(message.place)}
    return {"kind": message.kind, **place, "message": message.with_fix}


class Transcript:
    def __init__(self) -> None:
        self._outputs: defaultdict[int, bytearray] = defaultdict(bytearray)
        self._warnings: list[Message] = []
        self._advice: list[Message] = []

    def add(self, result: RunReport) -> None:
        self._warnings += result.warnings
        self._advice += [each for each in result.advice() if each not in self._advice]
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
                "warnings": [str(each) for each in self._warnings],
                "hazards": [
                    message_as_json(each) | {"likely": each.likely}
                    for each in self._warnings
                    if each.severity == "hazard"
                ],
                "advice": [message_as_json(each) for each in self._advice],
                "outputs": texts,
                "summary": pin_lines(board),
                "parts": [describe(part) for part in board.parts],
            }
        )
