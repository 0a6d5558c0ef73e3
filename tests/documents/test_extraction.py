"""Which parts of a document are listings, and what their text is."""

import codecs

import pytest

from bs2parser.documents import DocumentError, parse_document, read_document

CODE = "IF a<b & 1 THEN done\n  DEBUG \"x\"  ' it's here\ndone:"
ESCAPED = "IF a&lt;b &amp; 1 THEN done\n  DEBUG &quot;x&quot;  &#39; it's here\ndone:"


def texts(text, filename="page.md"):
    document = parse_document(text, filename)
    return [document.listing(number).text for number in range(1, len(document) + 1)]


def prefixed(prefix, text):
    return "".join(prefix + line for line in text.splitlines(keepends=True))


MARKUP = {
    "fence": ("a.md", f"Text\n\n```\n{CODE}\n```\n"),
    "fence with a language": ("a.md", f"```basic title=x\n{CODE}\n```"),
    "tildes": ("a.md", f"~~~\n{CODE}\n~~~\n"),
    "longer closing fence": ("a.md", f"```\n{CODE}\n`````\n"),
    "fence behind the last line": ("a.md", f"```\n{CODE}```\n"),
    "unclosed fence": ("a.md", f"```\n{CODE}\n"),
    "fence in a list": ("a.md", "- item\n\n" + prefixed("  ", f"```\n{CODE}\n```\n")),
    "fence in a quotation": ("a.md", prefixed("> ", f"```\n{CODE}\n```\n")),
    "span": ("a.txt", f"Text\n`{CODE}`\nmore"),
    "double span": ("a.txt", f"``{CODE}``"),
    "span behind a stray backtick": ("a.txt", f"It doesn`t matter:\n`{CODE}`"),
    "pre": ("a.html", f"<p>Text</p><pre>\n{ESCAPED}\n</pre>"),
    "pre in capitals": ("a.htm", f'<PRE CLASS="x">{ESCAPED}</PRE>'),
    "pre with no escapes": ("a.html", f"<pre>{CODE}</pre>"),
    "pre in Markdown": ("a.md", f"Text\n\n<pre><code>{ESCAPED}</code></pre>\n"),
    "br": ("a.html", "<pre>" + ESCAPED.replace("\n", "<br/>") + "</pre>"),
    "br and a line end": ("a.html", "<pre>" + ESCAPED.replace("\n", "<BR>\n") + "</pre>"),
    "nbsp": ("a.html", "<code>" + ESCAPED.replace(" ", "&nbsp;") + "</code>"),
    "inner tags": (
        "a.html",
        "<pre>" + ESCAPED.replace("THEN", '<span class="k"><b>THEN</b></span>') + "</pre>",
    ),
    "scripts and comments": (
        "page",
        f"<!DOCTYPE html><script>`<pre>1</pre>`</script><!-- <pre>2</pre> -->\n`3`\n"
        f"<pre>{ESCAPED}</pre>",
    ),
    "backticks in a page with no pre": ("a.html", f"<p>\n`{ESCAPED}`\n</p>"),
    "source file": ("a.BS2", CODE),
}


@pytest.mark.parametrize(("filename", "text"), MARKUP.values(), ids=MARKUP)
def test_markup_is_removed_and_nothing_else(filename, text):
    assert texts(text, filename) == [CODE]


def test_listings_are_numbered_in_order_and_know_their_lines():
    text = "Title\n`HIGH 1`\n\n```\nHIGH 2\n```\n<pre>\nHIGH 3</pre>\n"
    document = parse_document(text, "a.md")
    listings = [document.listing(number) for number in (1, 2, 3)]
    assert len(document) == 3
    assert [each[:3] for each in listings] == [(1, 2, "HIGH 1"), (2, 5, "HIGH 2"), (3, 8, "HIGH 3")]


def test_short_code_in_a_sentence_is_a_mention():
    long = "SEROUT 16, 84, [DEC total]"
    assert texts(f"Use `HIGH 1` or <code>LOW</code>, then `{long}` to see it.") == [long]


def test_a_span_on_its_own_may_hold_blank_lines():
    assert texts("Text\n\n`HIGH 1\n\nLOW 1`\n") == ["HIGH 1\n\nLOW 1"]


def test_a_comment_behind_the_fence_is_the_first_line():
    assert texts("```' {$STAMP BS2}\nEND\n```") == ["' {$STAMP BS2}\nEND"]


def test_entities_are_only_undone_in_html():
    code = 'DEBUG "&lt;b&gt;<b>"\nEND'
    assert texts(f"```\n{code}\n```") == [code]


@pytest.mark.parametrize(
    ("found", "meant"),
    [
        (r"x = \$FF & \$0F", "x = $FF & $0F"),
        (r"PAUSE \$10", "PAUSE $10"),
        (r"DEBUG HEX \$10, $20", "DEBUG HEX $10, $20"),
        (r"DEBUG REP \$2A\\$10", r"DEBUG REP $2A\$10"),
        (r'DEBUG REP "-"\$10', r'DEBUG REP "-"\$10'),
        (r"SHIFTOUT 0, 1, 0, [x\$10, (y)\$10]", r"SHIFTOUT 0, 1, 0, [x\$10, (y)\$10]"),
        (r"DEBUG \$41, REP x\$10, $42", r"DEBUG $41, REP x\$10, $42"),
        (r'DEBUG REP "-"\n', r'DEBUG REP "-"\n'),
    ],
)
def test_an_escaped_dollar_is_told_from_a_backslash_of_the_code(found, meant):
    assert texts(f"`{found}`") == [meant]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "cp1252"),
    ],
)
def test_documents_as_people_save_them(tmp_path, mark, encoding, line_end):
    text = "```\n' 20 \xb0C\nEND\n```\nCaf\xe9\n\n`HIGH 1LOW 1`\n\x1a"
    path = tmp_path / "saved.md"
    path.write_bytes(mark + text.replace("\n", line_end).encode(encoding))
    assert read_document(path).join([1, 2])[0] == "' 20 \xb0C\nEND\nHIGH 1\nLOW 1\n"


@pytest.mark.parametrize("text", ["", "Only prose, and a `word`.", "```\n\n```", "<pre> </pre>"])
def test_a_document_with_no_listings_is_refused(text):
    with pytest.raises(DocumentError, match=r"^a\.md: no listings"):
        parse_document(text, "a.md")


@pytest.mark.parametrize("number", [0, -1, 3])
def test_a_listing_that_is_not_there_is_refused(number):
    document = parse_document("`HIGH 1`\n\n`LOW 1`", "a.md")
    with pytest.raises(DocumentError, match=f"^a.md: no listing {number} of 2$"):
        document.join([1, number])


def test_prose_is_listed_as_found_but_cannot_be_joined():
    prose = r"the price is \$5 for a board and the cable is free"
    document = parse_document(f"`HIGH 1`\n\n`{prose}`", "a.md")
    assert document.listing(2) == (2, 3, prose, False, ())
    with pytest.raises(DocumentError, match=r"^a\.md:3: listing 2 is not code$"):
        document.join([1, 2])
