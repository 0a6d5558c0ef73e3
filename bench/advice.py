"""Checks every program under a folder with nothing wired, and counts those that get advice.

python bench/advice.py FOLDER [--show KIND...]
"""

import argparse
from collections import Counter
from pathlib import Path

from bs2 import CompileError, InputError
from bs2.rigs.setup import Setup
from bs2.targets.advice import advice_on
from hazards import programs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--show", nargs="*", default=[], help="list the advice of these kinds")
    options = parser.parse_args()
    counts: Counter[str] = Counter()
    for path in programs(options.folder):
        setup = Setup(program=path)
        try:
            project = setup.load()
        except (CompileError, InputError):
            continue
        advice = advice_on(setup, project)
        kinds = {each.kind for each in advice}
        counts.update(["programs", *kinds, *(["any but floating"] if kinds - {"floating"} else [])])
        for each in advice:
            if each.kind in options.show:
                print(f"{each}\n    {project.main.text(each.line).strip()}")
    for kind, count in counts.most_common():
        print(f"{count:5} {kind}")


if __name__ == "__main__":
    main()
