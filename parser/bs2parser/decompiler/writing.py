"""Writes a program's instructions as indented lines, with labels where jumps remain."""

from collections.abc import Iterator, Sequence

from bs2parser.decompiler.expressions import Expressions
from bs2parser.decompiler.statements import StatementWriter, is_word_pair
from bs2parser.decompiler.structure import Construct, Structure
from bs2parser.lowering.blocks import MAX_BRANCHES
from bs2vm.image.decoder import Instruction

# A number is the place of a label, which is written only if something jumps there.
Row = str | int


def _indented(rows: Iterator[Row]) -> Iterator[Row]:
    return (f"  {row}" if isinstance(row, str) else row for row in rows)


class CodeWriter:
    def __init__(
        self, code: Sequence[Instruction], model: str, write: Expressions, only_for_loops: bool
    ) -> None:
        self._code, self._write = code, write
        self._structure = Structure(code, only_for_loops)
        self._statements = StatementWriter(model, write, self._label)
        self._names: dict[int, str] = {}  # by address
        self._exits: dict[int, int] = {}  # how many each loop has, by where they lead

    def lines(self) -> list[str]:
        """Without the last END, which the compiler adds."""
        last = len(self._code) - (self._code[-1].name == "END" and len(self._code) > 1)
        # The first pass only finds which labels are needed.
        list(self._rows(range(last), -1))
        self._names = self._numbered()
        self._exits.clear()
        lines, placed = list[str](), set[int]()
        for row in [*self._rows(range(last), -1), last]:
            if isinstance(row, str):
                lines.append(f"  {row}" if self._names else row)
            elif row not in placed and (name := self._name_at(row)):
                placed.add(row)
                is_subroutine = row in self._structure.subroutines
                lines += ["", *(["' ----- Subroutine -----"] if is_subroutine else []), f"{name}:"]
        return lines

    def _label(self, address: int) -> str:
        return self._names.setdefault(address, "")

    def _name_at(self, place: int) -> str | None:
        return self._names.get(self._code[place].address) if place < len(self._code) else None

    def _numbered(self) -> dict[int, str]:
        names, counts = {}, {"Sub": 0, "Label": 0}
        for address in sorted(self._names):
            is_called = self._structure.place_of(address) in self._structure.subroutines
            counts[stem := "Sub" if is_called else "Label"] += 1
            names[address] = f"{stem}{counts[stem]}"
        return names

    def _rows(self, body: range, exit_to: int) -> Iterator[Row]:
        constructs = [*self._structure.constructs(body, exit_to)]
        while constructs:
            construct = constructs.pop(0)
            yield (at := construct.start)
            if construct.kind == "IF":
                yield from self._branches(construct, exit_to)
            elif construct.kind:
                yield from self._loop(construct)
            elif self._takes_exit(at, exit_to):
                yield "EXIT"
            else:
                is_alone = not constructs or constructs[0].kind or self._name_at(at + 1)
                is_word = not is_alone and is_word_pair(*self._code[at : at + 2])
                if is_word:
                    constructs.pop(0)
                yield from self._statements.lines(self._code[at], is_word)

    def _takes_exit(self, place: int, exit_to: int) -> bool:
        if exit_to < 0 or self._structure.jump(place) != exit_to:
            return False
        self._exits[exit_to] = self._exits.get(exit_to, 0) + 1
        return self._exits[exit_to] <= MAX_BRANCHES

    def _body(self, body: range, exit_to: int, is_closed_by_code: bool) -> Iterator[Row]:
        yield from _indented(self._rows(body, exit_to))
        if is_closed_by_code:
            yield body.stop

    def _condition(self, place: int) -> str:
        return self._write.condition(self._code[place].operands["condition"])

    def _loop(self, loop: Construct) -> Iterator[Row]:
        body, value = loop.bodies[0], self._write.value
        opening, closing = "DO", "LOOP"
        if loop.kind == "FOR":
            last = self._code[body.stop]
            start, end = (value(last.operands[it]) for it in ("start", "end"))
            step = "" if (run := last.entries[0].values[1]) == (1,) else f" STEP {value(run)}"
            opening, closing = f"FOR {self._write.stored(last)} = {start} TO {end}{step}", "NEXT"
        elif loop.kind.startswith("DO "):
            opening = f"{loop.kind} {self._condition(loop.start)}"
        elif loop.kind != "DO":
            closing = f"{loop.kind} {self._condition(body.stop)}"
        yield opening
        yield from self._body(body, loop.end, is_closed_by_code=True)
        yield closing

    def _branches(self, first: Construct, exit_to: int) -> Iterator[Row]:
        """An ELSE that holds only an IF is an ELSEIF. If all test one value, they are CASEs."""
        chain = [first]
        while len(chain) < MAX_BRANCHES - 1 and len(chain[-1].bodies) == 2:
            inner = [*self._structure.constructs(chain[-1].bodies[1], exit_to)]
            if [it.kind for it in inner] != ["IF"] or self._name_at(inner[0].start):
                break
            chain += inner
        cases = [self._write.case(self._code[it.start].operands["condition"]) for it in chain]
        tests = [it[1] for it in cases if it and cases[0] and it[0] == cases[0][0]]
        is_select = len(tests) == len(chain) > 1 and all(it.bodies[0] for it in chain)
        if is_select:
            heads, otherwise = [f"CASE {it}" for it in tests], "CASE ELSE"
        else:
            words = ["IF", *["ELSEIF"] * (len(chain) - 1)]
            pairs = zip(words, chain, strict=True)
            heads, otherwise = [f"{w} {self._condition(it.start)} THEN" for w, it in pairs], "ELSE"

        def rows() -> Iterator[Row]:
            for head, branch in zip(heads, chain, strict=True):
                yield head
                yield from self._body(branch.bodies[0], exit_to, len(branch.bodies) == 2)
            for body in chain[-1].bodies[1:]:
                yield otherwise
                yield from self._body(body, exit_to, is_closed_by_code=False)

        if is_select and cases[0]:
            yield from (f"SELECT {self._write.value(cases[0][0])}", *_indented(rows()), "ENDSELECT")
        else:
            yield from (*rows(), "ENDIF")
