"""A run is the same however it is watched, sliced, copied or stepped back over."""

import copy
import random
from collections import defaultdict

import pytest

import bs2
from bs2.checks.coverage import Coverage, Recorder
from bs2.render.waveforms import recording
from bs2vm.translator import cache
from command import V25, cli
from wandering import busy_stamp, whole_state

pytestmark = pytest.mark.slow


SEEDS = range(24)
MS = 1_000_000


class Run:
    """Adds up the slices of a run."""

    def __init__(self, stamp):
        self.stamp, self.stop = stamp, None
        self.outputs, self.warnings = defaultdict(bytes), []

    def add(self, result):
        self.stop = result.stop
        self.warnings += [each for each in result.warnings if "hazard" not in each]
        for pin, data in result.outputs.items():
            self.outputs[pin] += data
        return self

    def in_slices(self, limit, steps=lambda: None, nanoseconds=lambda: 10**12):
        while True:
            left = limit - self.stamp._board.clock.now
            self.add(self.stamp.run(steps(), min(left, nanoseconds()) / 1e9))
            if self.stop != "steps" and (self.stop != "time" or self.stamp.seconds == limit / 1e9):
                return self

    def outcome(self):
        return self.stop, dict(self.outputs), self.warnings, whole_state(self.stamp)


def plain(seed, limit):
    stamp = busy_stamp(seed)
    return Run(stamp).add(stamp.run(seconds=limit / 1e9)).outcome()


def with_hazards(seed, limit, draw, folder):
    return Run(busy_stamp(seed, hazards=True)).in_slices(limit)


def with_coverage(seed, limit, draw, folder):
    stamp = busy_stamp(seed)
    Recorder(stamp._board)
    return Run(stamp).in_slices(limit)


def with_waveforms(seed, limit, draw, folder):
    stamp = busy_stamp(seed)
    with recording(stamp._board.machine, folder / "w.vcd"):
        return Run(stamp).in_slices(limit, nanoseconds=lambda: draw.randrange(9 * MS))


def with_breakpoints(seed, limit, draw, folder):
    run = Run(busy_stamp(seed))
    debugger = bs2.Debugger(run.stamp, seconds=limit / 1e9)
    debugger.break_at("label1")
    debugger.watch("IN5")
    while run.add(debugger.resume()).stop == "break":
        pass
    return run


def by_steps(seed, limit, draw, folder):
    return Run(busy_stamp(seed)).in_slices(limit, steps=lambda: draw.choice([0, 1, 2, 7, 150]))


