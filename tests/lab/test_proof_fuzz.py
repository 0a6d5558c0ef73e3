"""On generated routines, a proof agrees with the machine and never contradicts a sweep."""

import os
import random
from itertools import product

import pytest

from bs2.board.board import Board
from bs2.board.compiling import Additions, compile_project
from bs2.proofs.deciding import decide
from bs2.proofs.executor import Executor
from bs2.proofs.results import result_of
from bs2.proofs.terms import Assignment, variable
from bs2.proofs.verdict import Undecided
from bs2.rigs.claims import Claim
from bs2.rigs.setup import Setup
from bs2.sweeps.routines import Routine
from bs2.sweeps.runner import run_sweep
from bs2.sweeps.trials import Plan
from command import V25

pytestmark = pytest.mark.slow

SEEDS = range(int(os.environ.get("BS2_PROOF_SEEDS", "30")))
HEAD = V25 + (
    "a VAR Word\nb VAR Word\nr VAR Word\nt VAR Word(3)\nk VAR Byte\ni VAR Nib\nj VAR Nib\n"
    "DATA 3, 200, 7, 0, 9\n"
)
PLACES = ["r", "r", "k", "t(1)", "t(k // 3)", "r.HIGHBYTE", "r.BIT15", "k.NIB1", "r.LOWBIT(k & 15)"]
BINARY = [*"+-+-*/&|^", "**", "*/", "//", "MIN", "MAX", "<<", ">>", "DIG", "REV"]
PRINTED = [
    *("DEC r", "SDEC r", "DEC k", "DEC2 k", "DEC r, CR", '"-"', '"."', '" "', '"x7"', "CR", "? r"),
    *("HEX k", "k", 'REP "*"\\k & 3', "SDEC3 r", "CLS", "CRSRXY, 49, 50"),
]


def expression(draw, depth=2):
    if not depth or draw.random() < 0.25:
        return str(draw.choice([*"abab", *PLACES, 0, 1, 3, 8, 255, 40000, 65535]))
    if draw.random() < 0.2:
        return (
            f"({draw.choice(['-', '~', 'ABS', 'NCD', 'DCD', 'SQR'])} {expression(draw, depth - 1)})"
        )
    return f"({expression(draw, depth - 1)} {draw.choice(BINARY)} {expression(draw, depth - 1)})"


def statements(draw, depth, may_call=True):
    def value():
        return expression(draw)

    def test():
        return f"{expression(draw, 1)} {draw.choice(['<', '=', '>=', '<>'])} {expression(draw, 1)}"

    def block():
        return statements(draw, depth - 1, may_call)

    counter = "ij"[depth % 2]
    simple = [
        *[lambda: f"{draw.choice(PLACES)} = {value()}"] * 5,
        lambda: f"LOOKUP {value()} & 3, [{value()}, 5, {value()}], r",
        lambda: f"LOOKDOWN {value()}, {draw.choice(['', '<', '>='])}[4, {value()}, 0], k",
        lambda: f"READ {value()} & 7, k",
        lambda: f"DEBUG {', '.join(draw.choices(PRINTED, k=2))}",
        lambda: f"IF {test()} THEN {'GOSUB Sub' if may_call else 'RETURN'}",
        lambda: f"BRANCH {value()} & 7, [Last, Last]" if may_call else "RANDOM r",
    ]
    nested = [
        lambda: f"IF {test()} THEN\n{block()}\nELSE\n{block()}\nENDIF",
        lambda: f"IF {test()} AND NOT {test()} THEN\n{block()}\nENDIF",
        lambda: f"FOR {counter} = {value()} & 3 TO 2\n{block()}\nNEXT",
        lambda: f"SELECT a // 4\nCASE 0\n{block()}\nCASE > 2\n{block()}\nENDSELECT",
        lambda: "DO WHILE k > 0\nk = k / 4\nr = r + 1\nLOOP",
    ]
    return "\n".join(each() for each in draw.choices(simple + nested * (depth > 0), k=2))


def routine(draw):
    body = "\n".join(statements(draw, 2) for _ in range(2))
    last = ", ".join(draw.choices(PRINTED[:11], k=2))
    source = f"{HEAD}{body}\nLast:\nDEBUG {last}\nEND\nSub:\n{statements(draw, 0, False)}\nRETURN\n"
    low = draw.choice([0, 0, 250, 32764, 65528])
    return Board(compile_project(source, Additions())), {"a": range(low, low + 8), "b": range(5)}


