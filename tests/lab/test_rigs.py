"""`bs2 test` and the pytest plugin."""

import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

from command import PATIENCE, V25, cli

PROGRAM = (
    V25
    + """n VAR Word
DEBUG "start", CR
IF n > 9 THEN
  DEBUG "big", CR
ELSE
  DEBUG DEC n * 2, CR
ENDIF
PULSOUT 3, 500
"""
)

# Format 1, with every key. It must go on passing, unchanged, in every release.
FORMAT_1 = r"""
format = 1
about = "Everything a rig can say"
program = "all.bs2"
model = "BS2e"
define = ["k CON 2"]
stub = ["Skipped"]
call = "Routine"
input = "7\r"
steps = 1000
time = "1min"
set = { t = [1, 2] }
feed."Fed:B10" = "ramp(5, 6)"
send."1@1s" = "A"
pin."2@500ms" = 1
pulse."3@1.01s" = "1ms,2,5ms"
part = [{ kind = "ping", pin = 4, source = 10 }]

[expect]
output = "15A1\r"
lines = ["15A1"]
pattern = "^15"
variables = { t = [1, 2], W6 = 500, W7 = 290, W8.BIT2 = 0 }
pins = { P4 = { level = 0, pulses = 1, width = "10us", tones = 0 }, P5.output = "x" }
time = ["1s", "1.1s"]
stop = "return"
hazards = []

[[case]]
name = "no constant"
define = []
expect.error = 110
"""
ALL = (
    V25
    + """t VAR Byte(2)
Routine:
  GOSUB Skipped : GOSUB Fed : DEBUGIN DEC B8 : SERIN 1, 84, [B9] : PULSIN 3, 1, W6
  PULSOUT 4, 5 : PULSIN 4, 1, W7 : SEROUT 5, 84, ["x"]
  DEBUG DEC B8 + B10 + t(0) + k, B9, BIN IN2, CR
  RETURN
"""
)


@pytest.fixture
def rig(write):
    write("p.bs2", PROGRAM)
    return lambda text: write("r.toml", 'program = "p.bs2"\n' + text)


def test_a_rig_of_format_1(write):
    write("all.bs2", ALL)
    assert cli("test", write("all.toml", FORMAT_1)).out.splitlines()[-1] == "2 passed, 0 failed"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_rig_as_windows_saves_it(rig, write, encoding):
    write("r.toml", 'program = "p.bs2" # 20 °C\r\nexpect.stop = "end"'.encode(encoding))
    assert cli("test").out.splitlines()[-1] == "1 passed, 0 failed"


@pytest.mark.parametrize("expectation", ['output = "start\\r6\\r"', 'lines = ["start", "6"]'])
def test_wrong_output_shows_a_diff_and_the_line_that_printed_it(rig, expectation):
    done = cli("test", rig(f"set.n = 4\nexpect.{expectation}"))
    lines = [line.strip().removesuffix("\\r") for line in done.out.splitlines()]
    assert done.code == 1
    assert {"-6", "+8", "the first wrong byte was printed by p.bs2:7", "DEBUG DEC n * 2, CR"} <= {
        *lines
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it expects nothing"),
        ("[expect]\nvariables = {}\npattern = ''", "it expects nothing"),
        ("[[case]]\nname = 'a'", "it expects nothing"),
        ("stpes = 5", "r.toml:2: unknown key 'stpes'; did you mean steps?"),
        (
            "[[case]]\nexpect.ouput = ''",
            "r.toml:3: in 'case 1': expect: unknown key 'ouput'; did you",
        ),
        ("expect.pins.P3.pulse = 1", "did you mean pulses?"),
        ("format = 2", "upgrade bs2lab"),
        ("steps = 'many'", "steps: expected a whole number"),
        ("steps = ", "r.toml:2:"),
        ("input = \u201cx\u201d", "retype its quotes"),
        ("expect.stop = 'ned'", "did you mean end?"),
        ("expect.stop = 'hang'", "but got end"),
        ("expect.pattern = 'big'", "does not match"),
        ("expect.pattern = '('", "no regular expression"),
        ("expect.variables.n = 3", "n is 0, not 3"),
        ("expect.variables.m = 3", "'m' is not defined"),
        ("expect.pins.P3.pulses = 2", "P3 has pulses = 1, not 2"),
        ("expect.pins.P3.width = '2ms'", "took 1 ms, not 2ms"),
        ("expect.time = ['1s', '2s']", "not 1s to 2s"),
        ("expect.hazards = ['index']", "there was none"),
        ("expect.error = 126", "but it compiles"),
        ("expect.lines = ['start', '0', 'more']", "the output ends early"),
    ],
)
def test_what_fails(rig, text, message):
    done = cli("test", rig(text))
    assert (done.code, done.out.splitlines()[-1]) == (1, "0 passed, 1 failed")
    assert message in done.out


def test_every_case_has_a_step_cap(write):
    done = cli("test", write("p.bs2", V25 + "DO : PAUSE 1 : LOOP\n' expect output = ''"))
    assert (done.code, "1,000,000 steps" in done.out) == (1, True)


