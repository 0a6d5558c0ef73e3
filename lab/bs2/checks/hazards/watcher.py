"""Watches a run for hazards. It only watches, and never changes the run."""

from bs2.board.board import Board
from bs2.board.slot import Slot
from bs2.checks.hazards.findings import Findings
from bs2.checks.hazards.instruction_checks import Checks
from bs2.checks.hazards.uses import Uses
from bs2vm.image.decoder import Instruction
from bs2vm.translator.watching import Observer, WatchedTrace


def watch_hazards(board: Board) -> None:
    """From now on, the board's results list hazards."""
    board.watcher = findings = Findings(board)
    board.machine.observers.append(_Checker(board, findings))


class _Prepared:
    """Full of closures that are bound to one machine, so a copy of a Stamp starts afresh."""

    def __init__(self) -> None:
        self.checks: dict[tuple[int, int], Checks] = {}  # by slot and address
        self.uses: dict[int, tuple[Slot, Uses]] = {}  # by slot
        self.current: Checks | None = None

    def __deepcopy__(self, memo: dict[int, object]) -> "_Prepared":
        return _Prepared()


class _Checker(Observer):
    can_trace = True

    def __init__(self, board: Board, findings: Findings) -> None:
        self._board, self._cpu, self._findings = board, board.cpu, findings
        self._prepared = _Prepared()

    def _checks(self, instruction: Instruction) -> Checks:
        prepared, key = self._prepared, (self._cpu.slot, instruction.address)
        checks = prepared.checks.get(key)
        if checks is None or checks.instruction is not instruction:
            checks = Checks(self._board, self._findings, self._uses(), instruction)
            prepared.checks[key] = checks
        return checks

    def step_if(self, trace: WatchedTrace, instruction: Instruction) -> list[str]:
        return self._checks(instruction).step_if(trace)

    def write_before(self, trace: WatchedTrace, instruction: Instruction) -> None:
        self._checks(instruction).write_before(trace)

    def before(self, instruction: Instruction) -> None:
        self._prepared.current = checks = self._checks(instruction)
        self._cpu.on_store = self._on_store
        checks.run()

    def after(self, instruction: Instruction) -> None:
        checks = self._prepared.current
        if checks and checks.stores.senses_strings:
            checks.stores.after_sensing()

    def _on_store(self, bit: int, size: int, value: int) -> None:
        if checks := self._prepared.current:
            checks.stores.on_store(bit, size, value)

    def _uses(self) -> Uses:
        known, number, slot = self._prepared.uses, self._cpu.slot, self._board.slot
        if number not in known or known[number][0] is not slot:
            known[number] = (slot, Uses(slot))
        return known[number][1]
