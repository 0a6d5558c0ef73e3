"""Whole traces and single steps are the same machine."""

import random

import pytest

import bs2
from bs2.checks.coverage import Recorder
from bs2.render.summary import STOPS
from bs2.targets.finding import open_rig
from bs2.testing.runner import find_rigs
from bs2vm.image.instructions import INSTRUCTIONS, MODEL_NAMES
from bs2vm.translator import cache
from command import V25
from outside import ROOT
from wandering import wandering_stamp, whole_state

pytestmark = pytest.mark.slow


@pytest.fixture(params=[1, cache.HOT])
def eagerness(request, monkeypatch):
    monkeypatch.setattr(cache, "HOT", request.param)


@pytest.mark.parametrize("seed", range(40))
def test_running_and_stepping_agree(seed, eagerness):
    running, stepping = wandering_stamp(seed), wandering_stamp(seed)
    ran = running.run(3000)
    output = b""
    while stepping.steps < running.steps:
        output += stepping.run(1).output
    assert ran.steps > 100
    assert (ran.output, whole_state(running)) == (output, whole_state(stepping))


@pytest.mark.parametrize("seed", range(10))
def test_a_time_limit_stops_at_the_same_place_however_it_is_reached(seed, eagerness):
    running, watched = wandering_stamp(seed), wandering_stamp(seed, hazards=True)
    ran, stepped = running.run(100_000, seconds=1), watched.run(100_000, seconds=1)
    if ran.stop == "time":
        assert (ran.output, whole_state(running)) == (stepped.output, whole_state(watched))
    assert ran.stop == stepped.stop


def test_a_write_into_code_takes_effect_in_a_hot_loop():
    source = V25 + "FOR W0 = 1 TO 1000\nIF W0 = 601 THEN WRITE W2, W3\nW1 = W1 + %d\nNEXT"
    before, after = bs2.compile(source % 20), bs2.compile(source % 21)
    [place] = [at for at in range(2048) if before.image[at] != after.image[at]]
    stamp = bs2.Stamp(before)
    stamp["W2"], stamp["W3"] = place, after.image[place]
    stamp.run(10_000)
    assert stamp["W1"] == 600 * 20 + 400 * 21


def test_the_small_programs_execute_every_instruction():
    executed = set()
    for path in find_rigs(ROOT / "tests" / "programs"):
        [case] = open_rig(path, with_expectations=True).cases
        if "error" not in case.expect:
            board = case.setup.build(case.setup.load())
            recorder = Recorder(board)
            board.run(2000)
            executed |= {
                board.machine.code[0].reader.instruction(at).name
                for slot, at in recorder.exits
                if not slot
            }
    assert executed == {*INSTRUCTIONS}


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_any_image_runs_to_a_named_stop_or_a_clear_error(model, tmp_path):
    draw, path, endings = random.Random(model), tmp_path / "random.bin", set()
    sound = wandering_stamp(1).program.image
    for number in range(150):
        image = bytearray(draw.randbytes(2048) if number % 2 else sound)
        for _ in range(3):
            image[-draw.randrange(1, 300)] ^= 1 << draw.randrange(8)
        path.write_bytes(image)
        try:
            endings.add(bs2.Stamp(bs2.load(path, model), hazards=number % 3 == 0).run(500).stop)
        except bs2.RunError as error:
            assert "at bit" in str(error)
            endings.add("error")
    assert {"error"} < endings <= {"error", *STOPS}
