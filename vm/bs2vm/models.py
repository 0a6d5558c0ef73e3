"""What differs between the Stamps. Times are in nanoseconds."""

from typing import NamedTuple

from bs2vm.clock import MS, SECOND, US

RATES = (300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 28800, 31250, 38400, 57600, 115200)
_RATE_TOLERANCE = 0.04  # of a baud rate, within which a receiver keeps in step

# The timing model, an estimate: the chip reads its tokens bit by bit from a serial EEPROM.
BS2_INSTRUCTIONS_PER_SECOND = 4000
BS2_TOKEN_BIT = 8 * US
BS2_JUMP = 120 * US
# What some instructions take beyond their tokens. READ and WRITE leave the program's place in the
# EEPROM and come back to it, which is like two jumps.
BS2_WORK = {"HIGH": 10 * US, "LOW": 10 * US, "READ": 2 * BS2_JUMP, "WRITE": 2 * BS2_JUMP}
LIST_BITS = 7  # of a serial instruction's tokens, those that are read after its pin is set up


class Model(NamedTuple):
    name: str
    instructions_per_second: int = BS2_INSTRUCTIONS_PER_SECOND
    slots: int = 1
    eeprom_writes: int = 10_000_000  # that one location is rated for
    scratchpad: int = 0  # bytes
    baud_unit: int = 1 * US
    pulsin_unit: int = 2 * US
    pulsout_unit: int = 2 * US
    rctime_unit: int = 2 * US
    count_unit: int = 1 * MS
    count_shortest: int = 4160
    pwm_cycle: int = 1150 * US
    tone_unit: int = 1 * MS
    hertz_unit: float = 1.0
    timeout_unit: int = 1 * MS
    shift_high: int = 14 * US
    shift_low: int = 46 * US
    i2c_byte: int = 110 * US
    slot_switch: int = 0
    wake_gap: int = 18 * MS  # how long the pins float when a sleeping chip stirs

    @property
    def token_bit(self) -> int:
        return BS2_TOKEN_BIT * BS2_INSTRUCTIONS_PER_SECOND // self.instructions_per_second

    @property
    def jump(self) -> int:
        return BS2_JUMP * BS2_INSTRUCTIONS_PER_SECOND // self.instructions_per_second

    def baud_rate(self, baudmode: int) -> float:
        """The low 13 bits of a baudmode are a bit's time, less 20 units."""
        return SECOND / (((baudmode & 0x1FFF) + 20) * self.baud_unit)

    def usual_rate(self, baudmode: int) -> int | None:
        rate = self.baud_rate(baudmode)
        return next((each for each in RATES if abs(rate / each - 1) < _RATE_TOLERANCE), None)

    def work(self, instruction: str) -> int:
        on_a_bs2 = BS2_WORK.get(instruction, 0)
        return on_a_bs2 * BS2_INSTRUCTIONS_PER_SECOND // self.instructions_per_second


_BS2 = Model("BS2")
_BS2E = _BS2._replace(
    name="BS2e", slots=8, eeprom_writes=100_000, scratchpad=64, slot_switch=770 * US
)
_BS2SX = _BS2E._replace(
    name="BS2sx",
    instructions_per_second=10_000,
    baud_unit=400,
    pulsin_unit=800,
    pulsout_unit=800,
    rctime_unit=800,
    count_unit=400 * US,
    count_shortest=1660,
    pwm_cycle=400 * US,
    tone_unit=400 * US,
    hertz_unit=2.5,
    timeout_unit=400 * US,
    shift_high=5600,
    shift_low=18 * US,
    slot_switch=300 * US,
)
_BS2P = _BS2SX._replace(
    name="BS2p",
    instructions_per_second=12_000,
    scratchpad=136,
    pulsin_unit=750,
    rctime_unit=750,
    count_unit=287 * US,
    count_shortest=1200,
    pwm_cycle=650 * US,
    tone_unit=265 * US,
    hertz_unit=3.77,
    slot_switch=250 * US,
)
_BS2PE = _BS2E._replace(
    name="BS2pe",
    instructions_per_second=6000,
    slots=16,
    scratchpad=136,
    count_unit=720 * US,
    count_shortest=3000,
    pwm_cycle=1620 * US,
    hertz_unit=1.51,
    i2c_byte=200 * US,
    slot_switch=736 * US,
    wake_gap=60 * US,
)

MODELS = {model.name: model for model in (_BS2, _BS2E, _BS2SX, _BS2P, _BS2PE)}
