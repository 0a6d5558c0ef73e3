"""Proves that a program is stuck: its whole state has come round again (Brent's method)."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bs2vm.errors import Stop

if TYPE_CHECKING:
    from bs2vm.machine import Machine

FIRST_INTERVAL = 128  # steps; it doubles for as long as the program shows no sign of life
BUSY_INTERVAL = 1024  # after a sign of life, so that a healthy program is seldom looked at


class _Mark(NamedTuple):
    state: tuple[object, ...] = ()
    progress: int = -1
    polls: int = 0
    pauses: int = 0
    events: int = 0


class StallDetector:
    """Translated code only compares RAM with `ram_seen`. The rest is compared here."""

    STATE = ("ram_seen", "due", "_interval", "_mark")

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self.ram_seen: list[int] = []
        self.due = self._interval = FIRST_INTERVAL
        self._mark = _Mark()

    def review(self) -> None:
        machine, mark = self._machine, self._mark
        alive = machine.progress != mark.progress
        if alive:
            self.ram_seen.clear()
        elif machine.memory.ram == self.ram_seen and self._state() == mark.state:
            self.ram_seen.clear()
            self._judge()
        if machine.steps >= self.due:
            self._interval = BUSY_INTERVAL if alive and mark.state else self._interval * 2
            self._set_mark()

    def _judge(self) -> None:
        machine, mark = self._machine, self._mark
        if machine.polls != mark.polls:
            self._interval = FIRST_INTERVAL  # a long wait must not make the next verdict slow
            expecting = machine.clock.events or machine.serial.expecting
            if not expecting and machine.clock.fired == mark.events:
                self._set_mark()
                raise Stop("input")
        elif machine.pauses == mark.pauses:
            self._set_mark()
            raise Stop("hang")

    def _set_mark(self) -> None:
        machine = self._machine
        self.due = machine.steps + self._interval
        self.ram_seen[:] = machine.memory.ram
        self._mark = _Mark(
            self._state(), machine.progress, machine.polls, machine.pauses, machine.clock.fired
        )

    def _state(self) -> tuple[object, ...]:
        machine = self._machine
        return (
            machine.pc,
            machine.slot,
            tuple(machine.stack),
            bytes(machine.memory.scratchpad),
            machine.memory.data_slot,
            machine.pins.group,
            machine.pins.shelved,
            machine.polling.setup,
        )
