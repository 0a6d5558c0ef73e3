"""Hazards, coverage, breakpoints and watches find in traces just what they do in single steps."""

import random

import pytest

import bs2
from bs2.checks.coverage import Recorder
from bs2vm.machine import Machine
from bs2vm.translator import cache
from bs2vm.translator.watching import Observer
from command import V25
from wandering import busy_stamp, computing_stamp, wandering_stamp, whole_state

pytestmark = pytest.mark.slow


MAKERS = [computing_stamp, wandering_stamp, computing_stamp, busy_stamp]


@pytest.fixture(autouse=True)
def eagerly(monkeypatch):
    monkeypatch.setattr(cache, "HOT", 2)


def pair(seed, **options):
    """Two of a Stamp, of which the second is made to step."""
    traced, stepped = (MAKERS[seed % 4](seed, **options) for _ in range(2))
    stepped._board.machine.observers.append(Observer())
    return traced, stepped


def slices(seed):
    draw = random.Random(seed)
    return [(draw.randrange(100, 500), draw.uniform(0.06, 0.9)) for _ in range(5)]


def hazards(stamp, limits):
    """With all that the checks remember, since any of it may decide a later finding."""
    result, found = stamp.run(*limits), stamp._board.watcher
    listed = [(*hazard, hazard.likely) for hazard in result.hazards]
    return listed, found.wrapped, found.provenance.words, found.provenance.bytes, whole_state(stamp)


@pytest.mark.parametrize("seed", range(24))
def test_hazards(seed):
    traced, stepped = pair(seed, hazards=True)
    for limits in slices(seed):
        assert hazards(traced, limits) == hazards(stepped, limits)


TERMS = ["a", "b", "n", "c", "t(n & 3)", "t(c)", "1", "3", "200", "-2", "Minus", "40000", "IN3"]
OPERATORS = [
    "+",
    "+",
    "-",
    "-",
    "*",
    "|",
    "^",
    "&",
    "&",
    "<<",
    ">>",
    "*/",
    "**",
    "/",
    "//",
    "MIN",
    "MAX",
    "DIG",
]
STATEMENTS = [
    *["{v} = {e}"] * 6,
    *("IF {e} > {e} THEN {v} = {e}", "IF {e} = {e} THEN {v} = ~{e}", "{v} = SIN {e}"),
    *("LOOKUP n & 1, [{e}, {e}], {v}", "FOR c = {e} & 3 TO {e} & 259 : NEXT", "DEBUG DEC {e}"),
]


def late_trouble(seed):
    """Values begin small and grow, so that most hazards first arise in code that is hot."""
    draw = random.Random(seed)

    def fill(template):
        while "{" in template:
            terms = [draw.choice(TERMS[: draw.choice([5, 9, 13])]) for _ in range(3)]
            text = " ".join(
                [terms[0], *(f"{draw.choice(OPERATORS)} {t}" for t in terms[1 : draw.randrange(4)])]
            )
            target = draw.choice(["a", "b", "c", "t(n & 3)"])
            template = template.replace("{e}", f"({text})", 1).replace("{v}", target, 1)
        return template

    body = "\n".join(map(fill, draw.choices(STATEMENTS, k=3)))
    names = "a VAR Word\nb VAR Word\nn VAR Word\nt VAR Byte(4)\nc VAR Byte\nMinus CON -7\n"
    return bs2.compile(f"{V25}{names}DO\nn = n + 1 + (n >> 3)\n{body}\nLOOP")


@pytest.mark.parametrize("seed", range(80))
def test_hazards_that_arise_late(seed):
    traced, stepped = (bs2.Stamp(late_trouble(seed), hazards=True) for _ in range(2))
    stepped._board.machine.observers.append(Observer())
    for _ in range(4):
        assert hazards(traced, [230]) == hazards(stepped, [230])


@pytest.mark.parametrize("seed", range(16))
def test_coverage_and_time(seed):
    stamps = pair(seed)
    traced, stepped = (Recorder(stamp._board) for stamp in stamps)
    for limits in slices(seed):
        assert stamps[0].run(*limits) == stamps[1].run(*limits)
        assert (traced.exits, traced.time) == (stepped.exits, stepped.time)
        assert traced.time.total() == stamps[0]._board.clock.now


@pytest.mark.parametrize("seed", range(16))
def test_breakpoints_and_watches(seed):
    def stops(stamp):
        debugger, draw = bs2.Debugger(stamp, steps=1500, seconds=3), random.Random(seed)
        debugger.break_at("label1", draw.choice([None, "a & 7 = 3", "t(i) > 99", "IN5"]))
        debugger.watch(draw.choice(["t", "c > 200", "b.BIT15", "t(i) & 1", "IN5", "OUTC"]))
        return [
            (debugger.resume(), [*map(str, debugger._engine.hits)], whole_state(stamp))
            for _ in range(40)
        ]

    traced, stepped = pair(seed, hazards=seed % 3 == 0)
    assert stops(traced) == stops(stepped)


def test_a_hook_can_set_a_breakpoint_in_hot_code():
    stamp = bs2.Stamp(bs2.compile("a: W0 = W0 + 1 : GOSUB Look\nb: GOTO a", stubs=["Look"]))
    debugger = bs2.Debugger(stamp, steps=9000)
    debugger.watch("W9")
    stamp.hook("Look", lambda stamp: stamp["W0"] == 500 and debugger.break_at("b"))
    assert (debugger.resume().stop, stamp["W0"]) == ("break", 500)


def test_a_watched_loop_seldom_steps(monkeypatch):
    steps, step = [], Machine._step
    monkeypatch.setattr(Machine, "_step", lambda machine: steps.append(1) or step(machine))
    stamp = bs2.Stamp(bs2.compile("FOR W0 = 1 TO 9000 : W1 = W1 + 3 : NEXT"), hazards=True)
    Recorder(stamp._board)
    debugger = bs2.Debugger(stamp)
    debugger.watch("W1 > 26000")
    assert (debugger.resume().stop, stamp["W1"]) == ("break", 26001)
    assert len(steps) < stamp.steps / 20
