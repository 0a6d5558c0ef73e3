"""Chooses which of a run's warnings, hazards and advice a person is shown."""

from collections import Counter
from collections.abc import Iterable

from bs2.text import counted
from bs2parser.message import Message, Place
from bs2vm.pins import wire_name

_MOST_OPEN_PINS, _MOST_OF_A_KIND = 3, 5  # lines of advice, before the rest is only counted


class Remarks:
    """Hazards that are probably intended are only counted, as is advice that repeats itself."""

    def __init__(self, all_hazards: bool = False, advice: bool = True) -> None:
        self._all_hazards, self._shows_advice = all_hazards, advice
        self._intended: set[tuple[str, Place]] = set()  # hidden hazards, by kind and place
        self._said: set[object] = set()
        self._counts: Counter[str] = Counter()
        self._left_out: list[Message] = []
        self.open_pins: set[int] = set()

    def chosen(self, messages: Iterable[Message], lines_move: bool = False) -> list[Message]:
        """Where `lines_move`, as in the REPL, the same advice is not given for another line."""
        return [each for each in messages if self._shows(each, lines_move)]

    def _shows(self, message: Message, lines_move: bool) -> bool:
        if message.severity == "advice":
            return self._shows_advice and self._is_new_advice(message, lines_move)
        if message.likely or self._all_hazards:
            self._intended.discard((message.kind, message.place))
            return True
        self._intended.add((message.kind, message.place))
        return False

    def _is_new_advice(self, advice: Message, lines_move: bool) -> bool:
        key, new_pins = advice.text if lines_move else advice, {*advice.pins} - self.open_pins
        if key in self._said or (advice.pins and not new_pins):
            return False
        self._said.add(key)
        self._counts[advice.kind] += 1
        self.open_pins |= new_pins
        if self._counts[advice.kind] <= (_MOST_OPEN_PINS if advice.pins else _MOST_OF_A_KIND):
            return True
        self._left_out.append(advice._replace(pins=tuple(new_pins)))
        return False

    def rest(self) -> list[str]:
        """Lines that count what was left out since the last call."""
        lines = []
        for kind in dict.fromkeys(each.kind for each in self._left_out):
            same = [each for each in self._left_out if each.kind == kind]
            if pins := sorted(pin for each in same for pin in each.pins):
                text = f"nothing is wired to {', '.join(map(wire_name, pins))} either"
            else:
                verb = "has" if len(same) == 1 else "have"
                text = f"{counted(len(same), 'more line')} {verb} this problem; --json lists them"
            lines.append(f"advice ({kind}): {text}")
        if count := len(self._intended):
            verb, pronoun = ("is", "it") if count == 1 else ("are", "them")
            hazards = counted(count, "hazard")
            lines.append(f"{hazards} {verb} probably intended: --all-hazards shows {pronoun}")
        self._left_out.clear()
        self._counts.clear()
        self._intended.clear()
        return lines
