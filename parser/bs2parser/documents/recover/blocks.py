"""Whether a statement fits where it stands: its block is open, and something can reach it."""

from functools import lru_cache
from typing import NamedTuple

UNMATCHED = 20.0  # in bits; fragments do leave blocks open
UNREACHABLE = 18.0
SPARE_ENDING = 4.0  # people do write END behind a GOTO
DEEPEST_NESTING = 24

# By word: the block that it needs, and the block that is open after it. IF opens one only
# when its line ends at THEN.
_BLOCK_WORDS = {
    "FOR": ("", "FOR"),
    "NEXT": ("FOR", ""),
    "DO": ("", "DO"),
    "LOOP": ("DO", ""),
    "SELECT": ("", "SELECT"),
    "CASE": ("SELECT", "SELECT"),
    "ENDSELECT": ("SELECT", ""),
    "ELSEIF": ("IF", "IF"),
    "ELSE": ("IF", "IF"),
    "ENDIF": ("IF", ""),
}
_BRANCHES = frozenset(("ELSE", "ELSEIF"))
_ENDINGS = frozenset(("END", "STOP", "RETURN"))
_JUMPS = _ENDINGS | {"GOTO", "EXIT"}


class Flow(NamedTuple):
    blocks: tuple[str, ...] = ()
    has_jumped: bool = False  # no statement is reached until the next label
    conditionals: int = 0  # in this line so far: 1 for an IF, 2 once it has a statement behind it

    @property
    def cost_of_ending(self) -> float:
        return UNMATCHED * len(self.blocks)


@lru_cache(maxsize=1 << 12)
def after_statement(flow: Flow, keyword: str) -> tuple[Flow, float]:
    """The flow once a statement has begun, and its cost. An assignment has no keyword."""
    if flow.conditionals and keyword in _BRANCHES:
        return Flow(flow.blocks, conditionals=2), 0.0
    needs, opens = _BLOCK_WORDS.get(keyword, ("", ""))
    blocks, cost = flow.blocks, 0.0
    if needs and blocks[-1:] == (needs,):
        blocks = blocks[:-1]
    elif needs:
        opens, cost = "", UNMATCHED
    elif flow.has_jumped and not keyword.startswith("#"):
        cost = SPARE_ENDING if keyword in _ENDINGS else UNREACHABLE
    if keyword == "EXIT" and not {"FOR", "DO"} & set(blocks):
        cost += UNMATCHED
    if opens:
        blocks = (*blocks, opens)[-DEEPEST_NESTING:]
    conditionals = 2 if flow.conditionals else int(keyword in ("IF", "#IF"))
    return Flow(blocks, keyword in _JUMPS, conditionals), cost


def after_line(flow: Flow, last_terminal: str) -> tuple[Flow, float]:
    if not flow.conditionals:
        return flow, 0.0
    if last_terminal == "THEN" and flow.conditionals == 1:
        return Flow((*flow.blocks, "IF")[-DEEPEST_NESTING:]), 0.0
    return Flow(flow.blocks), UNMATCHED if last_terminal in ("THEN", "ELSE") else 0.0
