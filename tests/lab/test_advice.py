"""Advice: what draws it, what does not, and where it shows. Figures are the manual's."""

import copy
import json
import pickle

import pytest

import bs2
from bs2.checks.advice.review import KINDS
from bs2.rigs.shipped import program_names
from command import V25, cli, process

SX = "' {$STAMP BS2sx} / "
NEW = V25.strip() + " / "
SERVO, RC = "--part=servo pin=0", "--part=rc pin=2 source=5000"

# The source, its flags, and the kind, line and some words of the advice.
SLIPS = [
    ("DEBUG BIN1 IN0", [], "floating", 1, ["P0", "floats", "reads 0", "--pin 0=1"]),
    ("B0 = 9 / B1 = INS.LOWBIT(B0)", [], "floating", 2, ["P9"]),
    ("' {$STAMP BS2p} / I2COUT 14, $A0, 0, [42]", [], "i2c-pin", 2, ["only on P0 and P8", "P14"]),
    ("B0 = INB", [], "floating", 1, ["P4 to P7"]),
    ("' rig: range = '0..99' / GOSUB g", ["--feed=g:W0=900"], "range", 2, ["900", "0 to 99"]),
    ("HIGH 5 / PAUSE 1 / RCTIME 5, 1, W0", [], "floating", 3, ["rc pin=5"]),
    ("B2 = 6 / PULSIN B2, 1, W0", [], "floating", 2, ["P6", "--pulse 6="]),
    ("' {$STAMP BS2p} / AUXIO / B0 = IN3", ["--pin=3=1"], "floating", 3, ["--pin X3=1"]),
    ("SERIN 1, 1200, [B0]", ["--send=1=A"], "baudmode", 1, ["820 baud", "813"]),
    ('SEROUT 16, 9600, ["Hi"]', [], "baudmode", 1, ["700 baud with parity", "write 84"]),
    (SX + 'W1 = 2400 / SEROUT 3, W1, ["Hi"]', [], "baudmode", 3, ["write 1021"]),
    (SX + 'SEROUT 3, 16468, ["Hi"]', [], "baudmode", 2, ["for a BS2:", "write 16624"]),
    ("SERIN 0, 84, [B0]", ["--send=1@100ms=A"], "unread", 1, ["nothing read", "P1", "P0"]),
    ("B1 = 4 / SERIN B1, 84, [B0]", ["--send=5=A"], "unread", 2, ["P5", "P4"]),
    ("DATA 1000", [], "byte", 1, ["232", "Word 1000"]),
    (NEW + 'big CON 150 / DATA "a,b", 1, / big * 2', [], "byte", 4, ["44", "Word big * 2"]),
    ("W0 = 300 / WRITE 0, W0", [], "byte", 2, ["44", "Word"]),
    ("B0 = 7 / DEBUG B0", [], "formatter", 2, ["DEC B0"]),
    ('n VAR Word / n = 1000 / DEBUG "n is ", n, CR', [], "formatter", 3, ["DEC n"]),
    ("DEBUG 7 * 11", [], "formatter", 1, ["77", "DEC"]),
    (NEW + "DEBUGIN W0", ["--input=5"], "formatter", 2, ["DEC W0"]),
    ("a VAR Byte(4) / SERIN 1, 84, [a]", ["--send=1=abcd"], "array", 2, ["STR a\\4"]),
    ('a VAR Byte(3) / a(0) = "x" / DEBUG a', [], "array", 3, ["STR a\\3"]),
    (SX + "a: PULSOUT 0, 150 / PAUSE 20 / GOTO a", [SERVO], "servo-width", 2, ["120 us", "1875"]),
    (SX + "a: PULSOUT 0, 750 / PAUSE 20 / GOTO a", [], "servo-width", 2, ["600 us", "1875"]),
    ("FOR W0 = 1200 TO 1400 / PULSOUT 0, W0 / PAUSE 10 / NEXT", [SERVO], "servo-width", 2, []),
    ("HIGH 0 / a: PULSOUT 0, 750 / PAUSE 20 / GOTO a", [SERVO], "servo-width", 2, ["LOW 0"]),
    ("a: PULSOUT 0, 750 / PAUSE 500 / GOTO a", [], "servo-rate", 1, ["10 to 50 ms"]),
    ("a: PULSOUT 0, 750 / GOTO a", [SERVO], "servo-rate", 1, ["PAUSE 20"]),
    ("PULSOUT 0, 750", [SERVO], "servo-rate", 1, ["one pulse"]),
    ("HIGH 0 / PAUSE 1 / RCTIME 2, 1, W0 / STOP", [RC], "uncharged", 3, ["P2 was never charged"]),
    ("HIGH 2 / PAUSE 1 / RCTIME 2, 0, W0", [RC], "uncharged", 3, ["use state 1"]),
    ("HIGH 2 / a: PAUSE 9 / RCTIME 2, 1, W0 / GOTO a", [RC], "uncharged", 3, ["again"]),
    ("HIGH 0", [], "end", 1, ["2.3 s", "STOP"]),
    ("LOW 4 / END", ["--part=led pin=4 active=0"], "end", 1, ["P4"]),
    ("HIGH 0 / SLEEP 5 / LOW 0", [], "sleep", 2, ["PAUSE"]),
    ("OUT3 = 1", [], "direction", 1, ["OUTPUT 3"]),
    ("LOW 3 / B0 = IN3", ["--part=button pin=3"], "direction", 2, ["INPUT 3"]),
    ("led VAR OUT5 / LOW led", [], "pin-name", 2, ["PIN 5"]),
    ("key CON 3 / IF key = 1 THEN a / a: END", [], "pin-name", 2, ["IN3"]),
    ("DO / TOGGLE 0 / LOOP", [], "directive", 1, ["DO and LOOP", "{$PBASIC 2.5}"]),
    ("GOSUB a / END / a: B0 = 1 / RETRUN", [], "label", 4, ["RETURN"]),
]
SOUND = [
    ("DEBUG BIN1 IN0", ["--pin=0@1s=1"]),
    ("LOW 0 / DEBUG BIN1 IN0", []),
    ("B0 = INA & 1", ["--part=button pin=0"]),
    ("GOSUB a / END / a: RCTIME 2, 1, W0 / RETURN", ["--feed=a:W0=1,2"]),
    ('SEROUT 1, 16468, ["Hi"] / SEROUT 1, 396, [B0]', []),
    ("PAUSE 500 / SERIN 1, 84, [B0] / DEBUG B0", ["--send=1=\\x07"]),
    ("DATA Word 1000, 255, -1, (300), @600, 7 (300)", []),
    ("W0 = 300 / WRITE 0, W0 / WRITE 1, W0.HIGHBYTE", []),
    (NEW + 'B0 = "A" / B1 = 3 / DEBUG B0, CRSRXY, B1, B1, BELL, "0" + B1', []),
    ("a VAR Byte(2) / SERIN 1, 84, [a(0), a(1)]", ["--send=1=ab"]),
    (SX + "a: PULSOUT 0, 1875 / PAUSE 20 / GOTO a", [SERVO]),
    ("a: FOR B0 = 1 TO 5 / PULSOUT 0, 750 / PAUSE 20 / NEXT / PAUSE 300 / GOTO a", [SERVO]),
    ("a: PULSOUT 0, 5 / PAUSE 500 / GOTO a", []),
    ("a: HIGH 2 / PAUSE 1 / RCTIME 2, 1, W0 / PAUSE 50 / GOTO a", [RC]),
    ("PWM 2, 128, 5 / RCTIME 2, 1, W0", [RC]),
    ("HIGH 0 / STOP", []),
    ("HIGH 0 / END ' advice-ok", []),
    ("OUT3 = 1 / DIRA = 8 / STOP", []),
    ("loop: / TOGGLE 0 / PAUSE 100 / GOTO loop", []),
    ("DEBUG BIN1 IN0 ' advice-ok: floating", []),
    ("DATA 1000 ' advice-ok, only its low byte counts", []),
]


