"""What follows from a part's declaration: flags, JSON, expectations and `bs2 parts`."""

import inspect
import json
from pathlib import Path

import pytest

import bs2
from bs2.rigs.part_specs import REQUIRED, defaults, part_spec
from bs2vm.parts.catalogue import kinds
from bs2vm.parts.declaration import Choice, Knob, Push, Switches, describe
from command import cli

PROGRAM = "HIGH 0 : LOW 0 : HIGH 0 : LOW 1\nPULSOUT 12, 750"
RIG = """program = "p.bs2"
part = [{ kind = "led", pin = 0 }, { kind = "led", pin = 1 }, { kind = "servo", pin = 12 }]
"""


@pytest.mark.parametrize("kind", kinds())
def test_a_kind_declares_its_keywords_and_is_exported_and_explained(kind):
    part = kinds()[kind]
    _, settings, state, controls = part.DECLARATION
    assert list(settings) == list(inspect.signature(part).parameters)
    assert getattr(bs2, part.__name__) is part
    assert f"\n{kind} " in "\n" + cli("parts").out
    assert all(f"  {name}" in cli("parts", kind).out for name in [*settings, *state, *controls])
    assert not {"kind", "pins", "pin"} & {*state}
    assert max(map(len, cli("parts", kind).out.splitlines())) < 80


def test_the_list_of_kinds_has_a_line_for_each():
    assert [line.split()[0] for line in cli("parts").out.splitlines()[:-2]] == [*kinds()]


def built(kind):
    """With its usual wiring, or with made-up settings where it has none."""
    needed = [key for key, default in defaults(kind).items() if default is REQUIRED]
    table = {"kind": kind} | {key: number for number, key in enumerate(needed)}
    return part_spec(table, Path()).build(pytest.fail)


# Drives and lets go of every pin, in no order, with every sort of instruction that parts hear.
NOISE = """' {$STAMP BS2p}
again:
RANDOM W0 : OUTS = W0 : RANDOM W0 : DIRS = W0 | W1 : W1 = W0
SHIFTOUT 1, 0, LSBFIRST, [W0\\16] : FREQOUT 8, 4, 10212 : SEROUT 0, 240, [B0]
OWOUT 15, 1, [$CC, $44] : I2COUT 0, $40, [B0] : I2COUT 8, $A0, B1\\B0, [B0] : LCDOUT 1, B0, [B1]
PULSIN 8, 1, W2
GOTO again
"""


@pytest.mark.parametrize("kind", kinds())
def test_a_kind_survives_noise_steps_back_and_has_plain_state(kind):
    stamp = bs2.Stamp(bs2.compile(NOISE))
    part = stamp.attach(built(kind))
    debugger = bs2.Debugger(stamp)
    debugger.stepi(150)
    earlier = describe(part), part.summary()
    debugger.stepi(200)
    later = describe(part), part.summary()
    debugger.backi(200)
    assert (describe(part), part.summary()) == earlier
    debugger.stepi(200)
    assert (describe(part), part.summary()) == later
    assert json.loads(json.dumps(later[0])) == later[0]


@pytest.mark.parametrize(
    ("kind", "method"),
    [(kind, method) for kind, part in kinds().items() for method in part.DECLARATION.controls],
)
def test_a_control_shows_in_the_state(kind, method):
    part = bs2.Stamp(bs2.compile("END")).attach(built(kind))
    act, before = getattr(part, method), describe(part)
    match part.DECLARATION.controls[method]:
        case Push():
            act()
            assert describe(part)["pressed"]
        case Choice(keys):
            for key in keys:
                act(key)
            assert describe(part)[{"press": "pressed", "shade": "shaded"}[method]] == [*keys]
        case Knob(state, least, most, step):
            for value in (least, least + step, most):
                act(value)
                assert describe(part)[state] == value
        case Switches(state):
            act(2)
            assert describe(part)[state] == [n ^ (i == 2) for i, n in enumerate(before[state])]


