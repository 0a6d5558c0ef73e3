"""`bs2 prove`, as it is used."""

import json
import re
import shlex
import signal
import threading

import pytest

from command import PATIENCE, V25, cli, start
from outside import ROOT

WORDS = V25 + "a VAR Word\nb VAR Word\nc VAR Word\nr VAR Word\n"
ANY_THREE = [f"--over={name}=0..65535" for name in "abc"]
SUM = [*ANY_THREE, "--reference", "(a + b + c) % 65536"]
FILTER = (
    "x VAR Word\ns VAR Word\nn VAR Word\nGOSUB Ask\ns = x * 16\n"
    "DO\nGOSUB Ask\ns = s - (s / 16) + x\n{}\nDEBUG DEC s / 16, CR\nLOOP\n"
)
FOLLOWS = ["--signal", "Ask:x=0..4095", "--filter", "y + (x - y) / 16", "--tolerance", "1"]
CODES = {"proved": 0, "refuted": 1, "unknown": 3}


@pytest.fixture
def prove(write):
    def prove(source, *flags):
        done = cli("prove", write("p.bs2", source), "--json", "--limit=10min", *flags)
        report = json.loads(done.out)
        assert done.code == CODES[report["verdict"]]
        return report

    return prove


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        ("DEBUG DEC a + b + c", SUM),
        ("r = a MIN b MIN c", [*ANY_THREE, "--result=r", "--reference=max(a, b, c)"]),
        ("r = a & b + (a ^ b >> 1)", [*ANY_THREE, "--result=r", "--reference=(a + b) // 2"]),
        (
            "DEBUG SDEC a - b",
            ["--over=a=-9000..9000", "--over=b=0..20000:7", "--reference=a - b"],
        ),
        (
            "DO WHILE a\nr = r + a.BIT0\na = a >> 1\nLOOP\nDEBUG ? r",
            [*ANY_THREE, "--reference=sum(a >> n & 1 for n in range(16))"],
        ),
        (
            "DATA 1, 4, 9, 16\nREAD a & 3, r\nDEBUG DEC r",
            [*ANY_THREE, "--reference=(a % 4 + 1) ** 2"],
        ),
        (
            'DEBUG DEC a / 100, ".", DEC2 a, " V"',
            [*ANY_THREE, "--reference=a / 100", "--tolerance=0.001"],
        ),
        (
            "FOR b = 1 TO 8\nGOSUB Ask\nr = r + a\nNEXT\nDEBUG DEC r / 8",
            ["--feed=Ask:a=0", "--over=s[8]=0..4095", "--samples=s", "--reference=sum(s) // 8"],
        ),
    ],
)
def test_a_true_claim_is_proved(prove, source, flags):
    report = prove(WORDS + source, *flags)
    assert (report["verdict"], report["counterexample"]) == ("proved", None)
    assert "solver" in report["method"]


@pytest.mark.parametrize(
    "fault", ["r = r + 1", "END", "DO : r = r ^ 1 : LOOP"], ids=["wrong", "silent", "hung"]
)
def test_a_fault_in_one_input_of_2_to_the_48_is_found(prove, fault):
    test = "a * 3 = 4097 AND b ^ a = 51966 AND c - b = 777"
    report = prove(f"{WORDS}r = a + b + c\nIF {test} THEN\n{fault}\nENDIF\nDEBUG DEC r", *SUM)
    a = 4097 * pow(3, -1, 65536) % 65536
    assert report["counterexample"] == {"a": a, "b": a ^ 51966, "c": ((a ^ 51966) + 777) % 65536}


def test_no_solver_runs_on_after_the_verdict(prove):
    threads = threading.active_count()
    prove(WORDS + "r = a / b * b + (a // b) * c", *SUM, "--result=r")
    prove(WORDS + "DEBUG DEC a * b", *ANY_THREE, "--reference=b * a % 65536", "--limit=1s")
    assert threading.active_count() == threads


def test_a_counterexample_is_small(prove):
    report = prove(WORDS + "DEBUG DEC a + b", *ANY_THREE, "--reference=a + b")
    found = report["counterexample"]
    assert (found["a"] + found["b"], found["c"], report["got"]) == (65536, 0, 0)


