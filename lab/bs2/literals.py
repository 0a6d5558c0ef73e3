"""Numbers, times and byte strings as people type them."""

import os
import re
from collections.abc import Sequence

from bs2.errors import InputError

_UNITS = {"us": 1e-6, "µs": 1e-6, "ms": 1e-3, "s": 1, "": 1, "min": 60, "h": 3600, "d": 86400}
_RADIXES = {"$": 16, "0x": 16, "%": 2, "0b": 2, "": 10}
_ESCAPES = {"r": "\r", "n": "\n", "t": "\t", "0": "\0", "\\": "\\"}


def integer(text: str) -> int:
    """Decimal, `$1F`, `0x1F` or `%101`."""
    match = re.fullmatch(r"([+-]?)(\$|0x|%|0b|)([0-9a-f]{1,32})", text.strip().lower())
    try:
        if match:
            return int(match[1] + match[3], _RADIXES[match[2]])
    except ValueError:
        pass
    raise InputError(f"{text.strip()!r} is not a whole number")


def integer_range(text: str) -> Sequence[int]:
    """`0..4095`, `0..4095:16` or `1,2,5`."""
    if not (match := re.fullmatch(r"(.+?)\.\.([^:]+)(?::(.+))?", text)):
        return [integer(each) for each in text.split(",")]
    low, high, step = integer(match[1]), integer(match[2]), integer(match[3] or "1")
    if step < 1 or not 0 <= high - low < 1 << 32:
        raise InputError("a range runs upwards, within 32 bits, by a step of 1 or more")
    return range(low, high + 1, step)


def sample_range(text: str) -> range:
    """`0..4095`."""
    values = integer_range(text)
    if not isinstance(values, range) or values.step != 1:
        raise InputError(f"{text!r} should be LOW..HIGH, such as 0..4095")
    return values


def listing_numbers(text: str) -> list[int]:
    """`2,8-11`."""
    numbers: list[int] = []
    for item in text.split(","):
        span = re.fullmatch(r"\s*(\d{1,4})\s*(?:-|\.\.|\N{EN DASH})\s*(\d{1,4})\s*", item)
        if span and int(span[1]) > int(span[2]):
            raise InputError(f"a range runs upwards, so write {span[2]}-{span[1]}")
        numbers += range(int(span[1]), int(span[2]) + 1) if span else [integer(item)]
    return numbers


def seconds(value: object) -> float:
    """`10s`, `1.5ms`, `2h`, or a bare number of seconds."""
    match = re.fullmatch(r"(\d{1,15}\.?\d*|\.\d+)(e-\d+)? ?([a-zµ]*)", str(value).strip().lower())
    if not match or match[3] not in _UNITS:
        raise InputError(f"{value!r} is not a time: write 250us, 1.5ms, 10s, 5min, 2h or 30d")
    return float(match[1] + (match[2] or "")) * _UNITS[match[3]]


def feed_entry(text: str) -> tuple[str, str]:
    """`LABEL:VAR` and its source. A source that stands alone gets an empty label."""
    if labelled := re.fullmatch(r"\s*(\w+:[A-Za-z_ ][\w. ()+*-]*?)\s*=(.*)", text, re.DOTALL):
        return labelled[1], labelled[2]
    is_signal = text.strip() in ("constant", "step", "ramp", "sine", "square", "noise", "spikes")
    is_half_written = re.fullmatch(r"[A-Za-z_]\w*(:\w*)?(=.*)?", text.strip()) and not is_signal
    if is_half_written and not os.path.exists(text.partition(":")[0]):
        raise InputError(f"feed {text}: write it as LABEL:VAR=SOURCE")
    return "", text


def unescape(text: str) -> str:
    """A shell has no easy way to type a carriage return, so `\\r` and `\\x0d` stand for one."""

    def meaning(match: re.Match[str]) -> str:
        return _ESCAPES.get(match[1]) or chr(int(match[1][1:], 16))

    return re.sub(r"\\([rnt0\\]|x[0-9a-fA-F]{2})", meaning, text)


def latin1(text: str) -> bytes:
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError as error:
        raise InputError(f"{text[error.start]!r} does not fit in a byte") from None
