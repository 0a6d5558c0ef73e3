"""A sweep gives the same result in native batches as one input at a time."""

import math
import random
import subprocess
import sys

import pytest

import bs2
import bs2.workers as workers
from bs2.sweeps import routines, runner, trials
from command import V25, environment
from tiers import native, needs_native

np = pytest.importorskip("numpy")
from bs2.sweeps.columns import Column, column, over_columns  # noqa: E402

pytestmark = [needs_native, pytest.mark.slow]

PAIR = "a VAR Word\nb VAR Word\ny VAR Word\nt VAR Nib(3)\n"
GRID = {"a": range(0, 65536, 1999), "b": [0, 1, 2, 3, 255, 7, 40000, 65535, -1]}


@pytest.fixture(autouse=True)
def few_chunks(monkeypatch):
    monkeypatch.setattr(routines, "_CHUNKS", 4)


@pytest.fixture
def singles(monkeypatch):
    """Counts the inputs that are run in Python."""
    runs, finish = [], routines.Routine.__call__
    monkeypatch.setattr(routines.Routine, "__call__", lambda *a: runs.append(1) or finish(*a))
    return runs


def stamp_of(source, samples=(1, 2, 3)):
    stamp = bs2.Stamp(bs2.compile(V25 + PAIR + source, stubs=["Fed"]))
    stamp.feed("Fed", "b", samples)
    return stamp


def both(source, inputs, reference, singles, **options):
    """The outcome, whose `repr` shows the types too, and how many inputs needed Python."""
    outcomes = []
    for use in ("never", "always"):
        singles.clear()
        with native(use):
            try:
                outcome = bs2.sweep(stamp_of(source), inputs, reference, jobs=1, **options)
            except (bs2.InputError, ZeroDivisionError) as error:
                outcome = error
        outcomes.append(repr(outcome))
    assert outcomes[0] == outcomes[1]
    return outcome, len(singles)


