"""Parses the TOML of rigs and arenas, within limits."""

import re
from typing import Any

from bs2.errors import InputError, PlacedError
from bs2parser.message import Place

MOST_NESTING = 20

_LONG_KEY = re.compile(r'(?m)^[ \t\[]*+(?:[\w"-]++[ \t]*+\.[ \t]*+){500}')


def parse_toml(text: str) -> dict[str, Any]:
    import tomllib

    try:
        if not _LONG_KEY.search(text):  # which would take long to read
            # With a line end, an error on the last line is given its number.
            table = tomllib.loads(text + "\n")
            if _depth(table) <= MOST_NESTING:
                return table
    except tomllib.TOMLDecodeError as error:
        # Before Python 3.14, tomllib gives the position only in its text.
        found = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error), re.DOTALL)
        if not found:
            raise
        problem, line = found[1], int(found[2])
        if re.search("[\u00a0\u2018\u2019\u201c\u201d]", f"{text}\n".split("\n")[line - 1]):
            problem += ": retype its quotes and spaces as plain ones"
        raise PlacedError(problem, Place("", line, int(found[3]))) from None
    except RecursionError:
        pass
    raise InputError(f"its keys, tables and lists are nested more than {MOST_NESTING} deep")


def _depth(table: dict[str, Any]) -> int:
    level: list[Any] = [table]
    depth = 0
    while level and depth <= MOST_NESTING:
        inner = (each.values() if isinstance(each, dict) else each for each in level)
        level = [each for values in inner for each in values if isinstance(each, dict | list)]
        depth += 1
    return depth
