"""What a listing's writer does as a rule: indents, comment columns and the case of keywords."""

from collections import Counter
from collections.abc import Sequence
from math import log2

from bs2parser.documents.recover.line_split import Gap, LineKind, RecoveredLine
from bs2parser.documents.recover.tokens import TokenRole

DEAREST_HABIT = 12.0  # in bits: anyone breaks a habit now and then
ODD_CASE = 12.0  # as in "enD"

_FIRST_GUESS = {Gap.NONE: 2.0, Gap.SPACE: 3.0, Gap.WIDE: 1.0}
# Line breaks were either deleted or turned into spaces. One glued line of code shows which.
_GAPS_IF_DELETED = {Gap.NONE: 0.5, Gap.SPACE: 0.02, Gap.WIDE: 0.48}
_GAPS_IF_SPACED = {Gap.NONE: 0.1, Gap.SPACE: 0.45, Gap.WIDE: 0.45}
_CASES = {str.upper: 0.45, str.lower: 0.4, str.capitalize: 0.15}
_TRAILING_SPACE = 0.05  # of lines end in one, so an unindented line may follow a space
_PRIOR_WEIGHT = 1.5  # in lines


class Habits:
    """Costs in bits, learnt from an earlier reading's lines. With none, they are a first guess."""

    def __init__(self, lines: Sequence[RecoveredLine] = ()) -> None:
        self.break_costs = _break_costs(lines[1:])
        columns = Counter(line.comment_column for line in lines if line.comment_column)
        self.comment_columns = {column for column, count in columns.items() if count > 1}
        commands = [
            line.tokens[0].text
            for line in lines
            if line.tokens and line.tokens[0].role is TokenRole.KEYWORD and not line.is_doubtful
        ]
        self._case_costs = {
            case: _cost(_chance(sum(case(word) == word for word in commands), len(commands), prior))
            for case, prior in _CASES.items()
        }

    def case_cost(self, keyword: str) -> float:
        word = keyword.lstrip("#")
        costs = (cost for case, cost in self._case_costs.items() if case(word) == word)
        return min(costs, default=ODD_CASE)


def _break_costs(lines: Sequence[RecoveredLine]) -> dict[tuple[Gap, LineKind], float]:
    if not lines:
        return {(gap, kind): cost for gap, cost in _FIRST_GUESS.items() for kind in LineKind}
    were_deleted = any(line.gap is Gap.NONE and line.tokens for line in lines)
    if were_deleted:
        # Then a doubtful line is probably a mistake, and must not become a habit.
        lines = [line for line in lines if not line.is_doubtful]
    gaps = Counter(line.gap for line in lines)
    kinds = Counter(line.kind for line in lines)
    pairs = Counter((line.gap, line.kind) for line in lines)
    priors = _GAPS_IF_DELETED if were_deleted else _GAPS_IF_SPACED
    overall = {gap: _chance(gaps[gap], len(lines), prior) for gap, prior in priors.items()}
    costs = {}
    for kind in LineKind:
        chances = {gap: _chance(pairs[gap, kind], kinds[kind], overall[gap]) for gap in Gap}
        chances[Gap.SPACE] += _TRAILING_SPACE * chances[Gap.NONE]
        costs.update({(gap, kind): _cost(chance) for gap, chance in chances.items()})
    return costs


def _chance(seen: int, total: int, prior: float) -> float:
    return (seen + _PRIOR_WEIGHT * prior) / (total + _PRIOR_WEIGHT)


def _cost(chance: float) -> float:
    return min(-log2(chance), DEAREST_HABIT)
