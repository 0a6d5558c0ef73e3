"""`bs2 wire`, and the hint that ends a run with open pins."""

import json
import re
import shlex
import subprocess
import tomllib

import pytest

from command import BS2, V25, cli

P = "' {$STAMP BS2p} / "
WHEELS = "PULSOUT {}, 850 / PULSOUT {}, 650 / PAUSE 20"
BOOK = WHEELS.format(13, 12)
STROBES = " / ".join(f"OUTA = {nibble} / PULSOUT 5, 3" for nibble in (3, 3, 3, 2))


def forever(body):
    return f"DO / {body} / LOOP"


# A program, and its parts as --part has them, less what is made up.
CIRCUITS = [
    (forever("PULSOUT 3, 600 / PAUSE 20"), ["servo pin=3"]),
    ("FOR B0 = 0 TO 9 / B1 = 2 / PULSOUT B1, 700 + B0 / PAUSE 20 / NEXT", ["servo pin=2"]),
    ("HIGH 6 / PAUSE 1 / RCTIME 6, 1, W0 / FREQOUT 9, 9, 880", ["piezo pin=9", "rc pin=6"]),
    ("FREQOUT 1, 1, 38500 / B0 = IN2", ["ir-pair led=1 receiver=2"]),
    ("PULSOUT 4, 5 / PULSIN 4, 1, W0", ["ping pin=4"]),
    (forever("IF IN3 = 0 THEN TOGGLE 14"), ["button pin=3 active=0", "led pin=14"]),
    ("HIGH 2 / PAUSE 1 / INPUT 2 / PAUSE 0 / B0 = IN2", ["qti pin=2"]),
    ('SEROUT 7, 84, [22, 12, "Hi"]', ["serial-lcd pin=7"]),
    ('SEROUT 7, 16468, [254, 1, "Hi"]', ["lcd-backpack pin=7"]),
    ('SEROUT 7, 84, ["Hi"]', []),
    (P + 'LCDCMD 9, 1 / LCDOUT 9, 0, ["Hi"]', ["lcd e=9"]),
    (f"DIRL = 63 / {STROBES} / HIGH 4", ["lcd e=5 rs=4 data=0"]),
    (P + "I2CIN 8, $D1, 0, [B0] / I2COUT 8, $A0, 0, [B0]", ["ds1307 sda=8", "24lc16 sda=8"]),
    (P + "OWOUT 5, 1, [$CC, $44]", ["ds18b20 pin=5"]),
    (
        "LOW 4 / SHIFTOUT 4, 6, MSBFIRST, [$D0] / SHIFTIN 4, 6, MSBPRE, [B0\\1]",
        ["ds1307 sda=4 scl=6"],
    ),
    ("SHIFTOUT 3, 4, MSBFIRST, [B0] / PULSOUT 5, 5", ["74hc595 data=3 clock=4 latch=5"]),
    ("PULSOUT 5, 5 / SHIFTIN 3, 4, MSBPRE, [B0]", ["74hc165 data=3 clock=4 load=5"]),
    (
        "PULSOUT 3, 5 / SHIFTIN 1, 0, MSBPRE, [B0] / SHIFTOUT 1, 0, MSBFIRST, [B0] / PULSOUT 2, 5",
        ["74hc595 data=1 clock=0 latch=2", "74hc165 data=1 clock=0 load=3"],
    ),
    ("B0 = ~IN6 / PULSOUT 7, 50000", ["button pin=6 active=0", "led pin=7"]),
    ("LOW 9 / SHIFTIN 7, 8, MSBPOST, [B0\\9] / HIGH 9", ["adc0831 data=7 clock=8 cs=9"]),
    (
        "HIGH 2 / SHIFTOUT 0, 1, LSBFIRST, [$AA] / SHIFTIN 0, 1, LSBPRE, [W0\\9] / LOW 2",
        ["ds1620 data=0 clock=1 rst=2"],
    ),
    (
        "DIRL = 255 / OUTL = $3F / OUTL = $06 / OUTL = $5B / OUTL = $4F",
        ["7seg pins=0,1,2,3,4,5,6,7"],
    ),
    (
        "DIRB = 15 / " + forever("OUTB = 3 / OUTB = 6 / OUTB = 12 / OUTB = 9"),
        ["stepper pins=7,6,5,4"],
    ),
    (forever(f"B0 = IN5 + IN7 / {BOOK}"), ["boebot"]),
    (
        forever(f"B0 = IN10 + IN11 / {WHEELS.format(0, 1)}"),
        ["boebot servos=0,1 whiskers=11,10"],
    ),
    (
        forever(f"DIRB = 15 / OUTB = 15 / PAUSE 0 / DIRB = 0 / PAUSE 0 / B0 = INB / {BOOK}"),
        ["boebot qti=7,6,5,4"],
    ),
    (forever(f"PULSOUT 3, 5 / PULSIN 3, 1, W0 / {BOOK}"), ["boebot ping=3"]),
    ("PULSOUT 4, 5 / PULSIN 5, 1, W0", ["hc-sr04 trigger=4 echo=5"]),
    (forever(f"PULSOUT 2, 5 / PULSIN 3, 1, W0 / {BOOK}"), ["boebot sonars=2:3"]),
    (
        "DEBUGIN DEC W0 / " + forever("PULSOUT 12, W0 / PULSOUT 13, 1500 - W0 / PAUSE 20"),
        ["boebot"],
    ),
    (
        "FOR B0 = 0 TO 3 / OUTB = 1 << B0 / DIRB = 1 << B0 / W1 = W1 << 4 | INA / NEXT",
        ["keypad rows=4,5,6,7 columns=0,1,2,3 pull=0"],
    ),
]


