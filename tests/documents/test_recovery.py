"""Programs lose their line breaks here, and must come back as they were."""

import pytest

from bs2parser.documents import parse_document
from documents.restyle import JOINS, OWN_PROGRAMS, flattened, image_of, restyle, statements
from notices import notices_of

V25 = "' {$STAMP BS2}\n' {$PBASIC 2.5}\n"

SOURCES = {
    "numbers run into names": "a1 VAR Byte\na2 VAR Byte\na1=0\na2=10\na1=a2\na2=a1",
    "hex runs into a name": "add VAR Byte\nadd=$F\nadd=$1\nDEBUG add",
    "a comment runs into a declaration": "' tally the votes\nlot VAR Nib\nlot = 1",
    "one name ends another": "n VAR Nib ' a\nmean VAR Nib ' b\nn=1 ' the sum\nmean=n ' so\nn=2",
    "a comment runs into a label": "' wait for a key\nscan:\n  IF IN0=0 THEN scan",
    "a label runs into a label": "GOSUB beep\ntop:\nGOTO top\nbeep:\nRETURN",
    "labels without colons": "top\n  HIGH 1 ' lamp\nagain\n  IF IN0 THEN again\n  GOTO top",
    "a comment ends in a keyword": "x VAR Nib\nFOR x=1 TO 3 ' on to the next\n  HIGH x\nNEXT",
    "a comment ends in an assignment": "x VAR Nib\n  HIGH 1 ' start with x=0\n  LOW 1\n  x=2",
    "a word of a comment ends in a keyword": "HIGH 1 ' ready to send\nPAUSE 5\nEND",
    "code that is commented out": "HIGH 1\n'LOW 1\n' PAUSE 10\n  '  GOTO away\nEND",
    "a declaration that is commented out": "'rate CON 84\nrate CON 396\nPAUSE rate",
    "an empty comment before a declaration": "'\nrate CON 396\nPAUSE rate",
    "empty remarks in a column": "  HIGH 1        ' on\n  LOW 1         '\n  PAUSE 9       ' wait",
    "apostrophes in strings": 'DEBUG "it\'s"\nDEBUG "HIGH 1" \' don\'t\nEND',
    "a banner": "' ----[ Setup ]-------\nDIRS = $FF\n'=========\nEND",
    "a trailing space": "n VAR Byte\nn = 1 ' first try. \nn = 2\nn = 3\nEND",
    "a routine that is not there": "GOSUB getdata\nHIGH 1\nGOSUB getdata ' twice\nEND",
    "names that nothing declares": "level = level + gain ' louder\n  DEBUG DEC level",
    "2.5 words as names": "loop:\n  GOSUB do\nGOTO loop\ndo:\nRETURN",
    "2.5 with no directive": "DO\n  IF IN0 THEN\n    HIGH 1\n  ENDIF\nLOOP",
    "both kinds of IF": V25 + "IF IN0 THEN\nIF IN1 THEN HIGH 2 ELSE LOW 2\nELSE\nLOW 3\nENDIF",
    "a list with comments": V25 + "DATA 1, 2, ' first row\n     3, 4 ' second row\nEND",
    "a row that is commented out": V25 + "DATA 1, 2,\n'    3, 4,\n     5, 6\nEND",
    "a list that is commented out": V25 + "'DEBUG DEC 1,\n'      DEC 2, CR\nEND",
    "ELSE runs into IF": V25 + "IF IN0 THEN\nLOW 1\nELSE\nIF IN1 THEN\nHIGH 1\nENDIF\nENDIF",
    "a colon behind a jump": V25 + "top:\nIF IN0 THEN GOTO top:\nHIGH 1",
    "conditional compilation": V25
    + "#IF $STAMP = BS2 #THEN\nk CON 1\n#ELSE\nk CON 2\n#ENDIF\nHIGH k",
    "another model": "' {$STAMP BS2p}\nAUXIO\nPUT 0, 1\nMAINIO",
    "no-break spaces": "\xa0 ' blink\n\xa0\xa0HIGH\xa01\n\xa0\xa0LOW 1",
}
CODE_IN_COMMENTS = ("checksum", "lcd_clock", "logger", "reaction", "rover", "sonar", "stepper")


def warnings_of(listing):
    return [notice for notice in notices_of(listing) if "warning" in notice]


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_the_statements_come_back(source):
    listing = flattened(source)
    assert statements(listing.text) == statements(source)
    assert listing.text.replace("\n", "") == source.replace("\n", "")


@pytest.mark.parametrize("path", OWN_PROGRAMS, ids=lambda path: path.stem)
def test_a_program_compiles_to_the_same_image_with_warnings_only_of_code_in_comments(path):
    source = path.read_text()
    listing = flattened(source)
    assert image_of(source) is not None
    assert image_of(listing.text) == image_of(source)
    assert bool(warnings_of(listing)) == (path.stem in CODE_IN_COMMENTS)
    assert all("may have a statement in its comment" in each for each in warnings_of(listing))


