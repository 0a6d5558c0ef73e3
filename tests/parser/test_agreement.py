"""Our compiler against Parallax's: its test suite, its recorded answers, and the thing itself."""

import json

import pytest

import outside
from bs2parser.compiler import compile_source
from bs2parser.errors import CompileError
from bs2parser.syntax.source import unify_line_ends
from parser.compare import verdict
from parser.generator import data_program, program
from parser.recorded import samples, summary
from parser.tokenizer import Answer, ours

pytestmark = pytest.mark.slow


SAMPLES = samples()


@pytest.fixture(scope="module")
def suite():
    lines = outside.shared("cases/compile.jsonl").read_text(encoding="utf-8").split("\n")
    return [json.loads(line) for line in lines if line]


def image_of(case):
    image = bytearray(2048)
    for address, block in case["eeprom"].items():
        image[int(address) : int(address) + 16] = bytes.fromhex(block)
    return bytes(image)


def test_accepted_cases_of_parallaxs_suite_give_the_same_image(suite):
    accepted = [case for case in suite if "eeprom" in case]
    assert accepted
    for case in accepted:
        compiled = compile_source(case["source"])
        assert compiled.image == image_of(case), case["id"]
        assert compiled.model.upper() == case["model"].upper(), case["id"]


def test_accepted_cases_of_parallaxs_suite_give_the_same_packets(suite, tokenizer):
    accepted = [case for case in suite if "eeprom" in case]
    assert accepted
    for case in accepted:
        source = unify_line_ends(case["source"])
        assert ours(source).packets == tokenizer.ask(source).packets, case["id"]


def test_generated_data_gives_the_tokenizers_packets(tokenizer):
    sent = 0
    for seed in range(300):
        source = data_program(seed)
        theirs = tokenizer.ask(source)
        assert ours(source).packets == theirs.packets, source
        sent += bool(theirs.packets)
    assert sent > 200


def test_refused_cases_of_parallaxs_suite_give_the_same_number_and_line(suite):
    refused = [case for case in suite if "error" in case]
    assert refused
    for case in refused:
        assert ours(case["source"]) == Answer(None, case["error"], case["line"]), case["id"]


@pytest.mark.parametrize(
    ("source", "answer"), [sample[1:] for sample in SAMPLES], ids=[sample[0] for sample in SAMPLES]
)
def test_sample(source, answer):
    assert summary(ours(source)) == answer


def test_the_recorded_answers_are_the_tokenizers(tokenizer):
    for text, source, answer in SAMPLES:
        assert summary(tokenizer.ask(source)) == answer, text


def test_generated_programs_get_the_tokenizers_answer(tokenizer):
    verdicts = {}
    for seed in range(400):
        source = program(seed)
        verdicts.setdefault(verdict(tokenizer.ask(source), ours(source)), []).append(seed)
    assert verdicts.get("DIFFERENT") is None
    assert len(verdicts["same image"]) > 150
    assert len(verdicts["refused with the same number and line"]) > 100
    assert len(verdicts.get("refused with another number", [])) <= 4


def test_the_image_is_laid_out_as_the_format_says():
    # The start address, bit 14; the constant 1 and HIGH; END.
    bits = "110" + "00000000001" + "1" + "100000" + "0" + "0" + "000101" + "0" + "000000"
    expected = int(bits.ljust(2048 * 8, "0"), 2).to_bytes(2048, "little")
    assert compile_source("HIGH 1").image == expected


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("IF 1 THEN", 168),
        ("FOR B0 = 1 TO 2", 169),
        ("DO", 170),
        ("SELECT B0", 184),
        ("SELECT B0\nCASE 1", 184),
        ("#IF 1 #THEN", 191),
        ("#SELECT 1", 192),
    ],
)
def test_a_block_left_open_has_the_number_that_asks_for_more_lines(text, code):
    with pytest.raises(CompileError) as raised:
        compile_source(text, version="2.5")
    assert [error.code for error in raised.value.errors] == [code]
