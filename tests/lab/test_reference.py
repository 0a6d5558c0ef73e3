"""PBASIC's reference, and the pages that are made from the product."""

import runpy
import shlex

import pytest

from bs2parser.reference.entries import entries, entry_for
from bs2parser.words import VERSIONS, reserved_words
from bs2vm.image.operators import OPERATORS
from bs2vm.models import MODELS
from command import cli
from outside import ROOT


def test_every_reserved_word_and_operator_has_one_entry():
    words = {word for model in MODELS for it in VERSIONS for word in reserved_words(model, it)}
    words |= {each.symbol for each in OPERATORS} | {"$STAMP", "$PBASIC", "$PORT", "?"}
    assert sorted(word for each in entries() for word in each.words) == sorted(words)


@pytest.mark.parametrize("entry", entries(), ids=lambda entry: entry.name)
def test_each_example_prints_what_it_says_and_draws_no_advice(write, entry):
    done = cli("run", write("p.bs2", entry.example), "--time=1min", *shlex.split(entry.flags))
    assert (done.code, done.out.strip()) == (0, entry.prints)
    assert "advice" not in done.err


def test_units_are_the_manual_s():
    assert entry_for("pulsout").units == (
        "One unit: 2 us on the BS2, BS2e, BS2pe; 0.8 us on the BS2sx, BS2p.",
    )
    assert entry_for("I2CIN").models == ("BS2p", "BS2pe")


@pytest.mark.parametrize(
    ("word", "said"),
    [
        ("pulsout", "PULSOUT pin"),
        ("in3", "IN0 to IN15"),
        ("*/", "middle"),
        ("-", "negate"),
        ("stamp", "model"),
        ("sweep", "Usage: "),
    ],
)
def test_help_explains_a_word(word, said):
    assert said in cli("help", word).out


def test_help_lists_the_words_and_suggests_one():
    assert "PULSOUT" in cli("help").out
    done = cli("help", "pulseout")
    assert done.code == 2 and "did you mean PULSOUT" in done.err


def test_the_consoles_explain_words_too():
    out = cli("repl", stdin="help PULSOUT\nhelp next\nhelp NEXT\n").out
    assert "PULSOUT pin" in out and "taking a GOSUB" in out and "FOR counter" in out


@pytest.mark.posix
def test_the_generated_pages_are_current():
    for name, make in runpy.run_path(ROOT / "docs" / "generate.py")["PAGES"].items():
        assert (ROOT / "docs" / name).read_text("utf-8") == make(), "python3 start.py docs.generate"
