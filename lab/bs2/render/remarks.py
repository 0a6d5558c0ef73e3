"""Chooses which of a run's warnings and advice a person is shown."""

from collections import Counter
from collections.abc import Iterable

from bs2.board.result import Advice, Result
from bs2.text import counted
from bs2vm.pins import wire_name

_MOST_OPEN_PINS, _MOST_OF_A_KIND = 3, 5  # lines of advice, before the rest is only counted


class Remarks:
    def __init__(self, all_hazards: bool) -> None:
        self._all_hazards = all_hazards
        self._left_out: set[tuple[str, str]] = set()  # by kind and place

    def of(self, result: Result) -> list[str]:
        """Its warnings, less the hazards that are probably meant."""
        meant = [it for it in result.hazards if not (it.likely or self._all_hazards)]
        self._left_out |= {(it.kind, it.place) for it in meant}
        self._left_out -= {(it.kind, it.place) for it in result.hazards if it.likely}
        hidden = set(map(str, meant))
        return [warning for warning in result.warnings if warning not in hidden]

    def count_of_rest(self) -> list[str]:
        """A line on those left out since the last call, if there were any."""
        count, self._left_out = len(self._left_out), set()
        verb, pronoun = ("is", "it") if count == 1 else ("are", "them")
        line = f"{counted(count, 'hazard')} {verb} probably meant: --all-hazards shows {pronoun}"
        return [line] * bool(count)


class AdviceShown:
    """An open pin is named once, and no kind of advice fills the screen."""

    def __init__(self, is_on: bool = True) -> None:
        self._is_on = is_on
        self._said: set[object] = set()
        self._counts: Counter[str] = Counter()
        self._left_out: list[Advice] = []
        self.open_pins: set[int] = set()

    def of(self, advice: Iterable[Advice], lines_move: bool = False) -> list[str]:
        """Where `lines_move`, as in the REPL, the same words are not said of another line."""
        lines = []
        for each in advice if self._is_on else ():
            key = each.message if lines_move else each
            if key in self._said or (each.pins and self.open_pins >= {*each.pins}):
                continue
            self._said.add(key)
            self._counts[each.kind] += 1
            if self._counts[each.kind] > (_MOST_OPEN_PINS if each.pins else _MOST_OF_A_KIND):
                self._left_out.append(each._replace(pins=tuple({*each.pins} - self.open_pins)))
            else:
                lines.append(str(each))
            self.open_pins |= {*each.pins}
        return lines

    def rest(self) -> list[str]:
        """A line for each kind that was left out since the last call."""
        lines = []
        for kind in dict.fromkeys(each.kind for each in self._left_out):
            same = [each for each in self._left_out if each.kind == kind]
            if pins := sorted(pin for each in same for pin in each.pins):
                text = f"nothing is wired to {', '.join(map(wire_name, pins))} either"
            else:
                text = f"the like goes for {counted(len(same), 'more line')}; --json lists them"
            lines.append(f"advice ({kind}): {text}")
        self._left_out.clear()
        self._counts.clear()
        return lines
