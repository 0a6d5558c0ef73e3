"""`bs2 run`, and the commands that only look at a program."""

import json
import os
from pathlib import Path

import pytest
from vcd.reader import TokenKind, tokenize

import bs2
from bs2.render.plain_text import PlainText, plain_text
from command import V25, cli

COUNTER = V25 + 'runs DATA 0\nREAD runs, B0\nWRITE runs, B0 + 1\nDEBUG DEC B0, "%s"\n'


def test_json(write):
    source = "x VAR Byte(2)\ny VAR Word\nEND\nsum:\ny = x(0) + x(1) + k\nDEBUG 200, CR\nRETURN"
    flags = ["--set", "x=1,$10", "--define", "k CON 100", "--call", "sum", "--json"]
    result = json.loads(cli("run", write("p.bs2", source), *flags).out)
    assert (result["output"], result["stop"], result["steps"]) == ("\xc8\r", "return", 3)
    assert (result["variables"], result["warnings"]) == ({"x": [1, 16], "y": 117}, [])


def test_a_missing_subroutine_says_which_feed_to_add(write):
    done = cli("run", write("p.bs2", "a VAR Word\nb VAR Word\nGOSUB Sense\na = a + b"))
    assert (done.code, done.out) == (1, "")
    assert "--feed Sense:b=" in done.err


def test_a_silent_program_still_shows_what_it_did(write):
    source = "n VAR Byte\nFOR n = 1 TO 50\nPULSOUT 13, 750\nPAUSE 20\nNEXT\nFREQOUT 4, 10, 880"
    done = cli("run", write("p.bs2", source))
    assert done.out == ""
    assert done.err.splitlines()[1:] == [
        "P4: 1 tone of 880 Hz",
        "P13: 50 pulses of 1.5 ms",
        "variables: n = 51",
    ]


def test_inputs_from_flags(write):
    source = V25 + "DEBUGIN DEC B0\nPULSIN 1, 1, W1\nSERIN 2, 84, [B1]\nPULSOUT 4, 5\n"
    source += 'PULSIN 4, 1, W2\nDEBUG DEC B0, " ", DEC W1, " ", B1, " ", BIN IN3, " ", DEC W2'
    flags = ["--input", r"12\r", "--pulse", "1@50ms=1ms", "--send", r"2@1s=\x41", "--pin", "3@.5=1"]
    flags += ["--part", "ping pin=4 source=constant(10, count=1)"]
    assert cli("run", write("p.bs2", source), *flags).out == "12 500 A 1 290"


def test_another_pins_output(write):
    done = cli("run", write("p.bs2", 'SEROUT 5, 84, ["five"]\nDEBUG "no"'), "--output-pin", "5")
    assert done.out == "five"


