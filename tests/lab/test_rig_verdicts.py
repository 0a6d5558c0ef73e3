"""A rig that passes has checked all that it expects, and says when it looked."""

import json
from pathlib import Path

import pytest

import bs2
from bs2.rigs.arenas import read_arena
from command import V25, cli

PASSING = 'DEBUG "a"\n\' expect: a\n'
BACKWARDS = V25 + "FOR B0 = 1 TO 60 : PULSOUT 13, 650 : PULSOUT 12, 850 : PAUSE 20 : NEXT"
I2C = "' {$STAMP BS2p}\nI2COUT PIN_, $A0, 0\\5, [42]\nPAUSE 9\nI2CIN PIN_, $A1, 0\\5, [B0]"


@pytest.fixture
def test_rig(write):
    def run(source, rig):
        write("p.bs2", V25 + source)
        return cli("test", write("r.toml", f'program = "p.bs2"\n{rig}'))

    return run


@pytest.mark.parametrize(
    ("source", "rig", "reason"),
    [
        ("HIGH", 'expect = { error = 141, lines = ["a"] }', "lines cannot be checked"),
        ("END", 'expect.pattern = [""]', "expects nothing"),
        ("END", 'part = [{kind="led", pin=0}]\nexpect.parts.led = { pin = 0 }', "expects nothing"),
        ("END", 'part = [{kind="led", pin=0}]\nexpect.parts.led = [{}]', "expects nothing"),
        ("END", 'expect.pins.P0.width = ["0s", "2ms"]', "has no pulses"),
        ("W0 = 65535", "expect.variables.W0 = -65537", "W0 is 65535"),
        (
            "PULSOUT 0, 750",
            'part = [{kind="servo", pin=0}]\nexpect.parts.servo.angle = inf',
            "expected a number",
        ),
        ("DO : W0 = 1 : LOOP", 'time = "9s"\nexpect.variables.W0 = 1', "hang"),
    ],
)
def test_what_is_not_checked_does_not_pass(test_rig, source, rig, reason):
    done = test_rig(source, rig)
    assert (done.code, reason in done.out) == (1, True), done.out


@pytest.mark.parametrize(
    ("source", "rig", "remark"),
    [
        ("DO : PAUSE 9 : LOOP", 'time = "1s"', "judged at the limit, before it had finished"),
        ("DEBUGIN B0", "", "judged while it waited for input, before it had finished"),
        ("DEBUGIN B0", 'expect.stop = "input"', "ok    r.toml"),
    ],
)
def test_a_pass_before_the_end_says_so(test_rig, source, rig, remark):
    done = test_rig(source, f"expect.variables.B0 = 0\n{rig}")
    assert (done.code, done.out.splitlines()[-2].strip()) == (0, remark)


@pytest.mark.parametrize("other", ["notes.txt", "empty"])
def test_a_path_that_holds_no_tests_fails_beside_one_that_does(write, other):
    write("notes.txt", "nothing")
    Path("empty").mkdir()
    done = cli("test", write("p.bs2", PASSING), other)
    assert (done.code, done.out.splitlines()[-1]) == (1, "1 passed, 1 failed")


def test_a_pass_names_a_slot_that_did_not_compile(write):
    assert (
        "slot 1 is left empty" in cli("test", write("p.bsx", "'{$STAMP BS2sx, b}\n" + PASSING)).out
    )


def test_backing_over_the_line_is_no_lap(test_rig):
    done = test_rig(BACKWARDS[len(V25) :], 'arena = "line"\nexpect.parts.boebot.reached = "lap"')
    assert (done.code, "never reached lap" in done.out) == (1, True)


@pytest.mark.parametrize(
    ("after", "reason"),
    [("c", "there is no goal 'c'"), ("a", "after itself"), ("b", "after itself")],
)
def test_a_goal_comes_after_another(write, after, reason):
    goal = '[[goal]]\nname = "{}"\nafter = "{}"\nbox = [0, 0, 9, 9]\n'
    text = "size = [99, 99]\n" + goal.format("a", after) + goal.format("b", "a")
    with pytest.raises(bs2.InputError, match=f"a.toml:4: goal 1: after: .*{reason}"):
        bs2.arena(write("a.toml", text))