def test_a_knob_takes_the_place_of_the_source():
    stamp = bs2.Stamp(bs2.compile("a: PULSOUT 15, 5 : PULSIN 15, 1, W0 : GOTO a"))
    stamp.attach(bs2.Ping(15, source=[10])).turn(100)
    assert (stamp.run(30).stop, stamp["W0"] // 29) == ("steps", 100)


@pytest.mark.parametrize(
    ("flag", "pins"),
    [
        ("7seg", [14, 15, 10, 9, 8, 13, 12, 11]),
        ("7seg pins=0-6", [0, 1, 2, 3, 4, 5, 6]),
        ("stepper pins=P3-P1,8", [3, 2, 1, 8]),
        ("lcd e=8", [8, 10, 11, 12, 13, 14, 15]),
        ("lcd e=5 rs=4 data=0", [5, 4, 0, 1, 2, 3]),
        ("ds1307 sda=8 start=2024-02-29 10:00:00", [8, 9]),
    ],
)
def test_wiring_from_a_flag(write, flag, pins):
    done = cli("run", write("p.bs2", "END"), "--part", flag, "--json")
    assert json.loads(done.out)["parts"][0]["pins"] == pins


@pytest.mark.parametrize(
    ("flag", "complaint"),
    [
        ("7seg pins=0-3", "7 or 8, not 4"),
        ("7seg pins=10-16", "P16"),
        ("lcd e=5", "give rs and data"),
        ("lcd data=13", "not 4 pins in a row from P13"),
        ("lcd rs=4", "P4 is given two jobs"),
        ("lcd rows=3", "1 or 2 rows"),
        ("24lc32 address=$50", "cannot be $50"),
        ("24lc32 address=x", "not a whole number"),
        ("ds1302 start=2023-02-29", "not a date and time"),
        ("keypad presses=5", "such as 5@1.5s"),
        ("keypad columns=4-6 presses=A@1s", "key A has no pin"),
        ("ir-remote presses=play@1s", "there is no key 'play'"),
        ("ds18b20 serial=-1", "48 bits"),
    ],
)
def test_bad_wiring_is_refused(write, flag, complaint):
    done = cli("run", write("p.bs2", "END"), "--part", flag)
    assert done.code == 2
    assert complaint in done.err
    assert f"part {flag.split()[0]}" in done.err


def test_addresses_tell_apart_the_parts_on_one_bus(write):
    flags = ["--part", "ds18b20 serial=1", "--part", "ds18b20 serial=2", "--json"]
    assert len(json.loads(cli("run", write("p.bs2", "END"), *flags).out)["parts"]) == 2


def test_an_unknown_kind_is_met_with_the_nearest():
    assert cli("parts", "sevro") == (
        2,
        "",
        "error: there is no part of kind 'sevro'; did you mean servo?\n",
    )


def test_json_lists_each_part(write):
    flags = ["--part", "servo pin=12", "--part", "piezo pin=4", "--json"]
    done = cli("run", write("p.bs2", PROGRAM + "\nFREQOUT 4, 500, 440"), *flags)
    assert json.loads(done.out)["parts"] == [
        {"kind": "servo", "pins": [12], "pulses": 1, "width": 0.0015, "angle": 90, "speed": 0},
        {"kind": "piezo", "pins": [4], "tones": [[[440], 0.5]]},
    ]


@pytest.mark.parametrize(
    ("expectation", "complaint"),
    [
        ('servo = { angle = 90.5, width = "1.5ms", pulses = 1 }', None),
        ("servo.angle = [80, 100]", None),
        ("servo.angle = 92", "the servo on P12 has angle = 90, not 92"),
        ("led = [{ lit = true, flashes = 2 }, { lit = false }]", None),
        ("led = { pin = 1, lit = true }", "the led on P1 has lit = false, not true"),
        ("led.lit = true", "2 attached: give a table for each, or add pin = N"),
        ("led = { pin = 5, lit = true }", "none is on P5"),
        ("servo.angel = 90", "did you mean angle?"),
        ("piezo.tones = []", "no part of this kind is attached"),
        ("servo = {}", "it expects nothing"),
        ("servo = []", "no table"),
        ("servo = 90", "expected a table"),
    ],
)
def test_expectations(write, expectation, complaint):
    write("p.bs2", PROGRAM)
    done = cli("test", write("r.toml", f"{RIG}expect.parts.{expectation}"))
    assert done.code == bool(complaint)
    assert (complaint or "1 passed") in done.out


def test_update_records_only_what_differs(write):
    write("p.bs2", PROGRAM)
    wrong = "[expect.parts]\nservo = { angle = [80, 100], pulses = 7 }  # kept\n"
    wrong += "led = [{ flashes = 9 }, { flashes = 0 }]\n"
    assert cli("test", write("r.toml", RIG + wrong), "--update").code == 0
    assert Path("r.toml").read_text() == RIG + wrong.replace("7", "1").replace("9", "2")


def test_a_users_part_may_use_any_name_and_declare_nothing():
    class Latch(bs2.Part):
        kind = settings = DECLARATION = "mine"

        def on_pin(self, pin, level):
            self.state = level

    stamp = bs2.Stamp(bs2.compile("HIGH 3"))
    latch = stamp.attach(Latch(3))
    stamp.run()
    assert (latch.state, describe(latch)) == (1, {"kind": "Latch", "pins": [3]})
