"""A table is read rightly or refused with its row and a cure, and nothing is left out unsaid."""

import re
import shlex
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bs2
from bs2.feeds.sources import SourceSpec

CURE = re.compile(r"""(?:use|as in) ('[^']*'|"[^"]*"|[^\s;]+)""")


@pytest.fixture(params=["t.csv", "-"])
def read(request, write, monkeypatch):
    """The samples and notices of a table, from a file and from standard input."""

    def read(contents, suffix="", **how):
        notices = []
        with open(write("t.csv", contents.replace(" / ", "\n") + "\n"), "rb") as file:
            monkeypatch.setattr(sys, "stdin", file)
            spec = SourceSpec(request.param + suffix)
            return list(spec.open(warn=notices.append, **how)), notices

    return read


@pytest.mark.parametrize(
    ("contents", "suffix", "expected"),
    [
        ("2024-03-01 10:00:00 5", ":3", [5]),
        ("a,b,c,d,level / x,y,z,w,5", ":level", [5]),
        ("a,b,c,d,level / x,y,z,w,5", ":5", [5]),
        ("time level / 2024-03-01 10:00:00 5 / 2024-03-01 10:00:10 6", ":level", [5, 6]),
        ("time (s) level (mm) / 0 5 / 1 6", ":level", [5, 6]),
        ("Pond log / 0 5 7 / 1 6 8", ":2", [5, 6]),
        ("v,note / 1,x / 2,x / 3,", ":v", [1, 2, 3]),
        ("v,temp / 5,21 / 6,open", ":v", [5, 6]),
        ("mode,v / raw,5 / avg,6 / raw,7 / avg,8", ":v", [5, 6, 7, 8]),
        ("v / \uff11\uff10 / \N{MINUS SIGN}3", "", [10, -3]),
        ("level ch1 / 5 26.89", ":level", [5]),
        ("2024-03-01 / 10:00:00;5", ":2", [5]),
        ("5, / 6, / 7,8", ":1", [5, 6, 7]),
        ("Pond log / 0,5 / 1,6", ":2", [5, 6]),
        ("Pond 7, May /  / 0,5,7 / 1,6,8", ":2", [5, 6]),
        ("Rate,10 / Serial,1234 / time,level / 0,5", ":level", [5]),
        ("a,b / 1,2, / 3,4,", ":b", [2, 4]),
        ("a,b,c / 1,2 / 3,4,5", ":b", [2, 4]),
        ("t,T / 1,2", ":T", [2]),
        ("time,error / 0,5 / 1,6", ":2", [5, 6]),
        ("kind,level / min,3 / mean,5 / max,9", ":level", [3, 5, 9]),
        ('t,note,level / 0,"two / lines",5 / 1,,6', ":level", [5, 6]),
        ("t,level (m:s) / 0,5", ":level (m:s)", [5]),
        ("level /  / 5 /  / 6 /  / 7 / ", "", [5, 6, 7]),
        ("level / 1\N{NO-BREAK SPACE}000 / 2'047", "", [1000, 2047]),
        ('t,level / 0,"1,000.0"', ":level", [1000]),
        ("round,score / 1,5 / 2,6", ":round", [1, 2]),
        ("round,score / 1.2,5 / 2,6", ":round:round", [1, 2]),
        ("v / 1.15 / -0.07", ":scale=100", [115, -7]),
        ("v / 0.5 / 1.5 / 2.5 / -2.5", ":round", [1, 2, 3, -3]),
        ("t,c / 0,100 / 1,-40", ":c:offset=32:scale=1.8", [212, -40]),
        ("v / 1.234 / 3.300", ":scale=1000", [1234, 3300]),
        ("t;v / 0;1,234 / 1;3,3", ":v:scale=1000", [1234, 3300]),
        ("t,v / 0,1 / 1,2 / 2,3 / 3,4", ":v:from=3:to=4", [2, 3]),
        ("t,v / 0,1 / 1,2 / 2,3 / 3,4", ":2:from=4", [3, 4]),
    ],
)
def test_read_with_nothing_to_say(read, contents, suffix, expected):
    assert read(contents, suffix) == (expected, [])


