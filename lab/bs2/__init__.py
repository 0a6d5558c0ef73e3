"""Run, step and test BASIC Stamp 2 programs with no hardware. See docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bs2.analysis.hazards import Hazard
    from bs2.analysis.sweeps import SweepResult, sweep
    from bs2.debug.engine import Debugger
    from bs2.errors import InputError
    from bs2.inputs.sources import source
    from bs2.program import Program, compile, load
    from bs2.rigs.targets import rig
    from bs2.stamp import Result, Stamp
    from bs2parser.errors import CompileError
    from bs2vm.errors import RunError
    from bs2vm.parts.clocked import ADC0831, DS1620, LTC1298
    from bs2vm.parts.inputs import RC, Button, Ping
    from bs2vm.parts.outputs import HC595, LED, Piezo, Servo
    from bs2vm.parts.part import Part

# Names load on first use, so that the command and the pytest plugin start quickly.
_EXPORTS = {
    "bs2.analysis.hazards": ("Hazard",),
    "bs2.analysis.sweeps": ("SweepResult", "sweep"),
    "bs2.debug.engine": ("Debugger",),
    "bs2.errors": ("InputError",),
    "bs2.inputs.sources": ("source",),
    "bs2.program": ("Program", "compile", "load"),
    "bs2.rigs.targets": ("rig",),
    "bs2.stamp": ("Result", "Stamp"),
    "bs2parser.errors": ("CompileError",),
    "bs2vm.errors": ("RunError",),
    "bs2vm.parts.clocked": ("ADC0831", "DS1620", "LTC1298"),
    "bs2vm.parts.inputs": ("RC", "Button", "Ping"),
    "bs2vm.parts.outputs": ("HC595", "LED", "Piezo", "Servo"),
    "bs2vm.parts.part": ("Part",),
}

__all__ = [
    "ADC0831", "DS1620", "HC595", "LED", "LTC1298", "RC", "Button", "CompileError", "Debugger",
    "Hazard", "InputError", "Part", "Piezo", "Ping", "Program", "Result", "RunError", "Servo",
    "Stamp", "SweepResult", "compile", "load", "rig", "source", "sweep",
]  # fmt: skip


def __getattr__(name: str) -> object:
    for module, names in _EXPORTS.items():
        if name in names:
            globals()[name] = getattr(import_module(module), name)
            return globals()[name]
    raise AttributeError(f"module 'bs2' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
