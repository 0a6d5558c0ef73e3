"""Drives one long run, with the part of the hang check that needs no Python."""

from bs2vm.native.routines import state
from bs2vm.native.routines.common import ask_for_python
from bs2vm.native.routines.state import clock, cpu, give_up, seen, stall, w
from bs2vm.native.runtime import AT_A_FENCE, WORDS
from bs2vm.stall import BUSY_INTERVAL


def main() -> None:
    state.outcome = AT_A_FENCE
    while cpu.steps < state.last_step and clock.now < state.last_time and not state.needs_python:
        cpu.step_fence = min(state.last_step, stall.due)
        cpu.time_fence = state.last_time
        state.outcome = state.traces()
        if state.outcome != AT_A_FENCE:
            return
        if stall.alerted:
            if cpu.progress == state.marked_cpu.progress:
                return
            review()


# Skip the hang check, since the program has made progress. Python takes over the last mark.
def review() -> None:
    stall.alerted = False
    seen[0] = -1
    if cpu.steps >= stall.due:
        stall.due = cpu.steps + BUSY_INTERVAL
        word = 0
        while word < WORDS:
            seen[word] = w[word]
            state.marked_ram[word] = w[word]
            word += 1
        state.marked_pc = state.pc
        state.marked_stack = state.stack
        state.marked_cpu.steps = cpu.steps
        state.marked_cpu.progress = cpu.progress
        state.marked_cpu.pauses = cpu.pauses


def stall__alert(address: int) -> int:
    stall.alerted = True
    cpu.time_fence = -1
    return address


def ram_is_seen() -> int:
    word = 0
    while word < WORDS:
        if w[word] != seen[word]:
            return 0
        word += 1
    return 1


def run_dry(source: int) -> None:
    give_up()


def took_last_sample() -> None:
    ask_for_python()