@pytest.mark.parametrize(
    "reference",
    [
        *("a * b // 7", "a * b / 7", "a * b % 65536 // 7", "3", "a ** 5 // (b + 2)", "a << b % 99"),
        *(
            "a // b if b else 0",
            "a // b",
            "sqrt(a - 9000)",
            "min(a, 2.5)",
            "[a, b]",
            "(a - b) ** 0.5",
        ),
        *(
            "sin(a)",
            "mean([a, b])",
            "nan",
            "float('nan')",
            "a * 1e308",
            "2 ** 60 + a",
            "a > b",
            "'text'",
        ),
        lambda a, b: a * b // 7,
        lambda a, b: a / 7 if b & 1 else a,
        lambda a, b: [a, a * b % 65536 // 7],
        lambda a, b: 1 // (a - 3998),
        lambda a, b: None if a == 1999 else 1 // (a - 3998),
        lambda a, b: math.inf if b == 3 else 10**30,
    ],
)
def test_any_reference(reference, singles):
    _, slow = both("y = a * b / 7", GRID, reference, singles, result="y", tolerance=2)
    assert (slow == 0) == isinstance(reference, str)  # A function may look at the Stamp.


@pytest.mark.parametrize(
    ("source", "options", "is_native"),
    [
        ("y = a - b", {"result": "y", "signed": True}, True),
        ("y = a - b", {"result": "y + t(a & 1)", "sample": 77, "seed": 3}, True),
        ("END\nsub: y = a ** b : RETURN", {"result": "y", "call": "sub"}, True),
        ("DO : GOSUB Fed : y = y + a + b : LOOP", {"result": "y"}, True),
        ('DEBUG "n=", DEC b, " y=", SDEC a - b, " mV", CR', {}, True),
        ('DEBUG DEC a, ".", DEC1 b', {}, False),
        ("DEBUG DEC a, b, DEC b", {}, False),
        ('DEBUG a // 17, " ", DEC b', {}, False),
        ('DEBUG DEC a, REP "x"\\b & 255', {}, True),
        ("DEBUG BIN a", {}, False),
        ("y = INS + a", {"result": "y"}, False),
        ("y = a", {"result": "y(b + 11)"}, False),
        ("IF b = 3 THEN HIGH 0\ny = OUTS", {"result": "y"}, False),
        ("DO : LOOP WHILE b = 3 : y = a", {"result": "y"}, False),
        ("FOR y = 0 TO b & 255 : NEXT", {"result": "y", "steps": 200}, False),
        ("FOR y = 0 TO b & 255 : PAUSE 9 : NEXT", {"result": "y", "seconds": 0.5}, False),
    ],
)
def test_any_routine(source, options, is_native, singles):
    outcome, slow = both(source, GRID, "a - b", singles, **options)
    assert outcome.count
    assert (slow == 0) == is_native


@pytest.mark.parametrize(
    "samples",
    [
        *("[a] + [b] * 5", "a", "[a] * (b & 3)", "[a, b * 2]", "[a / 1]", "range(b & 7)", "[]"),
        lambda a, b: [a, b, a],
        lambda a, b: iter([a, b]),
        lambda a, b: [a, 1 // (a - 3998)],
    ],
)
def test_any_samples(samples, singles):
    source = "DO : GOSUB Fed : y = y / 2 + b : DEBUG DEC y, CR : LOOP"
    outcome, _ = both(source, GRID, "a", singles, samples=samples)
    assert isinstance(outcome, Exception) or outcome.count == 33 * 9


def test_an_array_and_a_space_beyond_64_bits(singles):
    outcome, slow = both("y = t(0) + t(2)", {"t": range(16)}, "max(t)", singles, result="y")
    assert (outcome.count, slow) == (4096, 0)
    inputs = {name: range(1 << 16) for name in ("a", "b", "W5", "W6", "W7")}
    outcome, slow = both("y = a ^ W7", inputs, "a ^ W7", singles, result="y", sample=99)
    assert (outcome.passed, slow) == (True, 0)


def test_a_reference_that_sorts_its_input_does_not_change_the_report(singles):
    outcome, _ = both("y = t(0)", {"t": range(4)}, lambda t: t.sort() or t[0], singles, result="y")
    assert outcome.smallest[0].inputs == {"t": [1, 0, 0]}


def test_without_numpy_the_inputs_go_one_by_one(monkeypatch, singles):
    monkeypatch.setitem(sys.modules, "numpy", None)
    monkeypatch.delitem(sys.modules, "bs2.sweeps.batches", raising=False)
    outcome, slow = both("y = a", {"a": range(9)}, "a", singles, result="y")
    assert (outcome.passed, slow) == (True, 9)


def test_a_reference_that_looks_at_the_stamp_sees_its_own_run():
    stamp = stamp_of("y = a + 1 : b = a + 1")
    with native("always"):
        outcome = bs2.sweep(stamp, {"a": range(99)}, lambda a: stamp["b"], result="y", jobs=1)
    assert outcome.passed


def test_samples_and_reference_are_called_in_turns_and_once():
    draw, drawn = random.Random(1), []

    def samples(n):
        drawn.append(draw.randrange(999))
        return drawn[-1:]

    with native("always"):
        outcome = bs2.sweep(
            stamp_of("GOSUB Fed"),
            {"n": range(500)},
            lambda n: drawn[-1],
            samples=samples,
            result="b",
            jobs=1,
        )
    assert (outcome.passed, len(drawn)) == (True, 500)


def test_a_fault_planted_in_one_input_of_four_million_is_found():
    stamp = stamp_of("y = a + b\nIF a = 1234 AND b = 2001 THEN y = y + 1")
    with native("always"):
        outcome = bs2.sweep(stamp, dict.fromkeys("ab", range(2048)), "a + b", result="y")
    assert (outcome.count, outcome.failures) == (1 << 22, 1)
    assert outcome.smallest == [({"a": 1234, "b": 2001}, 3236, 3235, 1)]


def formula(draw, depth):
    if not depth:
        return draw.choice(
            ["a", "b", "a", "b", "0", "3", "-7", "16", "0.1", "2.0", "65536", "2**40"]
        )
    shapes = [
        f"({{}} {symbol} {{}})"
        for symbol in ["+", "-", "*", "/", "//", "%", "&", "|", "^", "<", "==", ">=", "and", "or"]
    ]
    shapes += [
        f"{name}({{}})"
        for name in ["-", "~", "abs", "round", "int", "float", "floor", "math.ceil", "sqrt"]
    ]
    shapes += ["({} if {} else {})", "min({}, {})", "max([{}, {}, {}])", "({} < {} <= {})"]
    shapes += ["({} ** 2)", "({} >> ({} % 70))", "({} << 9)", "signed({})", "isqrt({})", "(not {})"]
    shapes += ["sum([{}, {}])", "[{}, {}][1]", "pow({}, 3)", "sum(x * {} for x in ({}, 2))"]
    return draw.choice(shapes).format(*(formula(draw, draw.randrange(depth)) for _ in range(3)))


@pytest.mark.parametrize("seed", range(10))
def test_arrays_give_exactly_what_python_does(seed):
    draw, proved = random.Random(seed), 0
    numbers = [0, 1, -1, 2, 5, -32768, 4095, 65535]
    rows = [{"a": a, "b": b} for a in numbers for b in numbers]
    columns = {
        name: Column(np.array([row[name] for row in rows], np.int64), 65535) for name in "ab"
    }
    for _ in range(200):
        text = formula(draw, 4)
        if (found := over_columns(text, columns)(columns)) is None or not isinstance(found, Column):
            continue
        proved += 1
        one_by_one = trials.function_of(text, "reference")
        values = np.broadcast_to(column(found).values, len(rows)).tolist()
        doubts = np.broadcast_to(found.doubt, len(rows))
        for row, value, doubt in zip(rows, values, doubts, strict=True):
            assert doubt or one_by_one(row) == value, (text, row)
    assert proved > 80


@pytest.mark.parametrize("use", ["never", "always"])
def test_workers_that_cannot_be_forked(use, monkeypatch, tmp_path):

    def reference(a, b):
        (tmp_path / str(workers.os.getpid())).touch()
        return a + b

    def run(jobs):
        return bs2.sweep(stamp_of("GOSUB Fed : y = a + b"), GRID, reference, result="y", jobs=jobs)

    monkeypatch.undo()  # the workers would not share the patches
    monkeypatch.setattr(workers, "CAN_FORK", False)
    monkeypatch.setattr(runner, "WORTH_SPAWNING", 0)
    with native(use):
        assert run(2) == run(1)
    assert len([*tmp_path.iterdir()]) > 1


def test_what_cannot_be_sent_to_a_worker_is_swept_here(monkeypatch):
    monkeypatch.setattr(workers, "CAN_FORK", False)
    monkeypatch.setattr(runner, "WORTH_SPAWNING", 0)
    stamp = stamp_of("GOSUB Fed", (n for n in range(5, 9)))
    assert bs2.sweep(stamp, {"a": range(9)}, "5", result="b", jobs=2).passed


WITHOUT_FORK = """
import multiprocessing
multiprocessing.get_all_start_methods = lambda: ["spawn"]
import bs2.cli, bs2.sweeps.runner
bs2.sweeps.runner.WORTH_SPAWNING = 0
print("once")
"""


def test_without_fork_a_script_runs_once_and_a_reference_cannot_end_the_command(write):
    sweep = "bs2.sweep(bs2.compile('END'), {'B0': range(9)}, lambda B0: B0, result='B0', jobs=2)"
    write("script.py", f"{WITHOUT_FORK}print({sweep}.passed)\nbs2.cli.main()")
    write("p.bs2", "END")
    write("ends.py", "import os\ndef f(B0): os._exit(0)")
    words = ["sweep", "p.bs2", "--over", "B0=0..9", "--result", "B0", "--reference", "ends.py:f"]
    done = subprocess.run(
        [sys.executable, "script.py", *words], capture_output=True, text=True, env=environment()
    )
    assert (done.returncode, done.stdout.split()) == (2, ["once", "True"])
    assert done.stderr.startswith("error: a worker ended early")
