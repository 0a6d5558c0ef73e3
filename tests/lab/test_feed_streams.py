"""Long files, pipes, and the limits of a feed."""

import os
import sys
import threading
import tracemalloc
from itertools import islice
from pathlib import Path

import pytest

import bs2
from bs2.feeds.sources import SourceSpec
from bs2.feeds.tables import opening, streams
from command import cli

ECHO = "X VAR Word\ntop: GOSUB getX\nDEBUG SDEC X, CR\nGOTO top\n"


@pytest.fixture
def pipe(monkeypatch):
    """The writing end of standard input."""
    reading, writing = os.pipe()
    with open(reading, "rb") as stdin, open(writing, "wb", buffering=0) as writer:
        monkeypatch.setattr(sys, "stdin", stdin)
        yield writer


def test_a_bad_value_in_an_ordinary_file_stops_the_run_from_starting(write):
    feed = "getX:X=" + write("t.csv", "5\n" * 120_000 + "1.5\n")
    done = cli("run", write("p.bs2", ECHO), "--feed", feed)
    assert (done.code, done.out, "row 120001" in done.err) == (2, "", True)


def test_a_long_file_is_read_as_it_is_needed_in_flat_memory(write, monkeypatch):
    monkeypatch.setattr(opening, "CHECKED_SAMPLES", 10)
    name = write("t.csv", "note,v\n" + ("n" * 200 + ",5000\n") * 20_000 + "n,1.5\n")
    samples = iter(SourceSpec(name + ":v").open())
    tracemalloc.start()
    try:
        assert sum(islice(samples, 20_000)) == 100_000_000
        assert tracemalloc.get_traced_memory()[1] < 1_000_000  # the file has 4 MB
    finally:
        tracemalloc.stop()
    with pytest.raises(bs2.InputError, match="row 20002"):
        next(samples)


def test_going_on_after_a_bad_row_never_claims_that_the_file_has_ended(write, monkeypatch):
    monkeypatch.setattr(opening, "CHECKED_BYTES", 0)
    monkeypatch.setattr(opening, "CHECKED_SAMPLES", 1)
    stamp = bs2.Stamp(bs2.compile("x VAR Word\na:\nGOSUB getX\nGOTO a", stubs=["getX"]))
    stamp.feed("getX", "x", SourceSpec(write("t.csv", "v\n1\n2\n3.5\n4\n")).open())
    for _ in range(3):
        with pytest.raises(bs2.InputError, match="row 4"):
            stamp.run()
        assert stamp["x"] == 2


def test_source_gives_a_list_even_for_a_long_file(write):
    assert bs2.source(write("t.csv", "60000\n" * 170_000)) == [60000] * 170_000


def test_rows_far_down_can_be_chosen(write):
    name = write("t.csv", "t,v\n" + "".join(f"{n},{n}\n" for n in range(2, 9000)))
    assert bs2.source(name + ":v:from=8000:to=8002") == [8000, 8001, 8002]


def test_the_path_is_that_of_the_file_alone(write):
    write("sub/t.csv", "1")
    texts = ["t.csv", "t.csv:v:round", "-", "1,2", "sine()", [1], "absent.csv"]
    assert [SourceSpec(text, Path("sub")).path for text in texts] == [
        *[Path("sub/t.csv")] * 2,
        *[None] * 5,
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_lines_do_not_depend_on_how_the_bytes_arrive(encoding):
    data = "°C\r\n1\r2\n\r\n3\x1a".encode(encoding)
    batches = streams.line_batches((bytes([byte]) for byte in data), "it")
    lines = [line for batch in batches for line in batch]
    assert lines == [(1, "°C"), (2, "1"), (3, "2"), (4, ""), (5, "3")]


def test_each_line_of_a_live_stream_is_answered_before_the_next(pipe):
    samples = iter(SourceSpec("-:v:scale=10").open())
    pipe.write(b"t,v\r0,1.5\r")
    assert next(samples) == 15
    pipe.write(b"1,2\r")
    assert next(samples) == 20


def test_a_wait_can_be_called_off_and_half_a_line_is_no_sample(pipe, monkeypatch):
    answers = iter([True, True, True, False])
    monkeypatch.setattr(streams, "while_waiting", [lambda: next(answers)])
    pipe.write(b"5\n12")
    assert list(SourceSpec("-").open()) == [5]


def test_columns_on_standard_input_that_become_one_list_are_pointed_out(pipe):
    pipe.write(b"0,500\n1,600\n")
    pipe.close()
    with pytest.warns(UserWarning, match="every number of a line"):
        assert list(bs2.source("-")) == [0, 500, 1, 600]


def test_a_closed_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    with pytest.raises(bs2.InputError, match="standard input is closed"):
        bs2.source("-")


@pytest.mark.posix
def test_a_fifo(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    threading.Thread(target=fifo.write_text, args=["t,v\n0,5\n1,6\n"], daemon=True).start()
    assert bs2.source(f"{fifo}:v") == [5, 6]


@pytest.mark.posix
def test_an_endless_device():
    with pytest.raises(bs2.InputError, match="is not text"):
        SourceSpec("/dev/zero").open()


def test_an_endless_line():
    with pytest.raises(bs2.InputError, match="row 1: more than 8,000,000 characters"):
        next(streams.line_batches(iter(lambda: b"1" * 65536, None), "it"))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("v\n1\n" + "9" * 200_000, "row 3: '9999"),
        ('v\n1\n"' + "9" * 200_000 + '"', "row 3: a quoted cell of more than"),
        ("word\n" * 6000 + "5", "first 5,000 rows"),
        (b"\x1f\x8b\x08\x00", "unpack it"),
    ],
    ids=["cell", "quoted cell", "preamble", "gzip"],
)
def test_limits(write, contents, message):
    with pytest.raises(bs2.InputError, match=message) as refusal:
        bs2.source(write("t.csv", contents))
    assert len(str(refusal.value)) < 200
