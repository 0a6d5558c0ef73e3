"""Lets whoever runs a program call off its wait for samples from a pipe."""

from collections.abc import Callable

# Asked, every so often while a pipe has nothing to give, whether to go on waiting.
while_waiting: list[Callable[[], bool]] = []
