"""Listings that no fence, span or <pre> marks, and text that only looks a little like one."""

import cProfile
import inspect
import pstats
import textwrap
from email.message import EmailMessage
from pydoc_data.topics import topics

import pytest

from bs2parser.documents import DocumentError, parse_document, read_document
from documents.restyle import OWN_PROGRAMS, statements
from notices import notices_of

CODE = "top:\n  IF a<b & 1 THEN top\n\n  DEBUG \"x\"  ' it's here\nEND"
BROKEN = CODE.replace("&", "&amp;").replace("<", "&lt;").replace("  ", "&nbsp; ")
BROKEN = BROKEN.replace("\n", "<br />\n")
INDENTED = textwrap.indent(CODE, "    ")
BEFORE, AFTER = "Here is what I have tried so far.", "Thank you all for any help with it."


def listings(text, filename="page.txt"):
    document = parse_document(text, filename)
    return [document.listing(number) for number in range(1, len(document) + 1)]


def texts(text, filename="page.txt"):
    return [listing.text for listing in listings(text, filename)]


PLACES = {
    "plain": ("a.txt", f"{BEFORE}\n{CODE}\n{AFTER}"),
    "alone": ("a.txt", CODE),
    "below a heading": ("a.txt", f"Output Example\n\n{CODE}\n\nNotes:\n\n{AFTER}"),
    "indented": ("a.md", f"Example:\n\n{INDENTED}\n\n{AFTER}"),
    "indented in a list": ("a.md", f"1. {BEFORE}\n\n{textwrap.indent(CODE, ' ' * 7)}\n2. Next"),
    "quoted": ("a.txt", textwrap.indent(f"{BEFORE}\n\n{CODE}", "> > ", bool)),
    "literal block": ("a.rst", f"Like so::\n\n{INDENTED}\n\n{AFTER}"),
    "code-block": ("a.rst", f".. code-block:: pbasic\n   :linenos:\n\n{INDENTED}\n\n{AFTER}"),
    "tags": ("a.txt", f"Use [code] tags. Look: [CODE=vb]\n{CODE}\n[/CODE] {AFTER}"),
    "tags in a page": ("a.html", f"<div>Look: [code]{BROKEN}[/code] Why?</div>"),
    "unclosed tag": ("a.txt", f"[code]{CODE}"),
    "Vanilla": ("a.html", f'<div class="Message">{BEFORE}<br>\n{BROKEN}<br>\n{AFTER}</div>'),
    "phpBB 2": (
        "a.html",
        f'<table><tr><td><b>Code:</b></td></tr><tr><td class="code">{BROKEN}</td></tr></table>',
    ),
    "phpBB 3": ("a.html", f'<dl class="codebox"><dt>Code:</dt><dd><code>{BROKEN}</code></dd></dl>'),
    "vBulletin": (
        "saved",
        f'<div class="bbcode_description">Code:</div><div class="bbcode_code">{BROKEN}</div>',
    ),
    "a div a line": (
        "a.html",
        "".join(f"<div>{line or '<br>'}</div>\n" for line in BROKEN.split("<br />\n")),
    ),
}


@pytest.mark.parametrize(("filename", "text"), PLACES.values(), ids=PLACES)
def test_a_listing_is_found_whole(filename, text):
    assert [statements(each) for each in texts(text, filename)] == [statements(CODE)]


@pytest.mark.parametrize("path", OWN_PROGRAMS, ids=lambda path: path.stem)
def test_a_program_between_two_sentences_is_found_whole(path):
    source = path.read_text("utf-8")
    (listing,) = listings(f"{BEFORE}\n{source}\n{AFTER}")
    assert statements(listing.text) == statements(source)
    assert "warning" not in str(notices_of(listing))


@pytest.mark.parametrize(
    "code", ['DEBUG "hi"', "high 0", "x VAR Nib", "IF x = 0 THEN x = 1", "GOSUB beep"]
)
def test_one_indented_line_is_enough(code):
    assert texts(f"Try this:\n\n    {code}\n") == [code]


@pytest.mark.parametrize("lead", ["In PBASIC you write:", ".. code:: basic"])
def test_an_assignment_is_a_listing_only_where_the_document_speaks_of_the_language(lead):
    assert texts(f"{lead}\n\n    z = x + y\n") == ["z = x + y"]


def test_marked_listings_keep_their_numbers():
    text = "Try:\n\n    HIGH 1\n\n```\nHIGH 2\n```\n[code]HIGH 3[/code]\n`HIGH 4`\nHIGH 5\n"
    found = [(each.line, each.text) for each in listings(text, "a.md")]
    assert found == [(6, "HIGH 2"), (9, "HIGH 4"), (3, "HIGH 1"), (8, "HIGH 3"), (10, "HIGH 5")]


@pytest.mark.parametrize(
    ("filename", "form"), [("a.html", "<pre>{}</pre>"), ("a.rst", "Title\n~~~~~\n\n{}")]
)
def test_a_block_that_is_a_whole_message_is_searched_too(filename, form):
    text = form.format(f"{BEFORE}\n\nHIGH 1\nLOW 1\n\n{AFTER}\n{AFTER}")
    whole, inner = texts(text, filename)
    assert not any(parse_document(text, filename).outline(1))
    assert AFTER in whole
    assert inner == "HIGH 1\nLOW 1"


