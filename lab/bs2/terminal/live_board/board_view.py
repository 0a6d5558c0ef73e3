"""Draws the pins and the parts, as their declarations describe them."""

from collections.abc import Iterator, Sequence
from textwrap import wrap
from typing import Any

from bs2.debugger.pin_meter import PinState
from bs2.terminal.live_board.boxes import DIM, Line, plain
from bs2.terminal.live_board.controls import Controls, Handle
from bs2vm.parts.declaration import Choice, Knob, Switches, describe
from bs2vm.parts.part import Part
from bs2vm.pins import wire_name

_DIAL_CELLS = 12
_LAMP_COLOURS = {True: "ansibrightyellow", "red": "ansibrightred", "green": "ansibrightgreen"}
_DISPLAY = "bg:ansigreen fg:ansiblack"
_MOST_SUMMARY_LINES = 3


def pin_rows(pins: Sequence[PinState], controls: Controls, width: int) -> list[Line]:
    alias_width = min(max((len(pin.alias) for pin in pins), default=0), max(0, width - 32))
    rows = []
    for pin in pins:
        key, is_high = controls.key_of(pin), pin.level and not pin.doing
        mark = "∿" if pin.doing else "●" if pin.level else "○"
        words = pin.doing or ("high" if pin.level else "low")
        rows.append(
            [
                ("fg:ansicyan", f"[{key}] " if key else "    "),
                ("", f"{pin.name:<3} "),
                ("", f"{pin.alias[:alias_width]:<{alias_width + bool(alias_width)}}"),
                (DIM, "    " if pin.doing else "out " if pin.is_output else "in  "),
                (
                    "fg:ansibrightgreen" if is_high else "fg:ansiyellow" if pin.doing else "",
                    f"{mark} {words}",
                ),
            ]
        )
    return rows


def pin_strip(pins: Sequence[PinState], controls: Controls, width: int) -> list[Line]:
    """The same in few rows, where there is no room for one each."""
    cells: list[Line] = []
    for pin in pins:
        mark = "∿" if pin.doing else "●" if pin.level else "○"
        style = "fg:ansicyan" if controls.key_of(pin) else ""
        cells.append(
            [(style, f"{pin.name:>3}"), ("fg:ansibrightgreen" if pin.level else "", f"{mark} ")]
        )
    across = max(1, width // 5)
    return [
        [piece for cell in cells[at : at + across] for piece in cell]
        for at in range(0, len(cells), across)
    ]


def part_rows(parts: Sequence[Part], controls: Controls, width: int) -> list[Line]:
    rows: list[Line] = []
    for number, part in enumerate(parts):
        state = describe(part)
        pins = " ".join(map(wire_name, state["pins"][:3])) + (
            " …" if len(state["pins"]) > 3 else ""
        )
        title: Line = [("bold", state["kind"]), (DIM, f" {pins} ")]
        lamp = state.get("colour", state.get("lit"))
        if isinstance(lamp, bool | str):
            style = f"fg:{_LAMP_COLOURS[lamp]}" if lamp in _LAMP_COLOURS else DIM
            words = lamp if isinstance(lamp, str) else "on" if lamp else "off"
            rows.append([*title, (style, f"{'●' if lamp in _LAMP_COLOURS else '○'} {words}")])
        elif "text" in state:
            rows += [title, *_display(state["text"])]
        else:
            rows += _summary(title, _in_brief(part.summary(), state, width), width)
        for handle in controls.handles:
            if handle.part == number:
                rows += _control(handle, controls, width)
    return rows


def _display(text: Any) -> list[Line]:
    return [
        [("", "  "), (_DISPLAY, f" {row} ")] for row in (text if isinstance(text, list) else [text])
    ]


def _in_brief(summary: str, state: dict[str, Any], width: int) -> str:
    """A long story is for the end of the run. Meanwhile, the numbers say how things stand."""
    if len(summary) <= 2 * width:
        return summary
    numbers = {name: value for name, value in state.items() if type(value) in (int, float)}
    return ", ".join(f"{name}\xa0{value:.0f}" for name, value in numbers.items()) or summary


def _summary(title: Line, text: str, width: int) -> list[Line]:
    if sum(len(piece) for _, piece in title) + len(text) <= width:
        return [[*title, ("", text)]]
    lines = wrap(text, max(width - 2, 8), max_lines=_MOST_SUMMARY_LINES, placeholder=" …")
    return [title, *(plain(f"  {line}".replace("\xa0", " ")) for line in lines)]


def _control(handle: Handle, controls: Controls, width: int) -> Iterator[Line]:
    control, value = handle.control, controls.value_of(handle)
    is_selected = handle is controls.selected
    margin = ("fg:ansicyan", "▶ " if is_selected else "  ")
    if isinstance(control, Knob):
        position = value if isinstance(value, int | float) else control.most
        share = min(1, max(0, (position - control.least) / (control.most - control.least)))
        before = round(share * (_DIAL_CELLS - 1))
        dial = "━" * before + "◆" + "─" * (_DIAL_CELLS - 1 - before)
        yield [
            margin,
            ("fg:ansicyan" if is_selected else "", dial),
            ("", f" {position:g} {control.state}"),
        ]
    elif isinstance(control, Choice | Switches):
        names = control.keys if isinstance(control, Choice) else value
        assert isinstance(names, Sequence)
        label = f"{handle.method} " if isinstance(control, Choice) else ""
        line, used = [margin, (DIM, label)], 2 + len(label)
        for place, name in enumerate(map(str, names)):
            if used + len(name) > width:
                yield line
                line, used = [("", "  ")], 2
            line += [("reverse" if is_selected and place == handle.cursor else "", name), ("", " ")]
            used += len(name) + 1
        yield line
    elif is_selected:
        yield [margin, ("", f"Enter: {handle.method}")]
