"""The comments `' hazard-ok` and `' advice-ok`, which silence all kinds or those that they name."""

import re
from collections.abc import Collection

from bs2parser.syntax.scanner import comment_pattern

_SILENCERS = {
    severity: comment_pattern(rf".*\b{severity}-ok\b(?::([\w ,-]*))?")
    for severity in ("hazard", "advice")
}


def silenced(severity: str, kinds: Collection[str], source: str) -> set[str]:
    found: set[str] = set()
    for comment in _SILENCERS[severity].finditer(source):
        named = set(re.split(r"[ ,]+", (comment[2] or "").lower())).intersection(kinds)
        found.update(named or kinds)
    return found
