"""Logs are fed as they were saved, and no number comes from another column or from no sample."""

import pytest

from bs2.errors import InputError
from bs2.feeds.sources import SourceSpec
from command import process

BANNER = "=~=~=~=~=~=~=~=~=~=~=~= PuTTY log 2024.03.01 10:00:00 =~=~=~=~=~=~=~=~=~=~=~="


@pytest.fixture
def read(write):
    def read(text, column="", hint="x"):
        notices = []
        name = write("t.log", text.replace(" / ", "\r\n") + "\r\n")
        return list(SourceSpec(f"{name}:{column}").open(hint, warn=notices.append)), notices

    return read


@pytest.mark.parametrize(
    ("text", "column", "samples"),
    [
        ("timestamp   level  temp (C) / 2024-03-01 10:00:00  512  21", "temp", [21]),
        ("timestamp level temp (C) / 2024-03-01 10:00:00 512 21", "temp", [21]),
        ("timestamp level temp (C) / 2024-03-01 10:00:00 512 21", "level", [512]),
        ("date time level / 2024-03-01 10:00:00 512", "level", [512]),
        ("day at level / 2024-03-01 10:00:00 512", "level", [512]),
        ("Sample No  level  temp / 1  512  21 C", "level", [512]),
        ("Sample No  level  state / 1  512  all well", "No", [1]),
        ("n  air temp  level / 1  21 C  512", "level", [512]),
        ("n level temp unit / 1 512 21 C", "temp", [21]),
        ("#,Date Time,level / 1,03/01/24 10:00:00 AM,512", "level", [512]),
        ("10:15:01.123 -> 512,21 / 10:15:02.123 -> 513,22", "1", [512, 513]),
        ("10:15:00.001 -> level,temp / 10:15:01.123 -> 512,21", "temp", [21]),
        ("10:15:01.123 -> level = 5 / 10:15:02.123 -> level = 6", "", [5, 6]),
        ("level=512 / level=520", "", [512, 520]),
        ("level=512 / level=520", "level", [512, 520]),
        ("x = 512 / y = 21 / x = 513 / y = 22", "", [512, 513]),
        ("x = 512 / y = 21", "y", [21]),
        ("x = 512 / y = 21", "x:skip", [512]),
        ("left IR = 20 / right IR = 60", "right IR", [60]),
        ("min=3  max=9 / min=2  max=8", "max", [9, 8]),
        ("t=21 C h=40%, v=-5mV", "h", [40]),
        ("t=21 C h=40%, v=-5mV", "v", [-5]),
        ("x = $1F / x = %101", "", [31, 5]),
        ("10:15:01 Temp: 21.5 / 10:15:02 Temp: 22.0", "temp:scale=10", [215, 220]),
        ("x = 1 / x = 2 / x = 3 / x = 4", "x:from=2:to=3", [2, 3]),
        ("x = 512 / x = 513", "3", [512, 513]),
        ("x=5 / time,x / 1,7 / 2,8", "x", [7, 8]),
    ],
)
def test_it_is_read(read, text, column, samples):
    assert read(text, column)[0] == samples


@pytest.mark.parametrize(
    ("text", "column", "samples", "notice"),
    [
        (
            "LABEL,Time,level / DATA,TIME,512 / ROW,SET,2 / DATA,TIME,530",
            "level",
            [512, 530],
            "PLX",
        ),
        (
            "CLEARDATA / DATA,TIME,512 / CELL,SET,7 / MSG,3,9 / DATA,TIME,530",
            "3",
            [512, 530],
            "PLX",
        ),
        (f"{BANNER} / 512 / 51{BANNER} / 530", "", [512, 530], "PuTTY"),
        (f"{BANNER} / x = 512 / x = 530", "", [512, 530], "PuTTY"),
        (
            "site,level / A,5 / A,7 / A Total,12 / B,3 / B Total,3 / Grand Total,15",
            "level",
            [5, 7, 3],
            "row 4: 'A Total,12' is left out",
        ),
        ("year,n / 2023,5 / 2023 Average,5 / 2024,3 / 2024,4", "n", [5, 3, 4], "row 3"),
        ("site,n / A,5 / Total A,5 / B,3 / B,4", "n", [5, 3, 4], "row 3"),
        ("Logger 2 / x = 5 / x = 6 / x = 7", "", [5, 6, 7], "does not name x"),
        ("x = 5 / x = ERR / x = 6 / x = 7", "x:skip", [5, 6, 7], "row 2"),
    ],
)
def test_what_is_no_sample_is_left_out_with_a_notice(read, text, column, samples, notice):
    got, notices = read(text, column)
    assert (got, notice in "\n".join(notices)) == (samples, True)


@pytest.mark.parametrize(
    ("text", "column", "advice"),
    [
        ("Sample No level temp / 1 512 21 C", "level", "choose by number"),
        ("stamp level temp C / 2024-03-01 10:00:00 512 21", "temp", "choose by number"),
        ("a = 512 / b = 21", "", "as in t.log:b"),
        ("a = 512 / b = 21", "c", "choose from a, b"),
        ("left IR = 20 / right IR = 60", "IR", "left IR, right IR"),
        ("x = 5 / x = ERR / x = 6", "x", "row 2: 'ERR' is not a number"),
        ("x = 15 / x = 1F", "x", "row 2"),
        ("x = 1,2,3", "x", "row 1"),
    ],
)
def test_a_doubt_is_refused_with_the_way_to_choose(read, text, column, advice):
    with pytest.raises(InputError, match=advice):
        read(text, column)


def test_what_a_stamp_prints_can_be_piped_in(write):
    printed = process("run", write("a.bs2", "FOR B0 = 1 TO 3\nDEBUG ? B0, ? B1\nNEXT")).out
    echo = write("b.bs2", "a: GOSUB f\nDEBUG DEC W0\nGOTO a")
    assert process("run", echo, "--feed=f:W0=-:B0", stdin=printed.encode()).out == "123"
