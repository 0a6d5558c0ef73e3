"""The controller, driven with no terminal."""

import json
from dataclasses import asdict

import pytest

from bs2.debugger.controller import Controller
from bs2.targets.finding import open_rig

SOURCE = """' rig: part = [{ kind = "led", pin = 0 }]
n VAR Byte
top:
  GOSUB Sense
  HIGH 0
  DEBUG DEC n
  PAUSE 1000
  GOTO top
' rig: feed."Sense:n" = [7, 8, 9]
"""


@pytest.fixture
def controller(write, tmp_path):
    setup = open_rig(tmp_path / write("p.bs2", SOURCE)).setup
    controller = Controller(lambda: (setup, setup.load()))
    controller.reset()
    return controller


def test_its_state_is_plain_data_and_moves_go_both_ways(controller):
    controller.engine.break_at(6)
    controller.move("resume")
    state = asdict(controller.state())
    assert json.loads(json.dumps(state)) == state
    assert (state["line"], state["variables"], state["parts"][0]["lit"]) == (6, {"n": 7}, True)
    assert [hit["line"] for hit in state["hits"]] == [6]
    assert controller.move("back")
    assert not controller.state().parts[0]["lit"]
    assert not controller.move("back", 9)


def test_it_runs_in_slices_of_time(controller):
    output = []
    controller.on_slice = lambda result: output.append(result.output)
    for _ in range(3):
        controller.move("run_for", 0.5)
    assert (b"".join(output), controller.state().seconds) == (b"78", 1.5)


def test_a_feed_and_a_breakpoint_outlast_a_reset(controller):
    controller.engine.break_at(6)
    controller.supply({"feed": {"Sense:n": "42"}})
    controller.reset()
    controller.move("resume")
    assert (controller.state().line, controller.state().variables) == (6, {"n": 42})
