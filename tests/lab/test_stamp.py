"""The Python API."""

import pytest

import bs2
from command import V25

FILTER = "X VAR Word\ntop:\nGOSUB getX\nDEBUG DEC X * 2, CR\nGOTO top\n"
ROUTINES = """x VAR Word(3)
total VAR Word
carry VAR total.BIT15
i VAR Nib
DEBUG "a" : GOSUB add : DEBUG "b" : END
add:
FOR i = 0 TO 2 : total = total + x(i) : NEXT
RETURN
"""


def make(source, **options):
    return bs2.Stamp(bs2.compile(source, **options))


def test_a_feed_runs_dry_and_can_be_refilled():
    stamp = make(FILTER, stubs=["getX"])
    stamp.feed("getX", "X", [1, 2])
    first = stamp.run(100)
    stamp.feed("GETX", "x", iter([-1]))
    assert (first.output, first.stop, first.steps) == (b"2\r4\r", "feed", 9)
    assert stamp.run(100).output == b"65534\r"


def test_one_label_feeds_several_variables():
    stamp = make("top: GOSUB get2\nDEBUG DEC B0 + B1\nGOTO top", stubs=["get2"])
    stamp.feed("get2", "B0", [1, 2])
    stamp.feed("get2", "B1", [10, 20, 30])
    assert stamp.run(100).output == b"1122"


def test_a_hook_replaces_a_subroutine_that_is_present():
    stamp = make(ROUTINES)
    stamp.hook("add", lambda stamp: stamp.__setitem__("total", 7))
    assert (stamp.run(100).output, stamp["total"], stamp["i"]) == (b"ab", 7, 0)


