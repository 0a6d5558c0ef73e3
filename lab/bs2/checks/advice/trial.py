"""A short run that nobody sees, to learn what a program does with its pins."""

from contextlib import suppress

from bs2.board.board import Board
from bs2.errors import InputError
from bs2vm.errors import RunError

_SLICE = 0.1  # seconds
_MOST_PWM_CYCLES = 200  # A part sees every edge of PWM, which is slow.


def trial(board: Board, steps: int, seconds: float) -> str:
    """Run for a while, and return the reason for stopping. An error only ends the trial."""
    stop = "time"
    last_step, activities = board.steps + steps, board.machine.pins.activity.values()
    with suppress(InputError, RunError):
        while stop == "time" and board.seconds < seconds:
            if board.parts and sum(it.counts["PWM cycle"] for it in activities) > _MOST_PWM_CYCLES:
                break
            stop = board.run(max(0, last_step - board.steps), _SLICE).stop
    return stop
