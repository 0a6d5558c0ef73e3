"""Runs every program under a folder with nothing wired, and counts those that get a hazard.

python bench/hazards.py FOLDER [--seconds S] [--steps N] [--all]
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

import bs2

SUFFIXES = (".bs2", ".bse", ".bsx", ".bsp", ".bpe")


def programs(folder: Path) -> Iterator[Path]:
    return (path for path in sorted(folder.rglob("*")) if path.suffix.lower() in SUFFIXES)


def show(path: Path, hazard: bs2.Hazard) -> None:
    lines = path.read_text("latin-1").split("\n")
    print(f"{'likely' if hazard.likely else 'meant '} {hazard}")
    if hazard.place == f"{path}:{hazard.line}":
        print(f"         {lines[hazard.line - 1].strip()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=30, help="of Stamp time, for each")
    parser.add_argument("--steps", type=int, default=10_000, help="at most, for each")
    parser.add_argument(
        "--all", action="store_true", help="list those that are probably intended too"
    )
    options = parser.parse_args()
    ran = failed = with_any = with_likely = steps = 0
    spent = 0.0
    for path in programs(options.folder):
        try:
            stamp = bs2.Stamp(bs2.load(path), hazards=True)
            start = time.process_time()
            result = stamp.run(options.steps, options.seconds)
        except (bs2.CompileError, bs2.InputError, bs2.RunError):
            failed += 1
            continue
        spent += time.process_time() - start
        steps += result.steps
        ran += 1
        with_any += bool(result.hazards)
        with_likely += any(hazard.likely for hazard in result.hazards)
        for hazard in result.hazards:
            if hazard.likely or options.all:
                show(path, hazard)
    if not steps:
        parser.error(f"no program under {options.folder} runs")
    print(f"{ran} programs ran, and {failed} did not")
    print(f"{with_any} get a hazard, and {with_likely} a likely one ({with_likely / ran:.1%})")
    print(f"{steps:,} steps, at {spent / steps * 1e6:.1f} us of CPU time each")


if __name__ == "__main__":
    main()
