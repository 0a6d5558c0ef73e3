"""Gathers the traces of one slot, and what they call, into the text of a WebAssembly module."""

import ast
import graphlib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from bs2vm.errors import RunError
from bs2vm.image.decoder import Instruction
from bs2vm.image.instructions import SLOT_BYTES
from bs2vm.image.operators import WORD
from bs2vm.io.formats import PERCENT_FORMATS
from bs2vm.io.serial import Serial
from bs2vm.native import runtime
from bs2vm.native.cached_ram import WRITE_BACK, CachedRam
from bs2vm.native.feeds import Places
from bs2vm.native.layout import MemoryLayout
from bs2vm.native.lowering import GIVE_UP, Lowering, Unsupported, Value, text
from bs2vm.pins import PORT
from bs2vm.translator.cache import MEANINGS
from bs2vm.translator.reader import CodeReader
from bs2vm.translator.trace import TRACE_TIME, Trace

NATIVE_TRACE_STEPS = 32  # going from one trace to the next is cheap here, and compiling is not
MOST_TRACES = 200
_ADDRESSES = SLOT_BYTES * 8 + 64  # an instruction that ends the slot leads a little past it
_PAGE = 1 << 16
_NUMBER_FORMATS = {spelling: word for word, spelling in PERCENT_FORMATS.items()}


