import math
from pathlib import Path

import pytest

import bs2
from command import cli

SCALE = "x VAR Word\ny VAR Word\nEND\nscale:\ny = x * 100 / 7\nRETURN"
FLAGS = ["--call", "scale", "--result", "y"]


def scale(**options):
    options = {"result": "y", "call": "scale", "tolerance": 1} | options
    return bs2.sweep(bs2.compile(SCALE), {"x": range(1000)}, lambda x: x * 100 / 7, **options)


@pytest.mark.parametrize("jobs", [1, 2])
def test_it_finds_where_a_product_passes_16_bits(jobs):
    outcome, first = scale(jobs=jobs), math.ceil(65536 / 100)
    assert (outcome.count, outcome.failures, outcome.passed) == (1000, 1000 - first, False)
    assert [trial.inputs["x"] for trial in outcome.smallest] == list(range(first, first + 5))
    assert outcome.worst.error == pytest.approx(-65536 / 7, abs=1)


def test_a_sample_depends_on_its_seed_alone():
    assert scale(sample=50, jobs=1) == scale(sample=50, jobs=2) != scale(sample=50, seed=1)
    assert scale(sample=50).count == 50


def test_every_input_starts_from_the_same_state_which_is_then_put_back():
    stamp = bs2.Stamp(bs2.compile("t VAR Nib(2)\nW1 = W1 + t(0) - t(1)"))
    stamp["W1"] = 1
    seen = []
    reference = "1 + t[0] - t[1]"
    outcome = bs2.sweep(
        stamp,
        {"t": range(16)},
        reference,
        result="W1",
        signed=True,
        progress=lambda *a: seen.append(a),
    )
    assert (outcome.passed, outcome.count, seen[-1]) == (True, 256, (256, 256))
    assert (stamp["W1"], stamp.steps) == (1, 0)


def test_a_hang_is_a_failure():
    outcome = bs2.sweep(
        bs2.compile("top: B1 = 1\nIF B0 = 3 THEN top"), {"B0": range(9)}, "1", result="B1"
    )
    assert [(trial.inputs, trial.got) for trial in outcome.smallest] == [({"B0": 3}, "a hang")]


def test_the_command(write):
    write("p.bs2", SCALE)
    write("truth.py", "def scale(x):\n    return x * 100 // 7")
    good = cli("sweep", "p.bs2", *FLAGS, "--over", "x=0..655", "--reference", "truth.py:scale")
    bad = cli(
        "sweep",
        "p.bs2",
        *FLAGS,
        "--over",
        "x=0..900:4",
        "--reference",
        "x * 100 // 7",
        "--plot",
        "e.png",
    )
    assert (good.code, bad.code, Path("e.png").exists()) == (0, 1, True)
    assert "smallest failing inputs:\n  x=656: got 9, expected 9371" in bad.out


@pytest.mark.parametrize(
    ("over", "reference", "message"),
    [
        ("x=5..1", "x", "runs upwards"),
        ("z=0..1", "z", "'z' is not defined"),
        ("x=0..1", "x +", "is not Python"),
        ("x=0..900", "1 / (x - 700)", "fails for {'x': 700}"),
        ("x=0..1", "'text'", "no number"),
        ("x=0..1", "absent.py:f", "cannot load"),
        ("x=65535..65536", "x", "has 65536, but x holds only 0 to 65535"),
    ],
)
def test_mistakes(write, over, reference, message):
    done = cli("sweep", write("p.bs2", SCALE), *FLAGS, "--over", over, "--reference", reference)
    assert (done.code, message in done.err) == (2, True)
