"""The note, however it is brought, against its model-labelled answer key."""

import re

import pytest

from bs2parser.documents import DocumentError, parse_document, version_for
from documents import note_forms as forms
from documents.note_forms import CODE, FORMS, answer_key
from documents.restyle import statements
from notices import notices_of

pytestmark = pytest.mark.slow


def code_listings(document):
    return [each for each in map(document.listing, range(1, len(document) + 1)) if each.is_code]


def key_outline(number):
    return parse_document(answer_key(number), "key.bs2").outline(1)


def assert_has_the_listings(document, numbers=CODE):
    listings = code_listings(document)
    assert [statements(each.text) for each in listings] == [
        statements(answer_key(number)) for number in numbers
    ]
    for listing, number in zip(listings, numbers, strict=True):
        outline = key_outline(number)
        assert document.outline(listing.number) == outline
        assert document.may_hold(listing.number, outline.declares | outline.labels | outline.uses)


@pytest.mark.parametrize(("filename", "make"), FORMS.values(), ids=FORMS)
def test_each_form_yields_the_twelve_listings(filename, make):
    assert_has_the_listings(parse_document(make(), filename))


@pytest.mark.parametrize("wrap", [forms.wrapped, forms.folded, forms.folded_at_spaces])
@pytest.mark.parametrize("make", [forms.as_given, forms.pasted])
def test_wrapping_at_80_columns_is_undone(make, wrap):
    assert_has_the_listings(parse_document(wrap(make()), "a.txt"))


@pytest.mark.parametrize("width", [60, 72, 76])
@pytest.mark.parametrize("wrap", [forms.wrapped, forms.folded])
@pytest.mark.parametrize("make", [forms.as_given, forms.pasted])
def test_at_any_width_a_listing_is_right_or_the_wrapping_is_named(make, wrap, width):
    listings = code_listings(parse_document(wrap(make(), width), "a.txt"))
    for listing, number in zip(listings, CODE, strict=True):
        is_named = any("hard-wrapped" in notice for notice in notices_of(listing))
        assert is_named or statements(listing.text) == statements(answer_key(number))


@pytest.mark.parametrize("make", [forms.pasted, forms.as_html])
def test_algebra_that_has_its_lines_is_set_aside_with_a_notice(make):
    listings = dict(zip(CODE, code_listings(parse_document(make(), "a")), strict=True))
    told = [number for number, each in listings.items() if "set aside" in str(notices_of(each))]
    assert told == [1, 6]
    assert not any("warning" in str(notices_of(each)) for each in listings.values())


def test_blocks_may_be_missing():
    text = forms.rebuilt(lambda n, flat: "" if n in (2, 9) else forms.with_lines(n, flat))
    assert_has_the_listings(parse_document(text, "a.txt"), [n for n in CODE if n not in (2, 9)])


def test_an_unmarked_block_at_the_top_changes_no_number():
    document = parse_document(f"Try this first:\n\n    HIGH 0\n\n{forms.as_given()}", "a.md")
    assert statements(document.listing(1).text) == statements(answer_key(1))
    assert (len(document), document.listing(14).text) == (14, "HIGH 0")


@pytest.mark.parametrize("change", [str, forms.wrapped, forms.without_blank_lines])
def test_its_prose_yields_no_listing(change):
    prose = forms.rebuilt(lambda n, flat: forms.with_lines(n, flat) if n == forms.PROSE else "")
    with pytest.raises(DocumentError, match="no listings"):
        parse_document(change(prose), "a.txt")


@pytest.mark.parametrize("number", CODE)
def test_a_listing_is_pbasic_20_and_has_its_labels_in_order(number):
    key = answer_key(number)
    assert version_for(key) == "2.0"
    labels = re.findall(r"(?m)^\s*(\w+):", key)
    assert list(parse_document(key, "key.bs2").labels(1)) == labels
