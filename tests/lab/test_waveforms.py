"""VCD files, as sigrok reads them."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from command import cli, process


def sigrok(*words):
    if not shutil.which("sigrok-cli"):
        pytest.skip("sigrok-cli is not installed")
    command = ["sigrok-cli", "-I", "vcd", "-i", "w.vcd", *words]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert not done.stderr
    return done.stdout


def decoded(options):
    lines = sigrok("-P", f"uart:{options}", "-A", "uart=rx-data:rx-warnings:rx-parity-err")
    return " ".join(line.partition(": ")[2] for line in lines.splitlines())


@pytest.mark.parametrize(
    ("statement", "options"),
    [
        ('SEROUT 1, 84, ["Hi!"]', "rx=P1:baudrate=9600"),
        ('SEROUT 1, 16468, ["Hi!"]', "rx=P1:baudrate=9600:invert_rx=yes"),
        ('SEROUT 1, 32852, ["Hi!"]', "rx=P1:baudrate=9600"),
        ('SEROUT 1\\2, 84, ["Hi!"]', "rx=P1:baudrate=9600"),
        ('SEROUT 1, 8276, 1, ["Hi!"]', "rx=P1:baudrate=9600:data_bits=7:parity=even"),
        ('\' {$STAMP BS2p}\nSEROUT 1, 45, ["Hi!"]', "rx=P1:baudrate=38400"),
        ('DEBUG "Hi!"', "rx=P16:baudrate=9600:invert_rx=yes"),
    ],
)
def test_the_first_statements_bytes_decode(write, statement, options):
    cli("run", write("p.bs2", statement), "--vcd", "w.vcd")
    assert decoded(options) == "48 69 21"


@pytest.mark.parametrize(
    ("pin", "when", "options"), [(1, "@10ms", ""), (1, "", ""), (16, "", ":invert_rx=yes")]
)
def test_received_bytes_decode_and_so_does_what_follows(write, pin, when, options):
    source = f"SERIN {pin}, 84, [B0, B1]\nSEROUT 2, 84, [B1, B0]"
    process("run", write("p.bs2", source), "--vcd", "w.vcd", "--send", f"{pin}{when}=AB")
    assert decoded(f"rx=P{pin}:baudrate=9600{options}") == "41 42"
    assert decoded("rx=P2:baudrate=9600") == "42 41"


def test_a_second_is_ten_million_samples_of_one_bit_wires(write):
    source = "' {$STAMP BS2p}\na: FREQOUT 1, 100, 440 : PULSOUT 2, 1 : GOTO a"
    cli("run", write("p.bsp", source), "--vcd", "w.vcd", "--time", "1s")
    assert set(re.findall(r"\$var (\w+ \d+)", Path("w.vcd").read_text())) == {"wire 1"}
    assert "sample count: 10000000\n" in sigrok("--show")
