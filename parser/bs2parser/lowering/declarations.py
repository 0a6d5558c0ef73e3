"""CON, PIN, DATA and VAR. They may stand anywhere, and are settled before any statement."""

from collections.abc import Callable

from bs2parser.compiled import Constant, DataBlock, Variable
from bs2parser.lowering.data import DataMemory, Extent
from bs2parser.lowering.expressions import modified
from bs2parser.lowering.symbols import Symbols
from bs2parser.syntax.parser import parse_or_raise
from bs2parser.syntax.source import Source
from bs2parser.syntax.tree import ENDS, Fault, Node, Token, next_end
from bs2parser.words import PINS, SIZES, Word
from bs2vm.image.instructions import IO_BITS, VARIABLE_BITS, Access

_KEYWORDS = ("PIN", "CON", "DATA", "VAR")
# What a name is taken for once its declaration has failed, so that its uses add no errors.
_STAND_INS = {
    "PIN": Word("PIN_NAME", 1),
    "CON": Word("NUMBER", 1),
    "DATA": Word("NUMBER", 1),
    "VAR": Word("VARIABLE", Access(IO_BITS, 16)),
}


class DeclaredName:
    node: Node  # parsed in the first pass over its kind

    def __init__(self, tokens: list[Token], keyword: str, line: int) -> None:
        self.tokens = tokens  # with the end
        self.keyword = keyword
        self.line = line
        self.name = None if tokens[0].kind == keyword == "DATA" else tokens[0]
        self.settled = False
        self.size = 0  # bits in an element of a variable that has storage of its own
        self.length = 1
        self.extents: list[Extent] = []


def split_declarations(
    tokens: list[Token], source: Source
) -> tuple[list[DeclaredName], list[Token]]:
    """The declarations, and the tokens of everything else."""
    declarations = []
    rest = []
    position = 0
    while position < len(tokens):
        statement = tokens[position : next_end(tokens, position) + 1]
        position += len(statement)
        if len(statement) > 1 and statement[1].kind in _KEYWORDS:
            keyword = statement[1].kind
        elif statement[0].kind == "DATA":
            keyword = "DATA"
        else:
            rest += statement
            continue
        declarations.append(DeclaredName(statement, keyword, source.line_of(statement[0].start)))
    return declarations, rest


