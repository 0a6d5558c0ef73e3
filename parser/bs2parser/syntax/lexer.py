"""Text to tokens."""

import re

from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.scanner import COMMENT, NAME, NUMBER, STRING, code_of
from bs2parser.syntax.tree import COLON, ENDS, LINE_END, Fault, Token
from bs2parser.words import Word, vocabulary

MAX_TOKENS = 10240  # Parallax's limit. A string counts two for each character.
MAX_NAME_LENGTH = 32
MAX_DIGITS = 16

_SIGNS = {
    ",": "_COMMA",
    ".": "_DOT",
    "@": "_AT",
    "[": "_LSQB",
    "]": "_RSQB",
    ":": COLON,
    "(": "LPAR",
    ")": "RPAR",
    "\\": "BACKSLASH",
    "?": "QUESTION",
    "-": "MINUS",
    "~": "UNARY",
    "=": "EQUALS",
    **dict.fromkeys(("+", "*", "/", "&", "|", "^", "<<", ">>"), "FOLDABLE"),
    **dict.fromkeys(("**", "*/", "//"), "BINARY"),
    **dict.fromkeys(("<", ">", "<=", ">=", "<>"), "COMPARE"),
}
_RESPELT = {"=<": "<=", "=>": ">=", "><": "<>"}
_RADIXES = {"$": 16, "%": 2}
_UNKNOWN = {"$": 104, "%": 105, '"': 102}
_NAME = Word("NAME")

# The two characters of an operator may have blanks between them.
_TOKEN = re.compile(
    rf"""[ \t]*+(?:
      (?P<name>   {NAME} )
    | (?P<end>    (?:{COMMENT})? (?:\n|\Z) (?:[ \t\n]++|{COMMENT})*+ )
    | (?P<number> {NUMBER} )
    | (?P<sign>   [<>][ \t]*[<>=] | =[ \t]*[<>] | \*[ \t]*[*/] | /[ \t]*/
                | [-+*/&|^~<>=,.:@?()[\]\\] )
    | (?P<string> {STRING} )
    | (?P<marked> [$#]\w* )
    | (?P<other>  [^\n]+ )
    )""",
    re.VERBOSE | re.ASCII,
)
_CONTROLS = dict.fromkeys((*range(9), *range(11, 32)), "\n")
# With the no-break space of DOS code pages, which Latin-1 reads as a letter.
_ODD_SPACES = re.compile("[\xa0\xff\u2000-\u200b\u202f\u2060\u3000\ufeff]")


def normalize(text: str) -> str:
    """The text as the compiler reads it, with every character in its place.

    Control characters end a line. No-break spaces in the code show that it came from a web page
    or a word processor, so then those in its strings are spaces too.
    """
    text = text.translate(_CONTROLS)
    if _ODD_SPACES.search(text) and _ODD_SPACES.search(code_of(text)):
        return _ODD_SPACES.sub(" ", text)
    return text


def tokenize(
    text: str, dialect: Dialect, faults: list[Fault], start: int = 0, end: int | None = None
) -> list[Token]:
    """The tokens of normalized text. The last is an end, unless there are none.

    Text that makes no token adds a fault, and stands as a token that no rule takes.
    """
    words = vocabulary(dialect.model, dialect.version)
    passed_over = (*ENDS, "_COMMA") if dialect.version == "2.5" else ENDS
    end = len(text) if end is None else end
    tokens: list[Token] = []
    for match in _TOKEN.finditer(text, start, end):
        group = match.lastgroup or ""
        token = Token("INVALID", match[group].upper(), *match.span(group))
        tokens.append(token)
        code = 0
        if group == "name":
            token.kind, token.value = words.get(token.key, _NAME)
            code = 106 if len(token.key) > MAX_NAME_LENGTH else 0
        elif group == "end":
            token.kind, token.key, token.end = LINE_END, "", token.start
            if len(tokens) == 1 or tokens[-2].kind in passed_over:
                tokens.pop()
        elif group == "sign":
            sign = token.key[0] + token.key[1:].strip()
            token.key = _RESPELT.get(sign, sign)
            ends_nothing = sign == ":" and (len(tokens) == 1 or tokens[-2].kind in ENDS)
            token.kind = "INVALID" if ends_nothing else _SIGNS[token.key]
        elif group == "number":
            code = _read_number(token)
        elif group == "string" and len(token.key) > 2:
            tokens[-1:] = _characters(match[group][1:-1][:MAX_TOKENS], token.start, dialect)
        elif group == "marked" and dialect.version == "2.5":
            code = _read_marked(token, dialect)
        else:
            code = 101 if group == "string" else _UNKNOWN.get(token.key[0], 103)
        if code:
            faults.append(Fault(code, token))
        if len(tokens) > MAX_TOKENS:
            raise Fault(107, tokens[MAX_TOKENS])
    if tokens and tokens[-1].kind not in ENDS:
        tokens.append(Token(LINE_END, "", tokens[-1].end, tokens[-1].end))
    return tokens


def character_value(byte: int) -> int:
    """Parallax's tokenizer reads a character as a signed byte. The low 8 bits are the byte."""
    return byte | 0xFF00 if byte > 127 else byte


def _read_number(token: Token) -> int:
    radix = _RADIXES.get(token.key[0], 10)
    digits = token.key.lstrip("$%")
    value = int(digits[: MAX_DIGITS + 1], radix)
    token.kind, token.value = "NUMBER", value & 0xFFFF
    return 109 if value > 0xFFFF else 108 if len(digits) > MAX_DIGITS else 0


def _read_marked(token: Token, dialect: Dialect) -> int:
    if token.key in dialect.settings:
        token.kind, token.value = "SETTING", dialect.settings[token.key]
    elif token.key in vocabulary(dialect.model, dialect.version):
        token.kind = token.key
    else:
        return 154 if token.key[0] == "#" else 104
    return 0


def _characters(string: str, quote: int, dialect: Dialect) -> list[Token]:
    """A string is a series of numbers. The first one's text has the opening quote."""
    tokens = []
    for at, character in enumerate(string, start=quote + 1):
        for byte in dialect.encode(character):
            tokens.append(Token("NUMBER", character, at, at + 1, character_value(byte)))
            tokens.append(Token("_COMMA", ",", at, at + 1))
    tokens[0].start = quote
    return tokens[:-1]
