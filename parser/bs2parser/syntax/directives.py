"""The $STAMP, $PBASIC and $PORT directives, which stand in comments."""

import re
from typing import NamedTuple

from bs2parser.syntax.scanner import comment_pattern
from bs2parser.syntax.tree import Fault, Token
from bs2parser.words import MODEL_NUMBERS, VERSIONS

MAX_PROJECT_FILES = 7
NO_PORT = 0xFFFF

_MODELS = {name.upper(): name for name in MODEL_NUMBERS}
_UNSUPPORTED_MODELS = {"BS1": "BS1", "BS2PX": "BS2px"}
# Only a brace that opens its comment opens a directive.
DIRECTIVE = comment_pattern(r"[^\S\n]*+\{[^\S\n]*+(\$(\w*)[^\n]*)")
_STRAY = re.compile(r"""(?:"[^"]*+"|[^"{}*?<>|])*+([{*?<>|])""")
_PART = re.compile(r"""\s*+("[^"]*"?|[^\s,}"]+|.|\Z)""")
_WORD = re.compile(r"\s*+(\$?[A-Za-z_]\w*|\d+\.?\d*|\$\w*|.|\Z)")
_VERSION = re.compile(r"0*(\d{1,5})(?:\.(\d*?)0*)?")


class Dialect(NamedTuple):
    """What decides how a source is read."""

    model: str = "BS2"
    version: str = "2.0"
    port: int = NO_PORT
    project_files: tuple[str, ...] = ()
    utf8: bool = False  # strings hold UTF-8, as they do in a file saved as Unicode

    @property
    def settings(self) -> dict[str, int]:
        """The directives as numbers, for #IF and CON."""
        version = int(self.version.replace(".", "")) * 10
        return {"$STAMP": MODEL_NUMBERS[self.model], "$PBASIC": version, "$PORT": self.port}

    def encode(self, character: str) -> bytes:
        wide = self.utf8 or character > "\xff"
        return character.encode("utf-8" if wide else "latin-1", errors="replace")


def model_named(name: str, token: Token | None = None) -> str:
    """A model's name in its usual spelling."""
    if name.upper() in _MODELS:
        return _MODELS[name.upper()]
    hint = "the models are " + ", ".join(MODEL_NUMBERS)
    if model := _UNSUPPORTED_MODELS.get(name.upper()):
        raise Fault(204, token, f"the {model} is not supported", hint)
    raise Fault(204, token, None if token else f"{name!r} is not a model", hint)


def read_directives(text: str, defaults: Dialect) -> Dialect:
    """The defaults, with whatever the directives say. The model is not checked unless they do."""
    dialect = defaults
    seen = set()
    for match in DIRECTIVE.finditer(text) if "$" in text else ():
        reader = _Reader(text, *match.span(2))
        name = reader.take(_WORD)
        if name.key not in _READERS:
            raise Fault(154, name)
        if name.key in seen:
            raise Fault(155, name)
        seen.add(name.key)
        if stray := _STRAY.match(text, name.end, match.end()):
            raise Fault(103, Token("INVALID", stray[1], *stray.span(1)))
        dialect = _READERS[name.key](reader, dialect)
        if (brace := reader.take(_PART)).key != "}":
            raise Fault(201, brace)
    return dialect


class _Reader:
    def __init__(self, text: str, start: int, end: int) -> None:
        self.text = text
        self.position = start
        self.end = end

    def peek(self, pattern: re.Pattern[str]) -> Token:
        match = pattern.match(self.text, self.position, self.end)
        assert match
        return Token("DIRECTIVE", match[1].upper(), *match.span(1), match[1])

    def take(self, pattern: re.Pattern[str]) -> Token:
        token = self.peek(pattern)
        self.position = token.end
        return token


def _read_stamp(reader: _Reader, dialect: Dialect) -> Dialect:
    name = reader.take(_WORD)
    model = model_named(name.key, name)
    files: list[str] = []
    while model != "BS2" and reader.peek(_PART).key == ",":
        comma = reader.take(_PART)
        if len(files) == MAX_PROJECT_FILES:
            raise Fault(203, comma)
        files.append(_filename(reader.take(_PART)))
    return dialect._replace(model=model, project_files=tuple(files))


def _filename(token: Token) -> str:
    name: str = token.value
    if name in ("", ",", "}"):
        raise Fault(153, token)
    if name == '""':
        raise Fault(101, token)
    if name.count('"') == 1:
        raise Fault(102, token)
    return name.strip('"')


def _read_version(reader: _Reader, dialect: Dialect) -> Dialect:
    token = reader.take(_WORD)
    if not token.key[:1].isdigit():
        raise Fault(112, token)
    match = _VERSION.fullmatch(token.key[:20])
    version = f"{match[1]}.{match[2] or 0}" if match else ""
    if version not in VERSIONS:
        raise Fault(186 if version.startswith("0.") else 187, token)
    return dialect._replace(version=version)


def _read_port(reader: _Reader, dialect: Dialect) -> Dialect:
    token = reader.take(_WORD)
    if not re.fullmatch("COM[0-9]{1,29}", token.key):
        raise Fault(208, token)
    return dialect._replace(port=int(token.key[3:]) & 0xFFFF)


_READERS = {"$STAMP": _read_stamp, "$PBASIC": _read_version, "$PORT": _read_port}
