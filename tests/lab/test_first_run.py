"""What published programs needed: parts, advice, documents, and a teacher's commands."""

import csv
import json
import math
import wave
from array import array
from itertools import pairwise

import pytest

import bs2
from command import V25, cli

P = "' {$STAMP BS2p} / "
DRIVE = "FOR B0 = 1 TO 100 / PULSOUT 13, {} / PULSOUT 12, {} / PAUSE 20 / NEXT"


@pytest.fixture
def run(write):
    def run(source, *flags):
        name = write("p.bs2", V25 + source.replace(" / ", "\n") + "\n")
        return json.loads(cli("run", name, "--json", "--time=5s", *flags).out)

    return run


def test_a_two_pin_sonar_gives_58_microseconds_a_centimetre(run):
    ran = run(
        "w VAR Word / PULSOUT 4, 5 / PULSIN 5, 1, w", "--part=hc-sr04 trigger=4 echo=5 source=30"
    )
    assert ran["variables"]["w"] * 2 == pytest.approx(30 * 58, rel=0.01)


def test_each_sonar_of_a_robot_looks_its_own_way(run, write):
    write("a.toml", "size = [200, 100]\nstart = [96, 30, 0]\n")
    pairs = [(1, 2), (3, 3), (4, 4)]
    reads = (f"PULSOUT {a}, 5 / PULSIN {b}, 1, w({n})" for n, (a, b) in enumerate(pairs))
    ran = run(
        " / ".join(["w VAR Word(3)", *reads]),
        "--arena=a.toml",
        "--part=boebot sonars=1:2,3@90,4@-90",
    )
    assert [each * 2 / 58 for each in ran["variables"]["w"]] == pytest.approx(
        [100, 70, 30], rel=0.01
    )


@pytest.mark.parametrize(
    ("kind", "size", "page"),
    [(64, 8192, 32), (128, 16384, 64), (256, 32768, 64), (512, 65536, 128)],
)
def test_the_larger_eeproms_have_the_datasheets_sizes_and_pages(run, kind, size, page):
    high, low = divmod(size - 1, 256)
    data = run(f"{P}I2COUT 8, $A0, {high}\\{low}, [1, 2]", f"--part=24lc{kind}")["parts"][0]["data"]
    assert (len(data), data[-1], data[-page]) == (size, 1, 2)


def test_a_trimmed_wheel_stands_still_at_its_own_pulse(run):
    source = DRIVE.format(770, 735)
    moved = [
        run(source, f"--part=boebot{it}")["parts"][0]["distance"]
        for it in ("", " trim=1.54ms,1.47ms")
    ]
    assert moved[0] > 10 and moved[1] == 0


def test_a_shadow_falls_on_one_light_sensor_for_a_second():
    stamp = bs2.Stamp(bs2.compile("again: B0 = IN6 : B1 = IN3 : PAUSE 5 : GOTO again"))
    stamp.attach(bs2.BoeBot()).shade("left")
    seen = []
    for _ in range(2):
        stamp.run(seconds=0.7)
        seen.append((stamp["B0"], stamp["B1"]))
    assert seen == [(0, 1), (1, 1)]


def test_the_maze_of_tape_starts_on_its_tape(run):
    source = "b VAR Nib / OUTB = 15 / DIRB = 15 / PAUSE 1 / DIRB = 0 / PAUSE 1 / b = INB"
    assert run(source, "--arena=tape-maze", "--part=boebot qti=7,6,5,4")["variables"]["b"] == 0b0110


def test_a_tune_is_written_with_its_pitches_and_rests(run):
    run(
        "FREQOUT 4, 500, 440 / FREQOUT 8, 1, 38500 / PAUSE 250 / FREQOUT 4, 250, 880", "--wav=t.wav"
    )
    with wave.open("t.wav") as file:
        rate, samples = file.getframerate(), array("h", file.readframes(10**6))
    assert len(samples) / rate == pytest.approx(1, abs=0.01)
    spans = [
        samples[round(a * rate) : round(b * rate)]
        for a, b in [(0.1, 0.3), (0.52, 0.72), (0.78, 0.98)]
    ]
    hertz = [5 * sum(a < 0 <= b for a, b in pairwise(span)) for span in spans]
    assert hertz == pytest.approx([440, 0, 880], abs=5)


