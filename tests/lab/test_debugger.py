"""The debugger's engine."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bs2
from bs2.debugger import history
from command import V25
from wandering import wandering_stamp, whole_state

SOURCE = (
    V25
    + """total VAR Word
carry VAR total.BIT15
n VAR Nib
FOR n = 1 TO 5
  GOSUB Add
  DEBUG DEC n
NEXT
END
Add:
  total = total + 10000
  WRITE 0, Word total
  RETURN
"""
)


@pytest.fixture
def debugger():
    return bs2.Debugger(bs2.Stamp(bs2.compile(SOURCE)), steps=1000)


def lines_after(debugger, move, count):
    return [(move(), debugger.line)[1] for _ in range(count)]


def test_step_next_and_stepi(debugger):
    assert lines_after(debugger, debugger.step, 7) == [6, 11, 12, 13, 7, 8, 6]
    assert lines_after(debugger, debugger.next, 3) == [7, 8, 6]
    assert lines_after(debugger, debugger.stepi, 4) == [11, 12, 12, 13]  # a WRITE for each byte


def test_finish_until_and_where(debugger):
    debugger.until("add")
    assert debugger.where() == [11, 6]
    debugger.finish()
    debugger.step()
    assert debugger.line == 8
    assert (debugger.until().output, debugger.line) == (b"2345", 9)
    with pytest.raises(bs2.InputError, match="no GOSUB"):
        debugger.finish()


def test_a_conditional_breakpoint_both_ways(debugger):
    number = debugger.break_at(7, "n = 2 OR n = 4")
    assert [(debugger.resume().stop, debugger.stamp["n"]) for _ in range(3)] == [
        ("break", 2),
        ("break", 4),
        ("end", 6),
    ]
    assert [(debugger.reverse_continue(), debugger.output) for _ in range(3)] == [
        (True, b"123"),
        (True, b"1"),
        (False, b""),
    ]
    debugger.delete(number)
    assert debugger.resume().output == b"12345"


def test_a_watch_on_an_alias_fires_when_its_owner_overflows_into_it(debugger):
    debugger.watch("carry")
    debugger.resume()
    [hit] = debugger.hits
    assert (hit.old, hit.new, debugger.stamp["total"]) == (0, 1, 40000)
    debugger.resume()
    assert debugger.reverse_continue()
    assert (debugger.line, debugger.stamp["total"]) == (11, 30000)


def test_a_change_is_undone_on_the_way_back(debugger):
    debugger.step(2)
    debugger.stamp["total"] = 7
    debugger.step(2)
    debugger.back(2)
    assert debugger.stamp["total"] == 7
    debugger.back()
    debugger.step(2)
    assert debugger.stamp["total"] == 10000


def test_back_from_the_end(debugger):
    debugger.resume()
    assert (debugger.back(), debugger.line) == (True, 9)
    assert (debugger.back(1000), debugger.stamp.steps, debugger.stamp.eeprom[:2]) == (
        False,
        0,
        b"\0\0",
    )


def test_a_hook_is_called_once_however_often_its_step_is_replayed():
    stamp, calls = bs2.Stamp(bs2.compile(SOURCE)), []
    stamp.hook("Add", lambda stamp: (calls.append(1), stamp.__setitem__("total", len(calls))))
    debugger = bs2.Debugger(stamp)
    for _ in range(3):
        debugger.reverse_continue()
        debugger.resume()
    assert (len(calls), stamp["total"]) == (5, 5)


def test_explain():
    stamp = bs2.Stamp(bs2.compile("b VAR Byte\nb = 3 - W1 MAX 300"))
    stamp["W1"] = 5
    assert [tuple(each) for each in bs2.Debugger(stamp).explain()] == [
        ("3 - W1", "3 - 5", 65534, -2),
        ("#1 MAX 300", "65534 MAX 300", 300, None),
        ("b = #2", "", 44, 300),
    ]


@pytest.fixture(scope="module")
def short_stretches():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(history, "CHECKPOINT_STEPS", 37)
        yield


@given(seed=st.integers(0, 999), lead=st.integers(1, 150), count=st.integers(1, 80))
def test_steps_forward_and_back_restore_the_whole_state(short_stretches, seed, lead, count):
    debugger = bs2.Debugger(wandering_stamp(seed, hazards=True), steps=10_000)

    def state():
        return whole_state(debugger.stamp), debugger.output

    if debugger.step(lead).stop != "break":
        return
    before = state()
    if debugger.step(count).stop != "break":
        return
    after = state()
    assert debugger.back(count)
    assert state() == before
    debugger.step(count)
    assert state() == after

    running = wandering_stamp(seed)
    output = b""
    while running.steps < debugger.stamp.steps:
        output += running.run(debugger.stamp.steps - running.steps).output
    assert (whole_state(running), output) == after


def test_the_history_is_bounded(monkeypatch):
    monkeypatch.setattr(history, "MEMORY_BUDGET", 2_000_000)
    stamp = bs2.Stamp(bs2.compile("top: GOSUB a\nDEBUG B0\nGOTO top", stubs=["a"]))
    stamp.hook("a", lambda _: None)
    debugger = bs2.Debugger(stamp, steps=100_000)._engine
    assert debugger.resume().stop == "steps"
    assert len(debugger._history._journal) == len(debugger.output) < 10_000
    assert not debugger.reverse_continue()
    assert 60_000 < stamp.steps < 100_000
