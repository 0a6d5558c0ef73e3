"""Planted bugs draw a likely hazard, and idioms only ones that are probably intended."""

import copy
import pickle

import pytest

import bs2
from bs2.targets.finding import find, open_rig
from command import V25, cli
from outside import shared

DECLARATIONS = (
    "w VAR Word\nv VAR Word\nhi VAR Word\nt VAR Byte(3)\na VAR Byte\nb VAR Byte\nc VAR Byte\n"
    "checksum VAR Byte\nn VAR Nib\ni VAR Nib\nf VAR Bit\nlowest CON -5\n"
)


def stamp_for(code):
    """In `code`, a semicolon is a line break."""
    source = V25 + DECLARATIONS + code.replace("; ", "\n")
    return bs2.Stamp(bs2.compile(source, "BS2p"), hazards=True)


def verdicts(stamp):
    return {(hazard.kind, hazard.likely) for hazard in stamp.run(3000).hazards}


BUGS = {
    "truncation": [
        "n = 2; OUT1 = n",
        "n = n ^ 2; OUT1 = n",
        "a = 4; f = a & 4",
        "FOR i = 1 TO 9; a = a + 40; NEXT",
        "b = 90; FOR i = 1 TO 9; a = a + b; NEXT",
        "a = 5; a = a - 10",
        "a = 5; b = 9; c = a - b",
        "a = 750",
        "w = 750; a = w",
        "w = 4095; a = w >> 2",
        "a = 100; b = a << 2",
        "a = 3; b = 7; c = a << 8 | b",
        "a = 20; a = a * a",
        "LOOKUP 1, [200, 400], a",
        "DO; a = a + 1; LOOP UNTIL a = 300",
        "DO; n = n + 1; LOOP UNTIL n > 15",
        "DO; n = n - 1; LOOP UNTIL n < 0",
        "a = -1; w = 100; w = w + a",
        "a = -5; DEBUG SDEC a",
        "a = -300",
        "w = 1000; WRITE 0, w",
        "w = 1000; PUT 0, w",
        "w = 999; RANDOM w; a = w // 1000 + 256",
        "FOR i = 1 TO 9; a = a + 40 + IN0; NEXT",
        "RCTIME 0, 1, w; a = w + 650",
        "LOOKUP IN0, [400, 500], a",
    ],
    "wrap": [
        "w = 700; v = w * 100 / 4095",
        "w = 40000; v = w + w / 2",
        "w = 5; v = w - 10 MIN 0",
        "w = w - 1; IF w < 0 THEN END",
        "w = w - 1; v = w / 2",
        "w = -1; IF w > 0 THEN END",
        "w = -20; v = w / 2",
        "w = -20; v = w MAX 100",
        "w = 3; v = 8; IF w - v > 10 THEN END",
        "v = 8; IF w - v > 0 THEN END",
        "w = w - 1 // 10",
        "FOR i = 1 TO 9; w = w + 9000; NEXT; v = w / 9",
        "w = 5000; w = w << 4; v = w / 10",
        "w = 300 * 300; IF w > 1000 THEN END",
        "w = 300 * 300 MAX 1000 MAX 1",
        "w = SIN 192 * 100 / 127",
        "w = 2 + lowest * 3 / 2",
        "PULSIN 0, 1, w; v = w + 700 * 100 / 4095",
        "PULSIN 0, 1, w; w = 5; v = w - 10 / 2",
        "PULSIN 0, 1, w; IF w - 10 < 0 THEN END",
        "PULSIN 0, 1, w; w.LOWBYTE = 0; w.HIGHBYTE = 0; v = w - 10 / 2",
        "HIGH 0; v = IN0 - 10 / 2",
    ],
    "negative": ["IF a = -1 THEN END", "IF w > -10 THEN END", "IF a < lowest THEN END"],
    "zero-divisor": [
        "DATA 5, 9; FOR i = 0 TO 2; READ i, a; w = 100 / a; NEXT",
        "PULSIN 0, 1, w; v = w / a",
        "a = IN0; w = 100 / b",
    ],
    "index": [
        "FOR i = 1 TO 3; t(i) = 0; NEXT",
        "DEBUG STR t\\4",
        "FOR b = 0 TO 2; a(b) = 9; NEXT",
        "a(6) = 1",
        "FOR a = 1 TO 16; f = w.BIT0(a); NEXT",
        "t(IN0 + 3) = 1",
    ],
    "for-limit": ["FOR a = 0 TO 300; NEXT", "FOR w = 0 TO 65535 STEP 3000; NEXT"],
    "gosub-depth": ["again:; n = n + 1; IF n < 6 THEN GOSUB again"],
    "stray-return": ["RETURN"],
    "undefined": ["FOR w = 0 TO 359; v = SIN w; NEXT", "w = 16; HIGH w", "w = 200 HYP IN0"],
    "code-write": ["READ 2047, a; WRITE 2047, a"],
    "wear": ["DO; w = w + 1; WRITE 0, IN0; LOOP"],
}