class NativeProgram(Lowering):
    """`driver` defines `main`, which calls `traces()` to run from `pc` up to a fence, and the
    routines in which a run and a batch differ: those for stalls and for the end of a feed."""

    def __init__(
        self,
        reader: CodeReader,
        serial: Serial,
        places: Places,
        driver: str,
        constants: Mapping[str, Any],
        is_witnessed: Callable[[Instruction], bool] = lambda _: False,
    ) -> None:
        layout = MemoryLayout()
        layout.add("w", "q", runtime.WORDS)
        layout.add("data", "B", SLOT_BYTES)
        layout.add("output", "B", runtime.OUTPUT_BYTES + runtime.OUTPUT_SLACK)
        layout.add_cells(*runtime.REGISTERS, *runtime.CELLS)
        everything = {**runtime.CONSTANTS, **constants}
        super().__init__(
            layout,
            runtime.routine_source(runtime.ROUTINES, "common") + driver,
            everything,
            runtime.REGISTERS,
        )
        self._reader, self._serial = reader, serial
        self._is_witnessed = is_witnessed
        self.witnessed: list[Instruction] = []  # left to Python for now, since it takes notes
        self._define_feeds(places)
        self.traces: dict[int, str] = {}  # by address
        self.written: set[int] = set()  # the words of RAM that they may change
        self._exits: dict[int, set[int]] = {}  # where each may lead
        self._returns: set[int] = set()  # the addresses that are pushed
        self._entry: int | None = None  # of the trace that is being lowered
        self._ram = CachedRam(layout.arrays["w"])

    def _define_feeds(self, places: Places) -> None:
        n = 0
        for address, sources in places.items():
            routine = f"def hook_{address}():"
            for bit, size in sources:
                self.layout.add_cells(f"next_{n}", f"end_{n}")
                routine += f"\n    next_{n} = take_sample({n}, next_{n}, end_{n}, {bit}, {size})"
                n += 1
            self.define(routine)

    def gather(self, roots: Iterable[int]) -> None:
        """Lower the traces at these addresses, and those that native code can go on to."""
        waiting = list(roots)
        for address in waiting:
            if address not in self._exits and len(self.traces) < MOST_TRACES:
                self._exits[address] = set()
                self._add_trace(address)
                waiting += sorted(self._exits[address] | self._returns)

    def has_loop(self) -> bool:
        """Whether native code could go round without Python, and so repay its loading."""
        try:
            graphlib.TopologicalSorter(self._exits).prepare()
        except graphlib.CycleError:
            return True
        return False

    def _add_trace(self, address: int) -> None:
        try:
            trace = Trace(self._reader, MEANINGS, address, NATIVE_TRACE_STEPS, self._notes)
        except RunError:
            return  # it is only an error if the program gets there
        if trace.fetch_time(self._reader.instruction(address)) >= TRACE_TIME:
            return
        [function] = ast.parse(trace.source()).body
        assert isinstance(function, ast.FunctionDef)
        self._entry, self._ram = address, CachedRam(self.layout.arrays["w"])
        body = self._ram.around(f"(local.set $pc {self.inline('', function, [])})")
        self._entry, self.traces[address] = None, body
        self.locals |= dict.fromkeys(self._ram.locals)
        self.written |= self._ram.written

    def _notes(self, instruction: Instruction) -> bool:
        if is_wanted := self._is_witnessed(instruction):
            self.witnessed.append(instruction)
        return is_wanted

    def source(self) -> str:
        cells = [(name, self.layout.cells[name]) for name in runtime.REGISTERS]
        main = self.call("main", [])
        lines = [
            f'(module (memory (export "memory") {self.layout.size // _PAGE + 1})',
            '(func (export "main")',
            *(f"(local ${name} i64)" for name in self.locals),
            *(f"(local.set ${name} {self.load('cells', at)})" for name, at in cells),
            f"(drop {main})",
            *(self.store("cells", at, f"(local.get ${name})") for name, at in cells),
            "))",
        ]
        return "\n".join(lines)

    def _dispatch(self) -> str:
        """The body of `traces()`: a loop round a jump table."""
        numbers = [0] * _ADDRESSES
        for place, address in enumerate(self.traces, 1):
            numbers[address] = place
        table = self.layout.table("entries", numbers)
        labels = " ".join(f"$at{address}" for address in self.traces)
        number = f"(i32.wrap_i64 {table.load('(local.get $pc)')})"
        fences = _parsed("cpu.steps < cpu.step_fence and clock.now < cpu.time_fence")
        lines = [
            "(block $out (result i64) (block $give_up (block $unknown (loop $dispatch (block $next",
            *(f"(block $at{address}" for address in reversed(self.traces)),
            f"(br_table $unknown {labels} $unknown {number})",
            *(f") {trace} (br $next)" for trace in self.traces.values()),
            f") {self.jump(fences, True, '$dispatch')})",
            f"(br $out {text(runtime.AT_A_FENCE)}))",
            f"(br $out {text(runtime.NOT_COMPILED)}))",
            f"{text(runtime.GAVE_UP)})",
        ]
        return "\n".join(lines)

    # What a trace may hold beyond the plain subset

    def statement(self, node: ast.stmt) -> str:
        match node:
            case ast.Assign([ast.Attribute(ast.Name("cpu"), "pc")]):
                return ""  # Only Python reads it, and Python never runs inside a native pass.
            case ast.Assign(
                [ast.Name() as name], ast.BinOp(number, ast.BitAnd(), ast.Constant(int(mask)))
            ) if self._entry is not None and mask <= WORD:
                # Cranelift would apply a constant mask anew in each block that uses the result.
                held = self._ram.hold(
                    f"mask{mask}", self.layout.table(f"mask{mask}", [mask]).load(0)
                )
                return self.assign(name, f"(i64.and {text(self.value(number))} {held})")
            case ast.Expr(ast.Call(ast.Attribute(ast.Name("serial"), "transmit"), arguments)):
                return self._transmit(*arguments)
            case ast.Expr(ast.Call(ast.Subscript(ast.Name("hooks"), address))):
                return f"(drop {self.call(f'hook_{self.value(address)}', [])})"
            case ast.Return(ast.expr() as address) if self._entry is not None and self.is_outermost:
                self._exits[self._entry] |= _addresses_in(address) or self._returns
        return super().statement(node)

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Call(ast.Attribute(ast.Name("cpu"), "halt")):
                return self.call("finish", [])
        return super().value(node)

    def jump(self, node: ast.expr, when: bool, label: str) -> str:
        match node:
            case ast.Compare(ast.Name("w"), [op], [ast.Name("seen")]):
                # The word that was written last, often a counter, nearly always settles it. `!=`
                # only lets a trace go round without leaving, so it may be wrongly false.
                first = f"w[{self._ram.last_written}] == seen[{self._ram.last_written}]"
                source = f"{first} and ram_is_seen()" if isinstance(op, ast.Eq) else first
                node = _parsed(source if "ram_is_seen" in self.routines else "False")
                when = when == isinstance(op, ast.Eq)
        return super().jump(node, when, label)

    def call(self, name: str, arguments: Sequence[Value]) -> Value:
        if name == "traces":
            return self._dispatch()
        if name == "finish":
            return f"(block (result i64) {WRITE_BACK} (br $out {text(runtime.FINISHED)}))"
        if name == "ram_is_seen":
            return f"(block (result i64) {WRITE_BACK} {super().call(name, arguments)})"
        if name == "give_up":
            return GIVE_UP
        if name in runtime.TABLE_NAMES:
            return self.layout.table(name, runtime.table(name)).load(arguments[0])
        if name == "stack.append":
            self._returns.add(int(arguments[0]))
        return super().call(name, arguments)

    def load(self, array: str, index: Value) -> str:
        if self._entry is None or self._routine == "ram_is_seen":
            return super().load(array, index)
        if array == "seen":  # it changes only between traces
            return self._ram.hold(f"seen{index}", super().load(array, index))
        return self._ram.load(index) if array == "w" else super().load(array, index)

    def store(self, array: str, index: Value, value: str) -> str:
        if array == "w" and self._entry is not None:
            return self._ram.store(index, value)
        return super().store(array, index, value)

    def _transmit(self, pin: ast.expr, baud: ast.expr, message: ast.expr, pace: ast.expr) -> str:
        baudmode = self.value(baud)
        if self.value(pin) != PORT or self.value(pace) != 0 or isinstance(baudmode, str):
            raise Unsupported
        if not (timing := self._serial.plain_timing(baudmode)):
            raise Unsupported
        calls = [self.call("begin_message", []), *self._print(message)]
        return "\n".join(f"(drop {each})" for each in [*calls, self.call("end_message", timing)])

    def _print(self, message: ast.expr) -> Iterable[Value]:
        """`message` is bytes, or bytes % a tuple."""
        match message:
            case ast.Constant(bytes(data)):
                template, values = data.replace(b"%", b"%%"), iter(list[ast.expr]())
            case ast.BinOp(ast.Constant(bytes(template)), ast.Mod(), ast.Tuple(items)):
                values = iter(items)
            case _:
                raise Unsupported
        for piece in re.findall(rb"(?s)%.|.", template):
            if piece in _NUMBER_FORMATS:
                yield self.call(
                    "formats.number", [_NUMBER_FORMATS[piece], self.value(next(values))]
                )
            elif piece == b"%b":
                yield self.value(next(values))  # a formatter, which prints for itself
            else:
                yield self.call("put", [self.value(next(values)) if piece == b"%c" else piece[-1]])


def _addresses_in(node: ast.expr) -> set[int]:
    """Those that a trace's `return` names."""
    match node:
        case ast.Constant(int(address)):
            return {address}
        case ast.Subscript(ast.Tuple(items)) | ast.Call(_, items):
            return {address for item in items for address in _addresses_in(item)}
    return set()


def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body