def advice_of(write, command, source, flags):
    name = write("p.bs2", source.replace(" / ", "\n") + "\n")
    done = cli(command, name, "--json", "--time=9s", "--input=", *flags)
    assert done.code == 0
    report = json.loads(done.out)
    return (report if command == "run" else report[0])["advice"]


@pytest.mark.parametrize("command", ["run", "check"])
@pytest.mark.parametrize(("source", "flags", "kind", "line", "words"), SLIPS)
def test_a_slip_draws_advice(write, command, source, flags, kind, line, words):
    (advice,) = advice_of(write, command, source, flags)
    assert (advice["kind"], advice["line"]) == (kind, line)
    assert [word for word in words if word not in advice["message"]] == []


@pytest.mark.parametrize("command", ["run", "check"])
@pytest.mark.parametrize(("source", "flags"), SOUND)
def test_sound_programs_draw_none(write, command, source, flags):
    assert advice_of(write, command, source, flags) == []


def test_every_kind_has_an_example():
    """Those of the last two are in test_first_run.py."""
    assert {slip[2] for slip in SLIPS} | {"unreached", "slot-variable"} == set(KINDS)


@pytest.mark.parametrize("name", [name for name in program_names() if "/" not in name])
def test_our_programs_draw_none(name):
    assert json.loads(cli("check", name, "--json").out)[0]["advice"] == []
    assert json.loads(process("run", name, "--json").out)["advice"] == []