@pytest.mark.parametrize(
    "source",
    [
        "HIGH 1\n'\nLOW 1\nEND",
        "HIGH 1 '\n  LOW 1\nEND",
        "high 1\n'\nlow 1\nend",
        "n VAR Nib\n'\nn = 1\nHIGH n",
        "'\nspare VAR Word\nn VAR Nib\nHIGH n",
        "'\nDATA 1, 2\nEND",
        "HIGH 1\n'\nGOSUB beep\nEND",
        "HIGH 1\n'\nSTOP",
        "HIGH 1 ' and then\n LOW 1\nEND",
        "HIGH 1\n' for example:    LOW 1\nEND",
        "HIGH 1\n' for example:\n'    LOW 1\nEND",
        "HIGH 1\n' as in   PAUSE 5\n  LOW 1",
    ],
)
def test_code_that_may_or_may_not_be_in_a_comment_is_read_rightly_or_gets_a_warning(source):
    listing = flattened(source)
    assert statements(listing.text) == statements(source) or warnings_of(listing)


def test_code_that_is_commented_out_gets_a_warning():
    (warning,) = warnings_of(flattened("HIGH 1\n'LOW 1\n' the end of it\nEND"))
    assert 'line 2 may have a statement in its comment: "LOW 1' in warning


@pytest.mark.parametrize("join", JOINS)
def test_four_in_five_restyled_programs_come_back(join):
    sources = [restyle(path.read_text(), f"{join} {path.stem}") for path in OWN_PROGRAMS]
    images = [image_of(source) for source in sources]
    recovered = [image_of(flattened(source, join).text) for source in sources]
    assert None not in images
    assert sum(a == b for a, b in zip(images, recovered, strict=True)) >= 0.8 * len(sources)


def test_recovery_is_reported_with_its_place():
    assert notices_of(flattened("HIGH 1\nPAUSE 5\nLOW 1")) == (
        "page.md:2: listing 1: recovered 2 lost line breaks",
    )


def test_one_line_of_code_needs_no_notice():
    assert flattened("HIGH 1 : LOW 1 ' blink") == (1, 2, "HIGH 1 : LOW 1 ' blink", True, ())


def test_a_close_reading_gets_a_warning_that_names_the_place():
    listing = flattened("n VAR Nib\nn=1\nHIGH n ' now n=0\nLOW n")
    (warning,) = warnings_of(listing)
    assert "could be split another way" in warning
    assert '"n=0' in warning


def test_a_mistake_gets_a_line_of_its_own_and_a_warning():
    listing = flattened("HIGH 1\n  PAUSE 100\n  LOW 1\n  PULSOUT , 5\n  DEBUG CR\n  END")
    assert listing.text.splitlines()[3] == "  PULSOUT , 5"
    assert ["line 4 cannot be read" in warning for warning in warnings_of(listing)] == [True]


def test_a_mistake_behind_a_comment_gets_a_warning():
    listing = flattened("HIGH 1\n  LOW 1 ' off\n  PULSOUT , 5\n  END")
    assert ["line 2" in each and "PULSOUT" in each for each in warnings_of(listing)] == [True]


@pytest.mark.parametrize(
    "lead",
    [
        "Here's how the sum is formed:",
        "t = t + n      running total   n = n - 1      one less to go",
    ],
)
def test_leading_text_is_set_aside(lead):
    code = "  ' add up\nt VAR Word\nn VAR Nib\n  t = t + n\n  DEBUG DEC t"
    listing = flattened(f"{lead}\n{code}")
    assert listing.text == code
    assert f'set aside leading text that is not code: "{lead[:9]}' in notices_of(listing)[1]


@pytest.mark.parametrize(
    "prose",
    [
        "Hold the reset button down until the light goes out, and wait for the end",
        "When the green 'ready' lamp is off, then the cable is loose or the battery is low.",
        "3 times 4 = 12\n5 times 6 = 30",
    ],
)
def test_prose_is_not_code(prose):
    assert not flattened(prose).is_code


def test_paragraphs_that_were_each_run_together():
    paragraph = "HIGH 1   ' switch the lamp on\nPAUSE 500\nLOW 1    ' and off again\n" * 4
    joined = "\n\n".join([paragraph.replace("\n", "")] * 2)
    listing = parse_document(f"```\n{joined}\n```", "a.md").listing(1)
    assert listing.text == f"{paragraph}\n{paragraph}".rstrip()


def test_names_of_other_listings_and_of_defines_resolve():
    text = "`zq VAR Byte`\n\n`HIGH 1 ' lampzq=1`\n\n`HIGH 1 ' lampvk=1`"
    program, _ = parse_document(text, "a.md").join([1, 2, 3], defines=["vk VAR Bit"])
    assert statements(program) == ["zq VAR Byte", "HIGH 1", "zq=1", "HIGH 1", "vk=1"]


def test_a_directive_in_the_context_counts():
    document = parse_document(f"```\n{V25}```\n`DEBUG 1, ' one  2 ' two`", "a.md")
    assert statements(document.listing(2, context=[1]).text) == ["DEBUG 1,", "2"]
