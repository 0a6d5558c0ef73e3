"""Listings that have their line breaks."""

import pytest

from bs2parser.documents import parse_document
from documents.restyle import OWN_PROGRAMS
from notices import notices_of


def listing_of(text):
    return parse_document(f"```\n{text}\n```\n", "a.md").listing(1)


@pytest.mark.parametrize("path", OWN_PROGRAMS, ids=lambda path: path.stem)
def test_a_program_comes_back_verbatim(path):
    source = path.read_text()
    assert listing_of(source) == (1, 2, source, True, ())


@pytest.mark.parametrize(
    "source",
    [
        "x VAR Byte\nx = = 1",
        "hihg led\nLOW led",
        "x VR Word\nx = 1",
        "DEBUG hello big world\nEND",
        "HIGH 1 LOW 1\nEND",
        'DEBUG "a" CR',
        "DEBUG DEC",
        "\u2018 pasted from a word processor\nDEBUG \u201chello to you all\u201d",
    ],
)
def test_mistakes_are_left_for_the_compiler(source):
    assert listing_of(source) == (1, 2, source, True, ())


@pytest.mark.parametrize(
    "text",
    [
        "Connect the red wire first.\nIf nothing happens, check the battery.",
        "int main() {\n  for (i = 0; i < 3; i++) {\n    x = f(i);\n  }\n}",
        "$ make all\n$ ./a.out",
        "12 345\n13 346",
    ],
)
def test_other_text_is_not_code(text):
    assert listing_of(text) == (1, 2, text, False, ())


def test_leading_prose_is_set_aside_with_a_notice():
    listing = listing_of("the rule is this:\nm = (a + b)/2      mean value\n\n' halve\nm = m / 2")
    assert listing.text == "\n' halve\nm = m / 2"
    assert len(notices_of(listing)) == 1
    assert "set aside leading text" in notices_of(listing)[0]
