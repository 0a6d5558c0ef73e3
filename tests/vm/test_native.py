"""Native code is the same machine as traces and single steps."""

import copy
import random
import subprocess
import sys
from functools import cache

import pytest

import bs2
from bs2vm.image.operators import OPERATORS
from bs2vm.native import running, runtime
from bs2vm.translator.watching import Observer
from command import V25, environment
from tiers import native, needs_native
from wandering import busy_stamp, computing_stamp, wandering_stamp, whole_state

pytestmark = [needs_native, pytest.mark.slow]


def machine_of(stamp):
    return stamp._board.machine


def hidden_state(stamp):
    """With all that decides when a hang is proved, and what advice is given."""
    machine = machine_of(stamp)
    counts = (machine.cpu.progress, machine.cpu.pauses, machine.cpu.polls, machine.clock.fired)
    stall = [copy.copy(getattr(machine.stall, name)) for name in machine.stall.STATE]
    return whole_state(stamp), counts, stall, [*machine.witness.sightings]


def outcome(stamp, *limits):
    try:
        result = stamp.run(*limits)
    except (bs2.InputError, bs2.RunError, ZeroDivisionError) as error:
        return repr(error), hidden_state(stamp)
    return result.stop, result.outputs, result.warnings, hidden_state(stamp)


def both(make, act=outcome):
    """What `act` gives, which must be the same with native code, and the steps that that ran."""
    with native("never"):
        expected = act(make())
    with native("always"):
        stamp = make()
        assert act(stamp) == expected
    return expected, machine_of(stamp).native.steps


SEEDS = range(24)


