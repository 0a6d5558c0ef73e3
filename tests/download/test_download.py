"""`bs2 download` and `bs2 identify`, against mocks on loopback and on ptys."""

import errno
import os
import shutil
import signal
import socket
import subprocess
from contextlib import closing

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo

import bs2
import outside
from bs2.download import protocol
from bs2.download.ports import choose_port
from bs2.download.serial_line import open_line
from command import PATIENCE, cli, environment, eventually, process, start
from download.mock_stamp import DIALOGUES, OLD, MockStamp, OverRfc2217, Peer, on_loopback, on_pty
from terminal import Terminal

pytestmark = pytest.mark.slow


LOGGER = 'boots DATA 0\nlog DATA (100)\nDATA @200, 0 (16)\nDEBUG "hello ", DEC 6 * 7, CR\n'
DOUBLER = """' {$PBASIC 2.5}
DO
  DEBUG "number? "
  DEBUGIN DEC W0
  DEBUG "twice that is ", DEC W0 * 2, CR
LOOP
"""
UNTOUCHED = "Nothing was written: the chip's program is whole"


@pytest.fixture
def impatient(monkeypatch):
    """For peers that never give the right answer."""
    monkeypatch.setattr(protocol, "_REPLY_SECONDS", 0.1)


def send(target, peer, *flags, where=on_loopback):
    with where(peer) as port:
        return cli("download", target, "--port", port, "--no-terminal", *flags)


@pytest.mark.posix
@pytest.mark.parametrize("model", DIALOGUES)
def test_we_and_bs2_programmer_load_a_stamp_alike(model, write):
    modules = outside.ROOT / "tests/parser/node_modules"
    if not (shutil.which("node") and (modules / "bs2-programmer").is_dir()):
        pytest.skip("needs node, and the npm packages that .ci/run installs")
    source = f"' {{$STAMP {model}}}\n{LOGGER}".replace("\n", "\r\n")
    ours, theirs = MockStamp(model), MockStamp(model)
    with on_loopback(theirs) as port:
        script = outside.ROOT / "tests/download/programmer.js"
        other = subprocess.run(
            ["node", script, port.rpartition(":")[2], model, source],
            env=environment(NODE_PATH=str(modules)),
            capture_output=True,
            timeout=PATIENCE,
        )
    assert other.stdout == b"hello 42\r", other.stderr
    with on_loopback(ours) as port:
        running = start("download", write("p.bs2", source), "--port", port, "--raw")
        assert running.stdout.read(9) == b"hello 42\r"
        running.send_signal(signal.SIGINT)
        running.communicate(timeout=PATIENCE)
    assert running.returncode == 0
    assert (ours.received, ours.slots) == (theirs.received, theirs.slots)


@pytest.mark.posix
@pytest.mark.parametrize("where", [on_loopback, on_pty])
def test_a_log_in_other_blocks_survives(where, write):
    done = send(write("p.bs2", LOGGER), stamp := MockStamp(), where=where)
    assert done.code == 0
    assert stamp.slots[0][:240] == bytes(16) + bytes([OLD] * 176) + bytes(32) + bytes([OLD] * 16)
    assert "log (line 2): reserved room at 1-15 shares a sent block and is zeroed" in done.err


def test_every_slot_of_a_project_goes_in_order(write):
    write("b.bsx", "DATA 5")
    write("c.bsx", 'DEBUG "third"')
    stamp = MockStamp("BS2sx")
    assert send(write("a.bsx", "' {$STAMP BS2sx, b, c}\nRUN 2"), stamp).code == 0
    assert [(slot, packet[0]) for slot, packet in stamp.packets] == [(0, 255), (1, 128), (2, 255)]
    assert stamp.slots[2][-16:] == bs2.load("c.bsx").image[-16:]

    done = send("a.bsx", MockStamp("BS2sx", faults={2: 2}))
    assert done.code == 1
    assert "EEPROM 2032-2047 of slot 2. Likely its EEPROM is worn" in done.err
    assert "is not whole: it accepted 2 of 3 blocks, which complete slots 0-1" in done.err