@pytest.mark.parametrize(
    ("contents", "suffix", "expected", "row"),
    [
        (",0 / 0,500 / 1,600", ":2", [500, 600], 1),
        (",0,1 / 0,500,7 / 1,600,8", ":3", [7, 8], 1),
        ("time,1,2 / 0,5,7 / 1,6,8", ":2", [5, 6], 1),
        ("t,level / 0,5 / 1,6 / Total,11", ":level", [5, 6], 4),
        ("t,level / 0,5 / 1,6 / Total,11", ":2", [5, 6], 4),
        ("0,5 / 1,6 / Total,11", ":2", [5, 6], 3),
        ("level,t / 5,0 / 6,1 / 11,Total", ":level", [5, 6], 4),
        ("name,level / a,5 / Subtotal,5 / b,6", ":level", [5, 6], 3),
        ("t,level / 0,5 / 1,6 / Max,6", ":level", [5, 6], 4),
        ("t,level / 0,5 / 1,6 / ,11", ":level", [5, 6], 4),
        ("t,level / 0,5 / 1,6 / Yhteensä,11", ":level", [5, 6], 4),
        ("level / 5 / 6 / Total: 11", "", [5, 6], 4),
        ("level / 5 / 6 / Total,11", "", [5, 6], 4),
        ("t,level / 0,5 / 1,6 /  / Logged by the pond unit", ":level", [5, 6], 5),
        ("t,level / 0,5 / 1,6 / (2 rows)", ":2", [5, 6], 4),
        ("``` / t,level / 0,5 / 1,6 / ```", ":level", [5, 6], 5),
        ("t,level / s,mm / 0,5 / 1,6", ":level", [5, 6], 2),
        ("t,level / s,mm / 0,5 / 1,6", ":2", [5, 6], 2),
        ("t,level / hours,furlongs / 0,5", ":level", [5], 2),
        ("level / (mm) / 5 / 6", "", [5, 6], 2),
        ("| t | level | / |---|---| / | 0 | 5 |", ":level", [5], 2),
        ("t,level / 0,5 / t,level / 0,6", ":level", [5, 6], 3),
        ("Rate,10 / Serial,1234 / time,level / 0,5", ":2", [5], 3),
        ("t,level,note / 0,5,wet, windy / 1,6,dry", ":level", [5, 6], 2),
        ("t,level / 0,ERR / 1,6", ":level:skip", [6], 2),
        ("5 /  / 6", "", [5, 6], 2),
        ("name,level / a,5 / b,7 / Average,6", ":level", [5, 7], 4),
        ("time,level / -,- / 10:00,5", ":level", [5], 2),
        ("Site,Pond / Rate,10 /  / 0,5 / 1,6", ":2", [5, 6], 2),
        ("Site,Pond / Rate,10 /  / a,5 / b,6", ":2", [10, 5, 6], 2),
    ],
)
def test_what_is_left_out_is_said(read, contents, suffix, expected, row):
    samples, notices = read(contents, suffix)
    assert samples == expected
    assert len(notices) == 1
    assert f"row {row}:" in notices[0]


REFUSED = [
    # contents, suffix, the row at fault, and what each cure in the message gives
    ("temp,level / 21,5,1000", ":level", 2, []),
    ("temp,level / 21,5,1000", ":2", 2, [[5]]),
    ("temp,level,note / 21,1000, / 21,5,1000,", ":level", 3, [[1000]]),
    ("21,1000 / 21,5,1000 / 22,1001", ":2", 2, [[1000, 1001]]),
    ("t level / 0 1 000 / 1 2 047", ":level", 2, []),
    ("t level / 0 1 000 / 1 2 047", ":2", 2, [[1, 2]]),
    ("a b c / 1 2 3 / 4   6 / 7 8 9", ":b", 3, [[2, 8]]),
    ("level / 1 000 / 2 047", "", 2, [[1000, 2047]]),
    ("level / 1 000 / 2 047", ":level", 2, [[1000, 2047]]),
    ("level / 1 000 / 2 047", ":1", 2, [[1000, 2047], [1, 2]]),
    ("level / 999 / 1 234 / 998", "", 3, [[999, 1234, 998]]),
    ("level / 1,000 / 2,047", "", 2, [[1000, 2047]]),
    ("level / 21,0 / 22,0", "", 2, [[21, 22]]),
    ("1 000", "", 1, [[1000]]),
    ("t;level / 0;1.200 / 1;999", ":level", 2, [[1200, 999], [1, 999]]),
    ("t;level / 0;1 200", ":level", 2, [[1200]]),
    ("time,level / 10:00:00,ERR / 10:00:10, / 10:00:20,6", ":2", 2, [[6]]),
    ("time,level / 10:00:10, / 10:00:20,6", ":2", 2, [[6]]),
    ("10:00:00,ERR / 10:00:20,6", ":2", 1, [[6]]),
    ("name,level / a,ERR / b,6", ":2", 2, [[6]]),
    ("name,level / a, / b,6", ":2", 2, [[6]]),
    ("time,level / 10:00:00,5 / 10:00:10,ERR", ":2", 3, [[5]]),
    ("level / ERR / 6", "", 2, [[6]]),
    ("level / 5 /  / 6", "", 3, [[5, 6]]),
    ("level / 5 /  / 6", ":level", 3, [[5, 6]]),
    ('level / 5 / "" / 6', "", 3, [[5, 6]]),
    ('level / "" / 6', "", 2, [[6]]),
    ('5 / 6 / ""', "", 3, [[5, 6]]),
    ("level / 1.25 / 2.5", "", 2, [[1, 3], [125, 250]]),
    ("t,level / 0,(3)", ":level:skip", 2, []),
    ("t,level / 0,70000", ":level", 2, [[7000]]),
    ("t,level / 0,5 / 1,6 / Keskiarvo,4", ":level", 4, [[5, 6], [5, 6, 4]]),
    ('t,level,note / 0,5,"wet / 1,6,dry', ":level", 2, []),
    ('t,level,note / 0,5," / 1,6,"', ":level", 2, []),
]