def save(write, source, name="p.bs2"):
    return write(name, V25 + source.replace(" / ", "\n") + "\n")


def words(table):
    values = {k: ",".join(map(str, v)) if isinstance(v, list) else v for k, v in table.items()}
    shown = (f"{k}={v}" for k, v in values.items() if k not in ("kind", "source", "presses"))
    return " ".join([table["kind"], *shown])


@pytest.mark.parametrize("is_image", [False, True], ids=["source", "image"])
@pytest.mark.parametrize(("source", "parts"), CIRCUITS)
def test_the_circuit_is_guessed_and_its_rig_runs(write, source, parts, is_image):
    target = [save(write, source)]
    if is_image:
        assert cli("build", *target).code == 0
        target = ["p.bin", "--model", "BS2p" if source.startswith(P) else "BS2"]
    text = cli("wire", *target).out
    assert [words(table) for table in tomllib.loads(text).get("part", [])] == parts
    assert "guess" in text.splitlines()[0]
    assert len(re.findall(r"(?m)^# .+\n\[\[part\]\]", text)) == len(parts)
    done = cli("run", write("rig.toml", text), "--json", "--time=1s")
    assert done.code == 0
    assert "floating" not in [each["kind"] for each in json.loads(done.out)["advice"]]


FORWARD = "GOSUB Forward / END / Forward: / {} / RETURN"
SWAPPED = WHEELS.format(12, 13)


@pytest.mark.parametrize(
    ("source", "servos"),
    [
        (f"LeftWheel PIN 12 / RightWheel PIN 13 / {forever(SWAPPED)}", [12, 13]),
        (
            "Lmtr PIN 12 / Rmtr PIN 13 / PULSOUT Lmtr, 850 / PULSOUT Rmtr, 850",
            [12, 13],
        ),
        (FORWARD.format(SWAPPED), [12, 13]),
        (forever(SWAPPED), [12, 13]),
        (f"PAUSE 25000 / {forever(SWAPPED)}", [12, 13]),
        ("B0 = 50 / " + FORWARD.format("PULSOUT 12, 750 + B0 / PULSOUT 13, 750 - B0"), [12, 13]),
        (f"PULSOUT 12, 750 / {forever('PULSOUT 13, 650 / PAUSE 20')}", None),
        (f"LeftWheel PIN 12 / RightWheel PIN 13 / {forever(BOOK)}", None),
        (f"' Back away. / {forever(SWAPPED)}", None),
        (f"{forever('GOSUB Back_Up')} / Back_Up: / {SWAPPED} / RETURN", None),
    ],
)
def test_the_wheels_go_by_what_the_robot_does_and_then_by_names(write, source, servos):
    text = cli("wire", save(write, source)).out
    assert tomllib.loads(text)["part"][0].get("servos") == servos
    assert "swapped" in text or not servos