def by_time(seed, limit, draw, folder):
    return Run(busy_stamp(seed)).in_slices(
        limit, nanoseconds=lambda: draw.randrange(draw.choice([2, MS // 50, MS, 3 * MS]))
    )


def by_copies(seed, limit, draw, folder):
    run = Run(busy_stamp(seed, hazards=seed % 2))
    for moment in sorted(draw.randrange(min(limit, 100 * MS)) for _ in range(5)):
        if run.in_slices(moment).stop != "time":
            return run
        original, run.stamp = run.stamp, copy.deepcopy(run.stamp)
        original.run(50)
    return run.in_slices(limit)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_way_of_watching_gives_the_plain_run(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "HOT", [cache.HOT, 1][seed // 8 % 2])
    draw = random.Random(seed)
    ways = [with_hazards, with_coverage, with_waveforms, with_breakpoints]
    for limit in (draw.randrange(5 * MS, 90 * MS), 2500 * MS):
        expected = plain(seed, limit)
        for way in [*ways, by_steps, by_time, by_copies]:
            assert way(seed, limit, draw, tmp_path).outcome() == expected, way.__name__


def test_those_runs_stop_in_every_way():
    stops = {busy_stamp(seed).run(seconds=2.5).stop for seed in SEEDS}
    assert stops >= {"end", "input", "hang"}


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_debugger_steps_back_from_inside_any_instruction(seed):
    stamp, draw = busy_stamp(seed), random.Random(seed)
    debugger = bs2.Debugger(stamp)
    for _ in range(3):
        for _ in range(5):
            debugger._engine.run_for(draw.uniform(0.001, 0.005))
            stamp.drive(14, None)  # an edit, so there is a checkpoint inside the instruction
        debugger.backi(2)
        straight = busy_stamp(seed)
        output = straight.run(stamp.steps).output
        if stamp.seconds == straight.seconds:
            assert (debugger.output, whole_state(stamp)) == (output, whole_state(straight))
        debugger.stepi()
        output += straight.run(stamp.steps - straight.steps).output
        assert (debugger.output, whole_state(stamp)) == (output, whole_state(straight))


def make(source, **options):
    return bs2.Stamp(bs2.compile(source, model="BS2p" if "OW" in source else None), **options)


def test_a_wait_for_input_is_found_on_the_same_step_by_the_command_line(write):
    path = write("p.bs2", "a:\nFOR B0=1 TO 2\nB1=IN3\nNEXT\nGOTO a")
    reports = {
        next(
            line
            for line in cli("run", path, "--pin", "3@200ms=1", *flags).err.split("\n")
            if "input:" in line
        )
        for flags in ([], ["--coverage"], ["--hazards"])
    }
    assert len(reports) == 1


def test_a_stop_that_a_timer_asks_for_falls_on_the_same_step():
    class Sensor(bs2.Part):
        def on_attach(self):
            self.after(0.1, self._stamp_link.cpu.request_stop, "feed")

    def run(steps):
        stamp = make("a: FOR W0 = 1 TO 200 : NEXT : TOGGLE 0 : GOTO a")
        stamp.attach(Sensor(0))
        while stamp.run(steps).stop == "steps":
            pass
        return stamp.steps

    assert run(1) == run(None) == 202


@pytest.mark.parametrize("hazards", [False, True])
def test_a_hook_sees_the_pins_as_they_are_now(hazards):
    program = bs2.compile("FOR W0 = 1 TO 3 : NEXT : GOSUB Look", stubs=["Look"])
    stamp, seen = bs2.Stamp(program, hazards=hazards), []
    stamp.drive(1, 1, at=0.001)
    stamp.hook("Look", lambda stamp: seen.append(stamp.level(1)))
    stamp.run()
    assert seen == [1]


@pytest.mark.parametrize("slices", [1000, 30, 7])
def test_slices_of_a_second_add_up_to_one(slices):
    source = V25 + "DO : PULSOUT 13, 750 : PAUSE 20 : LOOP"
    whole, sliced = make(source), make(source)
    whole.run(seconds=1)
    for _ in range(slices):
        sliced.run(seconds=1 / slices)
    assert sliced.seconds == 1
    assert whole_state(sliced) == whole_state(whole)


@pytest.mark.parametrize(
    "statement",
    [
        *("FREQOUT 1, 60000, 440", "DTMFOUT 1, [1, 2]", "PULSOUT 1, 60000", "PULSIN 1, 1, W0"),
        *("RCTIME 1, 0, W0", "COUNT 1, 9000, W0", "PWM 1, 9, 255", 'DEBUG REP "x"\\200'),
        *("SHIFTOUT 0, 1, 0, [1\\999]", "SHIFTIN 0, 1, 0, [W0\\999]", "WRITE 0, 1", "SLEEP 1"),
        *("OWOUT 0, 1, [REP 0\\99]", "OWIN 0, 1, [SKIP 99]", "SERIN 1, 84, 99, a, [B0]"),
        'DEBUG "' + '", "'.join(["x" * 200] * 3) + '"',
    ],
    ids=lambda statement: statement[:12],
)
def test_a_time_limit_splits(statement):
    whole, split = make(statement + "\na:"), make(statement + "\na:")
    first = split.run(seconds=0.003)
    assert (first.stop, first.seconds) == ("time", 0.003)
    middle = split.run(seconds=0.06)
    assert middle.seconds == 0.06 or middle.stop == "end"
    assert first.output + middle.output + split.run().output == whole.run().output
    assert whole_state(split) == whole_state(whole)


def test_the_command_lines_time_limit_splits_a_tone(write):
    assert "(1 step, 1 s)" in cli("run", write("p.bs2", "FREQOUT 1,60000,440"), "--time", "1s").err


def test_half_way_through_the_outside_sees_half():
    pulse, debug, heard = make("PULSOUT 1, 50000"), make('DEBUG REP "x"\\200'), []
    debug.listen(heard.append)
    pulse.run(seconds=0.05)
    assert pulse.level(1) == 1
    # A byte takes 1.04 ms, and the tokens less than one more.
    assert debug.run(seconds=0.105).output == b"x" * 100
    assert (debug.run().output, heard) == (b"x" * 100, [b"x" * 100] * 2)


def test_what_happens_between_slices_reaches_a_measurement():
    stamp = make("PULSIN 1, 1, W0")
    for level in (1, 0):
        stamp.run(seconds=0.01)
        stamp.drive(1, level)
    stamp.run()
    assert stamp["W0"] == 5000


def test_a_call_does_not_leave_a_pulse_half_done():
    stamp = make("PULSOUT 1, 50000\nEND\nsub: RETURN")
    stamp.run(seconds=0.05)
    assert (stamp.call("sub").stop, stamp.level(1)) == ("return", 0)


def test_coverage_counts_the_line_that_a_time_limit_split():
    stamp, coverage = make("PAUSE 1000"), Coverage()
    recorder = Recorder(stamp._board)
    stamp.run(seconds=0.5)
    coverage.add(recorder)
    assert "DA:1,1" in coverage.lcov()