IDIOMS = {
    "truncation": [
        "DO; a = a + 1; LOOP",
        "DO; n = n - 1; IF n = 15 THEN TOGGLE 0; LOOP",
        "DO; t(1) = 1 + t(1); LOOP",
        "DO; OUTA = OUTA + 1; LOOP",
        "n = -1",
        "n = -1; n = n + 1; w = n * 100",
        "w = -1; a = w",
        "a = $FFFF",
        "DIRA = $FF",
        "a = lowest",
        "b = 10; a = 0 - b",
        "b = 10; a = ~b + 1",
        "a = -1; b = 9; b = b + a",
        "b = 9; a = a - b; IF a.BIT7 THEN a = -a",
        "w = 1000; a = w; b = w >> 8",
        "w = 1000; a = w; b = w / 256",
        "w = 1000; WRITE 0, w; WRITE 1, w.HIGHBYTE",
        "w = $1234; n = w >> 4",
        "a = $5A; OUTB = a.HIGHNIB; OUTB = a",
        "a = $5A; OUTH = a << 4",
        "a = 77; FOR i = 0 TO 7; OUT1 = a; a = a >> 1; NEXT",
        "a = 77; FOR i = 0 TO 7; OUT1 = a >> i; NEXT",
        "a = 1; DO; a = a << 1 | f; LOOP",
        "a = ~b << 4 | 3",
        "FOR i = 1 TO 9; checksum = checksum + 99; NEXT",
        "DO; a = a + 6; w = SIN a; LOOP",
        "PUT 0, 1; STORE 1; GET 127, n",
        "RCTIME 0, 1, w; a = w - 10",
        "I2CIN 0, $A1, [a]; n = a",
        "I2CIN 0, $A1, [STR t\\3]; a = t(1) * 3",
    ],
    "wrap": [
        "v = 9; f = w - v MAX 1",
        "OWIN 0, 4, [w]; OWIN 0, 0, [w.LOWBYTE, w.HIGHBYTE]; v = w * 50 / 100",
        "w = -1; v = 7 MAX w",
        "w = -1; IF v < w THEN w = v",
        "w = -1 / 10",
        "w = 65535; w = w + 1; IF w = 0 THEN hi = hi + 1",
        "v = 40000; FOR i = 1 TO 9; w = w + v; IF w < v THEN hi = hi + 1; NEXT; v = w / 10",
        "w = 5; v = w; w = w - 9; IF w > v THEN hi = hi - 1",
        "v = 40000; FOR i = 1 TO 9; w = w + v; hi = hi + (w MAX v - v MAX 1); NEXT",
        "w = 3 - 8; IF w > 32767 THEN w = -w",
        "w = 3 - 8; IF w + $8000 > v + $8000 THEN END; IF w ^ $8000 > 5 THEN END",
        "w = w - 1 // 8",
        "w = 9 + lowest / 2",
        "LOOKUP 0, [lowest, 5], w; v = w + 9 / 2",
        "w = SIN 192 + 200 / 2",
        "a = $F0; w = a | $FF00 + 110 / 2",
        "v = 999; w = v * v; hi = v ** v; v = w / 10",
        "w = $C001; w = w << 1; IF w > 0 THEN END",
        "b = 1; IF a - b = 0 THEN END",
        "PULSIN 0, 1, w; v = w - 2500 * 2; v = v / 8",
        "SHIFTIN 0, 1, 0, [w.HIGHBYTE, w.LOWBYTE]; v = w / 10 - 400; DEBUG DEC v / 10",
        "RCTIME 0, 1, w; WRITE 0, w; READ 0, a; v = a - 9 / 2",
    ],
    "negative": ["IF a - 1 = -1 THEN END"],
    "zero-divisor": [
        "PULSIN 0, 1, w; v = 50000 / w",
        "COUNT 0, 10, w; v = w * 2; v = 100 // v",
        "w = 100 / INA",
        "FOR i = 0 TO 7; a.BIT0(i) = IN0; NEXT; w = 100 / a",
    ],
    "index": [
        "DEBUG STR a\\3",
        "FOR i = 0 TO 2; a(i) = 0; NEXT",
        "FOR i = 0 TO 3; a = w.LOWBYTE(i); NEXT",
        "a = t(INA - 1)",
    ],
    "for-limit": ["COUNT 0, 1, w; FOR a = 0 TO w - 1; NEXT"],
    "undefined": [
        "w = 2050; STORE w >> 11; WRITE w, 1",
        "RANDOM w",
        "a = 250; w = SIN (a + 64)",
        "PULSIN 0, 1, w; v = 1 REV w",
    ],
}


def cases(table):
    return [(kind, code) for kind, codes in table.items() for code in codes]


@pytest.mark.parametrize(("kind", "code"), cases(BUGS))
def test_a_bug_is_likely(kind, code):
    assert (kind, True) in verdicts(stamp_for(code))


