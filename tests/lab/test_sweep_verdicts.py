"""A sweep that exits with 0 has judged every input that it counts, and says how."""

import os
import random
import re

import pytest

import bs2
from command import V25, cli
from tiers import native, needs_native

WORDS = V25 + "x VAR Word\nr VAR Word\n"
ODD = WORDS + "r = x // 2\nDO WHILE x <> 0\nx = x - 2\nLOOP\n"
PARITY = ("--over", "x=0..9", "--result", "r", "--reference", "x%2")


@pytest.fixture
def sweep(write):
    return lambda source, *flags: cli("sweep", write("p.bs2", source), "--jobs=1", *flags)


@pytest.mark.parametrize(
    "flags", [[], ["--time=10s"], ["--steps=500"], ["--time=10s", "--tolerance=inf"]]
)
def test_an_input_that_never_finishes_fails_where_others_do(sweep, flags):
    done = sweep(ODD, *PARITY, *flags)
    assert (done.code, done.out.split(",")[0]) == (1, "5 of 10 inputs failed")
    assert "5 inputs did not finish" in done.out


def test_the_same_through_the_rig_that_wire_wrote(write):
    write("p.toml", cli("wire", write("p.bs2", ODD)).out)
    assert cli("sweep", "p.toml", *PARITY).out.startswith("5 of 10")


@pytest.mark.parametrize(
    ("tail", "flags", "failures", "said"),
    [
        ("IF x = 3 THEN DEBUGIN r", [], 1, "x=3: got a wait for input"),
        ("DEBUGIN r", [], 0, "while it waited for input"),
        ("DO : PAUSE 1 : LOOP", ["--time=1s"], 0, "at the limit, before it had finished"),
        ("DO : PAUSE 1 : LOOP", ["--steps=99"], 0, "at the limit, before it had finished"),
        ("DO : W5 = 1 : LOOP", ["--tolerance=inf", "--time=1s"], 10, "got a hang"),
        ("IF x = 3 THEN GOSUB f : GOSUB f", ["--feed=f:W5=1"], 1, "before the samples ran out"),
        (
            "DO : GOSUB f : DO WHILE x = 3 : PAUSE 1 : LOOP : LOOP",
            ["--feed=f:W5=1", "--time=1s"],
            1,
            "r, when the samples ran out",
        ),
    ],
)
def test_the_report_says_when_inputs_were_judged(sweep, tail, flags, failures, said):
    done = sweep(f"{WORDS}r = x // 2\n{tail}", *PARITY, *flags)
    assert (done.code, done.out.split()[0]) == (int(failures > 0), str(failures))
    assert said in done.out


@pytest.mark.parametrize(
    ("statement", "reference", "flags", "failures", "line"),
    [
        ('DEBUG DEC x, ".9"', "x", ["--signed"], 10, ".9"),
        ("DEBUG DEC -x", "-x", ["--signed"], 0, "0"),
        ('DEBUG "in ", DEC x, " out", DEC x + 1', "x", [], 10, "in 0 out1"),
        ('DEBUG "in ", DEC x, " out", DEC x + 1', "x + 1", [], 0, "in 0 out1"),
        ('DEBUG DEC x + 12345, REP " "\\198', "x + 12345", [], 0, "12345"),
        ('DEBUG DEC x + 12345, REP " "\\198', "x + 45", [], 10, "12345"),
        ('DEBUG DEC x, CR, "done", CR', "x", [], 0, "0"),
        ("DO : DEBUG DEC x + 12345, CR : LOOP", "x + 12345", ["--time=11ms"], 0, "12345"),
        ("DEBUG DEC x", "nan", ["--tolerance=inf"], 10, ""),
    ],
)
def test_the_last_number_is_judged_whole(sweep, statement, reference, flags, failures, line):
    reference = reference.replace("nan", "float('nan')")
    done = sweep(WORDS + statement, "--over=x=0..9", f"--reference={reference}", *flags)
    assert done.out.split()[0] == str(failures)
    assert f'{line}")' in done.out