@pytest.mark.parametrize(("contents", "suffix", "row", "cured"), REFUSED)
def test_a_refusal_has_its_row_and_cures_that_work(read, contents, suffix, row, cured):
    with pytest.raises(bs2.InputError, match=f"row {row}:") as refusal:
        read(contents, suffix)
    suffixes = [":" + cure.partition(":")[2] for cure in CURE.findall(str(refusal.value))]
    assert [read(contents, each)[0] for each in suffixes] == cured


@pytest.mark.parametrize(
    ("contents", "suffix", "message"),
    [
        ("t,level / 0,5 / 1,6", "", "2 columns"),
        ("v,v / 1,2", ":v", "2 columns named v"),
        ("Sample no level temp / 1 500 21", ":level", "choose by number"),
        ("t,level / 10:00,5", ":1", "no column 1"),
        ("t,level / 0,ERR", ":level:skip", "holds no numbers"),
        ("t,level / 0,5", ":level:rund", "the options, which go last, are round"),
        ("t,level / 0,5", ":level:scale=x", "scale= takes a number"),
        ("t,level / 0,5", ":level:scale=2:scale=3", "twice"),
        ("t,level / 0,5", ":level:sheet=1", "no sheets"),
    ],
)
def test_a_bad_choice(read, contents, suffix, message):
    with pytest.raises(bs2.InputError, match=message):
        read(contents, suffix)


def test_a_sensor_keeps_fractions(read):
    assert read("t temp / 0 21,5 / 1 22,25", ":2:offset=-1", whole=False) == ([20.5, 21.25], [])


def test_the_variables_name_picks_the_column_and_the_cure_keeps_it(read):
    with pytest.raises(bs2.InputError, match=":x:round"):
        read("t,x / 0,1.5", hint="x")


def test_notices_are_few_however_many_rows_are_skipped(read):
    samples, notices = read("t,v" + " / 0,5 / 1," * 900, ":v:skip")
    assert (samples, len(notices)) == ([5] * 900, 6)
    assert "900 rows in all" in notices[-1]


@pytest.mark.posix
@pytest.mark.parametrize("name", [r"C:\data\log.csv", "my log (2).csv", "Al's log.csv", "a:b.csv"])
def test_a_cure_works_as_printed_for_any_name(write, name):
    write(name, "t,water level\n0,1.25\n")
    with pytest.raises(bs2.InputError) as refusal:
        bs2.source(f"{name}:water level")
    cure = CURE.findall(str(refusal.value))[1]
    (through_a_shell,) = shlex.split(cure)
    assert bs2.source(cure) == bs2.source(through_a_shell) == [125]
    assert SourceSpec(cure).path.name == name


@given(
    values=st.lists(st.integers(-32768, 65535), min_size=1, max_size=8),
    delimiter=st.sampled_from(",;\t| "),
    label=st.sampled_from(["{}", "10:00:0{}", "site{}", "2024-03-01 10:00:0{}"]),
    title=st.sampled_from(["", "Pond log\n", "Pond log, May 2024\n\n"]),
    total=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_a_written_column_is_read_back(
    tmp_path_factory, values, delimiter, label, title, total, encoding, line_end
):
    rows = [("at", "level"), *((label.format(n), value) for n, value in enumerate(values))]
    rows += [("Total", sum(values))] * total
    text = title + "".join(f"{at}{delimiter}{value}\n" for at, value in rows)
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert SourceSpec(f"{path}:level").open(warn=lambda _: None) == values
