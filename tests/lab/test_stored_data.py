"""No command destroys logged data without saying so and keeping a copy."""

import csv
import errno
import os
from pathlib import Path

import pytest

import bs2
from bs2.board import eeprom_file
from bs2.download.saved_table import Table
from command import cli

LOGGER = "FOR W0 = 0 TO 1999\nWRITE W0, W0 // 255 + 1\nNEXT\n"
LONGER = 'DEBUG "' + "a" * 80 + '"\n'


@pytest.fixture
def log(write):
    cli("run", write("logger.bs2", LOGGER), "--eeprom=g.bin")
    return Path("g.bin").read_bytes()


def test_a_longer_program_names_what_it_overwrites_and_keeps_a_copy(write, log):
    # The code's last byte, which ends its END, is a zero.
    first = 2047 - len(bs2.compile(LONGER).image.lstrip(b"\0"))
    done = cli("run", write("longer.bs2", LONGER), "--eeprom=g.bin")
    assert f"overwrite the data at {first}-1999; the old file is kept as g.old1.bin" in done.err
    assert Path("g.old1.bin").read_bytes() == log
    assert Path("g.bin").read_bytes()[:first] == log[:first]


def test_a_table_that_overwrites_a_log_does_too(write, log):
    done = cli("run", write("table.bs2", "DATA @7, 99, 99\nEND"), "--eeprom=g.bin")
    assert ("at 7-8;" in done.err, Path("g.old1.bin").read_bytes()) == (True, log)


def test_a_change_that_loses_nothing_makes_no_copy(write, log):
    assert "other data is kept" in cli("run", write("p.bs2", "HIGH 0"), "--eeprom=g.bin").err
    assert not Path("g.old1.bin").exists()


def test_a_forced_build_keeps_a_copy(log):
    assert "kept in g.old1.bin" in cli("build", "logger.bs2", "-o", "g.bin", "--force").err
    assert Path("g.old1.bin").read_bytes() == log


@pytest.mark.parametrize("name", ["g.bin", "g.eeprom", "g", "putty.log"])
@pytest.mark.parametrize("words", [("run", "--vcd"), ("run", "--lcov"), ("test", "--junit")])
def test_a_report_does_not_replace_a_log(write, log, name, words):
    contents = b"512\n" if name.endswith(".log") else log
    done = cli(words[0], "logger.bs2", words[1], write(name, contents))
    assert (done.code, Path(name).read_bytes()) == (2, contents)


@pytest.mark.parametrize("words", [("run", "--vcd"), ("run", "--lcov"), ("test", "--junit")])
def test_a_report_replaces_an_earlier_one(write, words):
    command = (words[0], write("p.bs2", "HIGH 0 ' expect stop = 'end'"), words[1], "report.txt")
    assert [cli(*command).code, cli(*command).code] == [0, 0]


@pytest.fixture
def lock(monkeypatch):
    """The names in it are refused, as Windows refuses a file that another program has open."""
    locked, opening, replacing = {}, Path.open, Path.replace

    def check(path):
        if number := locked.get(Path(path).name):
            raise OSError(number, os.strerror(number))

    def open_(path, mode="r", *others, **keywords):
        if "a" in mode:
            check(path)
        return opening(path, mode, *others, **keywords)

    monkeypatch.setattr(Path, "open", open_)
    monkeypatch.setattr(Path, "replace", lambda old, new: check(new) or replacing(old, new))
    monkeypatch.setattr(eeprom_file, "_RETRY_SECONDS", 0)
    return locked


def test_writes_to_an_open_eeprom_file_are_kept_in_another(write, lock):
    lock["g.bin"] = errno.EACCES
    done = cli("run", write("p.bs2", "WRITE 0, 42"), "--eeprom=g.bin")
    assert (done.code, "g.unsaved1.bin" in done.err) == (2, True)
    assert Path("g.unsaved1.bin").read_bytes()[0] == 42


def saved(lines, **options):
    table = Table(Path("t.csv"), may_replace=True, **options)
    for line in lines:
        table.add(f"{line}\r".encode())
    return table


def test_rows_wait_while_a_spreadsheet_has_the_table(write, lock):
    told = []
    table = saved(["n=1"], notify=told.append)
    lock["t.csv"] = errno.EACCES
    table.add(b"n=2\r")
    table.add(b"n=3\r")
    lock.clear()
    table.add(b"n=4\r")
    assert (bs2.source("t.csv:n"), len(told)) == ([1, 2, 3, 4], 1)
    lock["t.csv"] = errno.EACCES
    table.add(b"n=5\r")
    assert "t.unsaved1.csv has the 1 more row" in table.close()
    assert bs2.source("t.unsaved1.csv:n") == [5]


def test_a_full_disk_says_how_many_rows_were_saved(write, lock, monkeypatch):
    def listen(*_):
        yield b"", b"n=1\rn=2\r"
        lock["t.csv"] = errno.ENOSPC
        yield b"", b"n=3\r"

    monkeypatch.setattr("bs2.download.listening.listen", listen)
    done = cli("monitor", "--port=loop://", "--save=t.csv")
    assert (done.code, done.err.splitlines()[-1]) == (2, "saved so far in t.csv: 2 rows of n")


def test_names_that_end_alike_get_a_column_each(write):
    saved(["left IR = 20", "right IR = 60", "Room temp = 5"] * 3).close()
    assert Path("t.csv").read_text().startswith("left IR,right IR,temp,received\n")
    with pytest.warns(UserWarning, match="skipped"):
        assert bs2.source("t.csv:right IR:skip") == [60] * 3


def test_plx_daq_gives_the_headings(write):
    lines = ["CLEARDATA", "LABEL,Time,water level", "DATA,TIME,512", "ROW,SET,2", "DATA,TIME,530"]
    saved(lines).close()
    assert bs2.source("t.csv:water_level") == [512, 530]


@pytest.mark.parametrize("line", ["note,=1+1", "a;=A1", 'a,"=1"', "a\t@SUM(A1)", "LABEL,=A1,+B"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_is_a_formula(write, line, delimiter):
    saved(["n=1", line, "n=2", "n=3"]).close()
    rows = csv.reader(Path("t.csv").read_text().splitlines(), delimiter=delimiter)
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "@", "+"))]
    assert bs2.source("t.csv:n") == [1, 2, 3]


def test_a_forced_save_keeps_the_old_table(write):
    write("t.csv", "n\n7\n")
    saved(["n=1"]).close()
    assert (bs2.source("t.old1.csv"), bs2.source("t.csv:n")) == ([7], [1])


@pytest.mark.parametrize(
    ("typed", "variables"),
    [
        ("a VAR Word / set a = 3 / a = a + 1", {"a": 4}),
        ("a VAR Word / b VAR Word / set a = 3 / set b = a * 2", {"a": 3, "b": 6}),
        ("t VAR Byte(3) / set t = 1, 2, 3 / set t(1) = 7, 8", {"t": [1, 7, 8]}),
    ],
)
def test_the_repl_saves_what_was_set(write, typed, variables):
    cli("repl", stdin=f"{typed} / save s\n".replace(" / ", "\n"))
    stamp = bs2.Stamp(bs2.load("s.bs2"))
    stamp.run()
    assert stamp.variables == variables
