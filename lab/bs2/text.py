"""Small pieces of wording."""

from collections.abc import Sequence

_TIME_UNITS = (("d", 86400), ("h", 3600), ("s", 1), ("ms", 1e-3))
# Control characters have pictures of their own, from U+2400.
_HARMLESS = {code: chr(0x2400 + code) for code in range(32) if chr(code) not in "\t\n"}
# Further controls, those that reverse text, bytes that were no text, and two that XML forbids.
_UNSHOWN = [(0x7F, 0x9F), (0x202A, 0x202E), (0x2066, 0x2069), (0xD800, 0xDFFF), (0xFFFE, 0xFFFF)]
_HARMLESS |= {code: "\ufffd" for first, last in _UNSHOWN for code in range(first, last + 1)}


def harmless(text: str) -> str:
    """Text that cannot act on a terminal, or spoil an XML file."""
    return text.translate(_HARMLESS)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    if not seconds:
        return "0 s"
    unit, size = next((each for each in _TIME_UNITS if seconds >= each[1]), ("us", 1e-6))
    return f"{seconds / size:.4g} {unit}"


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    """The rows, with their cells lined up."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width)
        lines.append("  ".join(cells).rstrip())
    return lines


def ranges(numbers: list[int]) -> str:
    """`1-3, 7` for sorted numbers."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
