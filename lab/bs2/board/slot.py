"""One slot's image, with whatever is known of its source."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from bs2.errors import UnknownName, suggestion
from bs2parser.compiled import Compiled, Label, Span, Variable
from bs2parser.message import Place
from bs2vm.errors import RunError
from bs2vm.image.decoder import Decoder, Instruction
from bs2vm.image.instructions import SLOT_BYTES, Access, Run

_IO_WORDS = ("INS", "OUTS", "DIRS")
_SIZE_NAMES = {1: "BIT", 4: "NIB", 8: "BYTE"}


class SourceOrigin(NamedTuple):
    """Where a stretch of a joined source came from."""

    name: str
    first_line: int


class Slot:
    def __init__(
        self,
        image: bytes,
        model: str,
        filename: str,
        compiled: Compiled | None = None,
        origins: tuple[SourceOrigin, ...] = (),
        written: frozenset[int] | None = None,
    ) -> None:
        self.written = written  # the locations that an image's file gives, if it tells
        self.image, self.model, self.filename = image, model, filename
        self.compiled = compiled
        self.is_listing = bool(origins)  # Its text is no file: a document or an image gave it.
        self.origins = origins or (SourceOrigin(filename, 1),)
        self.variables = compiled.variables if compiled else {}
        self.constants = compiled.constants if compiled else {}
        self.labels = compiled.labels if compiled else {}
        self.data = compiled.data if compiled else ()
        self.spans = {span.address: span for span in compiled.spans} if compiled else {}
        self.lines = compiled.source.removesuffix("\n").split("\n") if compiled else []
        self._expressions: dict[str, Run] = {}

    @classmethod
    def of(cls, compiled: Compiled, origins: tuple[SourceOrigin, ...] = ()) -> Slot:
        return cls(compiled.image, compiled.model, compiled.filename, compiled, origins)

    @cached_property
    def instructions(self) -> list[Instruction]:
        """Those that can be read. Even a compiled image may hold one that Parallax garbles."""
        decoder = Decoder(self.image, self.model)
        found: list[Instruction] = []
        for address in self.spans:
            with suppress(RunError):
                found.append(decoder.decode(address))
        if not self.compiled:
            with suppress(RunError):
                found.extend(decoder.program())
        return found

    @cached_property
    def code_start(self) -> int:
        """The lowest EEPROM location that holds code."""
        if self.compiled:
            bits = self.compiled.code_bits
        else:
            bits = self.instructions[-1].end if self.instructions else 0
        return SLOT_BYTES - (bits + 7) // 8

    @cached_property
    def filled(self) -> frozenset[int]:
        """The locations with code, or DATA with a value. With no source, zero counts as unused."""
        if self.written is not None:
            return self.written
        code = range(self.code_start, SLOT_BYTES)
        if self.compiled:
            return self.compiled.filled.union(code)
        data = frozenset(location for location, byte in enumerate(self.image) if byte)
        has_code = Decoder(self.image, self.model).header(0) != 0
        return data.union(code) if has_code else data

    @cached_property
    def statements(self) -> dict[int, Span]:
        return {at: span for at, span in self.spans.items() if span.starts_statement and span.line}

    def line_at(self, address: int) -> int:
        """0 where there is no source."""
        return self.spans[address].line if address in self.spans else 0

    def address_before(self, address: int, default: int) -> int:
        """That of the previous instruction, where there is source to tell."""
        return max((at for at in self.spans if at < address), default=default)

    def text(self, line: int) -> str:
        return self.lines[line - 1] if 0 < line <= len(self.lines) else ""

    def source_at(self, address: int) -> str:
        """All the lines of an instruction's statement."""
        span = self.spans.get(address)
        return "\n".join(map(self.text, range(span.line, span.end_line + 1))) if span else ""

    def place(self, address: int) -> Place:
        line = self.line_at(address)
        return Place(self.filename, line, part="" if line else f"bit {address}")

    def origin(self, line: int) -> tuple[str, int]:
        """The file or listing that a line is from, and its number there."""
        name, first = [origin for origin in self.origins if origin.first_line <= line][-1]
        return name, line - first + 1

    def label(self, name: str) -> Label:
        if name.upper() not in self.labels:
            hint = suggestion(name, (label.name for label in self.labels.values()))
            raise UnknownName(f"{self.filename} has no label {name}{hint}")
        return self.labels[name.upper()]

    def expression(self, text: str) -> Run:
        """Raises CompileError."""
        if variable := self.variables.get(text.strip().upper()):
            return (Access(variable.bit, variable.size),)
        if text not in self._expressions:
            from bs2parser.compiler import compile_expression

            self._expressions[text] = compile_expression(text, self.compiled)
        return self._expressions[text]

    def owner(self, bit: int) -> Variable | None:
        """The declared variable, never an alias, that holds a bit."""
        for variable in self.variables.values():
            if not variable.alias_of and variable.bit <= bit < variable.end:
                return variable
        return None

    def name_of(self, bit: int, size: int, prefer: str = "", exact: bool = True) -> str:
        """A name for some RAM: a declared one if `exact`, by preference one in the text `prefer`;
        else its place within its owner."""
        names = [v for v in self.variables.values() if (v.bit, v.size) == (bit, size)]
        if names and exact:
            written = [v.name for v in names if v.name.lower() in prefer.lower()]
            return max(written, key=len, default=names[0].name)
        name, first, width = word_name(bit // 16), bit - bit % 16, 16
        if (owner := self.owner(bit)) and owner.size >= size:
            index, width = (bit - owner.bit) // owner.size, owner.size
            name = f"{owner.name}({index})" if owner.length > 1 else owner.name
            first = owner.bit + index * width
        elif owner:
            return owner.name
        elif size == 1 and bit < 16 * len(_IO_WORDS):
            return f"{name[:-1]}{bit % 16}"
        elif size == 8 and bit >= 16 * len(_IO_WORDS):
            return f"B{bit // 8 - 2 * len(_IO_WORDS)}"
        return name if width == size else f"{name}.{_SIZE_NAMES[size]}{(bit - first) // size}"


def word_name(word: int) -> str:
    return _IO_WORDS[word] if word < len(_IO_WORDS) else f"W{word - len(_IO_WORDS)}"