@pytest.mark.parametrize("seed", SEEDS)
def test_symbols_end_as_the_machine_does(seed):
    draw = random.Random(seed)
    board, ranges = routine(draw)
    points = [dict(zip(ranges, each, strict=True)) for each in product(*ranges.values())]
    assignments, plan = [*map(Assignment, points)], Plan(ranges, "0")
    executor = Executor(board, lambda truth: any(each(truth) for each in assignments))
    start = executor.start()
    for name, values in ranges.items():  # Wide bounds leave less to fold away.
        ends = draw.choice([(values[0], values[-1]), (0, 0xFFFF)])
        start.ram.write(board.slot.variables[name.upper()].bit, 16, variable(name, *ends))
    ends, run = executor.run(start, lambda: None), Routine(board, plan)
    for inputs, known in zip(points, assignments, strict=True):
        [path] = [each for each in ends if known(each.guard)]
        attempt = run(inputs)
        assert [known(path.ram.read(16 * n, 16)) for n in range(3, 16)] == [
            *board.machine.memory.ram[3:16]
        ]
        assert attempt.report.steps <= executor.steps
        assert attempt.report.seconds * 1e9 <= executor.longest_time
        try:
            result = result_of(executor, board, path, plan)
        except Undecided:
            continue
        assert attempt.got == (
            "no number printed" if result is None else known(result.top) / result.bottom
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_verdict_never_contradicts_a_sweep(seed, monkeypatch):
    """The reference is a table of the routine's own results, perhaps with one of them changed."""
    monkeypatch.setattr("bs2.proofs.ranges._FIRST_TRIES", 2)
    monkeypatch.setattr("bs2.proofs.ranges._SWEEP_SECONDS", 0)
    draw = random.Random(f"verdict {seed}")
    board, ranges = routine(draw)
    run = Routine(board, Plan(ranges, "0", "r"))
    table = [run({"a": a, "b": b}).got for a, b in product(*ranges.values())]
    run.start.restore()
    table[draw.randrange(1, len(table) - 1)] += draw.choice([0, 0, 1, -2])
    question = {"result": "r", "tolerance": draw.choice([0, 0, 1])}
    question["reference"] = f"{table}[(a - {ranges['a'][0]}) * 5 + b]"
    swept = run_sweep(board, Plan(ranges, **question), 1, None)
    verdict = decide(board, Claim("", Setup(), {"over": ranges, **question}, {}), 600, id)
    assert verdict.answer == ("proved" if swept.passed else "refuted")


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_filter_s_verdict_is_true_of_every_short_signal(seed):
    draw = random.Random(seed)
    scale, share, tolerance = (
        draw.choice([2, 4, 10]),
        draw.choice([2, 3, 4]),
        draw.choice([0.5, 1, 2]),
    )
    step = draw.choice(
        [
            f"s - (s / {share}) + (x * {scale} / {share})",
            f"s * {share - 1} + (x * {scale}) + {draw.randrange(3)} / {share}",
            f"s * {share - 1} + (x * {scale}) / {share} ^ (x / 7)",
        ]
    )
    source = (
        f"{V25}x VAR Word\ns VAR Word\nGOSUB Ask\ns = x * {scale}\n"
        f"DO\nGOSUB Ask\ns = {step}\nDEBUG DEC s / {scale}, CR\nLOOP\nAsk: RETURN\n"
    )

    def built():
        board = Board(compile_project(source, Additions()))
        board.feed("Ask", "x", [])
        return board

    def worst(signal):
        y = signal[0]
        for x in signal[1:]:
            y += (x - y) / share
        return abs(run({"signal": signal}).got - y)

    run = Routine(built(), Plan({}, "0", samples="signal"))
    question = {"filter": f"y + (x - y) / {share}", "tolerance": tolerance}
    verdict = decide(built(), Claim("", Setup(range=range(8)), question, {}), 4, id)
    if verdict.answer == "refuted":
        assert worst(verdict.counterexample.samples) > tolerance
    else:
        signals = (each for length in (2, 3, 4) for each in product(range(8), repeat=length))
        assert max(map(worst, signals)) <= tolerance + 1e-9
