"""FREQOUT and DTMFOUT."""

from collections.abc import Callable, Sequence
from math import ceil

from bs2vm.clock import MS, SECOND
from bs2vm.io.device import Device
from bs2vm.pins import TONE

# The row and column tones of the keys 0-9, *, #, A-D.
_DTMF_ROWS = (697, 770, 852, 941)
_DTMF_COLUMNS = (1209, 1336, 1477, 1633)
_DTMF_KEYPAD = (1, 2, 3, 12, 4, 5, 6, 13, 7, 8, 9, 14, 10, 0, 11, 15)
_DRAWN_AT_ONCE = 10 * MS  # of a tone's waveform, so that a long one can be interrupted


class Tones(Device):
    listener: Callable[[int, tuple[float, ...], int], None] | None = None  # time, hertz, length

    def frequency_out(self, pin: int, duration: int, *frequencies: int) -> None:
        hertz = tuple(frequency * self._model.hertz_unit for frequency in frequencies)
        self._tone(pin, hertz, duration * self._model.tone_unit)

    def dial(self, pin: int, on: int, off: int, keys: Sequence[int]) -> None:
        for key in keys:
            row, column = divmod(_DTMF_KEYPAD.index(key & 15), 4)
            hertz = (_DTMF_ROWS[row], _DTMF_COLUMNS[column])
            self._cpu.then(0, self._tone, pin, hertz, on * self._model.tone_unit)
            self._cpu.then(off * MS)

    def _tone(self, pin: int, hertz: tuple[float, ...], duration: int) -> None:
        cpu, pins, wire = self._cpu, self._pins, self._pins.wire(pin)
        pins.direct(pin, 0)  # as it is left afterwards
        pins.activity[wire].tones.add(hertz[0])
        cpu.progress += 1
        if self.listener:
            self.listener(self._clock.now, hertz, duration)
        pins.trace(wire, "x")
        pins.notify(wire, "on_tone", hertz, duration / SECOND)
        if pins.tracers and hertz[0]:
            for start in range(0, duration, _DRAWN_AT_ONCE):
                cpu.then(0, self._draw, hertz[0], start, min(duration, start + _DRAWN_AT_ONCE))
        else:
            cpu.then(duration)
        cpu.then(0, self._fall_silent, wire)

    def _draw(self, hertz: float, start: int, end: int) -> None:
        half_period = SECOND / 2 / hertz
        for edge in range(ceil(start / half_period), ceil(end / half_period)):
            self._pins.trace(TONE, ~edge & 1, ahead=int(edge * half_period) - start)
        self._cpu.then(end - start)

    def _fall_silent(self, wire: int) -> None:
        if self._pins.tracers:
            self._pins.trace(TONE, 0)
            self._pins.trace_level(wire)
