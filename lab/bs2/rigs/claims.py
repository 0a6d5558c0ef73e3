"""A claim: what a routine should do for every input, which `bs2 prove` decides."""

import ast
import builtins
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from bs2.errors import InputError, located
from bs2.literals import feed_entry, integer_range, sample_range
from bs2.rigs.setup import KEYS, Setup, number, scale, typed

_SAFE_BUILTINS = (
    *("abs", "all", "any", "bool", "divmod", "enumerate", "float", "int", "len", "list", "max"),
    *("min", "pow", "range", "reversed", "round", "set", "sorted", "sum", "tuple", "zip"),
)


class Claim(NamedTuple):
    """Its question has the keys of CLAIM_KEYS, which are also the flags of `bs2 prove`."""

    name: str
    setup: Setup
    question: dict[str, Any]
    settings: dict[str, Any]  # the keys of the setup that it gave, as they were written


def read_claim(name: str, setup: Setup, table: dict[str, Any]) -> Claim:
    question = {}
    for key in CLAIM_KEYS.keys() & table:
        with located(key):
            question[key] = CLAIM_KEYS[key](table[key])
    return checked(Claim(name, setup, question, {k: v for k, v in table.items() if k in KEYS}))


def checked(claim: Claim, prefix: str = "") -> Claim:
    """With the feed and range of a filter's signal in its setup. `prefix` makes a key a flag."""
    question, setup = claim.question, claim.setup
    is_filter = "filter" in question or "signal" in question
    needed = ("filter",) if is_filter else ("over", "reference")
    barred = ("over", "reference", "samples") if is_filter else ("scale",)
    kinds = f"a claim has {prefix}over and {prefix}reference, or {prefix}filter and {prefix}signal"
    for key in barred:
        if key in question:
            raise InputError(f"{prefix}{key} does not belong here: {kinds}")
    for key in needed:
        if not question.get(key):
            raise InputError(f"{prefix}{key} is missing: {kinds}")
    if "signal" in question:
        with located(f"{prefix}signal"):
            label, values = feed_entry(question["signal"])
            sample_range(values)
        setup = setup.overridden({"feed": {label: [0]}, "range": values})
    if is_filter and not setup.range:
        raise InputError(f"give the range of the samples: {prefix}signal LABEL:VAR=LOW..HIGH")
    return claim._replace(setup=setup)


def _ranges(table: object) -> dict[str, Sequence[int]]:
    return {name: integer_range(str(text)) for name, text in typed(table, dict).items()}


def _formula(value: object) -> str:
    """A rig may come from anyone, so its formulas can only calculate."""
    text = typed(value, str)
    try:
        nodes = list(ast.walk(ast.parse(text.strip(), mode="eval")))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"{text!r} is not a Python expression") from None
    for node in nodes:
        name = node.id if isinstance(node, ast.Name) else ""
        is_barred = name.startswith("_") or (hasattr(builtins, name) and name not in _SAFE_BUILTINS)
        if is_barred or isinstance(node, ast.Attribute):
            word = ast.unparse(node)
            raise InputError(f"a rig's formula only calculates, so it cannot use {word}")
    return text


def _tolerance(value: object) -> float:
    if number(value) < 0:
        raise InputError(f"{value} is negative")
    return number(value)


CLAIM_KEYS: dict[str, Callable[[Any], object]] = {
    "over": _ranges,
    "reference": _formula,
    "samples": _formula,
    "signal": lambda value: typed(value, str),
    "filter": _formula,
    "scale": scale,
    "result": lambda value: typed(value, str),
    "tolerance": _tolerance,
    "signed": lambda value: typed(value, bool),
    "holds": lambda value: typed(value, bool),
}