def limits_for(seed):
    return 12_000, [None, None, 2.5, 11][seed // 3 % 4]


@cache
def computed(seed):
    return both(lambda: computing_stamp(seed), lambda stamp: outcome(stamp, *limits_for(seed)))


@pytest.mark.parametrize("seed", SEEDS)
def test_steps_traces_and_native_code_agree(seed):
    stepped = computing_stamp(seed)
    machine_of(stepped).observers.append(Observer())  # which makes the machine step
    assert outcome(stepped, *limits_for(seed)) == computed(seed)[0]


def test_those_programs_do_run_natively_and_stop_in_every_way():
    outcomes, native_steps = zip(*map(computed, SEEDS), strict=True)
    assert {stop for stop, *_ in outcomes} >= {"end", "hang", "feed", "steps", "time"}
    assert sum(native_steps) > 20_000


@pytest.mark.parametrize("make", [wandering_stamp, busy_stamp])
@pytest.mark.parametrize("seed", range(8))
def test_programs_that_touch_everything_agree(make, seed):
    expected, _ = both(lambda: make(seed), lambda stamp: outcome(stamp, 3000, 5))
    assert expected[0]


@pytest.mark.parametrize("seed", range(1, 17, 2))
def test_slices_snapshots_and_copies_agree(seed):
    def act(stamp):
        draw, outcomes = random.Random(seed), []
        for turn in range(9):
            outcomes.append(outcome(stamp, draw.randrange(900), draw.uniform(0, 0.9)))
            if turn == 2:
                snapshot = stamp._board.snapshot()
            elif turn == 4:
                snapshot.restore()
            elif turn == 6:
                stamp = copy.deepcopy(stamp)
        return outcomes

    assert len(both(lambda: computing_stamp(seed), act)[0]) == 9


def test_damaged_images_agree(tmp_path):
    draw, path, steps = random.Random(1), tmp_path / "damaged.bin", 0
    for seed in (1, 2, 4, 5) * 3:
        image = bytearray(computing_stamp(seed).program.image)
        for _ in range(2):
            image[-draw.randrange(1, 400)] ^= 1 << draw.randrange(8)
        path.write_bytes(image)
        steps += both(lambda: bs2.Stamp(bs2.load(path, "BS2p")), lambda it: outcome(it, 900))[1]
    assert steps


EDGES = [0, 1, 2, 4, 5, 15, 16, 17, 63, 64, 65, 127, 128, 255, 256, 9999, 32767, 32768, 65535]


def fed(body, firsts, seconds=None):
    stamp = bs2.Stamp(bs2.compile(f"{V25}DO\nGOSUB Fed\n{body}\nLOOP", stubs=["Fed"]))
    stamp.feed("Fed", "W0", firsts)
    if seconds:
        stamp.feed("Fed", "W1", seconds)
    return stamp


@pytest.mark.parametrize("operator", OPERATORS, ids=lambda each: f"{each.symbol}{each.arity}")
def test_every_operator(operator):
    draw = random.Random(operator.code)
    pairs = [(draw.randrange(65536), draw.randrange(65536)) for _ in range(300)]
    pairs += [(a, b) for a in EDGES for b in EDGES] + pairs[:30]
    text = f"W0 {operator.symbol} W1" if operator.arity == 2 else f"{operator.symbol} W0"
    body = f"W2 = 0 : IF {text} THEN W2 = 65535" if operator.compares else f"W2 = {text}"
    (_, outputs, *_), steps = both(
        lambda: fed(body + '\nDEBUG DEC W2, " "', *zip(*pairs, strict=True))
    )
    assert [*map(int, outputs[16].split())] == [operator.apply(*pair) for pair in pairs]
    assert steps > 2000


@pytest.mark.parametrize("base", ["DEC", "HEX", "BIN"])
def test_every_formatter(base):
    prefixes = ["", "S"] if base == "DEC" else ["", "S", "I", "IS"]
    widths = ["", *range(1, {"DEC": 5, "HEX": 4, "BIN": 16}[base] + 1)]
    body = "\n".join(f"DEBUG {p}{base}{width} W0" for p in prefixes for width in widths)
    values = [*EDGES, 9, 10, 99, 100, 10000, 32769, 55536, 0xABCD] * 3
    assert both(lambda: fed(body, values))[1] > len(values) * len(widths)


SUM = "W2 = W2 + W0 : DEBUG DEC W2, CR"


@pytest.mark.parametrize("bad", [None, 2.0, 2.5, True, -1, -40000, 65536, 10**30, "7"])
def test_a_feed_with_an_odd_sample_midway(bad):
    assert both(lambda: fed(SUM, [5] * 700 + [bad] + [6] * 700))[1] > 2000


def test_a_generator_is_never_read_ahead():
    def make():
        def samples():
            for _ in range(500):
                yield stamp.steps % 1000
            raise ZeroDivisionError

        stamp = fed("FOR W3 = 1 TO 99 : W2 = W2 + W0 : NEXT", samples())
        return stamp

    (ending, _), steps = both(make)
    assert (ending, steps > 20_000) == ("ZeroDivisionError()", True)


def test_a_list_that_changes_between_runs_is_read_as_it_then_is():
    with native("always"):
        values = [1] * 1000
        stamp = fed("W2 = W2 + W0", values)
        stamp.run(4 * 900)
        values[900:] = [2] * 300
        assert (stamp.run().stop, stamp["W2"]) == ("feed", 900 + 600)
    assert machine_of(stamp).native.steps > 4000


def test_a_listener_hears_each_message_at_its_time():
    def act(stamp):
        heard = []
        stamp.run(2000)
        stamp.listen(lambda data: heard.append((data, stamp.steps, stamp.seconds)))
        return outcome(stamp), heard

    assert both(lambda: fed(SUM, range(900)), act)[1] > 1000


def test_more_output_than_one_call_holds():
    (_, outputs, *_), steps = both(lambda: fed('DEBUG REP "x"\\W0', [*range(1500), 65535] * 2))
    assert (len(outputs[16]), steps > 5000) == (2 * (sum(range(1500)) + 65535), True)


def test_a_write_into_code_takes_effect():
    source = V25 + "FOR W0 = 1 TO 1000\nIF W0 = 601 THEN WRITE W2, W3\nW1 = W1 + %d\nNEXT"
    before, after = bs2.compile(source % 20), bs2.compile(source % 21)
    [place] = [at for at in range(2048) if before.image[at] != after.image[at]]
    with native("always"):
        stamp = bs2.Stamp(before)
        stamp["W2"], stamp["W3"] = place, after.image[place]
        stamp.run(10_000)
    assert (stamp["W1"], machine_of(stamp).native.steps > 2000) == (600 * 20 + 400 * 21, True)


def test_centuries_of_pauses():
    def act(stamp):
        machine_of(stamp).clock.now = 1 << 70
        return outcome(stamp, 5000)

    assert both(lambda: fed("PAUSE 65535", 1), act)[1] > 4000


def test_an_interrupt_is_heard_after_one_call(monkeypatch):
    def call_and_interrupt(*arguments, call=running.NativeCode.run):
        needs_python = call(*arguments)
        if stamp.steps > runtime.LONGEST_CALL:
            stamp.interrupt()
        return needs_python

    monkeypatch.setattr(running.NativeCode, "run", call_and_interrupt)
    with native("always"):
        stamp = fed("W2 = W2 + 1", 1)
        assert stamp.run().stop == "break"
    assert stamp.steps < 2 * runtime.LONGEST_CALL + 1000


LONG = "FOR W0 = 1 TO %d\nFOR W1 = 1 TO 1000\nW2 = W2 + 3\nNEXT\nNEXT"


@pytest.mark.parametrize(
    ("rounds", "hidden", "loads"), [(20, "", 0), (400, "", 1), (400, "wasmtime", 0)]
)
def test_it_loads_only_for_a_long_run_and_can_be_done_without(rounds, hidden, loads):
    script = (
        f"import sys; sys.modules[{hidden!r}] = None; import bs2;"
        f"stamp = bs2.Stamp(bs2.compile({LONG % rounds!r})); stamp.run();"
        "print(stamp['W2'], int(bool(sys.modules.get('wasmtime'))))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment())
    assert done.stdout.split() == [b"%d" % (rounds * 3000 % 65536), b"%d" % loads]