def test_flags_override_a_rig(write):
    write(
        "sub/p.bs2", "n CON 1\ntop: GOSUB get\nDEBUG DEC B0 * n\nGOTO top".replace("get", "fetch")
    )
    write("sub/d.csv", "1\n2\n3\n")
    rig = write(
        "sub/r.toml", 'program = "p.bs2"\ndefine = "n CON 2"\nfeed."fetch:B0" = "d.csv"\nsteps = 8'
    )
    assert cli("run", rig).out == "24"
    assert cli("run", rig, "--time", "1s", "--define", "N CON 3").out == "369"
    assert cli("run", rig, "--feed", "FETCH:b0=4").out == "8"
    assert cli("run", rig, "--stub", "fetch").out == "00"


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["hang.bs2"], 1, "hang: stuck in a loop that changes nothing at hang.bs2:"),
        (["bad.bs2"], 1, "bad.bs2:1:"),
        (["junk.bin"], 1, "no valid instruction"),
        (["short.bin"], 2, "a BS2 image has 2048"),
        (["absent.bs2"], 2, "no file absent.bs2"),
        (["smoth"], 2, "did you mean smooth"),
        (["."], 2, "is a folder"),
        (["note/stats"], 2, "--note FILE"),
        (["note/stats", "--note", "absent.txt"], 2, "absent.txt"),
        (["smooth", "--time", "soon"], 2, "not a time"),
        (["smooth", "--steps", "-1"], 2, "negative"),
        (["smooth", "--feed", "oops"], 2, "LABEL:VAR=SOURCE"),
        (["smooth", "--feed", "ReadSenser:sample=1"], 2, "did you mean ReadSensor"),
        (["smooth", "--feed", "ReadSensor:sampel=1"], 2, "did you mean sample"),
        (["smooth", "--feed", "ReadSensor:sample=constant(70000)"], 2, "70000"),
        (["smooth", "--set", "sample=x"], 2, "not a whole number"),
        (["smooth", "--part", "led"], 2, "led needs pin="),
        (["smooth", "--part", "lde pin=1"], 2, "did you mean led"),
        (["smooth", "--part", "led pin=99"], 2, "no pin 99"),
        (["smooth", "--pin", "3=2"], 2, "0 or 1"),
        (["smooth", "--plot", "x.doc"], 2, "a picture ends in"),
        (["smooth", "--vcd", "no/such.vcd"], 2, os.path.join("no", "such.vcd")),
        (["smooth", "--vcd", "bad.bs2"], 2, "not overwritten"),
        (["short.dat"], 1, "not a text file"),
        (["smooth", "--eeprom", "no/such.bin"], 2, "cannot write"),
        (["smooth", "--case", "a stepp up"], 2, "did you mean a step up"),
    ],
)
def test_failures_have_a_message_and_an_exit_code(write, words, code, message):
    write("hang.bs2", "top: B0 = B0 + 1\nGOTO top")
    write("bad.bs2", "HIGH")
    write("junk.bin", b"\xff" * 2048)
    write("short.bin", b"abc")
    write("short.dat", b"\xff\0\0\0\xfe" * 9)
    done = cli("run", *words)
    assert (done.code, done.out) == (code, "")
    assert message in done.err


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"a\rb\nc\r\nd\n\re", "a\nb\nc\nd\ne"),
        (b"a\r\n\r\nb\r\r", "a\n\nb\n\n"),
        (b"\0a\tb\x07\x0b", "a\tb"),
        (b"a\x01b\x02\x41\x0dc\x0e\x42d", "a\nb\ncd"),
        (b"\x1b[2J\x9b\xb0\x7f", "\u241b[2J\u203a\xb0\ufffd"),
    ],
)
def test_piped_output_is_plain_text_however_it_is_split(data, text):
    stream = PlainText()
    assert plain_text(data) == "".join(stream.render(bytes([byte])) for byte in data) == text


def test_eeprom_survives_a_restart_and_a_changed_program(write):
    write("p.bs2", COUNTER % "a")
    assert [cli("run", "p.bs2", "--eeprom", "e.bin").out for _ in range(2)] == ["0a", "1a"]
    write("p.bs2", COUNTER % "bb")
    done = cli("run", "p.bs2", "--eeprom", "e.bin")
    assert (done.out, "held other code" in done.err) == ("2bb", True)
    assert sorted(path.name for path in Path().iterdir()) == ["e.bin", "p.bs2"]


def test_an_eeprom_file_of_the_first_release_still_opens(write):
    """The format: the slots' 2048 bytes each, location 0 first, and nothing else."""
    source = write("p.bse", "' {$STAMP BS2e}\nREAD 5, B0\nDEBUG DEC B0")
    stored = bytearray(bs2.load(source).image + b"\x77" * 7 * 2048)
    stored[5] = 123
    assert cli("run", source, "--eeprom", write("e.bin", stored)).out == "123"
    assert Path("e.bin").read_bytes() == stored


def test_an_eeprom_file_of_the_wrong_size_is_left_alone(write):
    done = cli("run", write("p.bs2", COUNTER), "--eeprom", write("e.bin", b"precious"))
    assert (done.code, Path("e.bin").read_bytes()) == (2, b"precious")


def test_the_logger_survives_a_restart(write):
    for reading in (111, 222):
        part = f"ltc1298 cs=0 clock=1 data=2 source={reading}"
        done = cli("run", "logger", "--eeprom", "log.bin", "--time", "30s", "--part", part)
    assert done.out == "1 readings in the log\n000\t111\n001\t222\tnew\n"


