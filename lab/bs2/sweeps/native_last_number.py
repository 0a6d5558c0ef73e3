"""Finds the last number printed, in native code. See `bs2vm.native.routines` for its rules.

It takes only a whole number that stands by itself. For any other, it leaves the input to Python.
"""

from bs2.render.plain_text import CRSRX, CRSRXY, CRSRY
from bs2vm.native.routines import state
from bs2vm.native.routines.state import give_up, output


def result() -> int:
    at = state.printed - 1
    while at >= 0 and not is_digit(output[at]):
        at -= 1
    number = 0
    scale = 1
    while at >= 0 and is_digit(output[at]) and scale < 1_000_000_000:
        number += (output[at] - ord("0")) * scale
        scale *= 10
        at -= 1
    if at >= 0 and output[at] == ord("-"):
        number = -number
        at -= 1
    if scale == 1:
        give_up()
    if at >= 0 and not is_separator(output[at]):
        give_up()
    if at >= 1 and takes_arguments(output[at - 1]):
        give_up()
    if at >= 2 and takes_arguments(output[at - 2]):
        give_up()
    return number


def is_digit(code: int) -> bool:
    return ord("0") <= code <= ord("9")


def is_separator(code: int) -> bool:
    return code in (ord(" "), ord("\t"), ord("\r"), ord("\n"), ord("="), ord(":"), ord(","))


def takes_arguments(code: int) -> bool:
    return code in (CRSRXY, CRSRX, CRSRY)
