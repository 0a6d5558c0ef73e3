"""Whether a statement fits where it stands: its block is open, and something can reach it."""

from functools import lru_cache
from typing import NamedTuple

UNMATCHED = 20.0  # in bits; fragments do leave blocks open
UNREACHABLE = 14.0
SPARE_ENDING = 4.0  # people do write END behind a GOTO
DEEPEST_NESTING = 24

# By word: the block that it needs, and the block that is open after it.
_BLOCK_WORDS = {
    "FOR": ("", "FOR"),
    "NEXT": ("FOR", ""),
    "DO": ("", "DO"),
    "LOOP": ("DO", ""),
    "SELECT": ("", "SELECT"),
    "CASE": ("SELECT", "SELECT"),
    "ENDSELECT": ("SELECT", ""),
    "ELSEIF": ("IF", ""),
    "ELSE": ("IF", "IF"),
    "ENDIF": ("IF", ""),
}
_BRANCHES = frozenset(("ELSE", "ELSEIF"))
_ENDINGS = frozenset(("END", "STOP", "RETURN"))
_JUMPS = _ENDINGS | {"GOTO", "EXIT"}


class Flow(NamedTuple):
    blocks: tuple[str, ...] = ()
    has_jumped: bool = False  # no statement is reached until the next label
    is_conditional: bool = False  # the line began with a test, so its jumps may not happen

    @property
    def cost_of_ending(self) -> float:
        return UNMATCHED * len(self.blocks)


@lru_cache(maxsize=1 << 12)
def after_statement(flow: Flow, keyword: str) -> tuple[Flow, float]:
    """The flow after a statement, and its cost. An assignment has no keyword."""
    if flow.is_conditional and keyword in _BRANCHES:
        return flow, 0.0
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
    is_conditional = flow.is_conditional or keyword in ("IF", "#IF")
    return Flow(blocks, keyword in _JUMPS and not is_conditional, is_conditional), cost


def after_line(flow: Flow, last_terminal: str) -> Flow:
    if last_terminal == "THEN":
        return Flow((*flow.blocks, "IF")[-DEEPEST_NESTING:])
    return Flow(flow.blocks, flow.has_jumped) if flow.is_conditional else flow
