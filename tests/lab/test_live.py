"""Real processes: signals, pipes, the keyboard and the pseudo-terminal."""

import signal
from pathlib import Path

import pytest
import serial

import bs2
from bs2.realtime import driver, pacer
from command import PATIENCE, V25, process, start
from terminal import Terminal

pytestmark = pytest.mark.slow


ENDLESS = V25 + 'WRITE 0, 42\nDO : DEBUG "tick", CR : LOOP'


@pytest.mark.posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_endless_program_streams_and_a_signal_ends_it_cleanly(write, number):
    with start("run", write("p.bs2", ENDLESS), "--eeprom", "e.bin") as child:
        assert child.stdout.readline() == b"tick\n"
        child.send_signal(number)
        _, err = child.communicate(timeout=PATIENCE)
    assert (child.returncode, err.startswith(b"break: interrupted")) == (130, True)
    assert Path("e.bin").read_bytes()[0] == 42


def test_a_closed_pipe_ends_it_quietly(write):
    with start("run", write("p.bs2", ENDLESS), "--eeprom", "e.bin") as child:
        child.stdout.readline()
        child.stdout.close()
        assert (child.wait(PATIENCE), child.stderr.read()) == (0, b"")
    assert Path("e.bin").read_bytes()[0] == 42


@pytest.mark.posix
def test_a_feed_on_stdin_is_answered_line_by_line_and_can_be_interrupted():
    with start("run", "wide", "--feed", "ReadSensor:sample=-") as child:
        child.stdin.write(b"8\n8\n")
        child.stdin.flush()
        assert child.stdout.readline() == b"8\t8\n"
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == 130


def test_raw_output_is_exact(write):
    done = process("run", write("p.bs2", "DEBUG 27, 200, CR, 0"), "--raw")
    assert done.out.encode(errors="surrogateescape") == b"\x1b\xc8\r\0"


def test_piped_input_reaches_debugin():
    done = process("run", "menu", stdin=b"a 3\n4\n")
    assert "3 + 4 = 7" in done.out
    assert done.err.lstrip().startswith("input:")


def test_realtime_keeps_to_the_wall_clock(monkeypatch):
    class Clock:
        now = 0

        def monotonic(self):
            return self.now

        def sleep(self, seconds):
            self.now += seconds + 1e-9

    clock, heard = Clock(), []
    monkeypatch.setattr(pacer, "time", clock)
    stamp = bs2.Stamp(bs2.compile('PAUSE 3000 : DEBUG "x" : PAUSE 2000'))
    stamp.listen(lambda _: heard.append(clock.now))
    paced = driver.Driver(stamp._board, 100, None)
    paced.realtime = True
    assert paced.run() == "end"
    assert [*heard, clock.now] == pytest.approx([3, 5], abs=0.03)


@pytest.mark.posix
def test_host_software_talks_over_the_pseudo_terminal(write):
    source = (
        V25 + 'DEBUG "ready", CR\nSERIN 16, 84, 60000, Late, [DEC W0]\nDEBUG DEC W0 * 2, CR\nLate:'
    )
    with start("run", write("p.bs2", source), "--pty") as child:
        path = child.stderr.readline().split()[-1].decode()
        with serial.Serial(path, 9600, timeout=PATIENCE) as port:
            assert port.read_until(b"\r") == b"ready\r"
            port.write(b"21\r")
            assert port.read(6) == b"21\r42\r"  # the echo, then the answer
        assert child.wait(PATIENCE) == 0


@pytest.mark.posix
def test_the_keyboard_feeds_debugin(tmp_path):
    with Terminal("run", "menu", "--no-panel", home=tmp_path) as terminal:
        terminal.wait_for("q) quit")
        terminal.type("l", until="lamp on")
        assert terminal.lines[1:3] == ["> l", "lamp on"]
        terminal.type("q", until="bye")
        assert terminal.exit_code() == 0


@pytest.mark.posix
def test_control_codes_act_as_in_the_debug_terminal(write, tmp_path):
    source = V25 + 'DEBUG "gone", CLS, "abcdef", CRSRX, 2, CLREOL, CRSRXY, 4, 2, "x", CRSRUP, "y"\n'
    source += 'DEBUG HOME, "A", CRSRY, 3, 27, "[2J", BKSP, "!", CR'
    with Terminal("run", write("p.bs2", source), home=tmp_path) as terminal:
        terminal.wait_for("the program ended")
        assert terminal.lines[:4] == ["Ab", "     y", "    x", " \u241b[2!"]


@pytest.mark.posix
def test_a_sweep_shows_its_progress_on_a_terminal(tmp_path):
    words = ["sweep", "smooth", "--over", "a=0..4095", "--samples", "[a, a]", "--reference", "a"]
    with Terminal(*words, home=tmp_path) as terminal:
        terminal.child.expect("sweeping", timeout=PATIENCE)
        assert terminal.exit_code() == 0
