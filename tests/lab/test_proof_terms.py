"""Symbols mean what Python's integers mean, and what the machine's operators do."""

import math
import operator
import random
from itertools import product

import pytest
import z3

from bs2.proofs import orders, terms
from bs2.proofs.formulas import apply
from bs2.proofs.smtlib import name_of
from bs2.proofs.solver import ENCODINGS
from bs2.proofs.terms import Assignment, Term, bounds, variable
from bs2vm.image.operators import OPERATORS

pytestmark = pytest.mark.slow

EDGES = [0, 1, 2, 4, 5, 15, 16, 17, 127, 128, 255, 256, 32767, 32768, 65534, 65535]


def solver_agrees(encoding, term, values, expected):
    """With the variables fixed, the term can be the expected value and no other."""
    differs = terms.negation(terms.equal(term, expected))
    if not isinstance(differs, Term):
        return not differs
    solver = z3.Solver()
    variables = [each for each in terms.subterms([differs]) if each.op == "variable"]
    fixed = (
        f"(assert (= {name_of(it)} {encoding.number(values[it.detail], it)}))" for it in variables
    )
    solver.from_string(encoding.script(differs) + "".join(fixed))
    return solver.check() == z3.unsat


@pytest.mark.parametrize("each", OPERATORS, ids=lambda it: f"{it.code}{it.symbol}")
def test_an_operator_s_symbolic_meaning_is_the_one_that_runs(each):
    names = "ab"[: 1 + ("{b}" in each.python)]
    draw, is_huge = random.Random(each.code), each.symbol == "ATN"
    top = 15 if is_huge else 0xFFFF
    term = apply(each, *(variable(name, 0, top) for name in names))
    values = [it for it in EDGES if it <= top] + [draw.randint(0, top) for _ in range(8)]
    cases = list(product(values, repeat=len(names)))
    for operands in cases:
        assert Assignment(dict(zip(names, operands, strict=True)))(term) == each.apply(*operands)
    for operands, encoding in product(draw.sample(cases, 2), ENCODINGS):
        named = dict(zip(names, operands, strict=True))
        assert solver_agrees(encoding, term, named, each.apply(*operands))
    for a, b in draw.sample(cases, 24) if len(names) == 2 and not is_huge else ():
        assert Assignment({"a": a})(apply(each, variable("a", 0, top), b)) == each.apply(a, b)
        assert Assignment({"b": b})(apply(each, a, variable("b", 0, top))) == each.apply(a, b)


def nonzero(b):
    return terms.choose(terms.equal(b, 0), 1, b)


# The symbolic function, and Python's.
FUNCTIONS = [
    (terms.add, operator.add),
    (terms.subtract, operator.sub),
    (terms.multiply, operator.mul),
    (terms.at_most, operator.le),
    (terms.equal, operator.eq),
    (lambda a, b: terms.divide(a, nonzero(b))[0], lambda a, b: a // (b or 1)),
    (lambda a, b: terms.divide(a, nonzero(b))[1], lambda a, b: a % (b or 1)),
    (lambda a, b: terms.divide(terms.add(a, b), 8)[0], lambda a, b: (a + b) // 8),
    (lambda a, b: terms.divide(terms.add(a, b), 8)[1], lambda a, b: (a + b) % 8),
    (lambda a, b: terms.choose(terms.at_most(a, b), a, b), min),
    (lambda a, b: terms.choose(terms.at_most(terms.add(b, 1), a), a, b), max),
    (lambda a, b: terms.choose(terms.at_most(1, a), b, 0), lambda a, b: b if a >= 1 else 0),
    (lambda a, _: terms.clamped(a, 1, 6), lambda a, _: min(6, max(1, a))),
    (lambda a, b: terms.bitwise("and", a, b), operator.and_),
    (lambda a, b: terms.bitwise("or", a, b), operator.or_),
    (lambda a, b: terms.bitwise("xor", a, b), operator.xor),
    (lambda a, _: terms.square_root(a), lambda a, _: math.isqrt(max(a, 0))),
]


@pytest.mark.parametrize("seed", range(40))
def test_no_simplification_changes_a_value(seed):
    draw = random.Random(seed)
    for _ in range(8):
        low = draw.choice([0, 0, -3, 5])
        ranges = {"a": range(low, low + draw.choice([2, 9, 20])), "b": range(draw.choice([2, 18]))}
        points = [dict(zip(ranges, each, strict=True)) for each in product(*ranges.values())]
        pool = [(variable(k, v[0], v[-1]), [it[k] for it in points]) for k, v in ranges.items()]
        pool += [(n, [n] * len(points)) for n in draw.sample([0, 1, 2, 3, 7, 8, 12, 16, -1], 3)]
        assignments = [*map(Assignment, points)]
        for _ in range(10):
            (symbolic, plain), (a, b) = draw.choice(FUNCTIONS), draw.choices(pool, k=2)
            term, values = symbolic(a[0], b[0]), [*map(plain, a[1], b[1])]
            assert [each(term) for each in assignments] == values
            assert bounds(term)[0] <= min(values) <= max(values) <= bounds(term)[1]
            pool += [(term, [*map(int, values)])] * 2 * (max(map(abs, bounds(term))) < 1 << 20)
        (term, values), at = pool[-1], draw.randrange(len(points))
        assert all(solver_agrees(each, term, points[at], values[at]) for each in ENCODINGS)


@pytest.mark.parametrize("seed", range(10))
def test_trying_each_order_finds_what_trying_each_value_does(seed):
    draw, applied = random.Random(seed), 0
    points = [Assignment(dict(zip("abc", it, strict=True))) for it in product(range(8), repeat=3)]
    for _ in range(60):
        pool, truths = [variable(name, 0, 7) for name in "abc"] * 3 + [0, 7, 9, 3], []
        for _ in range(4):
            a, b = draw.choices(pool, k=2)
            test = draw.choice([terms.at_most, terms.equal])
            truths.append(test(terms.add(a, draw.choice([0] * 6 + [1, 1, -1, 2])), b))
            pool.append(terms.choose(truths[-1], *draw.choices(pool, k=2)))
        question = terms.both(*(draw.choice([it, terms.negation(it)]) for it in truths))
        if isinstance(question, Term) and (variables := orders.compared_variables(question)):
            found = orders.example_among_orders(question, variables, lambda: None)
            assert bool(found and found(question)) == any(each(question) for each in points)
            applied += 1
    assert applied


def test_there_are_as_many_orders_as_the_ordered_bell_numbers_say():
    counts = [len({*map(tuple, orders._orders(n).T)}) for n in range(1, 7)]
    assert counts == [1, 3, 13, 75, 541, 4683]