def test_finding_nothing_is_a_failure(write):
    write("pyproject.toml", "[project]")
    write("other.toml", 'program = "ls"')
    write("p.bs2", "END ' expect the worst")
    done = cli("test")
    assert (done.code, "no tests found" in done.err) == (1, True)


def test_a_folder_with_no_rigs_does_not_hide_a_program(write):
    write("smooth/readings.csv", "1")
    assert cli("test", "smooth").code == 0


def test_update_records_results_and_keeps_the_rest(rig):
    rig(
        """# kept
[[case]]
name = "small"  # kept too
set.n = 4

[[case]]
name = "large"
set.n = 10
[case.expect]
lines = [
    "start",  # and this
    "wrong",
]
variables = { n = 1, n.BIT1 = 0 }
pins.P3.width = "9ms"
""".replace("n = 1, n.BIT1 = 0", "W0 = 1, n.BIT1 = 0")
    )
    assert cli("test", "--update").code == cli("test").code == 0
    text = Path("r.toml").read_text()
    assert all(comment in text for comment in ("# kept\n", "# kept too", "# and this"))
    assert [case["expect"] for case in tomllib.loads(text)["case"]] == [
        {"stop": "end", "lines": ["start", "8"]},
        {
            "lines": ["start", "big"],
            "variables": {"W0": 10, "n": {"BIT1": 1}},
            "pins": {"P3": {"width": "1 ms"}},
        },
    ]


def test_update_rewrites_comments_in_the_files_own_encoding(write):
    old = "DEBUG DEC 5, CR, DEC 6 ' expect: 4\r\nB0 = 2 ' 20 °C\r\n"
    old += "' expect variables = { B0 = 1 }\r\n"
    write("p.bs2", old.encode("cp1252"))
    assert cli("test", "--update").code == 0
    new = old.replace(": 4", ": 5").replace("B0 = 1", "B0 = 2") + "' expect: 6\r\n"
    assert Path("p.bs2").read_bytes() == new.encode("cp1252")


@pytest.mark.parametrize(
    "source", ["DEBUG 27, 0, 200, 34, 92, 10, 127", "n VAR Nib\nn = 3\nPULSOUT 1, 9"]
)
@pytest.mark.parametrize("target", ["p.bs2", "r.toml"])
def test_what_update_records_then_passes(rig, write, source, target):
    rig("")
    write("p.bs2", source)
    assert [cli("test", target, *flag).code for flag in ([], ["--update"], [])] == [1, 0, 0]
    write(
        "p.bs2",
        "DEBUG 1\n" * ("DEBUG" in source) + Path("p.bs2").read_text().replace("n = 3", "n = 4", 1),
    )
    assert cli("test", target).code == 1


def test_junit(rig):
    rig(
        "[[case]]\nname = 'a'\nexpect.stop = 'end'\n"
        "[[case]]\nname = '<b>'\nexpect.output = \"\\u0000\""
    )
    cli("test", "--junit", "report.xml")
    cases = ElementTree.parse("report.xml").findall("testsuite/testcase")
    assert [(case.get("name"), len(case)) for case in cases] == [("a", 0), ("<b>", 1)]


def test_coverage_and_profile(rig):
    done = cli("test", rig("expect.stop = 'end'"), "--coverage", "--lcov", "c.info", "--profile")
    assert done.out.splitlines()[2].split()[1:] == [
        "4/5",
        "80%",
        "1/2",
        "50%",
        "not",
        "run:",
        "5;",
        "one",
        "way",
        "only:",
        "4",
    ]
    assert "p.bs2:3" in done.out.splitlines()[4]  # six bytes at 9600 baud outweigh all else
    records = Path("c.info").read_text().splitlines()
    assert {"DA:5,0", "DA:7,1", "BRDA:4,1,0,1", "BRDA:4,1,1,0", "LF:5", "LH:4"} <= {*records}


def pytest_says(*words):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *words]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE).stdout


@pytest.mark.parametrize("flags", [[], ["-n", "2"]])
def test_the_plugin_collects_rigs_and_offers_the_fixture(rig, write, flags):
    rig("[[case]]\nexpect.stop = 'end'\n[[case]]\nexpect.variables.n = 1")
    write("q.bs2", "DEBUG DEC 1 ' expect: 1")
    test = """
def test_it(stamp):
    assert stamp("p.bs2").run(99).output == stamp("r.toml").run(99).output == b"start\\r0\\r"
    assert stamp("DEBUG DEC 1 + 2").run(9).output == b"3"
    assert stamp("mode").run(999).stop == "end"
"""
    write("test_it.py", test)
    report = pytest_says(*flags)
    assert "1 failed, 3 passed" in report
    assert "n is 0, not 1" in report


def test_the_plugin_loads_nothing_heavy_into_other_projects(write):
    write("settings.toml", "key = 1")
    write(
        "test_it.py",
        "import sys\ndef test_it():\n"
        "    assert not {'lark', 'bs2vm', 'bs2parser'} & {*sys.modules}",
    )
    assert "1 passed" in pytest_says()
