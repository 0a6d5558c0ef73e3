"""What pages and mailers do to a listing is undone where that is safe, and is told."""

import pytest

from bs2parser.documents import parse_document
from documents.note_forms import wrapped
from documents.restyle import statements
from notices import notices_of

PROSE = "This sentence is here only to fill some lines of the page with its words. " * 6


def listing_of(text, form="```\n{}\n```"):
    return parse_document(form.format(text), "a.md").listing(1)


@pytest.mark.parametrize("form", ["```\n{}\n```", "[code]{}[/code]", "{}"])
@pytest.mark.parametrize(
    ("found", "meant", "notice"),
    [
        ("HIGH 0\n\xb7\xb7 LOW\xb70", "HIGH 0\n   LOW 0", "read middle dots as spaces"),
        ("HIGH 0\n\xc2\xb7 LOW 0", "HIGH 0\n  LOW 0", "read middle dots as spaces"),
        ("HIGH 0\nIF a &lt; 1 THEN b", "HIGH 0\nIF a < 1 THEN b", "decoded HTML entities"),
        ("SERIN 0, 84, [noparse][[/noparse]a]", "SERIN 0, 84, [a]", "[noparse]"),
        ("HIGH 0\nPAUSE a \\* 2", "HIGH 0\nPAUSE a * 2", "Markdown's escapes"),
        ("HIGH 0\nPAU\xadSE 2", "HIGH 0\nPAUSE 2", "soft hyphens"),
    ],
)
def test_damage_is_undone_with_a_notice(form, found, meant, notice):
    listing = listing_of(found, form)
    assert listing.text == meant
    assert notice in notices_of(listing)[-1]


@pytest.mark.parametrize("form", ["```\n{}\n```", "{}"])
def test_a_viewers_line_numbers_are_removed(form):
    assert listing_of("8 HIGH 0\n9\n10   LOW 0", form).text == "HIGH 0\n\n  LOW 0"


@pytest.mark.parametrize(
    "code",
    ['DEBUG "a\xb7b"\nEND', "HIGH 0 ' 5 V\xb7A\nEND", "DATA 0,\n1 + a,\n2 + a,\n3 + a"],
)
def test_what_is_pbasic_as_it_stands_is_left_alone(code):
    assert listing_of(code) == (1, 2, code, True, ())


def test_a_dot_in_a_string_stays_and_gets_a_warning():
    listing = listing_of('HIGH 0\n\xb7 DEBUG "a\xb7 b"')
    assert listing.text == 'HIGH 0\n  DEBUG "a\xb7 b"'
    assert "warning" in notices_of(listing)[-1]


def test_dots_in_a_listing_that_has_lost_its_breaks():
    listing = listing_of("\xb7\xb7 HIGH 0\xb7\xb7 PAUSE 500 ' wait\xb7\xb7 LOW 0")
    assert statements(listing.text) == ["HIGH 0", "PAUSE 500", "LOW 0"]


def test_typography_in_running_text_is_straightened():
    listing = listing_of("\u2018 greet\nDEBUG \u201cit\u2019s\u201d, 9 \u2013 1", "{}")
    assert listing.text == '\' greet\nDEBUG "it\u2019s", 9 - 1'
    assert "typographic" in notices_of(listing)[-1]


@pytest.mark.parametrize("form", ["```\n{}\n```", "{}"])
@pytest.mark.parametrize(
    ("end", "told"), [("for good", 'joined "for good"'), ("stop", '"stop" may be the end')]
)
def test_the_end_of_a_wrapped_comment_is_never_code_in_silence(form, end, told):
    code = f"HIGH 0 ' {'on ' * 16}and {end}\nLOW 0"
    listing = listing_of(wrapped(f"{PROSE}\n\n{form.format(code)}", 60), "{}")
    assert "hard-wrapped at about 60 columns" in notices_of(listing)[-1]
    assert told in notices_of(listing)[-1]


def test_a_wrapped_statement_is_rejoined():
    code = "DEBUG " + "DEC total, " * 6 + "CR"
    listing = listing_of(wrapped(f"{PROSE}\n\n```\n{code}\nEND\n```", 56), "{}")
    assert statements(listing.text) == [code, "END"]
