"""How surely a line that parses is PBASIC. So do `x = 1`, `sleep 5` and "high voltage"."""

import re

from bs2parser.diagnostics.mentions import statements_in
from bs2parser.documents.language.grammar import LABEL, VARIABLE
from bs2parser.syntax.tree import Token

SURE, LIKELY, FAINT = 4, 2, 1

# A keyword's weight: in capitals and in small letters where its statement has a number, a string
# or a sign; then the same two where it has only words.
_WEIGHTS = {
    "PULSOUT PULSIN RCTIME SEROUT SERIN SHIFTIN SHIFTOUT FREQOUT DTMFOUT XOUT DEBUGIN LOOKUP "
    "LOOKDOWN BRANCH BUTTON PWM I2CIN I2COUT OWIN OWOUT LCDIN LCDOUT LCDCMD POLLIN POLLOUT "
    "POLLMODE POLLWAIT POLLRUN IOTERM": (SURE, SURE, LIKELY, FAINT),
    "GOSUB": (SURE, SURE, LIKELY, LIKELY),
    "HIGH LOW TOGGLE PAUSE DEBUG NAP": (SURE, LIKELY, LIKELY, 0),
    "VAR": (SURE, LIKELY, SURE, 0),
    "CON": (SURE, LIKELY, LIKELY, 0),
    "PIN": (SURE, FAINT, FAINT, 0),
    "DATA": (LIKELY, FAINT, FAINT, 0),
    "FOR": (LIKELY, LIKELY, 0, 0),
    "IF INPUT OUTPUT REVERSE SLEEP READ WRITE RANDOM COUNT": (LIKELY, 0, 0, 0),
    "NEXT LOOP": (LIKELY, 0, LIKELY, FAINT),
    "DO GOTO": (LIKELY, 0, FAINT, FAINT),
}
_BY_KEYWORD = {word: weights for words, weights in _WEIGHTS.items() for word in words.split()}
# An apostrophe that a later one closes is another language's string.
_REMARK = re.compile(r"(?:\s\s++'|\s' )(?:[^']|(?<=\w)'(?=\w))*+")
_BINARY = re.compile(r"%[01]{4,}")


def clues_in(line: str, tokens: list[Token]) -> dict[str, int]:
    clues = {}
    if _REMARK.fullmatch(line, tokens[-1].end + line.startswith('"', tokens[-1].end)):
        clues["'"] = SURE
    for statement in statements_in(tokens):
        head = statement[0]
        keyword = statement[1] if head.kind == LABEL and statement[1:] else head
        if keyword.key in _BY_KEYWORD:
            clues[keyword.key] = _weight(line, statement, keyword)
        elif head.kind == VARIABLE and line.startswith(head.key, head.start):
            clues[VARIABLE] = FAINT
        if keyword.kind == "DATA" and keyword is not head and '"' in line:
            clues["text"] = LIKELY
        if any(_BINARY.fullmatch(token.key) for token in statement):
            clues["%"] = LIKELY
    return clues


def _weight(line: str, statement: list[Token], keyword: Token) -> int:
    if keyword.kind == "VAR" and statement[2:] and statement[2].kind in ("SIZE", "WORD"):
        return SURE
    code = line[statement[0].start : statement[-1].end]
    is_wordy = all(word.isalpha() for word in code.split())
    if is_wordy and code.isupper() and statement[-1].kind == LABEL:
        return FAINT  # it may be a heading
    spelling = line[keyword.start : keyword.end]
    weight = _BY_KEYWORD[keyword.key][2 * is_wordy + (not spelling.isupper())]
    # "High 25" and "Low 12" may be the weather.
    return min(weight, FAINT) if spelling.istitle() and weight < SURE else weight
