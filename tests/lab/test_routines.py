"""Our routines, and the note's within their valid range, against plain mathematics."""

import math
import re
import statistics
from collections import Counter
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import bs2
from bs2.rigs.shipped import PROGRAMS
from bs2.targets.finding import find, open_rig
from command import cli
from outside import shared

pytestmark = pytest.mark.slow


OURS = sorted(path.stem for path in PROGRAMS.glob("*.toml"))
LONG = {"min_size": 2, "max_size": 60}


def lists(top, **sizes):
    return st.lists(st.integers(0, top) | st.sampled_from([0, top]), **sizes)


def exactly(count, top):
    return lists(top, min_size=count, max_size=count)


@cache
def loaded(name):
    setup = open_rig(find(name)).setup
    note = shared("note/stamp-math-note-5.txt") if setup.note else None
    return setup, setup.with_note(note).load()


def printed(name, samples):
    """The numbers on each line of output. One of ours must draw no hazard."""
    setup, program = loaded(name)
    stamp = setup.build(program, hazards=not setup.note)
    stamp.feed(*next(iter(setup.feed)).split(":"), samples)
    result = stamp.run(100_000)
    assert not result.warnings
    rows = [[*map(int, re.findall(rb"\d+", line))] for line in result.output.split(b"\r")]
    return [row for row in rows if row]


def called(name, **variables):
    setup, program = loaded(name)
    stamp = setup.build(program)
    for variable, value in variables.items():
        stamp.write(variable, value)
    result = stamp.run(100_000)
    assert result.stop == "return"
    return stamp.variables, result.output


def exact_filter(samples, time_constant):
    level = Fraction(samples[0])
    for sample in samples[1:]:
        level += (sample - level) / time_constant
        yield level


def check_filter(name, samples, time_constant, tolerance):
    for row, level in zip(
        printed(name, samples), exact_filter(samples, time_constant), strict=True
    ):
        assert abs(row[1] - level) < tolerance


@given(lists(4095, **LONG))
def test_smooth(samples):
    check_filter("smooth", samples, 16, 1)


@given(lists(4095, **LONG))
def test_the_notes_smooth(samples):
    check_filter("note/smooth", samples, 16, 2)


@given(lists(65535, **LONG))
def test_wide(samples):
    check_filter("wide", samples, 8, 1)


@given(st.lists(st.integers(100, 65000), **LONG))
def test_the_notes_wide(samples):
    # A false borrow can cancel a step of 8 for ever, and the result is rounded down.
    check_filter("note/wide", samples, 8, 9)


def test_the_notes_wide_sticks_on_a_step_of_8():
    assert printed("note/wide", [1000] + [1008] * 200)[-1] == [1008, 1000]


@pytest.mark.parametrize(("name", "top"), [("linear", 4095), ("note/linear", 2047)])
@given(data=st.data())
def test_linear(name, top, data):
    samples = data.draw(lists(top, **LONG))
    samples += samples[-1:] * 40
    rows = printed(name, samples)
    for (_, sixteenths, tenths), level in zip(rows, exact_filter(samples, 4), strict=True):
        assert abs(sixteenths - 16 * level) <= 3
        assert tenths == sixteenths * 10 // 16
    assert rows[-1][1] == 16 * samples[-1]


@given(exactly(64, 4095) | exactly(64, 3))
@example([0, 4095] * 32)
@example([4095] * 63 + [4094])
def test_stats(samples):
    [[least, most, mean, tenths]] = printed("stats", samples)
    assert (least, most) == (min(samples), max(samples))
    assert mean == math.floor(statistics.mean(samples) + 0.5)
    assert abs(tenths - 10 * statistics.pstdev(samples)) < 1


@given(st.integers(0, 1500), exactly(64, 500))
def test_the_notes_stats(base, offsets):
    samples = [base + offset for offset in offsets]
    [[least, most, mean, tenths]] = printed("note/stats", samples)
    assert (least, most, mean) == (min(samples), max(samples), sum(samples) // 64)
    # It keeps the variance as a whole number, and interpolates its root.
    low, high = (max(0, statistics.pvariance(samples) + slack) ** 0.5 for slack in (-1.5, 1.5))
    assert 10 * low - 2 <= tenths <= 10 * high + 1


@pytest.mark.parametrize("name", ["median-filter", "note/median-filter"])
@given(samples=lists(65535, min_size=7, max_size=20) | lists(3, min_size=7, max_size=20))
def test_median_filter(name, samples):
    medians = [statistics.median(samples[end - 7 : end]) for end in range(7, len(samples) + 1)]
    assert [row[-1] for row in printed(name, samples)] == medians


@given(exactly(7, 4) | exactly(7, 65535))
def test_mode(samples):
    mode = statistics.mode(samples)
    assert printed("mode", samples) == [[samples.count(mode), mode]]


@given(exactly(64, 4095))
def test_histogram(samples):
    stamp = bs2.rig("histogram")
    stamp.feed("ReadSensor", "sample", samples)
    rows, bins = stamp.run(10_000).output.splitlines(), Counter(each // 256 for each in samples)
    assert [row.count(b"*") for row in rows] == [bins[number] for number in range(16)]


@given(exactly(7, 5) | exactly(7, 65535))
def test_the_notes_subroutines(samples):
    assert called("note/max", x=samples)[0]["y"] == max(samples)
    assert called("note/min", x=samples)[0]["y"] == min(samples)
    assert called("note/median", x=samples)[0]["y"] == statistics.median(samples)
    assert called("note/count", x=samples, y=samples[3])[0]["n"] == samples.count(samples[3])


@given(exactly(8, 5))
def test_the_notes_mode_and_histogram(samples):
    assert called("note/mode", x=samples)[0]["z"] in statistics.multimode(samples)
    seven = samples[:7]
    rows = [
        b"%05d " % value + b"*" * seven.count(value) for value in range(min(seven), max(seven) + 1)
    ]
    assert called("note/histogram", x=seven)[1] == b"".join(rows)


@pytest.mark.parametrize("name", OURS)
def test_ours_run_by_name_with_no_hazard(name):
    done = cli("run", name, "--hazards", *["--input", "q"] * (name == "menu"))
    assert (done.code, bool(done.out), "hazard" in done.err) == (0, True, False)


def test_our_rigs_pass_and_cover_every_line_and_branch():
    done = cli("test", *OURS, "--coverage")
    assert done.code == 0
    assert re.search(r"total +(\d+)/\1 100% +(\d+)/\2 100%", done.out)
