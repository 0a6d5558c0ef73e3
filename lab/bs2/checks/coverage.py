"""Which lines and branches ran, and how much Stamp time each line took."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

from bs2.board.board import Board
from bs2.board.slot import Slot
from bs2.text import duration, harmless, ranges
from bs2vm.clock import SECOND
from bs2vm.image.decoder import Instruction
from bs2vm.translator.watching import Begun, Observer, WatchedTrace

PROFILE_LINES = 20


Key = tuple[int, int]  # a slot and an address


class _Place:
    """What is counted of one instruction."""

    def __init__(self) -> None:
        self.exits: defaultdict[int, int] = defaultdict(int)  # by the address that came next
        self.time = 0


class _Stretch:
    """Instructions that a trace runs in a row. Only its runs are counted, until they are read."""

    def __init__(self, begun: Sequence[Begun], place_of: Callable[[int], _Place]) -> None:
        self.runs, self.entry = 0, begun[0].instruction.address
        self.is_open = begun[-1].instruction.name != "HOOK"
        self.exits = [
            (place_of(first.address), second.address)
            for (first, _), (second, _) in pairwise(begun)
            if first.name != "HOOK"
        ]
        # A hook's time goes to the GOSUB.
        timed = [(place_of(it.address), ahead) for it, ahead in begun if it.name != "HOOK"]
        self.times = [(place, end - start) for (place, start), (_, end) in pairwise(timed)]
        self.last: _Place | None
        self.first_ahead = timed[0][1] if timed else 0
        self.last, self.last_ahead = timed[-1] if timed else (None, 0)


class Recorder(Observer):
    """Watches one Stamp. Everything is counted by slot and address."""

    can_trace = True

    def __init__(self, board: Board) -> None:
        self.board = board
        self._cpu, self._clock = board.cpu, board.clock
        board.machine.observers.append(self)
        self._places: defaultdict[Key, _Place] = defaultdict(_Place)
        self._stretches: dict[tuple[object, ...], _Stretch] = {}
        self._current = _Place()  # that of the latest instruction, which began at `_since`
        self._since = self._clock.now
        self._is_open = False  # whether it has yet to be seen where that one leads

    def before(self, instruction: Instruction) -> None:
        self._is_open = instruction.name != "HOOK"  # its time goes to the GOSUB
        if self._is_open:
            self.close()
            self._current = self._place_of(instruction.address)

    def after(self, instruction: Instruction) -> None:
        self.after_traces()

    def before_traces(self) -> None:
        self._is_open = False

    def after_traces(self) -> None:
        if self._is_open:
            self._current.exits[self._cpu.pc] += 1

    def write_tally(self, trace: WatchedTrace, stretch: Sequence[Begun]) -> None:
        key = (self._cpu.slot, *((it.name, it.address, ahead) for it, ahead in stretch))
        if key not in self._stretches:
            self._stretches[key] = _Stretch(stretch, self._place_of)
        trace.line(f"{trace.bind(self._ran)}({trace.bind(self._stretches[key])})")

    def _ran(self, stretch: _Stretch) -> None:
        stretch.runs += 1
        if self._is_open:
            self._current.exits[stretch.entry] += 1
        self._is_open = stretch.is_open
        if stretch.last:
            now = self._clock.now
            self._current.time += now + stretch.first_ahead - self._since
            self._current, self._since = stretch.last, now + stretch.last_ahead

    def _place_of(self, address: int) -> _Place:
        return self._places[self._cpu.slot, address]

    def _counted(self) -> dict[Key, _Place]:
        for stretch in self._stretches.values():
            for place, address in stretch.exits:
                place.exits[address] += stretch.runs
            for place, time in stretch.times:
                place.time += time * stretch.runs
            stretch.runs = 0
        return self._places

    @property
    def exits(self) -> dict[Key, Counter[int]]:
        """With that of a counted step whose time is not yet over, such as a long PAUSE."""
        found = {key: +Counter(place.exits) for key, place in self._counted().items()}
        for key, place in self._places.items():
            if place is self._current and self._is_open and self._cpu.concluding:
                found[key][self._cpu.pc] += 1
        return {key: exits for key, exits in found.items() if exits}

    @property
    def time(self) -> Counter[Key]:
        self.close()
        return +Counter({key: place.time for key, place in self._counted().items()})

    def close(self) -> None:
        """An instruction's time runs until the next begins, since a wait can outlast a run."""
        self._current.time += self._clock.now - self._since
        self._since = self._clock.now


