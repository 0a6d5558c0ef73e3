"""Measures how many programs compile to the same image after losing their line breaks.

    python tests/documents/measure_recovery.py [--styles N] [--show] [FILE ...]

With no files it takes this project's programs, and the outside cases if ../shared is there.
"""

import argparse
import difflib
import json
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bs2parser.files import decode_text
from documents.restyle import JOINS, OWN_PROGRAMS, flattened, image_of, restyle, statements
from notices import notices_of
from outside import ROOT, SHARED


def read_all(paths):
    return [decode_text(path.read_bytes()) for path in paths]


def standard_sets():
    yield "own programs", read_all([*OWN_PROGRAMS, *sorted(ROOT.glob("programs/**/*.bs2"))])
    if (SHARED / "cases").exists():
        cases = map(json.loads, (SHARED / "cases/compile.jsonl").read_text().splitlines())
        yield "tokenizer cases", [decode_text(c["source"].encode()) for c in cases if "eeprom" in c]
        cases = json.loads((SHARED / "cases/runtime.json").read_text())
        yield "runtime cases", [case["source"] for case in cases]


def measure(sources, join, show):
    counts = Counter()
    for source in sources:
        if (image := image_of(source)) is None:
            continue
        listing = flattened(source, join)
        is_same = image_of(listing.text) == image
        warnings = [notice for notice in notices_of(listing) if "warning" in notice]
        counts["all"] += 1
        counts["same" if is_same else "other"] += 1
        counts["needless"] += is_same and bool(warnings)
        counts["silent"] += not is_same and not warnings and image_of(listing.text) is not None
        if show and not is_same:
            changes = difflib.unified_diff(statements(source), statements(listing.text), n=1)
            print(*list(changes)[3:16], *warnings, "", sep="\n    ")
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--styles", type=int, default=3, help="restyled copies of each program")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--joins", nargs="+", choices=JOINS, default=JOINS)
    parser.add_argument("--show", action="store_true", help="print what went wrong")
    options = parser.parse_args()
    sets = [("files", read_all(options.files))] if options.files else standard_sets()
    for name, sources in sets:
        restyled = [
            restyle(source, f"{options.seed} {number} {copy}")
            for number, source in enumerate(sources)
            for copy in range(options.styles)
        ]
        for style, programs in (("as written", sources), ("restyled", restyled)):
            for join in options.joins if programs else ():
                counts = measure(programs, join, options.show)
                print(
                    f"{name}, {style}, breaks {join}: {counts['same']} of {counts['all']} the same "
                    f"({counts['same'] / max(counts['all'], 1):.1%}), {counts['needless']} of them "
                    f"with a warning; {counts['silent']} wrong with no warning or error",
                    flush=True,
                )


if __name__ == "__main__":
    main()
