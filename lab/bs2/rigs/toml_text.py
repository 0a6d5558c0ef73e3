"""Parses the TOML of rigs and arenas, within limits."""

import re
from typing import Any

from bs2.errors import InputError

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
        line = re.search(r"line (\d+)", str(error))
        faulty = "".join(text.split("\n")[int(line[1]) - 1 :][:1]) if line else ""
        if re.search("[\u00a0\u2018\u2019\u201c\u201d]", faulty):
            raise InputError(f"{error}: retype its quotes and spaces as plain ones") from None
        raise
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
