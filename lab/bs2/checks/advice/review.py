"""Applies every rule to one program, and gives each piece of advice once."""

import re
from collections.abc import Iterable, Iterator

from bs2.board.project import Project
from bs2.board.result import Advice
from bs2.checks.advice import pins, serial, source
from bs2.checks.advice.evidence import Evidence, Wiring
from bs2.checks.advice.execution import Execution, Tip
from bs2.checks.advice.servos import Servos

_RULES = (
    *(serial.baudmode, serial.missing_formatter, serial.missing_str, source.word_written),
    *(pins.pin_variable, pins.uncharged, pins.floating, pins.direction, pins.asleep),
)
_SILENCER = r"""(?im)^(?:[^'"\n]|"[^"\n]*")*'.*\badvice-ok\b(?::([\w ,-]*))?"""
KINDS = (
    *("floating", "uncharged", "direction", "pin-name", "end", "sleep"),
    *("baudmode", "unread", "formatter", "array", "byte", "directive", "label"),
    *("servo-width", "servo-rate"),
)


class Review:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._given: set[tuple[str, str]] = set()  # by kind and place
        self._latest: dict[tuple[int, int, int | None], Execution] = {}  # by slot, address, wire
        self._servos = Servos()
        self._is_new = True

    def of_run(self, evidence: Evidence) -> list[Advice]:
        moments = []
        for seen in evidence.sightings:
            moments.append(Execution(self.project.slot(seen.slot), seen.instruction, seen))
            key = seen.slot, seen.instruction.address, seen.wire
            self._latest.pop(key, None)
            self._latest[key] = moments[-1]
        past = list(self._latest.values())
        unread = list(serial.unread(evidence, past))
        # Bytes that went to the wrong pin are why the right one is silent.
        listeners = (it for it in unread if "SERIN" in it.slot.source_at(it.address or 0).upper())
        self._given |= {("floating", it.slot.place(it.address or 0)) for it in listeners}
        tips = list(self._tips(moments, evidence.wiring))
        tips += [*unread, *pins.after_end(evidence, past), *self._servos.in_all(evidence, past)]
        return self._fresh(tips)

    def of_text(self, moments: Iterable[Execution], wiring: Wiring) -> list[Advice]:
        """Of instructions that have not run."""
        return self._fresh(self._tips(moments, wiring))

    def _tips(self, moments: Iterable[Execution], wiring: Wiring) -> Iterator[Tip]:
        if self._is_new:
            self._is_new = False
            for slot in self.project.slots:
                yield from source.mistaken_labels(slot)
                yield from source.wide_data(slot)
                yield from source.constant_for_pin(slot)
        for moment in moments:
            for rule in _RULES:
                yield from rule(moment, wiring)
            yield from self._servos.at(moment, wiring)

    def _fresh(self, tips: Iterable[Tip]) -> list[Advice]:
        found = []
        for tip in tips:
            slot, address = tip.slot, tip.address
            place = f"{slot.filename}:{tip.line}" if address is None else slot.place(address)
            # A program whose LOOP is only a label was never meant to end.
            is_aftermath = tip.kind == "end" and any(it == "directive" for it, _ in self._given)
            if (tip.kind, place) in self._given or is_aftermath:
                continue
            self._given.add((tip.kind, place))
            text = slot.text(tip.line) if address is None else slot.source_at(address)
            if not is_silenced(tip.kind, text):
                found.append(Advice(tip.kind, tip.line, place, tip.message, tip.wires))
        return found


def is_silenced(kind: str, text: str) -> bool:
    for comment in re.finditer(_SILENCER, text):
        named = set(re.split(r"[ ,]+", (comment[1] or "").lower())) & set(KINDS)
        if kind in named or not named:
            return True
    return False
