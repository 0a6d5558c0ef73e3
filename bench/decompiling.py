"""Decompiles programs, and asks Parallax's tokenizer whether each source gives the same image.

python3 start.py bench.decompiling FOLDER    published programs, in it and below it
python3 start.py bench.decompiling 2000      so many generated ones
"""

import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from bs2.targets.discovery import programs_in
from bs2parser.compiler import compile_source
from bs2parser.decompiler.recovery import decompile
from bs2parser.errors import CompileError
from bs2parser.files import MODELS_BY_EXTENSION, read_source
from bs2parser.syntax.scanner import names_in
from parser.generator import program
from parser.tokenizer import Tokenizer


def sources(argument):
    if argument.isdecimal():
        return ((f"seed {seed}", program(seed), "BS2") for seed in range(int(argument)))
    paths = programs_in(argument)
    return ((it, read_source(it)[0], MODELS_BY_EXTENSION[it.suffix.lower()]) for it in paths)


def main(argument):
    counts, seen, slowest = Counter(), set(), 0
    with Tokenizer() as tokenizer:
        for name, text, model in sources(argument):
            try:
                original = compile_source(text, model=model)
            except CompileError:
                continue
            if original.image in seen:
                continue
            seen.add(original.image)
            began = time.perf_counter()
            recovered = decompile(original.image, original.model)
            slowest = max(slowest, time.perf_counter() - began)
            answer = tokenizer.ask(recovered.text)
            is_same = bool(answer and answer.image == original.image)
            before, after = (names_in(it).count("GOTO") for it in (text, recovered.text))
            counts["different images"] += 1
            counts["the same again from Parallax's tokenizer"] += is_same
            counts["our verdict agrees"] += is_same == bool(recovered.compiled)
            counts["no more GOTOs than the author's"] += after <= before
            if not is_same or (after > before and not argument.isdecimal()):
                why = recovered.difference or (answer and answer.code)
                print(f"{name}: {why}; GOTOs {before} -> {after}")
    print(*(f"{count:5} {what}" for what, count in counts.items()), sep="\n")
    print(f"the slowest took {slowest:.2f} s")


if __name__ == "__main__":
    main(sys.argv[1])