def test_the_lines_that_were_taken_are_told():
    (listing,) = listings(f"{BEFORE}\nHIGH 1\nLOW 1\n{AFTER}")
    assert notices_of(listing) == (
        "page.txt:2: listing 1: no markup shows where it ends: took lines 2 to 3",
    )


@pytest.mark.parametrize(
    "slip", ["hihg 2", "PULSOUT 14 750", "x = = 1", "DEBUG hello big world.", "NXET"]
)
def test_a_mistake_does_not_cut_a_listing_in_two(slip):
    code = f"HIGH 1\n{slip}\nLOW 1"
    assert texts(f"{BEFORE}\n{code}\n{AFTER}") == [code]


def test_an_indented_block_stays_whole_even_with_a_sentence_in_it():
    code = "HIGH 1\nthis is where the robot turns to the left.\nLOW 1"
    assert texts(f"{BEFORE}\n\n{textwrap.indent(code, '    ')}\n\n{AFTER}") == [code]


@pytest.mark.parametrize("text", ["HIGH 1\nhihg 2", "HIGH 1\nnow switch it off\nLOW 1"])
def test_an_unclear_edge_gets_a_warning(text):
    assert "warning: the line beside it was taken for prose" in notices_of(listings(text)[0])[-1]


def test_each_model_directive_begins_a_program():
    first, second = "' {$STAMP BS2}\nHIGH 1", "' the other end\n' {$STAMP BS2}\nLOW 1"
    assert texts(f"{first}\n\n{second}") == [first, second]


def test_a_list_that_holds_a_variable_named_code_is_no_tag():
    assert texts("[code]SEROUT 0, 84, [code]\nEND[/code]") == ["SEROUT 0, 84, [code]\nEND"]


NOT_PBASIC = {
    "headings": "Input Pins\n\nOutput\n\nHIGH VOLTAGE\nLOW RISK\n\nSample data\nNext\nEnd",
    "weather": "High 25\nLow 12",
    "mentions": "Use HIGH 1 and then PAUSE 500 to light the lamp for a while, and LOW 1 to stop.",
    "C": "Like so:\n\n    for (i = 0; i < 3; i++) {\n        x = f(i);\n    }\n    return 0;",
    "Python": "Like so::\n\n    x = 1\n    y = x + 2\n\nOr:\n\n    return 'a'",
    "Python by name": "A BS2 tool.\n\n.. code-block:: python\n\n    x = 1",
    "shell": "Run:\n\n    sleep 5\n    A=1\n    exit",
    "SQL": "Run:\n\n    SELECT name\n    FROM t",
    "a log in tags": "[code]error: no such file\nmake: stopped here[/code]",
    "hidden": "<!--\nHIGH 1\nLOW 1\n-->",
    "Python's manual": "\n".join(topics.values()).replace("`", "").replace("~", "-"),
    "a Python module": inspect.getsource(pytest.MonkeyPatch).replace("`", ""),
}


@pytest.mark.parametrize("text", NOT_PBASIC.values(), ids=NOT_PBASIC)
def test_other_text_yields_no_listing(text):
    with pytest.raises(DocumentError, match="no listings"):
        parse_document(text, "a.md")


def archive(page, encoding="base64", charset="utf-8", picture=b"GIF89a"):
    message = EmailMessage()
    message.set_content(page, subtype="html", cte=encoding, charset=charset)
    message.add_related(picture, maintype="image", subtype="gif")
    return message.as_bytes().replace(b"\n", b"\r\n")


@pytest.mark.parametrize("name", ["a.mhtml", "a.MHT", "saved"])
@pytest.mark.parametrize("encoding", ["quoted-printable", "base64", "8bit"])
@pytest.mark.parametrize("charset", ["utf-8", "koi8-r"])
def test_a_web_archive_is_decoded(tmp_path, name, encoding, charset):
    code = f"x = 1 ' \u0434\u0430 {'long ' * 30}\nEND"
    (tmp_path / name).write_bytes(archive(f'<pre class="a">{code}</pre>', encoding, charset))
    assert read_document(tmp_path / name).listing(1).text == code


def test_an_archives_pictures_do_not_count_toward_its_size(tmp_path):
    (tmp_path / "a.mht").write_bytes(archive("<pre>END</pre>", picture=bytes(2_000_000)))
    assert read_document(tmp_path / "a.mht").listing(1).text == "END"


def test_an_unknown_charset_is_read_as_a_file_would_be():
    text = archive("<pre>END</pre>").decode().replace("utf-8", "no-such")
    assert texts(text, "a.mht") == ["END"]


def test_a_broken_archive_is_refused():
    whole = archive("<pre>HIGH 1\nLOW 1</pre>", "8bit").decode()
    with pytest.raises(DocumentError, match=r"^a\.mht: the web archive is cut short"):
        parse_document(whole[: whole.index("LOW")], "a.mht")
    with pytest.raises(DocumentError, match="holds no page"):
        parse_document(whole.replace("text/html", "text/css"), "a.mht")


def calls_to_find(text, filename):
    with cProfile.Profile() as profile:
        parse_document(f"{text}\n\n`END`", filename)
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize("filename", ["a.txt", "a.html"])
@pytest.mark.parametrize(
    "unit",
    ["HIGH 1\n", "HIGH 1\nso it goes.\n", "[code]END[/code]", "<div>a<br>", " :a:\n", "a:\n\n"],
)
def test_work_grows_in_step_with_size(unit, filename):
    assert calls_to_find(unit * 800, filename) < 5 * calls_to_find(unit * 200, filename)