@pytest.mark.parametrize(("kind", "code"), cases(IDIOMS))
def test_an_idiom_is_reported_as_meant(kind, code):
    found = verdicts(stamp_for(code))
    assert (kind, False) in found
    assert not any(likely for _, likely in found)


def test_any_bits_of_a_random_number_will_do():
    found = verdicts(stamp_for("w = 999; RANDOM w; a = w; OUT0 = w"))
    assert found == {("undefined", False), ("truncation", False)}


@pytest.mark.parametrize(
    "wire", [lambda stamp: stamp.drive(0, 0), lambda stamp: stamp.attach(bs2.Button(0))]
)
def test_a_wired_pin_is_no_excuse(wire):
    stamp = stamp_for("COUNT 0, 10, w; v = 100 / w")
    wire(stamp)
    assert verdicts(stamp) == {("zero-divisor", True)}


def test_a_value_set_from_outside_is_no_longer_the_open_pins():
    stamp = stamp_for("PULSIN 0, 1, w; v = w - 10 / 2")
    stamp.run(1)
    stamp["w"] = 5
    assert verdicts(stamp) == {("wrap", True)}


MEANT_THEN_LIKELY = "PULSIN 0, 1, w; FOR i = 0 TO 3; v = 9 / w; w = 0; NEXT"


def test_a_likely_hazard_supersedes_a_meant_one_on_its_line():
    [hazard] = stamp_for(MEANT_THEN_LIKELY).run().hazards
    assert hazard.likely
    [hazard] = stamp_for("a = a - 1 : b = 300 : c = c - 1").run().hazards
    assert (hazard.likely, "300" in hazard.message) == (True, True)


def test_it_is_not_lost_when_the_meant_one_was_given_by_an_earlier_run():
    stamp = stamp_for(MEANT_THEN_LIKELY)
    assert [hazard.likely for _ in range(20) for hazard in stamp.run(1).hazards] == [False, True]


@pytest.mark.parametrize("likely", [True, False])
def test_a_hazard_is_still_a_tuple_of_four(likely):
    fields = ("wrap", 3, "p.bs2:3", "text")
    hazard = bs2.Hazard(*fields, likely=likely)
    assert (hazard, len(hazard), hash(hazard)) == (fields, 4, hash(fields))
    assert hazard._asdict() == dict(zip(("kind", "line", "place", "message"), fields, strict=True))
    assert str(hazard) == "p.bs2:3: hazard (wrap): text"
    pickled = (pickle.loads(pickle.dumps(hazard, n)) for n in range(pickle.HIGHEST_PROTOCOL + 1))
    for twin in (copy.copy(hazard), copy.deepcopy(hazard), hazard._replace(line=3), *pickled):
        assert (twin, type(twin), twin.likely) == (fields, bs2.Hazard, likely)
    assert bs2.Hazard(*fields).likely
    assert bs2.Hazard._make(fields).likely


NOTE_FAULTS = {
    ("overflow", "the overflow"): ["wrap"],
    ("stats", "the deviation wraps"): ["wrap"],
    ("stats", "the least of the greatest"): ["wrap"],  # its samples are far beyond 12 bits
    ("mode", "seven samples never return"): ["index"],
}
NOTE_RIGS = (
    "count formulas histogram linear max median median-filter min mode overflow smooth stats wide"
)


@pytest.mark.parametrize("name", NOTE_RIGS.split())
def test_the_note_shows_its_faults_and_none_of_its_idioms(name):
    note = shared("note/stamp-math-note-5.txt")
    for case in open_rig(find(f"note/{name}")).cases:
        setup = case.setup.with_note(note)
        hazards = setup.build(setup.load(), hazards=True).run(20_000).hazards
        likely = [hazard.kind for hazard in hazards if hazard.likely]
        assert likely == NOTE_FAULTS.get((name, case.name), []), case.name


def test_a_copy_of_a_stamp_judges_by_its_own_memory():
    stamp = stamp_for("DO; a = w; PAUSE 1; v = v + 1; LOOP")
    stamp.run(10)
    twin = copy.deepcopy(stamp)
    twin["w"] = 300
    assert ([hazard.likely for hazard in twin.run(10).hazards], stamp.run(10).hazards) == (
        [True],
        [],
    )


@pytest.mark.parametrize("command", [["run"], ["debug"], ["test"]])
def test_commands_show_the_likely_and_count_the_rest(write, command):
    write("p.bs2", "n VAR Byte\nRANDOM W5\nn = -1\nn = W5 MIN 1000\n' expect stop = 'end'")
    some, every = (
        cli(*command, "p.bs2", flag, stdin="c") for flag in ("--hazards", "--all-hazards")
    )
    assert (some.out + some.err).count(": hazard (") == 1
    assert "2 hazards are probably intended: --all-hazards" in some.out + some.err
    assert (every.out + every.err).count(": hazard (") == 3
