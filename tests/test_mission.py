"""The main uses from end to end, as processes. .ci/windows and .ci/lowest run these too."""

import os
import re
import subprocess
import urllib.request
from pathlib import Path

import pytest

import bs2
from bs2.download.saved_table import Table
from command import BS2, PATIENCE, environment, process, start
from download.mock_stamp import MockStamp, on_loopback

pytestmark = pytest.mark.slow


def lines(text):
    return text.splitlines()


def test_the_notes_rigs(note):
    done = process("test", "note", "--note", note)
    assert (done.code, lines(done.out)[-1].endswith(" 0 failed")) == (0, True)


def test_a_listing_is_stepped_in_the_repl(note, write):
    typed = "load note/median\nset x = 9, 1, 8, 2, 7, 3, 5\nGOSUB findmedian\ny\nsave median\n"
    done = process("repl", "--note", note, stdin=typed.encode())
    assert "5  signed 5  $0005  %0000000000000101" in lines(done.out)
    assert "y = 5" in process("run", "median.bs2").err


@pytest.mark.parametrize("top", [255, 9999])
def test_a_sweep_takes_its_formula_as_typed(write, top):
    source = write("p.bs2", "x VAR Word\nx = ~x & 255\nIF x <> 7 THEN done\nx = 0\ndone:")
    done = process("sweep", source, f"--over=x=0..{top}", "--result=x", "--reference", "~x & 255")
    failures = sum(~x & 255 == 7 for x in range(top + 1))
    assert (done.code, done.out.split()[0]) == (1, str(failures))


def test_an_eeprom_file_outlasts_runs_and_readers(write):
    words = ("run", write("p.bs2", "READ 0, B0\nWRITE 0, B0 + 1"), "--eeprom", "e.bin")
    assert [process(*words).code, process(*words).code] == [0, 0]
    with open("e.bin", "rb"):  # Windows now refuses to replace it.
        done = process(*words)
    kept = "e.unsaved1.bin" if os.name == "nt" else "e.bin"
    assert (Path(kept).read_bytes()[0], kept == "e.bin" or kept in done.err) == (3, True)


def test_a_table_outlasts_a_reader(write):
    table = Table(Path("t.csv"), may_replace=False)
    table.add(b"ready\r")
    with open("t.csv", "rb"):
        table.add(b"n=1\r")
    table.add(b"n=2\r")
    table.close()
    assert bs2.source("t.csv:n") == [1, 2]


def test_a_download_to_the_mock(write):
    stamp = MockStamp()
    with on_loopback(stamp) as port:
        done = process("download", write("p.bs2", 'DEBUG "hello"'), "--port", port, "--time=1s")
    assert (done.code, done.out) == (0, "hello")


@pytest.mark.parametrize("command", ["run", "debug"])
def test_the_null_device_is_no_keyboard(write, command):
    words = [*BS2, command, write("p.bs2", "SERIN 16, 84, [B0]")]
    quiet = dict.fromkeys(("stdin", "stdout"), subprocess.DEVNULL)
    assert subprocess.run(words, **quiet, timeout=PATIENCE).returncode == 0


def test_a_redirected_plot_is_legible():
    words = [*BS2, "run", "smooth", "--plot"]
    done = subprocess.run(words, capture_output=True, env=environment(PYTHONIOENCODING="cp1252"))
    assert (b"+---" in done.stderr, b"??" in done.stderr) == (True, False)


def test_wildcards_name_files(write):
    write("a.bs2", "END"), write("b.bs2", "END")
    names = ["*.bs2"] if os.name == "nt" else ["a.bs2", "b.bs2"]  # Elsewhere the shell does it.
    assert len(lines(process("check", *names).out)) == 2


def test_the_web_server(write):
    with start("web", write("p.bs2", "HIGH 7"), "--port=0", "--no-browser") as server:
        try:
            address = re.search(rb"http://\S+", server.stdout.readline())[0].decode()
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with opener.open(address, timeout=PATIENCE) as page:
                assert b"<!doctype html>" in page.read().lower()
        finally:
            server.kill()


def test_a_filter_is_proved_and_a_false_bound_is_refuted():
    flags = ("prove", "smooth", "--filter", "y + (x - y) / 16", "--tolerance")
    assert [process(*flags, each).code for each in (1, 0.5)] == [0, 1]