@pytest.mark.parametrize(
    ("source", "flags", "obstacle"),
    [
        ("DEBUG DEC a + b + c + IN3", SUM, "p.bs2:6 uses a pin"),
        ("HIGH 2\nDEBUG DEC a", ["--over=a=0..3", "--reference=a"], "uses a pin, with HIGH"),
        ("HIGH 2\nDEBUG DEC a", ["--over=a=0..3", "--reference=fsum([a])"], "uses a pin"),
        ("FOR r = 0 TO a / 64 : NEXT\nDEBUG DEC a + b + c", SUM, "loop at p.bs2:6"),
        ("DEBUG DEC a + b + c", [*SUM, "--limit=0s"], "time limit"),
        ("DEBUG DEC a + b + c, CR\nDO : PAUSE 9 : LOOP", [*SUM, "--steps=9"], "loop at p.bs2:7"),
        ("DEBUG DEC a\nPAUSE 9", ["--over=a=0..3", "--reference=a", "--time=8ms"], "limit"),
        ("DEBUG DEC a", [*ANY_THREE, "--reference=sqrt(a * a)"], "cannot read the reference"),
        (FILTER.format("r = IN0"), FOLLOWS, "uses a pin"),
        ("GOSUB Ask\nDEBUG DEC a", ["--signal=Ask:a=0..9", "--filter=x"], "ends"),
    ],
)
def test_unknown_says_what_was_in_the_way(prove, monkeypatch, source, flags, obstacle):
    monkeypatch.setattr("bs2.proofs.executor.MOST_PASSES", 20)
    report = prove(WORDS + source, *flags)
    assert report["verdict"] == "unknown" and obstacle in report["method"]


def test_what_the_solver_cannot_read_is_swept_if_it_is_small(prove):
    flags = ["--over=a=0..999", "--reference=sqrt(a)", "--tolerance"]
    assert "all 1,000 inputs" in prove(WORDS + "DEBUG DEC SQR a", *flags, "1")["method"]
    assert prove(WORDS + "DEBUG DEC SQR a", *flags, "0.98")["verdict"] == "refuted"


def test_a_proof_names_the_choices_of_ours_that_it_meets(prove):
    flags = ["--result=r", "--over=a=0..65535", "--reference=1000 // b if b else 65535"]
    source = WORDS + "r = 1000 / b"
    assert prove(source, *flags, "--over=b=0..9")["assumptions"] == [
        "our choice for division by zero"
    ]
    assert prove(source, *flags, "--over=b=1..9")["assumptions"] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("extra", "verdict"),
    [
        ("", "proved"),
        ("n = n + 1 // 10\nIF n > 9 THEN s = 0", "proved"),
        ("IF x = 2718 AND s = 31416 THEN s = s + 99", "refuted"),
        ("n = n + 1\nIF n = 3000 THEN s = s + 99", "refuted"),
        ("IF x = 1234 THEN\nDO : n = n ^ 1 : LOOP\nENDIF", "refuted"),
        ("IF x = 1234 THEN END", "unknown"),
    ],
)
def test_a_filter_for_every_signal(prove, extra, verdict):
    assert prove(V25 + FILTER.format(extra), *FOLLOWS)["verdict"] == verdict


@pytest.mark.slow
def test_a_filter_of_signed_samples(prove):
    step = "s = s + 32768 - (s + 32768 / 16) + 2048 + x - 32768"
    source = V25 + FILTER.format("").replace("s = s - (s / 16) + x", step)
    flags = ["--signal=Ask:x=-2000..2000", "--filter=y + (x - y) / 16", "--result=s", "--signed"]
    assert prove(source, *flags, "--scale=16", "--tolerance=1")["verdict"] == "proved"


@pytest.mark.slow
def test_the_bound_of_listing_1_is_tight(note):
    """A search of its 65,536 states gives -1.875, which only a hostile signal comes near."""
    flags = ("prove", "note/smooth", "--note", note, "--limit=10min", "--filter=y + (x - y) / 16")
    assert [cli(*flags, "--tolerance", each).code for each in (1.875, 1.7)] == [0, 1]


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        (WORDS + "r = a + b + c", [*ANY_THREE, "--result=r", "--reference=a + b + c"]),
        (V25 + FILTER.format("IF x > 4000 THEN s = 0"), FOLLOWS),
    ],
)
def test_a_refutation_s_command_and_case_show_it(prove, write, source, flags):
    report = prove(source, *flags)
    shown = cli(*shlex.split(report["command"])[1:], stdin="continue\nprint r\n")
    assert re.search(rf"(?m)^(r = )?{report['got']}\b", shown.out)
    done = cli("test", write("p.toml", f'program = "p.bs2"\n{report["case"]}'))
    assert done.code == 1 and re.search(rf"is not between .*: {report['got']}\n", done.out)


CLAIM = 'program = "p.bs2"\n[[claim]]\nover.a = "0..65535"\nresult = "r"\n'


