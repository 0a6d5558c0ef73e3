"""`bs2 test --update`: writes what happened into the expectations, and keeps all else."""

import json
from pathlib import Path
from typing import Any

import tomlkit

from bs2.files import read_text, rewrite_text
from bs2.render.summary import pin_lines
from bs2.rigs.rig import EXPECT_COMMENT, OUTPUT_COMMENT
from bs2.testing.expectations import Observed, complaints, flattened, output_lines, pin_facts
from bs2.testing.part_expectations import paired, wrong_keys
from bs2.testing.runner import Outcome, expects_nothing
from bs2.text import duration
from bs2vm.pins import wire_number

Changes = dict[tuple[str, ...], Any]  # new values, by their path below `expect`


def update(path: Path, outcomes: list[Outcome]) -> bool:
    """Record the results of the failed cases that ran. Says whether the file changed."""
    failed = [(each, _changes(each, each.seen)) for each in outcomes if each.problems and each.seen]
    old = read_text(path)
    if path.suffix.lower() == ".toml":
        document = tomlkit.parse(old)
        for outcome, changes in failed:
            number = outcome.case.number
            table: Any = document if number is None else document["case"]
            _update_table(table[number or 0] if isinstance(table, list) else table, changes)
        new = tomlkit.dumps(document)
    else:
        new = _update_comments(old, failed[0][1]) if failed else old
    if new != old:
        rewrite_text(path, new)
    return new != old


def _changes(outcome: Outcome, seen: Observed) -> Changes:
    """A pattern, a bound or an expected error is the author's intent, so it is never rewritten."""
    result, expect = seen.result, outcome.case.expect
    if expects_nothing(outcome.case):
        return _first_record(seen)
    now: Changes = {
        ("output",): result.output.decode("latin-1"),
        ("lines",): output_lines(result.output),
        ("stop",): result.stop,
        ("time",): duration(result.seconds),
        ("hazards",): sorted({hazard.kind for hazard in result.hazards}),
    }
    now = {path: value for path, value in now.items() if path[0] in expect}
    now |= {
        ("variables", name): seen.board.read(name)
        for name in flattened(expect.get("variables", {}))
    }
    for pin, wanted in expect.get("pins", {}).items():
        now |= {("pins", pin, key): _pin_fact(seen, pin, key) for key in wanted}
    wrong = {path: new for path, new in now.items() if any(complaints(_only(expect, path), seen))}
    return wrong | _part_changes(expect.get("parts", {}), seen)


def _part_changes(expected: dict[str, Any], seen: Observed) -> Changes:
    changes: Changes = {}
    for kind, tables in expected.items():
        for number, (wanted, state) in enumerate(paired(kind, tables, seen.board)):
            path = ("parts", kind, *([str(number)] if isinstance(tables, list) else []))
            # A robot's goals say what the author means, so they are never rewritten.
            wrong = (key for key in wrong_keys(wanted, state) if key != "reached")
            changes |= {(*path, key): state[key] for key in wrong}
    return changes


def _first_record(seen: Observed) -> Changes:
    changes: Changes = {("stop",): seen.result.stop}
    if output := seen.result.output:
        lines = output_lines(output)
        if "\r".join(lines).encode() == output.removesuffix(b"\r") and lines:
            return changes | {("lines",): lines}
        return changes | {("output",): output.decode("latin-1")}
    changes |= {("variables", name): value for name, value in seen.board.variables.items()}
    for pin in (line.partition(":")[0] for line in pin_lines(seen.board) if line[1].isdigit()):
        facts = {key: _pin_fact(seen, pin, key) for key in ("pulses", "tones", "output")}
        facts = {key: value for key, value in facts.items() if value}
        for key in ["level", *facts, *(["width"] if "pulses" in facts else [])]:
            changes["pins", pin, key] = _pin_fact(seen, pin, key)
    return changes


def _pin_fact(seen: Observed, pin: str, key: str) -> Any:
    fact = pin_facts(seen, wire_number(pin, port=True))[key]
    if key != "width":
        return fact
    return duration(fact[0]) if fact[0] == fact[1] else [f"{each * 1e6:.3f}us" for each in fact]


def _only(expect: dict[str, Any], path: tuple[str, ...]) -> dict[str, Any]:
    value = flattened(expect[path[0]]) if path[0] == "variables" else expect[path[0]]
    return {path[0]: _only(value, path[1:]) if len(path) > 1 else value}


def _update_table(case: Any, changes: Changes) -> None:
    for path, value in changes.items():
        table, keys = case, ["expect", *path]
        while len(keys) > 1 or (keys[0] not in table and keys[0].split(".")[0] in table):
            if keys[0] not in table and "." in keys[0]:  # written as sum.BIT15, with no quotes
                keys[:1] = keys[0].split(".", 1)
            key = keys.pop(0)
            if key not in table:
                inline = key != "expect" or isinstance(table, tomlkit.items.InlineTable)
                table[key] = tomlkit.inline_table() if inline else tomlkit.table()
            table = table[key]
            if isinstance(table, list):  # of tables, one for each part of a kind
                table = table[int(keys.pop(0))]
        _assign(table, keys[0], value)


def _assign(table: Any, key: str, value: Any) -> None:
    old = table.get(key)
    if isinstance(old, list) and isinstance(value, list):
        # Element by element, so that comments between them stay.
        del old[len(value) :]
        for index, each in enumerate(value):
            if index == len(old):
                old.append(each)
            elif old[index] != each:
                old[index] = each
    elif key == "lines" and len(value) > 1 and not isinstance(table, tomlkit.items.InlineTable):
        table[key] = tomlkit.item(value).multiline(True)
    else:
        table[key] = _literal(value)


def _literal(value: Any) -> Any:
    """tomlkit writes ESC as `\\e`, which only TOML 1.1 reads; JSON's escapes are all valid."""
    return tomlkit.value(json.dumps(value).replace("\x7f", "\\u007f"))


def _update_comments(text: str, changes: Changes) -> str:
    output = changes.pop(("lines",), None)
    pending = {".".join(path): _literal(value).as_string() for path, value in changes.items()}
    lines = []
    for line in text.removesuffix("\n").split("\n"):
        if output is not None and (match := OUTPUT_COMMENT.match(line)):
            if output:
                lines.append(f"{match[1]}' expect: {output.pop(0)}".rstrip())
            elif match[1].strip():
                lines.append(match[1].rstrip())
            continue
        if match := EXPECT_COMMENT.match(line):
            key = match[2].partition("=")[0].strip()
            plain = key.replace('"', "")
            if plain in pending:
                line = f"{match[1]}' expect {key} = {pending.pop(plain)}"
            elif any(name.startswith(plain + ".") for name in pending):  # an inline table
                table = tomlkit.parse(f"expect.{match[2]}")
                inside = {p: v for p, v in changes.items() if ".".join(p).startswith(plain + ".")}
                _update_table(table, inside)
                pending = {k: v for k, v in pending.items() if not k.startswith(plain + ".")}
                line = f"{match[1]}' expect {tomlkit.dumps(table).strip().removeprefix('expect.')}"
        lines.append(line)
    if output == [] and not any(map(OUTPUT_COMMENT.match, lines)):
        pending["lines"] = "[]"
    lines += [f"' expect: {line}".rstrip() for line in output or []]
    lines += [f"' expect {key} = {value}" for key, value in pending.items()]
    return "\n".join(lines) + "\n"
