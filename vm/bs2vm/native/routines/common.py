"""What traces call. Each routine covers the plain case of its method, and otherwise gives up."""

from bs2vm.image.entries import BYTE_NUMBER, digits, radix
from bs2vm.image.instructions import (
    ENTRY_ENDS_EARLY,
    FORMAT_FIXED,
    FORMAT_PREFIX,
    FORMAT_SIGNED,
    SLOT_BYTES,
)
from bs2vm.native.routines import state
from bs2vm.native.routines.state import clock, cpu, finish, give_up, output, w
from bs2vm.native.runtime import OUTPUT_BYTES, STACK_BIAS, WORDS


def min(a: int, b: int) -> int:
    return a if a < b else b


def power_of_ten(exponent: int) -> int:
    return (1, 10, 100, 1000, 10000)[min(exponent, 4)]


def sine(angle: int) -> int:
    return state.sines(angle & 255)


def angle(x: int, y: int) -> int:
    return state.angles((x & 255) << 8 | y & 255)


def hypotenuse(x: int, y: int) -> int:
    return state.hypotenuses((x & 255) << 8 | y & 255)


def mirror(value: int, count: int) -> int:
    return (state.mirrors(value & 255) << 8 | state.mirrors(value >> 8)) >> 16 - min(count, 16)


def next_random(seed: int) -> int:
    return state.randoms(seed)


def eeprom__read(location: int) -> int:
    return state.data[location % SLOT_BYTES]


# The four return addresses are 16 bits each, so a fifth pushes out the first.
def stack__append(address: int) -> None:
    state.stack = state.stack << 16 | address + STACK_BIAS


def stack__pop() -> int:
    address = (state.stack & 65535) - STACK_BIAS
    state.stack = state.stack >> 16
    return address


def len(addresses: int) -> int:
    return (addresses.bit_length() + 15) >> 4


def cpu__return_to_caller() -> None:
    finish()


def cpu__pause(duration: int) -> None:
    cpu.pauses += 1
    pass_time(duration)


def pass_time(duration: int) -> None:
    clock.now += duration
    if clock.now > state.horizon:
        give_up()


def ask_for_python() -> None:
    state.needs_python = 1
    cpu.time_fence = -1


def take_sample(source: int, at: int, end: int, bit: int, size: int) -> int:
    if at >= end:
        state.run_dry(source)
    value = state.samples[at]
    if value < -(1 << size - 1) or value >= 1 << size:
        give_up()
    store(value, bit, size)
    if at + 1 == end:
        state.took_last_sample()
    return at + 1


def store(value: int, bit: int, size: int) -> None:
    mask = (1 << size) - 1 << (bit & 15)
    w[bit >> 4] = (w[bit >> 4] & ~mask if size < 16 else 0) | value << (bit & 15) & mask


def begin_message() -> None:
    if not state.port_is_plain or state.printed > OUTPUT_BYTES:
        give_up()
    state.message_start = state.printed


def end_message(lead: int, byte_time: int) -> None:
    if state.printed == state.message_start:
        give_up()
    pass_time(lead + (state.printed - state.message_start) * byte_time)
    cpu.progress += 1
    if state.printed > OUTPUT_BYTES // 2:
        ask_for_python()


def put(byte: int) -> None:
    output[state.printed] = byte
    state.printed += 1


def formats__number(word: int, value: int) -> None:
    rest = value
    if word & FORMAT_SIGNED and value >= 32768:
        put(45)
        rest = 65536 - value
    if word & FORMAT_PREFIX and state.prefix(word):
        put(state.prefix(word))
    rest %= state.modulus(word)
    at = state.printed + digits(word)
    if not word & FORMAT_FIXED:
        at = state.printed + 1
        power = radix(word)
        while power <= rest:
            at += 1
            power *= radix(word)
    first = state.printed
    state.printed = at
    while at > first:
        at -= 1
        digit = rest % radix(word)
        output[at] = digit + (48 if digit < 10 else 55)
        rest //= radix(word)


def formats__repeat(value: int, count: int) -> None:
    end = state.printed + count
    if end > OUTPUT_BYTES:
        give_up()
    while state.printed < end:
        put(value)


def formats__string(memory: int, control: int, count: int) -> None:
    at = control & BYTE_NUMBER
    if at < 2 or at + count > 2 * WORDS or state.printed > OUTPUT_BYTES:
        give_up()  # it may read the pins
    while at < (control & BYTE_NUMBER) + count:
        byte = w[at >> 1] >> (at & 1) * 8 & 255
        if control & ENTRY_ENDS_EARLY and not byte:
            break
        put(byte)
        at += 1
