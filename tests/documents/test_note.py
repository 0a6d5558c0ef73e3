"""Tracy Allen's note, against its model-labelled answer key. Both are read in place."""

import random
import re

import pytest

import outside
from bs2parser.documents import parse_document, read_document
from bs2parser.words import reserved_words
from documents.note_forms import CODE, PROSE, answer_key
from documents.restyle import REMARKS, code_of, statements
from notices import notices_of

OPEN_WITH_ALGEBRA = (1, 6)
STATEMENTS_IN_COMMENTS = {2: 3, 9: 1}  # other formulas, which the reader may swap in
WORD = re.compile(r"(?<![\w$])[A-Za-z]\w*")


def note_path():
    return outside.shared("note/stamp-math-note-5.txt")


@pytest.fixture(scope="module")
def note():
    return read_document(note_path())


def test_one_of_the_thirteen_listings_is_prose(note):
    assert len(note) == 13
    assert not note.listing(PROSE).is_code


@pytest.mark.parametrize("number", CODE)
def test_a_listing_has_the_statements_of_its_key_and_no_needless_warning(note, number):
    listing = note.listing(number)
    assert statements(listing.text) == statements(answer_key(number))
    assert listing.text.replace("\n", "").split() == answer_key(number).replace("\n", "").split()
    warnings = [notice for notice in notices_of(listing) if "statement in its comment" in notice]
    assert len(warnings) == STATEMENTS_IN_COMMENTS.get(number, 0)
    assert len(notices_of(listing)) - len(warnings) == 1 + (number in OPEN_WITH_ALGEBRA)


@pytest.mark.parametrize("numbers", [(11, 8, 9, 10), (8, 12), (8, 9, 13)])
def test_joined_listings_have_the_statements_of_their_keys(note, numbers):
    text, _ = note.join(numbers)
    assert statements(text) == [line for each in numbers for line in statements(answer_key(each))]


def other_numbers(keys, rng):
    return [re.sub(r"\b\d{2,}\b", lambda _: str(rng.randrange(10, 9999)), key) for key in keys]


def other_names(keys, rng):
    code = re.sub(r'".*?"', "", "\n".join(statements("\n".join(keys))))
    names = sorted({word.upper() for word in WORD.findall(code)} - reserved_words("BS2", "2.0"))
    stems = ["total", "level", "gain", "peak", "slot", "fetch", "tally", "spread"]
    fresh = [stem + ending for stem in stems for ending in ("", "2", "Lo", "Hi", "Now", "Old", "7")]
    renamed = dict(zip(names, rng.sample(fresh, len(names)), strict=True))
    return [WORD.sub(lambda word: renamed.get(word[0].upper(), word[0]), key) for key in keys]


def other_comments(keys, rng):
    def reworded(line):
        start = line.find("'", line.find(code_of(line)) + len(code_of(line)))
        return line if start < 0 else f"{line[:start]}' {rng.choice(REMARKS)}"

    return ["\n".join(map(reworded, key.splitlines())) for key in keys]


def without_unused_labels(lines):
    """Where a comment ends and such a label begins, nothing in the text can tell."""
    words = WORD.findall("\n".join(lines))
    return [line for line in lines if not (line.endswith(":") and words.count(line[:-1]) == 1)]


@pytest.mark.parametrize("alter", [other_numbers, other_names, other_comments])
def test_an_altered_copy_is_recovered_as_well(alter):
    keys = dict(
        zip(CODE, alter([answer_key(each) for each in CODE], random.Random(1)), strict=True)
    )
    parts = note_path().read_text("utf-8").split("`")
    for number, key in keys.items():
        parts[2 * number - 1] = key.replace("\n", "")
    document = parse_document("`".join(parts), "altered.txt")
    for number, key in keys.items():
        found = statements(document.listing(number).text)
        assert without_unused_labels(found) == without_unused_labels(statements(key))
