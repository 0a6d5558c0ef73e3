"""A compiled module and its memory. Nothing else imports wasmtime."""

import ctypes
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import Any

from bs2vm.native.program import NativeProgram
from bs2vm.native.runtime import STACK_BIAS


@cache
def _quiet(kind: type) -> Any:
    """An object of wasmtime's that lasts until Python exits would complain as it is freed."""

    def free(
        self: Any, too_late: tuple[type[Exception], ...] = (TypeError, AttributeError)
    ) -> None:
        try:  # noqa: SIM105, since `suppress` too may be gone by then
            self.close()
        except too_late:
            pass

    return type(kind.__name__, (kind,), {"__del__": free})


@cache
def engine() -> Any:
    """None where wasmtime is missing, or cannot run."""
    try:
        import wasmtime

        config = wasmtime.Config()
        config.parallel_compilation = config.macos_use_mach_ports = False  # neither survives a fork
        made = _quiet(wasmtime.Engine)(config)
        probe = wasmtime.Module(made, "(module (memory 1))")
        wasmtime.Instance(wasmtime.Store(made), probe, [])
    except Exception:
        return None
    return made


@lru_cache(maxsize=16)
def _compiled(source: str) -> Any:
    import wasmtime

    return _quiet(wasmtime.Module)(engine(), source)


class Instance:
    def __init__(self, program: NativeProgram) -> None:
        import wasmtime

        layout = program.layout
        self._store = _quiet(wasmtime.Store)(engine())
        module = _compiled(program.source())
        try:
            exports: Any = wasmtime.Instance(self._store, module, []).exports(self._store)
        except wasmtime.WasmtimeError as error:  # each instance reserves gigabytes of addresses
            raise MemoryError from error
        self._main = exports["main"]
        start = ctypes.addressof(exports["memory"].data_ptr(self._store).contents)
        block = (ctypes.c_ubyte * layout.size).from_address(start)
        vars(block)["store"] = self._store  # the memory must last as long as any view of it
        memory = memoryview(block).cast("B")
        self.arrays: dict[str, Any] = {
            name: memory[each.span].cast(each.kind) for name, each in layout.arrays.items()
        }
        for name, contents in layout.contents.items():
            self.arrays[name][:] = contents
        self._cells, self._places = self.arrays["cells"], layout.cells
        self.entries = frozenset(program.traces)

    def __getitem__(self, cell: str) -> int:
        value: int = self._cells[self._places[cell]]
        return value

    def call(self, cells: Mapping[str, int]) -> None:
        for name, value in cells.items():
            self._cells[self._places[name]] = value
        self._main(self._store)


def packed(stack: Iterable[int]) -> int:
    """Return addresses, as native code holds them."""
    number = 0
    for address in stack:
        number = number << 16 | address + STACK_BIAS
    return number


def unpacked(number: int) -> list[int]:
    return [*unpacked(number >> 16), (number & 0xFFFF) - STACK_BIAS] if number else []
