"""What a run did: why it stopped, and what happened on each pin."""

from collections.abc import Callable

from bs2.board.board import Board
from bs2.text import counted, duration
from bs2vm.activity import Activity, Spread
from bs2vm.clock import SECOND
from bs2vm.parts.part import title
from bs2vm.pins import PORT, wire_name

STOPS = {
    "end": "the program ended",
    "stop": "the program stopped",
    "return": "the subroutine returned",
    "feed": "all the samples supplied to the program have been read",
    "input": "the program waits for serial input or a pin change, and none will come",
    "steps": "the step limit was reached",
    "time": "the time limit was reached",
    "hang": "stuck in a loop that changes nothing",
    "break": "interrupted",
}
_SHOWS_PLACE = ("input", "hang", "break")
_LEVELS = {0: "low", 1: "high"}


def stop_line(board: Board, stop: str) -> str:
    address = board.cpu.agenda_pc if board.cpu.agenda else board.cpu.pc
    place = f" at {board.slot.place(address)}" if stop in _SHOWS_PLACE else ""
    totals = f"{counted(board.steps, 'step')}, {duration(board.seconds)}"
    return f"{stop}: {STOPS[stop]}{place} ({totals})"


def pin_lines(board: Board) -> list[str]:
    activities, now = sorted(board.machine.pins.activity.items()), board.clock.now
    pins = [(wire_name(wire), _describe(each, now)) for wire, each in activities if wire != PORT]
    parts = [(title(part), part.summary()) for part in board.parts]
    return [f"{name}: {text}" for name, text in [*pins, *parts] if text]


def variables_line(board: Board) -> list[str]:
    values = [f"{name} = {value}" for name, value in board.variables.items()]
    return [f"variables: {', '.join(values)}"] if values else []


def pulses_of(activity: Activity, now: int) -> tuple[int, Spread]:
    """The pulses' level and widths. With no PULSOUT to tell, a mostly high pin pulses low."""
    low, high = activity.pulses
    if activity.idle is not None:
        return (0, low) if activity.idle else (1, high)
    time_high = high.total + now - activity.since
    rests_high = low.count and activity.level == 1 and time_high > 2 * low.total
    return (0, low) if rests_high else (1, high)


def _describe(activity: Activity, now: int) -> str:
    facts = []
    level, pulses = pulses_of(activity, now)
    if pulses.count:
        widths = _span(pulses, lambda width: duration(width / SECOND))
        facts.append(f"{counted(pulses.count, 'pulse' if level else 'low pulse')} of {widths}")
    if activity.tones.count:
        hertz = _span(activity.tones, lambda value: f"{value:.0f} Hz")
        facts.append(f"{counted(activity.tones.count, 'tone')} of {hertz}")
    facts += [counted(count, name) for name, count in activity.counts.items()]
    if activity.level is not None and (not facts or (pulses.count and activity.level == level)):
        facts.append(("left " if facts else "") + _LEVELS[activity.level])
    return ", ".join(facts)


def _span(spread: Spread, show: Callable[[float], str]) -> str:
    least, most = show(spread.least), show(spread.most)
    return least if least == most else f"{least} to {most}"