DS1620 = "HIGH 2 / SHIFTOUT 0, 1, LSBFIRST, [$AA] / SHIFTIN 0, 1, LSBPRE, [W0\\9] / LOW 2"
PULSE = "PULSOUT 12, 750 / PAUSE 20"


@pytest.mark.parametrize(
    ("source", "part", "kind", "said"),
    [
        (
            'SEROUT 14, 84, ["Hi"]',
            "serial-lcd",
            "unreached",
            "on P0 is never addressed: this uses P14",
        ),
        ('SEROUT 0, 84, ["Hi"] / SEROUT 14, 84, [1]', "serial-lcd", None, ""),
        ("B0 = 0 / SEROUT B0, 84, [65]", "serial-lcd", None, ""),
        (DS1620, "ds1620 data=2 clock=1 rst=0 source=20", "unreached", "data on P0"),
        (DS1620, "ds1620 data=1 clock=0 rst=2 source=20", "unreached", "the clock on P1"),
        (DS1620, "ds1620 data=0 clock=1 rst=2 source=20", None, ""),
        (P + "I2CIN 8, $A1, 5, [B0]", "24lc32", "unreached", "two bytes"),
        (P + "I2CIN 8, $A1, 0\\5, [B0]", "24lc32", None, ""),
        (P + "I2CIN 8, $A3, 0\\5, [B0]", "24lc32", "unreached", "does not answer to $A2"),
        ('d VAR Word / d = 47 / DEBUG "range: ", d', None, "formatter", "DEC d"),
        ("redLed PIN 3 / DO / PULSOUT redLed, 1000 / PAUSE 150 / LOOP", None, None, ""),
        (f"DO / {PULSE} / PULSIN 3, 1, W0 / LOOP", None, "floating", "timeout"),
        ("FREQOUT 8, 1, 38500 / B0 = IN9", None, "floating", "ir-pair led=8 receiver=9"),
    ],
)
def test_advice(run, source, part, kind, said):
    advice = run(source, *([f"--part={part}"] if part else []))["advice"]
    assert {each["kind"] for each in advice} == ({kind} if kind else set())
    assert not advice or said in advice[0]["message"]


@pytest.mark.parametrize(("extra", "count"), [("w VAR Word\n", 1), ("", 0)])
def test_advice_on_a_variable_that_moves_between_slots(write, extra, count):
    write(
        "b.bsp",
        f"' {{$STAMP BS2p}}\n{extra}n VAR Byte\nown VAR Byte\nown = 1\nDEBUG DEC n, DEC own\n",
    )
    write("a.bsp", "' {$STAMP BS2p, b.bsp}\nn VAR Byte\nown VAR Byte\nn = 7\nown = 2\nRUN 1\n")
    done = cli("run", "a.bsp")
    assert (done.out, done.err.count("advice (slot-variable)")) == ("01" if count else "71", count)


def test_a_robot_with_line_sensors_is_not_told_to_add_them(write):
    name = write("p.bs2", "HIGH 5\n")
    assert "qti=" in cli("run", name, "--arena=line").err
    assert "qti=" not in cli("run", name, "--arena=line", "--part=boebot qti=15,14").err