@pytest.mark.parametrize(
    ("keys", "code", "said"),
    [
        ('reference = "a"', 0, "1 claim: 1 as claimed"),
        ('reference = "a + 1"', 1, "[[case]]"),
        ('reference = "a + 1"\nholds = false', 0, "(a known fault)"),
        ('reference = "a"\nholds = false', 1, "holds = false"),
        ('reference = "a + 5"\nover.b = "5"\nset.c = 0\ndefine = "K CON 1"', 1, "--case 'claim 1'"),
        ("", 2, "reference is missing"),
        ('reference = "a"\nfilter = "x"', 2, "does not belong"),
        ('reference = "a"\ntolerance = -1', 2, "negative"),
        ('refrence = "a"', 2, "p.toml:5"),
        ('reference = "open(a)"', 2, "cannot use open"),
        ('reference = "a.__class__"', 2, "cannot use a.__class__"),
    ],
)
def test_claims_in_a_rig(write, keys, code, said):
    write("p.bs2", WORDS + "r = a")
    done = cli("prove", write("p.toml", CLAIM + keys))
    assert done.code == code and said.replace("'", "") in re.sub("['\"]", "", done.out + done.err)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["follow-line"], "no [[claim]]"),
        (["--over=a=0..1", "--reference=a"], "name the TARGET"),
        (["smooth", "--filter=y + (x - y) // 16"], "no rounding"),
        (["smooth", "--filter=2 * y + x"], "less than 1"),
        (["smooth", "--filter=y + z"], "'z' is not defined"),
        (["smooth", "--filter=x", "--signal=0..99999"], "holds only"),
        (["mode", "--filter=x"], "--signal LABEL:VAR=LOW..HIGH"),
        (["smooth", "--limit=soon"], "not a time"),
    ],
)
def test_a_bad_question_is_an_error(flags, said):
    done = cli("prove", *flags)
    assert done.code == 2 and said in done.err


@pytest.mark.posix
@pytest.mark.slow
def test_ctrl_c_answers(write):
    write("p.bs2", WORDS + "r = a / b * b + (a // b) * c")
    hard = 'reference = "a * c % 65536"\nover.b = "1..65535"\nover.c = "0..65535"\n'
    rig = f'{CLAIM}reference = "0"\n{CLAIM.partition(chr(10))[2]}{hard}'
    with start("prove", write("p.toml", rig), "--limit=1h") as running:
        assert running.stdout.readline().startswith(b"proved")
        running.send_signal(signal.SIGINT)
        assert running.wait(PATIENCE) == 130
        assert b"Traceback" not in running.stderr.read()


@pytest.mark.slow
def test_our_routines_are_as_claimed():
    done = cli("prove", "--json", "--limit=10min")
    assert {each["verdict"] for each in json.loads(done.out)} == {"proved"}


@pytest.mark.slow
def test_the_accuracy_table_is_what_is_proved_of_the_note(note):
    done = cli("prove", "note", "--note", note, "--json", "--limit=10min")
    found = {(it["target"], it["claim"], it["verdict"]) for it in json.loads(done.out)}
    page = (ROOT / "docs" / "note.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(\S+)` \| (.+) \| (proved|refuted|unknown) \|$", page)
    assert (done.code, found) == (0, {(f"note/{name}", *rest) for name, *rest in rows})


def test_a_rig_names_and_scales_what_is_plotted():
    plot = cli("run", "linear", "--plot", "--feed=100,100,100").err
    assert "sample" in plot and "level" in plot and "column" not in plot and "1600" not in plot


@pytest.mark.parametrize("feed", ["1000,9000,9001", "step(5, 9000, at=30000)+noise(0,count=30009)"])
def test_a_sample_outside_the_rig_s_range_draws_advice_once(feed):
    [advice] = json.loads(cli("run", "smooth", "--json", "--feed", feed).out)["advice"]
    assert advice["kind"] == "range" and "9000" in advice["message"]


@pytest.mark.parametrize(
    ("bounds", "code"),
    [
        ("DEBUG = [1.4, 1.6]", 0),
        ("DEBUG = [2, 3]", 1),
        ("a = [7, 7]", 0),
        ("a = [0, 6]", 1),
        ("a = 7", 1),
    ],
)
def test_a_case_can_expect_bounds(write, bounds, code):
    source = write("p.bs2", f'{WORDS}a = 7\nDEBUG "1.5 V"\n\' expect between.{bounds}\n')
    assert cli("test", source).code == code


@pytest.mark.parametrize("missing", ["z3", "numpy"])
def test_without_the_extra_it_names_all_that_is_needed(monkeypatch, missing):
    monkeypatch.setattr("bs2.cli.proving.find_spec", lambda name: name != missing)
    done = cli("prove", "smooth")
    assert done.code == 2 and "z3-solver numpy" in done.err
