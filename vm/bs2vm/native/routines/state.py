"""Declares the memory that native routines share, and the functions that the lowering supplies."""

from collections.abc import Callable
from typing import NoReturn

from bs2vm.clock import Clock
from bs2vm.processor import Processor
from bs2vm.stall import StallDetector


class GaveUp(Exception):
    """What `give_up` raises, when a case is left to Python."""


give_up: Callable[[], NoReturn]
finish: Callable[[], NoReturn]  # Leaves `traces`, since the program has ended.
traces: Callable[[], int]  # Runs from `pc` up to a fence, and returns the reason for stopping.

# One long run and a batch each define these in their own way.
run_dry: Callable[[int], None]
took_last_sample: Callable[[], None]

# Functions that are looked up in tables.
sines: Callable[[int], int]
angles: Callable[[int], int]
hypotenuses: Callable[[int], int]
mirrors: Callable[[int], int]
randoms: Callable[[int], int]

# Facts about a formatter's control word, which is always a constant.
prefix: Callable[[int], int]
modulus: Callable[[int], int]

# Only their integer attributes have a copy in native memory.
cpu: Processor
clock: Clock
stall: StallDetector

w: list[int]  # RAM, as words
data: list[int]  # the EEPROM that READ sees
samples: list[int]
output: list[int]
printed: int  # the bytes in `output`
message_start: int
pc: int
stack: int
horizon: int  # No event is due before this time.
port_is_plain: int
needs_python: int
last_step: int
last_time: int

# For one long run.
outcome: int
seen: list[int]  # the RAM that the hang check compares with
marked_ram: list[int]
marked_cpu: Processor
marked_pc: int
marked_stack: int

# For a batch of runs.
begin_row: Callable[[int], None]
result: Callable[[], int]
results: list[int]
ran_dry: list[int]  # by row: whether it ended by asking for one sample more
is_whole: list[int]  # by source: whether native code has all of its samples
row: int
rows: int
first_pc: int
first_stack: int
