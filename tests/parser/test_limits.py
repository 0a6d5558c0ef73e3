"""Each limit from both sides."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bs2parser.compiler import MAX_SOURCE_CHARACTERS, compile_expression, compile_source
from bs2parser.errors import CompileError
from bs2parser.words import reserved_words
from parser.generator import STRAYS, Generator
from parser.recorded import preamble
from parser.tokenizer import ours


def nested(opening, closing):
    return lambda n: f"{opening}\n" * n + "END\n" + f"{closing}\n" * n


def stacking(template):
    """The template with an expression in place of E that needs n words of stack."""
    return lambda n: template.replace("E", "1+(" * (n - 1) + "1" + ")" * (n - 1))


# By name: a source of a given size, the largest size that Parallax takes, and its error past it.
LIMITS = {
    "name": (lambda n: "a" * n + ": END", 32, 106),
    "digits": (lambda n: "HIGH " + "0" * n, 16, 108),
    "number": (lambda n: f"HIGH {n}", 65535, 109),
    "tokens": (lambda n: "END\n#IF 0 #THEN " + "1 " * n + "#ENDIF", 10219, 107),
    "names": (lambda n: "".join(f"k{i} CON 1\n" for i in range(n)) + "END", 604, 128),
    "RAM": (lambda n: f"a VAR Bit({n})\nEND", 208 - 24, 126),
    "EEPROM": (lambda n: "END\n" * n, 2337, 127),
    "DATA": (lambda n: f"DATA 1({n})", 2048, 114),
    "DATA under code": (lambda n: f"DATA 1({n})\nEND", 2044, 124),
    "PIN": (lambda n: f"a PIN {n}\nEND", 15, 175),
    "GOSUB": (lambda n: "GOSUB top\n" * n, 255, 145),
    "WAIT": (lambda n: 'DEBUGIN WAIT("' + "a" * n + '")', 6, 147),
    "FOR": (nested("FOR x = 1 TO 2", "NEXT"), 16, 146),
    "IF": (nested("IF x THEN", "ENDIF"), 16, 158),
    "IF to a label": (lambda n: "IF x THEN\n" * n + "IF x THEN top\n" + "ENDIF\n" * n, 15, 158),
    "DO": (nested("DO", "LOOP"), 16, 163),
    "SELECT": (nested("SELECT x\nCASE 1", "ENDSELECT"), 16, 178),
    "#IF": (nested("#IF 1 #THEN", "#ENDIF"), 16, 197),
    "#SELECT": (nested("#SELECT 1\n#CASE 1", "#ENDSELECT"), 16, 218),
    "EXIT": (lambda n: "DO\n" + "EXIT\n" * n + "LOOP", 16, 171),
    "ELSEIF": (lambda n: "IF x THEN\n" + "ELSEIF x THEN\n" * n + "ELSE\nENDIF", 16, 229),
    "CASE": (lambda n: "SELECT x\n" + "CASE 1: END\n" * n + "CASE ELSE\nENDSELECT", 15, 181),
    "expression length": (lambda n: "HIGH 1" + "+1" * n, 32, 144),
    "CASE test": (lambda n: "SELECT 1\nCASE 1, " + "-" * n + "1: END: ENDSELECT", 33, 144),
    "CASE range": (lambda n: "SELECT 1\nCASE 1 TO " + "-" * n + "1: END: ENDSELECT", 33, 144),
    "parentheses": (lambda n: "HIGH " + "(" * n + "1" + ")" * n, 255, 144),
    "indexes": (lambda n: "HIGH " + "x(" * n + "1" + ")" * n, 40, 144),
    "SQR": (lambda n: "x = " + "1+(" * (n - 1) + "SQR 1" + ")" * (n - 1), 7, 144),
}
# Lower case, so that the only E is the expression.
STACK_WORDS = {
    8: ["x = E", "if E then top", "pwm 1, E, 1", "debug rep E\\1", "debugin str x\\1\\E"],
    7: ["x(E) = 1", "debug E", "serout 1, 1, E, [1]", "for x = E to 1: next", "write E, 1, 2"],
    6: ["lookup 1, [E], x", "serout 1, E, [1]", "i2cin 1, E, [x]", "xout 1, 1, [E\\1]"],
    5: ["lookdown 1, [E], x", "dtmfout 1, [E]", "for x = 1 to 1 step E: next", "serout E, 1, [1]"],
    4: ["serin E, 1, [x]", "shiftout 1, 1, 1, [E]", "button 1, 1, 1, 1, x(E), 1, top"],
    3: ["serin 1\\E, 1, [x]", "shiftin 1, 1, 1, [x(E)]", "debugin wait(E)"],
}
for words, templates in STACK_WORDS.items():
    LIMITS |= {template: (stacking(template), words, 144) for template in templates}


def check(answer_for, name):
    source, largest, code = LIMITS[name]
    above = preamble("BS2p")
    assert answer_for(above + source(largest)).code is None, name
    assert answer_for(above + source(largest + 1)).code == code, name


@pytest.mark.parametrize("name", LIMITS)
def test_limit(name):
    check(ours, name)


def test_the_limits_are_the_tokenizers(tokenizer):
    for name in LIMITS:
        check(tokenizer.ask, name)


def test_a_project_has_up_to_seven_more_files():
    assert len(compile_source("'{$STAMP BS2e" + ", a" * 7 + "}\nEND").project_files) == 7
    assert ours("'{$STAMP BS2e" + ", a" * 8 + "}\nEND").code == 203


def test_source_size():
    longest = "END\n'".ljust(MAX_SOURCE_CHARACTERS)
    assert compile_source(longest).image == compile_source("END").image
    with pytest.raises(CompileError, match="1,000,000 characters"):
        compile_source(longest + " ")


@pytest.mark.parametrize(
    "text",
    ["(", "x(", "-", "IF x THEN ", "NOT ", "DO\n", "#IF 1 #THEN ", '"', "1", "a", "'{$", "{\n"],
)
@pytest.mark.parametrize("count", [3000, 80000])
def test_a_flood_is_refused(text, count):
    assert ours(preamble() + "x = " + text * count).code


WORDS = st.sampled_from([*sorted(w for w in reserved_words("BS2p") if w[-1] > "9"), *STRAYS * 6])


@settings(max_examples=300)
@given(st.lists(WORDS | st.text(max_size=3), max_size=12).map(" ".join))
def test_any_text_compiles_or_gets_a_report(text):
    with contextlib.suppress(CompileError):
        assert compile_expression(text, None)
    assert_image_or_report(preamble("BS2p") + text)


def test_badly_damaged_programs_compile_or_get_a_report():
    for seed in range(200):
        generator = Generator(seed)
        text = generator.program()
        for _ in range(8):
            text = generator.damage(text)
        assert_image_or_report(text)


def assert_image_or_report(text):
    try:
        assert len(compile_source(text).image) == 2048
    except CompileError as error:
        assert all(line.isprintable() for line in error.report().split("\n"))
