"""Applies every rule to one program, and gives each piece of advice once."""

from collections.abc import Iterable, Iterator

from bs2.board.project import Project
from bs2.checks.advice import parts, pins, serial, source
from bs2.checks.advice.evidence import Evidence, Wiring
from bs2.checks.advice.execution import Execution
from bs2.checks.advice.servos import Servos
from bs2.checks.silencing import silenced
from bs2parser.message import Message, Place
from bs2parser.syntax.scanner import names_in

_RULES = (
    *(serial.baudmode, serial.missing_formatter, serial.missing_str, source.word_written),
    *(pins.pin_variable, pins.uncharged, pins.floating, pins.direction, pins.asleep),
    parts.swapped,
)
KINDS = (
    *("floating", "uncharged", "direction", "pin-name", "end", "sleep"),
    *("baudmode", "unread", "formatter", "array", "byte", "directive", "label"),
    *("servo-width", "servo-rate", "i2c-pin", "range", "unreached", "slot-variable"),
)


class Review:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._given: set[tuple[str, Place]] = set()  # by kind and place
        self._latest: dict[tuple[int, int, int | None], Execution] = {}  # by slot, address, wire
        self._servos = Servos()
        self._is_new = True

    def of_run(self, evidence: Evidence) -> list[Message]:
        executions = []
        for seen in evidence.sightings:
            executions.append(Execution(self.project.slot(seen.slot), seen.instruction, seen))
            key = seen.slot, seen.instruction.address, seen.wire
            self._latest.pop(key, None)
            self._latest[key] = executions[-1]
        past = list(self._latest.values())
        unread = list(serial.unread(evidence, past))
        # Bytes that went to the wrong pin are why the right one is silent.
        listeners = (it for it in unread if "SERIN" in names_in(self._statement_at(it.place)))
        self._given |= {("floating", it.place) for it in listeners}
        advice = list(self._apply_rules(executions, evidence.wiring))
        advice += [*unread, *pins.after_end(evidence, past), *self._servos.in_all(evidence, past)]
        advice += parts.doubted(evidence.wiring, past)
        return self._fresh([*advice, *self._strays(evidence)])

    def _strays(self, evidence: Evidence) -> Iterator[Message]:
        slot = self.project.main
        for address, (sample, good) in evidence.strays.items():
            calls = [each.address for each in slot.instructions if address in each.targets]
            text = f"the routine is fed {sample}, but is good only for {good[0]} to {good[-1]}"
            fix = "its results may be wrong from here on"
            yield Message("advice", text, "range", slot.place(max(calls, default=address)), fix)

    def of_text(self, executions: Iterable[Execution], wiring: Wiring) -> list[Message]:
        """Of instructions that have not run."""
        return self._fresh(self._apply_rules(executions, wiring))

    def _apply_rules(self, executions: Iterable[Execution], wiring: Wiring) -> Iterator[Message]:
        if self._is_new:
            self._is_new = False
            for slot in self.project.slots:
                yield from source.mistaken_labels(slot)
                yield from source.wide_data(slot)
                yield from source.constant_for_pin(slot)
                yield from source.moved_variables(self.project.main, slot)
            yield from parts.unused(self.project, wiring) if wiring.parts else ()
        for execution in executions:
            for rule in _RULES:
                yield from rule(execution, wiring)
            yield from self._servos.at(execution, wiring)

    def _fresh(self, advice: Iterable[Message]) -> list[Message]:
        found = []
        for each in advice:
            # A program whose LOOP is only a label was never meant to end.
            is_aftermath = each.kind == "end" and any(it == "directive" for it, _ in self._given)
            if (each.kind, each.place) in self._given or is_aftermath:
                continue
            self._given.add((each.kind, each.place))
            if each.kind not in silenced("advice", KINDS, self._statement_at(each.place)):
                found.append(each)
        return found

    def _statement_at(self, place: Place) -> str:
        """The line, with those that continue it."""
        for slot in self.project.slots:
            if slot.filename == place.file:
                ends = (span.end_line for span in slot.spans.values() if span.line == place.line)
                last = max(ends, default=place.line)
                return "\n".join(map(slot.text, range(place.line, last + 1)))
        return ""
