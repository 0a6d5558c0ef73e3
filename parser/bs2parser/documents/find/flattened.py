"""Whether a line of running text is a listing that has lost its line breaks."""

import re
from functools import cache, lru_cache
from itertools import islice

from bs2parser.documents.find.clues import SURE
from bs2parser.documents.find.shapes import CODE, Shape, rows_of, weight_of
from bs2parser.documents.language.escapes import unescape
from bs2parser.documents.language.grammar import Language
from bs2parser.documents.recover.costs import Surroundings
from bs2parser.documents.recover.names import NameIndex, Names, Neighbours
from bs2parser.documents.recover.prose import Wording
from bs2parser.documents.recover.recovery import recover

SAMPLE = 800  # characters that are recovered to tell; recovery is slow
LONGEST_LEAD = 300  # characters of a title or of algebra, before the first sign of code

# Recovery is tried only on text with two of these.
_SIGN_OF_CODE = re.compile(
    r"""(?<=[\w)\]":])\s\s++'(?![^']*+'[,)\]:])
      | \{\s*+\$(?:STAMP|PBASIC)
      | \s(?:var\s++(?:bit|nib|byte|word)|con\s++[\d$%])
      | (?:high|low|toggle|pause|debug|out|serin|pulsin|rctime)\s++[\d"?]
      | debug\s++(?:dec|cr|cls) | gosub\s""",
    re.IGNORECASE | re.VERBOSE,
)


def is_run_together(line: str) -> bool:
    signs = list(islice(_SIGN_OF_CODE.finditer(line), 2))
    if len(signs) < 2:
        return False
    # A program may open with a long comment, which says nothing either way.
    start = max(signs[1].start() - LONGEST_LEAD, 0) if line.lstrip().startswith("'") else 0
    return _recovers_as_code(("'" if start else "") + line[start : start + SAMPLE])


@lru_cache(maxsize=1 << 8)
def _recovers_as_code(sample: str) -> bool:
    language = Language(sample)
    alone = Neighbours(NameIndex(()), 0, frozenset(), Names())
    found = recover(unescape(sample, language), Surroundings(language, _wording(), alone))
    rows = rows_of(found.text.split("\n")) if found else []
    parsed = sum(len(row.text) for row in rows if row.shape in CODE)
    statements = sum(row.shape is Shape.STATEMENT for row in rows)
    has_program = statements >= 2 or language.has_directive
    return has_program and 2 * parsed > len(sample) and weight_of(rows) >= SURE


@cache
def _wording() -> Wording:
    return Wording("")