def test_a_hooks_exception_reaches_the_caller_and_the_run_can_resume():
    stamp = make(ROUTINES)
    stamp.hook("add", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        stamp.run(100)
    stamp.hook("add", lambda _: None)
    assert stamp.run(100).output == b"ab"


def test_a_hook_can_interrupt_but_not_run():
    stamp = make(FILTER, stubs=["getX"])
    stamp.hook("getX", lambda stamp: stamp.steps > 5000 and stamp.interrupt())
    assert (stamp.run(10_000).stop, stamp.steps) == ("break", 5002)
    stamp.hook("getX", lambda stamp: stamp.run())
    with pytest.raises(bs2.RunError, match="already running"):
        stamp.run(100)


def test_a_stub_with_nothing_behind_it_warns_once():
    result = make(FILTER, stubs=["getX"]).run(20)
    assert result.warnings == ["getX is a stub with no feed or hook, so it only returns"]


def test_a_call_leaves_the_program_where_it_was():
    stamp = make(ROUTINES)
    stamp["x"] = [30000, 2000, 768]
    assert stamp.run(1).output == b"a"
    assert stamp.call("add", steps=100).stop == "return"
    assert (stamp["total"], stamp["carry"], stamp["total.bit15"], stamp["x(1)"]) == (
        32768,
        1,
        1,
        2000,
    )
    assert (stamp.run(100).output, stamp.run(100).steps) == (b"b", 0)
    assert stamp.call("add", steps=100).stop == "return"
    assert stamp.variables == {"x": [30000, 2000, 768], "total": 32768, "carry": 1, "i": 3}


def test_output_is_captured_and_heard_by_pin():
    stamp, heard = make('DEBUG "a" : SEROUT 5, 84, ["b", DEC 1] : SEROUT 16, 84, ["c"]'), []
    stamp.listen(heard.append, pin=5)
    assert (stamp.run(10).outputs, heard) == ({16: b"ac", 5: b"b1"}, [b"b1"])


def test_serial_input_can_arrive_in_pieces_at_no_extra_cost():
    source = V25 + "DEBUGIN DEC B0, DEC W1 : DEBUG DEC B0 + W1"
    whole, pieces = make(source), make(source)
    whole.send(b"5,1200\r")
    expected = whole.run(10)
    for byte in b"5,1200\r":
        assert pieces.run(10).stop == "input"
        pieces.send(bytes([byte]))
    assert pieces.run(10).output == expected.output == b"1205"
    assert (pieces.steps, pieces.seconds) == (whole.steps, whole.seconds)


def test_a_time_limit_splits_a_pause():
    stamp = make('PAUSE 2500 : DEBUG "x"')
    results = [stamp.run(seconds=1) for _ in range(3)]
    assert [(each.stop, each.output) for each in results] == [("time", b"")] * 2 + [("end", b"x")]
    assert results[0].seconds == results[1].seconds == 1


def test_the_timing_model():
    # HIGH 1 is 15 bits and 10 us, GOTO 21 and a jump, END 7; a BS2sx is 2.5 times as fast.
    microseconds = (15 + 21 + 7) * 8 + 10 + 120
    assert make("HIGH 1 : GOTO a\na:").run(9).seconds == pytest.approx(microseconds / 1e6)
    assert make("HIGH 1 : GOTO a\na:", model="BS2sx").run(9).seconds == pytest.approx(
        microseconds / 2.5e6
    )


def test_changing_a_variable_from_outside_is_no_hang():
    stamp = make("top: B0 = B0 + 1\nGOTO top")
    for _ in range(200):
        stamp["B0"] = 0
        assert stamp.run(10).stop == "steps"


def test_a_value_too_wide_for_its_variable_is_cut_with_a_warning():
    stamp = make("b VAR Byte\nEND")
    stamp["b"] = 300
    assert (stamp["b"], len(stamp.run(1).warnings)) == (44, 1)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda s: s["totl"], "did you mean total"),
        (lambda s: s.call("ad"), "did you mean add"),
        (lambda s: s.__setitem__("x", [1, 2, 3, 4]), "holds 3 of the 4"),
        (lambda s: s.__setitem__("total", 65536), "not a whole number from"),
        (lambda s: s.__setitem__("total", 1.5), "not a whole number from"),
        (lambda s: s.__setitem__("total + 1", 1), "not a variable"),
        (lambda s: s.drive(16, 1), "no pin 16"),
        (lambda s: s.drive(1, 2), "0 or 1"),
        (lambda s: s.pulse(1, 2, period=1), "inside their period"),
        (lambda s: s.run(seconds=-1), "not a length of time"),
        (lambda s: s.run(seconds="1s"), "not a length of time"),
        (lambda s: s.run("9"), "other than a number"),
        (lambda s: s.pulse(1, None), "not a length of time"),
        (lambda s: s.pulse(1, 1, count=None), "count of 1 or more"),
        (lambda s: s.send(5), "text or bytes, not 5"),
        (lambda s: s.send(None), "text or bytes, not None"),
        (lambda s: s.send([65, None]), "from 0 to 255"),
        (lambda s: s.send([256]), "serial input"),
        (lambda s: s.feed("add", "total", None), "not None"),
        (lambda s: setattr(s, "eeprom", b"short"), "2048 bytes"),
    ],
)
def test_mistakes(mistake, message):
    with pytest.raises(bs2.InputError, match=message):
        mistake(make(ROUTINES))


@pytest.mark.parametrize("bad", [None, "2", float("nan"), object()])
def test_a_sample_that_is_no_number_is_no_end_of_the_feed(bad):
    stamp = make(FILTER, stubs=["getX"])
    stamp.feed("getX", "X", [1, bad, 3])
    with pytest.raises(bs2.InputError, match="not a"):
        stamp.run(100)
    sonar = make("top: PULSOUT 0, 5 : PULSIN 0, 1, W0 : GOTO top")
    sonar.attach(bs2.Ping(0, source=[1, bad, 3]))
    with pytest.raises(bs2.InputError, match="not a number"):
        sonar.run(100)


@pytest.mark.parametrize("hazards", [False, True])
def test_a_program_that_ruins_its_own_code_is_told_where(hazards):
    source = 'a:\nDEBUG "hi"\nWRITE 0, 1\nWRITE 2046, 255\nWRITE 2045, 255\nGOTO a'
    with pytest.raises(
        bs2.RunError, match=r"no valid .* own code at \S+:4 \(location 2046\)"
    ) as error:
        bs2.Stamp(bs2.compile(source), hazards=hazards).run(100)
    assert ":3 " not in str(error.value)


def test_the_public_surface():
    assert {"Stamp", "compile", "sweep", "BoeBot"} < {*bs2.__all__} == {*dir(bs2)}
    assert all(getattr(bs2, name).__doc__ for name in bs2.__all__)