def changes(path, name):
    with open(path, "rb") as file:
        tokens = list(tokenize(file))
    [code] = [t.var.id_code for t in tokens if t.kind is TokenKind.VAR and t.var.reference == name]
    found, now = [], 0
    for token in tokens:
        if token.kind is TokenKind.CHANGE_TIME:
            now = token.time_change * 100  # nanoseconds
        elif token.kind.name.startswith("CHANGE") and token.data.id_code == code:
            found.append((now, token.data.value))
    return found


def test_waveforms(write):
    source = "PULSOUT 13, 750\nFREQOUT 4, 100, 440\nNAP 2\nPAUSE 1"
    cli("run", write("p.bs2", source), "--vcd", "w.vcd", "--pin", "3@50ms=1")
    times, levels = zip(*changes("w.vcd", "P13"), strict=True)
    assert levels == ("z", "0", "1", "0", "z", "0")
    assert (times[3] - times[2], times[5] - times[4]) == (1_500_000, 18_000_000)
    assert changes("w.vcd", "P3") == [(0, "z"), (50_000_000, "1")]
    assert [level for _, level in changes("w.vcd", "tone")] == ["0", *"10" * 44]  # 440 Hz, 0.1 s


def test_plots(write):
    write(
        "p.bs2",
        'DEBUG "run 7", CR\nFOR W0 = 1 TO 9000\nDEBUG "n=", DEC W0, " ", SDEC -W0, CR\nNEXT',
    )
    picture = cli("run", "p.bs2", "--plot").err
    assert all(text in picture for text in (".. n ", "** column 2"))
    assert "\x1b" not in picture
    cli("run", "p.bs2", "--plot", "p.png")
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_a_built_image_runs_and_disassembles_with_no_source(write):
    write("p.bsx", "' {$STAMP BS2sx}\nW0 = 6 * 7\nDEBUG DEC W0")
    assert cli("build", "p.bsx", "-o", "p.bin").code == 0
    assert Path("p.bin").read_bytes() == bs2.load("p.bsx").image
    assert cli("run", "p.bin", "--model", "bs2sx").out == "42"
    assert "LET value(6 7 *) -> W0" in cli("disasm", "p.bin", "--model", "BS2sx").out
    assert cli("build", "p.bin").code == 2


def test_disasm_puts_tokens_beside_source(write):
    lines = cli("disasm", write("p.bs2", "again:\nHIGH 2\nGOTO again"), "--bits").out.splitlines()
    assert [" ".join(line.split()) for line in lines[1:5]] == [
        "again:",
        "2| HIGH 2",
        "14 15 HIGH pin(2)",
        "1" + "100001" + "0" + "0" + "000101",  # an item, the constant 2, no more items, HIGH
    ]


def test_map(write):
    source = "f VAR Bit\nn VAR Nib\nw VAR Word\ntop VAR w.BIT15\ntable DATA 1, 2, 3\nEND"
    text = cli("map", write("p.bs2", source)).out
    assert "23 bytes and 3 bits free" in text
    assert "W1   ........ ...abbbb  b: n Nib, a: f Bit" in text
    assert "alias top = w.BIT15, Bit" in text
    assert "4 bytes of code (#), 3 of DATA (d), 2041 free" in text


def test_check_reports_every_file_and_error(write):
    files = write("good.bs2", "END"), write("bad.bs2", "HIGH\nLOW 1\nGOTO nowhere\n")
    done = cli("check", *files, "--json")
    good, bad = json.loads(done.out)
    assert (done.code, good["ok"], bad["ok"]) == (1, True, False)
    assert [(error["code"], error["line"]) for error in bad["errors"]] == [(141, 1), (111, 3)]
    assert cli("check", "good.bs2").code == 0
    assert "bad.bs2:3:6" in cli("check", *files).err


def test_a_document_of_ones_own(write):
    page = "Doubling:\n\n`x var word   ' inputagain:  gosub getX  debug dec x*2, cr  goto again`\n"
    write("page.md", page)
    assert "again:" in cli("listings", "page.md", "1").out.splitlines()
    done = cli("run", "page.md", "--listing", "1", "--feed", "getX:x=1,2")
    assert (done.out, "recovered" in done.err) == ("2\n4\n", True)
    assert cli("listings", "page.md", "2").code == 2
    assert "--listing" in cli("run", "page.md").err