def test_an_image_says_what_is_assumed_and_leaves_empty_slots_alone(write):
    image = bs2.compile(LOGGER, "BS2e").image
    stamp = MockStamp("BS2e")
    done = send(write("p.bin", image + bytes(2048) + image), stamp, "--model", "BS2e")
    assert (done.code, "this is assumed" in done.err) == (0, True)
    assert {slot for slot, _ in stamp.packets} == {0, 2}
    assert stamp.slots[0][:240] == bytes([OLD] * 240)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["calls.bs2"], "Sense"),
        (["calls.bs2", "--stub", "Sense"], "no stubs or feeds"),
        (["calls.toml"], "only a stub for Sense"),
        (["missing.bsx"], "slot 1 (nothing) is missing or does not compile"),
        (["broken.bsx"], "slot 2 (bad) is missing or does not compile"),
        (["zeros.bin"], "only zeros"),
        (["junk.bin"], "no program for the BS2"),
        (["high.bin", "--model", "BS2pe"], "data in slot 8"),
        (["good.bsx", "--time", "soon"], "--time"),
    ],
)
def test_nothing_is_sent_of_a_program_that_is_not_whole(words, message, write):
    write("calls.bs2", "GOSUB Sense")
    write("calls.toml", 'format = 1\nprogram = "calls.bs2"\nfeed = { "Sense:W0" = [1] }')
    write("good.bsx", "END")
    write("bad.bsx", "HIGH")
    write("missing.bsx", "' {$STAMP BS2sx, nothing}\nEND")
    write("broken.bsx", "' {$STAMP BS2sx, good, bad}\nEND")
    write("zeros.bin", bytes(2048))
    write("junk.bin", b"\xff" * 2048)
    write("high.bin", bytes(8 * 2048) + b"\1" + bytes(2047))
    done = send(words[0], peer := Peer(), *words[1:])
    assert (done.code != 0, peer.received) == (True, b"")
    assert message in done.err
    assert UNTOUCHED in done.err


@pytest.mark.posix
@pytest.mark.parametrize("where", [on_loopback, on_pty])
def test_a_cable_pulled_midway(where, write):
    done = send(write("p.bs2", LOGGER), MockStamp(faults={2: "hang up"}), where=where)
    assert done.code == 1
    assert "Likely the cable was pulled" in done.err
    assert "is not whole: it accepted 2 of" in done.err


@pytest.mark.posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_midway(number, write):
    with on_loopback(stamp := MockStamp(faults={1: "silent"})) as port:
        running = start("download", write("p.bs2", LOGGER), "--port", port)
        eventually(lambda: stamp.fault)
        running.send_signal(number)
        _, err = running.communicate(timeout=PATIENCE)
    assert running.returncode == 130
    assert b"interrupted\nThe chip's program is not whole" in err


@pytest.mark.parametrize(
    ("chatter", "pause", "message"),
    [(b"", 1, "no echo"), (b"x" * 9999, 0, "other bytes"), (b"x", 0.04, "other bytes")],
    ids=["silent", "babbling", "trickling"],
)
def test_no_peer_is_waited_for_without_end(chatter, pause, message, impatient):
    with on_loopback(Peer(lambda data: b"", chatter=chatter), pause) as port:
        done = cli("identify", "--port", port)
    assert done.code == 1
    assert message in done.err
    assert UNTOUCHED in done.err


def test_the_reset_reaches_a_chip_on_a_line_with_signals(write, impatient):
    stamp = MockStamp(needs_reset=True)
    assert "cannot reset a real chip" in send(write("p.bs2", "STOP"), stamp).err
    with on_loopback(OverRfc2217(stamp)) as port:
        done = process(
            "download", "p.bs2", "--port", port.replace("socket", "rfc2217"), "--no-terminal"
        )
    assert (done.code, len(stamp.packets)) == (0, 1)


