"""The past of a run: snapshots now and then, and a journal of what Python hooks did.

The machine is deterministic, so any earlier step is a snapshot and a replay away. Feeds and parts
rewind with the snapshot. A hook cannot, so it is called once and replayed from the journal.
"""

from __future__ import annotations

from array import array
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from bs2.board.board import Action, Board
from bs2vm.errors import RunError
from bs2vm.image.decoder import Instruction
from bs2vm.snapshot import Snapshot
from bs2vm.translator.watching import Observer

CHECKPOINT_STEPS = 4096  # at most this many are replayed to go back
MEMORY_BUDGET = 48_000_000  # bytes, roughly; the oldest checkpoints make way
_SNAPSHOT_BYTES, _PART_BYTES, _JOURNAL_BYTES = 12_000, 8_000, 250


class _RamEffect(NamedTuple):
    words: array[int]
    progress: int


@dataclass
class _Checkpoint:
    snapshot: Snapshot
    time: int
    output_length: int
    edited: bool  # something changed the Stamp here, so a replay from before would differ
    size: int


class AfterEach(Observer):
    """An observer that calls a function between instructions."""

    def __init__(self, visit: Callable[[], None]) -> None:
        self._visit = visit

    def after(self, instruction: Instruction) -> None:
        self._visit()

    def after_traces(self) -> None:
        self._visit()