class Declarations:
    """Each kind gets two passes, so a name may be used one step ahead of its declaration."""

    def __init__(
        self,
        declarations: list[DeclaredName],
        source: Source,
        symbols: Symbols,
        faults: list[Fault],
    ) -> None:
        self._all = declarations
        self._source = source
        self._symbols = symbols
        self._faults = faults
        self._bits_used = 0
        self._next_bit: dict[int, int] = {}
        self.memory = DataMemory(symbols)

    def settle(self) -> None:
        self._pass("PIN", self._try_constant)
        self._pass("CON", self._try_constant)
        self._pass("DATA", self._lay_out_data)
        self._pass("CON", self._define_constant)
        self._pass("PIN", self._define_constant)
        self._pass("DATA", self._fill_data)
        self._pass("VAR", self._measure_variable)
        bit = IO_BITS
        for size in sorted(SIZES.values(), reverse=True):
            self._next_bit[size] = bit
            bit += sum(size * each.length for each in self._all if each.size == size)
        self._pass("VAR", self._define_variable)

    def variables(self) -> dict[str, Variable]:
        variables = {}
        for each in self._all:
            if each.name and isinstance(access := self._value(each.name), Access):
                node = each.node
                alias_of = None if each.size else self._source.between(node.children[2], node.last)
                name = self._source.spelling(each.name)
                variables[each.name.key] = Variable(
                    name, access.bit, access.size, each.length, alias_of, each.line
                )
        return variables

    def constants(self) -> dict[str, Constant]:
        constants = {}
        for each in self._all:
            if each.name and isinstance(value := self._value(each.name), int):
                name = self._source.spelling(each.name)
                constants[each.name.key] = Constant(name, value, each.keyword, each.line)
        return constants

    def data_blocks(self) -> tuple[DataBlock, ...]:
        """One block for each unbroken stretch of a DATA line. The first has the line's name."""
        blocks: list[DataBlock] = []
        for each in self._all:
            name = self._source.spelling(each.name) if each.name else None
            end = None
            for extent in each.extents:
                if extent.start == end:
                    blocks[-1] = blocks[-1]._replace(length=blocks[-1].length + extent.length)
                else:
                    blocks.append(DataBlock(name, extent.start, extent.length, each.line))
                    name = None
                end = extent.start + extent.length
        return tuple(block for block in blocks if block.length)

    def _value(self, name: Token) -> object:
        return self._symbols.words[name.key].value

    def _pass(self, keyword: str, settle: Callable[[DeclaredName], None]) -> None:
        for each in self._all:
            if each.keyword != keyword or each.settled:
                continue
            try:
                settle(each)
            except Fault as fault:
                self._faults.append(fault)
                each.settled = True
                if each.name and each.name.kind == "NAME":
                    self._symbols.words.setdefault(each.name.key, _STAND_INS[keyword])

    def _parse(self, each: DeclaredName) -> Token:
        """Gives the token after the declaration, for the caller to check last."""
        if each.name:
            self._symbols.check_new(each.name)
        each.node, position = parse_or_raise("declaration", each.tokens, 0)
        return each.tokens[position]

    def _try_constant(self, each: DeclaredName) -> None:
        after = self._parse(each)
        if self._symbols.try_fold(each.node.children[2]) is not None:
            self._define_constant(each)
        _check_end(after, 129)

    def _define_constant(self, each: DeclaredName) -> None:
        name, _, constant = each.node.children
        self._symbols.check_new(name)
        value = self._symbols.fold(constant)
        if each.keyword == "PIN" and value >= PINS:
            raise Fault(175, constant.first)
        self._symbols.define(name, _STAND_INS[each.keyword].kind, value)
        each.settled = True

    def _lay_out_data(self, each: DeclaredName) -> None:
        after = self._parse(each)
        items = [child for child in each.node.children if isinstance(child, Node)]
        if each.name:
            self._symbols.define(each.name, "NUMBER", self.memory.start_of(items))
        each.extents = list(self.memory.lay_out(items))
        _check_end(after, 130 if items else 112)

    def _fill_data(self, each: DeclaredName) -> None:
        for extent in each.extents:
            self.memory.fill(extent)

    def _measure_variable(self, each: DeclaredName) -> None:
        after = self._parse(each)
        _, _, base, *rest = each.node.children
        if each.node.rule == "storage":
            length = self._symbols.fold(rest[1]) if rest else 1
            if length == 0:
                raise Fault(125, rest[1].first)
            self._claim_ram(each, SIZES[base.key], length)
        elif base.kind == "VARIABLE" or base.key in self._symbols.words:
            self._define_variable(each)
        _check_end(after, 129)

    def _claim_ram(self, each: DeclaredName, size: int, length: int) -> None:
        before = self._bits_used
        self._bits_used += size * length
        if self._bits_used <= VARIABLE_BITS:
            each.size, each.length = size, length
            return
        name = each.tokens[0]
        if before > VARIABLE_BITS:  # RAM ran out earlier, and that was reported
            self._symbols.words[name.key] = Word("VARIABLE", Access(IO_BITS, size))
            each.settled = True
            return
        owners = [
            f"{self._source.spelling(other.tokens[0])} ({_amount(other.size * other.length)})"
            for other in self._all
            if other.size
        ]
        message = (
            f"out of RAM: {self._source.spelling(name)} needs {_amount(size * length)}, "
            f"but the {VARIABLE_BITS // 8} bytes have only {_amount(VARIABLE_BITS - before)} free"
        )
        raise Fault(126, name, message, "RAM holds " + ", ".join(owners) if owners else None)

    def _define_variable(self, each: DeclaredName) -> None:
        name, _, base, *modifiers = each.node.children
        self._symbols.check_new(name)
        if each.size:
            access = Access(self._next_bit[each.size], each.size)
            self._next_bit[each.size] += each.size * each.length
        else:
            self._symbols.classify([base])
            if base.kind != "VARIABLE":
                raise Fault(110 if base.kind == "NAME" else 135, base)
            access = modified(base.value, modifiers)
        self._symbols.define(name, "VARIABLE", access)
        each.settled = True


def _check_end(token: Token, code: int) -> None:
    if token.kind not in ENDS:
        raise Fault(code, token)


def _amount(bits: int) -> str:
    count, unit = (bits, "bit") if bits % 8 else (bits // 8, "byte")
    return f"{count} {unit}" + ("s" if count != 1 else "")
