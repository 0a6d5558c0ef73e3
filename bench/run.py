"""Times every workload once through, checks each result, and prints medians and ratios.

python start.py bench [--json FILE] [--rounds N] [--only GROUP]
"""

import argparse
import json
import os
import platform
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import bs2
import classroom
import sweeping
import workloads
from bs2.render.arena_map import draw_arena
from peers import PEERS, in_c
from watching import WAYS, python_only, unwatched

BS2 = str(Path(sys.executable).with_name("bs2"))
# The peak of a forked child starts at its parent's size, so a small parent launches the command.
PEAK_MEMORY = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
GROUPS = (
    "long_loop",
    "workloads",
    "watched",
    "sweeps",
    "proofs",
    "peers",
    "start_and_compile",
    "editing",
    "robot",
    "going_back",
    "scaling",
)


class Row(NamedTuple):
    measure: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def verdict(self) -> str:
        if self.at_most is not None:
            return f"at most {self.at_most:g}: {'met' if self.value <= self.at_most else 'MISSED'}"
        if self.at_least is not None:
            met = self.value >= self.at_least
            return f"at least {self.at_least:g}: {'met' if met else 'MISSED'}"
        return ""


class Bench:
    def __init__(self, rounds: int) -> None:
        self.rounds = rounds

    def time(self, *actions: Callable[[], object]) -> list[tuple[float, object]]:
        """Each action's median CPU time and its result. They take turns, so that noise hits all."""
        times: list[list[float]] = [[] for _ in actions]
        results = [action() for action in actions]
        for _ in range(self.rounds):
            for action, taken in zip(actions, times, strict=True):
                began = cpu_time()
                action()
                taken.append(cpu_time() - began)
        return list(zip(map(statistics.median, times), results, strict=True))

    def long_loop(self) -> Iterator[Row]:
        loop = workloads.arithmetic(20_000)
        if shutil.which("gcc"):
            (ours, (got, chip)), (fastest, expected) = self.time(loop.stamp, in_c(*loop.in_c))
            check(loop.name, got, expected)
            yield Row("long arithmetic loop", ours * 1000, "ms")
            yield Row("long arithmetic loop / C", ours / fastest, "x time", 3)
            yield Row("long arithmetic loop / the chip", chip / ours, "x speed")

    def workloads(self) -> Iterator[Row]:
        for workload, times_python, times_chip in (
            (workloads.arithmetic(100), 1, None),
            (workloads.smoothing(500_000), 1, 1000),
            (workloads.median(10_000), None, 1000),
            (workloads.deviation(8000), 1, 1000),
            (workloads.printing(50_000), None, None),
            (workloads.servo(30_000), None, 6000),
            (workloads.converter(3000), None, 252),
        ):
            sides = [workload.stamp, workload.python]
            sides += [in_c(*workload.in_c)] if shutil.which("gcc") else []
            (ours, (got, chip)), (plain, expected), *compiled = self.time(*sides)
            for result in (got, *(result for _, result in compiled)):
                check(workload.name, agree(result, expected, workload.tolerance), True)
            yield Row(workload.name, ours * 1000, "ms")
            yield Row(f"{workload.name} / plain Python", ours / plain, "x time", times_python)
            for fastest, _ in compiled:
                yield Row(f"{workload.name} / C", ours / fastest, "x time")
            yield Row(f"{workload.name} / the chip", chip / ours, "x speed", None, times_chip)

    def watched(self) -> Iterator[Row]:
        for workload in (
            workloads.arithmetic(20),
            workloads.smoothing(40_000),
            workloads.deviation(1000),
        ):
            sides = [partial(workload.stamp, way) for way in (unwatched, *WAYS.values())]
            with python_only():
                (plain, got), (python, _), *others = self.time(
                    sides[0], workload.python, *sides[1:]
                )
            yield Row(f"{workload.name}, not native / plain Python", plain / python, "x time")
            for way, (taken, result) in zip(WAYS, others, strict=True):
                check(way, result, got)
                yield Row(f"{workload.name}, with {way} / unwatched", taken / plain, "x time", 4)

    def sweeps(self) -> Iterator[Row]:
        samples = 512
        sides = [sweeping.sweep(samples, sweeping.FORMULA)]
        sides += [in_c("sweep", [], samples)] if shutil.which("gcc") else []
        (ours, got), *compiled = self.time(*sides)
        yield Row("sweep of a formula, an input", ours / samples / len(sweeping.STATES) * 1e9, "ns")
        for fastest, expected in compiled:
            check("the sweep", got, expected)
            yield Row("sweep of a formula / C", ours / fastest, "x time", 10)
        (ours, called), (alone, _) = self.time(
            sweeping.sweep(1, sweeping.exact), partial(sweeping.calls_alone, 1)
        )
        check("the sweep with a function", called, got)
        yield Row("sweep with a function / the function alone", ours / alone, "x time")
        began = time.perf_counter()
        sweeping.find_planted_fault()
        yield Row("finding one fault in 268 million inputs", time.perf_counter() - began, "s")

    def proofs(self) -> Iterator[Row]:
        """Wall time, since a proof uses two cores. A claim that is not decided is an error."""
        if "BS2_NOTE" not in os.environ:
            print("the note's proofs are left out: BS2_NOTE is not set", file=sys.stderr)
        for target in [[], *([["note"]] if "BS2_NOTE" in os.environ else [])]:
            began = time.perf_counter()
            output_of(BS2, "prove", *target)
            yield Row(" ".join(["bs2 prove", *target]), time.perf_counter() - began, "s", 300)

    def peers(self) -> Iterator[Row]:
        rounds = 50
        for name, (prepare, count) in PEERS.items():
            try:
                run = prepare()
            except ImportError as error:
                print(f"{name} is left out: {error}", file=sys.stderr)
                continue
            loop = workloads.arithmetic(rounds).stamp
            (ours, _), (theirs, got) = self.time(loop, lambda run=run, count=count: run(count))
            check(name, got, workloads.loop_in_python(count))
            ratio = (rounds * workloads.PASSES / ours) / (count / theirs)
            yield Row(
                f"arithmetic loop / {name}", ratio, "x speed", None, 20 * (name == "py65") or None
            )

    def start_and_compile(self) -> Iterator[Row]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "small.bs2")
            path.write_text("n VAR Byte\nFOR n = 1 TO 3\nDEBUG DEC n\nNEXT\n")
            (ours, output), (python, _) = self.time(
                lambda: output_of(BS2, "run", str(path)),
                lambda: output_of(sys.executable, "-c", "import json"),
            )
        check("bs2 run", output, "123")
        yield Row("bs2 run of a small file", ours * 1000, "ms")
        yield Row("bs2 run of a small file / python -c 'import json'", ours / python, "x time", 8)
        source = workloads.full_program()
        [(taken, image)] = self.time(lambda: bs2.compile(source).image)
        check("a full program", any(image[:4]), True)
        yield Row("compiling a full 2 KB program", taken * 1000, "ms", 50)

    def editing(self) -> Iterator[Row]:
        """Wall time from an edit to its errors, through the language server's pipes."""
        sys.path.append(str(Path(__file__).parents[1] / "tests"))
        from editors import LanguageClient

        client, source = LanguageClient(), workloads.full_program()
        client.open(Path(tempfile.gettempdir(), "unsaved.bs2"), source)
        for name, ending in (("compiles", "' a comment"), ("has an error", "W0 = nope")):
            times = []
            for number in range(5 * self.rounds):
                began = time.perf_counter()
                found = client.change(f"{source}\n{ending}{number}")
                times.append(time.perf_counter() - began)
            check(name, any(it["severity"] == 1 for it in found), name != "compiles")
            yield Row(f"an edit to 2 KB that {name}", statistics.median(times) * 1000, "ms", 100)
        client.close()

    def robot(self) -> Iterator[Row]:
        seconds = 30
        for name in ("roam-whiskers", "roam-ir", "follow-line"):
            [(taken, robot)] = self.time(lambda name=name: workloads.drive(name, seconds))
            check(name, robot.distance > 300, True)
            yield Row(f"{name} / real time", seconds / taken, "x speed", None, 50)
        with tempfile.TemporaryDirectory() as folder:
            rig, times = classroom.write_class(Path(folder)), []
            for _ in range(self.rounds):
                began = time.perf_counter()
                output = output_of(BS2, "test", folder, "--rig", str(rig))
                times.append(time.perf_counter() - began)
        check("the class", output.splitlines()[-1], f"{classroom.STUDENTS} passed, 0 failed")
        yield Row("testing 30 robots for 60 s each, wall time", statistics.median(times), "s", 5)
        robot = workloads.drive("roam-ir", 3600)
        [(taken, lines)] = self.time(lambda: draw_arena(robot, 160, 50))
        check("the arena", len(lines), 50)
        yield Row("drawing the arena after an hour", taken * 1000, "ms", 50)

    def going_back(self) -> Iterator[Row]:
        stamp = bs2.Stamp(bs2.compile(workloads.LOOP.format(rounds=100, passes=workloads.PASSES)))
        debugger = bs2.Debugger(stamp)
        debugger.stepi(1_003_500)  # just short of a checkpoint, which is the slowest place
        [(taken, _)] = self.time(debugger.back)
        check("back", stamp.steps, 1_003_500 - self.rounds - 1)
        yield Row("one step back after a million", taken * 1000, "ms", 100)

    def scaling(self) -> Iterator[Row]:
        feed = "ReadSensor:sample=sine(0, 4000) + noise(20, count={})"
        sweep = ["--samples", "[a % 4096] * 2", "--reference", "a % 4096"]
        for name, size, command in (
            (
                "steps",
                1_000_000,
                lambda n: ["run", "-q", "wide", "--stub", "ReadSensor", "--steps", str(n)],
            ),
            ("samples", 100_000, lambda n: ["run", "-q", "smooth", "--feed", feed.format(n)]),
            ("sweep range", 10_000, lambda n: ["sweep", "smooth", "--over", f"a=1..{n}", *sweep]),
        ):
            runs = [
                lambda words=words: int(output_of(sys.executable, "-c", PEAK_MEMORY, BS2, *words))
                for words in map(command, (1, size, 10 * size))
            ]
            (start, _), (small, small_peak), (large, large_peak) = self.time(*runs)
            yield Row(
                f"ten times the {name}, less start-up",
                (large - start) / (small - start),
                "x time",
                12,
            )
            yield Row(f"ten times the {name}", large_peak / small_peak, "x memory", 1.1)


