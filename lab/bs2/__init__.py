"""Run, step and test BASIC Stamp 2 programs with no hardware. See docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bs2.api.debugger import Debugger as Debugger
    from bs2.api.program import Program as Program
    from bs2.api.program import compile as compile
    from bs2.api.program import load as load
    from bs2.api.result import Advice as Advice
    from bs2.api.result import Hazard as Hazard
    from bs2.api.result import Result as Result
    from bs2.api.stamp import Stamp as Stamp
    from bs2.api.stamp import rig as rig
    from bs2.api.sweep import sweep as sweep
    from bs2.errors import InputError as InputError
    from bs2.feeds.sources import source as source
    from bs2.rigs.arenas import arena as arena
    from bs2.sweeps.trials import SweepResult as SweepResult
    from bs2parser.errors import CompileError as CompileError
    from bs2vm.errors import RunError as RunError
    from bs2vm.parts.ad5220 import AD5220 as AD5220
    from bs2vm.parts.boebot.robot import BoeBot as BoeBot
    from bs2vm.parts.button import Button as Button
    from bs2vm.parts.clocks import DS1302 as DS1302
    from bs2vm.parts.clocks import DS1307 as DS1307
    from bs2vm.parts.converters import ADC0831 as ADC0831
    from bs2vm.parts.converters import LTC1298 as LTC1298
    from bs2vm.parts.ds18b20 import DS18B20 as DS18B20
    from bs2vm.parts.ds18b20 import DS1822 as DS1822
    from bs2vm.parts.ds1620 import DS1620 as DS1620
    from bs2vm.parts.i2c_eeproms import EEPROM24LC16 as EEPROM24LC16
    from bs2vm.parts.i2c_eeproms import EEPROM24LC32 as EEPROM24LC32
    from bs2vm.parts.ir_pair import IRPair as IRPair
    from bs2vm.parts.ir_remote import IRRemote as IRRemote
    from bs2vm.parts.keypad import Keypad as Keypad
    from bs2vm.parts.lcd import LCD as LCD
    from bs2vm.parts.led import LED as LED
    from bs2vm.parts.led import BicolourLED as BicolourLED
    from bs2vm.parts.memsic2125 import Memsic2125 as Memsic2125
    from bs2vm.parts.part import Part as Part
    from bs2vm.parts.pcf8574 import PCF8574 as PCF8574
    from bs2vm.parts.piezo import Piezo as Piezo
    from bs2vm.parts.ping import Ping as Ping
    from bs2vm.parts.qti import QTI as QTI
    from bs2vm.parts.rc import RC as RC
    from bs2vm.parts.serial_lcds import LCDBackpack as LCDBackpack
    from bs2vm.parts.serial_lcds import SerialLCD as SerialLCD
    from bs2vm.parts.servo import Servo as Servo
    from bs2vm.parts.seven_segment import MAX7219 as MAX7219
    from bs2vm.parts.seven_segment import SevenSegment as SevenSegment
    from bs2vm.parts.shift_registers import HC165 as HC165
    from bs2vm.parts.shift_registers import HC595 as HC595
    from bs2vm.parts.stepper import Stepper as Stepper

# Names load on first use, so that the command and the pytest plugin start quickly.
_EXPORTS = {
    "bs2.sweeps.trials": ("SweepResult",),
    "bs2.api.debugger": ("Debugger",),
    "bs2.api.program": ("Program", "compile", "load"),
    "bs2.api.stamp": ("Stamp", "rig"),
    "bs2.api.sweep": ("sweep",),
    "bs2.api.result": ("Advice", "Hazard", "Result"),
    "bs2.errors": ("InputError",),
    "bs2.rigs.arenas": ("arena",),
    "bs2.feeds.sources": ("source",),
    "bs2parser.errors": ("CompileError",),
    "bs2vm.errors": ("RunError",),
    "bs2vm.parts.ad5220": ("AD5220",),
    "bs2vm.parts.boebot.robot": ("BoeBot",),
    "bs2vm.parts.button": ("Button",),
    "bs2vm.parts.clocks": ("DS1302", "DS1307"),
    "bs2vm.parts.converters": ("ADC0831", "LTC1298"),
    "bs2vm.parts.ds1620": ("DS1620",),
    "bs2vm.parts.ds18b20": ("DS18B20", "DS1822"),
    "bs2vm.parts.i2c_eeproms": ("EEPROM24LC16", "EEPROM24LC32"),
    "bs2vm.parts.ir_pair": ("IRPair",),
    "bs2vm.parts.ir_remote": ("IRRemote",),
    "bs2vm.parts.keypad": ("Keypad",),
    "bs2vm.parts.lcd": ("LCD",),
    "bs2vm.parts.led": ("LED", "BicolourLED"),
    "bs2vm.parts.memsic2125": ("Memsic2125",),
    "bs2vm.parts.part": ("Part",),
    "bs2vm.parts.pcf8574": ("PCF8574",),
    "bs2vm.parts.piezo": ("Piezo",),
    "bs2vm.parts.ping": ("Ping",),
    "bs2vm.parts.qti": ("QTI",),
    "bs2vm.parts.rc": ("RC",),
    "bs2vm.parts.serial_lcds": ("LCDBackpack", "SerialLCD"),
    "bs2vm.parts.servo": ("Servo",),
    "bs2vm.parts.seven_segment": ("MAX7219", "SevenSegment"),
    "bs2vm.parts.shift_registers": ("HC165", "HC595"),
    "bs2vm.parts.stepper": ("Stepper",),
}

__all__ = sorted(name for names in _EXPORTS.values() for name in names)


def __getattr__(name: str) -> object:
    for module, names in _EXPORTS.items():
        if name in names:
            globals()[name] = getattr(import_module(module), name)
            return globals()[name]
    raise AttributeError(f"module 'bs2' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
