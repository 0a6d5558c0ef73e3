"""Limits from both sides, work in step with size, and input that is no document at all."""

import cProfile
import pstats

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bs2parser.documents import DocumentError, parse_document, read_document
from bs2parser.documents.document import MAX_DOCUMENT_SIZE, MAX_LISTINGS, MAX_RECOVERY_SIZE
from documents.restyle import OWN_PROGRAMS
from notices import notices_of

pytestmark = pytest.mark.slow


def test_a_file_may_be_as_large_as_the_limit_and_no_larger(tmp_path):
    path = tmp_path / "big.md"
    path.write_bytes(b"`END`\n".ljust(MAX_DOCUMENT_SIZE, b"."))
    assert read_document(path).listing(1).text == "END"
    path.write_bytes(b"`END`\n".ljust(MAX_DOCUMENT_SIZE + 1, b"."))
    with pytest.raises(DocumentError, match=r"big\.md: too large: more than 2,000,000 bytes"):
        read_document(path)


def test_text_past_the_limit_is_refused():
    with pytest.raises(DocumentError, match="too large"):
        parse_document("`END`\n".ljust(MAX_DOCUMENT_SIZE + 1), "big.md")


def test_a_document_may_have_as_many_listings_as_the_limit_and_no_more():
    assert len(parse_document("`END`\n" * MAX_LISTINGS, "a.md")) == MAX_LISTINGS
    with pytest.raises(DocumentError, match="more than 10,000 listings"):
        parse_document("`END`\n" * (MAX_LISTINGS + 1), "a.md")


def test_a_listing_to_recover_may_be_as_long_as_the_limit_and_no_longer():
    longest = "HIGH 1" + "END".rjust(MAX_RECOVERY_SIZE - 6)
    document = parse_document(f"`{longest}`\n\n`{longest} `", "a.md")
    assert document.listing(1).text.split("\n")[0] == "HIGH 1"
    with pytest.raises(DocumentError, match=r"a\.md:3: listing 2 is too long to recover"):
        document.listing(2)


def test_a_listing_with_its_line_breaks_may_be_longer():
    source = "PAUSE 1000\n" * (MAX_RECOVERY_SIZE // 10)
    assert parse_document(f"<pre>{source}END</pre>", "a.html").listing(1).text == source + "END"


def calls_to_recover(text):
    """Function calls measure work without a clock."""
    with cProfile.Profile() as profile:
        parse_document(f"`{text}`", "a.md").listing(1)
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize(
    "unit",
    ["HIGH 1 ' lamp on", "a=1:", "xHIGH-", "IF a THEN ", "DO", "DEBUG (", "' ", "a", "x VAR "],
)
def test_work_grows_in_step_with_length(unit):
    repeats = 400 // len(unit)
    calls_to_recover(unit * repeats)  # fills the caches
    assert calls_to_recover(unit * 4 * repeats) < 6 * calls_to_recover(unit * repeats)


PIECES = st.sampled_from(
    [
        *"`'\"\\$%#:,.=()[]<>&{}\n\r\t\0\x1a\x85\xa0\xdf\u0130\u2019\U0001f600 _a1",
        *(
            "```",
            "~~~",
            "\n\n",
            "  ",
            "<pre>",
            "</pre>",
            "<code>",
            "</code>",
            "<br>",
            "<!--",
            "-->",
        ),
        *("&lt;", "&#0;", "&#99999999;", "\\$", "'{$STAMP BS2p}", "'{$PBASIC 2.5}", "'s "),
        *("IF ", " THEN", "ELSE", "ENDIF", "DO", "LOOP", "FOR ", "NEXT", "GOTO ", "DEBUG ", "END"),
        *(" VAR ", " CON ", "DATA ", "Byte", "#IF ", "#THEN", "#DEFINE ", "x", "top", "1,"),
    ]
)
SOUP = st.lists(PIECES, max_size=40).map("".join)


@st.composite
def damaged_programs(draw):
    source = draw(st.sampled_from(OWN_PROGRAMS)).read_text().replace("\n", "")
    start, cut = draw(st.integers(0, len(source))), draw(st.integers(0, 300))
    return source[start : start + cut] + draw(SOUP) + source[start + cut : start + 300]


@settings(max_examples=300)
@given(SOUP | SOUP.map("`{}`".format) | st.text(), st.sampled_from(["a.md", "a.html", "a.bs2"]))
def test_any_text_gives_listings_or_our_own_error(text, filename):
    try:
        document = parse_document(text, filename)
    except DocumentError as error:
        assert "no listings" in str(error)
        return
    for number in range(1, len(document) + 1):
        listing = document.listing(number)
        assert listing.text.strip()
        assert all(notice.isprintable() for notice in notices_of(listing))


@settings(max_examples=150)
@given(damaged_programs())
def test_recovery_only_adds_line_breaks_and_drops_leading_text(text):
    text = "".join(c for c in text if c not in "\r\n\\") + "."
    listing = parse_document(text, "a.bs2").listing(1)
    kept = listing.text.replace("\n", "")
    assert text.endswith(kept)
    assert kept == text or any("set aside" in notice for notice in notices_of(listing))


@given(st.binary())
def test_any_bytes_give_a_document_or_our_own_error(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "bytes.md"
    path.write_bytes(b"`" + data + b"`")
    try:
        assert read_document(path).listing(1).number == 1
    except DocumentError as error:
        assert "no listings" in str(error)
