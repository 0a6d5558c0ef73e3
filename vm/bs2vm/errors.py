"""The two ways a run ends early."""


class RunError(Exception):
    """The machine cannot go on: the image holds no instruction here, or a stub has no hook."""


class Stop(Exception):
    """Unwinds translated code to the run loop, with the machine in a state that can resume."""

    def __init__(self, reason: str) -> None:
        self.reason = reason
