"""Guesses at the cause of an error."""

import re
from collections.abc import Collection
from typing import NamedTuple

from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.scanner import code_of
from bs2parser.syntax.tree import Token
from bs2parser.words import vocabulary
from bs2vm.image.instructions import MODEL_NAMES

LOOKALIKES = {
    **dict.fromkeys("\u201c\u201d\u201e\u2033\x84\x93\x94", ("quote", '"')),
    **dict.fromkeys("\u2018\u2019\u2032\xb4`\x91\x92", ("apostrophe", "'")),
    **dict.fromkeys("\u2013\u2014\u2212\x96\x97", ("dash", "-")),
    "\xb7": ("dot", "space"),
}
# A continued line, and READ or WRITE of a word.
_SYNTAX_25 = r",\s*$|\b(READ|WRITE|GET|PUT)\b.*\bWORD\b"


class Scene(NamedTuple):
    """What is known around an error."""

    code: int
    token: Token
    line: str
    name: str | None  # the undefined name that the error is about
    names: dict[str, str]  # what may have been meant, by upper-case name
    declared: Collection[str]
    dialect: Dialect


def hint_for(scene: Scene) -> str | None:
    guesses = (_typography, _other_version, _other_model, _reserved_word, _misspelling)
    return next(filter(None, (guess(scene) for guess in guesses)), None)


def _typography(scene: Scene) -> str | None:
    suspects = {103: scene.token.key[:1], 102: scene.token.key}.get(scene.code, "")
    for character in suspects:
        if character in LOOKALIKES:
            name, plain = LOOKALIKES[character]
            return f"a typographic {name} came in with pasted text: type a plain {plain}"
    return None


def _other_version(scene: Scene) -> str | None:
    if scene.dialect.version != "2.0":
        return None
    model = scene.dialect.model
    code = code_of(scene.line[:500]).upper()
    new_words = vocabulary(model, "2.5").keys() - vocabulary(model, "2.0").keys()
    used = new_words.intersection(re.findall(r"#?\w+", code)).difference(scene.declared)
    if used or re.search(_SYNTAX_25, code) or (scene.code == 148 and "THEN" in code):
        return "this looks like PBASIC 2.5: put ' {$PBASIC 2.5} on a line of its own at the top"
    return None


def _other_model(scene: Scene) -> str | None:
    name = (scene.name or "").upper()
    models = [model for model in MODEL_NAMES if name in vocabulary(model, scene.dialect.version)]
    if models and scene.dialect.model not in models:
        return f"the {scene.dialect.model} has no {name}; these have: {', '.join(models)}"
    return None


def _reserved_word(scene: Scene) -> str | None:
    words = vocabulary(scene.dialect.model, scene.dialect.version)
    # Used as a label, or assigned to.
    as_name = re.match(r"\s*(\w+)\s*(:\s*$|=)", code_of(scene.line[:500]))
    key = scene.token.key if scene.code in (123, 148, 196) else as_name and as_name[1].upper()
    if key not in words or (scene.code != 123 and words[key].kind == "VARIABLE"):
        return None
    if scene.code == 148 and words[key].kind.endswith("OPERAND"):
        return None
    return f"{key} is a reserved word of PBASIC {scene.dialect.version}: choose another name"


def _misspelling(scene: Scene) -> str | None:
    if not scene.name:
        return None
    from difflib import get_close_matches

    key = scene.name.upper()
    if key in scene.names:
        return "a constant cannot use a variable, and a declaration may need those it uses above it"
    close = get_close_matches(key, scene.names, n=1, cutoff=0.7)
    return f"did you mean {scene.names[close[0]]}?" if close else None