@pytest.mark.parametrize(
    ("name", "encoding", "is_read"),
    [
        ("arrivée", "cp1252", True),
        ("финиш", "utf-8", True),
        ("arrivée", "cp850", False),
        ("arrivée", "mac_roman", False),
        ("cœur", "cp1252", False),
        ("końcową", "cp1250", False),
        ("финиш", "cp1251", False),
    ],
)
def test_a_goal_s_name_is_read_or_refused(write, name, encoding, is_read):
    write("a.toml", f'size = [99, 99]\n[[goal]]\nname = "{name}"\nbox = [0,0,9,9]'.encode(encoding))
    if is_read:
        told = cli("run", write("p.bs2", "END"), "--arena=a.toml").err
        assert (f"if {name!r} is wrong" in told) == (encoding != "utf-8")
        assert read_arena(Path("a.toml"), print).goals[0].name == name
    else:
        with pytest.raises(bs2.InputError, match="save the file as UTF-8"):
            bs2.arena("a.toml")


@pytest.mark.parametrize(("pin", "byte"), [(0, 42), (8, 42), (14, 255)])
def test_the_i2c_instructions_work_on_two_pins(pin, byte):
    stamp = bs2.Stamp(bs2.compile(I2C.replace("PIN_", str(pin))))
    stamp.attach(bs2.EEPROM24LC32(sda=pin))
    kinds = {advice.kind for advice in stamp.run().advice}
    assert (stamp["B0"], kinds) == (byte, {"i2c-pin"} if byte == 255 else set())


def test_no_hint_wires_an_i2c_chip_where_it_cannot_work(write):
    assert "--part" not in cli("run", write("p.bsp", I2C.replace("PIN_", "14"))).err


@pytest.mark.parametrize("seconds", [1, 1.0003, 1.001])
@pytest.mark.parametrize(("start", "pulses"), [("", "pulses"), ("HIGH 12\n", "low pulses")])
def test_pulsout_makes_the_pulses_and_not_the_gaps(start, pulses, seconds):
    stamp = bs2.Stamp(bs2.compile(f"{V25}{start}DO : PULSOUT 12, 750 : LOOP"))
    stamp.run(seconds=seconds)
    assert stamp.summary()[0].split(" ", 2)[2].startswith(f"{pulses} of 1.5 ms")


def test_json_tells_likely_hazards_from_intended_ones(write):
    done = cli("run", write("p.bs2", "B0 = -1\nB1 = 300"), "--json", "--hazards")
    found = json.loads(done.out)["hazards"]
    assert [(it["kind"], it["line"], it["likely"]) for it in found] == [
        ("truncation", 1, False),
        ("truncation", 2, True),
    ]


def test_the_notes_wide_sticks_on_a_step_of_eight(note):
    stamp = bs2.rig("note/wide", note=note)
    stamp.feed("getX", "X", [1000] + [1008] * 59)
    assert stamp.run().output.split()[-2:] == [b"1008", b"1000"]


@pytest.mark.parametrize(("pause", "is_early"), [(510, True), (750, False)])
def test_a_ds1822_may_need_750_ms(pause, is_early):
    source = f"OWOUT 0, 1, [$CC, $44]\nPAUSE {pause}\nOWOUT 0, 1, [$CC, $BE]\nOWIN 0, 2, [B0, B1]"
    stamp = bs2.Stamp(bs2.compile(source, "BS2p"))
    stamp.attach(bs2.DS1822(pin=0, source=[21]))
    assert (["750 ms" in it for it in stamp.run().warnings], stamp["W0"]) == (
        [True] if is_early else [],
        21 * 16,
    )


@pytest.mark.parametrize(("halted", "seconds"), [(1, 0x80), (0, 0x03)])
def test_a_ds1302_can_start_halted(write, halted, seconds):
    source = "PAUSE 3000\nHIGH 2\nSHIFTOUT 1, 0, LSBFIRST, [$81]\nSHIFTIN 1, 0, LSBPRE, [B0]\n"
    done = cli("run", write("p.bs2", source + "DEBUG DEC B0"), f"--part=ds1302 halted={halted}")
    assert done.out == str(seconds)
