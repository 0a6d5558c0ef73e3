"""Drives a batch: one run from the same state for each row of inputs."""

from bs2vm.native.routines import state
from bs2vm.native.routines.state import GaveUp, clock, cpu, finish, give_up
from bs2vm.native.runtime import FINISHED, LONGEST_CALL, UNKNOWN


def main() -> None:
    cpu.step_fence = state.last_step
    at = state.row
    steps = 0
    while at < state.rows and steps < LONGEST_CALL:
        cpu.steps = 0
        clock.now = 0
        cpu.time_fence = state.last_time
        state.printed = 0
        state.pc = state.first_pc
        state.stack = state.first_stack
        state.begin_row(at)
        state.ran_dry[at] = 0
        state.row = at
        try:
            state.results[at] = state.result() if state.traces() == FINISHED else UNKNOWN
        except GaveUp:
            state.results[at] = UNKNOWN
        steps += cpu.steps
        at += 1
    state.row = at


def stall__alert(address: int) -> int:
    return address


def run_dry(source: int) -> None:
    if state.is_whole[source]:
        state.ran_dry[state.row] = 1
        finish()
    give_up()


def took_last_sample() -> None:
    return
