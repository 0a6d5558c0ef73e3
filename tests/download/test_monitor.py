"""`bs2 monitor`, and the table that it saves."""

from pathlib import Path

import pytest

import bs2
from bs2.download.saved_table import Table
from command import PATIENCE, cli, process, start
from download.mock_stamp import Peer, on_loopback

pytestmark = pytest.mark.slow


def monitor(said, *flags):
    with on_loopback(peer := Peer(greeting=said, hangs_up=True)) as port:
        done = cli("monitor", "--port", port, *flags)
    assert peer.received == b""
    return done


def test_what_is_saved_feeds_a_program(write):
    write("echo.bs2", "a: GOSUB Sense\nDEBUG SDEC W0, CR\nGOTO a")
    done = monitor(b"Logger 2\r100\r-5\r2047\r20", "--save", "log.csv")
    assert (done.code, done.out) == (0, "Logger 2\n100\n-5\n2047\n20")
    assert "log.csv: 3 rows of value1; 2 other lines kept" in done.err
    for source in ("log.csv:1", "log.csv:value1"):
        assert cli("run", "echo.bs2", "--feed", f"Sense:W0={source}").out == "100\n-5\n2047\n"


@pytest.mark.filterwarnings("ignore:.* is skipped")
@pytest.mark.parametrize("piece", [1, 7, 10_000])
@pytest.mark.parametrize(
    ("said", "column", "samples"),
    [
        (b"7\r", "1", [7]),
        (b"1\t10\r\n2\t20\r\n", "2", [10, 20]),
        (b'say "hi, 3 of 4, 5\rraw=1 avg=2\rraw=3 avg=4\r"bye\r', "avg", [2, 4]),
        (b"0 readings in the log\r5\r6\rdone after 2\r", "1", [5, 6]),
        (b"21 ok\r35 HOT\r22 ok\r", "1", [21, 35, 22]),
        (b"Temp 21 C\rTemp 22 C\r", "1", [21, 22]),
        (b"x = 1\ry = 2\rx = 3\ry = 4\rx = 5\r", "y:skip", [2, 4]),
        (b"n=1 n=2 received=3\rn=4 n=5 received=6\r", "3", [3, 6]),
        (b"1\r$1F\r2\r%101\r3\x81\r", "1", [1, 2]),
        (b"\x01t=1\x01t=2\x01", "t", [1, 2]),
        (b"".join(b"%d\r" % n for n in range(300)) + b"1 2\r", "1", [*range(300)]),
    ],
    ids=range(11),
)
def test_round_trip(said, column, samples, piece, tmp_path):
    table = Table(path := tmp_path / "log.csv", may_replace=False)
    for at in range(0, len(said), piece):
        table.add(said[at : at + piece])
    assert bs2.source(f"{path}:{column}") == samples
    table.close()
    assert bs2.source(f"{path}:{column}") == samples


def test_a_line_that_was_joined_midway_is_no_row(tmp_path):
    table = Table(path := tmp_path / "log.csv", may_replace=False)
    table.starts_midway = True
    table.add(b"47\r2047\r2046\r")
    assert bs2.source(f"{path}:1") == [2047, 2046]


def test_a_kill_loses_no_line_that_was_shown(tmp_path):
    with on_loopback(Peer(greeting=b"1\r2\r3\r")) as port:
        running = start("monitor", "--port", port, "--save", tmp_path / "log.csv")
        assert [int(running.stdout.readline()) for _ in range(3)] == [1, 2, 3]
        running.kill()
        running.communicate(timeout=PATIENCE)
    assert bs2.source(f"{tmp_path}/log.csv:1") == [1, 2, 3]


def test_the_echo_of_what_is_typed_is_not_saved(tmp_path):
    with on_loopback(Peer(lambda data: data + b"50\r" * (data == b"\r"))) as port:
        running = start("monitor", "--port", port, "--save", tmp_path / "log.csv")
        running.stdin.write(b"7\n8\n")
        running.stdin.flush()
        assert [int(running.stdout.readline()) for _ in range(4)] == [7, 50, 8, 50]
    running.communicate(timeout=PATIENCE)
    assert bs2.source(f"{tmp_path}/log.csv:1") == [50, 50]


def test_an_earlier_log_is_replaced_only_on_request(write):
    log = Path(write("log.csv", "old"))
    assert monitor(b"1\r", "--save", log).code == 2
    assert monitor(b"", "--save", log, "--force").code == 0
    assert log.read_text() == "old"
    assert monitor(b"1\r", "--save", log, "--force").code == 0
    assert bs2.source("log.csv:1") == [1]
    assert monitor(b"1\r", "--save", write("p.bs2", "END"), "--force").code == 2
    assert "nothing was received" in monitor(b"", "--save", "new.csv").err
    assert not Path("new.csv").exists()


def test_plot_leaves_out_a_number_that_was_cut_short():
    done = monitor(b"level=500\rlevel=600\rlevel=7", "--plot")
    assert all(text in done.err for text in ("level", "500.0", "600.0"))


def test_a_flood_does_not_hold_up_the_time_limit(tmp_path):
    with on_loopback(Peer(chatter=b"12 34\r" * 999), pause=0) as port:
        done = process("monitor", "--port", port, "--time=0.3s", "--save", tmp_path / "log.csv")
    assert (done.code, "the time is up" in done.err) == (0, True)