@pytest.mark.posix
def test_identify():
    with on_pty(MockStamp()) as port:
        assert cli("identify", "--port", port)[:2] == (0, f"{port}: BS2, firmware 1.0\n")


@pytest.mark.posix
def test_ports_that_cannot_be_opened(write, monkeypatch):
    def complaint(port):
        done = cli("identify", "--port", port)
        assert (done.code, UNTOUCHED in done.err) == (1, True)
        return done.err

    assert "no serial port" in complaint(write("plain.txt", "mine"))
    assert "there is no port absent" in complaint("absent")
    assert "misspelt" in complaint("nonsense://x")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "nothing is listening" in complaint(f"socket://127.0.0.1:{deaf.getsockname()[1]}")
    with on_pty(Peer()) as port, closing(open_line(port)):
        assert "is in use" in complaint(port)

    def refuse(_):
        raise serial.SerialException(errno.EACCES, os.strerror(errno.EACCES))

    monkeypatch.setattr(serial.Serial, "open", refuse)
    assert "dialout" in complaint("plain.txt")


def listed(device, vid=0x0403, pid=0x6001, manufacturer="FTDI"):
    port = ListPortInfo(device, skip_link_detection=True)
    port.vid, port.pid, port.manufacturer = vid, pid, manufacturer
    return port


@pytest.mark.posix
def test_with_no_port_only_the_one_likely_port_is_written_to(ports, write):
    write("p.bs2", LOGGER)
    assert "no serial port was found" in cli("download", "p.bs2").err
    with on_pty(other := Peer()) as unlikely, on_pty(stamp := MockStamp()) as likely:
        ports += [listed(unlikely, 0x2341, 0x43, "Arduino")]
        done = cli("download", "p.bs2")
        assert (done.code, f"--port {unlikely}" in done.err) == (1, True)
        ports += [listed(likely), listed(unlikely)]
        assert "more than one port" in cli("download", "p.bs2").err
        assert stamp.received == b""
        ports[-1].manufacturer = "Gadgets Ltd"
        assert cli("download", "p.bs2", "--no-terminal").code == 0
    assert (other.received, bool(stamp.packets)) == (b"", True)


def test_the_port_directive_chooses_only_among_likely_ports(ports):
    hint = bs2.compile("' {$PORT COM3}\nEND")._project.main.compiled.port
    ports += [listed("COM3"), listed("COM4")]
    assert choose_port(hint) == "COM3"
    ports[0].vid = None
    assert choose_port(hint) == "COM4"


def test_piped_input_reaches_the_program_and_shows_once(write):
    with on_loopback(MockStamp()) as port:
        running = start("download", write("p.bs2", DOUBLER), "--port", port)
        running.stdin.write(b"21\n")
        running.stdin.flush()
        lines = [running.stdout.readline().rstrip() for _ in range(2)]
    assert lines == [b"number? 21", b"twice that is 42"]
    assert b"went away" in running.communicate(timeout=PATIENCE)[1]
    assert running.returncode == 0


def test_the_terminal_ends_at_its_time_limit_while_the_chip_prints(write):
    with on_loopback(MockStamp()) as port:
        done = process(
            "download", write("p.bs2", 'a: DEBUG "x"\nGOTO a'), "--port", port, "--time=1s"
        )
    assert (done.code, set(done.out), "the time is up" in done.err) == (0, {"x"}, True)


@pytest.mark.posix
def test_typing_on_a_terminal(write, tmp_path):
    words = ("download", write("p.bs2", DOUBLER), "--port")
    with on_pty(MockStamp()) as port, Terminal(*words, port, home=tmp_path) as terminal:
        terminal.wait_for("number?")
        terminal.type("21\r", until="twice that is 42")
        assert "number? 21" in terminal.lines
        terminal.type("\x03", until="the terminal is closed")
        assert terminal.exit_code() == 0
