"""The slices of a run, gathered for `--json`."""

import json
from collections import defaultdict

from bs2.stamp import Result, Stamp
from bs2vm.io.pins import PORT, wire_name


class Transcript:
    def __init__(self) -> None:
        self._outputs: defaultdict[int, bytearray] = defaultdict(bytearray)
        self._warnings: list[str] = []

    def add(self, result: Result) -> None:
        self._warnings += result.warnings
        for wire, data in result.outputs.items():
            self._outputs[wire] += data

    def as_json(self, stamp: Stamp, stop: str) -> str:
        outputs = sorted(self._outputs.items())
        texts = {wire_name(wire): data.decode("latin-1") for wire, data in outputs}
        return json.dumps(
            {
                "output": texts.get(wire_name(PORT), ""),
                "stop": stop,
                "steps": stamp.steps,
                "seconds": stamp.seconds,
                "variables": stamp.variables,
                "warnings": self._warnings,
                "outputs": texts,
                "summary": stamp.summary(),
            }
        )