class _LineTally:
    def __init__(self, text: str) -> None:
        self.text = text
        self.hits = self.time = 0
        self.branches: Counter[tuple[int, int]] = Counter()  # by decision on the line, and way


class Coverage:
    """The sum of any number of runs, by file and line."""

    def __init__(self) -> None:
        self._files: defaultdict[str, dict[int, _LineTally]] = defaultdict(dict)

    def add(self, recorder: Recorder) -> None:
        all_exits, times = recorder.exits, recorder.time
        for number, slot in enumerate(recorder.board.project.slots):
            hits, decisions = Counter[int](), Counter[int]()
            for instruction in slot.instructions:
                line_number, key = slot.line_at(instruction.address), (number, instruction.address)
                exits = all_exits.get(key, Counter())
                if line_number and (instruction.address in slot.statements or exits):
                    line = self._line(slot, line_number)
                    line.time += times[key]
                    hits[line_number] = max(hits[line_number], exits.total())
                if line_number and len(ways := _ways_out(instruction)) > 1:
                    decisions[line_number] += 1
                    for way, address in enumerate(ways):
                        branch = (decisions[line_number], way)
                        self._line(slot, line_number).branches[branch] += exits[address]
            for line_number, count in hits.items():
                self._line(slot, line_number).hits += count

    def _line(self, slot: Slot, number: int) -> _LineTally:
        name, own_number = slot.origin(number)
        return self._files[name].setdefault(own_number, _LineTally(slot.text(number)))

    def table(self) -> list[str]:
        if not self._files:
            return ["coverage: there is no source to cover"]
        rows = [("", "lines", "branches", "")]
        for name, lines in self._files.items():
            missed = sorted(number for number, line in lines.items() if not line.hits)
            partial = sorted(n for n, it in lines.items() if it.hits and 0 in it.branches.values())
            notes = [
                f"{title} {ranges(found)}"
                for title, found in (("not run:", missed), ("one way only:", partial))
                if found
            ]
            rows.append((Path(name).name, *_shares(list(lines.values())), "; ".join(notes)))
        if len(self._files) > 1:
            everything = [line for lines in self._files.values() for line in lines.values()]
            rows.append(("total", *_shares(everything), ""))
        width = max(len(row[0]) for row in rows)
        return [f"{a:<{width}}  {b:>14}  {c:>14}  {d}".rstrip() for a, b, c, d in rows]

    def lcov(self) -> str:
        records = []
        for name, lines in self._files.items():
            ordered = sorted(lines.items())
            branches = [
                (number, *branch, count if line.hits else "-")
                for number, line in ordered
                for branch, count in line.branches.items()
            ]
            records += ["TN:", f"SF:{Path(name).resolve()}"]
            records += [f"BRDA:{','.join(map(str, branch))}" for branch in branches]
            taken = sum(branch[-1] not in (0, "-") for branch in branches)
            records += [f"BRF:{len(branches)}", f"BRH:{taken}"]
            records += [f"DA:{number},{line.hits}" for number, line in ordered]
            hit = sum(bool(line.hits) for line in lines.values())
            records += [f"LF:{len(lines)}", f"LH:{hit}", "end_of_record"]
        return "".join(record + "\n" for record in records)

    def profile(self) -> list[str]:
        lines = [
            (line, f"{Path(name).name}:{number}")
            for name, numbered in self._files.items()
            for number, line in numbered.items()
            if line.time
        ]
        total = sum(line.time for line, _ in lines)
        rows = [f"{'time':>10} {'share':>6} {'runs':>9}  line"]
        for line, place in sorted(lines, key=lambda each: -each[0].time)[:PROFILE_LINES]:
            figures = (
                f"{duration(line.time / SECOND):>10} {line.time / total:>6.1%} {line.hits:>9,}"
            )
            rows.append(f"{figures}  {place}  {harmless(' '.join(line.text.split()))[:60]}")
        return rows


def _ways_out(instruction: Instruction) -> list[int]:
    if instruction.name in ("GOTO", "GOSUB"):
        return []
    exits = instruction.exits().values()
    return list(dict.fromkeys([instruction.end, *instruction.targets, *exits]))


def _shares(lines: list[_LineTally]) -> tuple[str, str]:
    def share(counts: list[int]) -> str:
        hit = sum(map(bool, counts))
        return f"{hit}/{len(counts)} {100 * hit // len(counts):>3}%" if counts else "-"

    branches = [count for line in lines for count in line.branches.values()]
    return share([line.hits for line in lines]), share(branches)