def cpu_time() -> float:
    """With that of the processes that this one has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def output_of(*command: str) -> str:
    # An installed package has its bytecode; a checkout must be allowed to write it.
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return subprocess.run(command, check=True, capture_output=True, text=True, env=env).stdout


def agree(got: bytes, expected: bytes, tolerance: int) -> bool:
    if not tolerance:
        return got == expected
    pairs = zip(re.findall(rb"\d+", got), re.findall(rb"\d+", expected), strict=True)
    return all(abs(int(ours) - int(theirs)) <= tolerance for ours, theirs in pairs)


def check(name: str, got: object, expected: object) -> None:
    if got != expected:
        sys.exit(f"{name} gave a wrong result")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", metavar="FILE", help="write the JSON here, not after the table")
    parser.add_argument("--rounds", type=int, default=7, help="timings for each median")
    parser.add_argument("--only", choices=GROUPS, action="append", help="a group of rows")
    arguments = parser.parse_args()
    bench, rows = Bench(arguments.rounds), []
    for group in arguments.only or GROUPS:
        for row in getattr(bench, group)():
            rows.append(row._asdict())
            figure = f"{row.value:,.0f}" if row.value >= 100 else f"{row.value:.3g}"
            print(f"{row.measure:<60}{figure:>8} {row.unit:<9}{row.verdict}".rstrip(), flush=True)
    report = json.dumps({"python": platform.python_version(), "rounds": bench.rounds, "rows": rows})
    if arguments.json:
        Path(arguments.json).write_text(report + "\n")
    else:
        print(report)


if __name__ == "__main__":
    main()