def test_check_sees_lines_that_no_trial_reaches(write):
    source = "SERIN 16, 84, [B0] / SEROUT 1, 9600, [IN4]"
    assert [it["kind"] for it in advice_of(write, "check", source, [])] == ["baudmode", "floating"]


@pytest.mark.parametrize("command", ["run", "check", "debug"])
def test_it_goes_to_stderr_once_unless_quiet(write, command):
    write("p.bs2", "FOR B1 = 1 TO 99\nDEBUG BIN1 IN0\nNEXT\n")
    typed = "continue\nreset\ncontinue\n"
    loud, quiet = (cli(command, "p.bs2", *flags, stdin=typed) for flags in ([], ["-q"]))
    assert loud.err.count("p.bs2:2: advice (floating)") == 1
    assert "advice" not in quiet.err + loud.out
    assert (loud.code, loud.out) == (quiet.code, quiet.out)


def test_json_keeps_it_when_quiet(write):
    assert advice_of(write, "run", "HIGH 0", ["-q"]) == advice_of(write, "check", "HIGH 0", ["-q"])
    assert advice_of(write, "run", "HIGH 0", ["-q"])


def test_many_open_pins_take_few_lines(write):
    source = "".join(f"B0 = IN{pin}\nB1 = IN{pin}\n" for pin in range(12))
    lines = [it for it in cli("run", write("p.bs2", source)).err.splitlines() if "advice" in it]
    assert len(lines) == 4
    assert "P3, P4" in lines[-1]


def test_the_repl_neither_nags_nor_takes_an_entry_for_the_end():
    typed = "HIGH 0\nDATA 1000\nB0 = IN3\nB1 = 1\nB0 = IN3\nDEBUG B1\nDEBUG B1\n"
    lines = cli("repl", stdin=typed).err.splitlines()
    assert [line.partition(":")[0] for line in lines] == [
        *("advice (byte)", "advice (floating)", "advice (formatter)")
    ]


def test_results_keep_their_own_advice_whenever_it_is_read():
    stamp = bs2.Stamp(bs2.compile("B0 = IN0\nB0 = IN1\nB0 = IN2"))
    first, second = stamp.run(steps=1), stamp.run(steps=1)
    stamp.drive(0, 1)
    stamp.drive(2, 1)
    assert stamp.run().advice == []
    assert [[it.line for it in each.advice] for each in (second, first)] == [[2], [1]]


def test_a_line_first_reached_inside_hot_code_is_seen():
    source = "FOR W0 = 1 TO 9000\nIF W0 <> 8000 THEN a\nB2 = IN7\na: NEXT"
    assert [it.line for it in bs2.Stamp(bs2.compile(source)).run().advice] == [3]


def test_advice_is_no_part_of_equality_and_survives_copying():
    result = bs2.Stamp(bs2.compile("HIGH 0")).run()
    assert result == bs2.Result("end", result.steps, result.seconds, {}, [], [])
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert twin == result
        assert [it.kind for it in twin.advice] == ["end"]


def test_the_debugger_gives_it_once_though_it_goes_back():
    debugger = bs2.Debugger(bs2.Stamp(bs2.compile("B0 = 1\nB0 = IN0\nB0 = 2")))
    assert [it.line for it in debugger.step(2).advice] == [2]
    debugger.back(2)
    assert debugger.resume().advice == []
