"""How to see a counterexample again: in the debugger, and as a case of a rig."""

import math
from typing import Any

import tomlkit

from bs2.proofs.verdict import Counterexample
from bs2.render.command_line import CommandLine
from bs2.rigs.claims import Claim
from bs2.testing.expectations import LAST_PRINTED


def debug_command(command: CommandLine, claim: Claim, found: Counterexample) -> CommandLine:
    """`command` opens the claim's routine."""
    flags = [("--set", f"{name}={_joined(value)}") for name, value in found.stores.items()]
    if found.samples is not None:
        [label] = claim.setup.feed
        flags.append(("--feed", f"{label}={_joined(found.samples)}"))
    return command.plus(*flags)


def _joined(value: int | list[int]) -> str:
    return ",".join(map(str, value if isinstance(value, list) else [value]))


def case_text(claim: Claim, found: Counterexample) -> str:
    """The case fails until the routine is mended. Its keys replace the rig's, so each is whole."""
    setup, question = claim.setup, claim.question
    table: dict[str, Any] = {"name": f"{claim.name}: a counterexample"} | claim.settings
    if "define" in table:
        table["define"] = [*setup.define.values()]
    if "set" in table or found.stores:
        stored = {name.upper() for name in found.stores}
        table["set"] = {
            k: v for k, v in setup.set.items() if k.upper() not in stored
        } | found.stores
    if "feed" in table or found.samples is not None:
        given = found.samples
        table["feed"] = {k: it.value if given is None else given for k, it in setup.feed.items()}
    slack = question.get("tolerance", 0) * question.get("scale", 1)
    ends = [found.expected - slack, found.expected + slack]
    if question.get("signed") and found.expected < 0 and "result" in question:
        ends = [end + 0x10000 for end in ends]
    table["expect.between"] = {question.get("result", LAST_PRINTED): [*map(_short, ends)]}
    return "\n".join(["[[case]]", *(f"{key} = {_inline(value)}" for key, value in table.items())])


def _short(number: float) -> float:
    return int(number) if number == math.floor(number) else round(float(number), 9)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_inline(it)}" for key, it in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return str(tomlkit.item(value).as_string())
