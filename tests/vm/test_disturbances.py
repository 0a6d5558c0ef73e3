"""Copies, interrupts, and parts and listeners that raise."""

import copy

import pytest

import bs2
from bs2.render.summary import stop_line
from command import V25
from wandering import Recorder, whole_state

FED = "x VAR Byte\ntop: GOSUB Sense\nGOSUB Hooked\nx = x + 250\nDEBUG DEC x, 32\nGOTO top"


def make(source, **options):
    return bs2.Stamp(bs2.compile(source, **options))


def test_a_copy_has_its_own_ram_feeds_hooks_and_hazards():
    stamp = bs2.Stamp(bs2.compile(FED, stubs=["Sense", "Hooked"]), hazards=True)
    stamp.feed("Sense", "x", (n for n in range(1, 7)))
    stamp.hook("Hooked", lambda stamp: stamp.__setitem__("x", stamp["x"] + 1))
    assert stamp.run(14).output == b"252 253 "
    twin = copy.deepcopy(stamp)
    twin["W9"] = 7
    first = twin.run()
    assert (stamp["W9"], stamp["x"], stamp.steps) == (0, 253, 14)
    assert first == stamp.run()
    assert (first.output, [each.kind for each in first.hazards]) == (
        b"254 255 0 1 ",
        ["truncation"],
    )


def test_a_part_that_is_copied_along_belongs_to_the_copy():
    stamp = make(V25 + "DO : PULSOUT 13, 750 : PAUSE 20 : LOOP")
    servo = stamp.attach(bs2.Servo(13))
    stamp.run(seconds=0.001)
    twin_servo, twin = copy.deepcopy((servo, stamp))
    twin.run(seconds=0.03)
    assert (servo.pulses, twin_servo.pulses) == (0, 2)


def test_a_hook_can_copy_its_stamp_but_a_listener_cannot():
    stamp, copies = make('B0 = 5 : GOSUB Fork : DEBUG "a"', stubs=["Fork"]), []
    stamp.hook("Fork", lambda stamp: copies.append(copy.deepcopy(stamp)))
    assert stamp.run().output == copies[0].run().output == b"a"
    stamp = make('DEBUG "a"')
    stamp.listen(lambda _: copy.deepcopy(stamp))
    with pytest.raises(bs2.RunError, match="between runs"):
        stamp.run()


class Flaky(bs2.Part):
    def __init__(self, fails_at):
        super().__init__(0, 1, 16)
        self.calls_left = fails_at

    def on_attach(self):
        self.after(0.001, self.on_pin)

    def on_pin(self, *_):
        self.calls_left -= 1
        if self.calls_left == 0:
            raise ZeroDivisionError

    on_tone = on_write = on_read = on_pin


@pytest.mark.parametrize("fails_at", range(1, 60, 2))
def test_a_part_that_raises_once_changes_nothing(fails_at):
    source = """TOGGLE 0 : DEBUG "a" : PULSOUT 0, 9 : FREQOUT 1, 1, 9 : OUTS = OUTS + 1
        SHIFTIN 0, 1, 0, [B0\\3] : I2CIN 0, 1, [B1] : SEROUT 1, 84, ["U"] : PWM 0, 20, 1"""
    sound, flaky = make(source, model="BS2p"), make(source, model="BS2p")
    for stamp, part in ((sound, Flaky(-1)), (flaky, Flaky(fails_at))):
        stamp.attach(part)
        stamp.attach(Recorder())
    with pytest.raises(ZeroDivisionError):
        flaky.run()
    assert flaky.run().outputs == sound.run().outputs
    assert whole_state(flaky) == whole_state(sound)


def test_a_listener_that_raises_once_repeats_nothing():
    stamp, heard, divisors = make('DEBUG "a" : DEBUG "b"'), [], [1, 0]
    stamp.listen(lambda _: 1 / divisors.pop())
    stamp.listen(heard.append)
    with pytest.raises(ZeroDivisionError):
        stamp.run()
    assert (stamp.steps, stamp.run().output, heard) == (1, b"ab", [b"a", b"b"])


class Alarm(bs2.Part):
    """Stands in for Ctrl-C."""

    def __init__(self, stamp):
        super().__init__()
        self.stamp = stamp

    def on_attach(self):
        self.after(0.05, self.stamp.interrupt)


@pytest.mark.parametrize(
    "source",
    [
        *("SLEEP 600 : DEBUG DEC IN3", "PAUSE 60000", "COUNT 3, 60000, W0", "FREQOUT 1, 60000, 9"),
        *("SERIN 1, 84, [B0]", 'DEBUG REP "x"\\60000', "a: W0 = W0 + 1 : W1 = W1 + W0 : GOTO a"),
    ],
)
def test_an_interrupt_is_answered_though_a_billion_pulses_are_due(source):
    stamp = make(source)
    stamp.pulse(3, 50e-6, count=10**9, period=100e-6)
    stamp.attach(Alarm(stamp))
    assert stamp.run().stop == "break"
    assert stamp.seconds < 0.2


def test_the_report_names_the_line_that_was_interrupted():
    stamp = make("SLEEP 600\nDEBUG DEC IN3")
    stamp.pulse(3, 50e-6, count=10**9, period=100e-6)
    stamp.attach(Alarm(stamp))
    assert ":1 (1 step" in stop_line(stamp._board, stamp.run().stop)


def test_an_instruction_that_an_interrupt_split_goes_on():
    stamp = make("COUNT 3, 1000, W0")
    stamp.pulse(3, 50e-6, count=10**9, period=100e-6)
    stamp.attach(Alarm(stamp))
    assert [stamp.run().stop, stamp.run().stop, stamp["W0"]] == ["break", "end", 10_000]


def test_an_interrupt_lets_an_ordinary_instruction_finish():
    stamp = make("PULSOUT 1, 50000 : HIGH 2")
    stamp.attach(Alarm(stamp))
    assert (stamp.run().stop, stamp.steps, stamp.level(1), stamp.level(2)) == ("break", 1, 0, 0)