COUNT = "n VAR Byte\nFOR n = 1 TO 3\nDEBUG DEC n\nNEXT\n"
LEAD = "Here is the program that I wrote for it.\n\n"
BANNER = "'\n[noparse][[/noparse] {} ]\n\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", f"{LEAD}```\n{COUNT}```\n"),
        ("a.md", f"{LEAD}```\nDEBUG DEC n\n```\n{LEAD}```\n' {{$STAMP BS2}}\n{COUNT}```\n"),
        ("a.txt", f"{LEAD}'{{$STAMP BS2}}  {COUNT.strip().replace(chr(10), '  ')}\n\n{LEAD}"),
        (
            "a.txt",
            f"{LEAD}' {{$STAMP BS2}}\n{BANNER.format('Variables')}n VAR Byte\n\n"
            f"{BANNER.format('Program Code')}{COUNT[11:]}",
        ),
    ],
)
def test_a_document_runs_its_plain_program(write, name, text):
    done = cli("run", write(name, text))
    assert done.out == "123" and "is taken as its program" in done.err


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.md", f"{LEAD}```\n{COUNT}```\n" * 2, "Choose by number"),
        ("a.txt", f"{COUNT}DEBUG DEC m\n", "'m' is not defined"),
        ("a.txt", f"{COUNT}\nPAUS 100\n", "error"),
        ("a.bpx", COUNT, "the BS2px is not supported"),
    ],
)
def test_nothing_runs_where_the_program_is_not_plain(write, name, text, said):
    done = cli("run", write(name, text))
    assert (done.code, done.out) == (1, "") and said in done.err


def test_a_rig_that_knows_its_listing_gives_no_doubt(note):
    assert "warning" not in cli("run", "note/median", "--note", note).err


@pytest.mark.parametrize(
    ("typed", "said", "unsaid"),
    [
        ("p n = 5", "n = 5 is a comparison, and gives 0", "n = 5 = 0"),
        ("list 5,6", "RETURN", "n = 1\n"),
        ("n 2\nrn\np n", "n = 1\n", "error"),
        ("c\nstart\np n", "n = 0", "error"),
        ("b Add\ndisable 1\nc", "end: the program ended", "error"),
        ("b Add\ndisable\nenable\nc", "step 2,", "end:"),
        ("b Add\ncondition 1 n = 2\nc\np n", "n = 2\n", "end:"),
        ("b Add\nclear Add\nc", "end: the program ended", "error"),
        ("disassemble", "=>", "error"),
    ],
)
def test_what_gdb_s_users_type(write, typed, said, unsaid):
    name = write("p.bs2", "n VAR Byte\nn = 1\nGOSUB Add\nGOSUB Add : END\nAdd: n = n + 1\nRETURN\n")
    done = cli("debug", name, stdin=typed + "\n")
    assert said in done.out and unsaid not in (done.out + done.err).partition("step 0")[2]


TASK = 'arena = "room"\ntime = "9s"\n' + "".join(
    f'[[case]]\nname = "{name}"\nexpect.parts.boebot.{key}\n'
    for name, key in [("far", "x = 81"), ("safe", "collisions = 0")]
)


@pytest.fixture
def work(write):
    sources = {
        "ann": DRIVE.format(850, 650),
        "bob": DRIVE.format(650, 850),
        "=cy": "FORR",
        "di": "END",
    }
    for name, source in sources.items():
        write(f"class/{name}.bs2", V25 + source.replace(" / ", "\n"))
    return write("task.toml", TASK)


def test_a_class_is_tested_and_tabulated(work):
    done = cli("test", "class", "--rig", work, "--csv=out.csv")
    assert done.out.count("error 174") == 1 and done.out.endswith("3 passed, 5 failed\n")
    assert "what the robot did: back 32 cm, hit a wall" in done.out
    with open("out.csv", encoding="utf-8-sig") as file:
        rows = [*csv.DictReader(file)]
    results = json.loads(cli("test", "class", "--rig", work, "--json", "--csv=out.csv").out)
    passed = [False, False, True, True, False, False, False, True]
    assert [it["result"] == "pass" for it in rows] == [it["passed"] for it in results] == passed
    assert math.isclose(results[2]["parts"][0]["x"], 81, abs_tol=2)


def test_a_table_that_was_changed_is_not_overwritten(work, write):
    write("out.csv", "target,case,result,seconds,problems,robot,grade\n")
    assert cli("test", "class", "--rig", work, "--csv=out.csv").code == 2


def test_one_student_s_run_is_shown_as_it_was_graded(work):
    [graded, _] = json.loads(cli("test", "class/bob.bs2", "--rig", work, "--json").out)
    shown = json.loads(cli("run", "class/bob.bs2", "--rig", work, "--json").out)
    assert (shown["parts"], shown["stop"]) == (graded["parts"], graded["stop"])
