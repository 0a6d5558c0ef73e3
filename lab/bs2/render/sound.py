"""Writes the tones of a run to a WAV file, as it goes."""

import math
import wave
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bs2.files import writing
from bs2vm.clock import SECOND
from bs2vm.machine import Machine

RATE = 22_050  # samples a second. A tone above half of this, such as one for infrared, is left out.
LONGEST_REST, LONGEST = 5, 600  # seconds, of one silence and of the whole file
_LOUDNESS = 12_000
_FADE = 64  # samples at each end of a tone, so that it does not click


@contextmanager
def recording(machine: Machine, path: Path, tell: Callable[[str], None]) -> Iterator[None]:
    end = machine.clock.now  # of the last tone

    def hear(time: int, hertz: tuple[float, ...], duration: int) -> None:
        nonlocal end
        audible = [each for each in hertz if 0 < each < RATE / 2]
        if audible and time >= end:  # The debugger may have gone back.
            write([], min(time - end, LONGEST_REST * SECOND))
            write(audible, duration)
            end = time + duration

    def write(hertz: list[float], duration: int) -> None:
        count = min(duration * RATE // SECOND, LONGEST * RATE - sound.getnframes())
        with writing(path):
            sound.writeframes(_samples(hertz, count))

    with path.open("wb") as file, wave.open(file, "wb") as sound:
        sound.setparams((1, 2, RATE, 0, "NONE", ""))
        machine.tones.listener = hear
        try:
            yield
        finally:
            machine.tones.listener = None
        if not sound.getnframes():
            tell(f"{path} is silent: the program played no audible FREQOUT or DTMFOUT")
        elif sound.getnframes() == LONGEST * RATE:
            tell(f"{path} holds only the first {LONGEST // 60} minutes of sound")


def _samples(hertz: list[float], count: int) -> bytes:
    if not hertz:
        return bytes(2 * count)
    turns = [each * math.tau / RATE for each in hertz]
    levels = (
        sum(math.sin(at * turn) for turn in turns) * min(at, count - at, _FADE) / _FADE
        for at in range(count)
    )
    return array("h", (round(level * _LOUDNESS / len(turns)) for level in levels)).tobytes()
