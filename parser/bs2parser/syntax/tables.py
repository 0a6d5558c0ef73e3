"""The grammar's LALR tables. Lark builds them; a cache spares later runs even its import."""

import contextlib
import json
import os
import zlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

GRAMMAR = Path(__file__).with_name("grammar.lark")
STARTS = ("statement", "declaration", "condition", "constant", "tests")


class Tables(NamedTuple):
    starts: dict[str, int]  # the first state, by start rule
    moves: list[dict[str, int]]  # by state: the next state, by terminal or rule
    # By state, its finished rule: the rule, its length, and the node it makes ("" for none).
    reductions: list[tuple[str, int, str] | None]


@cache
def tables() -> Tables:
    grammar = GRAMMAR.read_bytes()
    path = _cache_path(zlib.crc32(grammar + Path(__file__).read_bytes()))
    if path and (cached := _read(path)):
        return cached
    built = _build(grammar.decode())
    if path:
        _write(path, built)
    return built


def _build(grammar: str) -> Tables:
    from lark.common import ParserConf
    from lark.load_grammar import load_grammar
    from lark.parsers.lalr_analysis import LALR_Analyzer, Shift

    starts = list(STARTS)
    loaded, _ = load_grammar(grammar, str(GRAMMAR), [], False)  # type: ignore[no-untyped-call]
    _, rules, _ = loaded.compile(starts, set())
    analyzer = LALR_Analyzer(ParserConf(rules, {}, starts), strict=True)
    analyzer.compute_lalr()  # type: ignore[no-untyped-call]
    table: Any = analyzer.parse_table
    built = Tables(dict(table.start_states), [], [])
    for _, actions in sorted(table.states.items()):
        built.moves.append({str(on): to for on, (how, to) in actions.items() if how is Shift})
        finished = {rule for how, rule in actions.values() if how is not Shift}
        assert len(finished) <= 1, f"one state finishes several rules: {finished}"
        built.reductions.append(None)
        for rule in finished:
            name = str(rule.origin.name)
            node = "" if name.startswith("_") else str(rule.alias or name)
            built.reductions[-1] = (name, len(rule.expansion), node)
    return built


def _cache_path(version: int) -> Path | None:
    folder = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(folder):
        folder = os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    if not os.path.isabs(folder):
        return None
    home, name = Path(folder, "bs2lab"), f"grammar-{version:08x}"
    if not ((lark := find_spec("lark")) and lark.origin):
        return next(home.glob(f"{name}-*.json"), None)  # The web page has the tables, but no Lark.
    # Lark's version is in this file. Asking for it properly would take longer than all the rest.
    return home / f"{name}-{zlib.crc32(Path(lark.origin).read_bytes()):08x}.json"


def _checksum(body: bytes) -> bytes:
    return b"%08x" % zlib.crc32(body)


def _read(path: Path) -> Tables | None:
    try:
        checksum, _, body = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    return Tables(*json.loads(body)) if body and checksum == _checksum(body) else None


def _write(path: Path, built: Tables) -> None:
    """Write under another name, then rename: a racing reader sees all of the file or none."""
    body = json.dumps(built, separators=(",", ":")).encode()
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft.write_bytes(_checksum(body) + b"\n" + body)
        draft.replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