@pytest.mark.parametrize(
    ("source", "parts"),
    [
        (
            "Wet CON 9 ' moisture (RCTIME line) / HIGH Wet / PAUSE 1 / RCTIME Wet, 1, W0",
            ["rc pin=9"],
        ),
        ("a PIN 2 / OUTPUT a / a = 1", ["led pin=2"]),
        ("Pump PIN 2 / Level PIN 3 / IF Level THEN HIGH Pump", []),
        ("' Turn the motor on. / HIGH 2", []),
        ("HIGH 2 ' LED off / PAUSE 500 / LOW 2 ' LED on", ["led pin=2 active=0"]),
        (
            "IF IN4 = 0 AND IN3 = 1 THEN B0 = 1 / IF IN4 = 1 THEN END",
            ["button pin=3 active=1", "button pin=4 active=1"],
        ),
        ("' Dim LEDs. / " + forever("PULSOUT 13, 1200 / PULSOUT 12, 1200 / PAUSE 10"), []),
        ("redLed PIN 3 / " + forever("PULSOUT redLed, 1000 / PAUSE 150"), ["led pin=3"]),
        (forever("OUTS = $FFFF / PULSOUT 12, 300 / OUTS = 0"), ["led pin=12"]),
        (P + "OWOUT 5, 1, [$33]", []),
        ("' 24LC256 / " + P + "I2COUT 8, $A0, 0\\0, [B0]", ["24lc256 sda=8 address=$A0"]),
        (
            "LeftPing PIN 1 / FrontPing PIN 2 / "
            + forever(
                " / ".join(
                    f"PULSOUT {it}Ping, 5 / PULSIN {it}Ping, 1, W0" for it in ("Left", "Front")
                )
                + f" / {BOOK}"
            ),
            ["boebot sonars=1@90,2"],
        ),
    ],
)
def test_names_help_and_weak_evidence_leaves_a_pin_bare(write, source, parts):
    rig = tomllib.loads(cli("wire", save(write, source)).out)
    assert [*map(words, rig.get("part", []))] == parts


def test_a_guess_never_causes_advice(write):
    name = save(write, "' servo / " + forever("PULSOUT 12, 300 / PAUSE 500"))
    assert "servo-rate" in cli("run", name, "--time=3s", "--part=servo pin=12").err
    for target in ([name, "--guess"], [write("p.toml", cli("wire", name).out)]):
        done = cli("run", *target, "--time=3s")
        assert "Servo on P12" in done.err and "advice" not in done.err


def test_a_piped_run_guesses_only_when_asked_and_only_open_pins(write):
    name = save(write, "HIGH 1 / HIGH 2")
    runs = (cli("run", name, "--json", *it) for it in ([], ["--guess", "--part=piezo pin=1"]))
    kinds = [[part["kind"] for part in json.loads(done.out)["parts"]] for done in runs]
    assert kinds == [[], ["piezo", "led"]]
    assert (
        cli(
            "test",
            write(
                "r.toml",
                'program = "p.bs2"\nguess = true\nexpect.parts.led = {pin = 2, lit = true}',
            ),
        ).code
        == 0
    )


def test_only_a_program_that_may_never_end_gets_a_limit(write):
    endless, finite = (forever("TOGGLE 0"), "FOR B0 = 1 TO 3 / TOGGLE 0 / NEXT")
    assert "time" in tomllib.loads(cli("wire", save(write, endless)).out)
    assert "time" not in tomllib.loads(cli("wire", save(write, finite)).out)


def test_missing_subroutines_become_feeds_and_stubs(write):
    source = "x VAR Word / " + forever("GOSUB getX / DEBUG DEC x / GOSUB show")
    text = cli("wire", save(write, source)).out
    assert tomllib.loads(text)["stub"] == ["show"]
    assert cli("run", write("p.toml", text)).out == "123"
    write("x.csv", "7\n8\n")
    text = cli("wire", "p.bs2", "--feed", "getX:x=x.csv").out
    assert cli("run", write("elsewhere/p.toml", text)).out == "78"


@pytest.mark.parametrize("rig", ["p.toml", "my é/p.toml", "other/p.toml"])
def test_the_rig_finds_its_program_wherever_it_is_saved(write, rig):
    program = save(write, 'DEBUG "hi"', "my é/p.bs2")
    with open(write(rig, ""), "w") as output:
        subprocess.run([*BS2, "wire", program], stdout=output, check=True)
    assert cli("run", rig).out == "hi"


def test_a_rig_is_extended_with_what_it_lacks(write):
    save(write, "B0 = IN1 + IN2")
    write("a.toml", 'program = "p.bs2"\npin = { 1 = 1 }\n')
    text = cli("wire", "a.toml").out
    assert [table["pin"] for table in tomllib.loads(text)["part"]] == [2]
    assert cli("run", write("b.toml", text)).code == 0


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        (f"FOR B0 = 1 TO 9 / {BOOK} / NEXT", "run 'my p.bs2' --arena room"),
        ("HIGH 6 / PAUSE 1 / RCTIME 6, 1, W0", "--part 'rc pin=6 source=5000'"),
        ("B0 = IN0 + IN1 + IN2 + IN3", "wire 'my p.bs2'"),
    ],
)
def test_a_run_ends_with_the_command_that_helps(write, source, wanted):
    name = save(write, source, "my p.bs2")
    hint = cli("run", name).err.splitlines()[-1]
    assert wanted in hint.replace('"', "'")  # Windows has other quotes.
    followed = cli(*shlex.split(hint.partition(": bs2 ")[2]))
    assert followed.code == 0
    assert "advice" not in followed.err
    assert ": bs2 " not in followed.err
    assert cli("run", name, "-q").err == ""