@pytest.mark.parametrize(
    ("source", "flags", "reason"),
    [
        ("x VAR Byte", ["--over=x=0..4095"], "x holds only 0 to 255"),
        ("x VAR Nib", ["--over=x=-9,0"], "the range has -9"),
        ("x VAR Word", ["--over=x=700..800", "--over=x=0..10"], "given twice"),
        ("x VAR Word", ["--over=x=0..9", "--over=X=0..9"], "share RAM"),
        ("x VAR Word", ["--over=x=0..9", "--over=x.BIT0=0..1"], "share RAM"),
        ("x VAR Word", ["--over=IN0=0..1"], "reads a pin"),
        ("x VAR Bit(208)", ["--over=x=0..255"], "holds only 0 to 1"),
        ("x VAR Bit(208)", ["--over=x=0..1"], "cannot try 4.11e+62"),
        ("x VAR Bit(208)", ["--over=x=" + ",".join("01" * 128)], "cannot try 8.20e+500"),
        ("x VAR Byte\nGOSUB f", ["--over=a=0..999", "--feed=f:x=1", "--samples=[a]"], "have 256"),
    ],
)
def test_inputs_that_would_not_be_tried_are_refused(sweep, source, flags, reason):
    done = sweep(source + "\nEND", *flags, "--result=0", "--reference=0")
    assert (done.code, done.out) == (2, "")
    assert reason in done.err


def test_a_sample_says_that_it_is_one(sweep):
    flags = ("--over=x=0..999", "--result=x", "--reference=x")
    assert "only a sample of the 1,000 inputs" in sweep(WORDS + "END", *flags, "--sample=9").out
    assert "sample" not in sweep(WORDS + "END", *flags, "--sample=1000").out


def test_a_run_s_warning_is_shown(sweep):
    done = sweep(WORDS + "END", *PARITY[:2], "--result=0", "--reference=0", "--set=B9=300")
    assert "B9 was given a value" in done.out


@needs_native
def test_a_comprehension_does_not_hide_a_name_of_math():
    program = bs2.compile("x VAR Nib(3)\nr VAR Word\nr = x(0) * x(0) MIN (x(1) * x(1))")
    for use in ("never", "always"):
        with native(use):
            reference = "max(e * math.e for e in x[:2])"
            outcome = bs2.sweep(program, {"x": range(16)}, reference, result="r", jobs=1)
        assert outcome.worst.expected == pytest.approx(15 * 2.718281828)


def test_a_plot_does_not_replace_the_reference(sweep, write):
    write("ref.py", "def f(x): return x")
    os.link("ref.py", "errors.png")
    done = sweep(WORDS + "END", "--over=x=0..9", "--reference=ref.py:f", "--plot=errors.png")
    assert (done.code, "is read by this command" in done.err) == (2, True)


TROUBLES = [
    "DO : W5 = 1 : LOOP",
    "DO : PAUSE 7 : W5 = W5 + 1 : LOOP",
    "DEBUGIN W5",
    "DO : GOSUB f : LOOP",
    "GOSUB f",
    "r = r + 1",
    "END",
]
PRINTS = ['DEC r, ".5"', "SDEC -r", '"a", DEC x, "b", DEC r', 'DEC r, REP " "\\220', '"none"']


def generated(draw):
    def sometimes(statement):
        return f"IF x // {draw.randint(1, 7)} = {draw.randint(0, 2)} THEN\n{statement}\nENDIF\n"

    before, after = (sometimes(draw.choice(TROUBLES)) for _ in range(2))
    printing = "DEBUG DEC r, CR\n" + sometimes(f"DEBUG {draw.choice(PRINTS)}, CR")
    return f"{WORDS}r = x\n{before}{printing}{after}{draw.choice(TROUBLES)}\n"


def fed(source):
    stamp = bs2.Stamp(bs2.compile(source, stubs=["f"]))
    stamp.feed("f", "W6", [1])
    return stamp


def failures_one_by_one(source, inputs, limits):
    """The rule as the manual gives it, over plain runs."""
    ranks = {"end": 0, "feed": 1, "time": 2, "steps": 2, "input": 2, "hang": 3}
    runs = []
    for x in inputs:
        stamp = fed(source)
        stamp["x"] = x
        result = stamp.run(**limits)
        numbers = re.findall(r"-?\d+\.?\d*", result.output.decode())
        runs.append((ranks[result.stop], bool(numbers) and float(numbers[-1]) == x))
    best = min(2, *(rank for rank, _ in runs))
    return sum(rank > best or not is_right for rank, is_right in runs)


@pytest.mark.slow
@pytest.mark.parametrize("use", ["never", pytest.param("always", marks=needs_native)])
@pytest.mark.parametrize("seed", range(40))
def test_a_sweep_counts_what_single_runs_do(seed, use, monkeypatch):
    monkeypatch.setattr("bs2.sweeps.routines._CHUNKS", 3)
    draw = random.Random(seed)
    source, limits = generated(draw), draw.choice([{"steps": 900}, {"seconds": 2}])
    with native(use):
        outcome = bs2.sweep(fed(source), {"x": range(45)}, "x", jobs=1, **limits)
    assert (outcome.count, outcome.failures) == (45, failures_one_by_one(source, range(45), limits))
