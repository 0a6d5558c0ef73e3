"""The program as it grows: its instructions, labels and source map, within the slot's room."""

from collections.abc import Iterable
from typing import Any

from bs2parser.compiled import Label, Span
from bs2parser.lowering.data import DataMemory
from bs2parser.lowering.encoder import Encoder, Operand, Target
from bs2parser.lowering.symbols import Symbols
from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.source import Source
from bs2parser.syntax.tree import Fault, Node, Token
from bs2vm.image.instructions import MAX_GOSUBS, SLOT_BYTES


class Code:
    def __init__(
        self,
        source: Source,
        dialect: Dialect,
        symbols: Symbols,
        memory: DataMemory,
        gosubs: list[Token],
        faults: list[Fault],
    ) -> None:
        self.source = source
        self.dialect = dialect
        self.labels: dict[str, Label] = {}
        self.spans: list[Span] = []
        self.symbols = symbols
        self._memory = memory
        self._faults = faults
        self._encoder = Encoder(dialect.model, len(gosubs))
        self._gosubs = 0
        self._targets: dict[str, Target] = {}
        self._first_uses: dict[str, Token] = {}
        self._called: set[str] = set()
        self._top_data = max(memory.owners, default=-1)
        self._token: Token | None = None
        self._place = (0, 0, 0)
        self._starts_statement = False
        if len(gosubs) > MAX_GOSUBS:
            faults.append(Fault(145, gosubs[MAX_GOSUBS]))

    @property
    def size(self) -> int:
        """In bits, with the header."""
        return self._encoder.size

    def begin(self, statement: Node) -> None:
        """The next instructions come from this statement."""
        self._token = statement.first
        line, column = self.source.place_of(statement.first.start)
        self._place = (line, column, self.source.line_of(statement.last.start))
        self._starts_statement = True

    def emit(self, name: str, operands: Iterable[Operand] = (), *tail: Any) -> None:
        self.spans.append(Span(self.size, *self._place, self._starts_statement))
        self._starts_statement = False
        self._encoder.emit(name, operands, tail)
        if self.size > (SLOT_BYTES - 1 - self._top_data) * 8 and not self._faults:
            self._faults.append(self._out_of_room())

    def leave_branch(self, target: Target) -> None:
        """The jump that ends a branch, which is not the start of the ELSE or CASE that makes it."""
        starts_statement, self._starts_statement = self._starts_statement, False
        self.emit("GOTO", (), target)
        self._starts_statement = starts_statement

    def call(self, target: Target) -> Target:
        """Emit a GOSUB. The caller places the target that it returns to."""
        self._gosubs += 1
        self.emit("GOSUB", (), self._gosubs, target)
        returns = self._encoder.returns
        return returns[self._gosubs] if self._gosubs < len(returns) else Target()

    def place(self, target: Target) -> None:
        self._encoder.place(target)

    def target(self, name: Token, called: bool = False) -> Target:
        """The place of a label, which may be defined later."""
        self._first_uses.setdefault(name.key, name)
        if called:
            self._called.add(name.key)
        return self._targets.setdefault(name.key, Target())

    def define_label(self, name: Token) -> None:
        if name.key in self.labels:
            line = self.labels[name.key].line
            raise Fault(117, name, hint=f"the first is on line {line}")
        self._add_label(self.source.spelling(name), self._place[0])
        self.symbols.define(name, "LABEL")

    def finish(self, stubs: Iterable[str]) -> None:
        """Add the closing END and the stubs, and report the labels that are missing."""
        self._place, self._starts_statement = (0, 0, 0), False
        stubs = [name for name in stubs if name.upper() not in self.labels]
        for key, name in self._first_uses.items():
            if key and key not in self.labels and key not in map(str.upper, stubs):
                self._faults.append(Fault(111, name))
                self._faults[-1].called = key in self._called
        if not (self.spans or self._memory.filled or self._faults):
            raise Fault(157, Token("", "", 0, 0))
        if self.spans or stubs:
            self._starts_statement = True
            self.emit("END")
        for stub in stubs:
            self._add_label(stub, 0)
            self._starts_statement = True
            self.emit("RETURN")

    def image(self) -> bytes:
        data = bytes(self._memory.content)
        return self._encoder.image(data) if self.spans else data

    def _add_label(self, name: str, line: int) -> None:
        self.labels[name.upper()] = Label(name, self.size, line, stub=line == 0)
        self.place(self._targets.setdefault(name.upper(), Target()))

    def _out_of_room(self) -> Fault:
        if self._top_data < 0:
            return Fault(127, self._token)
        message = f"the program runs into this DATA, at EEPROM location {self._top_data}"
        return Fault(124, self._memory.owners[self._top_data], message)
