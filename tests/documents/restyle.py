"""Writes a program again in the styles that people use, and takes its line breaks away."""

import random
import re
from pathlib import Path

from bs2parser.compiler import compile_source
from bs2parser.documents import parse_document
from bs2parser.errors import CompileError

OWN_PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.bs2"))

REMARKS = (
    "wait for the next", "set the pin high", "turn it off", "main loop", "end of loop",
    "Initialize the counter", "read the sensor", "send it to the display", "pause 1 second",
    "go back to the start", "Return to caller", "all done, so stop", "this is the end",
    "count = number of pulses", "0 = off, 1 = on", "don't change this", "see page 12",
    'prints "hello"', "step 3: check the result", "NOTE: needs a 10k resistor", "(in ms)",
    "TODO tidy up", "value must be < 256", "low byte first", "loop forever",
    "if it fails, try again",
    "Servo on P12", "what to do next", "nothing else to do", "scale by 1.5", "debug output",
    "galvanometer deflection", "Quadrature Decoder", "hysteresis  (two counts)", "rev. B",
    "ajustar la velocidad", "LED ON", "x 10", "data for the table", "toggle the relay.",
)  # fmt: skip
DEAD_CODE = ("PAUSE 100", 'DEBUG "here", CR', "HIGH 7", "GOTO nowhere", "STOP", "LOW 2 ' off")
BANNERS = ("' -----[ {} ]" + "-" * 30, "'*** {} ***", "'" + "=" * 40, "' {}:")

INDENTS = ("", "", " ", "  ", "  ", "    ", "\t")
CASES = (str, str, str.upper, str.lower, str.title)
COMMENTS = ("none", "aligned", "tight", "above", "banners", "dead code", "mixed")
JOINS = {
    "removed": lambda text: text.replace("\n", ""),
    "made spaces": lambda text: text.replace("\n", " "),
    "collapsed": lambda text: " ".join(text.split()),
}

_CODE_AND_COMMENT = re.compile(r"""((?:[^'"]|"[^"]*")*)(.*)""")
_OPENS = re.compile(r"(FOR|DO|SELECT|CASE|ELSE|ELSEIF)\b|IF\b.*\bTHEN$", re.IGNORECASE)
_CLOSES = re.compile(r"(NEXT|LOOP|ENDIF|ENDSELECT|CASE|ELSE|ELSEIF)\b(?!:)", re.IGNORECASE)
_AT_MARGIN = re.compile(r"\w+:|\w+\s+(VAR|CON|PIN|DATA)\b", re.IGNORECASE)


def flattened(source, join="removed"):
    """The listing that the loader makes of a source without its line breaks."""
    return parse_document(f"````\n{JOINS[join](source)}\n````\n", "page.md").listing(1)


def image_of(source):
    try:
        return compile_source(source).image
    except CompileError:
        return None


def code_of(line):
    return _CODE_AND_COMMENT.match(line)[1].strip()


def statements(text):
    """The lines of a program, without comments, indents or blank lines."""
    return [" ".join(code.split()) for line in text.splitlines() if (code := code_of(line))]


def restyle(source, seed):
    """The same program with other indents, letter case and comments."""
    rng = random.Random(seed)
    indent, case, comments = rng.choice(INDENTS), rng.choice(CASES), rng.choice(COMMENTS)
    mark = rng.choice(("' ", "'"))
    base = rng.choice((0, 1))
    lines, depth = [], 0
    for line in source.splitlines():
        code = code_of(line)
        if not code:
            lines += [line] if re.search(r"\{\s*\$", line) else []
            continue
        depth = max(0, depth - bool(_CLOSES.match(code)))
        margin = "" if _AT_MARGIN.match(code) else indent * (base + depth)
        depth += bool(_OPENS.match(code))
        code = re.sub(r'"[^"]*"|(\w+)', lambda word: case(word[0]) if word[1] else word[0], code)
        style = rng.choice(COMMENTS[:-1]) if comments == "mixed" else comments
        lines += _commented(margin, code, style if rng.random() < 0.5 else "none", mark, rng)
    untidiness = rng.choice((0, 0, 0.05, 0.3))
    ends = (rng.choice((" ", " ", "  ", "\t")) * (rng.random() < untidiness) for _ in lines)
    return "".join(f"{line}{end}\n" for line, end in zip(lines, ends, strict=True))


def _commented(margin, code, style, mark, rng):
    line, remark = margin + code, rng.choice(REMARKS)
    return {
        "none": [line],
        "aligned": [f"{line:<38}  {mark}{remark}"],
        "tight": [f"{line} {mark}{remark}"],
        "above": [margin + mark + remark, line],
        "banners": [rng.choice(BANNERS).format(remark), "", line],
        "dead code": [margin + mark + rng.choice(DEAD_CODE), line],
    }[style]
