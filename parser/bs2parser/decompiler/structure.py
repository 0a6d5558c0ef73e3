"""Finds the blocks in a list of instructions.

A block is only a pattern of jumps, and a label may stand anywhere in it. So any set of patterns
that nest gives the same code, and the one that leaves the fewest jumps is chosen.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bs2vm.image.decoder import Instruction

# What each costs a reader, if it stands alone. A NEXT cannot.
_COSTS = {"GOTO": 100, "IF": 40, "NEXT": 1_000_000}
_EXIT_COST, _BLOCK_COST = 10, 1
_SPLIT_SUBROUTINE_COST = 250  # for a block that has the start of a subroutine inside it
_DEEPEST = 60  # blocks in each other, counting each ELSEIF as one; this bounds our recursion


class Construct(NamedTuple):
    """Places count instructions. Those in it but outside its bodies are its own jumps."""

    kind: str  # such as "IF" or "LOOP UNTIL"; empty for one instruction
    start: int
    end: int
    bodies: tuple[range, ...] = ()


class Structure:
    def __init__(self, code: Sequence[Instruction], only_for_loops: bool) -> None:
        self.code, self._only_for_loops = code, only_for_loops
        self._places = {each.address: place for place, each in enumerate(code)}
        self._sources = defaultdict[int, list[int]](list)  # the places that jump to each
        self.subroutines: set[int] = set()
        for place, each in enumerate(code):
            for target in map(self.place_of, each.destinations()):
                self._sources[target].append(place)
                if each.name in ("GOSUB", "ON"):
                    self.subroutines.add(target)
        # By where a range ends and where EXIT leads: the least cost from each place on, and the
        # construct that starts it.
        self._best: dict[tuple[int, int], dict[int, tuple[int, Construct]]] = {}
        self._depth = 0

    def place_of(self, address: int) -> int:
        """-1 if no instruction starts there."""
        return self._places.get(address, -1)

    def jump(self, place: int, name: str = "GOTO") -> int:
        """Where an instruction of that name leads; -1 for any other."""
        is_named = 0 <= place < len(self.code) and self.code[place].name == name
        return self.place_of(self.code[place].targets[0]) if is_named else -1

    def constructs(self, body: range, exit_to: int) -> Iterator[Construct]:
        self._cost(body, exit_to)
        place = body.start
        while place < body.stop:
            yield (construct := self._best[body.stop, exit_to][place][1])
            place = construct.end

    def _cost(self, body: range, exit_to: int) -> int:
        end = body.stop
        best = self._best.setdefault((end, exit_to), {end: (0, Construct("", end, end))})
        self._depth += 1
        for place in reversed(range(body.start, end - len(best) + 1)):
            options = [it for it in self._options(place) if it.end <= end]
            best[place] = min((self._own_cost(it, exit_to) + best[it.end][0], it) for it in options)
        self._depth -= 1
        return best[body.start][0]

    def _own_cost(self, construct: Construct, exit_to: int) -> int:
        kind, start, end, bodies = construct
        if not kind:
            is_exit = exit_to >= 0 and self.jump(start) == exit_to
            return _EXIT_COST if is_exit else _COSTS.get(self.code[start].name, 0)
        splits = kind != "FOR" and any(start < each < end for each in self.subroutines)
        inner = sum(self._cost(body, exit_to if kind == "IF" else end) for body in bodies)
        return inner + (_SPLIT_SUBROUTINE_COST if splits else _BLOCK_COST)

    def _options(self, at: int) -> Iterator[Construct]:
        yield Construct("", at, at + 1)
        if self._depth > _DEEPEST:
            return
        for last in self._sources.get(at + 1, ()):
            if last > at and _opens_for(self.code[at], self.code[last]):
                yield Construct("FOR", at, last + 1, (range(at + 1, last),))
        if not self._only_for_loops:
            yield from self._branches(at)
            for last in (each for each in self._sources.get(at, ()) if each >= at):
                yield from self._loops(at, last)

    def _otherwise(self, at: int) -> int:
        """A block's test is an IF over a GOTO. This is where that GOTO leads, or else -1."""
        is_test = self.jump(at, "IF") == at + 2 and at + 1 not in self._sources
        return self.jump(at + 1) if is_test else -1

    def _branches(self, at: int) -> Iterator[Construct]:
        if (other := self._otherwise(at)) >= at + 2:
            yield Construct("IF", at, other, (range(at + 2, other),))
            if other > at + 2 and (end := self.jump(other - 1)) >= other:
                yield Construct("IF", at, end, (range(at + 2, other - 1), range(other, end)))

    def _loops(self, at: int, last: int) -> Iterator[Construct]:
        end = last + 1
        if self.jump(last, "IF") == at:
            yield Construct("LOOP WHILE", at, end, (range(at, last),))
        if self.jump(last) != at:
            return
        yield Construct("DO", at, end, (range(at, last),))
        if self._otherwise(at) == end and last >= at + 2:
            yield Construct("DO WHILE", at, end, (range(at + 2, last),))
        if self.jump(at, "IF") == end:
            yield Construct("DO UNTIL", at, end, (range(at + 1, last),))
        if last > at and self.jump(last - 1, "IF") == end and last not in self._sources:
            yield Construct("LOOP UNTIL", at, end, (range(at, last - 1),))


def _opens_for(first: Instruction, last: Instruction) -> bool:
    is_pair = (first.name, last.name) == ("LET", "NEXT") and first.store == last.store
    return is_pair and first.operands["value"] == last.operands["start"]