class History:
    def __init__(self, board: Board) -> None:
        self._board, self._machine = board, board.machine
        self._checkpoints: deque[_Checkpoint] = deque()
        self._journal: dict[int, _RamEffect | Snapshot] = {}  # by step
        self._size = 0
        self._known: tuple[int, ...] = ()
        self.output = bytearray()  # of pin 16, as far back as the history goes
        self._output_dropped = 0
        # After a `seek`: what came later, kept until the board runs or is changed.
        self._ahead: deque[_Checkpoint] = deque()
        self._whole_output: bytes | None = None
        board.run_hook = self._run_hook

    @staticmethod
    def of(board: Board) -> History:
        """The one that records a board in the debugger."""
        history = getattr(board.run_hook, "__self__", None)
        assert isinstance(history, History)
        return history

    @property
    def first_step(self) -> int:
        return self._checkpoints[0].snapshot.steps

    @property
    def output_length(self) -> int:
        """With what has been dropped from `output`."""
        return self._output_dropped + len(self.output)

    @property
    def span(self) -> tuple[int, int]:
        """The earliest and the latest time that `seek` can reach, in nanoseconds."""
        now, is_unchanged = self._machine.clock.now, self._fingerprint() == self._known
        first = self._checkpoints[0].time if self._checkpoints else now
        return first, self._ahead[-1].time if self._ahead and is_unchanged else now

    def prepare(self) -> int:
        """Call before running. Gives the number of steps until the next checkpoint is due."""
        steps, checkpoints = self._machine.cpu.steps, self._checkpoints
        edited = self._fingerprint() != self._known
        self._forget_ahead()
        if edited:
            self._forget_journal(steps)
        if edited and checkpoints and self._is_here(checkpoints[-1]):
            self._size -= checkpoints.pop().size
        if edited or steps >= checkpoints[-1].snapshot.steps + CHECKPOINT_STEPS:
            self._add_checkpoint(edited)
        self._known = self._fingerprint()
        return checkpoints[-1].snapshot.steps + CHECKPOINT_STEPS - steps

    def _is_here(self, checkpoint: _Checkpoint) -> bool:
        machine = self._machine
        return (checkpoint.snapshot.steps, checkpoint.time) == (
            machine.cpu.steps,
            machine.clock.now,
        )

    def _add_checkpoint(self, edited: bool) -> None:
        snapshot, now = self._board.snapshot(), self._machine.clock.now
        self._checkpoints.append(_Checkpoint(snapshot, now, self.output_length, edited, 0))
        self._grow(self._snapshot_size())
        self._trim()

    def seek(self, time: int) -> None:
        """Go to any moment of the `span`, even inside an instruction. The span stays as it is."""
        checkpoints, ahead, clock = self._checkpoints, self._ahead, self._machine.clock
        if self._whole_output is None or self._fingerprint() != self._known:
            self.prepare()
            if not self._is_here(checkpoints[-1]):
                self._add_checkpoint(edited=False)
            self._whole_output = bytes(self.output)
        checkpoints += ahead
        ahead.clear()
        while len(checkpoints) > 1 and checkpoints[-1].time > time:
            ahead.appendleft(checkpoints.pop())
        start = checkpoints[-1]
        self.output[:] = self._whole_output[: start.output_length - self._output_dropped]
        with self._unseen():
            start.snapshot.restore()
            before = None
            while ahead and clock.now < time and before != (before := self._fingerprint()):
                self.output += self._board.advance(None, time - clock.now).output
        self._board.went_back()
        self._known = self._fingerprint()

    def _forget_ahead(self) -> None:
        self._whole_output = None
        while self._ahead:
            self._forget(self._ahead.pop())

    def _forget(self, later: _Checkpoint) -> None:
        self._size -= later.size
        if later.edited:
            self._forget_journal(later.snapshot.steps)

    def ran(self, output: bytes) -> None:
        """Call after running."""
        self.output += output
        self._grow(len(output))
        self._known = self._fingerprint()

    def stretches(self, visit: Callable[[], None]) -> Iterator[int]:
        """Replay the past a stretch at a time, the latest first, giving the first step of each.

        `visit` sees every state of a stretch, and the first one after it. Finish with `go_to`.
        """
        self.prepare()
        end = self._machine.cpu.steps
        for checkpoint in reversed(self._checkpoints):
            if checkpoint.snapshot.steps < end:
                self._replay(checkpoint, end, visit)
                end = checkpoint.snapshot.steps
                yield end

    def go_to(self, step: int) -> None:
        checkpoints = self._checkpoints
        self._forget_ahead()
        while checkpoints[-1].snapshot.steps > step:
            self._forget(checkpoints.pop())
        del self.output[checkpoints[-1].output_length - self._output_dropped :]
        self.output += self._replay(checkpoints[-1], step, None)
        self._board.went_back()
        self._known = self._fingerprint()

    def _replay(self, start: _Checkpoint, end: int, visit: Callable[[], None] | None) -> bytes:
        machine = self._machine
        with self._unseen():
            start.snapshot.restore()
            output = self._board.run(0).output  # the rest of an instruction that it was taken in
            if visit:
                machine.observers = [AfterEach(visit)]
                visit()
            while (before := machine.cpu.steps) < end:
                result = self._board.run(end - before)
                output += result.output
                if machine.cpu.steps == before and result.stop != "break":
                    raise RunError("the replay took another course: a part has hidden state")
        return output

    @contextmanager
    def _unseen(self) -> Iterator[None]:
        """Nothing outside the Stamp sees a replay."""
        machine, serial, pins = self._machine, self._machine.serial, self._machine.pins
        outside = (
            machine.observers,
            machine.cpu.on_store,
            serial.listeners,
            pins.tracers,
            serial.live,
        )
        machine.observers = []
        machine.cpu.on_store, serial.listeners, pins.tracers, serial.live = None, [], [], False
        try:
            yield
        finally:
            machine.observers, machine.cpu.on_store, serial.listeners, pins.tracers, serial.live = (
                outside
            )

    def _run_hook(self, hook: Action) -> None:
        board, machine = self._board, self._machine
        ram, effect = machine.memory.ram, self._journal.get(machine.cpu.steps)
        if isinstance(effect, _RamEffect):
            ram[:], machine.cpu.progress = effect
        elif effect:
            effect.restore()
        else:
            before = (board.outside_edits, ram[:3])
            hook()
            if board.parts or before != (board.outside_edits, ram[:3]):
                effect, size = board.snapshot(), self._snapshot_size()
            else:
                effect, size = _RamEffect(array("H", ram), machine.cpu.progress), _JOURNAL_BYTES
            self._journal[machine.cpu.steps] = effect
            self._grow(size)

    def _fingerprint(self) -> tuple[int, ...]:
        machine = self._machine
        return (machine.cpu.steps, machine.cpu.progress, machine.clock.now, machine.clock.scheduled)

    def _snapshot_size(self) -> int:
        return _SNAPSHOT_BYTES + _PART_BYTES * len(self._board.parts)

    def _grow(self, size: int) -> None:
        if self._checkpoints:
            self._checkpoints[-1].size += size
            self._size += size

    def _forget_journal(self, first_step: int) -> None:
        while self._journal and next(reversed(self._journal)) >= first_step:
            self._journal.popitem()

    def _trim(self) -> None:
        checkpoints = self._checkpoints
        while self._size > MEMORY_BUDGET and len(checkpoints) > 2:
            oldest = checkpoints.popleft()
            self._size -= oldest.size
            for step in range(oldest.snapshot.steps, self.first_step) if self._journal else ():
                self._journal.pop(step, None)
            del self.output[: checkpoints[0].output_length - self._output_dropped]
            self._output_dropped = checkpoints[0].output_length
