"""The tiny programs in samples/, each with the answer of Parallax's tokenizer.

A line is a program, with "; " for its line breaks, then "=>" and the answer. [MODEL VERSION]
puts directives and a few declarations above the programs that follow, and [] puts nothing.
To add a program, write it with no answer and run: PYTHONPATH=tests python -m parser.recorded
"""

import zlib
from pathlib import Path

from parser.tokenizer import Tokenizer

FILES = sorted(Path(__file__).with_name("samples").glob("*.txt"))
ARROW = "  => "


def preamble(model="BS2", version="2.5"):
    pin = "p PIN 3" if version == "2.5" else ""
    return f"' {{$STAMP {model}}}\n' {{$PBASIC {version}}}\nw VAR Word\nx VAR Byte\n{pin}\ntop:\n"


def summary(answer):
    if answer.image:
        return f"image {zlib.crc32(answer.image):08x}"
    return f"error {answer.code} line {answer.line}"


def entries(path):
    """Each line of a file, with its whole source and its answer if it is a program."""
    above = ""
    for line in path.read_text(encoding="utf-8").splitlines():
        text, _, answer = line.partition(ARROW)
        if text.startswith("["):
            above = preamble(*text[1:-1].split()) if text != "[]" else ""
        is_program = text and not text.startswith(("[", "' "))
        yield text, is_program and above + text.replace("; ", "\n"), answer


def samples():
    return [entry for path in FILES for entry in entries(path) if entry[1]]


if __name__ == "__main__":
    with Tokenizer() as tokenizer:
        for path in FILES:
            lines = [
                text + (ARROW + summary(tokenizer.ask(source)) if source else "") + "\n"
                for text, source, _ in entries(path)
            ]
            path.write_text("".join(lines), encoding="utf-8")
